"""Write distances, routes and other tables to CSV, JSON, Parquet and .npy files."""

import json
import os
import re
from collections.abc import Container, Iterable, Iterator, Sequence
from io import BytesIO
from itertools import chain
from pathlib import PurePath
from typing import IO, Any

import numpy as np

from ..errors import DistanceOverflowError, ParameterError, import_extra
from .atomic import atomic_write
from .formats.parquet import label_column, label_type, write_parquet

Destination = str | os.PathLike[str] | IO[str]
Vertices = np.ndarray | Sequence[Any]
#: Some rows of a table, stored by column. Outside the numeric columns, a cell is a label, a list of
#: labels, or None.
Records = dict[str, Any]

_FORMATS = ("csv", "json", "npy", "parquet")
_ROWS_AT_ONCE, _ROUTES_AT_ONCE = 2**16, 2**10
#: Matches the beginning of a cell that a spreadsheet would run as a formula. A plain number with a
#: sign does not match.
_FORMULA = re.compile(r"(?![-+][0-9]+(\.[0-9]+)?\Z)(\s*[-=+@＝＋－＠]|[\t\r])")
#: Spreadsheets in some countries split at semicolons, and all of them at tabs.
_NEEDS_QUOTES = re.compile(r'[,;"\t\r\n]|\A\s|\s\Z|\A\Z')


def output_format(path: str | os.PathLike[str]) -> str:
    """Return the format that the suffix of `path` selects: "csv", "json", "npy" or "parquet".

    Any other suffix raises `ParameterError`. The suffix .parquet raises `MissingExtraError` if
    PyArrow is not installed.
    """
    suffix = PurePath(path).suffix.lower().removeprefix(".")
    if suffix not in _FORMATS:
        raise ParameterError(
            f"cannot tell which format to write to {os.fspath(path)!r}; "
            "end the name with .csv, .json, .npy or .parquet"
        )
    if suffix == "parquet":
        import_extra("pyarrow.parquet", "parquet")
    return suffix


def write_distances(
    dest: Destination,
    vertices: Vertices,
    distances: np.ndarray,
    *,
    format: str | None = None,
    **more: Vertices,
) -> None:
    """Write a row for each vertex, with its distance.

    Parameters
    ----------
    dest
        A path, or a stream that is open for text.
    vertices
        The label of each row.
    distances
        A distance for each row. Use floats with `inf` for an unreached vertex, or a masked array of
        integers in which the unreached vertices are masked.
    format
        "csv", "json", "npy" or "parquet". By default the suffix of the path decides, and a stream
        gets CSV.
    **more
        Further columns of labels, by name. A .npy file holds only the distances.

    Raises
    ------
    ParameterError
        If the format is unknown, or the numbers of vertices and distances differ.
    DistanceOverflowError
        If the float64 of a .npy file would round an integer distance.
    """
    if np.shape(distances) != (len(vertices),):
        raise ParameterError(f"{len(vertices)} vertices need as many distances")
    format = _format_for(dest, format)
    if format == "npy":
        _write(dest, _npy(distances.shape, [_exact_floats(distances)]))
        return
    columns = {"vertex": vertices, "distance": distances, **more}
    runs = ({name: cells[run] for name, cells in columns.items()} for run in _runs(len(vertices)))
    _write_records(dest, format, runs, [vertices, *more.values()])


def write_table(
    dest: Destination,
    sources: Vertices,
    targets: Vertices,
    blocks: Iterable[np.ndarray],
    *,
    format: str | None = None,
    long: bool = False,
) -> None:
    """Write a table of distances, with a row for each source and a column for each target.

    `blocks` yields the rows of the table a few at a time, and only one block is held in memory. If
    `long` is True, the file has a row for each pair of a source and a target instead. `dest` and
    `format` have the same meaning as for `write_distances`. The function raises `ParameterError` if
    the blocks do not fit the numbers of sources and targets.
    """
    format, shape = _format_for(dest, format), (len(sources), len(targets))
    blocks = _checked(blocks, shape)
    if format == "npy":
        _write(dest, _npy(shape, blocks))
    elif long:
        _write_records(dest, format, _pairs(sources, targets, blocks), [sources, targets], True)
    elif format == "parquet":
        kind, names = label_type([sources]), ["source", *map(str, _listed(targets))]
        if len(set(names)) < len(names):
            raise ParameterError("Parquet's columns need distinct names; write the long form")
        parts = (
            [label_column(rows, kind), *block.T] for rows, block in _with_sources(sources, blocks)
        )
        write_parquet(dest, names, parts)
    else:
        rows = map(_row, chain.from_iterable(blocks))
        _write(dest, (_csv_table if format == "csv" else _json_table)(sources, targets, rows))


