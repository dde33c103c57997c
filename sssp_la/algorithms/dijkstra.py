"""Dijkstra's algorithm is the loop of `stepping` with θ = the least queued distance.

    repeat   f = the queued vertices with the least d, taken out of the queue
             d min= f min.+ A
             queue the vertices that improved

The least queued distance is final. Any other route to that vertex passes through a queued vertex
that is at least as far away, and no edge has a negative weight. Every vertex is therefore expanded
exactly once.

The price is about one round for each distinct distance, and a round has a fixed cost however small
its frontier is. This version is good to learn from, but it is slow on a large graph unless the
distances take few values.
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
    """Find the shortest paths from `s` by Dijkstra's algorithm, nearest vertices first.

    The search takes about one round for each distinct distance, so it is slow on a large graph.

    Parameters
    ----------
    A, s, **options
        The graph, the source or sources, and the options, as for `shortest_paths`.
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
    >>> r = dijkstra(A, 0)
    >>> r.distances, r.stats.expansions
    (array([0., 1., 3., 4., 7.]), 5)
    """
    with Search(A, s, min_plus, signed=False, **options) as S:
        return S.result(step(S, lambda Q: Q.min(), queue, fusion))
