"""How many threads GraphBLAS may use, and from how much work on."""

from contextlib import AbstractContextManager
from typing import Any

# Not as an attribute of graphblas: that loads on first use, which two threads may try at once.
from graphblas.ss import Context

#: GraphBLAS takes one more thread for each chunk of work. Its own default, four times this,
#: suits passes in order. A relaxed edge misses the cache, so it repays a thread sooner.
_CHUNK = 16_384


def thread_limit(threads: int | None) -> AbstractContextManager[Any]:
    """Settings for the calling Python thread alone, in force while the block runs."""
    context = Context(engage=False, nthreads=threads)
    context["chunk"] = min(context["chunk"], _CHUNK)
    manager: AbstractContextManager[Any] = context
    return manager


def thread_count() -> int:
    """The limit that is in force for the calling thread."""
    return int(Context(engage=False)["nthreads"])
