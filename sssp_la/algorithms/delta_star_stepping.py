"""Δ*-stepping: the stepping loop with θ = Δ, 2Δ, 3Δ, …

Unlike Δ-stepping it does not wait for a bucket to empty, and needs no split of the edges. A
straggler from one bucket is simply relaxed along with the next, so no round is nearly empty.
That makes it the quickest loop where rounds are the cost, as on road networks.

Dong, Gu, Sun and Zhang, "Efficient algorithms and implementations for parallel SSSP".
"""

from typing import Any, Unpack

from ..algebra.queues import Queue
from ..algebra.shape import has_hubs, is_small, rounds_dominate, typical_weight, weight_with
from ..graph import Graph, GraphLike, fact
from ..results.paths import ShortestPaths
from ..results.query import Options, positive_number
from .run import Run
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

    By default `delta` is chosen from the graph. `queue` and `fusion` are as for `stepping`, the
    rest as for `shortest_paths`. Raises `NegativeWeightError` if any weight is negative.

    Examples
    --------
    >>> A = [[0, 1, 4, 0, 0], [0, 0, 2, 7, 0], [0, 0, 0, 1, 0], [0, 0, 0, 0, 3], [0, 0, 0, 0, 0]]
    >>> delta_star_stepping(A, 0, delta=2).distances
    array([0., 1., 3., 4., 7.])
    """
    with Run("delta_star_stepping", A, s, options) as run:
        return search_steps(run, delta, queue, fusion)


def search_steps(
    run: Run, delta: float | None = None, queue: str = "auto", fusion: bool | None = None
) -> ShortestPaths:
    """The threshold rule, and the loop on it."""
    width = default_step(run.graph) if delta is None else positive_number("delta", delta)
    if fusion is None:  # on a deep graph, θ would run away from a search that is not fused
        fusion = rounds_dominate(run.graph) and (delta is None or not is_small(run.graph))
    end: float = 0

    def threshold(pending: Queue) -> float:
        nonlocal end
        least = pending.lowest()
        end = max(end, least - least % width) + width  # empty buckets are jumped over
        return run.numbers.below(end)

    return run.result({"delta": width, **step(run, threshold, queue, fusion)})


@fact
def default_step(graph: Graph) -> float:
    """Where rounds are the cost, θ keeps pace with a search that advances one edge a round."""
    if rounds_dominate(graph):
        return 5 * typical_weight(graph)
    return weight_with(graph, 6 if has_hubs(graph) else 1)  # hubs make every wide round a pull
