"""Parquet, in and out, by PyArrow."""

import os
from collections.abc import Iterable
from itertools import chain
from typing import Any

from ...errors import GraphFormatError, ParameterError, import_extra
from .. import limits
from ..atomic import atomic_write
from ..source import Content

_CELL_BYTES = 8


def load_parquet(content: Content) -> Any:
    """The file as a `pyarrow.Table`. Text stays coded, so a long name that repeats is held once."""
    parquet, arrow = import_extra("pyarrow.parquet", "parquet"), import_extra("pyarrow", "parquet")
    try:
        about = parquet.read_metadata(arrow.BufferReader(content.data))
        groups = [about.row_group(k) for k in range(about.num_row_groups)]
        parts = [group.column(k) for group in groups for k in range(group.num_columns)]
        size = sum(
            max(part.total_uncompressed_size, _CELL_BYTES * part.num_values) for part in parts
        )
        limits.check_limit(size, limits.room_to_expand(len(content.data)), "bytes", content.name)
        texts = {part.path_in_schema for part in parts if part.physical_type == "BYTE_ARRAY"}
        return parquet.ParquetFile(arrow.BufferReader(content.data), read_dictionary=texts).read()
    except (arrow.ArrowException, OSError, UnicodeError) as error:
        cause = f"the Parquet file is damaged or cut short ({error}); get the file again"
        raise GraphFormatError(cause, content.name) from None


def label_type(columns: Iterable[Iterable[Any]]) -> Any:
    """int64 if that holds every vertex in the columns, and else text."""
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
    """Write each part, a list of columns, as it comes. Masked cells become nulls."""
    parquet, arrow = import_extra("pyarrow.parquet", "parquet"), import_extra("pyarrow", "parquet")
    if not isinstance(path, str | os.PathLike):
        raise ParameterError("a text stream cannot hold Parquet; give a path")
    tables = (arrow.table(list(map(arrow.array, part)), names) for part in parts)
    first = next(tables, None) or arrow.table([[]] * len(names), names)
    with atomic_write(path) as file, parquet.ParquetWriter(file, first.schema) as writer:
        for table in chain([first], tables):
            writer.write_table(table)
