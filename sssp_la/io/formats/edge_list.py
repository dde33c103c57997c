"""Read edge lists, which are tables with one link in each row.

This covers CSV and TSV files, the SNAP and KONECT collections, the edge lists that NetworkX writes,
and LDBC's .e files with their .v files of vertices.
"""

import ast
import csv
import re
from contextlib import suppress
from dataclasses import replace
from io import StringIO
from itertools import chain
from pathlib import Path

import numpy as np

from ...errors import GraphFormatError
from ..edges import Edges
from ..source import COMPRESSIONS, Content, load
from ..tables import conventions, doubtful_ids
from ..tables.adjacency import read_adjacency
from ..tables.cells import read_body
from ..tables.columns import Request
from ..tables.directions import with_directions
from ..tables.header import find_table, first_rows
from ..tables.rows import BLANKS, COMMENT_MARKS, read_rows
from ..text import Text, excerpt

#: The line with which an LDBC .properties file declares that the graph is undirected.
_UNDIRECTED_PROPERTY = re.compile(rb"^[^#\n]*directed *= *false", re.IGNORECASE | re.MULTILINE)
_WITH_ATTRIBUTES = re.compile(r"""([^\s,;"]+)[\s,;]+([^\s,;"]+)[\s,;]+(\{(?:'.*)?\})""")
#: NetworkX writes attributes with `repr`. For NumPy's scalars, `inf` and `nan`, that text is not a
#: Python literal.
_NUMPY_SCALAR = re.compile(r"\b(?:np|numpy)\.(?:\w+\(('[^']*'|[^()]*)\)|(True|False)_)")
_NAMED_FLOAT = re.compile(r"(?<=': )(-?inf|nan)(?=[,}])")


def read_edge_list(text: Text, request: Request) -> Edges:
    """Read a table as an edge list, or as an adjacency matrix if the table has that form.

    The vertices of an edge list are the ids that occur in it, in sorted order.
    """
    text = _attributes_as_columns(text)
    if request.format == "csv":
        return _read(doubtful_ids.with_hashtags_quoted(text, True) or text, request)
    if quoted := doubtful_ids.with_hashtags_quoted(text, False):
        with suppress(GraphFormatError):
            return _read(quoted, request)
    return _read(text, request)


def _read(text: Text, request: Request) -> Edges:
    separator, rows = first_rows(text)
    numbered = next((k for k, row in enumerate(rows) if row.cells[0].isdigit()), 0)
    konect = conventions.konect_header(text, rows[numbered].start)
    if konect and not conventions.konect_header(text, rows[0].start):
        del rows[:numbered]  # a title
    if not konect and (matrix := read_adjacency(text, separator, rows, request)):
        return matrix
    table = find_table(text, separator, rows, request)
    if konect and table.counts:  # its counts are in a comment, so this is an edge
        cause = f"the table has {table.width} columns, but this row has another number"
        raise text.error(f"{cause}; correct or delete the line", table.counts[0].number)
    if konect:
        request = conventions.konect_request(text, table, konect[1], request)
    heading = table.heading(text)
    columns = heading.choose(request)
    vertices, properties = _companion(text, ".v"), _companion(text, ".properties")
    listed = [row.cells[0] for row in read_rows(vertices, BLANKS)] if vertices else []
    edges, flags, pair = read_body(text, table, columns, heading.numeric(columns), listed)
    if vertices and edges.n > len(known := set(listed)):
        stray = next(v for v in np.asarray(edges.labels).tolist() if str(v) not in known)
        raise text.error(f"vertex {stray!r} has an edge, but {vertices.name} does not list it")
    doubtful_ids.check_ids(text, table, columns, edges, request)
    edges = heading.noted(
        edges.noted(*["a title"] * table.has_title, format="an edge list"), columns
    )
    if konect:
        return conventions.as_konect(text, edges, konect, request)
    edges = conventions.as_counted(text, table, edges, request)
    edges = with_directions(edges, heading, columns, request, flags, pair)
    if properties and _UNDIRECTED_PROPERTY.search(properties.data):
        return replace(edges, directed=False)
    return conventions.as_commented(text, table, edges, request)


def _companion(text: Text, suffix: str) -> Text | None:
    """The file of the same stem beside an LDBC .e file, plain or compressed."""
    if suffix in text.beside:
        return Text(Content(text.beside[suffix], text.name.removesuffix(".e") + suffix))
    if text.suffix != ".e" or text.path is None:
        return None
    stem = text.path.name[: text.path.name.lower().rindex(".e")]
    for ending in ("", *COMPRESSIONS):
        for name in (stem + suffix + ending, stem + suffix.upper() + ending):
            if (path := Path(text.path.parent, name)).is_file():
                return Text(load(path))
    return None


def _attributes_as_columns(text: Text) -> Text:
    """NetworkX writes `1 2 {'weight': 3}`. Make that a table whose rows keep their line numbers."""
    lines = (line for line in text.lines() if not line.text.startswith(COMMENT_MARKS))
    first = next(lines, None)
    if first is None or not _WITH_ATTRIBUTES.fullmatch(first.text):
        return text
    rows, keys = {}, {}  # type: dict[int, tuple[str, str, dict]], dict[str, None]
    for line in chain([first], lines):
        match = _WITH_ATTRIBUTES.fullmatch(line.text)
        literal = _NUMPY_SCALAR.sub(r"\1\2", match[3] if match else "")
        try:
            attributes = dict(ast.literal_eval(_NAMED_FLOAT.sub(r"'\1'", literal)).items())
        except (ValueError, SyntaxError, TypeError, AttributeError, RecursionError):
            cause = f"expected two ids and plain attributes, but found {excerpt(line.text)}"
            raise text.error(cause, line.number) from None
        assert match
        rows[line.number] = (match[1], match[2], {"weight": 1} | attributes)
        keys |= dict.fromkeys(attributes)
    table = StringIO()
    writer = csv.writer(table, quoting=csv.QUOTE_ALL, lineterminator="\n")
    writer.writerow(["source", "target", *keys])
    for number in range(1, max(rows) + 1):
        tail, head, attributes = rows.get(number, ("", "", {}))
        writer.writerow(
            [tail, head, *(" ".join(str(attributes.get(key, "")).split()) for key in keys)]
        )
    return Text(Content(table.getvalue().encode(errors="replace"), text.name), first_line=0)
