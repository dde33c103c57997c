"""Copying checked rows into GraphBLAS."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
from graphblas import Matrix

from ..threads import guarded, thread_count
from .canonical import Rows

#: Arrays are copied in pieces of this length.
_PIECE = 1 << 21


def imported(rows: Rows, dtype: np.dtype, uniform: bool) -> Matrix:
    """The rows as a matrix of this type. Equal weights, `uniform`, are stored once."""
    n = len(rows.starts) - 1
    matrix = Matrix(dtype, n, n)
    if len(rows.heads):
        with guarded():
            matrix.ss.pack_csr(
                indptr=rows.starts.astype(np.uint64),
                col_indices=_copy(rows.heads, np.dtype(np.uint64)),
                values=_copy(rows.weights[:1] if uniform else rows.weights, dtype),
                is_iso=uniform,
                sorted_cols=True,
                take_ownership=True,
            )
    return matrix


def _copy(array: np.ndarray, dtype: np.dtype) -> np.ndarray:
    """`astype`, on several threads. Touching fresh memory can take longer than a whole search."""
    if len(array) <= _PIECE:
        return array.astype(dtype)
    copy = np.empty(len(array), dtype)

    def fill(start: int) -> None:
        copy[start : start + _PIECE] = array[start : start + _PIECE]

    with ThreadPoolExecutor(thread_count()) as pool:
        list(pool.map(fill, range(0, len(array), _PIECE)))
    return copy
