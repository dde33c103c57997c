"""Find the title, the header and the first link of a text table."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice, takewhile

from ..numerals import is_number
from ..text import Text
from .columns import SAMPLE_ROWS, Heading, Request
from .doubtful_ends import is_chain
from .names import counts_rows, holds_quantities, is_quantity, names_both_ends, words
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

#: A header is looked for among this many rows.
_TITLE_ROWS = 20
_QUOTED_CELL = re.compile(r'(?<![^\s,;|])"(?:[^"]|"")*+"(?![^\s,;|])')
_COUNT = re.compile(r"[0-9]{1,18}")
_TIMED = re.compile(rb"\b(time(stamp)?s?|temporal|unix\w*|epoch)\b", re.IGNORECASE)
#: The line under a header, in Markdown and in what databases print.
_RULE = re.compile(r"[-=:+|]{4,}")
#: Excel reads and writes this as a first line.
_SEPARATOR_HINT = re.compile(r'"?sep=([,;|]?)"?', re.IGNORECASE)
#: What stands for a missing number, and so cannot name a column of numbers.
_MISSING = re.compile(r"n/?a|null|none|missing|unknown|#.*[!?a]|\W*|\d.*", re.IGNORECASE)


@dataclass(frozen=True)
class TextTable:
    """The layout of a table whose links begin at the byte offset `start` and have `width` cells."""

    separator: str
    width: int
    start: int
    #: The cells of the header; empty when there is none.
    names: list[str]
    #: The first rows.
    sample: list[Row]
    #: The rows above them that count the vertices and the edges.
    counts: Sequence[Row] = ()
    has_title: bool = False

    def heading(self, text: Text) -> Heading:
        error = partial(text.error, line=self.sample[0].number)
        samples, is_timed = (
            _columns(self.sample, self.width),
            _TIMED.search(text.data, 0, self.start),
        )
        return Heading(self.names, samples, error, self.separator == BLANKS, bool(is_timed))


def first_rows(text: Text) -> tuple[str, list[Row]]:
    """Return the separator, and the first rows of the table, from which its layout is decided."""
    lines = (line for line in text.lines() if not line.text.startswith(COMMENT_MARKS))
    top = list(islice(lines, SAMPLE_ROWS))
    if top and _SEPARATOR_HINT.fullmatch(top[0].text):
        del top[0]
    whole_lines = [text.data[line.start : line.end - 1].decode() for line in top]
    joined = _QUOTED_CELL.sub(lambda cell: cell[0].replace("\n", " "), "\n".join(whole_lines))
    separator = text.separator or find_separator(joined.split("\n"))
    rows = list(islice(read_rows(text, separator, top[0].start), SAMPLE_ROWS)) if top else []
    if not rows:
        raise text.error("the file holds no edges; it is empty, or all comments")
    return separator, rows


def find_table(text: Text, separator: str, rows: list[Row], request: Request) -> TextTable:
    """Decide the layout of the table that begins with these rows."""
    first, counts = rows[0], []
    is_quoted = text.data.startswith(b'"', first.start)
    named = (
        0 if is_quoted and _has_row_names(text, separator, rows) else _named_header(rows, request)
    )
    if named is None:
        rows = _without_title(rows, separator)
        counts = _counts(text, rows, request.format == "counted")
        rows = rows[len(counts) :]
        is_header = _is_header(rows[0].cells, rows[1:]) or _has_row_names(text, separator, rows)
        named = 0 if is_header or request.format == "headed" else None
    has_title = (counts or rows[named or 0 :])[0] is not first
    if named is None:
        width = usual_width(row.cells for row in rows)
        names = _commented_header(text, rows[0].start, separator, width)
    else:
        header, *rows = rows[named:]
        if rows and _RULE.fullmatch("".join(rows[0].cells)):
            del rows[0]
        if not rows:
            raise text.error("the file holds a header, but no edges", header.number)
        names = header.cells[: filled_width(header.cells)]
        names = [""] * _has_row_names(text, separator, [header, *rows]) + names
        width = len(names)
        if request.format == "headed" and all(map(str.isdigit, names)):
            names = []  # or an edge 0,1,2 would pass for the header again
    return TextTable(separator, width, rows[0].start, names, rows, counts, has_title)


def is_counts(cells: list[str]) -> bool:
    return len(cells) <= 3 and all(map(_COUNT.fullmatch, cells))


def _counts(text: Text, rows: list[Row], expected: bool) -> list[Row]:
    """A first row of counts that is not as wide as an edge, or two rows of one count each."""
    top = [row.cells[: filled_width(row.cells)] for row in rows[:2]]
    if len(rows) < 2 or not is_counts(top[0]):
        if expected:
            raise text.error("expected a line of counts above the edges", rows[0].number)
        return []
    taken = 2 if len(rows) > 2 and len(top[0]) == len(top[1]) == 1 and is_counts(top[1]) else 1
    is_odd = len(top[0]) != usual_width(row.cells for row in rows[taken:])
    return rows[:taken] if expected or is_odd else []


def _has_row_names(text: Text, separator: str, rows: list[Row]) -> bool:
    """R writes a name before each row, and none for that column in the header."""
    header, *below = rows
    width = filled_width(header.cells) + 1
    if not below or any(len(row.cells) != width for row in below) or width < 3:
        return False
    first, second = _columns(below, 2)
    if len(set(first)) < len(first) or any(map(is_number, header.cells)) or not all(header.cells):
        return False
    # One cell too many may also be a decimal comma, or a weight that has no name.
    is_whole = separator != "," and width > 3
    if all(text.data.startswith(b'"', row.start) for row in rows):
        return is_whole or all(map(str.isdigit, first))
    is_path = len(below) > 1 and is_chain(first, second)
    is_counted = counts_rows(first) or first == ["1"]
    return is_counted and (not holds_quantities(second) or (is_whole and not is_path))


def _columns(rows: Sequence[Row], width: int) -> list[list[str]]:
    columns: list[list[str]] = [[] for _ in range(width)]
    for row in rows:
        for column, cell in zip(columns, row.cells, strict=False):
            column.append(cell)
    return columns


def _named_header(rows: list[Row], request: Request) -> int | None:
    """The row that holds usual names or the caller's, if no edge comes before it."""
    given = request.columns.values()
    wanted = [words(name) for name in given if isinstance(name, str) and not name.isdigit()]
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
    ids = {cell for row in below if row.cells != cells for cell in row.cells[:2]} - {""}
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
    if below and counts_rows(numbers := cells[not cells[0] :]) and numbers[0] == "0":
        return not cells[0] or not any(map(holds_quantities, columns[:2]))  # as pandas numbers them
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
        for candidate in dict.fromkeys((separator, BLANKS, ",")):
            cells = split(line.text.lstrip("#%/ \t"), candidate)
            if filled_width(cells) == width and names_both_ends(cells):
                names = cells[:width]
    return names
