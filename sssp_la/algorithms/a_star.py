"""A*: Dijkstra's algorithm with the queue ordered by d + h, where h estimates the way still to go.

    repeat   f = the queued vertices with the least d + h;   d min= f min.+ A;   queue what improved

If h never overestimates the distance to the target, then d + h at a vertex of a shortest route is
never more than the length of that route. The target's distance is therefore final as soon as no
queued key is below it. A good estimate keeps the search away from vertices in the wrong direction.

The estimate need not be consistent, which means that it may drop along an edge by more than the
edge's weight. A vertex can then be expanded before its distance is final. That does no harm here,
because a vertex that improves is always queued again.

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
    """The shortest path from `s` to `target`, guided by an estimate of the distance that remains.

    The result has the target's distance and route. Any other distance in it is final or absent.

    Parameters
    ----------
    target
        One vertex.
    heuristic
        An estimate of the distance from each vertex to the target, which must never be too high.
        It is an array by position, or a function that is called once with each vertex. An estimate
        of `inf` says that the target cannot be reached from that vertex.

    `A`, `s` and the options are as for `shortest_paths`, except that there are no `targets`.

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
    """The heuristic as a checked array. No distance is below 0, so neither is an estimate."""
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
