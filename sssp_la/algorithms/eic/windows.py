"""EIC: stepping that never looks at most edges.

Distances are settled in windows [lb, ub). An edge u → v matters to a window only if
d[u] + w < ub, so the matrix is kept in weight bands, A_0 ⊂ A_1 ⊂ … ⊂ A, and each product takes
the narrowest band that can land in the window:

    ub = lb + gap(lb)                               dynamic stepping: see `Gaps`
    d⟨¬settled⟩ min= early min.+ A_k                those below st push what they still owe
    d⟨¬settled⟩ min= A_kᵀ min.+ late                the unsettled pull from those in [st, lb)
    repeat   d min= f min.+ A_j                     the window empties over w < ub - lb

On a shallow graph, most edges join vertices that are settled long before a heavy edge could
matter. By then the unsettled have few edges, so they pull, and the rest are never read.

Yu, Wang and Luo, "A Heuristic Algorithm for Shortest Path Search".
"""

from typing import Any, Unpack

from ...algebra import Search, min_plus
from ...errors import ParameterError
from ...graph import GraphLike
from ...results.paths import ShortestPaths
from ...results.query import Options, real_number
from .gaps import Gaps
from .settled import Bands, Settled


def eic(
    A: GraphLike,
    s: Any,
    alpha: float = 3,
    beta: float = 0.9,
    *,
    dynamic: bool = True,
    pull: bool = True,
    **options: Unpack[Options],
) -> ShortestPaths:
    """Shortest paths from `s` by EIC, the quickest method on a large shallow graph.

    The first call on a graph builds its weight bands and its transpose.

    Parameters
    ----------
    alpha
        Once the degrees of the unsettled are typically this low, windows take their full width.
    beta
        Between 0 and 1. A higher value makes windows wider.
    dynamic
        False keeps the first window's width throughout.
    pull
        False switches the traversal optimisation off: st = lb, and everything is pushed.

    The rest is as for `shortest_paths`. Raises `NegativeWeightError` if any weight is negative.

    Examples
    --------
    >>> A = [[0, 1, 4, 0, 0], [0, 0, 2, 7, 0], [0, 0, 0, 1, 0], [0, 0, 0, 0, 3], [0, 0, 0, 0, 0]]
    >>> eic(A, 0).distances
    array([0., 1., 3., 4., 7.])
    """
    alpha, beta = real_number("alpha", alpha), real_number("beta", beta)
    if alpha < 0 or not 0 < beta < 1:
        raise ParameterError(
            f"alpha must be 0 or more and beta between 0 and 1; got {alpha}, {beta}"
        )
    if not pull and options.get("direction") == "pull":
        raise ParameterError("pull=False and direction='pull' contradict each other")
    if not pull and options.get("direction") in (None, "auto"):
        options["direction"] = "push"
    with Search(A, s, min_plus, signed=False, **options) as S:
        settled = search_windows(S, alpha, beta, dynamic, pull)
        return S.result(
            {"alpha": alpha, "beta": beta, "dynamic": dynamic, "pull": pull},
            nFrontier=S.counts[1] / max(settled.expanded, 1),
        )


def search_windows(
    S: Search, alpha: float = 3, beta: float = 0.9, dynamic: bool = True, pull: bool = True
) -> Settled:
    """The loop."""
    d, Q, A = S.d, S.queue(), Bands(S.A.bands())
    gaps, schedule = Gaps(S.graph, alpha, beta), Settled(S, A, pull)
    settled, gap = schedule.mask, gaps.gap()
    while S.open(lb := min(Q.min(), schedule.least_owed()), "window"):
        gap = max(gaps.gap(), gaps.floor(Q, lb)) if dynamic else gap
        last = S.bucket_end(lb, gap, since=lb)  # the window is lb ≤ d ≤ last
        pushes, pulls = schedule.owed(last, gaps.sum_d)
        for early, k in pushes:
            Q.push(d(~settled, min) << min_plus(early @ A[k]))  # push the edges still owed
        for late, k in pulls:
            Q.push(d(~settled, min) << min_plus(A[k].T @ late))  # pull them, which reads fewer
        k, window = A.covering(lb, last), Q.pop(last)
        f = schedule.without_leaves(window)
        while f:
            Q.push(d(min) << min_plus(f @ A[k]))  # only this band can land in the window
            window |= (f := Q.pop(last))
            f = schedule.without_leaves(f)
        schedule.add(window, k)
        gaps.settle(window.positions)
    return schedule
