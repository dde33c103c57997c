"""Apply the comments and the rows of counts that stand above an edge list and change its meaning.

KONECT's header is described by Kunegis in "Handbook of Network Analysis".
"""

import re
from dataclasses import replace

import numpy as np

from .. import limits
from ..doubts import warn
from ..edges import Edges
from ..formats.matrix_market import mirror_negated
from ..text import Text, excerpt
from .columns import Request
from .directions import lists_both_ways
from .header import TextTable, is_counts

#: A whole word such as "directed" may begin an ordinary comment. It counts as KONECT's header only
#: if one of KONECT's words for the weights follows.
_KONECT = re.compile(
    rb'^[ \t"]*%[ \t]*(sym|asym|bip|bipartite(?=[ \t,;"]*$)'
    rb'|(?:bipartite|a?symmetric|(?:un)?directed)(?=[ \t,;"]+'
    rb'(?:(?:un|multi|pos|multipos)?weighted|(?:multi)?signed|positive|dynamic)[ \t,;"]*$))'
    rb'\b[ \t,;"]*(\w*).*\n'
    rb"(?:\s*%[ \t]*([0-9]{1,18})[ \t]+([0-9]{1,18})[ \t]+([0-9]{1,18})[ \t]*$)?",
    re.IGNORECASE | re.MULTILINE,
)
#: In these, a third column says how often an edge occurs.
_UNWEIGHTED = ("unweighted", "positive")
_WEIGHTED = ("posweighted", "multiposweighted", "signed", "multisigned", "dynamic")
_RATINGS = ("weighted", "multiweighted")
_BANNER = re.compile(rb"%+[ \t]*matrix_?market\b.*", re.IGNORECASE)
_UNDIRECTED = re.compile(
    rb"^[#%/ \t]+undirected\b(?![ \t]*[:=])|^[#%/].*\bdirected\W+(false|no)\b"
    rb"|^%[ \t]*symmetric[ \t,;]*$",
    re.IGNORECASE | re.MULTILINE,
)
_BIPARTITE = re.compile(
    rb"^[#%/ \t]+bipartite\b(?!\W+(false|no|0)\b)", re.IGNORECASE | re.MULTILINE
)
_MENTION = re.compile(
    rb"\b(undirected|bidirectional|symmetric)\b(?![ \t]*[:=]\W*(false|no|0))", re.IGNORECASE
)
#: In a list with fewer rows than this, the first link may equal the counts by chance.
_COUNTS_ARE_NO_CHANCE = 10


def konect_header(text: Text, start: int) -> list[str]:
    """Return the words of KONECT's header, or [] if the file has no such header.

    The words are the kind of graph, the kind of weight, and three counts if the header has them.
    """
    match = _KONECT.search(text.data, 0, start)
    return [word.decode().lower() for word in match.groups() if word is not None] if match else []


def konect_request(text: Text, table: TextTable, kind: str, request: Request) -> Request:
    """Return the request with KONECT's order of columns filled in.

    The two ends come first, then a weight or a count, and then a time.
    """
    if not (table.names or request.has_ends):
        request = request._replace(source_column=0, target_column=1)
    if kind == "dynamic" and table.width > 2:
        return request._replace(weight=2)
    if request.weight is not ... or not kind:
        return request
    if kind in _UNWEIGHTED or table.width == 2:
        return request._replace(weight=None)
    if kind not in _WEIGHTED:
        holds = "ratings, not lengths" if kind in _RATINGS else "something unknown"
        cause = f"by the header's word {kind!r}, column 2 holds {holds}"
        warn(f"{text.name}: {cause}; give weight=None to count hops, or weight=2 to keep them")
    return request._replace(weight=2)


