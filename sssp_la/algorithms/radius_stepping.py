"""Radius-stepping: the stepping loop with θ = min(d[v] + r_ρ(v)), and a finish check.

r_ρ(v) is the distance from v to its ρ-th nearest vertex, v itself being the first. A step then
settles about ρ vertices or more, and takes at most k + 2 rounds if every vertex reaches its ρ
nearest within k hops; `k_rho` measures that k. The radii cost far more than a search, and the
graph keeps those of the latest ρ. No shortcut edges are added.

Dong, Gu, Sun and Zhang, "Efficient algorithms and implementations for parallel SSSP".
"""

import math
from typing import Any, Unpack

import numpy as np

from ..algebra.nearest import neighbourhoods
from ..algebra.queues import Queue
from ..graph import Graph, GraphLike, as_graph, fact, inside
from ..results.paths import ShortestPaths
from ..results.query import Options, positive_integer, refuse_negative_weights
from .run import Run
from .stepping import step


def radius_stepping(
    A: GraphLike,
    s: Any,
    rho: int | None = None,
    *,
    queue: str = "auto",
    fusion: bool | None = None,
    **options: Unpack[Options],
) -> ShortestPaths:
    """Shortest paths from `s`, in steps as wide as the vertices' `rho`-nearest radii allow.

    The default `rho` is 16, or less where the radii would take long. `queue` and `fusion` are as
    for `stepping`, the rest as for `shortest_paths`. Raises `NegativeWeightError` if any weight
    is negative.

    Examples
    --------
    >>> A = [[0, 1, 4, 0, 0], [0, 0, 2, 7, 0], [0, 0, 0, 1, 0], [0, 0, 0, 0, 3], [0, 0, 0, 0, 0]]
    >>> radius_stepping(A, 0, rho=2).distances
    array([0., 1., 3., 4., 7.])
    """
    with Run("radius_stepping", A, s, options) as run:
        count = default_rho(run.graph) if rho is None else positive_integer("rho", rho)
        radius = radii(run.graph, count)

        def threshold(pending: Queue) -> float:
            vertices, distances = pending.contents()
            with np.errstate(over="ignore"):
                return float((distances + radius[vertices]).min())

        return run.result({"rho": count, **step(run, threshold, queue, fusion, finish=True)})


def k_rho(A: GraphLike, rho: int, *, samples: int | None = None, seed: int = 0) -> int:
    """The least k such that every vertex reaches its `rho` nearest within k hops.

    Hops are counted along shortest paths, and a vertex is its own nearest. With `samples`, only
    that many random vertices are looked at, which gives a lower bound.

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
    return neighbourhoods(inside(graph).edges, vertices, min(count, graph.n + 1))[1]


@fact
def radii(graph: Graph, rho: int) -> np.ndarray:
    """r_ρ of every vertex."""
    return neighbourhoods(inside(graph).edges, np.arange(graph.n), min(rho, graph.n + 1))[0]


def default_rho(graph: Graph) -> int:
    """Finding the radii takes products of up to n·ρ² entries."""
    return min(max(math.isqrt(2**24 // graph.n), 4), 16)
