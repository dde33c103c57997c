"""EIC: stepping that never looks at most edges.

Distances are settled in windows [lb, ub). An edge u → v matters to a window only if
d[u] + w < ub, so the matrix is kept in weight bands, A_0 ⊂ A_1 ⊂ … ⊂ A, and each product takes
the narrowest band that can land in the window:

    ub = lb + gap(lb)                               dynamic stepping: see `Gaps`
    d min= d⟨d < st⟩ min.+ A_k                      the early vertices push what they still owe
    d⟨¬settled⟩ min= A_kᵀ min.+ d⟨st ≤ d < lb⟩      the unsettled pull from the late ones
    repeat   d min= d⟨lb ≤ d < ub⟩ min.+ A_j        the window empties over w < ub - lb

On a shallow graph, most edges join vertices that are settled long before a heavy edge could
matter. By then the unsettled have few edges, so they pull, and the rest are never read.

Yu, Wang and Luo, "A Heuristic Algorithm for Shortest Path Search".
"""

import math
from typing import Any, Unpack

import numpy as np

from ..algebra.queues import distinct
from ..errors import ParameterError
from ..graph import GraphLike
from ..results.paths import ShortestPaths
from ..results.query import Options, real_number
from .eic_gaps import Gaps
from .eic_settled import Settled, bands_of
from .run import Run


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

    The rest is as for `shortest_paths`. The statistics include the paper's `nFrontier`
    (expansions per reached vertex, skipped leaves aside), `nSync` (rounds over log2 n) and `nTrav`
    (entries scanned per reached vertex). Raises `NegativeWeightError` if any weight is negative.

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
    with Run("eic", A, s, options) as run:
        return search_windows(run, alpha, beta, dynamic, pull)


def search_windows(
    run: Run, alpha: float = 3, beta: float = 0.9, dynamic: bool = True, pull: bool = True
) -> ShortestPaths:
    """The loop."""
    run.may_pull = pull
    bands, gaps = bands_of(run.graph), Gaps(run.graph, alpha, beta)
    settled, pending, gap = Settled(run, bands), run.queue("array"), gaps.gap()
    while run.continues(lb := min(pending.lowest(), settled.least_owed()), "window"):
        gap = gaps.gap() if dynamic else gap
        last = max(run.numbers.below(lb + gap), lb)  # the window is lb ≤ d ≤ last
        for improved in settled.pay(last, gaps.sum_d):
            pending.update(improved)
        k = bands.covering(lb, last)
        touched, formula = [frontier := pending.extract(last)], f"d min= f min.+ {bands.name(k)}"
        while len(frontier := settled.without_leaves(frontier)):
            touched.append(run.relax(frontier, bands[k], formula, last))
            frontier = run.within(touched[-1], last)
        settled.add(members := distinct(pending.absorb(touched, last)), k)
        gaps.settle(members)
    reached = run.d < run.ceiling
    return run.result(
        {"alpha": alpha, "beta": beta, "dynamic": dynamic, "pull": pull},
        nFrontier=run.expansions / max(int(np.count_nonzero(reached & settled.expandable)), 1),
        nSync=run.rounds / max(math.log2(run.A.n), 1),
        nTrav=run.scanned / max(int(np.count_nonzero(reached)), 1),
    )
