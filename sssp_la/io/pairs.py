"""A file of pairs of vertices."""

import csv

from ..errors import GraphFormatError

#: The names that a header may give to the two columns.
_HEADERS = ("origin", "destination"), ("source", "target"), ("from", "to")


def read_pairs(path: str) -> list[tuple[int, str, str]]:
    """Each pair's line, origin and destination. Without a header there must be two columns."""
    try:
        with open(path, encoding="utf-8-sig", newline="") as file:
            lines = file.readlines()
        delimiter = max(",;\t", key=next(filter(str.strip, lines), "").count)
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
        rows = [
            (reader.line_num, [c.strip() for c in row]) for row in reader if "".join(row).strip()
        ]
    except UnicodeDecodeError:
        raise GraphFormatError("it is not UTF-8 text; save it as that", path) from None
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
    return [(line, cells[columns[0]], cells[columns[1]]) for line, cells in rows]
