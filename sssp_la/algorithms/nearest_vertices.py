"""Finds how far each vertex is from its ρ-th nearest vertex, which radius-stepping needs.

That distance is called the radius of the vertex. The method is Bellman-Ford from many sources, with
a row of D for each source. Each search stops expanding the vertices that lie beyond the ρ nearest
that it has found so far:

    repeat   D min= F min.+ A
             radius = the ρ-th least entry in each row of D
             F = the entries that improved and are below their row's radius

Only the ρ lightest edges that leave a vertex can lead to the ρ nearest vertices of any source, so
the other edges are first removed from A.
"""

from typing import Any

import numpy as np

from ..algebra import Frontier, Searches, min_plus
from ..analysis.weight_ranges import graph_of_lightest
from ..graph import Adjacency, GraphLike, as_graph, fact, inside
from ..results.query import positive_integer, refuse_negative_weights
from ..threads import thread_limit

#: The vertices are taken in blocks whose products have at most about this many entries.
_BLOCK_ENTRIES = 1 << 20


def k_rho(A: GraphLike, rho: int, *, samples: int | None = None, seed: int = 0) -> int:
    """Return the least k such that every vertex reaches its `rho` nearest vertices within k edges.

    Edges are counted along shortest paths, and a vertex counts as its own nearest vertex. A step of
    `radius_stepping` takes at most k + 2 rounds.

    Parameters
    ----------
    A
        A `Graph`, or anything that `Graph` accepts.
    rho
        A whole number, 1 or more.
    samples
        Examine only this many random vertices, which gives a lower bound on k. By default all
        vertices are examined.
    seed
        The seed from which those vertices are drawn.

    Raises
    ------
    NegativeWeightError
        If any weight is negative.

    Examples
    --------
    >>> from sssp_la.generators import grid
    >>> k_rho(grid(1, 10, weights="constant"), 4)
    3
    """
    graph, count = as_graph(A), positive_integer("rho", rho)
    refuse_negative_weights(graph, "k_rho")
    vertices = np.arange(graph.n)
    if samples is not None and (size := positive_integer("samples", samples)) < graph.n:
        vertices = np.random.default_rng(seed).choice(graph.n, size, replace=False)
    with thread_limit(None):
        return _neighbourhoods(inside(graph).edges, vertices, count)[1]


@fact
def radii(A: Adjacency, rho: int) -> np.ndarray:
    """The distance from each vertex to its ρ-th nearest, or `inf` if it reaches fewer than ρ."""
    return _neighbourhoods(A, np.arange(A.n), rho)[0]


def _neighbourhoods(A: Adjacency, vertices: np.ndarray, rho: int) -> tuple[np.ndarray, int]:
    """The radius of each of these vertices, and the most hops that any of them needed."""
    rho = min(rho, A.n + 1)
    graph, found, hops = graph_of_lightest(A, rho), [np.empty(0)], 0
    size = max(_BLOCK_ENTRIES // min(rho * min(rho, A.widest + 1), max(A.n, 1)), 1)
    for first in range(0, len(vertices), size):
        with Searches(graph, vertices[first : first + size], min_plus, direction="push") as S:
            radius, rounds = _grow(S, rho)
        found.append(radius)
        hops = max(hops, rounds)
    return np.concatenate(found), hops


def _grow(S: Searches, rho: int) -> tuple[np.ndarray, int]:
    """Run the loop. Return each row's radius, and the number of rounds that were needed."""
    D, A, F, hops = S.D, S.A, S.sources, 0
    radius: Any = _radii(F, np.full((len(F), 1), np.inf), rho)
    F = radius > F
    while F:
        F = D(min) << min_plus(F @ A)
        radius, before = _radii(D[:], radius, rho), radius
        F = radius > F
        hops += bool(F or (radius < before).any())
    return radius[:, 0], hops


def _radii(F: Frontier, bound: np.ndarray, rho: int) -> np.ndarray:
    """The ρ-th least value in each row of F, or the row's bound if that is less."""
    rows, values = F.rows, F.values
    near = np.flatnonzero(values < bound.take(rows))
    near = near[np.argsort(rows[near], kind="stable")]
    rows, values, sizes = rows[near], values[near], np.bincount(rows[near], minlength=len(bound))
    padded = bound.repeat(max(sizes.max(), rho), axis=1)
    padded[rows, np.arange(len(rows)) - (sizes.cumsum() - sizes)[rows]] = values
    padded.partition(rho - 1, axis=1)
    return padded[:, rho - 1 : rho].copy()
