"""Radius-stepping: the stepping loop with θ = min(d[v] + r_ρ(v)), and a finish check.

r_ρ(v) is the distance from v to its ρ-th nearest vertex, v itself being the first. A step then
settles about ρ vertices or more, and takes at most k + 2 rounds if every vertex reaches its ρ
nearest within k hops; `k_rho` measures that k. The radii cost far more than a search, and the
graph keeps those of the latest ρ. No shortcut edges are added.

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
    """Shortest paths from `s`, in steps as wide as the vertices' `rho`-nearest radii allow.

    The default `rho` is 16, or less on a very small or large graph. `queue` and `fusion` are as
    for `stepping`, the rest as for `shortest_paths`. Raises `NegativeWeightError` if any weight
    is negative.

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
