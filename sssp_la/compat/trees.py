"""Shortest-path trees with the ties broken as a heap-based Dijkstra breaks them."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse

from ..algebra.tight import tight_edges
from ..algorithms.dawn import dawn
from ..graph import Graph, inside
from ..planning.auto import shortest_paths
from ..results.paths import ShortestPaths, answer_of

#: Copies of a small graph are searched together until they hold this many vertices and edges.
_BATCH_SIZE = 1 << 19


def search(graph: Graph, sources: np.ndarray, hops: bool, **options: Any) -> ShortestPaths:
    """One run from these positions."""
    starts = sources if inside(graph).labels.names is None else inside(graph).labels.at(sources)
    return dawn(graph, starts, **options) if hops else shortest_paths(graph, starts, **options)


def nearest_first(result: ShortestPaths) -> np.ndarray:
    """The positions that were reached, by distance and then by position."""
    reached = np.flatnonzero(answer_of(result).reached)
    d = answer_of(result).d[reached]
    if d.dtype.kind == "i" and d.min(initial=0) >= 0 and d.max(initial=0) < 2**16:
        d = d.astype(np.uint16)  # NumPy then uses a radix sort
    return reached[np.argsort(d, kind="stable")]


def parents_of(result: ShortestPaths) -> np.ndarray:
    """Like `result.parents`, but of equally good parents the nearest to the source wins.

    That is the one which SciPy and NetworkX find first, and keep.
    """
    A, d, query = inside(result.graph).edges, answer_of(result).d, answer_of(result).query
    if A.lightest < 0 and not query.hops:
        return result.parents
    order = nearest_first(result)
    rank, best = np.empty(A.n, np.int64), np.full(A.n, len(order))
    rank[order] = np.arange(len(order))
    is_open = np.ones(A.n, bool)
    if (closed := inside(result.graph).no_through) is not None:
        is_open[np.setdiff1d(closed, query.sources)] = False
    for tails, heads in tight_edges(A, np.flatnonzero(answer_of(result).reached), d, d, query.hops):
        rises = (d[tails] < d[heads]) & is_open[tails]
        np.minimum.at(best, heads[rises], rank[tails[rises]])
    parents = np.append(order, -1)[best]
    if np.count_nonzero(parents >= 0) + len(query.sources) == len(order):
        return parents
    return np.where(parents >= 0, parents, result.parents)  # the rest follow edges of length 0


def trees(
    graph: Graph, sources: np.ndarray, hops: bool, cutoff: float | None
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """The distances, as float64, and the parents from each source in turn.

    On a small graph the fixed cost of each round dominates. So copies of it are laid side by
    side, I ⊗ A, each with its own source, and one run serves them all.
    """
    n, count = graph.n, _BATCH_SIZE // max(graph.n + graph.nedges, 1)
    count = min(count, len(sources))
    may_fail = not hops and (graph.weight_range[0] < 0 or inside(graph).numbers.tight)
    if count < 2 or may_fail or len(graph.no_through):  # errors must name its own vertices
        count, copies = 1, graph
    else:
        copies = _side_by_side(graph, count)
    for first in range(0, len(sources), count):
        some = sources[first : first + count]
        result = search(copies, some + n * np.arange(len(some)), hops, cutoff=cutoff)
        parents = parents_of(result)
        parents = np.where(parents < 0, -1, parents % n).reshape(count, n)
        yield from zip(result.distances.reshape(count, n), parents[: len(some)], strict=False)


def _side_by_side(graph: Graph, count: int) -> Graph:
    A, copy = graph.to_scipy(), np.arange(count)[:, None]
    starts = np.append(A.indptr[:-1] + A.nnz * copy, A.nnz * count)
    heads = (A.indices + graph.n * copy).ravel()
    side = graph.n * count
    return Graph(sparse.csr_array((np.tile(A.data, count), heads, starts), shape=(side, side)))
