"""Edge lists: SNAP, CSV, TSV, NetworkX's own, and LDBC's .e with its .v."""

import ast
import csv
import re
from dataclasses import replace
from io import StringIO
from itertools import chain
from pathlib import Path

import numpy as np

from .cells import read_body
from .columns import Request, words
from .doubtful_ids import refuse_failed_formulas, refuse_hashtags, warn_of_stray_ids
from .edges import Edges
from .header import TextTable, find_table
from .rows import BLANKS, COMMENT_MARKS, read_rows
from .source import COMPRESSIONS, Content, load
from .text import Text, excerpt

#: How SNAP and KONECT say so in a comment, and LDBC in a graph's .properties file.
_UNDIRECTED = re.compile(rb"^(# *undirected graph|% *sym )", re.IGNORECASE | re.MULTILINE)
_UNDIRECTED_PROPERTY = re.compile(rb"^[^#\n]*directed *= *false", re.IGNORECASE | re.MULTILINE)
_WITH_ATTRIBUTES = re.compile(r"""([^\s,;"]+)[\s,;]+([^\s,;"]+)[\s,;]+(\{(?:'.*)?\})""")


def read_edge_list(text: Text, request: Request) -> Edges:
    """One edge a row. The vertices are the ids that occur, in order."""
    text = _attributes_as_columns(text)
    table = find_table(text, request)
    columns = table.heading(text).choose(request)
    vertices, properties = _companion(text, ".v"), _companion(text, ".properties")
    listed = [row.cells[0] for row in read_rows(vertices, BLANKS)] if vertices else []
    edges = read_body(text, table, columns, listed)
    if vertices and edges.n > len(known := set(listed)):
        stray = next(v for v in np.asarray(edges.labels).tolist() if str(v) not in known)
        raise text.error(f"vertex {stray!r} has an edge, but {vertices.name} does not list it")
    refuse_failed_formulas(text, table, columns)
    if np.asarray(edges.labels).dtype == object:
        refuse_hashtags(text, table, columns)
        warn_of_stray_ids(text, table, columns, edges)
    if _UNDIRECTED.search(text.data, 0, table.start) or (
        properties and _UNDIRECTED_PROPERTY.search(properties.data)
    ):
        return replace(edges, directed=False)
    return _with_marked_directions(text, table, edges)


def _companion(text: Text, suffix: str) -> Text | None:
    """The file of the same stem beside an LDBC .e file, plain or compressed."""
    if text.suffix != ".e" or text.path is None:
        return None
    stem = text.path.name[: text.path.name.lower().rindex(".e")]
    for ending in ("", *COMPRESSIONS):
        for name in (stem + suffix + ending, stem + suffix.upper() + ending):
            if (path := Path(text.path.parent, name)).is_file():
                return Text(load(path))
    return None


def _with_marked_directions(text: Text, table: TextTable, edges: Edges) -> Edges:
    """Gephi has a column `Type`, in which each edge is `Directed` or `Undirected`."""
    k = next((k for k, name in enumerate(table.names) if words(name) == ["type"]), None)
    if k is None or table.sample[0].cells[k].lower() not in ("directed", "undirected"):
        return edges
    rows = (row.cells[: table.width] for row in read_rows(text, table.separator, table.start))
    both_ways = np.array(
        [cells[k].lower() == "undirected" for cells in rows if cells != table.names]
    )
    if both_ways.all():
        return replace(edges, directed=False)
    tails, heads, weights = edges.tails, edges.heads, edges.weights
    back = both_ways & (tails != heads)
    return replace(
        edges,
        tails=np.append(tails, heads[back]),
        heads=np.append(heads, tails[back]),
        weights=None if weights is None else np.append(weights, weights[back]),
    )


def _attributes_as_columns(text: Text) -> Text:
    """NetworkX writes `1 2 {'weight': 3}`. Make that a table whose rows keep their line numbers."""
    lines = (line for line in text.lines() if not line.text.startswith(COMMENT_MARKS))
    first = next(lines, None)
    if first is None or not _WITH_ATTRIBUTES.fullmatch(first.text):
        return text
    rows = {}
    for line in chain([first], lines):
        match = _WITH_ATTRIBUTES.fullmatch(line.text)
        try:
            attributes = dict(ast.literal_eval(match[3] if match else "").items())
        except (ValueError, SyntaxError, TypeError, AttributeError, RecursionError):
            cause = f"expected two ids and plain attributes, but found {excerpt(line.text)}"
            raise text.error(cause, line.number) from None
        assert match
        rows[line.number] = (match[1], match[2], attributes)
    keys = list(dict.fromkeys(key for _, _, attributes in rows.values() for key in attributes))
    table = StringIO()
    writer = csv.writer(table, quoting=csv.QUOTE_ALL, lineterminator="\n")
    writer.writerow(["source", "target", *keys])
    for number in range(1, max(rows) + 1):
        tail, head, attributes = rows.get(number, ("", "", {}))
        writer.writerow(
            [tail, head, *(" ".join(str(attributes.get(key, "")).split()) for key in keys)]
        )
    return Text(Content(table.getvalue().encode(errors="replace"), text.name), first_line=0)
