"""SP1: explore only vertices whose distance is fixed, each once, and fix many at a time.

A vertex is fixed as soon as every edge into it has been relaxed. So beside the product that
relaxes the edges out of R, the vertices fixed last, a second one counts them off:

    d⟨¬fixed⟩ min= R min.+ A          pred⟨¬fixed⟩ -= R plus.pair A

When no count reaches 0, the nearest waiting vertex is fixed, as in Dijkstra. On a DAG with one
root that never happens. Where every street goes both ways it nearly always does, and SP1 needs
about one round for each distinct distance.

Alves, Krishnakumar and Garg, "Efficient Parallel Shortest Path Algorithms". Here all of R is
explored in one product, and weights may be 0.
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
    """Shortest paths from `s`, fixing each vertex whose predecessors have all been explored.

    Quick on a DAG. Elsewhere it needs about one round per distinct distance, like `dijkstra`.
    Arguments, errors and statistics are as for `sp2`.

    Examples
    --------
    >>> A = [[0, 1, 4, 0, 0], [0, 0, 2, 7, 0], [0, 0, 0, 1, 0], [0, 0, 0, 0, 3], [0, 0, 0, 0, 0]]
    >>> sp1(A, 0).stats.fixed_by
    {'source': 1, 'minimum': 0, 'predecessors': 4, 'in-weight': 0, 'out-weight': 0}
    """
    with Search(A, s, min_plus, signed=False, **options) as S:
        return completed(S, fix_in_rounds, out_version=out_version)


def fix_in_rounds(S: Search, out_version: bool) -> Iterator[Frontier]:
    """Yields each R before it is explored."""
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
