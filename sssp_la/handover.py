"""Passing arrays between NumPy and GraphBLAS's C library without copying them.

An exception can arrive between any two Python instructions, because a signal handler may raise it.
If NumPy and GraphBLAS both owned an array at that moment, both would free it. Every handover
therefore follows one rule: the old owner lets go before the new owner takes hold. An exception
between the two steps leaks the array, but it can never cause a second free.

python-graphblas hands arrays over in the opposite order. This library therefore never calls its
`from_dense`, `from_scalar`, `to_dense`, or the `import`, `export` and `pack` methods under `ss`.
"""

from typing import Any

import numpy as np
from suitesparse_graphblas import ffi, lib
from suitesparse_graphblas.utils import claim_buffer, unclaim_buffer

from .errors import LimitError

__all__ = ["check", "ffi", "given_away", "lib", "out_of_memory", "taken"]


def out_of_memory() -> LimitError:
    return LimitError("the memory has run out; free some, or ask for less")


def check(status: int) -> None:
    """Raise an exception unless a C call has returned GrB_SUCCESS, which is 0."""
    if status == lib.GrB_OUT_OF_MEMORY:
        raise out_of_memory()
    if status:
        raise RuntimeError(f"GraphBLAS failed with status {status}")


def given_away(array: np.ndarray, pointer_type: str = "void**") -> Any:
    """Make NumPy let go of an array, and return a pointer from which GraphBLAS can take it.

    The array must own its memory, and must not be used again.
    """
    assert array.flags.owndata
    pointer = ffi.new(pointer_type, ffi.cast(pointer_type[:-1], ffi.from_buffer(array)))
    unclaim_buffer(array)
    return pointer


def taken(pointer: Any, count: int, dtype: np.dtype) -> np.ndarray:
    """Make NumPy the owner of memory that GraphBLAS has already let go of."""
    array: np.ndarray = claim_buffer(ffi, pointer[0], count, dtype)
    return array
