"""`Adjacency`, a read-only GraphBLAS matrix together with its degrees and range of weights.

The module also has small helpers for GraphBLAS matrices and vectors.
"""

from collections.abc import Iterator
from contextlib import AbstractContextManager, nullcontext
from typing import Any
from weakref import proxy, ref

import numpy as np
from graphblas import Matrix, Vector, binary, dtypes, monoid, select, semiring, unary

from ..handover import give_values
from ..threads import guarded
from .bands import sorted_sample
from .cache import HasFacts, fact, is_known

#: Whole-matrix work goes in blocks of about this many entries, to bound its temporaries.
_BLOCK_ENTRIES = 1 << 21

#: A sparse vector: distinct positions, in no particular order, and their values.
Entries = tuple[np.ndarray, np.ndarray]


class Adjacency(HasFacts):
    """The edges of a graph, or those whose weights are in some range. It never changes.

    `lightest` and `heaviest` are bounds on the weights. `symmetric` is True if the matrix is known
    to equal its transpose.

    The subclass `Share` divides the edges among several MPI ranks, and then reading `matrix` raises
    an error. Code that must work in both cases reads `held`, the edges of this process. It joins
    the results of the ranks with `combined`, `gathered` or `collected`, which have nothing to join
    in this class.
    """

    is_shared: bool
    #: If this matrix was made by `transposed`, this is a weak reference to the original.
    _original: "ref[Adjacency] | None" = None

    def __init__(
        self,
        matrix: Matrix,
        lightest: float,
        heaviest: float,
        symmetric: bool = False,
        name: str = "A",
    ) -> None:
        super().__init__()
        self.is_shared = False
        finished(matrix)
        # `ss` points back at its matrix, which would keep the memory until a garbage collection.
        matrix.ss = type(matrix.ss)(proxy(matrix))
        self.matrix, self.dtype, matrix.name = matrix, matrix.dtype.np_type, name
        self.n, self.nvals = matrix.nrows, matrix.nvals
        self.lightest, self.heaviest = lightest, heaviest
        self.symmetric = symmetric
        self.degrees = row_counts(matrix)
        self.occupied, self.widest = self.degrees > 0, int(self.degrees.max(initial=0))
        #: For a selection by weight, the matrix of the whole graph. The reference is weak, so that
        #: a graph is freed without waiting for a garbage collection.
        self._whole: Adjacency | None = None
        #: It holds those of the graph's edges with span[0] < w ≤ span[1].
        self.span = (-np.inf, np.inf)

    def edges_from(self, rows: np.ndarray) -> int:
        """How many entries these distinct rows hold."""
        return int(np.add.reduce(self.degrees.take(rows), None, self.degrees.dtype))

    def lighter(self, limit: float) -> "Adjacency":
        """A⟨w ≤ limit⟩, for a limit of the matrix's own type."""
        matrix = select_values(self.matrix, "<=", limit)
        return self._part(
            Adjacency(matrix, self.lightest, limit, name=f"A⟨w ≤ {limit}⟩"), (-np.inf, limit)
        )

    def heavier(self, limit: float) -> "Adjacency":
        """A⟨w > limit⟩, for a limit of the matrix's own type."""
        matrix = select_values(self.matrix, ">", limit)
        return self._part(
            Adjacency(matrix, limit, self.heaviest, name=f"A⟨w > {limit}⟩"), (limit, np.inf)
        )

    def between(self, is_tail: np.ndarray, is_head: np.ndarray) -> "Adjacency":
        """diag(is_tail) A diag(is_head): the edges whose two ends these Boolean arrays allow."""
        tails = Vector.from_coo(np.flatnonzero(is_tail), True, size=self.n).diag()
        matrix = semiring.any_second[self.dtype](tails @ self.matrix).new()
        if not is_head.all():
            heads = Vector.from_coo(np.flatnonzero(is_head), True, size=self.n).diag()
            matrix << semiring.any_first[self.dtype](matrix @ heads)
        return Adjacency(matrix, self.lightest, self.heaviest, name=self.matrix.name)

    def _part(self, part: "Adjacency", span: tuple[float, float]) -> "Adjacency":
        part._whole, part.span = self._whole or proxy(self), span
        return part

    def is_within(self, whole: "Adjacency") -> bool:
        """Whether this is the matrix `whole`, or a selection of its edges by weight."""
        return (self._whole or self).matrix is whole.matrix

    def transposed(self) -> "Adjacency":
        """Aᵀ, stored by rows, as a pull needs it. A symmetric matrix serves as its own."""
        if self._original and (original := self._original()):
            return original
        whole = self._whole or self
        if not whole.symmetric:
            whole._transpose()
        return self if whole.symmetric else self._transpose() or self

    @property
    def has_transpose(self) -> bool:
        """Whether the whole graph's transpose is at hand."""
        whole = self._whole or self
        is_transpose = self._original is not None and self._original() is not None
        return whole.symmetric or is_transpose or is_known(type(self)._transpose, whole)

    @fact
    def _transpose(self) -> "Adjacency | None":
        if self._whole:
            low, high = self.span
            selection = ("<=", high) if low == -np.inf else (">", low)
            matrix = select_values(self._whole.transposed().matrix, *selection)
        else:
            matrix = self.matrix.T.new()
            if equal(self.matrix, matrix):
                self.symmetric = True
                matrix.clear()
                return None
        transposed = Adjacency(matrix, self.lightest, self.heaviest, name=f"{self.matrix.name}ᵀ")
        transposed._original = ref(self)
        return transposed

    def blocks(self, rows: np.ndarray) -> Iterator[tuple[np.ndarray, Matrix]]:
        """A[rows, :] a block at a time: some of the rows, and a matrix with one row for each."""
        block = np.cumsum(self.degrees[rows]) // _BLOCK_ENTRIES
        for some in np.split(rows, np.flatnonzero(np.diff(block)) + 1):
            if len(some):
                yield some, (part := self.matrix[some, :].new(name=self.matrix.name))
                part.clear()

    def edge_with(self, weight: float) -> tuple[int, int] | None:
        """The tail and the head of the first edge that has this weight."""
        tails, heads, _ = select_values(self.matrix, "==", weight).to_coo()
        return (tails.item(0), heads.item(0)) if len(tails) else None

    def require_whole(self, what: str) -> None:
        """Raise an error that names the operation `what` if the edges are divided among ranks."""

    @property
    def held(self) -> "Adjacency":
        """The edges that this process holds."""
        return self

    def held_by_head(self) -> "Adjacency":
        """Return the transpose of the edges that this process holds, for a pull."""
        return self.transposed()

    def own(self, heads: np.ndarray) -> np.ndarray:
        """Of the sorted vertices `heads`, return those that this process's edges may enter."""
        return heads

    def holding(self, held: "Adjacency") -> "Adjacency":
        """Return the whole matrix, given each process's copy of `held` with other weights."""
        return held

    def combined(self, values: np.ndarray, add: str) -> np.ndarray:
        """The "min", "max" or "plus" of each process's array. It may overwrite `values`."""
        return values

    def gathered(self, entries: Entries, add: str, *tag: Any) -> Entries:
        """Join each process's product f ⊗ held into f ⊗ A. All must pass the same `tag`."""
        return entries

    def collected(self, thing: Any) -> list[Any]:
        """Return a list with the object that each process passed, in the order of the ranks."""
        return [thing]

    def agree(self, *tag: Any) -> None:
        """Raises unless all processes have come here, with the same `tag`."""

    def together(self) -> AbstractContextManager[None]:
        """A block in which an error on one process is raised on all."""
        return nullcontext()

    def traffic(self) -> dict[str, int]:
        """Counts of what the processes have exchanged so far."""
        return {}


