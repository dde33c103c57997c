"""Warnings, for input that is read one way but may have been meant another."""

import sys
import warnings
from collections.abc import Sequence
from types import FrameType

from .names import counts_rows, holds_moments, holds_quantities

#: With three columns, fewer rows than this count up by chance too often.
_COUNT_IS_NO_CHANCE = 5


def warn(message: str) -> None:
    """Warn at the line that called the library."""
    frame: FrameType | None = sys._getframe()  # noqa: SLF001
    level = 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == "sssp_la":
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


def doubt_about_ends(samples: Sequence[Sequence[str]], by_blanks: bool) -> str | None:
    """Why columns 0 and 1, which nothing names as the ends, may not be."""
    if len(samples) < 3:
        return None
    keep = "source_column=0, target_column=1"
    if reason := _why_not_ids(samples):
        return (
            f"column 0 {reason}, so it may not be the source; "
            f"give source_column=1, target_column=2 to pass it over, or {keep} to keep it"
        )
    ids = {*samples[0], *samples[1]} - {""}
    is_text = any(samples[2]) and not holds_quantities(samples[2]) and not holds_moments(samples[2])
    if is_text and not holds_quantities(list(ids)) and (by_blanks or ids & set(samples[2])):
        return (
            f"column 2 holds text such as {next(filter(None, samples[2]))!r}, so a name may "
            f"have been split in two; put quotes around such names, or give {keep} if none is"
        )
    return None


def is_chain(tails: Sequence[str], heads: Sequence[str]) -> bool:
    """Whether most rows start where the row above ends, as those of a path do."""
    return 2 * sum(map(str.__eq__, tails[1:], heads)) >= len(tails) - 1


def _why_not_ids(samples: Sequence[Sequence[str]]) -> str | None:
    first, second, third = samples[:3]
    numbered = [all(map(str.isdigit, cells)) for cells in (second, third)]
    named = [any(cells) and not holds_quantities(cells) for cells in (second, third)]
    if not (all(numbered) or all(named)) or holds_moments(second) or holds_moments(third):
        return None
    if holds_moments(first):
        return "looks like timestamps"
    if all(numbered) and len(first) > 1 and len(set(first)) == 1 and first[0] in set("aeAE"):
        return f"holds only the tag {first[0]!r}"
    if not counts_rows(first):
        return None
    meet, strays = bool(set(second) & set(third)), not is_chain(first, second)
    is_likely = meet and strays and len(first) >= _COUNT_IS_NO_CHANCE
    is_doubtful = (all(named) or is_likely) if len(samples) == 3 else (meet or strays)
    return "only counts the rows" if is_doubtful else None