def as_konect(text: Text, edges: Edges, header: list[str], request: Request) -> Edges:
    """Apply KONECT's header to the links.

    Each side of a bipartite graph numbers its vertices from 1, so the ids of the second side are
    increased to keep the sides apart.
    """
    form, kind = header[:2]
    rows, *sizes = list(map(int, header[2:])) or (len(edges.tails), 0, 0)
    if rows != len(edges.tails) and request.format is None:
        warn(
            f"{text.name}: the header declares {rows} edges, but the file holds "
            f'{len(edges.tails)}; it may be cut short, and format="edgelist" takes it as it is'
        )
    edges = replace(edges, directed=form.startswith(("asym", "directed"))).noted(
        format=f"KONECT ({form} {kind})".replace(" )", ")")
    )
    labels = np.asarray(edges.labels)
    is_bipartite = form.startswith("bip")
    if is_bipartite and labels.dtype != object and (form == "bip" or _sides_meet(edges)):
        left, right = labels[edges.tails], labels[edges.heads]
        shift = max(sizes[0], int(left.max())) + max(1 - int(right.min()), 0)
        limits.check_limit(shift + int(right.max()), 2**63 - 1, "ids", text.name)
        labels, at = np.unique(np.append(left, right + shift), return_inverse=True)
        tails, heads = np.split(at, 2)
        edges = replace(edges, n=len(labels), tails=tails, heads=heads, labels=labels)
        edges = edges.noted(ends=f"between column 0 and column 1, whose ids are raised by {shift}")
    elif is_bipartite and _sides_meet(edges):
        raise text.error("the two sides share ids that are not integers; give each its own names")
    if kind == "dynamic" and edges.weights is not None:
        edges = _after_changes(text, edges)
    return with_all_vertices(text, edges, sum(sizes) if is_bipartite else sizes[0])


def as_commented(text: Text, table: TextTable, edges: Edges, request: Request) -> Edges:
    """Apply a Matrix Market header line, or a comment such as SNAP's `# Undirected graph`."""
    top = text.data[: table.start]
    banner = match[0].lower() if (match := _BANNER.search(top)) else b""
    if request.format is None and (word := _BIPARTITE.search(top)) and _sides_meet(edges):
        cause = (
            "the graph is called bipartite, but an id in both columns is read as one vertex; write "
            '`% bip` here if each side has its own numbers, or else give format="edgelist"'
        )
        warn(str(text.error(cause, text.line_at(word.start()))))
    if b"skew" in banner and edges.weights is not None:
        edges, _ = edges.arcs()
        assert edges.weights is not None
        tails, heads, weights = mirror_negated(text, edges.tails, edges.heads, edges.weights)
        edges = replace(edges, tails=tails, heads=heads, weights=weights, columns={})
        return edges.noted(direction="mirrored with the sign changed")
    if b"symmetric" in banner or b"hermitian" in banner or _UNDIRECTED.search(top):
        return replace(edges, directed=False)
    is_open = request.directed is None and not (edges.reading and edges.reading.direction)
    if is_open and (word := _MENTION.search(top)) and not lists_both_ways(edges, slice(None)):
        cause = (
            f"the word {word[1].decode()!r} stands above the edges, but each is read one way; "
            "give directed=False for both ways, or directed=True"
        )
        warn(str(text.error(cause, text.line_at(word.start()))))
    return edges