@fact
def converted(A: Adjacency, dtype: np.dtype, ones: bool) -> Adjacency:
    """The same edges with weights of another type, or with weights of 1."""
    if A.is_shared:
        return A.holding(converted(A.held, dtype, ones))
    if ones:
        matrix = A.matrix.apply(unary.one[dtype]).new()
        return Adjacency(matrix, 1, 1, A.symmetric, A.matrix.name)
    return Adjacency(A.matrix.dup(dtype), A.lightest, A.heaviest, A.symmetric, A.matrix.name)


def finished(matrix: Matrix) -> Matrix:
    """The same matrix, held in sparse form, and safe for threads to share."""
    matrix.ss.config["sparsity_control"] = "sparse"
    # GraphBLAS finishes pending work when it reads, which is a race between threads.
    matrix.wait()
    return matrix


def tree_matrix(A: Adjacency, parents: np.ndarray) -> Matrix:
    """A⟨tree⟩: the edges parents[v] → v, with their weights."""
    children = np.flatnonzero(parents >= 0)
    pattern = Matrix.from_coo(parents[children], children, True, nrows=A.n, ncols=A.n)
    return joined(A, A.held.matrix.dup(mask=pattern.S))


def joined(A: Adjacency, M: Matrix) -> Matrix:
    """Join the small matrices M of all the processes that share A, by the minimum of entries."""
    if not A.is_shared:
        return M
    entries = map(np.concatenate, zip(*A.collected(M.to_coo()), strict=True))
    return Matrix.from_coo(*entries, nrows=M.nrows, ncols=M.ncols, dup_op=binary.min)


