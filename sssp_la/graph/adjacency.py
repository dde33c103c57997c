"""A finished GraphBLAS matrix, with the little that the algorithms need to know about it."""

from collections.abc import Iterator

import numpy as np
from graphblas import Matrix, Vector, select, semiring

from .cache import HasFacts, fact, is_known

#: Whole-matrix work goes in blocks of about this many entries, to bound its temporaries.
_BLOCK_ENTRIES = 1 << 21


class Adjacency(HasFacts):
    """The edges of a graph, or those of them in a range of weights. Never changed.

    `lightest` and `heaviest` bound the weights. `symmetric` is True when it is known that the
    matrix equals its transpose.
    """

    def __init__(
        self, matrix: Matrix, lightest: float, heaviest: float, symmetric: bool = False
    ) -> None:
        super().__init__()
        matrix.ss.config["sparsity_control"] = "sparse"
        # GraphBLAS finishes pending work when it reads, which is a race between threads.
        matrix.wait()
        self.matrix = matrix
        self.n, self.nvals = matrix.nrows, matrix.nvals
        self.lightest, self.heaviest = lightest, heaviest
        self.symmetric = symmetric
        self.degrees = _row_counts(matrix)
        self.max_degree = int(self.degrees.max(initial=0))
        self._whole: Adjacency | None = None
        self._selection: tuple[str, float] | None = None

    def lighter(self, limit: float) -> "Adjacency":
        """A⟨w ≤ limit⟩, for a limit of the matrix's own type."""
        if limit >= self.heaviest:
            return self
        return self._part(("<=", limit), self.lightest, limit)

    def heavier(self, limit: float) -> "Adjacency":
        """A⟨w > limit⟩, for a limit of the matrix's own type."""
        if limit < self.lightest:
            return self
        return self._part((">", limit), limit, self.heaviest)

    def _part(self, selection: tuple[str, float], lightest: float, heaviest: float) -> "Adjacency":
        part = Adjacency(select_values(self.matrix, *selection), lightest, heaviest, self.symmetric)
        part._whole, part._selection = self._whole or self, selection
        return part

    def transposed(self) -> "Adjacency":
        """Aᵀ, stored by rows, as a pull needs it. A symmetric matrix serves as its own."""
        whole = self._whole or self
        if not whole.symmetric:
            whole._transpose()
        return self if whole.symmetric else self._transpose()

    @property
    def has_transpose(self) -> bool:
        """Whether the whole graph's transpose is at hand."""
        whole = self._whole or self
        return whole.symmetric or is_known(Adjacency._transpose, whole)

    @fact
    def _transpose(self) -> "Adjacency | None":
        if self._whole and self._selection:
            matrix = select_values(self._whole.transposed().matrix, *self._selection)
        else:
            matrix = self.matrix.T.new()
            self.symmetric = self.matrix.isequal(matrix)
        return None if self.symmetric else Adjacency(matrix, self.lightest, self.heaviest)

    def blocks(self, rows: np.ndarray) -> Iterator[tuple[np.ndarray, Matrix]]:
        """A[rows, :] a block at a time: some of the rows, and a matrix with one row for each."""
        block = np.cumsum(self.degrees[rows]) // _BLOCK_ENTRIES
        for some in np.split(rows, np.flatnonzero(np.diff(block)) + 1):
            if len(some):
                yield some, self.matrix[some, :].new()


def select_values(matrix: Matrix, relation: str, limit: float) -> Matrix:
    """The entries with `value <relation> limit`.

    GraphBLAS returns wrong entries, silently, when the operator's type is not the matrix's.
    So every selection by value goes through here.
    """
    operator = {"<": select.valuelt, "<=": select.valuele, ">": select.valuegt}[relation]
    return matrix.select(operator[matrix.dtype], matrix.dtype.np_type.type(limit)).new()


def _row_counts(matrix: Matrix) -> np.ndarray:
    ones = Vector.from_scalar(1, matrix.ncols, dtype=np.int32)
    counts = Vector.from_scalar(0, matrix.nrows, dtype=np.int32)
    counts(accum="+") << semiring.plus_pair[np.int32](matrix @ ones)
    degrees: np.ndarray = counts.to_dense()
    degrees.flags.writeable = False
    return degrees
