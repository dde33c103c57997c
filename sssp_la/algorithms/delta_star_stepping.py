"""Δ*-stepping: the stepping loop with θ = Δ, 2Δ, 3Δ, …

Unlike Δ-stepping it does not wait for a bucket to empty, and needs no split of the edges. A
straggler from one bucket is simply relaxed along with the next, so no round is nearly empty.
That makes it the quickest loop where rounds are the cost, as on road networks.

On a deep graph, θ soon runs ahead of the search or falls behind it, whatever Δ is. So unless the
user gives Δ, each step there ends Δ beyond the nearest queued vertex, and a paced queue adjusts Δ
during the run.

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
    """Shortest paths from `s`, with a threshold that rises by `delta` at every step.

    By default `delta` starts from the weights and then follows the run. `queue` and `fusion` are
    as for `stepping`, the rest as for `shortest_paths`. Raises `NegativeWeightError` if any weight
    is negative.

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
    """The threshold rule, and the loop on it."""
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
