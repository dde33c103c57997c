"""Support for checking a graph that is divided among MPI processes, which are called ranks.

Each rank reads only its own edges, and the ranks exchange only vectors. These functions also work
on an ordinary graph, which they treat as belonging to a single rank.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse

from ..graph import Adjacency, Graph, inside
from .edges import Offers, least_upstream


def held_edges(graph: Graph) -> sparse.csr_array:
    """Return the edges that this rank holds, as a SciPy matrix with the whole graph's shape."""
    parts = inside(graph)
    if not parts.edges.is_shared:
        return graph.to_scipy()
    starts, heads, weights = parts.edges.held.matrix.to_csr()
    arrays = weights.astype(parts.numbers.public), heads.astype(np.int32), starts.view(np.int64)
    return sparse.csr_array(arrays, shape=(graph.n, graph.n))


def best_offers(
    graph: Graph, edges: Offers, margin: Callable[[Offers], Any] = lambda _: 0
) -> Offers:
    """Collect from every rank the edge with the least offer to each head.

    `margin` is added to each offer for the comparison, and the first edge wins a tie. If the graph
    is not divided, all the edges are returned unchanged.
    """
    A = inside(graph).edges
    if not A.is_shared:
        return edges
    order = np.argsort(edges.lengths + margin(edges), kind="stable")
    best = order[np.unique(edges.heads[order], return_index=True)[1]]
    return Offers(*_joined(A, *(column[best] for column in edges)))


def least_upstream_in(graph: Graph, edges: Offers, keys: np.ndarray) -> np.ndarray:
    """Compute `least_upstream` over the edges of all ranks.

    In each round, the keys advance by one edge, and the ranks then exchange the keys that fell.
    """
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
