"""The top of a table: a title, a header, and where the edges begin."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice, takewhile

from .columns import (
    SAMPLE_ROWS,
    Heading,
    Request,
    holds_quantities,
    is_quantity,
    names_both_ends,
    words,
)
from .numerals import is_number
from .rows import (
    BLANKS,
    COMMENT_MARKS,
    Row,
    filled_width,
    find_separator,
    read_rows,
    split,
    usual_width,
)
from .text import Text

#: A header is looked for among this many rows.
_TITLE_ROWS = 20
#: Excel reads and writes this as a first line.
_SEPARATOR_HINT = re.compile(r'"?sep=([,;|]?)"?', re.IGNORECASE)
#: What stands for a missing number, and so cannot name a column of numbers.
_MISSING = re.compile(r"n/?a|null|none|missing|unknown|#.*[!?a]|\W*|\d.*", re.IGNORECASE)


@dataclass(frozen=True)
class TextTable:
    """Rows of `width` cells, from the offset `start`."""

    separator: str
    width: int
    start: int
    #: The cells of the header; empty when there is none.
    names: list[str]
    #: The first rows.
    sample: list[Row]

    def heading(self, text: Text) -> Heading:
        error = partial(text.error, line=self.sample[0].number)
        return Heading(self.names, _columns(self.sample, self.width), error)


def find_table(text: Text, request: Request) -> TextTable:
    """How the file's table is laid out."""
    lines = (line for line in text.lines() if not line.text.startswith(COMMENT_MARKS))
    top = list(islice(lines, SAMPLE_ROWS))
    if top and _SEPARATOR_HINT.fullmatch(top[0].text):
        del top[0]
    whole_lines = [text.data[line.start : line.end - 1].decode() for line in top]
    separator = find_separator(whole_lines)
    rows = list(islice(read_rows(text, separator, top[0].start), SAMPLE_ROWS)) if top else []
    if not rows:
        raise text.error("the file holds no edges; it is empty, or all comments")

    _refuse_matrix(text, rows[0], rows[1:])
    named = _named_header(rows, request)
    if named is None:
        rows = _without_title(rows, separator)
        named = 0 if _is_header(rows[0].cells, rows[1:]) else None
    if named is None:
        width = usual_width(row.cells for row in rows)
        names = _commented_header(text, rows[0].start, separator, width)
    else:
        header, *rows = rows[named:]
        if not rows:
            raise text.error("the file holds a header, but no edges", header.number)
        width = filled_width(header.cells)
        names = header.cells[:width]
    return TextTable(separator, width, rows[0].start, names, rows)


def _refuse_matrix(text: Text, top: Row, below: list[Row]) -> None:
    """A table with the same names along its top and down its side."""
    side = [row.cells[0] for row in below]
    if len(side) > 1 and top.cells[1:SAMPLE_ROWS] == side and not is_number(top.cells[0]):
        cells = [cell for row in below for cell in row.cells[1:]]
        if not top.cells[0] or (
            not is_number(side[0]) and all(map(is_number, filter(None, cells)))
        ):
            cause = "this is an adjacency matrix; list one edge a row, or give Graph an array"
            raise text.error(cause, top.number)


def _columns(rows: Sequence[Row], width: int) -> list[list[str]]:
    columns: list[list[str]] = [[] for _ in range(width)]
    for row in rows:
        for column, cell in zip(columns, row.cells, strict=False):
            column.append(cell)
    return columns


def _named_header(rows: list[Row], request: Request) -> int | None:
    """The row that holds usual names or the caller's, if no edge comes before it."""
    wanted = [words(name) for name in request if isinstance(name, str) and not name.isdigit()]
    for k, row in enumerate(rows[:_TITLE_ROWS]):
        if not any(map(is_number, row.cells)) and filled_width(row.cells) > 1:
            is_named = any(words(cell) in wanted for cell in row.cells)
            if is_named or (names_both_ends(row.cells) and not _is_edge(row.cells, rows[k + 1 :])):
                return k
        if _may_be_edge(row.cells, rows[-1].cells):
            break
    return None


def _may_be_edge(cells: list[str], last: list[str]) -> bool:
    """Whether a row has the shape of the `last`, or opens with two numbers."""
    if len(cells) > 1 and all(map(is_number, cells[:2])):
        return True
    shape, last_shape = ([is_quantity(cell) for cell in row if cell] for row in (cells, last))
    return shape == last_shape and all(cells[:2])


def _is_edge(cells: list[str], below: list[Row]) -> bool:
    """Whether usual names are vertices here, as in `a b` above `b c` or above `c d`."""
    ids = {cell for row in below if row.cells != cells for cell in row.cells[:2]}
    if any(map(holds_quantities, _columns(below, len(cells)))):
        return bool(ids & set(cells[:2])) and not set(map(str.lower, cells)) & {"weight", "w"}
    letters = len(cells[0]) == 1 and (not ids or any(len(name) == 1 for name in ids))
    return letters or bool(ids & set(cells[:2]))


def _without_title(rows: list[Row], separator: str) -> list[Row]:
    """Drop the leading rows that cannot be edges, not even edges with a cell missing."""
    body = rows[len(rows) // 2 :]
    width = usual_width(row.cells for row in body)
    numbered = all(is_number(cell) for row in body for cell in row.cells[:2])

    def is_title(row: Row) -> bool:
        filled = [cell for cell in row.cells if cell]
        if is_number(filled[0]) or len(filled) == width:
            return False
        if numbered and separator == BLANKS:
            return len(filled) > width or not any(map(is_number, filled[1:2]))
        return len(filled) == 1 and not any(filled[0] in other.cells for other in body)

    return rows[len(list(takewhile(is_title, rows[: min(_TITLE_ROWS, len(rows) - 1)]))) :]


def _is_header(cells: list[str], below: list[Row]) -> bool:
    """Whether a row of unusual names has text above every column of numbers."""
    columns = _columns(below, len(cells))
    above_numbers = [
        cell
        for k, (cell, column) in enumerate(zip(cells, columns, strict=True))
        if holds_quantities(column) and (k or cell)  # pandas leaves its index unnamed
    ]
    ids = {cell for column in columns[:2] for cell in column}
    return (
        bool(above_numbers)
        and not any(map(is_number, cells))
        and not any(map(_MISSING.fullmatch, above_numbers))
        and not ids & set(cells[:2])
    )


def _commented_header(text: Text, start: int, separator: str, width: int) -> list[str]:
    """The names in a comment such as `# FromNodeId ToNodeId`, above the first edge."""
    names = []
    for line in text.lines(0, start):
        for candidate in (separator, BLANKS, ","):
            cells = split(line.text.lstrip("#%/ \t"), candidate)
            if filled_width(cells) == width and names_both_ends(cells):
                names = cells[:width]
    return names
