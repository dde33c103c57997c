"""Graphs from files and to files."""

import os
from dataclasses import replace
from typing import IO, Any

from .. import io
from .graph import Graph, GraphLike, as_graph, inside, is_array, said
from .parquet import READERS


def read_graph(
    path: str | os.PathLike[str] | IO[Any],
    *,
    format: str | None = None,
    directed: Any = ...,
    weight: Any = ...,
    duplicates: str | None = None,
    source_column: str | int | None = None,
    target_column: str | int | None = None,
    direction_column: str | int | None = None,
    member: str | None = None,
    no_through: Any = None,
) -> Graph:
    """Read a graph from a path or an open file, plain or compressed.

    The formats in docs/files.md are told apart by their content; `format` overrides that. In a
    table, `weight` and the three columns take a name or a position. `member` picks a file of an
    archive, or a sheet of a workbook. The other keywords are as for `Graph`.

    Raises
    ------
    GraphFormatError
        If the file cannot be read. The error gives the file, the line and the cause.
    LimitError
        If it is larger than the limits in docs/files.md.

    Examples
    --------
    >>> from io import StringIO
    >>> read_graph(StringIO("p sp 3 2\\na 1 2 5\\na 2 3 4\\n"))
    <Graph: 3 vertices, 2 edges, integer weights 4 to 5>
      read as DIMACS; directed; weights as written
    """
    columns = None if is_array(weight) else weight, source_column, target_column, direction_column
    edges = io.read_file(path, io.Request(*columns, said(directed), format, member), READERS)
    given = weight if is_array(weight) else ...
    return Graph(
        edges, directed=directed, weight=given, duplicates=duplicates, no_through=no_through
    )


def write_graph(A: GraphLike, path: str | os.PathLike[str]) -> None:
    """Write Matrix Market that `read_graph` reads back exactly. The file is replaced atomically."""
    parts = inside(as_graph(A))
    io.write_matrix_market(path, replace(parts.as_edges(), no_through=parts.no_through))
