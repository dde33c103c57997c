"""Dijkstra's algorithm: the stepping loop with θ = the least queued distance.

Every vertex is expanded exactly once, when it is final. The price is about one round for each
distinct distance, and a round has a fixed cost of tens of microseconds whatever the size of the
graph. So it is the one to learn from, and slow unless distances take few values.
"""

from typing import Any, Unpack

from ..algebra import Search, min_plus
from ..graph import GraphLike
from ..results.paths import ShortestPaths
from ..results.query import Options
from .stepping import step


def dijkstra(
    A: GraphLike,
    s: Any,
    *,
    queue: str = "auto",
    fusion: bool | None = None,
    **options: Unpack[Options],
) -> ShortestPaths:
    """Shortest paths from `s`, nearest vertices first, in about one round per distinct distance.

    `queue` and `fusion` are as for `stepping`, the rest as for `shortest_paths`. Raises
    `NegativeWeightError` if any weight is negative.

    Examples
    --------
    >>> A = [[0, 1, 4, 0, 0], [0, 0, 2, 7, 0], [0, 0, 0, 1, 0], [0, 0, 0, 0, 3], [0, 0, 0, 0, 0]]
    >>> r = dijkstra(A, 0)
    >>> r.distances, r.stats.expansions
    (array([0., 1., 3., 4., 7.]), 5)
    """
    with Search(A, s, min_plus, signed=False, **options) as S:
        return S.result(step(S, lambda Q: Q.min(), queue, fusion))
