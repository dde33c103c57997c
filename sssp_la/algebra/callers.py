"""The line that asked for a product, and the names that it has for the operands."""

import linecache
import re
import sys
from types import FrameType
from typing import Any

_OURS = frozenset(f"{__package__}.{name}" for name in ("callers", "recorder", "product", "vectors"))


def caller() -> FrameType:
    """The frame in which `<<` stands."""
    frame = sys._getframe()
    while frame.f_back is not None and frame.f_globals.get("__name__") in _OURS:
        frame = frame.f_back
    return frame


def name_in(frame: FrameType, thing: Any, default: str, then: str = "") -> str:
    """The variable that holds the thing. Of several, the one that the line has before `then`."""
    names = [name for name, value in frame.f_locals.items() if value is thing]
    if len(names) > 1:
        line = linecache.getline(frame.f_code.co_filename, frame.f_lineno, frame.f_globals)
        names.sort(key=lambda name: not re.search(rf"\b{re.escape(name)}\b\s*{then}", line))
    return names[0] if names and not names[0].startswith("_") else default