def write_routes(
    dest: Destination,
    sources: Vertices,
    targets: Vertices,
    distances: np.ndarray,
    routes: Any,
    everyone: Vertices,
) -> None:
    """Write a row for each pair, with its source, its target, its distance and its route.

    `routes[k]` lists the vertices on the route of pair k. `everyone` holds all the graph's labels,
    which determine the type of the columns in a Parquet file.
    """
    runs = (
        {"source": sources[run], "target": targets[run], "distance": distances[run]}
        | {"route": [routes[k] for k in range(len(sources))[run]]}
        for run in (slice(k, k + _ROUTES_AT_ONCE) for k in range(0, len(sources), _ROUTES_AT_ONCE))
    )
    _write_records(dest, _format_for(dest, None), runs, [everyone], True)


def write_flows(dest: Destination, links: dict[Any, np.ndarray], flows: np.ndarray) -> None:
    """Write a row for each link, with all its columns and then its flow."""
    columns = {f"{name}{'_' * (name == 'flow')}": cells for name, cells in links.items()}
    columns["flow"] = flows
    runs = ({name: cells[run] for name, cells in columns.items()} for run in _runs(len(flows)))
    ends: list[Vertices] = [links["tail"], links["head"]]
    numeric = list(columns)[2:]
    _write_records(dest, _format_for(dest, None), runs, ends, True, numeric)


def write_measures(dest: Destination, vertices: Vertices, columns: dict[str, np.ndarray]) -> None:
    """Write a row for each vertex, with the vertex's value in each of the named columns."""
    table = {"vertex": vertices} | columns
    runs = ({name: cells[run] for name, cells in table.items()} for run in _runs(len(vertices)))
    _write_records(dest, _format_for(dest, None), runs, [vertices], True, columns.keys())


