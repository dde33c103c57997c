"""Tell the formats apart by their content. The suffix counts only where that leaves a doubt."""

import re
from itertools import islice

import numpy as np

from ..errors import GraphFormatError, LimitError
from .dimacs import is_dimacs
from .edges import Edges
from .entries import split_fields
from .matrix_market import BANNER
from .metis import has_line_for_each_vertex, metis_header, read_metis
from .numerals import is_number
from .rows import COMMENT_MARKS
from .text import Text
from .tntp import METADATA

_TOP_LINES = 200
_METIS_SUFFIXES = (".graph", ".metis")
_TABLE_SUFFIXES = (".csv", ".tsv", ".e", ".edges", ".edgelist", ".el")
#: Files that would pass for an edge list of strange names, by how they open.
_FOREIGN = {
    "XML or a web page": r"<(\?xml|!doctype|html|graphml|gexf)",
    "JSON, or a list in a programming language": r'[\[{]\s*($|["\[{(])|[\[(][^\])]*,.*[\])],?$',
    "GML or DOT": r'graph\s*(\[|$)|creator\s+"|(strict\s+)?(di)?graph\b[^,;]*\{',
    "a Pajek network": r"\*(vertices|network)\b",
    "a Git LFS pointer, not the data": r"version \S*git-lfs",
    "a list with arrows between the vertices": r"[^\s,;]+\s+(-+>?|=>|→|<-+>)\s+[^\s,;]+(\s+\S+)?$",
}
#: In a shorter list, a first edge that equals the counts may well be chance.
_COUNTS_ARE_NO_CHANCE = 10


def detect(text: Text) -> str:
    """The format of a text file."""
    top = [line.text for line in islice(text.lines(), _TOP_LINES)]
    if any(map(BANNER.match, top)) or any("%%matrixmarket" in line.lower() for line in top):
        return "mtx"
    if any(map(METADATA.match, top)):
        return "tntp"
    if is_dimacs(text):
        return "dimacs"
    lines = (line for line in text.lines() if not line.text.startswith(COMMENT_MARKS))
    if (first := next(lines, None)) is None:
        return "mtx" if text.suffix == ".mtx" else "edgelist"
    for kind, opening in _FOREIGN.items():
        if re.match(opening, first.text[:1000], re.IGNORECASE):
            cause = f"this looks like {kind}; save it as a table with one edge a row"
            raise text.error(cause, first.number)
    if text.suffix == ".mtx" and all(map(is_number, split_fields(first.text))):
        return "mtx"  # without its banner, the size line would pass for an edge
    return "metis" if _is_metis(text, top) else "edgelist"


def refuse_counts_as_edge(text: Text, edges: Edges) -> None:
    """Refuse a list whose first row is `n m` or `n n m`, for its n vertices and m other rows."""
    labels, rest = np.asarray(edges.labels), len(edges.tails) - 1
    if labels.dtype == object or rest < _COUNTS_ARE_NO_CHANCE:
        return
    n, second = labels[[edges.tails[0], edges.heads[0]]].tolist()
    if second == rest if edges.weights is None else (second, edges.weights[0]) == (n, rest):
        highest = labels[max(edges.tails[1:].max(), edges.heads[1:].max())].item()
        if n - highest in (0, 1):
            raise text.error(
                f"the first row may be an edge, or count {n} vertices and {rest} edges; "
                'delete it, or give format "edgelist" to keep it'
            )


def _is_metis(text: Text, top: list[str]) -> bool:
    numeric = [fields for line in top if (fields := split_fields(line)) and fields[0].isdigit()]
    if text.suffix in _TABLE_SUFFIXES or not numeric or not (header := metis_header(text)):
        return False
    if text.suffix in _METIS_SUFFIXES:
        return True
    if not has_line_for_each_vertex(text, header):
        return False
    if len(set(map(len, numeric[1:]))) > 1:
        return all(is_number(field) for fields in numeric for field in fields[:100])
    try:
        read_metis(text, weighted=False)
    except (GraphFormatError, LimitError):
        return False
    if len(numeric) > 1 and len(numeric[0]) != len(numeric[1]):
        return True
    raise text.error(
        'this is valid both as METIS and as an edge list; give format "metis" or "edgelist"',
        header.number,
    )
