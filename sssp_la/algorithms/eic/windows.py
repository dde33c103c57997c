"""EIC (Edge Indexing and Classification) puts off heavy edges, most of which are never needed.

Like Δ-stepping, EIC finds the distances one range at a time. A range [lb, ub) is called a window,
and the vertices of earlier windows are settled: their distances are final. An edge u → v of weight
w matters to a window only if d[u] + w < ub, so the heavier edges can wait for a later window.

To skip those edges without reading them, the graph is stored in bands A_0 ⊂ A_1 ⊂ … ⊂ A. Each band
holds all the edges up to some weight. Each product uses the narrowest band that has every edge that
can reach the window. One window takes these steps:

    ub = lb + gap                        choose the width of the window: see `Gaps`
    d⟨¬settled⟩ min= early min.+ A_k     push the edges that the early windows put off
    d⟨¬settled⟩ min= A_kᵀ min.+ late     pull the edges that the later windows put off
    repeat   d min= f min.+ A_j          expand the window's own vertices until none improves

A push walks the edges that leave settled vertices, and a pull walks the edges that enter unsettled
vertices. `Settled` divides the past windows into early and late so that the fewest edges are read.

On a shallow graph, both ends of most heavy edges are settled before the edge could matter. By then
the unsettled vertices have few edges, so a pull is cheap, and the other edges are never read.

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
    """Find the shortest paths from `s` by EIC, which suits large shallow graphs.

    The first call on a `Graph` builds its weight bands and its transpose, so EIC pays when the same
    `Graph` is searched several times.

    Parameters
    ----------
    A, s, **options
        The graph, the source or sources, and the options, as for `shortest_paths`.
    alpha
        A number, 0 or more. Windows take their greatest width once the typical degree of the
        unsettled vertices is at most `alpha`.
    beta
        A number strictly between 0 and 1. A higher value makes the windows wider.
    dynamic
        True chooses the width of each window anew. False keeps the first width throughout.
    pull
        True lets the search pull the edges that it has put off, and skip the leaves of an
        undirected graph. False pushes every product and skips no leaf.

    Raises
    ------
    NegativeWeightError
        If any weight is negative.
    ParameterError
        If `alpha` or `beta` is out of range, or `pull=False` is given with `direction="pull"`.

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
    """Run EIC's loop, one window after another."""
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