def equal(A: Matrix, B: Matrix) -> bool:
    """`isequal` for matrices with equally many entries, but its temporary is freed at once."""
    same = binary.eq(A & B).new()
    is_equal = same.nvals == A.nvals and bool(same.reduce_scalar(monoid.land).new().get(True))
    same.clear()
    return is_equal


def adjacency_of(matrix: Matrix, symmetric: bool = False, name: str = "A") -> Adjacency:
    """Wrap a matrix in an `Adjacency`, computing its range of weights."""
    lightest, heaviest = (matrix.reduce_scalar(m).new().get(0) for m in (monoid.min, monoid.max))
    return Adjacency(matrix, lightest, heaviest, symmetric, name)


def sample_values(matrix: Matrix) -> np.ndarray:
    return sorted_sample(matrix.to_coo(rows=False, columns=False, sort=False)[2])


def select_values(matrix: Matrix, relation: str, limit: float) -> Matrix:
    """The entries with `value <relation> limit`.

    GraphBLAS returns wrong entries, silently, when the operator's type is not the matrix's.
    So every selection by value goes through here.
    """
    operator = getattr(
        select, {"<": "valuelt", "<=": "valuele", ">": "valuegt", "==": "valueeq"}[relation]
    )
    return matrix.select(operator[matrix.dtype], matrix.dtype.np_type.type(limit)).new(
        name=matrix.name
    )


def dense(vector: Vector, absent: float) -> np.ndarray:
    """The vector as an array of its own type, with `absent` where it has no entry."""
    positions, values = vector.to_coo()
    if len(values) == vector.size:
        return np.asarray(values)
    array = np.full(vector.size, absent, values.dtype)
    array[positions.view(np.int64)] = values
    return array


def full_vector(values: np.ndarray, name: str | None = None) -> Vector:
    """A copy of the array as a vector. `handover` says why `Vector.from_dense` is not used."""
    vector = Vector(values.dtype, len(values), name=name)
    if len(values):
        give_values(vector.gb_obj[0], values.copy())
    return vector


def constant_vector(value: int, n: int, name: str) -> Vector:
    """An int32 vector with the same value everywhere."""
    vector = Vector(dtypes.INT32, n, name=name)
    if n:
        give_values(vector.gb_obj[0], np.full(1, value, np.int32), is_uniform=True)
    return vector


def row_counts(matrix: Matrix) -> np.ndarray:
    """How many entries each row holds."""
    with guarded():
        ones, counts = (
            constant_vector(1, matrix.ncols, "1"),
            constant_vector(0, matrix.nrows, "degrees"),
        )
        counts(accum="+") << semiring.plus_pair[dtypes.INT32](matrix @ ones)
        return dense(counts, 0).astype(np.int32 if matrix.nvals < 2**31 else np.int64, copy=False)
