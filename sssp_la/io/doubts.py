"""Warn about input that is read in one way, but may have been meant in another way."""

import sys
import warnings
from types import FrameType


def warn(message: str) -> None:
    """Issue a warning that points at the line of the user's code which called the library."""
    frame: FrameType | None = sys._getframe()  # noqa: SLF001
    level = 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == "sssp_la":
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)
