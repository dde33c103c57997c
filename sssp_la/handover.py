"""Passing arrays between NumPy and GraphBLAS's C library without copying them.

An exception can arrive between any two Python instructions, because a signal handler may raise it.
If NumPy and GraphBLAS both owned an array at that moment, both would free it. Every handover
therefore follows one rule: the old owner lets go before the new owner takes hold. An exception
between the two steps leaks the array, but it can never cause a second free.

`unclaim_buffer` makes NumPy let go of an array before GraphBLAS takes it. `claim_buffer` makes
NumPy the owner of memory that GraphBLAS has already let go of.

python-graphblas hands arrays over in the opposite order. This library therefore never calls its
`from_dense`, `from_scalar`, `to_dense`, or the `import`, `export` and `pack` methods under `ss`.
"""

from typing import Any

import numpy as np
from suitesparse_graphblas import ffi, lib
from suitesparse_graphblas.utils import claim_buffer, unclaim_buffer

from .errors import LimitError

__all__ = [
    "check",
    "claim_buffer",
    "ffi",
    "give_rows",
    "give_values",
    "lib",
    "out_of_memory",
    "unclaim_buffer",
]


def out_of_memory() -> LimitError:
    return LimitError("the memory has run out; free some, or ask for less")


def check(status: int) -> None:
    """Raise an exception unless a C call has returned GrB_SUCCESS, which is 0."""
    if status == lib.GrB_OUT_OF_MEMORY:
        raise out_of_memory()
    if status:
        raise RuntimeError(f"GraphBLAS failed with status {status}")


def give_rows(
    matrix: Any,
    starts: np.ndarray,
    columns: np.ndarray,
    values: np.ndarray,
    is_uniform: bool = False,
) -> None:
    """Give sorted, compressed rows to a C matrix. If `is_uniform`, there is one value for all.

    Each array must own its memory, and must not be used again.
    """
    sizes = starts.nbytes, columns.nbytes, values.nbytes
    arrays = _given(starts, "uint64_t"), _given(columns, "uint64_t"), _given(values, "void")
    check(lib.GxB_Matrix_pack_CSR(matrix, *arrays, *sizes, is_uniform, False, ffi.NULL))


def give_values(vector: Any, values: np.ndarray, is_uniform: bool = False) -> None:
    """Give a C vector a value for every position. The same conditions hold as for `give_rows`."""
    size = values.nbytes
    check(lib.GxB_Vector_pack_Full(vector, _given(values, "void"), size, is_uniform, ffi.NULL))


def _given(array: np.ndarray, element: str) -> Any:
    """Make NumPy let go of an array, and return a pointer from which GraphBLAS can take it."""
    assert array.flags.owndata
    pointer = ffi.new(f"{element}**", ffi.from_buffer(f"{element}*", array))
    unclaim_buffer(array)
    return pointer
