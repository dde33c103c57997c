"""Brandes's algorithm, which adds up the shares of shortest paths that pass through each vertex.

Fix a source. Let σ[v] be the number of shortest paths to v. The dependency δ[v] is the sum, over
all targets t beyond v, of the share of the shortest paths to t that pass through v. An edge u → v
is tight if it lies on a shortest path. Both vectors follow from sums over the tight edges:

    σ[v] = Σ σ[u]                          forwards, over the tight edges into v
    δ[u] = σ[u] · Σ (1 + δ[v]) / σ[v]      backwards, over the tight edges out of u

If all weights are equal, the tight edges are those from each level of a breadth-first search to
the next, so the two sums are masked products with A. Otherwise the tight edges form a matrix T of
their own, and a vertex must wait until all the tight edges into it have been counted.

Brandes, "A Faster Algorithm for Betweenness Centrality".
"""

import numpy as np

from ..algebra import Search, Searches, plus_first, plus_pair, plus_times
from ..graph import Graph

#: On tight edges, no count of paths is allowed to exceed this, which leaves room for their sums.
MOST_PATHS = 2.0**900


def dependencies_by_levels(graph: Graph, sources: np.ndarray) -> np.ndarray:
    """δ, summed over these sources, for a graph whose weights are equal.

    This raises `DistanceOverflowError` if there are too many paths to count in float64.
    """
    with Searches(graph, sources, plus_first, unweighted=True) as S:
        paths, A, levels = S.D, S.A, [S.sources]
        while F := paths(~paths) << plus_first(levels[-1] @ A):  # σ on the next level
            levels.append(F)
        sums, W = S.matrix(0), 1 / levels.pop()  # W is (1 + δ) / σ, on one level
        for near in reversed(levels[1:]):
            sums(near, "+") << plus_first(W @ A.T)  # δ / σ on the level before
            W = 1 / near + sums
        total: np.ndarray = np.einsum("sv,sv->v", np.asarray(paths), np.asarray(sums))
        return total


def flows_on_tight_edges(T: Graph, roots: np.ndarray) -> np.ndarray | None:
    """For each link u → v of T, the sum over all targets of the share of their paths that use it.

    T has the tight edges with weights of 1, and its searches start at the `roots`. Return None if
    T has a cycle.
    """
    tails, heads, weights = T.links.values()
    with Search(T, roots, plus_times) as S:
        paths, A, f, levels = S.d, S.A, S.sources, []
        waiting = S.vector(np.bincount(heads, minlength=T.n).astype(np.int32))
        f &= ~waiting
        while f:
            levels.append(f)
            paths("+") << plus_times(f @ A)
            f = paths[(waiting("-") << plus_pair(f @ A)) == 0]  # the vertices whose σ is complete
            paths[f > MOST_PATHS] = MOST_PATHS
        if waiting[:]:
            return None
        sigma = np.asarray(paths)
        shares = weights * sigma[tails] / sigma[heads]  # of the paths to v, those that come from u
        if sigma.max() == MOST_PATHS:
            # Some counts were cut off, so rescale and count again. A path's weights are multiplied,
            # so giving u → v the factor σ[u] / σ[v] divides the true count at each vertex by its
            # present σ. That makes the counts smaller, and it cancels out of every share.
            return flows_on_tight_edges(T.with_weights(shares), roots)
        W = S.vector(1 / np.maximum(sigma, 1))  # W becomes (1 + δ) / σ
        for f in reversed(levels):
            W("+") << plus_times(W[f] @ A.T)
        return weights * sigma[tails] * np.asarray(W)[heads]
