"""Read Pajek files.

A file begins with `*Vertices n`. Then come sections of arcs, edges, lists of arcs, lists of edges,
or a matrix.

NetworkX's reader is not used, because it misreads several kinds of file. It treats the edges of a
second section as part of the first section, reads a neighbour in a list as a weight, replaces a
weight that it cannot parse by 1, and merges vertices that have the same label.
"""

import numpy as np

from ...errors import GraphFormatError
from .. import limits
from ..edges import BACK, FORTH, Edges, Reading
from ..labels import number_names
from ..numerals import read_weights, whole_number
from ..tables.rows import BLANKS, Row, read_rows
from ..text import Line, Text
from .entries import check_count, read_counts, read_position

_LINKS = ("*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix")
_NOTES = "*network", "*description", "*date"


def read_pajek(text: Text, weighted: bool) -> Edges:
    """Read the file. A link without a weight gets the weight 1.

    The vertices are named by the file's labels if every vertex has a different label.
    """
    sections: list[list[Row]] = []
    for row in read_rows(text, BLANKS):
        if row.cells[0].lower() in _NOTES:
            continue
        if row.cells[0].startswith("*"):
            sections.append([])
        if sections:
            sections[-1].append(row)
    if not sections or sections[0][0].cells[0].lower() != "*vertices":
        raise text.error("expected Pajek's line '*Vertices N' before any link")
    (head, *vertices), *sections = sections
    (n,) = read_counts(text, _line(head), head.cells[1:2] or [str(len(vertices))], ("vertices",))
    # In a two-mode network, a second number counts the vertices of the first kind.
    first_mode = whole_number(head.cells[2]) if len(head.cells) > 2 else None
    names = {read_position(text, row.cells[0], n, row.number): row.cells[1:2] for row in vertices}
    links = [link for rows in sections for link in _links(text, rows, n, first_mode)]
    limits.check_declared(n, len(links), text.name)
    tails, heads, tokens, lines, both = zip(*links, strict=True) if links else [()] * 5
    ends, back = np.array([tails, heads], np.int64), np.array(both, bool)
    has_weights = weighted and any(tokens)
    try:
        weights = read_weights(text, [t or "1" for t in tokens], lines) if has_weights else None
    except GraphFormatError as fault:  # Orange writes the label of a link in the weight's place.
        raise text.error(f"{fault.cause}; if it is a label, give weight=None", fault.line) from None
    is_mixed = back.any() and not back.all()
    ways = (FORTH + BACK * (back & (ends[0] != ends[1]))).astype(np.int8) if is_mixed else None
    labels, reading = None, Reading("Pajek", direction="arcs and edges" * bool(is_mixed))
    if len(names) == n > 0 and all(names.values()):
        found, at = number_names([names[k][0] for k in range(n)])
        labels, ends = (found, at[ends]) if len(found) == n else (None, ends)
    directed = bool(is_mixed or not back.any())
    edges = Edges(n, ends[0], ends[1], weights, labels, 1, directed, reading=reading, ways=ways)
    return edges.noted("the labels") if labels is None and any(names.values()) else edges


def _links(
    text: Text, section: list[Row], n: int, first_mode: int | None
) -> list[tuple[int, int, str, int, bool]]:
    """The tail, head, weight and line of each link, and whether it goes both ways."""
    head, *rows = section
    if (kind := head.cells[0].lower()) not in _LINKS:
        raise text.error(f"the section {head.cells[0]} is not read; keep one network", head.number)
    if kind == "*matrix":
        cells = [(cell, row.number) for row in rows for cell in row.cells]
        # A two-mode matrix has a row for each vertex of one kind, and a column for each other.
        is_two_mode = bool(first_mode and 0 < first_mode < n and len(cells) != n * n)
        first = first_mode if first_mode and is_two_mode else 0
        check_count(text, _line(head), (first or n) * (n - first), len(cells), "cells")
        return [
            (k // (n - first), first + k % (n - first), *cell, is_two_mode)
            for k, cell in enumerate(cells)
            if cell[0].strip("0.")
        ]
    links, is_list = [], kind.endswith("list")
    for number, cells_, _ in rows:
        if cells_[0].endswith(":"):  # This is the number of the link's relation.
            cells_ = cells_[1:]
        if len(cells_) < 2 - is_list:
            raise text.error("a link needs two vertices", number)
        tail, *heads = (read_position(text, c, n, number) for c in cells_[: None if is_list else 2])
        # A word in the weight's place opens the drawing options, as in `c Blue`.
        is_weighted = not is_list and len(cells_) > 2 and not (cells_[2].isalpha() and cells_[3:])
        links += [
            (tail, v, cells_[2] if is_weighted else "", number, "edges" in kind) for v in heads
        ]
    return links


def _line(row: Row) -> Line:
    return Line(row.number, " ".join(row.cells), row.start, row.start)
