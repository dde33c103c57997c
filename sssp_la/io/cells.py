"""The body of a table, a block at a time, each by the quickest means that is safe for it."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import count, islice
from typing import NamedTuple

import numpy as np

from . import limits, plain
from .columns import Columns
from .edges import Edges
from .header import TextTable
from .labels import number_integers, number_names
from .numerals import read_weights, usual_point
from .rows import BLANKS, COMMENT_MARKS, Row, filled_width, read_rows
from .text import Text, excerpt

_ROWS_AT_ONCE = 2**17
_QUOTED_BYTES = 2**18
#: A block that would end inside quotes takes up to this many more lines.
_CELL_LINES = 100
_COMMENT_LINE = re.compile(rb"\n\s*(?:#|%|//)")
_QUOTE, _END, _BLANK = b'"\n '


class _Cells(NamedTuple):
    """The line of each row, and the cells of the chosen columns."""

    lines: Sequence[int]
    columns: list[list[str]]


class Ways(NamedTuple):
    """The line of each row, and by their position the columns that give directions."""

    lines: list[int]
    columns: dict[int, list[str]]


class _Block(NamedTuple):
    #: The ids themselves, or if `coded` the codes of their names.
    tails: np.ndarray
    heads: np.ndarray
    weights: np.ndarray | None
    coded: bool = False


def read_body(
    text: Text, table: TextTable, columns: Columns, extra: Sequence[str] = ()
) -> tuple[Edges, Ways]:
    """One edge for each row of `table`. `extra` names vertices that may have none."""
    chosen = [k for k in (*columns[:2], columns.plain_weight) if k is not None]
    ways, point = Ways([], {k: [] for k in columns.ways}), usual_point(table.separator)
    codes: dict[str, int] = defaultdict(count().__next__)
    _encode(extra, codes)
    blocks = []
    for part in _parts(text, table, [*chosen, *ways.columns], not ways.columns):
        if isinstance(part, _Cells):
            tails, heads, *weights = part.columns[: len(chosen)]
            for whole, cells in zip(
                ways.columns.values(), part.columns[len(chosen) :], strict=True
            ):
                whole += cells
            ways.lines.extend(part.lines if ways.columns else ())
            for role, ids in (("source", tails), ("target", heads)):
                if "" in ids:
                    cause = f"the {role} is empty; fill it in or delete the line"
                    raise text.error(cause, part.lines[ids.index("")])
            part = _Block(
                _encode(tails, codes),
                _encode(heads, codes),
                read_weights(text, weights[0], part.lines, point=point) if weights else None,
                coded=True,
            )
        blocks.append(part)
    labels, positions = _numbered(blocks, codes)
    tails_at, heads_at = np.split(positions, 2)
    limits.check_size(len(labels), len(tails_at), text.name)
    weighted = [block.weights for block in blocks if block.weights is not None]
    joined = plain.joined(weighted) if weighted else None
    return Edges(len(labels), tails_at, heads_at, joined, labels), ways


def _parts(
    text: Text, table: TextTable, chosen: list[int], may_be_plain: bool
) -> Iterator[_Block | _Cells]:
    parse = partial(_plain, table, chosen if may_be_plain else [])
    if text.data.find(b'"', table.start) >= 0:
        yield from _quoted_parts(text, table, chosen, parse)
        return
    clean = partial(_clean, table.separator.encode())
    for start, end, cells in plain.parse_blocks(text.data, table.start, parse, clean):
        if cells:
            yield _Block(cells[0], cells[1], cells[2] if chosen[2:] else None)
        elif regular := _regular(text, table, chosen, start, end):
            yield regular
        else:
            yield from _checked(text, table, chosen, read_rows(text, table.separator, start, end))


def _quoted_parts(
    text: Text, table: TextTable, chosen: list[int], parse: plain.Parser
) -> Iterator[_Block | _Cells]:
    """A quoted cell may span lines, so where a block ends is known only once it is read."""
    data, start = text.data, table.start

    def rows_until(end: int) -> Iterator[Row]:
        nonlocal start
        for row in read_rows(text, table.separator, start):
            if row.start >= end:
                start = row.start
                return
            yield row
        start = len(data)

    while start < len(data):
        end = data.find(b"\n", start + _QUOTED_BYTES) + 1 or len(data)
        quotes = data.count(b'"', start, end)
        for _ in range(_CELL_LINES):
            if quotes % 2:
                last, end = end, data.find(b"\n", end) + 1 or len(data)
                quotes += data.count(b'"', last, end)
        if part := _regular(text, table, chosen, start, end, parse):
            yield part
            start = end
        else:
            yield from _checked(text, table, chosen, rows_until(end))


def _plain(
    table: TextTable, chosen: list[int], pieces: Iterator[bytes], count: int
) -> plain.Parsed | None:
    """Nothing but numbers, in the order tail, head, weight."""
    if chosen not in ([0, 1], [0, 1, 2]):
        return None
    if table.separator == ";":  # a point may stand between thousands
        pieces = (b"" if b"." in piece else piece for piece in pieces)
    return plain.parse_table(pieces, count, table.separator.encode(), table.width, len(chosen) == 3)


def _clean(separator: bytes, block: bytes) -> bytes:
    return plain.tidy(block) if separator == b" " else block.replace(separator + b" ", separator)


def _regular(
    text: Text,
    table: TextTable,
    chosen: list[int],
    start: int,
    end: int,
    parse: plain.Parser | None = None,
) -> _Block | _Cells | None:
    """A block without comments, in which every row has the same separators outside quotes."""
    block, separator, width = text.data[start:end], table.separator, table.width
    byte = np.frombuffer(block, np.uint8)
    if (quoting := _quoting(byte, ord(separator))) is None:
        return None
    outside, kept = quoting
    if any(mark.encode() in block for mark in COMMENT_MARKS):
        bare = b"\n" + byte[outside].tobytes()
        if _COMMENT_LINE.search(bare) or b" # " in bare or b" % " in bare:
            return None
    if separator == BLANKS and (b"\t" in block or b";" in block):
        return None
    is_end, is_separator = byte == _END, byte == ord(separator)
    stops = np.flatnonzero((is_end | is_separator) & outside)
    rows, first = len(stops) // width, text.line_at(start)
    if (
        len(stops) % width
        or (is_end[stops].reshape(rows, width) != (np.arange(width) == width - 1)).any()
    ):
        return None
    lines: Sequence[int] = range(first, first + rows)
    if np.count_nonzero(is_end) > rows:
        above = np.searchsorted(np.flatnonzero(is_end), stops[width - 1 : -1 : width], "right")
        lines = [first, *(first + above).tolist()]
    elif parse and np.count_nonzero(is_separator) == rows * (width - 1):
        bare = byte[kept].tobytes()
        if bare[:1].isdigit() and (cells := parse(iter([bare]), rows)):
            return _Block(cells[0], cells[1], cells[2] if chosen[2:] else None)
    lengths, used = np.diff(stops, prepend=-1), sorted(set(chosen))
    if separator == BLANKS and (lengths == 1).any():
        return None
    if len(used) < width:
        kept &= np.repeat(np.tile(np.isin(np.arange(width), used), rows), lengths)
    byte = byte.copy()
    byte[stops] = 0  # which no text holds
    flat = byte[kept].tobytes().decode()[:-1].split("\0")
    columns = [list(map(str.strip, flat[used.index(k) :: len(used)])) for k in chosen]
    if "" in columns[0] or (table.names and table.names[chosen[0]] in columns[0]):
        return None  # an empty row, or the header again
    return _Cells(lines, columns)


def _quoting(byte: np.ndarray, separator: int) -> tuple[np.ndarray, np.ndarray] | None:
    """Which bytes are outside quotes, and which are text. None if a quote is within a cell."""
    kept = byte != _QUOTE
    if len(quotes := np.flatnonzero(~kept)) % 2:
        return None
    opens, closes = quotes[::2], quotes[1::2]
    before, after = byte[opens - 1], byte[closes + 1]  # before the first byte comes the last
    is_padded = (before == _BLANK) & (byte[opens - 2] == separator)
    for neighbours, excused in ((before, is_padded), (after, False)):
        if not (
            excused | (neighbours == separator) | (neighbours == _END) | (neighbours == _QUOTE)
        ).all():
            return None
    outside = ~np.logical_xor.accumulate(~kept)
    kept[closes[after == _QUOTE]] = True  # two in a row stand for one
    return outside, kept


def _checked(
    text: Text, table: TextTable, chosen: list[int], rows: Iterator[Row]
) -> Iterator[_Cells]:
    """Any rows. A header that comes again, as in joined files, is skipped."""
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
        yield _Cells(lines, columns)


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


def _encode(names: Sequence[str], codes: dict[str, int]) -> np.ndarray:
    """The code of each name. `codes` gives a new name the next number."""
    return np.fromiter(map(codes.__getitem__, names), np.int32, len(names))


def _numbered(blocks: list[_Block], codes: dict[str, int]) -> tuple[np.ndarray, np.ndarray]:
    """The labels, and the positions of all tails and then of all heads."""
    parts = [(b.tails, b.coded) for b in blocks] + [(b.heads, b.coded) for b in blocks]
    if not codes:
        return number_integers([ids for ids, _ in parts])
    coded = [ids if coded else _encode_integers(ids, codes) for ids, coded in parts]
    labels, position_of = number_names(list(codes))
    return labels, position_of[np.concatenate(coded)]


def _encode_integers(ids: np.ndarray, codes: dict[str, int]) -> np.ndarray:
    distinct, positions = number_integers([ids])
    return _encode(list(map(str, distinct.tolist())), codes)[positions]
