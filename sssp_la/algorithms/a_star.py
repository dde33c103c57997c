"""A* finds the route to one target, guided by an estimate of the distance that remains.

The caller gives h[v], an estimate of the distance from v to the target. Then d[v] + h[v] estimates
the length of the best route through v. A* is Dijkstra's algorithm with the queue ordered by that
sum, so it prefers the vertices that lie towards the target:

    repeat   f = the queued vertices with the least d + h, taken out of the queue
             d min= f min.+ A
             queue the vertices that improved

The estimate must never be too high. As long as the target's distance can still improve, some queued
vertex of a shortest route then has a sum d + h below that distance. The search can therefore stop
as soon as no queued sum is below the target's distance.

The estimate need not be consistent: it may drop along an edge by more than the edge's weight. A
vertex can then be expanded before its distance is final. That does no harm here, because a vertex
that improves is always queued again.

Hart, Nilsson and Raphael, "A Formal Basis for the Heuristic Determination of Minimum Cost Paths".
"""

from typing import Any, Unpack

import numpy as np

from ..algebra import Search, min_plus
from ..errors import ParameterError
from ..graph import Graph, GraphLike
from ..results.paths import ShortestPaths
from ..results.query import Options


def a_star(
    A: GraphLike, s: Any, target: Any, heuristic: Any, **options: Unpack[Options]
) -> ShortestPaths:
    """Find a shortest path from `s` to `target`, guided by an estimate of the remaining distance.

    The result has the target's distance and route. Every other vertex either has its final distance
    or is reported as unreached.

    Parameters
    ----------
    A, s
        The graph and the source or sources, as for `shortest_paths`.
    target
        One vertex.
    heuristic
        An estimate of the distance from each vertex to the target, which must never be too high.
        Give an array with a number for each position, or a function, which is called once with each
        vertex. An estimate of `inf` says that the target cannot be reached from that vertex.
    **options
        The options of `shortest_paths`, except `targets`.

    Raises
    ------
    NegativeWeightError
        If any weight is negative.
    ParameterError
        If the heuristic has the wrong length, or holds NaN or something that is not a number.

    Examples
    --------
    >>> from sssp_la.generators import grid
    >>> def blocks_away(v):
    ...     return abs(v // 30 - 3) + abs(v % 30 - 20)
    >>> r = a_star(grid(30, weights="constant"), 0, 110, blocks_away)
    >>> r[110], len(r.path_to(110)), r.stats.expansions
    (23, 24, 83)
    """
    if options.get("targets") is not None:
        raise ParameterError("a_star has one target, so it takes no targets option")
    options["targets"] = [target]
    with Search(A, s, min_plus, signed=False, **options) as S:
        h = _estimates(S.graph, heuristic)
        d, A, Q = S.d, S.A, S.queue(keys=S.d + h)
        while S.open(Q.min()):
            f = Q.pop()
            Q.push(d(min) << min_plus(f @ A))  # expand the vertices with the least d + h
        return S.result({"target": target, "heuristic": h})


def _estimates(graph: Graph, heuristic: Any) -> np.ndarray:
    """Check the heuristic and return it as an array. Negative estimates are raised to 0."""
    if callable(heuristic):
        heuristic = [heuristic(vertex) for vertex in graph.labels.tolist()]
    elif hasattr(heuristic, "iloc") and heuristic.index.tolist() not in (
        graph.labels.tolist(),
        list(range(graph.n)),
    ):
        raise ParameterError(
            "the index of this heuristic does not list the graph's vertices in their order; "
            "pass its method `get`, which looks each vertex up"
        )
    if np.ma.is_masked(heuristic):
        raise ParameterError("some of the heuristic's estimates are masked; fill them in, with 0")
    try:
        h = np.array(heuristic)
        if h.dtype.kind not in "biufO":
            raise TypeError
        h = h.astype(np.float64)
    except (TypeError, ValueError, OverflowError):
        raise ParameterError(
            f"heuristic must be an array of numbers, or a function that returns a number for a "
            f"vertex; got {heuristic!r:.60}"
        ) from None
    if h.shape != (graph.n,):
        raise ParameterError(
            f"heuristic must have a number for each of the {graph.n:,} vertices, but its shape "
            f"is {h.shape}"
        )
    if len(missing := np.flatnonzero(np.isnan(h))):
        raise ParameterError(
            f"heuristic is NaN or None at vertex {graph.labels.item(missing[0])!r}"
        )
    return np.maximum(h, 0)
