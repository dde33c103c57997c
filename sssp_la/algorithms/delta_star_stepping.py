"""Δ*-stepping is the loop of `stepping` with the thresholds θ = Δ, 2Δ, 3Δ, and so on.

    repeat   θ = θ + Δ
             f = the queued vertices with d < θ, taken out of the queue
             d min= f min.+ A
             queue the vertices that improved

Δ-stepping stays with one bucket of distances until the bucket is empty, and its last rounds in each
bucket hold very few vertices. Δ*-stepping moves on at once. A vertex that is left over from one
bucket is expanded together with the next bucket, so few rounds are nearly empty, and the edges need
not be split into light and heavy ones. That suits deep graphs, such as road networks, where most of
the time goes into the fixed cost of the rounds.

On a deep graph, a θ that rises at a fixed rate soon runs ahead of the search or falls behind it. So
unless the user gives Δ, each θ on such a graph lies Δ beyond the least queued distance. The queue
is then paced: it shrinks Δ when many vertices are expanded twice, and widens Δ otherwise.

Dong, Gu, Sun and Zhang, "Efficient algorithms and implementations for parallel SSSP".
"""

import math
from typing import Any, Unpack

from ..algebra import Queue, Search, min_plus
from ..analysis.defaults import default_fusion, default_step, paces_steps
from ..graph import GraphLike
from ..results.paths import ShortestPaths
from ..results.query import Options, positive_number
from .stepping import step


def delta_star_stepping(
    A: GraphLike,
    s: Any,
    delta: float | None = None,
    *,
    queue: str = "auto",
    fusion: bool | None = None,
    **options: Unpack[Options],
) -> ShortestPaths:
    """Find the shortest paths from `s`, with a threshold that rises by `delta` at every step.

    Parameters
    ----------
    A, s, **options
        The graph, the source or sources, and the options, as for `shortest_paths`.
    delta
        A number greater than 0. By default it is chosen from the weights, and on a deep graph it is
        then adjusted during the run.
    queue
        "auto", "array" or "tournament", as for `stepping`.
    fusion
        True or False, as for `stepping`. By default it is chosen from the graph's size and shape.

    Raises
    ------
    NegativeWeightError
        If any weight is negative.

    Examples
    --------
    >>> A = [[0, 1, 4, 0, 0], [0, 0, 2, 7, 0], [0, 0, 0, 1, 0], [0, 0, 0, 0, 3], [0, 0, 0, 0, 0]]
    >>> delta_star_stepping(A, 0, delta=2).distances
    array([0., 1., 3., 4., 7.])
    """
    with Search(A, s, min_plus, signed=False, **options) as S:
        if fusion is None:
            fusion = default_fusion(S.graph, has_delta=delta is not None)
        first = default_step(S.graph) if delta is None else positive_number("delta", delta)
        adaptive = ("delta",) if delta is None and paces_steps(S.graph) else ()
        return S.result(search_steps(S, first, queue, fusion, bool(adaptive)), adaptive=adaptive)


def search_steps(S: Search, delta: float, queue: str, fusion: bool, paced: bool) -> dict[str, Any]:
    """Run the stepping loop with Δ*-stepping's threshold, and return the settings that it used."""
    end = -math.inf

    def threshold(Q: Queue) -> float:
        """θ rises by Δ at every step, whether or not the bucket has emptied."""
        nonlocal end
        least = Q.min()
        start = max(end, least - least % delta)  # Jump over empty buckets.
        end = start + delta
        theta: float = S.bucket_end(least, delta, since=start)
        return theta

    def paced_threshold(Q: Queue) -> Any:
        """θ is Δ beyond the least queued distance, and Δ follows the run."""
        return Q.threshold()

    rule = paced_threshold if paced else threshold
    return {"delta": delta, **step(S, rule, queue, fusion, paced=paced)}
