"""Products for many searches on full blocks, which read every entry but are very quick for each.

A block is a full array with a row for each vertex and a column for each search. It is therefore
the transpose of the matrix that the algebra shows. GraphBLAS can then read an edge once and apply
it to many searches that lie side by side in memory. A block holds the semiring's zero where the
matrix has no entry, so it suits only products in which zero times any weight is zero.
"""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from graphblas import Matrix

from .. import tuning
from ..graph.adjacency import Entries, finished
from .raw import SparseRows, full_product
from .rows import split_cells


class Block:
    """A rectangle of a matrix: `values[i, j]` is at vertex `vertex + i` of the row `row + j`."""

    __slots__ = ("row", "values", "vertex")

    def __init__(self, vertex: int, row: int, values: np.ndarray) -> None:
        self.vertex, self.row, self.values = vertex, row, values

    @property
    def place(self) -> tuple[slice, slice]:
        """Where the rectangle lies in the block of the whole matrix."""
        height, width = self.values.shape
        return slice(self.vertex, self.vertex + height), slice(self.row, self.row + width)

    @property
    def T(self) -> "Block":
        return Block(self.row, self.vertex, self.values.T)

    def entries(self, zero: Any, n: int) -> Entries:
        """The cells that do not hold `zero`, in rising order, and their values."""
        is_entry = self.values != zero
        return Flags(Block(self.vertex, self.row, is_entry), n).cells(), self.values.T[is_entry.T]

    def entries_where(self, is_allowed: np.ndarray, zero: Any) -> Entries:
        """The allowed entries of a whole matrix's block, in their order in memory."""
        n, width = self.values.shape
        places = np.flatnonzero(is_allowed & (self.values != zero))
        vertices, rows = split_cells(places, width)
        return rows * n + vertices, np.ascontiguousarray(self.values).take(places)

    def entries_at(self, cells: np.ndarray, zero: Any) -> Entries:
        """Those of these cells that do not hold `zero`, for the block of a whole matrix."""
        values = np.ascontiguousarray(self.values).take(places_of(cells, *self.values.shape))
        if (is_entry := values != zero).all():
            return cells, values
        return cells.compress(is_entry), values.compress(is_entry)


class Flags:
    """A set of cells, held as a Boolean block."""

    __slots__ = ("_n", "block")

    def __init__(self, block: Block, n: int) -> None:
        self.block, self._n = block, n

    def __len__(self) -> int:
        return int(np.count_nonzero(self.block.values))

    def __bool__(self) -> bool:
        return bool(self.block.values.any())

    def cells(self) -> np.ndarray:
        vertex, row, flags = self.block.vertex, self.block.row, self.block.values
        rows, vertices = split_cells(np.flatnonzero(flags.T), max(len(flags), 1))
        cells: np.ndarray = rows * self._n + vertices + (row * self._n + vertex)
        return cells


class HeadRange(NamedTuple):
    """The edges into a range of vertices. Row i of `by_head` has the edges into `first + i`."""

    first: int
    by_head: Matrix
    nvals: int

    def edges(self) -> tuple[np.ndarray, ...]:
        heads, tails, weights = self.by_head.to_coo()
        return tails, heads + self.first, weights


class DenseMatrix(NamedTuple):
    """The edges among the first vertices, as a square array that holds `zero` for no edge."""

    weights: np.ndarray
    zero: Any

    def edges(self) -> tuple[np.ndarray, ...]:
        is_edge = self.weights != self.zero
        return *is_edge.nonzero(), self.weights[is_edge]


def head_ranges(by_head: Matrix, bounds: list[int], from_earlier: bool = False) -> list[HeadRange]:
    """Cut a transposed matrix at these vertices, into parts that threads may share.

    `from_earlier` says that every edge into a range comes from a vertex before that range. A part
    then has only those columns. GraphBLAS chooses the number of threads from the size of the
    operands, so a small part runs without the cost of starting threads.
    """
    ranges = []
    for start, stop in pairwise(sorted(set(bounds))):
        tails = slice(start if from_earlier else None)
        part = finished(by_head[start:stop, tails].new(name=by_head.name))
        ranges.append(HeadRange(start, part, part.nvals))
    return ranges


