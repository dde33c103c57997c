"""Warnings, for input that is read one way but may have been meant another."""

import sys
import warnings
from types import FrameType


def warn(message: str) -> None:
    """Warn at the line that called the library."""
    frame: FrameType | None = sys._getframe()  # noqa: SLF001
    level = 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == "sssp_la":
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)
