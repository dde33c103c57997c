"""Products with full vectors, or with blocks of them: one column for each source."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
from graphblas import Matrix

from ..graph.adjacency import finished
from .raw import FullProducts

#: The kernel for blocks works on this many columns at a time.
STRIP = 16
_CACHE_BYTES = 1 << 20
#: Rows that are relaxed in this many parts see each other's gains, which saves many sweeps.
_PARTS = 8


def row_ranges(M: Matrix, bounds: Sequence[int]) -> list[tuple[slice, Matrix, int]]:
    """The rows between each two bounds, as a matrix that threads may share, and its size."""
    ranges = []
    for start, stop in pairwise(sorted(set(bounds))):
        part = finished(M[start:stop, :].new())
        ranges.append((slice(start, stop), part, part.nvals))
    return ranges


class Sweep:
    """X[rows] min= M[rows, :] min.+ X, for each range of rows in turn. M holds in-edges by row."""

    def __init__(self, M: Matrix, bounds: Sequence[int], infinity: float) -> None:
        self._parts, self._infinity = row_ranges(M, bounds), infinity

    @classmethod
    def in_parts(cls, M: Matrix, infinity: float) -> "Sweep":
        return cls(M, np.linspace(0, M.nrows, _PARTS + 1).astype(int).tolist(), infinity)

    def steps(self, X: np.ndarray) -> Iterator[tuple[slice, np.ndarray, int]]:
        """Make one product at a time. Yields its rows, its result and the entries it read."""
        products = FullProducts(X, self._infinity)
        for rows, part, entries in self._parts:
            offers, lowered = products.times(part), X[rows]
            np.minimum(lowered, offers, out=lowered)
            yield rows, offers, entries

    def once(self, X: np.ndarray) -> None:
        for _ in self.steps(X):
            pass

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


def closure(A: Matrix, infinity: float) -> np.ndarray:
    """A* = I ⊕ A ⊕ A² ⊕ …, the distance from each vertex to each, as a full array."""
    X = np.full(A.shape, infinity, A.dtype.np_type)
    np.fill_diagonal(X, 0)
    Sweep.in_parts(A, infinity).until_stable(X)
    return X
