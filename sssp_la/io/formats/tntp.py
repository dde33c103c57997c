"""Read road networks in the TNTP format.

A file has lines of metadata in the form `<KEY> value`, a header that begins with `~`, and then one
link on each line.
"""

import re
from dataclasses import replace
from itertools import islice

import numpy as np

from .. import limits
from ..edges import Edges
from ..source import Content
from ..tables.cells import read_body
from ..tables.columns import SAMPLE_ROWS, Request
from ..tables.conventions import with_all_vertices
from ..tables.header import TextTable
from ..tables.names import words
from ..tables.rows import BLANKS, read_rows, usual_width
from ..text import Line, Text
from .entries import check_count, read_counts, split_fields

METADATA = re.compile(
    r'"?<\s*(number of \w+|first thru node|end of metadata|original header|total od flow)\s*>(.*)',
    re.IGNORECASE,
)
#: The format fixes the order of the columns. Files spell their names in many ways.
_NAMES = "init_node term_node capacity length free_flow_time b power speed toll link_type".split()  # noqa: SIM905
_TIME_WORDS = {"time", "fftt", "fft", "ftime"}


def read_tntp(text: Text, request: Request) -> Edges:
    """Return the links. The weight is the free-flow time, unless `request` names another column.

    The nodes whose numbers are below `<FIRST THRU NODE>` are zones. They become closed vertices,
    which no route may pass through.
    """
    metadata, comments, start = read_top(text)
    if not {"number of nodes", "number of links"} <= metadata.keys():
        raise text.error(
            "<NUMBER OF NODES> or <NUMBER OF LINKS> is missing; "
            "of the TNTP files, only the network (_net.tntp) is a graph; read_trips reads trips"
        )
    (n, nodes_line), (m, links_line) = (
        (read_count(text, metadata[f"number of {things}"], things), metadata[f"number of {things}"])
        for things in ("nodes", "links")
    )
    limits.check_declared(n, m, f"{text.name}, line {nodes_line.number}")

    body = _as_table(text, start)
    rows = list(islice(read_rows(body, BLANKS), SAMPLE_ROWS))
    if not rows:
        raise text.error("the file holds no links; it may be cut short", links_line.number)
    width = usual_width(row.cells for row in rows)
    table = TextTable(BLANKS, width, rows[0].start, _names(comments, width, request), rows)
    if request.weight is ...:
        times = [name for name in table.names if _TIME_WORDS & set(words(name))]
        request = request._replace(weight=times[0] if len(times) == 1 else ...)
    ends = {"source_column": 0, "target_column": 1} | request.columns
    heading = table.heading(body)
    columns = heading.choose(request._replace(**ends))._replace(flag=None, pair=None)  # type: ignore[arg-type]
    edges = read_body(body, table, columns, heading.numeric(columns))[0]
    check_count(text, links_line, m, len(edges.tails), "links")
    edges = _with_all_nodes(text, heading.noted(edges.noted(format="TNTP"), columns), n, nodes_line)
    first = read_count(text, line, "zones") if (line := metadata.get("first thru node")) else 1
    zones = np.flatnonzero(np.asarray(edges.labels) < first)
    return replace(edges, no_through=zones if first > 1 and len(zones) else None)


def read_top(text: Text) -> tuple[dict[str, Line], list[str], int]:
    """Return the metadata by key, the `~` comments, and the byte offset of the first link."""
    metadata, comments = {}, []
    for line in text.lines():
        if match := METADATA.match(line.text):
            metadata[match[1].lower()] = line._replace(text=match[2].partition("~")[0])
        elif line.text.startswith(("~", '"~')):
            comments.append(line.text.lstrip('"~'))
        elif "end of metadata" in metadata or (metadata and line.text[0].isdigit()):
            return metadata, comments, line.start
    return metadata, comments, len(text.data)


def read_count(text: Text, line: Line, things: str) -> int:
    return read_counts(text, line, split_fields(line.text.strip(",")), (things,))[0]


def _as_table(text: Text, start: int) -> Text:
    """The links with blanks alone between their cells, and quotes for a cell that is empty."""
    body = re.sub(rb"~.*", b"", text.data[start:]).translate(bytes.maketrans(b';"', b"  "))
    if b"\t\t" in body:
        lines = body.split(b"\n")
        width = usual_width(line.decode().split() for line in lines[:SAMPLE_ROWS] if line.strip())
        for k, line in enumerate(lines):
            if len(line.split()) < width == len(cells := line.strip().split(b"\t")):
                lines[k] = b" ".join(cell.strip() or b'""' for cell in cells)
        body = b"\n".join(lines)
    return Text(Content(body, text.name), text.line_at(start))


def _names(comments: list[str], width: int, request: Request) -> list[str]:
    """The file's own names if they fit, unless `request` has a standard name that they lack."""
    standard = [*_NAMES, *map(str, range(len(_NAMES), width))][:width]
    for comment in reversed(comments):
        for separator in (r"[\t;]", r"[\s;]"):
            names = [n for cell in re.split(separator, comment) if (n := cell.strip(' "'))]
            if len(names) == width and {"init", "from", "tail"} & set(words(names[0])):
                is_standard = request.weight in standard and request.weight not in names
                return standard if is_standard and width == len(_NAMES) else names
    return standard


def _with_all_nodes(text: Text, edges: Edges, n: int, header: Line) -> Edges:
    """Add the nodes that have no link, if nodes are numbered from 1 to `n`, as most files do."""
    labels = np.asarray(edges.labels)
    if labels.dtype == object:
        stray = next((label for label in labels if not str(label).isdigit()), labels[-1])
        raise text.error(f"{stray!r} is not a node number")
    if edges.n > n:
        check_count(text, header, n, edges.n, "nodes")
    return edges if labels[0] < 1 else with_all_vertices(text, edges, n)
