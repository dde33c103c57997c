"""SP1 expands each vertex once, like Dijkstra's algorithm, but can fix many vertices in a round.

A vertex is fixed when the loop has proved that its distance is final. Dijkstra's algorithm knows
one proof: the nearest waiting vertex is final. SP1 adds another: a vertex is final once every edge
into it has been relaxed. The vector pred counts the edges into each vertex that are still to be
relaxed. With R the vertices that were fixed last, a round has two products:

    d⟨¬fixed⟩ min= R min.+ A            relax the edges that leave R
    pred⟨¬fixed⟩ -= R plus.pair A       subtract the number of edges from R into each vertex

The next R is the set of vertices whose count has reached 0. If there is none, the nearest waiting
vertex is fixed instead. On an acyclic graph in which the source reaches every vertex, that is never
needed. Where every edge goes both ways it is nearly always needed, and SP1 then takes about one
round for each distinct distance.

Alves, Krishnakumar and Garg, "Efficient Parallel Shortest Path Algorithms". Unlike in the paper,
all of R is expanded in one product, and weights may be 0.
"""

from collections.abc import Iterator
from typing import Any, Unpack

from ..algebra import Frontier, Search, min_plus, plus_pair
from ..graph import GraphLike
from ..results.paths import ShortestPaths
from ..results.query import Options
from .fixing import OutVersion, completed


def sp1(
    A: GraphLike, s: Any, *, out_version: bool = False, **options: Unpack[Options]
) -> ShortestPaths:
    """Find the shortest paths from `s`, fixing each vertex once all edges into it are relaxed.

    SP1 takes few rounds on an acyclic graph. On other graphs it needs about one round for each
    distinct distance, like `dijkstra`. The result's `stats.fixed_by` counts the vertices that each
    rule fixed.

    Parameters
    ----------
    A, s, **options
        The graph, the source or sources, and the options, as for `shortest_paths`.
    out_version
        True adds the out-weight rule, as for `sp2`.

    Raises
    ------
    NegativeWeightError
        If any weight is negative.

    Examples
    --------
    >>> A = [[0, 1, 4, 0, 0], [0, 0, 2, 7, 0], [0, 0, 0, 1, 0], [0, 0, 0, 0, 3], [0, 0, 0, 0, 0]]
    >>> sp1(A, 0).stats.fixed_by
    {'source': 1, 'minimum': 0, 'predecessors': 4, 'in-weight': 0, 'out-weight': 0}
    """
    with Search(A, s, min_plus, signed=False, **options) as S:
        return completed(S, fix_in_rounds, out_version=out_version)


def fix_in_rounds(S: Search, out_version: bool) -> Iterator[Frontier]:
    """Run SP1's loop, and yield each set R of newly fixed vertices before it is expanded."""
    d, A, fixed, Q = S.d, S.A, S.fixed, S.queue()
    pred, out_rule = S.vector(A.predecessors()), OutVersion(S, Q) if out_version else None
    R = S.fix(Q.pop(), "source")
    while R:
        yield R
        if not S.open():
            return
        f = d(~fixed, min) << min_plus(R @ A)  # explore the vertices that were fixed last
        p = pred(~fixed, "-") << plus_pair(R @ A)  # count those edges off at their heads
        Q.push(f)
        new = S.fix(p == 0, "predecessors")
        if out_rule:
            new |= out_rule.fix(R, f)
        Q.remove(new)
        R = new or S.fix(Q.pop(), "minimum")