def write_rows(dest: Destination, names: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    """Write a small table of text and numbers as CSV, JSON or Parquet. None is an empty cell."""
    columns = {name: [row[k] for row in rows] for k, name in enumerate(names)}
    if (format := _format_for(dest, None)) == "npy":
        raise ParameterError("this table can be written as .csv, .json or .parquet")
    if format == "parquet":
        write_parquet(dest, list(columns), [list(map(_of_one_type, columns.values()))])
    else:
        _write_records(dest, format, iter([columns]), [], numeric=())


def _of_one_type(cells: list[Any]) -> list[Any]:
    """A column of Parquet has a single type, so a mixture of numbers and text becomes text."""
    kinds = {type(cell) for cell in cells if cell is not None}
    if kinds <= {int, float} and all(cell is None or abs(cell) < 2**53 for cell in cells):
        return cells
    return cells if kinds in ({bool}, {float}) else [c if c is None else str(c) for c in cells]


def _with_sources(
    sources: Vertices, blocks: Iterable[np.ndarray]
) -> Iterator[tuple[list[Any], np.ndarray]]:
    start = 0
    for block in blocks:
        yield _listed(sources[start : start + len(block)]), block
        start += len(block)


def _pairs(sources: Vertices, targets: Vertices, blocks: Iterable[np.ndarray]) -> Iterator[Records]:
    heads = np.fromiter(_listed(targets), object)
    for rows, block in _with_sources(sources, blocks):
        tails, cells = np.fromiter(rows, object), block.ravel()
        for run in _runs(len(cells)):
            row, column = np.divmod(np.arange(*run.indices(len(cells))), len(heads))
            yield {"source": tails[row], "target": heads[column], "distance": cells[run]}


def _write_records(
    dest: Destination,
    format: str,
    runs: Iterator[Records],
    labels: list[Vertices],
    trim: bool = False,
    numeric: Container[str] = ("distance",),
) -> None:
    """`labels` has every vertex that occurs. With `trim`, whole floats are written as integers."""
    names = list(first := next(runs, dict.fromkeys(("source", "target", "distance"), np.empty(0))))
    runs = chain([first], runs)
    if format == "parquet":
        kind = label_type(labels)
        parts = (
            [
                c if name in numeric else label_column(_listed(c), kind, name == "route")
                for name, c in run.items()
            ]
            for run in runs
        )
        write_parquet(dest, names, parts)
        return
    if format == "csv":
        row, cell, unreached = ",".join(["{}"] * len(names)) + "\n", _csv_cell, "inf"
    else:
        keys = (_json_label(name).replace("{", "{{").replace("}", "}}") for name in names)
        fields = ", ".join(f"{key}: {{}}" for key in keys)
        row, cell, unreached = f",\n{{{{{fields}}}}}", _json_label, "null"

    def lines(run: Records) -> str:
        columns = (
            _numerals(cells, unreached, trim) if name in numeric else map(cell, _listed(cells))
            for name, cells in run.items()
        )
        return "".join(map(row.format, *columns))

    if format == "csv":
        _write(dest, chain([",".join(map(_csv_cell, names)) + "\n"], map(lines, runs)))
    else:
        _write(dest, chain(["[" + lines(next(runs))[1:]], map(lines, runs), ["\n]\n"]))


def _format_for(dest: Destination, format: str | None) -> str:
    if format is None:
        return output_format(dest) if isinstance(dest, str | os.PathLike) else "csv"
    if format not in _FORMATS:
        raise ParameterError(f"format must be one of {', '.join(_FORMATS)}; got {format!r}")
    return format


def _write(dest: Destination, pieces: Iterable[str | bytes]) -> None:
    if isinstance(dest, str | os.PathLike):
        with atomic_write(dest) as file:
            for piece in pieces:
                file.write(
                    piece.encode(errors="backslashreplace") if isinstance(piece, str) else piece
                )
        return
    for piece in pieces:
        if isinstance(piece, str):
            dest.write(piece)
        elif hasattr(dest, "buffer"):
            dest.flush()
            dest.buffer.write(piece)
        else:
            raise ParameterError("a text stream cannot hold .npy; give a path")


def _checked(blocks: Iterable[np.ndarray], shape: tuple[int, int]) -> Iterator[np.ndarray]:
    rows = 0
    for block in blocks:
        rows += len(block)
        if block.shape[1:] != shape[1:] or rows > shape[0]:
            raise ParameterError(f"a block of shape {block.shape} does not fit the {shape} table")
        yield block
    if rows != shape[0]:
        raise ParameterError(f"{shape[0]} sources need as many rows; got {rows}")


def _listed(vertices: Vertices) -> list[Any]:
    return vertices.tolist() if isinstance(vertices, np.ndarray) else list(vertices)


def _numerals(distances: np.ndarray, unreached: str, trim: bool) -> list[str]:
    """The shortest text that reads back as each distance."""
    numerals = [unreached if d is None or d == np.inf else repr(d) for d in distances.tolist()]
    if distances.dtype.kind == "f" and not (np.asarray(distances) > -np.inf).all():
        # Only another column of a table of links can have an empty cell, and JSON has no infinity.
        spelt = {"nan": "null", "-inf": "null"} if unreached == "null" else {"nan": ""}
        numerals = [spelt.get(numeral, numeral) for numeral in numerals]
    return [numeral.removesuffix(".0") for numeral in numerals] if trim else numerals


def _row(distances: np.ndarray) -> str:
    """`,4,2.5,inf`: each distance after a comma."""
    cells = ",".join(["", *map(repr, distances.tolist()), ""])
    return cells.replace(".0,", ",").replace("None", "inf")[:-1]  # a masked cell is unreached


def _runs(count: int) -> Iterator[slice]:
    return (slice(start, start + _ROWS_AT_ONCE) for start in range(0, count or 1, _ROWS_AT_ONCE))


def _csv_cell(label: Any) -> str:
    if isinstance(label, int | float | np.number) or label is None:
        return "" if label is None else str(label)
    text = _json_list(label, ascii=False) if isinstance(label, list) else str(label)
    if _FORMULA.match(text):
        text = "'" + text
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def _csv_table(sources: Vertices, targets: Vertices, rows: Iterator[str]) -> Iterator[str]:
    yield ",".join(["source", *map(_csv_cell, _listed(targets))]) + "\n"
    for row, source in zip(rows, _listed(sources), strict=True):
        yield f"{_csv_cell(source)}{row}\n"


def _json_label(label: Any, ascii: bool = True) -> str:
    """Numbers, text and tuples as JSON has them; any other label as its text."""
    if isinstance(label, np.number | np.bool_):
        label = label.item()
    if type(label) is int:
        return str(label)
    if isinstance(label, tuple | list):
        return _json_list(label, ascii)
    is_native = isinstance(label, str | int | None) or (
        isinstance(label, float) and np.isfinite(label)
    )
    return json.dumps(label if is_native else str(label), ensure_ascii=ascii)


def _json_list(labels: Vertices, ascii: bool = True) -> str:
    return f"[{', '.join(_json_label(label, ascii) for label in _listed(labels))}]"


def _json_table(sources: Vertices, targets: Vertices, rows: Iterator[str]) -> Iterator[str]:
    yield f'{{"sources": {_json_list(sources)},\n"targets": {_json_list(targets)},\n"distances": ['
    for k, row in enumerate(rows):
        yield f"{',' if k else ''}\n[{row[1:].replace('inf', 'null')}]"
    yield "\n]}\n"


def _exact_floats(distances: np.ndarray) -> np.ndarray:
    if distances.dtype.kind != "f":
        reached = np.ma.compressed(distances)
        for distance in reached[(reached > 2**53) | (reached < -(2**53))].tolist():
            if float(distance) != distance:
                raise DistanceOverflowError(
                    f"the floats of a .npy file would round the distance {distance}; "
                    "write .csv or .json"
                )
    return np.ma.filled(distances.astype(np.float64), np.inf)


def _npy(shape: tuple[int, ...], blocks: Iterable[np.ndarray]) -> Iterator[bytes]:
    """An array of the first block's type."""
    blocks = iter(blocks)
    first = next(blocks, np.empty(0))
    header = BytesIO()
    description = {"descr": first.dtype.str, "fortran_order": False, "shape": shape}
    np.lib.format.write_array_header_1_0(header, description)
    yield header.getvalue()
    for block in chain([first], blocks):
        yield block.astype(first.dtype, copy=False).tobytes()
