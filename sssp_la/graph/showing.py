"""Showing matrices and vectors as tables in text or HTML, with the vertices' labels.

A dot in a table means that there is no entry.
"""

from typing import Any, NamedTuple

import numpy as np

from ..display import html_table, text_table
from .adjacency import Adjacency
from .graph import Graph, inside

#: A matrix or vector with more than `_WHOLE` vertices shows only `_PART` rows and columns.
_WHOLE, _PART = 24, 12


class Listed(NamedTuple):
    name: str
    positions: np.ndarray
    values: np.ndarray


def matrix_html(graph: Graph, caption: str) -> str:
    """The graph's matrix, or a corner of it, for a notebook."""
    return _matrix(graph, inside(graph).edges, "A", caption, html=True)


def matrix_table(graph: Graph, A: Adjacency, name: str, html: bool) -> str:
    return _matrix(graph, A, name, f"{name}: {A.n:,} × {A.n:,}, {A.nvals:,} entries", html)


def row_table(graph: Graph, entries: Listed, html: bool) -> str:
    """A vector, with a column for each vertex, or on a large graph for its first few entries."""
    name, positions, values = entries
    shown = np.arange(graph.n) if graph.n <= _WHOLE else positions[:_PART]
    cells = dict(zip(positions[:_WHOLE].tolist(), values[:_WHOLE].tolist(), strict=True))
    more = ["…"] * (graph.n > _WHOLE and len(positions) > _PART)
    header = ["", *inside(graph).labels.at(shown), *more]
    row = [name, *(_cell(cells.get(k)) for k in shown.tolist()), *more]
    return _table(f"{name}: {len(positions):,} of {graph.n:,} entries", header, [row], html)


def rows_table(graph: Graph, sources: np.ndarray, entries: Listed, html: bool) -> str:
    """A matrix with a row for each source. Its positions are the cells `row * n + position`."""
    (name, cells, values), labels, n = entries, inside(graph).labels, graph.n
    is_whole = max(len(sources), n) <= _WHOLE
    shown = sources if is_whole else sources[:_PART]
    count = cells.searchsorted(len(shown) * n)
    columns = np.arange(n) if n <= _WHOLE else np.unique(cells[:count] % n)[:_PART]
    known, more = (
        dict(zip(cells[:count].tolist(), values[:count].tolist(), strict=True)),
        ["…"] * (not is_whole),
    )
    lines = [
        [source, *(_cell(known.get(row * n + v)) for v in columns.tolist()), *more]
        for row, source in enumerate(labels.at(shown))
    ]
    caption = f"{name}: {len(sources):,} × {n:,}, {len(cells):,} entries"
    return _table(caption, [name, *labels.at(columns), *more], lines, html)


def _matrix(graph: Graph, A: Adjacency, name: str, caption: str, html: bool) -> str:
    """The corner holds the first rows that have entries, and the columns of those entries."""
    if A.is_shared:
        return _table(caption, ["its entries are shared among several processes"], [], html)
    rows = columns = np.arange(A.n)
    if A.n > _WHOLE:
        rows = np.flatnonzero(A.occupied)[:_PART]
        columns = np.unique(A.matrix[rows, :].new().to_coo()[1])[:_PART].astype(np.int64)
    tails, heads, weights = (part.tolist() for part in A.matrix[rows, columns].new().to_coo())
    cells, labels = (
        dict(zip(zip(tails, heads, strict=True), weights, strict=True)),
        inside(graph).labels,
    )
    more = ["…"] * (A.n > _WHOLE)
    lines = [
        [vertex, *(_cell(cells.get((i, j))) for j in range(len(columns))), *more]
        for i, vertex in enumerate(labels.at(rows))
    ]
    lines += [more * (len(columns) + 2)] * len(more)
    return _table(caption, [name, *labels.at(columns), *more], lines, html)


def _table(caption: str, header: list[Any], lines: list[list[Any]], html: bool) -> str:
    return html_table(caption, header, lines) if html else f"{caption}\n{text_table(header, lines)}"


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return (
            f"{value:.6g}".replace("inf", "∞")
            if value % 1 or abs(value) > 2**53
            else str(int(value))
        )
    return "·" if value is None else str(value)
