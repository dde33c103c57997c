"""`read_graph` and `write_graph`, which read a `Graph` from a file and write it to a file."""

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
    """Read a graph from a file, and return it as a `Graph`.

    The format is recognised from the content. The file may be compressed with gzip, bzip2 or xz,
    and may be inside a tar or zip archive. If the file can be understood in two ways, there is a
    warning or an error that names the option which settles the question. Print the graph to see how
    the file was read. docs/files.md describes the formats and the rules.

    A link is one connection as the file lists it, usually as one row. A column of a table is given
    by its name, or by its number counted from 0.

    Parameters
    ----------
    path
        A path, or a file that is open in text or binary mode. A folder of Parquet files works too.
    format
        The format, if the content is ambiguous: "mtx", "dimacs", "metis", "tntp", "npz",
        "edgelist", "csv", "counted", "headed", "adjacency", "graphml", "gml", "gexf", "pajek" or
        "parquet".
    directed
        False lets every link go both ways. True lets each link go forwards only, if the file leaves
        the direction in doubt. By default the file decides.
    weight
        The column or attribute that holds the weights, or an array with a weight for each link.
        None gives every edge the weight 1. By default the weights are the column named "weight", or
        else the only column that could hold weights.
    duplicates
        How to merge several links from the same vertex to the same vertex. "min" keeps the smallest
        weight, "max" keeps the largest, "sum" adds the weights, and "error" refuses the file. By
        default, a shortest-path search uses the smallest.
    source_column, target_column
        The columns that hold the vertices at which each link starts and ends. By default they are
        recognised by their headers, or else are the first two columns.
    direction_column
        A column that holds 1 if the link goes forwards, -1 if it goes backwards, and 0 if it goes
        both ways.
    member
        The name of the file to read from an archive, or of the sheet to read from a workbook.
    no_through
        The vertices to close. A route may start or end at a closed vertex, but may not pass through
        it. By default the file decides, and `()` closes no vertex.

    Raises
    ------
    GraphFormatError
        If the content is not a valid graph file. The error names the file, the line and the cause.
    InvalidGraphError
        If `duplicates` is "error" and the file repeats a link.
    LimitError
        If the file exceeds one of the limits in docs/files.md.
    ParameterError
        If an option has a value that is not allowed, or does not apply to the file's format.
    MissingExtraError
        If the file is Parquet or a workbook, and the package that reads it is not installed.
    OSError
        If the file cannot be opened.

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
    """Write a graph as a Matrix Market file, which `read_graph` reads back exactly.

    Labels and closed vertices are stored in comments, which other programs ignore. Several links
    from the same vertex to the same vertex are written as one edge, with the weight that a
    shortest-path search would use. If writing fails, an existing file stays unchanged.

    Parameters
    ----------
    A
        A `Graph`, or any input that `Graph` accepts.
    path
        The file to write. If its name ends with .gz, .bz2 or .xz, the file is compressed.

    Raises
    ------
    ParameterError
        If a label is not a number, a string, or a tuple of numbers and strings.
    OSError
        If the file cannot be written.
    """
    parts = inside(as_graph(A))
    io.write_matrix_market(path, replace(parts.as_edges(), no_through=parts.no_through))
