"""Recognise and read a table that is an adjacency matrix, with a cell for each pair of vertices."""

import re
from collections.abc import Callable, Hashable, Sequence
from itertools import islice
from typing import Any

import numpy as np

from ...errors import GraphFormatError
from .. import limits
from ..doubts import warn
from ..edges import Edges, Reading
from ..labels import number_names
from ..numerals import is_number, read_sparse_weights
from ..text import Text
from .columns import Request
from .names import ABSENT, TOTALS, counts_rows, names_both_ends, names_measure
from .rows import Row, filled_width, read_rows

#: Gives the cells, masked where they are empty, or None if some are not numbers.
Cells = Callable[[], np.ma.MaskedArray | None]
#: An ambiguous square of numbers is read as an edge list only if it has at most this many columns.
LIST_COLUMNS = 3
_TITLE_ROWS = 5
#: If the largest number in a matrix is at least this large, that number may stand for no edge.
_FAR = 99


def has_names_on_both_sides(
    corner: str, top: Sequence[str], side: Sequence[str], cells: Cells
) -> bool:
    """Whether the names in the top row occur again in the first column, as in an adjacency matrix.

    Some names may occur on only one side, as they do in a pivot table.
    """
    top = as_down_the_side(top, side)
    shared = len(set(top) & set(side))
    if not shared or len(side) < 2 or len(set(side)) < len(side) or len(set(top)) < len(top):
        return False
    if is_number(corner) or (corner and shared < 2) or (_names_list(top) and shared < len(top)):
        return False
    if (found := cells()) is None:  # then a cell is at fault, if the names leave no doubt
        return not corner and set(top) == set(side) and not any(map(is_number, top))
    # pandas numbers the columns of a list from 0, and its rows too.
    if all(map(is_number, top)) and (corner or (top[0] == "0" and counts_rows(top))):
        is_square = sorted(top) == sorted(side) and len(found) == len(top)
        return is_square and looks_like_matrix([], found[np.argsort(side)][:, np.argsort(top)])
    return not corner or not any(map(is_number, set(top) - set(side)))


def as_down_the_side(top: Sequence[Any], side: Sequence[Any]) -> Sequence[Any]:
    """Return the names of the top row, spelt as they are in the first column.

    R changes the names of columns, for example from `New York` to `New.York` and from `1` to `X1`.
    """
    written = [re.sub(r"[^\w.]", ".", re.sub(r"^(?![^\W\d_])", "X", str(name))) for name in side]
    spelt = dict(zip(written, side, strict=True))
    return [spelt[name] for name in top] if len(top) > 1 and set(top) == set(spelt) else top


def _names_list(top: Sequence[Hashable]) -> bool:
    """Whether the top row holds the usual headers of an edge list.

    Single letters such as a and b are not counted, because they are just as often names of
    vertices.
    """
    return names_both_ends(
        [name for name in top if len(str(name)) > 1 and not any(map(str.isdigit, str(name)))]
    )


def looks_like_matrix(top: Sequence[Hashable], cells: np.ma.MaskedArray | None) -> bool:
    """Whether a square of numbers is probably an adjacency matrix.

    `top` holds the names of the columns, if there are any. The signs of a matrix are a diagonal
    without edges, symmetry, or cells that are all 0 or 1.
    """
    if cells is None or len(cells) < 2 or cells.shape[0] != cells.shape[1]:
        return False
    if any(map(names_measure, top)) or _names_list(top):
        return False
    values = cells.filled(0)
    far = values.max() if values.max() >= _FAR else np.inf
    is_hollow = any((values.diagonal() == mark).all() for mark in (-1, far))
    is_hollow = is_hollow or bool(np.isin(values.diagonal(), (0, np.inf)).all())
    if len(values) == 2:  # 0 1 above 1 0 is the same graph either way
        return bool(is_hollow and not top and values.tolist() != [[0, 1], [1, 0]])
    return bool(is_hollow or (values == values.T).all() or np.isin(values, (0, 1)).all())


def matrix_edges(
    cells: np.ma.MaskedArray,
    request: Request,
    error: Callable[[str], Exception],
    numbered: tuple[np.ndarray, np.ndarray] | None = None,
) -> Edges:
    """Return a link for each cell that is neither 0 nor inf.

    `numbered` holds the labels, and the positions of the rows followed by those of the columns.
    """
    request.refuse_columns("this is an adjacency matrix")
    values, (labels, at) = cells.filled(0), numbered or (None, np.tile(np.arange(len(cells)), 2))
    for axis, last in enumerate((len(cells) - 1, -1) if labels is not None and values.size else ()):
        lines = values.swapaxes(0, axis)
        if str(np.asarray(labels)[at[last]]).casefold() in TOTALS and np.allclose(
            lines[:-1].sum(axis=0), lines[-1]
        ):
            raise error(f"the last {('row', 'column')[axis]} of the matrix holds totals; delete it")
    rows, columns = np.nonzero((values != 0) & (values != np.inf))
    weights = None if request.weight is None else values[rows, columns]
    reading = Reading("an adjacency matrix", "from row to column", passed_over=("zeros",))
    n = len(cells if labels is None else labels)
    return Edges(n, at[rows], at[len(cells) + columns], weights, labels, reading=reading)


