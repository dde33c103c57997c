"""Reading edges from a data frame, by the same rules as from a table in a file.

The data frame is either a list with one link in each row, or an adjacency matrix.
"""

from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from functools import partial
from numbers import Integral, Real
from typing import Any

import numpy as np

from ..errors import InvalidGraphError
from ..io.doubts import warn
from ..io.edges import Edges
from ..io.labels import encoded, label_array, number_names
from ..io.numerals import is_number, with_gaps_as_nan
from ..io.tables import adjacency, names
from ..io.tables.columns import SAMPLE_ROWS, Heading, Request
from ..io.tables.directions import is_flag, with_directions
from .frames import Frame, as_frame, masked, texts
from .labels import object_array


def edges_from_table(
    data: Any, request: Request, error: Callable[[str], Exception] = InvalidGraphError
) -> Edges:
    """One edge for each row, or for each cell if the table is an adjacency matrix."""
    frame = as_frame(data, error)
    may_be_matrix = len(frame.columns) > 1 and not request.has_ends
    if may_be_matrix and (matrix := _named_matrix(frame, request) or _bare_matrix(frame, request)):
        return matrix
    frame, request = _with_index(frame, request)
    samples = [[cell for cell in texts(c.head(SAMPLE_ROWS)) if cell] for c in frame.columns]
    heading = Heading(frame.names if frame.has_header else [], samples, error)
    columns = heading.choose(request)
    if not (request.has_ends or names.names_both_ends(frame.names)):
        _warn_of_lost_row(heading)
    tails, tail_ids = _coded(frame, columns.source, "source")
    heads, head_ids = _coded(frame, columns.target, "target")
    labels, at = _numbered(tail_ids + head_ids)
    k = columns.plain_weight
    weights = None if k is None else _filled(frame, k, "weight")
    kept = {
        name: _floats_or_integers(frame.columns[k]) for name, k in heading.numeric(columns).items()
    }
    others = {name: values for name, values in kept.items() if values is not None}
    edges = Edges(
        len(labels), at[tails], at[len(tail_ids) + heads], weights, labels, columns=others
    )
    edges = heading.noted(edges.noted(format="a table of edges"), columns)
    flags = [] if columns.flag is None else texts(frame.columns[columns.flag])
    pair = [_numbers(frame, k) for k in (columns.pair or ())[:2]]
    return with_directions(edges, heading, columns, request, flags, pair)


def _floats_or_integers(column: Any) -> np.ndarray | None:
    """The numbers of a column with NaN for its gaps, or None if it holds anything else."""
    cells = _cells([column]) if masked(column).ndim == 1 else None
    return None if cells is None else with_gaps_as_nan(cells[:, 0])


def _warn_of_lost_row(heading: Heading) -> None:
    """`read_csv` takes the first edge for a header, unless it is told that there is none."""
    numbers = [name for name in heading.names if isinstance(name, str) and is_number(name)]
    if numbers and not (numbers[0] == "0" and names.counts_rows(numbers)):
        heading.doubt(
            f"a column is called {numbers[0]!r}, so the header may be the first edge; load the "
            "table without a header, or give source_column and target_column"
        )


def _with_index(frame: Frame, request: Request) -> tuple[Frame, Request]:
    """Put after the columns those levels of the index that hold ends, or that the caller names."""
    levels = [name for name in frame.levels if name not in frame.names]
    lifted = [name for name in levels if name in request.columns.values()]
    asked = [end for end in (request.source_column, request.target_column) if end is not None]
    if len(asked) < 2 and not names.names_both_ends(frame.names):
        if names.names_both_ends([*frame.names, *levels]):
            lifted += [name for name in levels if names.names_end(name)]
        elif not asked and len(levels) > 1 and _index_has_no_rivals(frame, levels, request):
            lifted += levels[:2]
            request = request._replace(source_column=levels[0], target_column=levels[1])
    if not lifted:
        return frame, request
    lifted = [name for name in levels if name in lifted]
    header = frame.names if frame.has_header else [f"value_{name}" for name in frame.names]
    added = {name: frame.levels[name] for name in lifted}
    if len(levels) == 3 and lifted == levels[:2] and "key" not in header:  # as a multigraph's is
        added["key"] = frame.levels[levels[2]]
    return replace(
        frame, names=[*header, *added], columns=[*frame.columns, *added.values()]
    ), request


def _index_has_no_rivals(frame: Frame, levels: list[Hashable], request: Request) -> bool:
    """Whether only the first two levels of the index could hold the ends of the links."""
    rivals = [
        name
        for name, column in zip(frame.names, frame.columns, strict=True)
        if not (
            names.names_measure(name) or names.names_bookkeeping(name) or name == request.weight
        )
        and not (is_flag(names.key(name), []) or column.dtype.is_float())
    ]
    more = [name for name in levels[2:] if name != "level_2" and not names.names_bookkeeping(name)]
    if len(rivals) > 1 or more:
        cause = (
            "the ends are looked for in the columns, but the index may hold them; give "
            f"source_column and target_column, such as {levels[0]!r} and {levels[1]!r}"
        )
        warn(str(frame.error(cause)))
    return len(rivals) < 2 and not more


