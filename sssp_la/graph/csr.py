"""Helpers for matrices in SciPy's compressed sparse row (CSR) form.

In that form, each edge has a number, which is its index in the array of entries. Routes are stored
as lists of edge numbers, and these functions convert between such numbers and pairs of vertices.
"""

from weakref import proxy

import numpy as np
from graphblas import Matrix
from scipy import sparse

from .cache import fact
from .graph import Graph, inside

#: For at most this many rows, the overhead of each NumPy or SciPy call exceeds the work.
_FEW = 128


def as_csr(matrix: Matrix) -> sparse.csr_array:
    starts, columns, values = matrix.to_csr()
    index = np.int32 if len(columns) < 2**31 else np.int64
    return sparse.csr_array((values, columns.astype(index), starts.astype(index)), matrix.shape)


def as_matrix(A: sparse.csr_array, name: str) -> Matrix:
    return passing(Matrix.from_csr(A.indptr, A.indices, A.data, ncols=A.shape[1], name=name))


def rows_as_matrix(A: sparse.csr_array, rows: np.ndarray, name: str) -> Matrix:
    """A[rows]. For a few, SciPy's checks would take longer than the copying."""
    if len(rows) > _FEW:
        return as_matrix(A[rows], name)
    starts, stops = A.indptr[rows], A.indptr[rows + 1]
    entries, bounds = spans(starts, stops)[1], np.concatenate(([0], (stops - starts).cumsum()))
    parts = bounds, A.indices[entries], A.data[entries]
    return passing(Matrix.from_csr(*parts, ncols=A.shape[1], name=name))


def passing(matrix: Matrix) -> Matrix:
    """Return the same matrix, changed so that it is freed as soon as it is no longer used.

    Its attribute `ss` refers back to it, which would keep it alive until a garbage collection.
    """
    matrix.ss = type(matrix.ss)(proxy(matrix))
    return matrix


@fact
def edge_list(graph: Graph) -> sparse.csr_array:
    """The edges in the order of `graph.to_scipy()`, which numbers them. Never changed."""
    return as_csr(inside(graph).edges.matrix)


def rows_of(A: sparse.csr_array) -> np.ndarray:
    """The row of each entry."""
    return np.arange(A.shape[0], dtype=A.indices.dtype).repeat(np.diff(A.indptr))


def spans(starts: np.ndarray, stops: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Expand the ranges from `starts` to `stops` into two arrays.

    The second array has every number in the ranges, and the first says which range each is from.
    """
    counts = stops - starts
    owners = np.arange(len(counts)).repeat(counts)
    return owners, np.arange(len(owners)) + (stops - counts.cumsum())[owners]


def find(A: sparse.csr_array, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """Return the number of each entry (row, column), or -1 where A has no such entry.

    The binary searches for all the entries run together, as NumPy operations.
    """
    if not A.nnz:
        return np.full(len(rows), -1)
    low, stops = A.indptr[rows].astype(np.int64), A.indptr[rows + 1]
    if len(rows) <= _FEW and (stops - low).sum() <= _FEW**2:  # a scan takes fewer calls
        owners, entries = spans(low, stops)
        hits, found = (A.indices[entries] == columns[owners]).nonzero()[0], np.full(len(rows), -1)
        found[owners[hits]] = entries[hits]
        return found
    last = stops - np.int64(1)
    for bit in reversed(range(int((last - low).max(initial=0)).bit_length())):
        probe = np.minimum(low + (1 << bit), last)
        np.copyto(low, probe, where=A.indices[probe] <= columns)
    is_found = (A.indices.take(low, mode="clip") == columns) & (A.indptr[rows] < stops)
    return np.where(is_found, low, -1)


def least_in_groups(groups: np.ndarray, values: np.ndarray) -> np.ndarray:
    """The place of the first least value in each run of equal `groups`."""
    opens = firsts(groups)
    least = np.minimum.reduceat(values, opens.nonzero()[0])
    places = (values == least[opens.cumsum() - 1]).nonzero()[0]
    return places[firsts(groups[places])]


def firsts(groups: np.ndarray) -> np.ndarray:
    """A mask of the first in each run of equal values."""
    opens = np.ones(len(groups), bool)
    np.not_equal(groups[1:], groups[:-1], out=opens[1:])
    return opens
