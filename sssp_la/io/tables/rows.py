"""Split the lines of a table into rows of cells, taking care of separators, quotes and comments."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from ..numerals import is_number
from ..text import Text

#: Stands for any run of spaces and tabs.
BLANKS = " "
#: How a comment line opens.
COMMENT_MARKS = ("#", "%", "//")

#: If several separators fit equally well, the earliest in this string is chosen. The comma comes
#: late, because commas may be decimal marks.
_SEPARATORS = "\t;,|"
#: With a separator other than blanks, `# note` may be part of a name, as in `Gate 5 # old`. It is
#: a remark only in a cell that holds nothing else but a number.
_REMARK = re.compile(r"[\t;,|] *[-+]?[0-9.]+(?:[eEdD][-+]?[0-9]+)?( +[#%] )")
_REMARK_AFTER_BLANKS = re.compile(r"(\s[#%] )")
_PADDED_QUOTE = re.compile(r'("(?:[^"]|"")*+"?)(?: +(?=[,;|\t]|$))?')


class Row(NamedTuple):
    """The line number of a row, its cells without padding, and the byte offset of its start."""

    number: int
    cells: list[str]
    start: int


def split(line: str, separator: str) -> list[str]:
    """Split one line into cells, for guessing the layout of a table.

    This function does not report unbalanced quotes, because `read_rows` reports them later.
    """
    reader = csv.reader([_bare(line, separator)], delimiter=separator, skipinitialspace=True)
    try:
        return [cell.strip() for cell in next(reader)]
    except csv.Error:
        return [line]


def filled_width(cells: Sequence[str]) -> int:
    """The number of cells, without the empty ones at the end."""
    return next((k for k in range(len(cells), 0, -1) if cells[k - 1]), 0)


def usual_width(rows: Iterable[Sequence[str]]) -> int:
    """Return the most common `filled_width` of the rows. In a tie, return the largest."""
    counts = Counter(map(filled_width, rows))
    return max(counts, key=lambda width: (counts[width], width), default=0)


def find_separator(lines: Sequence[str]) -> str:
    """The separator that cuts the most `lines` into the same number of cells."""
    best, agreeing = BLANKS, 0
    lines = [line for line in lines if line.strip(_SEPARATORS + ' "')] or lines
    for separator in _SEPARATORS:
        if not any(separator in line for line in lines):
            continue
        rows = [cells for line in lines if any(cells := split(line, separator))]
        body = rows[len(rows) // 2 :]  # below any title
        width = usual_width(body)
        count = sum(1 < len(c) == len(rows[-1]) or filled_width(c) == width for c in rows)
        if width > 1 and count > agreeing:
            best, agreeing = separator, count
    return BLANKS if best in ",\t" and _blanks_separate(lines, best) else best


def read_rows(text: Text, separator: str, start: int = 0, end: int | None = None) -> Iterator[Row]:
    """The rows between two offsets, without comments and empty rows."""
    opening: list[tuple[int, int]] = []  # the line and offset of the row that is being read

    def lines() -> Iterator[str]:
        for number, offset, line in text.raw_lines(start, end):
            if opening:  # inside quotes
                yield line
            elif not line.lstrip().startswith(COMMENT_MARKS):
                opening.append((number, offset))
                yield _bare(line[:-1], separator) + "\n"

    try:
        for cells in csv.reader(lines(), delimiter=separator, skipinitialspace=True, strict=True):
            number, offset = opening.pop()
            if any(cells := list(map(str.strip, cells))):
                yield Row(number, cells, offset)
    except csv.Error as error:
        cause = f"a quote is not closed, or a cell is malformed ({error})"
        raise text.error(cause, opening[0][0]) from None


def _bare(line: str, separator: str) -> str:
    """A line without its remark, and without padding that the csv module would misread."""
    if "#" in line or "%" in line:
        opening = _REMARK_AFTER_BLANKS if separator == BLANKS else _REMARK
        if remark := opening.search(line, line.rfind('"') + 1):
            line = line[: remark.start(1)]
    if separator == BLANKS:
        return line.replace("\t", " ").strip(" ;")
    return _PADDED_QUOTE.sub(r"\1", line) if '" ' in line else line


def _blanks_separate(lines: Sequence[str], rival: str) -> bool:
    """Whether the commas are decimal marks, as in `a b 2,5`, or the tabs just more blanks."""
    body = lines[len(lines) // 2 :]
    rows = [split(line, BLANKS) for line in body]
    if len(set(map(len, rows))) > 1 or len(rows[0]) < 2:
        return False
    if rival == ",":
        ends = [cell for cells in rows for cell in cells[:2]]
        rest = [cell for cells in rows for cell in cells[2:]]
        return not any("," in cell for cell in ends) and all(is_number(c) for c in rest if "," in c)
    return any(_is_misaligned(split(line, rival), len(rows[0])) for line in body)


def _is_misaligned(cells: list[str], fields: int) -> bool:
    """Whether tabs pad an id, or one cell holds several numbers."""
    if not all(cells[:2]) and sum(map(bool, cells)) == fields:
        return True
    return any(len(parts := cell.split()) > 1 and all(map(is_number, parts)) for cell in cells[:2])
