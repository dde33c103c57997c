"""SP2 is SP1 with one more rule for proving that a distance is final.

As in `sp1`, each round expands R, the vertices that were fixed last, and counts down pred, the
number of edges into each vertex that are still to be relaxed:

    d⟨¬fixed⟩ min= R min.+ A          pred⟨¬fixed⟩ -= R plus.pair A

A vertex is waiting if it has a distance but has not been expanded. Let m be the least distance of a
waiting vertex. Every later offer to a vertex k comes from a distance of at least m, along an edge
that has not been relaxed yet. If inWeight[k] is a lower bound on the weights of those edges, no
later offer is below m + inWeight[k]. That gives the second of these rules for fixing k:

    predecessors   pred[k] = 0, so every edge into k has been relaxed
    in-weight      d[k] ≤ m + inWeight[k], so no other edge into k can do better
    out-weight     d[k] ≤ d[u] + the least weight out of u, for every waiting u (optional)
    minimum        d[k] = m, as in Dijkstra's algorithm, if no other rule fixes anything

The paper tests the in-weight rule only on the heads of the edges that were just relaxed. Testing it
on every waiting vertex needs a second queue, but takes far fewer rounds. That variant is called the
in-version, and is the default. If all weights are 1, neither variant needs the minimum rule.

Alves, Krishnakumar and Garg, "Efficient Parallel Shortest Path Algorithms". All of R is expanded in
one product, so this is the paper's ParSP2. Here m is updated in every round, and weights may be 0.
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
    """Find the shortest paths from `s`, fixing each vertex that no remaining edge can improve.

    The result's `stats.fixed_by` counts the vertices that each rule fixed.

    Parameters
    ----------
    A, s, **options
        The graph, the source or sources, and the options, as for `shortest_paths`.
    in_version
        True tests the in-weight rule on every waiting vertex. False tests it only on the heads of
        the edges that were just relaxed, as the paper does.
    out_version
        True adds the out-weight rule, which fixes every vertex whose distance is at most the least
        that any waiting vertex could offer along its lightest edge.

    Raises
    ------
    NegativeWeightError
        If any weight is negative.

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
    """Run SP2's loop, and yield each set R of newly fixed vertices before it is expanded."""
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
