"""The body of a table, a block at a time, each by the quickest means that is safe for it."""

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
from .numerals import read_weights
from .rows import BLANKS, COMMENT_MARKS, Row, filled_width, read_rows
from .text import Text, excerpt

_ROWS_AT_ONCE = 2**17


class _Cells(NamedTuple):
    """The line of each row, and the cells of the chosen columns."""

    lines: Sequence[int]
    columns: list[list[str]]


class _Block(NamedTuple):
    #: The ids themselves, or if `coded` the codes of their names.
    tails: np.ndarray
    heads: np.ndarray
    weights: np.ndarray | None
    coded: bool = False


def read_body(text: Text, table: TextTable, columns: Columns, extra: Sequence[str] = ()) -> Edges:
    """The edges in the rows of `table`. `extra` names vertices that may have none."""
    chosen = [k for k in columns if k is not None]
    point = "," if table.separator == ";" else "."
    codes: dict[str, int] = defaultdict(count().__next__)
    _encode(extra, codes)
    blocks = []
    for part in _parts(text, table, chosen):
        if isinstance(part, _Cells):
            tails, heads, *weights = part.columns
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
    return Edges(
        len(labels), tails_at, heads_at, plain.joined(weighted) if weighted else None, labels
    )


def _parts(text: Text, table: TextTable, chosen: list[int]) -> Iterator[_Block | _Cells]:
    if text.data.find(b'"', table.start) >= 0:  # a quoted cell may span lines, and so blocks
        yield from _checked(text, table, chosen, read_rows(text, table.separator, table.start))
        return
    parse, clean = partial(_plain, table, chosen), partial(_clean, table.separator.encode())
    for start, end, cells in plain.parse_blocks(text.data, table.start, parse, clean):
        if cells:
            yield _Block(cells[0], cells[1], cells[2] if chosen[2:] else None)
        elif regular := _regular(text, table, chosen, start, end):
            yield regular
        else:
            yield from _checked(text, table, chosen, read_rows(text, table.separator, start, end))


def _plain(
    table: TextTable, chosen: list[int], pieces: Iterator[bytes], count: int
) -> plain.Parsed | None:
    """Nothing but numbers, in the order tail, head, weight."""
    if chosen != list(range(len(chosen))):
        return None
    if table.separator == ";":  # a point may stand between thousands
        pieces = (b"" if b"." in piece else piece for piece in pieces)
    return plain.parse_table(pieces, count, table.separator.encode(), table.width, len(chosen) == 3)


def _clean(separator: bytes, block: bytes) -> bytes:
    return plain.tidy(block) if separator == b" " else block.replace(separator + b" ", separator)


def _regular(
    text: Text, table: TextTable, chosen: list[int], start: int, end: int
) -> _Cells | None:
    """A block without comments, in which every line has the same separators."""
    block, separator, width = text.data[start:end], table.separator, table.width
    if any(mark.encode() in block for mark in COMMENT_MARKS):
        return None
    if separator == BLANKS and (b"\t" in block or b";" in block):
        return None
    marks = block.translate(None, bytes(set(range(256)) - {ord(separator), ord("\n")}))
    rows = len(marks) // width
    if marks != (separator * (width - 1) + "\n").encode() * rows:
        return None
    cells = block.decode()[:-1].replace("\n", separator).split(separator)
    if separator == BLANKS and "" in cells:
        return None
    columns = [list(map(str.strip, cells[k::width])) for k in chosen]
    if "" in columns[0] or (table.names and table.names[chosen[0]] in columns[0]):
        return None  # an empty row, or the header again
    first = text.line_at(start)
    return _Cells(range(first, first + rows), columns)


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
