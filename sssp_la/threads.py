"""The block in which GraphBLAS works: its threads, its interrupts and its lack of memory."""

import os
import sys
from types import TracebackType

# Not as attributes of graphblas: those load on first use, which two threads may try at once.
from graphblas.core.ss.context import threadlocal
from graphblas.exceptions import OutOfMemory
from graphblas.ss import Context, config

from .errors import LimitError
from .interrupts import delay_interrupts, restore_interrupts

#: GraphBLAS takes one more thread for each chunk of work. Its own default, four times this,
#: suits passes in order. A relaxed edge misses the cache, so it repays a thread sooner.
_CHUNK = 16_384
_forked = False


class guarded:
    """Inside, Ctrl-C is safe at any moment, and running out of memory is a `LimitError`."""

    def __enter__(self) -> None:
        self._handler = delay_interrupts()

    def __exit__(self, kind: object, error: object, trace: TracebackType | None) -> None:
        if self._handler is not None:
            restore_interrupts(self._handler)
        if isinstance(error, OutOfMemory | MemoryError) and not isinstance(error, LimitError):
            raise LimitError("the memory has run out; free some, or ask for less") from error


class thread_limit(guarded):
    """A guarded block, with settings for the calling Python thread alone."""

    def __init__(self, threads: int | None) -> None:
        self._threads = 1 if _forked else threads

    def __enter__(self) -> None:
        super().__enter__()
        try:
            present = threadlocal.context
            threads, chunk = self._threads or present["nthreads"], min(present["chunk"], _CHUNK)
            self._context = Context(stack=False, nthreads=threads, chunk=chunk)
        except BaseException:
            super().__exit__(*sys.exc_info())
            raise

    def __exit__(self, kind: object, error: object, trace: TracebackType | None) -> None:
        try:
            self._context.disengage()
            del self._context
        finally:
            super().__exit__(kind, error, trace)


def thread_count() -> int:
    """The limit that is in force for the calling thread."""
    return int(threadlocal.context["nthreads"])


def _after_fork() -> None:
    """OpenMP would wait for ever for the parent's threads, which a child does not inherit."""
    global _forked
    _forked, config["nthreads"] = True, 1


def _undo_dask() -> None:
    """A local cluster sets OMP_NUM_THREADS for its workers, in the process that starts them."""
    if "distributed" not in sys.modules or config["nthreads"] > 1:
        return
    for_workers = sys.modules["dask"].config.get("distributed.nanny.pre-spawn-environ", {})
    if "OMP_NUM_THREADS" in for_workers and for_workers.keys() <= os.environ.keys():
        at_start = sys.modules["psutil"].Process().environ().get("OMP_NUM_THREADS", "")
        cores = sys.modules["dask.system"].CPU_COUNT
        config["nthreads"] = int(at_start) if at_start.isdecimal() else cores


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)
_undo_dask()
