"""ρ-stepping: the stepping loop with θ = the ρ-th least queued distance.

Each round expands about ρ vertices, whatever the weights are, so there is no scale to tune.
ρ = 1 is Dijkstra and ρ = n is Bellman-Ford. In a long queue, θ comes from a seeded sample.

The first long queue holds the hubs, at distances that are far from final. So a large ρ is reached
by doubling, and few hubs are expanded twice.

Dong, Gu, Sun and Zhang, "Efficient algorithms and implementations for parallel SSSP".
"""

import math
from typing import Any, Unpack

import numpy as np

from ..algebra import Queue, Search, min_plus
from ..algebra.defaults import default_rho
from ..graph import GraphLike
from ..results.paths import ShortestPaths
from ..results.query import Options, positive_integer
from .stepping import step

#: A sample is large enough when this many of its keys are among the ρ least.
_SAMPLED_RANK = 64
#: The first step that leaves some of the queue behind takes no more vertices than this.
_FIRST_STEP = 1024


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

    By default `rho` is chosen from the graph. `queue` and `fusion` are as for `stepping`, the
    rest as for `shortest_paths`. Raises `NegativeWeightError` if any weight is negative.

    Examples
    --------
    >>> A = [[0, 1, 4, 0, 0], [0, 0, 2, 7, 0], [0, 0, 0, 1, 0], [0, 0, 0, 0, 3], [0, 0, 0, 0, 0]]
    >>> rho_stepping(A, 0, rho=2).distances
    array([0., 1., 3., 4., 7.])
    """
    with Search(A, s, min_plus, signed=False, **options) as S:
        count = default_rho(S.graph) if rho is None else positive_integer("rho", rho)
        rng, ramp = np.random.default_rng(0), min(count, _FIRST_STEP)

        def threshold(Q: Queue) -> float:
            """θ is the ρ-th least queued distance, or ∞ if no more than ρ are queued."""
            nonlocal ramp
            if len(keys := Q.keys) <= count:
                return math.inf
            rank, ramp = ramp, min(2 * ramp, count)
            if rank > 32 * _SAMPLED_RANK:
                picks = rng.integers(0, len(keys), _SAMPLED_RANK * len(keys) // rank)
                keys, rank = keys[picks], _SAMPLED_RANK
            keys.partition(rank - 1)
            theta: float = keys.item(rank - 1)
            return theta

        return S.result({"rho": count, **step(S, threshold, queue, fusion)})
