"""Convert a sheet of a workbook to CSV text, with the package python-calamine."""

import csv
import re
import zipfile
from io import BytesIO, StringIO
from typing import Any

from ...errors import GraphFormatError, import_extra
from .. import limits
from ..edges import listed
from ..source import Content, read_limited, reporting_damage
from ..tables.names import names_both_ends

_CELL = re.compile(rb"""\br\s*=\s*["']([A-Za-z]{1,3})([0-9]{1,10})["']""")
#: calamine holds every cell up to the last one that is filled, in this many bytes each.
_CELL_BYTES = 32
_TITLE_ROWS = 20


def sheet_of(content: Content, wanted: str | None) -> tuple[Content, list[str]]:
    """Return one sheet as CSV text, and the names of the other sheets.

    The sheet is `wanted`. If that is None, it is the only sheet that holds a table of links.
    """
    calamine = import_extra("python_calamine", "workbooks")
    room = limits.room_to_expand(len(content.data))
    if content.is_zip:
        _check_parts(content, room)
    try:
        book = calamine.CalamineWorkbook.from_filelike(BytesIO(content.data))
        kind = calamine.SheetTypeEnum.WorkSheet
        names = [sheet.name for sheet in book.sheets_metadata if sheet.typ == kind]
        sheets = {
            name: book.get_sheet_by_name(name, load_merged_cells=False)
            for name in names
            if wanted in (None, name)
        }
    except calamine.CalamineError as error:
        raise GraphFormatError(
            f"this is not a workbook that can be read ({error})", content.name
        ) from None
    found = [name for name, sheet in sheets.items() if sheet.height]
    if len(found) > 1:
        tops = {name: sheets[name].to_python(nrows=_TITLE_ROWS) for name in found}
        found = [name for name in found if any(map(names_both_ends, tops[name]))] or found
    if len(found) != 1:
        shown = listed([f'member="{name}"' for name in found or names])
        cause = f"cannot tell which sheet holds the edges; give one of {shown}"
        raise GraphFormatError(cause if found or wanted else "the workbook is empty", content.name)
    (name,), table = found, StringIO()
    table.write("\n" * sheets[name].start[0])  # so that lines are numbered as the rows are
    writer = csv.writer(table, lineterminator="\n")
    for row in sheets[name].to_python():
        writer.writerow(map(_written, row))
        limits.check_limit(table.tell(), room, "bytes", content.name)
    text = table.getvalue().encode(errors="replace")
    others = [other for other in names if other != name]
    return Content(text, f"{content.name}/{name}", separator=","), others


def _written(cell: Any) -> Any:
    """A workbook keeps whole numbers as floats, and so rounds those of more than 15 digits."""
    return int(cell) if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e15 else cell


def _check_parts(content: Content, room: int) -> None:
    """Refuse a workbook that would take too much memory.

    calamine decompresses any amount of data, and allocates all the empty cells between filled
    cells.
    """
    left = room
    with reporting_damage(content.name), zipfile.ZipFile(BytesIO(content.data)) as archive:
        for entry in archive.infolist():
            part = read_limited(archive.open(entry), left, content.name)
            left -= len(part)
            letters, rows = zip(*_CELL.findall(part) or [(b"A", b"1")], strict=True)
            last = max({name.upper() for name in set(letters)}, key=lambda name: (len(name), name))
            width = sum((c - ord("@")) * 26**k for k, c in enumerate(reversed(last)))
            limits.check_limit(
                width * max(map(int, rows)), room // _CELL_BYTES, "cells", content.name
            )
