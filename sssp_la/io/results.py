"""Distances to CSV, JSON and .npy files."""

import json
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from io import BytesIO
from itertools import chain
from pathlib import PurePath
from typing import IO, Any

import numpy as np

from ..errors import DistanceOverflowError, ParameterError
from .atomic import atomic_write

Destination = str | os.PathLike[str] | IO[str]
Vertices = np.ndarray | Sequence[Any]

_FORMATS = ("csv", "json", "npy")
_ROWS_AT_ONCE = 2**16
#: How a formula opens. A signed number is not one.
_FORMULA = re.compile(r"(?![-+][0-9]+(\.[0-9]+)?\Z)(\s*[-=+@＝＋－＠]|[\t\r])")
#: Spreadsheets in some countries split at semicolons, and all of them at tabs.
_NEEDS_QUOTES = re.compile(r'[,;"\t\r\n]|\A\s|\s\Z|\A\Z')


def output_format(path: str | os.PathLike[str]) -> str:
    """The format that the suffix of `path` asks for: "csv", "json" or "npy"."""
    suffix = PurePath(path).suffix.lower().removeprefix(".")
    if suffix not in _FORMATS:
        raise ParameterError(
            f"cannot tell which format to write to {os.fspath(path)!r}; "
            "end the name with .csv, .json or .npy"
        )
    return suffix


def write_distances(
    dest: Destination, vertices: Vertices, distances: np.ndarray, *, format: str | None = None
) -> None:
    """Write one distance for each vertex, to a path or an open text stream.

    `distances` holds floats with `inf` for unreached, or integers that are masked for unreached.
    """
    if np.shape(distances) != (len(vertices),):
        raise ParameterError(f"{len(vertices)} vertices need as many distances")
    format = _format_for(dest, format)
    if format == "npy":
        _write(dest, _npy(distances.shape, [_exact_floats(distances)]))
    elif format == "csv":
        _write(dest, _csv_distances(vertices, distances))
    else:
        _write(dest, _json_distances(vertices, distances))


def write_table(
    dest: Destination,
    sources: Vertices,
    targets: Vertices,
    blocks: Iterable[np.ndarray],
    *,
    format: str | None = None,
) -> None:
    """Write a row for each source and a column for each target, holding one block at a time."""
    format, shape = _format_for(dest, format), (len(sources), len(targets))
    blocks = _checked(blocks, shape)
    if format == "npy":
        _write(dest, _npy(shape, blocks))
    else:
        rows = map(_row, chain.from_iterable(blocks))
        _write(dest, (_csv_table if format == "csv" else _json_table)(sources, targets, rows))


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


def _numerals(distances: np.ndarray, unreached: str) -> list[str]:
    """The shortest text that reads back as each distance."""
    return [unreached if d is None or d == np.inf else repr(d) for d in distances.tolist()]


def _row(distances: np.ndarray) -> str:
    """`,4,2.5,inf`: each distance after a comma."""
    cells = ",".join(["", *map(repr, distances.tolist()), ""])
    return cells.replace(".0,", ",").replace("None", "inf")[:-1]  # a masked cell is unreached


def _runs(count: int) -> Iterator[slice]:
    return (slice(start, start + _ROWS_AT_ONCE) for start in range(0, count, _ROWS_AT_ONCE))


def _csv_cell(label: Any) -> str:
    text = str(label)
    if isinstance(label, int | float | np.number):
        return text
    if _FORMULA.match(text):
        text = "'" + text
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def _csv_distances(vertices: Vertices, distances: np.ndarray) -> Iterator[str]:
    yield "vertex,distance\n"
    for run in _runs(len(vertices)):
        cells = map(_csv_cell, _listed(vertices[run]))
        yield "".join(map("{},{}\n".format, cells, _numerals(distances[run], "inf")))


def _csv_table(sources: Vertices, targets: Vertices, rows: Iterator[str]) -> Iterator[str]:
    yield ",".join(["source", *map(_csv_cell, _listed(targets))]) + "\n"
    for row, source in zip(rows, _listed(sources), strict=True):
        yield f"{_csv_cell(source)}{row}\n"


def _json_label(label: Any) -> str:
    """Numbers, text and tuples as JSON has them; any other label as its text."""
    if isinstance(label, np.number | np.bool_):
        label = label.item()
    if type(label) is int:
        return str(label)
    if isinstance(label, tuple):
        return _json_list(label)
    is_native = isinstance(label, str | int) or (isinstance(label, float) and np.isfinite(label))
    return json.dumps(label if is_native else str(label))


def _json_list(labels: Vertices) -> str:
    return f"[{', '.join(map(_json_label, _listed(labels)))}]"


def _json_distances(vertices: Vertices, distances: np.ndarray) -> Iterator[str]:
    record = '\n{{"vertex": {}, "distance": {}}}'.format
    yield "["
    for run in _runs(len(vertices)):
        labels = map(_json_label, _listed(vertices[run]))
        records = map(record, labels, _numerals(distances[run], "null"))
        yield ("," if run.start else "") + ",".join(records)
    yield "\n]\n"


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
