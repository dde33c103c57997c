"""Read the file of origins and destinations that `sssp-la route` takes."""

import csv
from collections.abc import Callable
from functools import partial
from io import StringIO
from pathlib import Path

import numpy as np

from ..errors import GraphFormatError
from .numerals import read_weights, usual_point
from .source import Content
from .text import Text, decoded

#: The names that a header may give to the two columns.
_HEADERS = ("origin", "destination"), ("source", "target"), ("from", "to")
#: The names for a column of demand. Of several such columns, the earliest here counts.
_DEMANDS = "demand", "trips", "flow", "volume"


def read_pairs(path: str) -> tuple[list[tuple[int, str, str]], Callable[[], np.ndarray] | None]:
    """Return the pairs in the file, and a function that reads their demands.

    Each pair is a tuple of its line number, its origin and its destination. The function is None
    unless the header names a column of demand. A file without a header must have exactly two
    columns.
    """
    try:
        lines = StringIO(decoded(Path(path).read_bytes(), path), newline="").readlines()
        delimiter = max(",;\t", key=next(filter(str.strip, lines), "").count)
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
        rows = [
            (reader.line_num, [c.strip() for c in row]) for row in reader if "".join(row).strip()
        ]
    except csv.Error:
        raise GraphFormatError(
            "a quoted cell is not closed where it should be", path, reader.line_num
        ) from None
    names, columns = [cell.casefold() for cell in rows[0][1]] if rows else [], [0, 1]
    if header := next((pair for pair in _HEADERS if set(pair) <= set(names)), None):
        columns, rows = [names.index(name) for name in header], rows[1:]
    if not rows:
        raise GraphFormatError("it lists no pair", path)
    for line, cells in rows:
        if len(cells) != (width := len(names) if header else 2):
            advice = "" if header else "; with more, name two of them origin and destination"
            raise GraphFormatError(
                f"{width} columns are needed, not {len(cells)}{advice}", path, line
            )
    pairs = [(line, cells[columns[0]], cells[columns[1]]) for line, cells in rows]
    found = [names.index(name) for name in _DEMANDS if header and name in names]
    return pairs, partial(_demand, path, rows, found[0], delimiter) if found else None


def _demand(path: str, rows: list[tuple[int, list[str]]], k: int, delimiter: str) -> np.ndarray:
    lines, tokens = [line for line, _ in rows], [cells[k] or "0" for _, cells in rows]
    try:
        demand = read_weights(
            Text(Content(b"", path)), tokens, lines, "real", usual_point(delimiter)
        )
    except GraphFormatError as fault:
        raise GraphFormatError(fault.cause.replace("weight", "demand"), path, fault.line) from None
    if len(bad := np.flatnonzero((demand < 0) | (demand == np.inf))):
        cause = f"the demand must be finite, and 0 or more; got {tokens[bad[0]]}"
        raise GraphFormatError(cause, path, lines[bad[0]])
    return demand
