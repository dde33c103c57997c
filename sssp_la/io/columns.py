"""Which columns of a table hold the sources, the targets and the weights.

Files and data frames share these rules. Where two readings are plausible, they refuse.
"""

import re
import unicodedata
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from numbers import Integral
from types import EllipsisType
from typing import NamedTuple

from ..errors import ParameterError
from .numerals import is_number

#: Columns are judged by this many rows.
SAMPLE_ROWS = 200

#: Words that say what a vertex is, and not which end: `from_node_id` is `from`.
_NOUN = "(?:node|vertex|id|name|label|code|index|city|station|stop|airport|zone)"
_SOURCE = re.compile(
    rf"{_NOUN}*(?:source|src|from|origin|orig|start|init|tail|parent|sender|row|u|i|a){_NOUN}*|{_NOUN}+1"
)
_TARGET = re.compile(
    rf"{_NOUN}*(?:target|tgt|trg|to|destination|dest|dst|end|term|head|child|sink|receiver|col|column|v|j|b)"
    rf"{_NOUN}*|{_NOUN}+2"
)
_MEASURES = {"weight", "w", "cost", "length", "distance", "dist", "time", "duration", "value"}
_UNITS = {"km", "miles", "metres", "meters", "hours", "minutes", "seconds"}
#: The last word of a name that marks numbers which are neither weights nor vertices.
_BOOKKEEPING = {
    *("id", "index", "key", "unnamed", "type", "label", "layer", "class"),
    *("timestamp", "date", "year", "lat", "lon", "lng", "latitude", "longitude"),
}
_UNIT = re.compile(r"[(\[].*", re.DOTALL)
_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|[0-9]+|[^\W_]+")
#: A number with a currency or a unit, or a duration. It is refused as a weight, not overlooked.
_QUANTITY = re.compile(r"[-+(]?[$€£¥]?\s?\d[\d.,:]*(\s?[^\s\d]{1,7}|\sdays\s[\d.:]+)?")
#: Seconds or milliseconds since 1970, from 2001 to 2033.
_TIMESTAMP = re.compile(r"1[0-9]{9}([0-9]{3}|\.[0-9]+)?")
_LISTED = 12


class Request(NamedTuple):
    """The columns that the caller names. `...` and None leave the choice to the rules."""

    weight: Hashable | EllipsisType | None = ...
    source_column: Hashable | None = None
    target_column: Hashable | None = None


class Columns(NamedTuple):
    source: int
    target: int
    weight: int | None


def words(name: Hashable) -> list[str]:
    """A name without its case, punctuation or unit: `travelTime (s)` is travel, time."""
    text = _UNIT.sub("", unicodedata.normalize("NFKC", str(name)))
    return [word.casefold() for word in _WORD.findall(text)]


def names_both_ends(cells: Sequence[str]) -> bool:
    """Whether a row holds a usual name for the sources and one for the targets."""
    keys = ["".join(words(cell)) for cell in cells]
    return any(map(_SOURCE.fullmatch, keys)) and any(map(_TARGET.fullmatch, keys))


def is_quantity(cell: str) -> bool:
    return bool(_QUANTITY.fullmatch(cell)) or is_number(cell)


def holds_quantities(cells: Sequence[str]) -> bool:
    """Whether half of the filled cells are numbers. The rest are then faults to report."""
    filled = [cell for cell in cells if cell]
    return bool(filled) and 2 * sum(map(is_quantity, filled)) >= len(filled)


