"""Reading edges from a SciPy sparse matrix, a GraphBLAS matrix or a dense array."""

from typing import Any

import numpy as np
from graphblas import Matrix

from ..errors import InvalidGraphError, LimitError
from ..io.edges import Edges
from ..io.limits import MAX_VERTICES
from .canonical import Rows
from .weights import checked_weights


def side_of(shape: tuple[int, ...]) -> int:
    """The number of vertices of a graph whose matrix has this shape."""
    if len(shape) != 2 or shape[0] != shape[1]:
        raise InvalidGraphError(f"an adjacency matrix is square, but this one has shape {shape}")
    if shape[0] > MAX_VERTICES:
        raise LimitError(f"{shape[0]:,} vertices are more than the limit of {MAX_VERTICES:,}")
    return int(shape[0])


def rows_from_csr(A: Any, weighted: bool) -> Rows | None:
    """A's own arrays, if they are already sorted, free of repeats and finite.

    SciPy's cached flags go stale when its arrays are edited, so the arrays are checked.
    """
    starts, heads, values = _compressed(A)
    if not _ascending_in_rows(starts, heads):
        return None
    if not weighted:
        values = np.broadcast_to(np.int8(1), heads.shape)
    values = checked_weights(
        values, lambda k: f"({np.searchsorted(starts, k, side='right') - 1}, {heads[k]})"
    )
    if values.dtype.kind == "f" and values.max(initial=0) == np.inf:
        return None
    return Rows(starts, heads, values)


def _ascending_in_rows(starts: np.ndarray, heads: np.ndarray) -> bool:
    """Whether the column indices increase strictly within each row."""
    step, opens = 1 << 18, starts[1:][(np.diff(starts) > 0) & (starts[1:] < len(heads))]
    pieces = (heads[k : k + step + 1] for k in range(0, len(heads), step))
    descents = sum(np.count_nonzero(piece[1:] <= piece[:-1]) for piece in pieces)
    return bool(descents == np.count_nonzero(heads[opens] <= heads[opens - 1]))


def edges_from_scipy(A: Any) -> Edges:
    """Every stored entry. Converting to CSR first would add the repeats up."""
    n = side_of(A.shape)
    if A.format in ("csr", "csc"):
        starts, minor, values = _compressed(A)
        major = np.repeat(np.arange(n), np.diff(starts))
        tails, heads = (major, minor) if A.format == "csr" else (minor, major)
        return Edges(n, tails, heads, values)
    A = A.tocoo()
    return Edges(n, _indices(A.row, n), _indices(A.col, n), np.asarray(A.data))


def edges_from_graphblas(A: Any) -> Edges:
    n = side_of(A.shape)
    tails, heads, values = (A if isinstance(A, Matrix) else A.new()).to_coo()
    return Edges(n, tails.astype(np.int64), heads.astype(np.int64), values)


def edges_from_dense(data: Any) -> Edges:
    """The cells that are not 0, infinite or masked."""
    if type(data).__module__.startswith("graphblas.") and getattr(data, "ndim", 0) == 2:
        return edges_from_graphblas(data)  # an expression such as A * 2, not yet computed
    cells = _cells(data)
    n = side_of(cells.shape)
    if cells.dtype.kind not in "biufcO" and n:
        raise InvalidGraphError(
            f"the matrix holds {cells.flat[0]!s:.40} of type {cells.dtype}, which is not a real "
            "number; convert the weights"
        )
    tails, heads = np.nonzero((cells != 0) & (cells != np.inf) & ~np.ma.getmask(data))
    return Edges(n, tails, heads, cells[tails, heads])


def _cells(data: Any) -> np.ndarray:
    try:
        cells = np.asarray(data)
    except ValueError as error:
        raise InvalidGraphError(f"the rows do not form a matrix: {error}") from None
    except TypeError:
        cells = np.empty(())
    if not cells.ndim:
        raise InvalidGraphError(
            f"cannot make a graph from a {type(data).__name__}; pass a SciPy sparse, GraphBLAS "
            "or NumPy matrix, a NetworkX graph, a data frame, or a path"
        )
    is_guessed = isinstance(data, list | tuple) and cells.dtype.kind == "f"
    if is_guessed and (np.abs(cells) >= 2**63).any():  # NumPy rounds integers of this size
        return np.asarray(data, object)
    return cells


def _compressed(A: Any) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    n = side_of(A.shape)
    starts = A.indptr.astype(np.int64)
    in_order = len(starts) == n + 1 and starts[0] == 0 and (np.diff(starts) >= 0).all()
    if not in_order or starts[-1] > min(len(A.indices), len(A.data)):
        raise InvalidGraphError("the sparse matrix is corrupt: indptr does not fit its entries")
    return starts, _indices(A.indices[: starts[-1]], n), A.data[: starts[-1]]


def _indices(indices: np.ndarray, n: int) -> np.ndarray:
    if len(indices) and not 0 <= indices.min() <= indices.max() < n:
        raise InvalidGraphError(f"the sparse matrix is corrupt: an index is outside 0 to {n - 1}")
    return indices if indices.dtype.isnative else indices.astype(np.int64)
