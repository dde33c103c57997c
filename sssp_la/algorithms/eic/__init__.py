"""EIC: `windows` has the loop, `gaps` the width of a window, and `settled` the edges still owed."""

from .windows import eic

__all__ = ["eic"]
