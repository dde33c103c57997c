"""Compute the true distances with textbook methods that share no code with sssp_la's algorithms."""

import math
from heapq import heappop, heappush

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from ..graph import inside
from .claim import Claim
from .edges import Offers, offers, on_loops
from .shares import best_offers

#: The rounding error of one float addition is less than this fraction of the result.
_ROUNDING = 2**-50


class NegativeCycle(Exception):
    """Raised if a source reaches a negative cycle. The argument holds the cycle's positions."""


def true_distances(claim: Claim) -> tuple[np.ndarray, str]:
    """Return the true distances in the dtype of `claim.d`, and the name of the method used."""
    if claim.signed or claim.starts.min() < 0 or inside(claim.graph).edges.is_shared:
        return _bellman_ford(claim), "a plain Bellman-Ford"
    if claim.d.dtype == object:
        return _exact_dijkstra(claim), "Dijkstra in exact integers"
    if not claim.starts.any():
        return csgraph.dijkstra(claim.A, indices=claim.sources, min_only=True), "SciPy's Dijkstra"
    # One more vertex has an edge to each source, whose weight is that source's offset.
    A, n = claim.A, claim.graph.n
    arrays = np.append(A.data, claim.starts), np.append(A.indices, claim.sources).astype(np.int32)
    starts = np.append(A.indptr, len(arrays[0])).astype(np.int32)
    extended = sparse.csr_array((*arrays, starts), (n + 1, n + 1))
    return csgraph.dijkstra(extended, indices=n)[:n], "SciPy's Dijkstra"


def _exact_dijkstra(claim: Claim) -> np.ndarray:
    A, starts = claim.A, claim.A.indptr.tolist()
    heap = sorted(zip(claim.starts.tolist(), claim.sources.tolist(), strict=True))
    d = [math.inf] * A.shape[0]
    for offset, source in heap:
        d[source] = offset
    while heap:
        distance, u = heappop(heap)
        if distance == d[u]:
            row = slice(starts[u], starts[u + 1])
            for v, weight in zip(A.indices[row].tolist(), A.data[row].tolist(), strict=True):
                if distance + weight < d[v]:
                    d[v] = distance + weight
                    heappush(heap, (distance + weight, v))
    return np.array(d, dtype=object)


def _bellman_ford(claim: Claim) -> np.ndarray:
    """Run Bellman-Ford in a way that rounding errors cannot mislead.

    Routes are compared by `bound`, which is the computed length plus the largest possible rounding
    error. Going round a cycle of length 0 therefore never counts as an improvement, and any cycle
    among the parents is truly negative.
    """
    n, frontier, rounds = claim.graph.n, claim.sources, 0
    d, parents = np.full(n, np.inf, claim.d.dtype), np.full(n, -1)
    d[frontier] = claim.starts
    bound, margin = d.copy(), np.zeros(n, d.dtype)

    def errors_of(edges: Offers) -> np.ndarray:
        can_cycle = claim.signed and not claim.integral
        return margin[edges.tails] + (_ROUNDING * np.abs(edges.lengths) if can_cycle else 0)

    while len(frontier):
        edges = offers(claim.A, d, frontier, lambda edges: edges.lengths < d[edges.heads])
        edges = best_offers(claim.graph, edges, errors_of)
        errors = errors_of(edges)
        bounds = edges.lengths + errors
        better = bounds < bound[edges.heads]
        np.minimum.at(bound, edges.heads, bounds)
        best = np.flatnonzero(better & (bounds == bound[edges.heads]))
        frontier, first = np.unique(edges.heads[best], return_index=True)
        best = best[first]
        d[frontier], margin[frontier] = edges.lengths[best], errors[best]
        parents[frontier] = edges.tails[best]
        rounds += 1
        if (rounds.bit_count() == 1 or rounds >= n) and len(looped := on_loops(parents)):
            raise NegativeCycle(looped)
    return d
