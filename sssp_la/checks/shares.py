"""Checks on a partitioned graph. Each rank reads its own edges, and only vectors are exchanged.

Everything here also serves a whole graph, which is the share of its one process.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse

from ..graph import Adjacency, Graph, inside
from .edges import Offers, least_upstream


def held_edges(graph: Graph) -> sparse.csr_array:
    """What `to_scipy` gives, but only this rank's entries."""
    parts = inside(graph)
    if not parts.edges.is_shared:
        return graph.to_scipy()
    starts, heads, weights = parts.edges.held.matrix.to_csr()
    arrays = weights.astype(parts.numbers.public), heads.astype(np.int32), starts.view(np.int64)
    return sparse.csr_array(arrays, shape=(graph.n, graph.n))


def best_offers(
    graph: Graph, edges: Offers, margin: Callable[[Offers], Any] = lambda _: 0
) -> Offers:
    """Some of all ranks' edges, among which is the first of the shortest to each head.

    An edge counts as longer by its `margin`.
    """
    A = inside(graph).edges
    if not A.is_shared:
        return edges
    order = np.argsort(edges.lengths + margin(edges), kind="stable")
    best = order[np.unique(edges.heads[order], return_index=True)[1]]
    return Offers(*_joined(A, *(column[best] for column in edges)))


def least_upstream_in(graph: Graph, edges: Offers, keys: np.ndarray) -> np.ndarray:
    """`least_upstream` along all ranks' edges. Keys pass from rank to rank, an edge a round."""
    A = inside(graph).edges
    if not A.is_shared:
        return least_upstream(edges, keys)
    starts = np.searchsorted(edges.tails, np.arange(len(keys) + 1))
    least, frontier = keys.copy(), np.flatnonzero(keys < np.inf)
    while len(frontier):
        counts = starts[frontier + 1] - starts[frontier]
        entries = (starts[frontier] - counts.cumsum() + counts).repeat(counts)
        heads, passed = (
            edges.heads[entries + np.arange(len(entries))],
            least[frontier].repeat(counts),
        )
        heads, passed = heads[lower := passed < least[heads]], passed[lower]
        np.minimum.at(least, heads, passed)
        heads, passed = _joined(A, heads := np.unique(heads), least[heads])
        np.minimum.at(least, heads, passed)
        frontier = np.unique(heads)
    return least


def _joined(A: Adjacency, *columns: np.ndarray) -> list[np.ndarray]:
    return [np.concatenate(parts) for parts in zip(*A.collected(columns), strict=True)]
