"""Delaying Ctrl-C until an exchange between the ranks has finished.

If one rank left an exchange halfway, the other ranks would wait for it for ever.
"""

import _signal as signal  # The wrappers in `signal` are slow: they look each handler up in an enum.
from types import TracebackType
from typing import Any

from ..threads import guarded


class uninterrupted(guarded):
    """A guarded block in which Ctrl-C is noted, to take effect when the block ends."""

    def __enter__(self) -> None:
        self._frames: list[Any] = []
        self._handler = signal.getsignal(signal.SIGINT)
        if callable(self._handler):
            try:
                signal.signal(signal.SIGINT, lambda _, frame: self._frames.append(frame))
            except ValueError:  # This is not the main thread, so it is never interrupted.
                self._handler = None

    def __exit__(self, kind: object, error: object, trace: TracebackType | None) -> None:
        if callable(self._handler):
            signal.signal(signal.SIGINT, self._handler)
            if self._frames:
                self._handler(signal.SIGINT, self._frames[0])
        super().__exit__(kind, error, trace)