def as_counted(text: Text, table: TextTable, edges: Edges, request: Request) -> Edges:
    """Check a row of counts against the links.

    If there is no such row but the first link could be a row of counts, warn or raise an error.
    """
    labels = np.asarray(edges.labels)
    if table.counts:
        cells = [cell for row in table.counts for cell in row.cells if cell]
        least = edges.n if labels.dtype == object else int(labels[-1])
        n = _vertices_counted(cells, len(edges.tails), least)
        if n is None:
            n = _vertices_counted(cells, _edges_counted(cells[1:], edges, 0), least)
        if n is None:
            raise text.error(
                f"the table has {table.width} columns, but {excerpt(' '.join(cells))} has "
                f"{len(cells)}, and does not count its {edges.n} vertices and {len(edges.tails)} "
                "edges; correct or delete the line",
                table.counts[0].number,
            )
        return with_all_vertices(text, edges, n).noted("the counts")
    first, rest = table.sample[0], len(edges.tails) - 1
    cells = first.cells[: table.width]
    has_banner = _BANNER.search(text.data, 0, table.start)
    if table.names or not rest or (request.format and not has_banner) or not is_counts(cells):
        return edges
    if str(m := _edges_counted(cells[1:], edges, 1)) not in cells[1:]:
        return edges
    highest = max(edges.tails[1:].max(), edges.heads[1:].max())
    least = edges.n - 2 if labels.dtype == object else int(labels[highest])
    if (n := _vertices_counted(cells, m, least)) is None or n != int(cells[0]):
        return edges
    if has_banner and cells[0] == cells[1]:
        raise text.error("this is Matrix Market's line of sizes; leave format out", first.number)
    error = text.error(
        f"the first row may be an edge, or count {n} vertices and {m} edges; give "
        'format="counted" if it is counts, or format="edgelist" to keep it as an edge',
        first.number,
    )
    if request.format is None:
        if rest >= _COUNTS_ARE_NO_CHANCE and n - least < 2 and cells[-1] == str(m):
            raise error
        warn(str(error))
    return edges


def with_all_vertices(text: Text, edges: Edges, n: int) -> Edges:
    """Add the vertices without edges, if the ids fit `n` vertices numbered from 1, or from 0."""
    labels = np.asarray(edges.labels)
    if labels.dtype == object or edges.n >= n:
        return edges
    first = int(labels[0] > 0)
    if labels[0] < 0 or labels[-1] >= n + first:
        return edges
    limits.check_declared(n, len(edges.tails), text.name)
    tails, heads = labels[edges.tails] - first, labels[edges.heads] - first
    return replace(edges, n=n, tails=tails, heads=heads, labels=np.arange(first, n + first))


def _sides_meet(edges: Edges) -> bool:
    return bool(np.isin(edges.tails, edges.heads).any())


def _edges_counted(cells: list[str], edges: Edges, first: int) -> int:
    """Return the number of edges that a row of counts should give for the rows from `first` on.

    That is normally the number of rows. It is the number of undirected edges if each edge is listed
    in both directions and one of the `cells` holds that smaller number.
    """
    rows, counts = len(edges.tails) - first, list(map(int, cells))
    if rows in counts or not any(rows <= 2 * k <= 2 * rows for k in counts):
        return rows
    pairs = int(np.count_nonzero(edges.tails[first:] <= edges.heads[first:]))
    m = rows // 2 if rows / 2 in counts else pairs  # a loop may be listed only once
    return m if m in counts and lists_both_ways(edges, slice(first, None)) else rows


def _vertices_counted(cells: list[str], m: int, least: int) -> int | None:
    """Return the number of vertices that a row of counts declares, or None if the row does not fit.

    The row may have the form `n m`, `m n`, `n n m`, `n m source` or `n`, where n must be at least
    `least`. A row that holds only `m` gives 0.
    """
    match list(map(int, cells)):
        case [k] if k == m:
            return 0
        case [n] if n - least in (0, 1):
            return n
        case [n, k] if k == m and n >= least:
            return n
        case [k, n] if k == m and n >= least:
            return n
        case [n, columns, k] if k == m and n == columns >= least:
            return n
        case [n, k, source] if k == m and n - least in (0, 1) and source <= n:
            return n
    return None


def _after_changes(text: Text, edges: Edges) -> Edges:
    """The edges that were added (+1) more often than removed (-1)."""
    if not np.isin(np.asarray(edges.weights), (-1, 1)).all():
        raise text.error("in a dynamic network, column 2 is 1 or -1; correct it, or the header")
    ends = np.array([edges.tails, edges.heads], np.int64)
    tails, heads = ends if edges.directed else np.sort(ends, axis=0)
    pairs, which = np.unique(tails * edges.n + heads, return_inverse=True)
    tails, heads = np.divmod(pairs[np.bincount(which, edges.weights) > 0], edges.n)
    remaining = replace(edges, tails=tails, heads=heads, weights=None, columns={})
    return remaining.noted("the removed edges")
