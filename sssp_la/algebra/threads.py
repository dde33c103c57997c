"""How many threads GraphBLAS may use."""

from contextlib import AbstractContextManager, nullcontext
from typing import Any

import graphblas


def thread_limit(threads: int | None) -> AbstractContextManager[Any]:
    """A limit for the calling Python thread alone, in force while the block runs."""
    if threads is None:
        return nullcontext()
    context: AbstractContextManager[Any] = graphblas.ss.Context(engage=False, nthreads=threads)
    return context