@dataclass(frozen=True)
class Heading:
    """The top of a table."""

    #: Empty when the table has no header.
    names: Sequence[Hashable]
    #: For each column, its first cells as text.
    samples: Sequence[Sequence[str]]
    #: Makes the error for a cause.
    error: Callable[[str], Exception]

    def choose(self, request: Request) -> Columns:
        if len(self.samples) < 2:
            raise self.error("an edge needs two columns, for its source and its target")
        weight = None if request.weight in (..., None) else self._find(request.weight, "weight")
        source, target = self._ends(request, weight)
        if source == target or weight in (source, target):
            raise self.error("the sources, targets and weights must be three different columns")
        if request.weight is ...:
            weight = self._weight(
                [k for k in range(len(self.samples)) if k not in (source, target)]
            )
        return Columns(source, target, weight)

    def _find(self, wanted: Hashable, option: str) -> int:
        """The column of that name, exactly or else loosely, or else at that position."""
        if isinstance(wanted, bool) or not isinstance(wanted, Hashable):
            raise ParameterError(f"{option} must be a column's name or position; got {wanted!r}")
        found = [k for k, name in enumerate(self.names) if name == wanted]
        if not found and isinstance(wanted, str) and (loose := _loosely(wanted)):
            found = [k for k, name in enumerate(self.names) if loose == _loosely(str(name))]
            found = found or [k for k, key in enumerate(self._keys()) if loose == key]
        if len(found) > 1:
            raise self.error(f"{option}={wanted!r} fits {self._listed(found)}; give a position")
        every = range(len(self.samples))
        if not found and isinstance(wanted, Integral | str):
            found = [k for k in every if str(k) == str(wanted)]
        if not found:
            raise self.error(f"{option}={wanted!r} is none of the columns {self._listed(every)}")
        return found[0]

    def _ends(self, request: Request, weight: int | None) -> tuple[int, int]:
        options = ("source_column", "target_column")
        ends = [
            None if wanted is None else self._find(wanted, option)
            for wanted, option in zip(request[1:], options, strict=True)
        ]
        unknown = ends.count(None)
        for side, usual in enumerate((_SOURCE, _TARGET)):
            if ends[side] is None:
                ends[side] = self._usual_end(usual, options[side], taken=[*ends, weight])
        free = [k for k in range(len(self.samples)) if k not in (*ends, weight)]
        if self.names and None in ends:
            # One usual name without its partner suggests that a column is missing.
            is_paired = ends.count(None) == unknown
            free = self._unnamed_ends(free, unknown, weight is None) if is_paired else []
        if len(free) < ends.count(None):
            raise self.error(
                f"cannot tell which of the columns {self._listed(range(len(self.samples)))} hold "
                "the two ends of an edge; name them source and target, or for a file give "
                "source_column and target_column"
            )
        source, target = (free.pop(0) if end is None else end for end in ends)
        return source, target

    def _usual_end(
        self, usual: re.Pattern[str], option: str, taken: list[int | None]
    ) -> int | None:
        keys = self._keys()
        found = [k for k, key in enumerate(keys) if usual.fullmatch(key) and k not in taken]
        found = [k for k in found if len(keys[k]) > 1] or found
        found = [k for k in found if keys[k] in ("source", "target")] or found
        if len(found) > 1:
            raise self.error(f"{option} may be any of {self._listed(found)}; choose one")
        return found[0] if found else None

    def _unnamed_ends(self, free: list[int], missing: int, weight_unknown: bool) -> list[int]:
        """The columns that are left for the ends, if they are exactly as many as are missing."""
        if len(free) > missing:
            free = [k for k in free if self._keys()[k] not in {"", *_BOOKKEEPING}]
            unmeasured = [k for k in free if not self._is_measure(k)]
            if weight_unknown and free == unmeasured and len(free) == missing + 1:
                numeric = [k for k in free if holds_quantities(self.samples[k])]
                unmeasured = [k for k in free if k not in numeric[-1:]]
            free = unmeasured
        return free if len(free) == missing and not any(map(self._is_measure, free)) else []

    def _weight(self, others: list[int]) -> int | None:
        numeric = [k for k in others if holds_quantities(self.samples[k])]
        if self.names:
            found = [k for k in others if self._keys()[k] == "weight"] or [
                k for k in others if self._is_measure(k) or (k in numeric and not self._is_note(k))
            ]
        else:
            timeless = [k for k in numeric if not all(map(_TIMESTAMP.fullmatch, self.samples[k]))]
            found = timeless or numeric or [k for k in others if any(self.samples[k])][:1]
        if len(found) > 1:
            raise self.error(
                f"the weight may be any of the columns {self._listed(found)}; "
                "choose one with weight, or ignore the weights"
            )
        return found[0] if found else None

    def _keys(self) -> list[str]:
        return ["".join(words(name)) for name in self.names]

    def _is_measure(self, k: int) -> bool:
        return bool({*words(self.names[k])[:1]} & (_MEASURES | _UNITS)) and not self._is_note(k)

    def _is_note(self, k: int) -> bool:
        """Whether a name marks bookkeeping. pandas leaves the name of its index empty."""
        letters = [word for word in words(self.names[k]) if not word.isdigit()]
        return letters[-1] in _BOOKKEEPING if letters else k == 0

    def _listed(self, columns: Sequence[int]) -> str:
        shown = [f"{self.names[k]!r} ({k})" if self.names else str(k) for k in columns[:_LISTED]]
        return ", ".join(shown + ["…"] * (len(columns) > _LISTED))


def _loosely(name: str) -> str:
    return "".join(filter(str.isalnum, name.casefold()))
