"""Copying validated compressed sparse rows into a GraphBLAS matrix."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
from graphblas import Matrix

from ..handover import give_rows
from ..threads import thread_count
from .canonical import Rows

#: Arrays are copied in pieces of this length.
_PIECE = 1 << 21


def imported(rows: Rows, dtype: np.dtype, uniform: bool) -> Matrix:
    """The rows as a matrix of this type. If `uniform`, the one weight is stored once."""
    n = len(rows.starts) - 1
    matrix = Matrix(dtype, n, n)
    if len(rows.heads):
        starts = rows.starts.astype(np.uint64)
        heads = _copy(rows.heads, np.dtype(np.uint64))
        weights = _copy(rows.weights[:1] if uniform else rows.weights, dtype)
        give_rows(matrix.gb_obj[0], starts, heads, weights, uniform)
    return matrix


def _copy(array: np.ndarray, dtype: np.dtype) -> np.ndarray:
    """Copy on several threads, because touching fresh memory can take longer than a search."""
    if len(array) <= _PIECE:
        return array.astype(dtype)
    copy = np.empty(len(array), dtype)

    def fill(start: int) -> None:
        copy[start : start + _PIECE] = array[start : start + _PIECE]

    with ThreadPoolExecutor(thread_count()) as pool:
        list(pool.map(fill, range(0, len(array), _PIECE)))
    return copy
