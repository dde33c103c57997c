"""Radius-stepping is the loop of `stepping`, with a threshold that suits the nearby weights.

The radius r(v) is the distance from v to its ρ-th nearest vertex, where v itself is the first. It
is small where vertices lie close together, and large where they lie far apart.

    repeat   θ = the least d[v] + r(v) over the queued vertices v
             expand the queued vertices with d ≤ θ, until no distance at or below θ improves

A step then makes about ρ or more distances final. If every vertex reaches its ρ nearest vertices
within k edges, a step takes at most k + 2 rounds, and `k_rho` measures that k. The original
algorithm adds shortcut edges to make k small, but this version adds none.

Finding the radii costs far more than a search. The `Graph` keeps the radii of the latest ρ.

Dong, Gu, Sun and Zhang, "Efficient algorithms and implementations for parallel SSSP".
"""

from typing import Any, Unpack

import numpy as np

from ..algebra import Queue, Search, min_plus
from ..analysis.defaults import default_radius_rho
from ..graph import GraphLike
from ..results.paths import ShortestPaths
from ..results.query import Options, positive_integer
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
    """Find the shortest paths from `s`, in steps that reach about `rho` vertices farther each.

    Parameters
    ----------
    A, s, **options
        The graph, the source or sources, and the options, as for `shortest_paths`.
    rho
        A whole number, 1 or more. The default is 16, or less on a very small or very large graph.
    queue
        "auto", "array" or "tournament", as for `stepping`.
    fusion
        True or False, as for `stepping`. By default fusion is on.

    Raises
    ------
    NegativeWeightError
        If any weight is negative.

    Examples
    --------
    >>> A = [[0, 1, 4, 0, 0], [0, 0, 2, 7, 0], [0, 0, 0, 1, 0], [0, 0, 0, 0, 3], [0, 0, 0, 0, 0]]
    >>> radius_stepping(A, 0, rho=2).distances
    array([0., 1., 3., 4., 7.])
    """
    with Search(A, s, min_plus, signed=False, **options) as S:
        rho = default_radius_rho(S.graph) if rho is None else positive_integer("rho", rho)
        radius = S.A.radii(rho)

        def threshold(Q: Queue) -> float:
            """θ is the least, over the queue, of d plus the way to the ρ-th nearest vertex."""
            waiting = Q.waiting
            with np.errstate(over="ignore"):
                return float((waiting.values + radius[waiting.positions]).min())

        return S.result({"rho": rho, **step(S, threshold, queue, fusion, finish=True)})
