"""Apply the columns that say in which direction each row of a table goes.

A flag is a column that gives the direction directly. GMNS has the flag `directed`, which is true or
false, and its column `dir_flag` then describes only the geometry. Gephi has the flag `Type`, and
OpenStreetMap has `oneway`. AequilibraE has the flag `direction`, which is 1 for a to b, -1 for b to
a, and 0 for both ways.

A pair is two columns that give one quantity for the two directions. AequilibraE has pairs such as
`time_ab` and `time_ba`. pgRouting has the pair `cost` and `reverse_cost`, in which a negative value
means that there is no edge in that direction.
"""

import re
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..edges import BACK, FORTH, Edges
from .names import ABSENT, key, names_measure, words

if TYPE_CHECKING:
    from .columns import Columns, Heading, Request

_FORTH, _BOTH, _BACK, _UNKNOWN = 1, 0, -1, 2
_YES, _NO = "true t yes y 1", "false f no n 0"
_BOTH_WAYS = "undirected bidirectional bidirected bidir twoway bothways bothdirections symmetric"


def _meanings(forth: str, both: str, back: str = "") -> dict[str, int]:
    return {
        **dict.fromkeys(f"directed oneway forward ft ab -> {forth}".split(), _FORTH),
        **dict.fromkeys(f"{_BOTH_WAYS} mutual both b <-> {both}".split(), _BOTH),
        **dict.fromkeys(f"backward reverse reversed tf ba <- -1 {back}".split(), _BACK),
    }


_ONE_WAY, _TWO_WAY, _SIGN = _meanings(_YES, _NO), _meanings(_NO, _YES), _meanings("1", "0")
#: By the name of a column, what its cells mean. Of several columns, the earliest here counts.
_FLAGS = {
    "directed": _ONE_WAY,
    **dict.fromkeys(_BOTH_WAYS.split(), _TWO_WAY),
    "type": {"directed": _FORTH, "undirected": _BOTH, "mutual": _BOTH},
    "oneway": _ONE_WAY | dict.fromkeys(ABSENT - {"-"}, _BOTH),
    **dict.fromkeys(("direction", "dir", "dirflag", "directionality", "trafdir"), _SIGN),
}
_BACKWARDS = "(?:reversed|reverse|rev|backwards|backward|back|return)"
_REVERSED = re.compile(rf"(?:{_BACKWARDS}|r(?=cost))(.+)|(.+?){_BACKWARDS}")
#: The columns that give away a table of OSMnx's, which has a row for each direction.
_OSMNX = ({"u", "v", "key"}, {"u", "v", "osmid"}, {"key", "osmid"})
_FORWARD_WORDS = {"ba": "ab", "backward": "forward", "bwd": "fwd"}


class Pair(NamedTuple):
    forth: int
    back: int
    #: Whether a negative value means that there is no edge.
    signed: bool


def is_flag(name: str, cells: Sequence[str]) -> bool:
    """Whether a column may give directions, judging by its normalized name and its first cells."""
    name = name.removeprefix("is")
    if name not in _FLAGS or (_FLAGS[name] is not _SIGN and name != "type"):
        return name in _FLAGS
    return 2 * sum(_spelt(cell) in _FLAGS[name] for cell in cells) > len(cells)


def pairs(names: Sequence[Hashable]) -> list[Pair]:
    """Find the pairs of columns that give one quantity for the two directions."""
    column, found = {key(name): k for k, name in enumerate(names)}, []
    for k, name in enumerate(names):
        match = _REVERSED.fullmatch(key(name))
        forwards = "".join(_FORWARD_WORDS.get(word, word) for word in words(name))
        if forwards != key(name) and forwards in column:
            found.append(Pair(column[forwards], k, signed=False))
        elif match and (measure := match[1] or match[2]):
            spellings = (measure, f"{measure}forward", f"forward{measure}")
            found += [Pair(column[s], k, signed=True) for s in spellings if s in column][:1]
    return found


def choose(
    keys: list[str], weight: int | None, flag: int | None, flags: list[int], pairs: list[Pair]
) -> tuple[int | None, Pair | None]:
    """Choose the flag and the pair that apply to the table.

    `flag` is the column that the caller named, and `flags` are the columns that look like flags.
    """
    weighed = [pair for pair in pairs if weight in pair[:2]]
    measured = [pair for pair in pairs if names_measure(keys[pair.forth])]
    pair = next(iter(weighed or [pair for pair in measured if pair.signed]), None)
    if flag is None and not (pair and pair.signed):
        if any(marks <= set(keys) for marks in _OSMNX):
            flags = [k for k in flags if keys[k] != "oneway"]
        flag = min(
            flags, key=lambda k: list(_FLAGS).index(keys[k].removeprefix("is")), default=None
        )
    return flag, pair or (pairs[0] if pairs and flag is None and not pairs[0].signed else None)


