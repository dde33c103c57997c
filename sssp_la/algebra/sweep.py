"""Products with full vectors, or with blocks of them: one column for each source."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from graphblas import Matrix

from ..graph.adjacency import finished
from ..kernels.raw import FullProducts

#: The kernel for blocks works on this many columns at a time.
STRIP = 16
_CACHE_BYTES = 1 << 20
#: Rows that are relaxed in this many parts see each other's gains, which saves many sweeps.
_PARTS = 8


def row_ranges(M: Matrix, bounds: Sequence[int]) -> list[tuple[slice, Matrix, int]]:
    """The rows between each two bounds, as a matrix that threads may share, and its size."""
    ranges = []
    for start, stop in pairwise(sorted(set(bounds))):
        part = finished(M[start:stop, :].new(name=M.name))
        ranges.append((slice(start, stop), part, part.nvals))
    return ranges


class Sweep:
    """X[rows] min= M[rows, :] min.+ X, for each range of rows in turn. M holds in-edges by row."""

    def __init__(self, M: Matrix, bounds: Sequence[int], infinity: float) -> None:
        self.parts, self._infinity = row_ranges(M, bounds), infinity

    @classmethod
    def in_parts(cls, M: Matrix, infinity: float) -> "Sweep":
        return cls(M, np.linspace(0, M.nrows, _PARTS + 1).astype(int).tolist(), infinity)

    def once(self, X: np.ndarray) -> None:
        products = FullProducts(X, self._infinity)
        for rows, part, _ in self.parts:
            np.minimum(lowered := X[rows], products.times(part), out=lowered)

    def until_stable(self, X: np.ndarray) -> None:
        """Bellman-Ford from all columns at once."""
        before = np.empty_like(X)
        while True:
            before[...] = X
            self.once(X)
            if np.array_equal(before, X):
                return


def strips(columns: int, column_bytes: int) -> list[slice]:
    """Ranges of columns that are wide enough for the kernel, and stay in the cache if they can."""
    width = max(_CACHE_BYTES // max(column_bytes, 1) // STRIP, 1) * STRIP
    return [slice(k, min(k + width, columns)) for k in range(0, columns, width)]


def all_distances(A: Matrix, infinity: float) -> np.ndarray:
    """A* = I ⊕ A ⊕ A² ⊕ …, the distance from each vertex to each, as a full array, by sweeps."""
    X = np.full(A.shape, infinity, A.dtype.np_type)
    np.fill_diagonal(X, 0)
    Sweep.in_parts(A, infinity).until_stable(X)
    return X
