"""Johnson's algorithm: remove negative weights once, so that any method can search many times.

Let h[v] be the least distance to v from any vertex, which one run of Bellman-Ford finds. Then

    W = diag(h) min.+ A min.+ diag(-h)          that is, W[u, v] = A[u, v] + h[u] - h[v]

has no negative entry, because h[v] ≤ h[u] + A[u, v]. Every route from s to t gains the same amount,
h[s] - h[t], so the same routes are shortest in W as in A. Subtracting that amount from the
distances in W gives the distances in A. The numbers h are called potentials.

Johnson, "Efficient Algorithms for Shortest Paths in Sparse Networks".
"""

import numpy as np
from scipy import sparse

from ..algebra import Searches, min_plus
from ..graph import Graph
from .bellman_ford import bellman_ford
from .dawn import dawn


def potentials(graph: Graph, sources: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The positions that these sources reach, and h by position.

    The other vertices are left out, so that a negative cycle among them does no harm.
    """
    reached = np.flatnonzero(dawn(graph, graph.labels[sources]).distances < np.inf)
    _, exact = bellman_ford(graph, graph.labels[reached]).vector.to_coo()
    h = np.zeros(graph.n, exact.dtype)
    h[reached] = exact
    return reached, h


def reweighted(graph: Graph, tails: np.ndarray, h_tails: np.ndarray, h_heads: np.ndarray) -> Graph:
    """The graph W, with only the edges that leave the positions `tails`.

    The two arrays are the potentials, by position, to use at the tails and at the heads of edges.
    """
    with Searches(graph, graph.labels[tails], min_plus, direction="push") as S:
        lengths = S.matrix() << min_plus((S.sources + h_tails) @ S.A)
        W = lengths - h_heads
    weights = np.maximum(W.values, 0)  # Rounding can leave a float just below 0.
    return Graph(sparse.csr_array((weights, (tails[W.rows], W.positions)), (graph.n, graph.n)))


def restored(distances: np.ndarray, h_sources: np.ndarray, h_targets: np.ndarray) -> np.ndarray:
    """Turn distances in W into distances in A."""
    return distances.astype(h_targets.dtype) + (h_targets - h_sources)