def read_adjacency(text: Text, separator: str, first: list[Row], request: Request) -> Edges | None:
    """Read a text table as an adjacency matrix, or return None if the table is an edge list.

    `first` holds the first rows of the table.
    """
    is_asked = request.format == "adjacency"
    if not is_asked and request.has_ends:
        return None
    width = len(first[-1].cells)
    for head in first[:_TITLE_ROWS]:
        rest = read_rows(text, separator, head.start)
        rows = list(islice(rest, width + 3))
        if _is_named(text, separator, rows):
            return _read(text, separator, rows + list(rest), request, True, True)
        if sum(map(is_number, head.cells)) > 1:
            break
    head = next((row for row in first if filled_width(row.cells) > 1), first[0])
    rows = list(islice(read_rows(text, separator, head.start), width + 3))
    if abs(len(rows) - width) > 1 or min(len(rows), width) < 2:
        if is_asked:
            raise text.error("an adjacency matrix has as many rows as columns", head.number)
        return None
    has_corner = len(rows) == width and not any(is_number(row.cells[0]) for row in rows)
    top, side = has_corner or len(rows) > width, has_corner or len(rows) < width
    if not is_asked:
        names = head.cells[side:] if top else [row.cells[0] for row in rows] if side else []
        is_numbered = any(map(is_number, names)) and names != list(map(str, range(width)))
        if request.format or is_numbered or _names_list(head.cells):
            return None
        if not looks_like_matrix(names, _cells(text, separator, rows[top:], side)):
            return None
        is_matrix = width > LIST_COLUMNS and not request.columns
        advice = 'give format="adjacency" for a matrix, or format="edgelist" for a list'
        warn(str(text.error(f"{both_readings(is_matrix)}; {advice}", head.number)))
        if not is_matrix:
            return None
    return _read(text, separator, rows, request, top, side)


def both_readings(is_matrix: bool) -> str:
    taken = "an adjacency matrix" if is_matrix else "a list of edges"
    return f"the table is read as {taken}, but it fits both readings"


def _is_named(text: Text, separator: str, rows: list[Row]) -> bool:
    head, width = rows[0].cells, len(rows[-1].cells)
    if len(head) not in (width - 1, width):
        return False
    # Without a corner, numbers may as well be a line of counts.
    corner = head[0] if len(head) == width else "?" * all(map(is_number, head))
    top, side = head[len(head) - width + 1 :], [row.cells[0] for row in rows[1:]]
    return has_names_on_both_sides(
        corner, top, side, lambda: _cells(text, separator, rows[1:], True, False)
    )


def _cells(
    text: Text, separator: str, rows: list[Row], side: bool, strict: bool = False
) -> np.ma.MaskedArray | None:
    """The numbers in the rows. A fault is raised if `strict`, and else gives None."""
    width = len(rows[0].cells)
    try:
        for row in rows:
            if len(row.cells) != width:
                cause = f"the matrix has {width} columns, but this row has {len(row.cells)}"
                raise text.error(cause, row.number)
        tokens = [cell for row in rows for cell in row.cells[side:]]
        lines = np.repeat([row.number for row in rows], width - side).tolist()
        return read_sparse_weights(text, tokens, lines, separator, ABSENT).reshape(len(rows), -1)
    except GraphFormatError:
        if strict:
            raise
        return None


def _read(
    text: Text, separator: str, rows: list[Row], request: Request, top: bool, side: bool
) -> Edges:
    cells = _cells(text, separator, rows[top:], side, strict=True)
    assert cells is not None
    limits.check_size(len(cells), cells.size, text.name)
    across = rows[0].cells[-cells.shape[1] :] if top else []
    down = [row.cells[0] for row in rows[top:]] if side else across
    across = list(as_down_the_side(across, down))
    if len(across) == len(down) and not set(across) & set(down):
        across = down  # spelt otherwise along the top
    odd = [(a, b) for a, b in zip(across, down, strict=False) if a != b]
    is_slip = len(odd) == 1 and len(across) == len(down) and not cells.diagonal().any()
    if is_slip and request.format is None and len(number_names(odd[0])[0]) > 1:
        cause = "{!r} along the top is {!r} down the side; ".format(*odd[0])
        advice = 'spell them alike, or give format="adjacency" if they are two vertices'
        warn(str(text.error(cause + advice, rows[0].number)))
    if len(set(down)) < len(down):
        raise text.error("two rows of the matrix have the same name", rows[0].number)
    return matrix_edges(
        cells, request, text.error, number_names(down + (across or down)) if down else None
    )
