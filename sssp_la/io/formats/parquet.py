"""Read and write Parquet files with PyArrow."""

import os
from collections.abc import Iterable
from itertools import chain
from pathlib import Path
from typing import Any

from ...errors import GraphFormatError, ParameterError, import_extra
from .. import limits
from ..atomic import atomic_write
from ..doubts import warn
from ..source import Content

_CELL_BYTES = 8


def parts_in(path: Path) -> list[Path]:
    """List the Parquet files in a folder and its subfolders, or return [] if `path` is no folder.

    Spark and Dask write a large table as such a folder.
    """
    parts = sorted(path.rglob("*.parquet")) if path.is_dir() else []
    return [part for part in parts if not part.name.startswith((".", "_")) and part.is_file()]


def load_parquet(content: Content) -> Any:
    """Return the Parquet file, or the folder of Parquet files, as a `pyarrow.Table`."""
    parquet, arrow = import_extra("pyarrow.parquet", "parquet"), import_extra("pyarrow", "parquet")
    parts = parts_in(content.path) if content.path and not content.data else []
    try:
        if not parts:
            source = arrow.BufferReader(content.data)
            coded = _checked(parquet.ParquetFile(source), len(content.data), content.name)
            return parquet.ParquetFile(source, read_dictionary=coded).read()
        files = ((parquet.ParquetFile(part), part.stat().st_size, str(part)) for part in parts)
        coded = set.intersection(*(_checked(*file) for file in files))
        if keys := {name.partition("=")[0] for name in _folders(content, parts) if "=" in name}:
            cause = f"the column {min(keys)!r} is only in the names of its folders, and is not read"
            warn(f"{content.name}: {cause}; if it is needed, pass pandas.read_parquet(folder)")
        tables = [parquet.ParquetFile(part, read_dictionary=coded).read() for part in parts]
        return arrow.concat_tables(tables, promote_options="permissive")
    except (arrow.ArrowException, OSError, UnicodeError) as error:
        cause = f"the Parquet file is damaged or cut short ({error}); get the file again"
        raise GraphFormatError(cause, content.name) from None


def _folders(content: Content, parts: list[Path]) -> set[str]:
    return {name for part in parts for name in part.parent.relative_to(content.name).parts}


def _checked(file: Any, file_bytes: int, name: str) -> set[str]:
    """Check the size that a file expands to, and return the text columns that can stay coded.

    A coded column holds a long name only once, however often it repeats. PyArrow cannot keep text
    with a delta encoding in that form, so such text is measured by reading it in batches.
    """
    about, room = file.metadata, limits.room_to_expand(file_bytes)
    groups = [about.row_group(k) for k in range(about.num_row_groups)]
    chunks = [group.column(k) for group in groups for k in range(group.num_columns)]
    size = sum(max(c.total_uncompressed_size, _CELL_BYTES * c.num_values) for c in chunks)
    limits.check_limit(size, room, "bytes", name)
    texts = [chunk for chunk in chunks if chunk.physical_type == "BYTE_ARRAY"]
    deltas = {c.path_in_schema for c in texts if any("DELTA" in each for each in c.encodings)}
    for batch in file.iter_batches(1024, columns=sorted(deltas)) if deltas else ():
        limits.check_limit(size := size + batch.nbytes, room, "bytes", name)
    return {chunk.path_in_schema for chunk in texts} - deltas


def label_type(columns: Iterable[Iterable[Any]]) -> Any:
    """Return Arrow's int64 type if all the labels fit that type, and else its string type."""
    arrow = import_extra("pyarrow", "parquet")
    cells = chain.from_iterable(c for c in columns if getattr(c, "dtype", None) != "int64")
    labels = chain.from_iterable(c if isinstance(c, list) else [c] for c in cells if c is not None)
    fit = all(type(label) is int and -(2**63) <= label < 2**63 for label in labels)
    return arrow.int64() if fit else arrow.string()


def label_column(cells: list[Any], kind: Any, are_lists: bool = False) -> Any:
    arrow = import_extra("pyarrow", "parquet")
    if kind == arrow.string():
        cells = [c if c is None else list(map(str, c)) if are_lists else str(c) for c in cells]
    return arrow.array(cells, arrow.list_(kind) if are_lists else kind)


def write_parquet(path: Any, names: list[str], parts: Iterable[list[Any]]) -> None:
    """Write a table one part at a time. Each part is a list of columns.

    Masked cells are written as nulls.
    """
    parquet, arrow = import_extra("pyarrow.parquet", "parquet"), import_extra("pyarrow", "parquet")
    if not isinstance(path, str | os.PathLike):
        raise ParameterError("a text stream cannot hold Parquet; give a path")
    tables = (arrow.table(list(map(arrow.array, part)), names) for part in parts)
    first = next(tables, None) or arrow.table([[]] * len(names), names)
    with atomic_write(path) as file, parquet.ParquetWriter(file, first.schema) as writer:
        for table in chain([first], tables):
            writer.write_table(table)
