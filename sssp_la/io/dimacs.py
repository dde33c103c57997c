"""DIMACS: `p sp n m` and lines `a tail head weight`, or `p edge n m` and lines `e u v`."""

import re

from sssp_la.io.edges import Edges
from sssp_la.io.entries import Layout, read_counts, read_entries, split_fields
from sssp_la.io.text import Line, Text

_PROBLEM = re.compile(r'"?p[\s",;]+[a-z]+([\s",;]+[0-9]+){2}[\s",;]*([%#].*)?', re.IGNORECASE)
_ARC = re.compile(r"[ae]\s+[0-9]+\s+[0-9]+\b", re.IGNORECASE)


def is_problem_line(line: str) -> bool:
    return bool(_PROBLEM.fullmatch(line))


def read_dimacs(text: Text, weighted: bool) -> Edges:
    """The arcs of a shortest-path problem, or the edges of an unweighted undirected graph."""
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
    return Edges(n, *read_entries(text, header, m, layout), first_id=1, directed=problem == "sp")


def _problem_line(text: Text) -> Line:
    cause = "expected the DIMACS problem line 'p sp VERTICES ARCS' before any arc"
    for line in text.lines():
        fields = split_fields(line.text.lower())
        if fields[:1] == ["p"] and len(fields) > 1:
            return line
        if _ARC.match(line.text):
            raise text.error(cause, line.number)
    raise text.error(f'{cause}; for a plain list of edges, give format "edgelist"')
