"""Graphs from files and to files."""

import os
from typing import IO, Any

from .. import io
from .graph import Graph, GraphLike, as_graph, inside


def read_graph(
    path: str | os.PathLike[str] | IO[Any],
    *,
    format: str | None = None,
    directed: Any = ...,
    weight: Any = ...,
    duplicates: str = "min",
    source_column: str | int | None = None,
    target_column: str | int | None = None,
) -> Graph:
    """Read a graph from a path or an open file, plain or compressed.

    Matrix Market, DIMACS, METIS, TNTP, SciPy's .npz and edge lists are told apart by their
    content; `format` overrides that. In a table, `weight`, `source_column` and `target_column`
    take a name or a position. `directed` and `duplicates` are as for `Graph`.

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
    """
    edges = io.read_edges(
        path, format=format, weight=weight, source_column=source_column, target_column=target_column
    )
    return Graph(edges, directed=directed, duplicates=duplicates)


def write_graph(A: GraphLike, path: str | os.PathLike[str]) -> None:
    """Write Matrix Market that `read_graph` reads back exactly. The file is replaced atomically."""
    io.write_matrix_market(path, inside(as_graph(A)).as_edges())
