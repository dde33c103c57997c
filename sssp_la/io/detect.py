"""Recognise a file's format from its content. The suffix is used only to settle a doubt."""

import re
from itertools import islice, pairwise

from ..errors import GraphFormatError, LimitError
from .doubts import warn
from .formats.dimacs import PROBLEM, is_dimacs
from .formats.entries import split_fields
from .formats.matrix_market import BANNER
from .formats.metis import has_line_for_each_vertex, metis_header, read_metis
from .formats.tntp import METADATA
from .numerals import is_number
from .source import Content
from .tables.rows import COMMENT_MARKS
from .text import Text, excerpt

_TOP_LINES, _LINE_CHARACTERS = 200, 1000
_METIS_SUFFIXES = (".graph", ".metis")
_TABLE_SUFFIXES = (".csv", ".tsv", ".e", ".edges", ".edgelist", ".el")
#: Unsupported formats that could be mistaken for an edge list, with patterns for their first line.
_FOREIGN = {
    "XML or a web page": r"<(\?xml|!doctype|!--|html|osm)",
    "JSON, or a list in a programming language": r'[\[{]\s*($|["\[{(])|[\[(][^\])]*,.*[\])],?$',
    "DOT": r"(strict\s+)?(di)?graph\b[^,;]*\{|(strict\s+)?digraph(\s+\S+)?$",
    "UCINET's DL": r"dl(\s*$|[\s,]+n\w?\s*=)",
    "a LEDA graph": r"leda\.graph$",
    "SteinLib's STP": r"33d32945\b",
    "Ligra's adjacency format": r"(weighted)?adjacencygraph$",
    "graph6 or sparse6": r">>(di)?(graph|sparse)6<<",
    "a Git LFS pointer, not the data": r"version \S*git-lfs",
    "a list of each vertex's neighbours": r"\d+ ?:(\s+\d+,?)+$",
    "a list with arrows between the vertices": r"[^\s,;]+\s+(-+>?|=>|→|<-+>)\s+[^\s,;]+(\s+\S+)?$",
}
#: More unsupported formats, whose patterns match further down in the file.
_FOREIGN_BELOW = {
    "TSPLIB": r"^dimension\s*:\s*\d+$(?s:.*)^(edge_(weight|data)_\w+|node_coord_section)\b"
    r"|^(edge_weight_type\s*:|(node_coord|edge_weight)_section$)",
    "Harwell-Boeing or Rutherford-Boeing": r"^[rcpiq][suhzr][ae](\s+\d+){3,4}\n\(\d+i\d+\)",
    "NetworkX's adjacency list": r"\A#.*\n# gmt \w{3} \w{3} .*\n#",
}
_OPENINGS = {
    "gml": r'(version\s+\S+\s+)?graph\s*(\[|$)|creator\s+"|version\s+[0-9.]+$',
    "pajek": r"\*(vertices|network|description|date)\b",
}
_XML_ROOT = re.compile(rb"<(?:\w+:)?(graphml|gexf)\b")
_XML_BYTES = 2**16
_BINARIES = {b"PAR1\x15": "parquet", b"\xd0\xcf\x11\xe0": "workbook"}
#: The first bytes of unsupported binary formats that may hold a graph, with advice for the user.
_OTHER_BINARIES = {
    b"\x93NUMPY": "a NumPy array; pass numpy.load(path) to Graph, or save a sparse .npz",
    b"ARROW1\0": "an Arrow file; pass pyarrow.feather.read_table(path) to Graph",
    b"SQLite format 3\0": "an SQLite database; pass its table of links to Graph as a data frame",
    b"MATLAB 5.0": "a MATLAB file; pass its matrix from scipy.io.loadmat to Graph",
    b"\x28\xb5\x2f\xfd": "compressed with Zstandard; decompress it first",
}


def detect_binary(content: Content) -> str | None:
    """Return the name of the file's binary format, or None if the file seems to be text."""
    if content.is_zip:
        return "workbook" if content.is_workbook else "npz"
    for opening, cause in _OTHER_BINARIES.items():
        if content.data.startswith(opening):
            raise GraphFormatError(f"this is {cause}", content.name)
    return next((name for start, name in _BINARIES.items() if content.data.startswith(start)), None)


def detect(text: Text) -> str:
    """Return the name of a text file's format. A known but unsupported format raises an error."""
    top = [line.text for line in islice(text.lines(), _TOP_LINES)]
    if any(map(BANNER.match, top)) or any("%%matrixmarket" in line.lower() for line in top):
        return "mtx"
    if any(map(METADATA.match, top)):
        return "tntp"
    if top and top[0].startswith("<") and (root := _XML_ROOT.search(text.data, 0, _XML_BYTES)):
        return root[1].decode()
    if is_dimacs(text):
        return "dimacs"
    lines = (line for line in text.lines() if not line.text.startswith(COMMENT_MARKS))
    if (first := next(lines, None)) is None:
        return "mtx" if text.suffix == ".mtx" else "edgelist"
    for name, opening in _OPENINGS.items():
        if re.match(opening, first.text, re.IGNORECASE):
            return name
    if any(re.fullmatch(r"\*vertices\s+[0-9\s]+", line, re.IGNORECASE) for line in top):
        return "pajek"  # It has a title above its first section.
    above = "\n".join(line[:_LINE_CHARACTERS] for line in top)
    kinds = [k for k, p in _FOREIGN.items() if re.match(p, first.text[:_LINE_CHARACTERS], re.I)]
    if kinds := kinds + [k for k, p in _FOREIGN_BELOW.items() if re.search(p, above, re.I | re.M)]:
        cause = (
            f"this looks like {kinds[0]}, which is not read; save it as a table with one edge a row"
        )
        raise text.error(cause, first.number)
    if text.suffix == ".mtx" and all(map(is_number, split_fields(first.text))):
        return "mtx"  # without its banner, the size line would pass for an edge
    _warn_of_lgl(text, top)
    return "metis" if _is_metis(text, top) else "edgelist"


def _warn_of_lgl(text: Text, top: list[str]) -> None:
    """Warn if the file looks like igraph's LGL format.

    In LGL, a line `# NAME` names a vertex, and each line below it has a neighbour and a weight.
    """
    is_head = [bool(re.fullmatch(r"#\s*\S+", line)) for line in top]
    are_short = all(head or len(line.split()) <= 2 for head, line in zip(is_head, top, strict=True))
    alternates = any(below and not above for above, below in pairwise(is_head))
    # In LGL, the names after `#` and the names in the other lines are of the same kind. Words above
    # rows of numbers are therefore ordinary comments.
    numeric = {is_number(word) for line in top for word in line.lstrip("#").split()[:1]}
    if is_head[0] and are_short and ((alternates and len(numeric) == 1) or text.suffix == ".lgl"):
        cause = (
            "this looks like igraph's LGL format, which is not read, so its lines are taken for a "
            'list of edges; save it with one edge a row, or give format="edgelist" if it is a list'
        )
        warn(str(text.error(cause)))


def warn_of_lost_header(text: Text) -> None:
    """Warn if a file that the caller wants read as a table has the header of another format."""
    for line in islice(text.lines(), _TOP_LINES):
        is_array = BANNER.match(line.text) and "array" in line.text.lower()
        if is_array or METADATA.match(line.text) or PROBLEM.fullmatch(line.text):
            cause = f"{excerpt(line.text)} is the header of another format, and is not applied"
            warn(str(text.error(f"{cause}; leave format out", line.number)))
            return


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
        'this is valid both as METIS and as an edge list; give format="metis" or format="edgelist"',
        header.number,
    )
