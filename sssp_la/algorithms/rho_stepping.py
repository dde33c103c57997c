"""ρ-stepping: the stepping loop with θ = the ρ-th least queued distance.

Each round expands about ρ vertices, whatever the weights are, so there is no scale to tune.
ρ = 1 is Dijkstra and ρ = n is Bellman-Ford. In a long queue, θ comes from a seeded sample.

The first long queue holds the hubs, at distances that are far from final. The steps therefore
start small and double until they reach ρ, so that few hubs are expanded twice. Unless the user
gives ρ, a paced queue adjusts ρ during the run.

Dong, Gu, Sun and Zhang, "Efficient algorithms and implementations for parallel SSSP".
"""

import math
from typing import Any, Unpack

from .. import tuning
from ..algebra import Queue, Search, min_plus
from ..analysis.defaults import default_rho, is_classroom
from ..graph import GraphLike
from ..results.paths import ShortestPaths
from ..results.query import Options, positive_integer
from .stepping import step


def rho_stepping(
    A: GraphLike,
    s: Any,
    rho: int | None = None,
    *,
    queue: str = "auto",
    fusion: bool | None = None,
    **options: Unpack[Options],
) -> ShortestPaths:
    """Shortest paths from `s`, expanding the `rho` nearest queued vertices at every step.

    By default `rho` starts from the graph's size and then follows the run. `queue` and `fusion` are
    as for `stepping`, the rest as for `shortest_paths`. Raises `NegativeWeightError` if any weight
    is negative.

    Examples
    --------
    >>> A = [[0, 1, 4, 0, 0], [0, 0, 2, 7, 0], [0, 0, 0, 1, 0], [0, 0, 0, 0, 3], [0, 0, 0, 0, 0]]
    >>> rho_stepping(A, 0, rho=2).distances
    array([0., 1., 3., 4., 7.])
    """
    with Search(A, s, min_plus, signed=False, **options) as S:
        count = default_rho(S.graph) if rho is None else positive_integer("rho", rho)
        paced: Any = "count" if rho is None and not is_classroom(S.graph) else False
        ramp = min(count, tuning.FIRST_RHO)

        def threshold(Q: Queue) -> Any:
            """θ is the ρ-th least queued distance, or ∞ if no more than ρ are queued."""
            nonlocal ramp
            if paced:
                return Q.threshold()
            if len(Q) <= count:
                return math.inf
            rank, ramp = ramp, min(2 * ramp, count)
            return Q.threshold(rank)

        settings = step(S, threshold, queue, fusion, paced=paced)
        return S.result({"rho": count, **settings}, adaptive=("rho",) if paced else ())
