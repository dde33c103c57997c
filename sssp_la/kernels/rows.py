"""The product F ⊗ A for many searches on sparse rows, whose cost follows the size of F.

A matrix with a row for each search and n columns is addressed by cells. The entry in row r at
vertex v is in cell r * n + v. For a single search, a cell is simply a position.
"""

from typing import Any

import numpy as np

from ..graph.adjacency import Adjacency, Entries
from .direction import PLAIN_PUSH
from .raw import SparseRows, sparse_product
from .vectors import VectorKernel


def split_cells(cells: np.ndarray, n: int) -> tuple[np.ndarray, np.ndarray]:
    """The row and the vertex of each cell. This is several times as fast as `np.divmod`."""
    rows = cells // n
    return rows, cells - rows * n


def is_sorted(array: np.ndarray) -> bool:
    return not np.count_nonzero(array[1:] < array[:-1])


def as_rows(entries: Entries, shape: tuple[int, int], name: str) -> SparseRows:
    (cells, values), (height, n) = entries, shape
    rows, vertices = split_cells(cells, n)
    if not is_sorted(cells):
        order = np.argsort(cells)
        rows, vertices, values = rows[order], vertices[order], values[order]
    return SparseRows(rows.searchsorted(np.arange(height + 1)), vertices, values, n, name)


def multiply(F: SparseRows, A: Any, semiring: Any) -> Entries:
    """The cells of F ⊗ A in rising order, and their values."""
    starts, cells, values = sparse_product(F, A, semiring)
    cells += (np.arange(F.shape[0]) * A.shape[1]).repeat(starts[1:] - starts[:-1])
    return cells, values


def multiply_rows(
    entries: Entries, shape: tuple[int, int], A: Adjacency, kernel: VectorKernel
) -> Entries:
    """Compute F ⊗ A under the kernel's semiring, where F has this shape and these entries."""
    if kernel.may_wrap:
        return _multiply_each_row(entries, A, kernel)
    return multiply(as_rows(entries, shape, "F"), A.matrix, kernel.pushing)


def _multiply_each_row(entries: Entries, A: Adjacency, kernel: VectorKernel) -> Entries:
    """The same product by one push for each row, which can keep int64 sums from wrapping."""
    (rows, vertices), source = split_cells(entries[0], A.n), np.empty(A.n, kernel.dtype)
    cells, values = [], []
    for row in np.unique(rows):
        source[at := vertices[rows == row]] = entries[1][rows == row]
        heads, sums = kernel.multiply(at, source, A, PLAIN_PUSH)
        cells.append(row * A.n + heads)
        values.append(sums)
    return np.concatenate(cells), np.concatenate(values)
