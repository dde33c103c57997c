"""Guess what a column holds, from its name and from its first cells."""

import re
import unicodedata
from collections.abc import Hashable, Sequence

from ..numerals import is_number

#: Words that describe a vertex without saying which end it is. `from_node_id` is read as `from`.
_NOUN = "(?:node|vertex|id|name|label|code|index|city|station|stop|airport|zone)"
SOURCE = re.compile(
    rf"{_NOUN}*(?:source|src|from|origin|orig|start|init|tail|parent|sender|row|u|i|a){_NOUN}*|{_NOUN}+1"
)
TARGET = re.compile(
    rf"{_NOUN}*(?:target|tgt|trg|to|destination|dest|dst|end|term|head|child|sink|receiver|col|column|v|j|b)"
    rf"{_NOUN}*|{_NOUN}+2"
)
_MEASURES = {"weight", "w", "cost", "length", "distance", "dist", "time", "duration", "value"}
_UNITS = {"km", "miles", "metres", "meters", "hours", "minutes", "seconds"}
_NUMBERED = "object", "link", "edge", "arc", "row", "seg", "segment", "way", "road", "line"
#: The last word of a name that marks numbers which are neither weights nor vertices.
BOOKKEEPING = {
    *("id", "index", "key", "unnamed", "type", "label", "layer", "class", "fid", "gid", "osmid"),
    *("suid", "oid", "eid", "tlid", "no", "nr"),
    *(thing + end for thing in _NUMBERED for end in ("id", "no")),
    *("timestamp", "stamp", "date", "year", "lat", "lon", "lng", "latitude", "longitude"),
}
_WHEN = {"time", "t", "ts", "datetime", "unixtime", "unix", "epoch", "created", "when", "at"}
_UNIT = re.compile(r"[(\[].*", re.DOTALL)
_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|[0-9]+|[^\W_]+")
#: Matches a number with a currency or a unit, or a duration. A column of these is chosen as the
#: weights and then refused, which is better than silently ignoring the column.
_QUANTITY = re.compile(r"[-+(]?[$€£¥]?\s?\d[\d.,:]*(\s?[^\s\d]{1,7}|\sdays\s[\d.:]+)?")
#: Seconds since 1970, from 1989 to 2036, or thousandths of them and finer; or a date.
_MOMENT = re.compile(
    r"([6-9]|1[0-9]|20)[0-9]{8}([0-9]{3}){0,3}(\.[0-9]+)?|1\.[0-9]+[eE]\+?(09|9|12)"
    r"|(19|20)[0-9]{2}([-/]?)(0[1-9]|1[0-2])\6[0-3][0-9]([0-9]{6}|[T ].*)?"
)
#: Seconds or finer that are 1e8 and more from 1970, either way. These may as well be weights.
_ANY_MOMENT = re.compile(r"-?[12]?[0-9]{9}([0-9]{3}){0,3}(\.[0-9]+)?|-?[1-9][.0-9]*[eE]\+?0?8")
TOTALS = ("total", "totals", "grand total", "sum", "all")
#: What programs write where a number is absent.
ABSENT = {"", "-", "na", "n/a", "nan", "null", "none", "\\n"}


def words(name: Hashable) -> list[str]:
    """Split a name into lower-case words, without its unit.

    For example, `travelTime (s)` gives "travel" and "time".
    """
    text = " ".join(map(str, name)) if isinstance(name, tuple) else str(name)
    text = _UNIT.sub("", unicodedata.normalize("NFKC", text))
    return [word.casefold() for word in _WORD.findall(text)]


def key(name: Hashable) -> str:
    return "".join(words(name))


def names_both_ends(cells: Sequence[Hashable]) -> bool:
    """Whether a row holds a usual name for the sources and one for the targets."""
    keys = list(map(key, cells))
    return any(map(SOURCE.fullmatch, keys)) and any(map(TARGET.fullmatch, keys))


def names_end(name: Hashable) -> bool:
    return bool(SOURCE.fullmatch(key(name)) or TARGET.fullmatch(key(name)))


def names_bookkeeping(name: Hashable) -> bool:
    parts = [word for word in words(name) if not word.isdigit()]
    if parts[-1:] in (["no"], ["nr"]) and parts[0] in _MEASURES | _UNITS:  # as in `cost_no`
        return False
    return bool({*parts[-1:]} & BOOKKEEPING)


def names_measure(name: Hashable) -> bool:
    return bool({*words(name)[:1]} & (_MEASURES | _UNITS)) and not names_bookkeeping(name)


def names_moment(name: Hashable) -> bool:
    return bool(_WHEN.intersection(words(name)))


def names_only_moment(name: Hashable) -> bool:
    """Whether a name always means a point in time. `time` does not, since it may be a duration."""
    return key(name) in (_WHEN | {"timestep", "createdat", "snapshot"}) - {"time"}


def is_quantity(cell: str) -> bool:
    return bool(_QUANTITY.fullmatch(cell)) or is_number(cell)


def holds_quantities(cells: Sequence[str]) -> bool:
    """Whether at least half of the non-empty cells are numbers.

    The other cells of such a column are later reported as errors.
    """
    filled = [cell for cell in cells if cell]
    return bool(filled) and 2 * sum(map(is_quantity, filled)) >= len(filled)


def holds_moments(cells: Sequence[str]) -> bool:
    """Whether the cells are timestamps or dates. A few may be 0 or empty, for unknown."""
    known = [cell for cell in cells if cell not in ("", "0")]
    return 2 * len(known) > len(cells) and all(map(_MOMENT.fullmatch, known))


def may_hold_moments(cells: Sequence[str], are_called_times: bool) -> bool:
    """Whether large numbers may be timestamps of any year.

    They may be timestamps if they are sorted, or if the header or a comment calls them times.
    """
    times = [float(c) for c in cells if _ANY_MOMENT.fullmatch(c)]
    is_sorted = len(set(times)) > 2 and sorted(times) in (times, times[::-1])
    return 2 * len(times) > len(cells) and (are_called_times or is_sorted)


def counts_rows(cells: Sequence[str]) -> bool:
    """Whether the cells are 0, 1, 2, … or 1, 2, 3, …"""
    first = int(cells[:1] == ["1"])
    return len(cells) > 1 and all(cell == str(k) for k, cell in enumerate(cells, first))
