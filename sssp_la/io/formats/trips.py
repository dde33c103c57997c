"""Read TNTP trip tables, which give the number of trips between each pair of zones.

A line such as `Origin 1` is followed by entries such as `2 : 1365.90;`, each of which gives a
destination and a number of trips.
"""

import math
import re

import numpy as np

from .. import limits
from ..doubts import warn
from ..numerals import read_weights
from ..source import Source, load
from ..text import Text, excerpt
from .tntp import read_count, read_top

_ORIGIN = re.compile(r"origin[\s,:]+([0-9]{1,18})\b", re.IGNORECASE)
_ENTRY = re.compile(r"([0-9]{1,18})[\s,]*:[\s,]*([^\s;:]+?),*(?=[\s;]|$)")
#: The declared total is often rounded, so it may be off by this share.
_ROUNDING = 1e-4


def read_trip_table(source: Source) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Return the ids of the zones, and the origin, destination and trips of each entry.

    The origins and destinations are indices into the array of zones.
    """
    text = Text(load(source))
    metadata = read_top(text)[0]
    ends, tokens, lines, origins = _entries(text)
    if not origins:
        raise text.error("no line begins with 'Origin', so this is not a TNTP trip table")
    trips = read_weights(text, tokens, lines, "real")
    if len(bad := np.flatnonzero((trips < 0) | (trips == np.inf))):
        raise text.error(f"{tokens[bad[0]]} is not a number of trips", lines[bad[0]])
    zones = np.union1d(origins, ends).astype(np.int64)
    if line := metadata.get("number of zones"):
        count = read_count(text, line, "zones")
        limits.check_declared(count, 0, f"{text.name}, line {line.number}")
        if len(zones) > count:
            raise text.error(f"it declares {count} zones, but lists {len(zones)}", line.number)
        if zones[0] >= 1 and zones[-1] <= count:
            zones = np.arange(1, count + 1)
    if (line := metadata.get("total od flow")) and (word := line.text.strip(' \t,;"')):
        total = read_weights(text, [word], [line.number], "real")[0]
        if not math.isclose(trips.sum(), total, rel_tol=_ROUNDING, abs_tol=0.5):
            warn(
                f"{text.name}: it declares {total:g} trips, but lists {trips.sum():g}; "
                "the file may be cut short"
            )
    rows, columns = zones.searchsorted(np.array(ends, np.int64).reshape(-1, 2).T)
    return zones, rows, columns, trips


def _entries(text: Text) -> tuple[list[tuple[int, int]], list[str], list[int], list[int]]:
    """The two ends, the number as text and the line of each entry, and the origins."""
    ends, tokens, lines, origins = [], [], [], []
    for line in text.lines():
        rest = line.text.partition("~")[0].replace('"', " ").strip()
        if opening := _ORIGIN.match(rest):
            origins.append(int(opening[1]))
            rest = rest[opening.end() :]
        if not origins:
            continue
        if _ENTRY.sub("", rest).strip(" \t,;"):
            cause = f"expected entries such as '2 : 100.0;', but found {excerpt(line.text)}"
            raise text.error(cause, line.number)
        for destination, token in _ENTRY.findall(rest):
            ends.append((origins[-1], int(destination)))
            tokens.append(token)
            lines.append(line.number)
    return ends, tokens, lines, origins
