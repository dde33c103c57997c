"""The ρ nearest vertices of every vertex, which radius-stepping needs.

This is Bellman-Ford from many sources, in which each search drops what lies beyond the ρ nearest
vertices that it has found so far:

    repeat   D min= F min.+ A
             radius = the ρ-th least entry in each row of D
             F = the entries that fell and are below their row's radius

An edge that is not among the ρ lightest of its tail cannot lead to one of the ρ nearest vertices,
so A holds only those.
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
    """The least k such that every vertex reaches its `rho` nearest vertices within k hops.

    Hops are counted along shortest paths, and a vertex counts as its own nearest. With `samples`,
    only that many random vertices are examined, which gives a lower bound.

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
    """The loop. The radii are a column, with a number for each row of D."""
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
