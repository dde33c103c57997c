"""Ctrl-C waits while an array changes owner, and is not lost in a finalizer.

An array that GraphBLAS has taken and NumPy has not yet given up would be freed twice if an
exception came between the two. python-graphblas has such a gap in each of its imports.
"""

import _signal as signal  # the public wrappers are slow: they look each handler up in an enum
import _thread
import sys
from collections.abc import Callable
from types import FrameType
from typing import Any

_HANDOVERS = (
    *("graphblas.core.ss.", "sssp_la.kernels.raw", "sssp_la.threads", __name__),
    *("sssp_la.ranks.process", "sssp_la.ranks.team"),
)
#: NumPy calls into this module from C, and drops whatever it raises.
_DEAF = "numpy._core._internal"
_PACKAGES = "graphblas.", "sssp_la.", "tqdm."
_BRACKETS = "__enter__", "__exit__", "__del__"


class _Again:
    """Repeats the interrupt when it is dropped, which is after its handler has returned."""

    __del__ = _thread.interrupt_main


def _is_delicate(frame: FrameType) -> bool:
    module = str(frame.f_globals.get("__name__"))
    return module.startswith((*_HANDOVERS, _DEAF)) or (
        frame.f_code.co_name in _BRACKETS and module.startswith(_PACKAGES)
    )


class _Patient:
    """Calls the handler that it replaces, as soon as no delicate function is under way."""

    def __init__(self, handler: Callable[..., Any]) -> None:
        self.handler = handler

    def __call__(self, number: int, frame: FrameType | None) -> Any:
        caller = frame
        while caller is not None:
            if _is_delicate(caller):
                return _Again()
            caller = caller.f_back
        return self.handler(number, frame)


def delay_interrupts() -> Callable[..., Any] | None:
    """Install that handler. Returns the one to restore, or None if there was nothing to do."""
    handler = signal.getsignal(signal.SIGINT)
    if not callable(handler) or isinstance(handler, _Patient):
        return None
    try:
        signal.signal(signal.SIGINT, _Patient(handler))
    except ValueError:  # only the main thread is ever interrupted
        return None
    return handler


def restore_interrupts(handler: Callable[..., Any]) -> None:
    signal.signal(signal.SIGINT, handler)


def _unraisable(event: Any, report: Callable[[Any], Any] = sys.unraisablehook) -> Any:
    """A matrix may be freed at any time, and Python drops what is raised in its finalizer."""
    trace = event.exc_traceback
    if event.exc_type is KeyboardInterrupt and trace and _is_delicate(trace.tb_frame):
        return _Again()
    return report(event)


sys.unraisablehook = _unraisable
