"""Read the rows of a table in blocks, with the fastest parser that is safe for each block."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from functools import partial
from itertools import accumulate, islice
from typing import Any, NamedTuple

import numpy as np

from ...errors import GraphFormatError
from .. import limits, plain
from ..edges import Edges
from ..labels import encoded, may_look_alike, number_integers, number_names
from ..numerals import read_sparse_weights, read_weights, usual_point, with_gaps_as_nan
from ..text import Text, excerpt
from . import regular
from .columns import Columns
from .header import TextTable
from .names import ABSENT
from .rows import Row, filled_width, read_rows

_ROWS_AT_ONCE = 2**17
#: Cells are found in blocks that fit the cache, and compared in runs of about this many words.
_BLOCK_BYTES, _RUN_WORDS = 2**18, 2**24
#: A block that would end inside quotes takes up to this many more lines.
_CELL_LINES = 100


class _Texts(NamedTuple):
    """Some cells: their texts, the line of each text, and each cell's place among the texts."""

    texts: list[str]
    lines: Sequence[int]
    at: np.ndarray


#: Some rows, by the chosen columns. Tails and heads that are text share their texts.
_Part = list[np.ndarray | _Texts]
_Found = tuple[int, int, regular.Cells]


def read_body(
    text: Text,
    table: TextTable,
    columns: Columns,
    numeric: Mapping[Hashable, int],
    extra: Sequence[str] = (),
) -> tuple[Edges, Sequence[object], list[np.ma.MaskedArray]]:
    """Return a link for each row, together with the cells that determine its direction.

    The second result holds the cells of the column `columns.flag`, and the third holds the cells of
    the two columns in `columns.pair`. `numeric` lists further columns, which are kept if they hold
    only numbers. `extra` names further vertices, which need not occur in any row.
    """
    roles = {"weight": columns.plain_weight, "flag": columns.flag}
    roles |= zip(("forth", "back"), columns.pair or (), strict=False)
    roles = {role: k for role, k in roles.items() if k is not None}
    roles |= {f"column {k}": k for k in numeric.values() if k != columns.plain_weight}
    chosen = [k for k in (*columns[:2], *roles.values()) if k is not None]
    names = list(extra)
    ends: list[tuple[np.ndarray, bool]] = []
    values: dict[str, list[Any]] = {role: [] for role in roles}
    for part in _parts(text, table, chosen, may_be_plain=roles.keys() <= {"weight"}):
        first = len(names)
        names += part[0].texts if isinstance(part[0], _Texts) else ()
        ends += [(first + c.at, True) if isinstance(c, _Texts) else (c, False) for c in part[:2]]
        for role, cells in zip(roles, part[2:], strict=True):
            values[role].append(_values(text, table.separator, role, cells))
    labels, positions = _numbered(ends[::2] + ends[1::2], names)
    tails, heads = np.split(positions, 2)
    limits.check_size(len(labels), len(tails), text.name)
    weights = plain.joined(values["weight"]) if "weight" in values else None
    flags = plain.joined(values["flag"]).tolist() if "flag" in values else []
    pair = [np.ma.concatenate(values[role]) for role in ("forth", "back") if role in values]
    kept = {
        name: weights if k == columns.plain_weight else _joined(values[f"column {k}"])
        for name, k in numeric.items()
    }
    others = {name: numbers for name, numbers in kept.items() if numbers is not None}
    return Edges(len(labels), tails, heads, weights, labels, columns=others), flags, pair


def _joined(parts: list[np.ndarray | None]) -> np.ndarray | None:
    """The numbers of a column with NaN for its empty cells, or None if they cannot be kept."""
    if any(part is None for part in parts):
        return None
    return with_gaps_as_nan(np.ma.concatenate(parts))


def _values(text: Text, separator: str, role: str, cells: np.ndarray | _Texts) -> Any:
    if not isinstance(cells, _Texts):
        return cells
    if role.startswith("column"):
        try:
            return _values(text, separator, "other", cells)
        except GraphFormatError:  # The graph does not need this column, so text in it is no fault.
            return None
    if role == "flag":
        return np.array(cells.texts, object)[cells.at]
    if role != "weight":
        return read_sparse_weights(text, cells.texts, cells.lines, separator, ABSENT)[cells.at]
    try:
        return read_weights(text, cells.texts, cells.lines, point=usual_point(separator))[cells.at]
    except GraphFormatError as fault:
        if not fault.cause.endswith("not a number"):
            raise
        advice = "correct it, choose another column with weight, or ignore the weights"
        raise text.error(f"{fault.cause}; {advice}", fault.line) from None


def _parts(text: Text, table: TextTable, chosen: list[int], may_be_plain: bool) -> Iterator[_Part]:
    """Yield the rows in parts. Blocks of plain numbers go to SciPy's fast parser.

    A quoted cell may span several lines, so a file that contains a quote is not cut into such
    blocks.
    """
    start, end = table.start, len(text.data)
    if may_be_plain and chosen in ([0, 1], [0, 1, 2]) and text.data.find(b'"', start) < 0:
        parse, clean = partial(_plain, table, chosen), partial(_clean, table.separator.encode())
        for first, last, cells in plain.parse_blocks(text.data, start, parse, clean):
            if cells:
                yield from _unplain(text, table, chosen, start, first)
                yield list(cells[: len(chosen)])
                start = last
    yield from _unplain(text, table, chosen, start, end)


