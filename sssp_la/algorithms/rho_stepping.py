"""ρ-stepping is the loop of `stepping` with θ = the ρ-th least queued distance.

    repeat   f = the ρ nearest queued vertices, taken out of the queue
             d min= f min.+ A
             queue the vertices that improved

Each round expands about ρ vertices whatever the weights are, so ρ does not have to suit the scale
of the weights, as Δ does. ρ = 1 is Dijkstra's algorithm, and ρ = n is Bellman-Ford. In a long
queue, θ is estimated from a seeded sample of the distances.

A search reaches the vertices of high degree early, at distances that are far from final, and it is
costly to expand such a vertex twice. If ρ is large, the steps therefore start small and double
until they reach ρ. Unless the user gives ρ, the queue is paced: it lowers ρ when many vertices are
expanded twice, and raises ρ otherwise.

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
    """Find the shortest paths from `s`, expanding the `rho` nearest queued vertices at every step.

    Parameters
    ----------
    A, s, **options
        The graph, the source or sources, and the options, as for `shortest_paths`.
    rho
        A whole number, 1 or more. By default it starts at 256 and is adjusted during the run. On a
        graph of up to 128 vertices, the default is a constant from 2 to 5.
    queue
        "auto", "array" or "tournament", as for `stepping`.
    fusion
        True or False, as for `stepping`. By default there is no fusion.

    Raises
    ------
    NegativeWeightError
        If any weight is negative.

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
