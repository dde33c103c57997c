"""The block in which GraphBLAS works, which sets its threads and reports a lack of memory."""

import os
import sys
from contextlib import ContextDecorator
from functools import cache
from types import TracebackType

# These are imported by name because the attributes of `graphblas` load on first use, which is not
# safe if two threads do it at once.
from graphblas.core.ss.context import global_context, threadlocal
from graphblas.exceptions import OutOfMemory
from graphblas.ss import Context, config

from . import tuning
from .errors import LimitError
from .handover import check, lib, out_of_memory

_forked = False


class guarded(ContextDecorator):
    """A block or a function in which running out of memory raises `LimitError`."""

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: object, trace: TracebackType | None) -> None:
        if isinstance(error, OutOfMemory | MemoryError) and not isinstance(error, LimitError):
            raise out_of_memory() from error


class thread_limit(guarded):
    """A guarded block that limits the threads of GraphBLAS, for the calling Python thread alone.

    Leaving the block twice, or without having entered it, does no harm.
    """

    def __init__(self, threads: int | None) -> None:
        self._threads = 1 if _forked else threads
        self._outer: Context | None = None

    def __enter__(self) -> None:
        self._outer = outer = threadlocal.context
        threads = self._threads or outer["nthreads"]
        chunk = min(outer["chunk"], tuning.WORK_PER_THREAD)
        try:
            _engage(_context(threads, chunk))
        except BaseException:
            _engage(outer)
            raise

    def __exit__(self, kind: object, error: object, trace: TracebackType | None) -> None:
        try:
            self._restore()
        finally:  # An exception from a signal handler may have cut the first attempt short.
            self._restore()
        super().__exit__(kind, error, trace)

    def _restore(self) -> None:
        if self._outer is not None:
            _engage(self._outer)
            self._outer = None


@cache
def _context(threads: int, chunk: float) -> Context:
    """Contexts are shared and never freed, because Python drops any exception in a finalizer."""
    return Context(engage=False, stack=False, nthreads=threads, chunk=chunk)


def _engage(context: Context) -> None:
    """Put the context in force, both in the C library and in python-graphblas's record of it."""
    check(
        lib.GxB_Context_engage(context.gb_obj if context is global_context else context.gb_obj[0])
    )
    threadlocal.context = context


def thread_count() -> int:
    """The limit that is in force for the calling thread."""
    return int(threadlocal.context["nthreads"])


def _after_fork() -> None:
    """Keep a forked child to one thread. OpenMP would wait for ever for the parent's threads."""
    global _forked
    _forked, config["nthreads"] = True, 1


def _undo_dask() -> None:
    """Undo the OMP_NUM_THREADS=1 that a local Dask cluster sets in the process that starts it."""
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
