"""Ids in a table that are probably not what the file's author meant."""

import re
import warnings

import numpy as np

from .columns import Columns
from .edges import Edges
from .header import TextTable
from .numerals import is_number
from .rows import COMMENT_MARKS, filled_width, read_rows, split
from .text import Text, excerpt

_HASHTAG = re.compile(rb"^[#%]\w.*", re.MULTILINE)
_FAILURE = r"#(N/A|DIV/0!|REF!|VALUE!|NAME\?|NUM!|NULL!)"
_LINE_WITH_FAILURE = re.compile(f"{_FAILURE}.*".encode())
_DIGITS = re.compile(r"-?[0-9]+")
#: More names than this among integer ids are taken to be meant.
_FEW_STRAYS = 3


def refuse_failed_formulas(text: Text, table: TextTable, columns: Columns) -> None:
    """A spreadsheet's `#N/A` would hide its row as a comment, or join strangers as a vertex."""
    data = text.data
    end = data.find(b"\n", max(data.rfind(b"#"), 0))  # in most files, the end of the top comments
    for match in _LINE_WITH_FAILURE.finditer(data, 0, end):
        line = data[data.rfind(b"\n", 0, match.start()) + 1 : match.end()].decode().strip()
        cells = split(line, table.separator)
        if filled_width(cells) != table.width:
            continue
        for k in [0] if line.startswith(COMMENT_MARKS) else columns[:2]:
            if re.fullmatch(_FAILURE, cells[k]):
                cause = f"{cells[k]} is a spreadsheet's error; correct the cell or delete the line"
                raise text.error(cause, text.line_at(match.start()))


def refuse_hashtags(text: Text, table: TextTable, columns: Columns) -> None:
    """Among names, `#tag,other,5` may be an edge as well as a comment."""
    for match in _HASHTAG.finditer(text.data):
        cells = split(line := match[0].decode(), table.separator)
        if filled_width(cells) != table.width:
            continue
        if (
            match.start() > table.start
            if columns.weight is None
            else is_number(cells[columns.weight])
        ):
            raise text.error(
                f"{excerpt(line)} may be an edge or a comment; "
                f"quote its first cell, or put a space after the {line[0]}",
                text.line_at(match.start()),
            )


def warn_of_stray_ids(text: Text, table: TextTable, columns: Columns, edges: Edges) -> None:
    """One `NaN` or `1.23E+11` among integers makes every id text, and may join strangers."""
    labels = np.asarray(edges.labels).tolist()
    strays = {label for label in labels if not _DIGITS.fullmatch(str(label))}
    integers = len(labels) - len(strays)
    are_few = len(strays) <= _FEW_STRAYS and len(strays) < integers
    if not (strays and integers and (are_few or all(map(is_number, strays)))):
        return
    for row in read_rows(text, table.separator, table.start):
        if found := strays & {row.cells[columns.source], row.cells[columns.target]}:
            warnings.warn(
                f"{text.name}, line {row.number}: the id {excerpt(min(found))} is not an integer "
                "as others are, so all ids are read as text",
                stacklevel=6,
            )
            return