def _unplain(
    text: Text, table: TextTable, chosen: list[int], start: int, stop: int
) -> Iterator[_Part]:
    """Read the rows that are not plain numbers.

    Consecutive blocks that `regular.find_cells` accepts are read together. Any other block is read
    row by row.
    """
    data, run, rows, words = text.data, [], 0, 0

    def rows_until(end: int) -> Iterator[Row]:
        """Where such a block ends is known only once it is read."""
        nonlocal start
        for row in read_rows(text, table.separator, start, stop):
            if row.start >= end:
                start = row.start
                return
            yield row
        start = stop

    while start < stop:
        end = data.find(b"\n", start + _BLOCK_BYTES, stop) + 1 or stop
        quotes = np.count_nonzero(np.frombuffer(data, np.uint8, end - start, start) == ord('"'))
        for _ in range(_CELL_LINES * (quotes % 2)):
            if quotes % 2:
                last, end = end, data.find(b"\n", end, stop) + 1 or stop
                quotes += data.count(b'"', last, end)
        if found := regular.find_cells(data[start:end], table.separator, table.width, chosen):
            run.append((start, end, found))
            start, rows = end, rows + len(found.lines)
            words = max(words, sum(map(len, found.columns)))
        if run and (not found or rows * words > _RUN_WORDS or start == stop):
            yield from _read_run(text, table, chosen, run)
            run, rows, words = [], 0, 0
        if not found:
            yield from _checked(text, table, chosen, rows_until(end))


def _plain(
    table: TextTable, chosen: list[int], pieces: Iterator[bytes], count: int
) -> plain.Parsed | None:
    """Nothing but numbers, in the order tail, head, weight."""
    if table.separator == ";":  # a point may stand between thousands
        pieces = (b"" if b"." in piece else piece for piece in pieces)
    return plain.parse_table(pieces, count, table.separator.encode(), table.width, len(chosen) == 3)


def _clean(separator: bytes, block: bytes) -> bytes:
    return plain.tidy(block) if separator == b" " else block.replace(separator + b" ", separator)


def _read_run(
    text: Text, table: TextTable, chosen: list[int], run: list[_Found]
) -> Iterator[_Part]:
    """A run with an empty id, or with the header again, is halved until that block is found."""
    tops = accumulate((found.height for *_, found in run), initial=text.line_at(run[0][0]))
    lines = np.hstack([found.lines + top for (*_, found), top in zip(run, tops, strict=False)])
    part: _Part = []
    for group in [(0, 1), *((k,) for k in range(2, len(chosen)))]:
        columns = [found.columns[k] for k in group for *_, found in run]
        cells, first, at = regular.distinct(columns, sort=len(group) == 2)  # as labels will be
        if (numbers := regular.as_integers(cells)) is None:
            texts = regular.as_texts(cells)
            if len(group) == 2 and may_look_alike(texts):  # then the first in the file counts
                cells, first, at = regular.distinct(columns, sort=False)
                texts = regular.as_texts(cells)
            found_on = [] if len(group) == 2 else lines[first].tolist()
            part += [_Texts(texts, found_on, some) for some in np.split(at, len(group))]
        else:
            part += np.split(numbers[at], len(group))
    ids = part[0].texts if isinstance(part[0], _Texts) else []
    if "" not in ids and not (table.names and all(table.names[k] in ids for k in chosen[:2])):
        yield part
    elif len(run) == 1:
        yield from _checked(text, table, chosen, read_rows(text, table.separator, *run[0][:2]))
    else:
        for half in (run[: len(run) // 2], run[len(run) // 2 :]):
            yield from _read_run(text, table, chosen, half)


def _checked(
    text: Text, table: TextTable, chosen: list[int], rows: Iterator[Row]
) -> Iterator[_Part]:
    """Read rows of any form. A repeated header, as in concatenated files, is skipped."""
    while True:
        lines, columns = [], [[] for _ in chosen]  # type: list[int], list[list[str]]
        for number, cells, _ in islice(
            (r for r in rows if _is_edge(text, table, r)), _ROWS_AT_ONCE
        ):
            lines.append(number)
            for column, k in zip(columns, chosen, strict=True):
                column.append(cells[k])
        if not lines:
            return
        for role, ids in zip(("source", "target"), columns, strict=False):
            if "" in ids:
                cause = f"the {role} is empty; fill it in or delete the line"
                raise text.error(cause, lines[ids.index("")])
        names, at = encoded(columns[0] + columns[1])
        ends = [_Texts(names, (), half) for half in np.split(at, 2)]
        yield [*ends, *(_Texts(cells, lines, np.arange(len(lines))) for cells in columns[2:])]


def _is_edge(text: Text, table: TextTable, row: Row) -> bool:
    cells, width = row.cells, table.width
    if len(cells) != width and not filled_width(cells) <= width < len(cells):
        advice = (
            "quote any cell that holds the separator"
            if len(cells) > width
            else "fill it in or delete the line"
        )
        found = excerpt(table.separator.join(cells))
        cause = f"the table has {width} columns, but {found} has {len(cells)}; {advice}"
        raise text.error(cause, row.number)
    return cells[:width] != table.names


def _numbered(
    parts: list[tuple[np.ndarray, bool]], names: list[str]
) -> tuple[np.ndarray, np.ndarray]:
    """The labels, and the position of each id. Each part says if it holds places in `names`."""
    if not names:
        return number_integers([ids for ids, _ in parts])
    places = []
    for ids, is_named in parts:
        integers, at = (np.empty(0), ids) if is_named else number_integers([ids])
        places.append(at if is_named else at + len(names))
        names += map(str, integers.tolist())
    labels, position_of = number_names(names)
    return labels, position_of[np.concatenate(places)]
