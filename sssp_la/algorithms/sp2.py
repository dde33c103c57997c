"""SP2: SP1, with one more way to see that a distance is fixed.

With R the vertices fixed in the last round, exploring all of them in one product is ParSP2:

    d⟨¬fixed⟩ min= R min.+ A          pred⟨¬fixed⟩ -= R plus.pair A

Let m be the least distance among the unexplored. A vertex k is then fixed by one of these rules:

    predecessors   pred[k] = 0: every edge into k has been relaxed
    in-weight      d[k] ≤ m + inWeight[k]: no other edge into k can do better
    out-weight     d[k] ≤ min(d[u] + outWeight[u]) over the unexplored u, on request
    minimum        d[k] = m, as in Dijkstra, when no other rule fixes anything

The paper tests the in-weight rule on the heads of the edges just relaxed, and needs one queue.
Testing it on every waiting vertex takes a second queue and far fewer rounds. That is the
in-version, and the default. On unit weights neither needs the minimum.

Alves, Krishnakumar and Garg, "Efficient Parallel Shortest Path Algorithms". Here m is refreshed
in every round, and weights may be 0.
"""

from collections.abc import Iterator
from typing import Any, Unpack

from ..algebra import Frontier, Search, min_plus, plus_pair
from ..graph import GraphLike
from ..results.paths import ShortestPaths
from ..results.query import Options
from .fixing import InVersion, InWeights, OutVersion, completed


def sp2(
    A: GraphLike,
    s: Any,
    *,
    in_version: bool = True,
    out_version: bool = False,
    **options: Unpack[Options],
) -> ShortestPaths:
    """Shortest paths from `s`, fixing also each vertex that no other in-edge can improve.

    `in_version=False` tests that rule as the paper does, with one queue, and `out_version=True`
    adds the out-weight rule. The rest is as for `shortest_paths`. The statistics include
    `fixed_by`, a count for each rule. Raises `NegativeWeightError` if any weight is negative.

    Examples
    --------
    >>> from sssp_la.generators import grid
    >>> r = sp2(grid(5, weights="constant"), 0)
    >>> r[24], r.stats.fixed_by["minimum"]
    (8, 0)
    """
    with Search(A, s, min_plus, signed=False, **options) as S:
        return completed(S, fix_in_rounds, out_version=out_version, in_version=in_version)


def fix_in_rounds(S: Search, out_version: bool, in_version: bool = True) -> Iterator[Frontier]:
    """Yields each R before it is explored."""
    d, A, fixed, Q = S.d, S.A, S.fixed, S.queue()
    pred, out_rule = S.vector(A.predecessors()), OutVersion(S, Q) if out_version else None
    in_rule = InVersion(S) if in_version else InWeights(S)
    R = S.fix(Q.pop(), "source")
    while R:
        yield R
        if not S.open():
            return
        f = d(~fixed, min) << min_plus(R @ A)  # explore the vertices that were fixed last
        p = pred(~fixed, "-") << plus_pair(R @ A)  # count those edges off at their heads
        Q.push(f)
        m = Q.min()
        new = S.fix(p == 0, "predecessors")
        if out_rule:
            new |= out_rule.fix(R, f)
        new |= in_rule.fix(R, f, p, m)
        Q.remove(new)
        R = new or S.fix(Q.pop(), "minimum")