def _named_matrix(frame: Frame, request: Request) -> Edges | None:
    """The matrix, if the names of the columns come again in the index, or in the first column."""
    sides = [(0, "", side) for side in frame.levels.values() if len(frame.levels) == 1]
    corner = "" if names.key(frame.names[0]) in ("", "unnamed0") else str(frame.names[0])
    for first, above, side in [] if frame.is_numbered else [(1, corner, frame.columns[0]), *sides]:
        top, cells = frame.names[first:], partial(_cells, frame.columns[first:])
        down = texts(side.head(len(top) + 2))
        if not first and down[:1] == ["0"] and names.counts_rows(down) and str(top[0]) != "0":
            continue  # rows that are merely numbered
        if adjacency.has_names_on_both_sides(above, list(map(str, top)), down, cells):
            if (found := cells()) is None:
                raise frame.error("a cell of this adjacency matrix is not a number; convert it")
            rows = side.to_list()
            ids = list(map(_plain, [*rows, *adjacency.as_down_the_side(top, rows)]))
            is_mixed = len(set(ids)) > len(set(map(str, ids)))  # read_csv leaves a header as text
            numbered = number_names(list(map(str, ids))) if is_mixed else _numbered(ids)
            return adjacency.matrix_edges(found, request, frame.error, numbered)
    return None


def _bare_matrix(frame: Frame, request: Request) -> Edges | None:
    """Read a square of numbers without row names as a matrix, or return None if it is a list."""
    width, top = len(frame.columns), frame.names if frame.has_header else []
    cells = _cells(frame.columns) if width == len(frame.rows) and len(frame.levels) < 2 else None
    if cells is not None and frame.is_numbered and set(frame.rows) == set(range(width)):
        cells = cells[np.argsort(list(frame.rows))]
    if cells is None or not adjacency.looks_like_matrix(top, cells):
        return None
    is_wide, is_hollow = width > adjacency.LIST_COLUMNS, not cells.diagonal().any()
    is_matrix = not request.columns and (is_wide or (is_hollow and not (top and frame.levels)))
    if not (is_matrix and is_wide and is_hollow):
        advice = "pass its .to_numpy() for a matrix, or give source_column=0, target_column=1"
        warn(str(frame.error(f"{adjacency.both_readings(is_matrix)}; {advice} for a list")))
    numbered = _numbered(top * 2) if top else None
    return adjacency.matrix_edges(cells, request, frame.error, numbered) if is_matrix else None


def _cells(columns: list[Any]) -> np.ma.MaskedArray | None:
    """The numbers, also of a table of objects that was filled cell by cell."""
    found = []
    for values in map(masked, columns):
        if values.dtype == object and all(isinstance(v, Real | Decimal) for v in values.data):
            numbers = [v if isinstance(v, Integral) else float(v) for v in values.data]
            values = np.ma.array(numbers, mask=values.mask)
        if values.dtype.kind not in "biuf":
            return None
        found.append(values)
    return np.ma.column_stack(found)


def _numbers(frame: Frame, k: int) -> np.ma.MaskedArray:
    values = masked(frame.columns[k])
    is_numeric = values.dtype.kind in "iuf"
    if not (is_numeric or all(isinstance(value, Real | Decimal) for value in values.data)):
        raise frame.error(f"column {frame.names[k]!r} does not hold numbers; convert it")
    return values


def _filled(frame: Frame, k: int, role: str) -> np.ndarray:
    values = masked(frame.columns[k])
    gaps = np.ma.getmaskarray(values)
    if values.dtype.kind in "OU" and not gaps.any():
        with suppress(ValueError):  # cells that are arrays, and are refused later
            gaps = values.data == ""
    if gaps.any():
        row = _plain(frame.rows[int(gaps.argmax())])
        raise frame.error(
            f"row {row!r} has no {role} in column {frame.names[k]!r}; fill it in or drop the row"
        )
    return values.data


def _coded(frame: Frame, k: int, role: str) -> tuple[np.ndarray, list[Hashable]]:
    """The place of each row's id among the distinct ids of a column, and those ids."""
    column = frame.columns[k]
    try:
        if hasattr(native := column.to_native(), "factorize"):  # pandas's own is the quickest
            places, distinct = native.factorize()
            ids = distinct.tolist()
            if (places < 0).any() or "" in ids:
                _filled(frame, k, role)
        elif (values := _filled(frame, k, role)).dtype.kind in "iuf":
            distinct, places = np.unique(values, return_inverse=True)
            ids = distinct.tolist()
        else:
            ids, places = encoded(values.tolist() if values.dtype == object else column.to_list())
    except (TypeError, NotImplementedError) as error:
        raise frame.error(f"column {frame.names[k]!r} cannot name vertices: {error}") from None
    return places, ids if set(map(type, ids)) <= {int, str} else list(map(_plain, ids))


def _numbered(ids: list[Any]) -> tuple[np.ndarray, np.ndarray]:
    """The labels, sorted if they can be compared, and the position of each id."""
    labels, places = encoded(ids)
    try:
        order = np.array(sorted(range(len(labels)), key=labels.__getitem__), np.int64)
    except TypeError:
        _refuse_numbers_as_text(labels)
        return label_array(labels), places
    return label_array(object_array(labels)[order].tolist()), np.argsort(order)[places]


def _plain(label: Any) -> Any:
    """Whole numbers as `int`: pandas turns a column of ids into floats when it meets a gap."""
    if type(label) in (int, str, bool) or not isinstance(label, Real):
        return label
    if isinstance(label, Integral) or float(label).is_integer():
        if not isinstance(label, Integral) and abs(float(label)) >= 2**53:
            raise InvalidGraphError(
                f"the id {label!r} is a float, and too large to be exact; keep the ids as integers"
            )
        return int(label)  # type: ignore[call-overload]
    return label


def _refuse_numbers_as_text(labels: list[Any]) -> None:
    """`read_csv` types each column by itself, so one id may come as both 7 and "7"."""
    texts = {label for label in labels if isinstance(label, str)}
    for label in labels if texts else ():
        if type(label) is int and str(label) in texts:
            raise InvalidGraphError(
                f"the ids {label} and '{label}' would be two vertices; give both columns one type"
            )