def with_directions(
    edges: Edges,
    heading: "Heading",
    columns: "Columns",
    request: "Request",
    flags: Sequence[object],
    pair: Sequence[np.ma.MaskedArray],
) -> Edges:
    """Return the links with their directions, given the cells of the flag and of the pair."""
    ways = None if columns.flag is None else _ways(edges, heading, columns, request, flags)
    if ways is None and columns.pair is None:
        return edges if columns.flag is None else edges.noted(heading.shown(columns.flag))
    used = columns.ways[ways is None and columns.flag is not None :]
    edges = edges.noted(direction=f"directions by {', '.join(map(heading.shown, used))}")
    if columns.pair is None and not np.any(ways):
        return replace(edges, directed=False)
    everywhere = np.ones(len(edges.tails), bool)
    opens = [everywhere if ways is None else ways != closed for closed in (_BACK, _FORTH)]
    weights = [edges.weights, edges.weights]
    for side, (k, values) in enumerate(zip(columns.pair or (), pair, strict=False)):
        absent = np.ma.getmaskarray(values)
        if columns.pair and columns.pair.signed:
            absent = absent | (values.data < 0)
        elif ways is not None and (gaps := absent & opens[side]).any():
            u, v = np.asarray(edges.labels)[[edges.tails[gaps][0], edges.heads[gaps][0]]].tolist()
            raise heading.error(
                f"the row for {u!r} and {v!r} goes a way for which {heading.shown(k)} is empty; "
                "fill it in, or choose another column with weight"
            )
        opens[side] = opens[side] & ~absent
        if columns.plain_weight != columns.weight:
            weights[side] = values.filled(0)
    forth, back = opens
    if weights[0] is weights[1]:
        back = back & ~(forth & (edges.tails == edges.heads))
    there, again = weights
    ways = (FORTH * forth + BACK * back).astype(np.int8)
    return replace(edges, ways=ways, weights=there, back_weights=None if again is there else again)


def lists_both_ways(edges: Edges, rows: np.ndarray | slice) -> bool:
    """Whether each of these rows has its reverse among the edges."""
    tails, heads = edges.tails.astype(np.int64), edges.heads.astype(np.int64)
    return bool(np.isin((heads * edges.n + tails)[rows], tails * edges.n + heads).all())


def _ways(
    edges: Edges,
    heading: "Heading",
    columns: "Columns",
    request: "Request",
    cells: Sequence[object],
) -> np.ndarray | None:
    """The way of each row, or None if the flag is not applied."""
    assert columns.flag is not None
    name = heading.keys[columns.flag].removeprefix("is") if heading.names else ""
    meanings, spelt = _FLAGS.get(name, _ONE_WAY), {cell: _spelt(str(cell)) for cell in set(cells)}
    if "b" in spelt.values():  # beside B for both, F is forwards and T is towards the start
        meanings = meanings | {"f": _FORTH, "t": _BACK}
    way_of = {cell: meanings.get(word, _UNKNOWN) for cell, word in spelt.items()}
    ways = np.fromiter(map(way_of.__getitem__, cells), np.int8, len(cells))
    shown, is_asked = heading.shown(columns.flag), request.direction_column is not None
    is_open = request.directed is None and not is_asked
    is_link_table = heading.names and heading.keys[columns.source] == "anode"
    if set(spelt.values()) <= ABSENT:
        return None
    if _FLAGS.get(name) is _SIGN and not (is_asked or is_link_table or columns.pair):
        if is_open and {_BOTH, _BACK} & set(way_of.values()):
            heading.doubt(
                f"{shown} may say which way each row goes, but it is not applied; give "
                f"direction_column={heading.as_option(columns.flag)} if 1 is forwards, "
                "-1 backwards and 0 both ways, or directed=True if each row is one edge"
            )
        return None
    if (unknown := ways == _UNKNOWN).any():
        cause = f"{shown} holds {cells[unknown.argmax()]!r}, which is no direction"
        if is_asked:
            raise heading.error(f"{cause}; write 1 for forwards, -1 for backwards or 0 for both")
        if is_open:
            heading.doubt(
                f"{cause}; correct it, or give directed=True to let such rows go forwards"
            )
        ways[unknown] = _FORTH
    if name == "oneway" and not is_asked and lists_both_ways(edges, ways == _BOTH):
        ways[ways == _BOTH] = _FORTH  # each direction has a row, and a weight, of its own
    return ways


def _spelt(cell: str) -> str:
    return re.sub(r"(?<=[a-z])[-_ ]|\.0$|^\+", "", cell.strip().casefold())
