"""Read DIMACS files.

A shortest-path file has the header `p sp n m` and lines `a tail head weight`. An unweighted
undirected graph has the header `p edge n m` and lines `e u v`.
"""

import re
from itertools import islice

from ..edges import Edges
from ..text import Line, Text
from .entries import EntryReader, Layout, read_counts, read_entries, split_fields

PROBLEM = re.compile(
    r'"?p[\s",;]+(sp\b.*|[a-z]{3,5}([\s",;]+[0-9]+){2}[\s",;]*([%#].*)?)', re.IGNORECASE
)
_COMMENT = re.compile(r'"?(c\b|[%#])', re.IGNORECASE)
_WEIGHTED_ARC = re.compile(r"a(\s+[0-9]+){2}\s+\S+", re.IGNORECASE)
_COMMENT_LINES = 100_000
_TITLE_LINES = 20
_ARC = re.compile(r"[ae]\s+[0-9]+\s+[0-9]+\b", re.IGNORECASE)


def is_dimacs(text: Text) -> bool:
    """Whether the lines after the comments and any title look like a DIMACS header or arcs."""
    # Limit the number of lines to examine. In an edge list, every line might begin with a vertex
    # named c, and so look like a comment.
    opening = islice(text.lines(), _COMMENT_LINES)
    lines = (line.text for line in opening if not _COMMENT.match(line.text))
    top = list(islice(lines, _TITLE_LINES))
    has_arcs = bool(top) and all(map(_WEIGHTED_ARC.fullmatch, top))
    return has_arcs or any(map(PROBLEM.fullmatch, top))


def read_dimacs(text: Text, weighted: bool, read: EntryReader = read_entries) -> Edges:
    """Return the directed links of a `p sp` file, or the undirected links of a `p edge` file."""
    header = _problem_line(text)
    _, problem, *sizes = split_fields(header.text.lower())
    n, m = read_counts(text, header, sizes, ("vertices", "arcs"))
    if problem == "sp":
        layout = Layout(n, ("tail", "head", "weight"), "any" if weighted else None, tag="a")
    elif problem in ("edge", "edges", "col"):
        layout = Layout(n, ("vertex", "vertex"), None, tag="e")
    else:
        raise text.error(
            f"the problem is {problem!r}; only 'sp' and 'edge' are read", header.number
        )
    return Edges(n, *read(text, header, m, layout), first_id=1, directed=problem == "sp")


def _problem_line(text: Text) -> Line:
    cause = "expected the DIMACS problem line 'p sp VERTICES ARCS' before any arc"
    for line in text.lines():
        fields = split_fields(line.text.lower())
        if fields[:1] == ["p"] and len(fields) > 1:
            return line
        if _ARC.match(line.text):
            raise text.error(cause, line.number)
    raise text.error(f'{cause}; for a plain list of edges, give format="edgelist"')