def strips(columns: int, column_bytes: int, least: int) -> list[slice]:
    """Divide the columns of a block into strips that stay in the processor's cache if they can.

    Every strip but the last has a multiple of `least` columns.
    """
    width = max(tuning.CACHE_BYTES // max(column_bytes, 1) // least, 1) * least
    return [slice(k, min(k + width, columns)) for k in range(0, columns, width)]


def places_of(cells: np.ndarray, n: int, height: int) -> np.ndarray:
    """Where these cells lie in the flattened block of a matrix with this many rows."""
    places = cells // max(n, 1)
    places *= 1 - n * height
    places += cells * height
    return places


def bounding_block(entries: Entries, n: int, zero: Any) -> Block:
    """The smallest block that holds these entries."""
    (rows, vertices), values = split_cells(entries[0], n), entries[1]
    vertex, row = int(vertices.min()), int(rows.min())
    block = np.full((vertices.max() + 1 - vertex, rows.max() + 1 - row), zero, values.dtype)
    block.reshape(-1)[(vertices - vertex) * block.shape[1] + (rows - row)] = values
    return Block(vertex, row, block)


def times_sparse(F: Block, A: HeadRange, pulling: Any, zero: Any) -> Block:
    """Compute F ⊗ A as Aᵀ ⊗ Fᵀ. `pulling` is the semiring with the matrix on its left."""
    n = A.by_head.shape[1]
    X = F.values[:n]
    if F.vertex or len(X) < n:
        X = np.full((n, X.shape[1]), zero, X.dtype)
        X[F.place[0]] = F.values[: max(n - F.vertex, 0)]
    return Block(A.first, F.row, full_product(A.by_head, np.ascontiguousarray(X), pulling, zero))


def times_dense(F: Block, A: DenseMatrix, pushing: Any) -> Block:
    """Compute F ⊗ A for a dense matrix, in which case F is the sparse operand."""
    rows = _sparse(F.values.T, A.zero, "F", F.vertex, len(A.weights))
    return Block(0, F.row, full_product(rows, A.weights, pushing, A.zero).T)


def times_block(
    F: Block, G: Block, pulling: Any, zero: Any, commutes: bool, bounds: Any = None
) -> Block:
    """Compute F ⊗ G, where the rows of G stand for the same vertices as the columns of F.

    `bounds` may hold the block of the target and a function that gives the worse of two values. An
    entry that would not improve the target may then be replaced by any other such value.
    """
    first = max(F.vertex, G.row)
    count = max(min(F.place[0].stop, G.place[1].stop) - first, 0)
    X, GT = F.values[first - F.vertex :][:count], G.values[:, first - G.row :][:, :count]
    held = None if bounds is None else bounds[0][G.place[0], F.place[1]]

    def product(left: np.ndarray, right: np.ndarray, start: Any) -> np.ndarray:
        rows = _sparse(left, zero, "D[:, K]", 0, count)
        return full_product(rows, np.ascontiguousarray(right), pulling, start)

    size = X.shape[1]
    if not (commutes and size > tuning.SYMMETRIC_BAND and np.array_equal(X, GT.T)):
        return Block(G.vertex, F.row, product(GT, X, zero if held is None else held))
    # Xᵀ ⊗ X is symmetric, so compute bands of rows up to the diagonal, and mirror them.
    result = np.empty((size, size), X.dtype)
    for low, high in pairwise([*range(0, size, tuning.SYMMETRIC_BAND), size]):
        start = zero if held is None else bounds[1](held[low:high, :high], held[:high, low:high].T)
        result[low:high, :high] = band = product(GT[low:high], X[:, :high], start)
        result[:low, low:high] = band[:, :low].T
    return Block(G.vertex, F.row, result)


def _sparse(values: np.ndarray, zero: Any, name: str, offset: int, width: int) -> SparseRows:
    """The entries of an array that are not `zero`, with `offset` added to their columns."""
    is_entry = values != zero
    rows, columns = split_cells(np.flatnonzero(is_entry), max(values.shape[1], 1))
    starts = rows.searchsorted(np.arange(len(values) + 1))
    return SparseRows(starts, columns + offset, values[is_entry], width, name)
