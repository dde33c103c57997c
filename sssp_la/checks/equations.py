"""`certify`: check the equations that only the true distances satisfy.

    d[s] ≤ its offset,  d[v] ≤ d[u] + w  on every edge   so no distance is too high
    tight edges lead from a source to each v             so none is too low

The fixed point d = d₀ min (d min.+ A) is not enough for the second line: the vertices of a
cycle of length 0 can vouch for one another at any distance.
"""

from typing import Any

import numpy as np

from ..graph import GraphLike, inside
from .claim import Claim
from .comparison import compare, rounding_note
from .edges import Offers, offers
from .parents import wrong_parents
from .report import Report, failed, numeral, passed
from .semirings import Routes, is_in_another_semiring
from .shares import best_offers, least_upstream_in


def certify(
    A: GraphLike, s: Any, result: Any, *, rtol: float | None = None, unweighted: bool = False
) -> Report:
    """Check an answer by one pass over the edges, without solving the problem again.

    Arguments, tolerance and report are as for `verify`. A wrong distance also breaks the
    equations of the vertices behind it, so the nearest failure is named first.

    Targets, or a cutoff on negative weights, leave out distances that the equations need.
    Errors within an `rtol` at each edge would add up along a route. In these cases the result is
    compared as by `verify`.

    Examples
    --------
    >>> A = [[0, 2, 9], [0, 0, 3], [0, 0, 0]]
    >>> bool(certify(A, 0, [0, 2, 5]))
    True
    >>> certify(A, 0, [0, 2, 9])
    <Report: wrong distances at 1 of 3 vertices: vertex 2 has 9, but the edge from 1 gives 5>
    """
    if is_in_another_semiring(result):
        return Routes(A, s, result, rtol, unweighted).certify()
    claim = Claim(A, s, result, rtol, unweighted)
    partial = claim.targets is not None or (claim.signed and claim.cutoff is not None)
    if partial or rtol or len(claim.late):
        return compare(claim)
    d = claim.d
    if len(wrong := claim.not_numbers()):
        return failed(claim.graph, "distances", wrong, lambda v: f"has {d[v]}")
    slack = claim.slack(d)
    faults = _wrong_distances(claim, slack)
    if faults is None:
        faults = wrong_parents(claim, d, slack)
    return passed(f"{claim.subject()} satisfy the equations") if faults is None else faults


def _wrong_distances(claim: Claim, slack: np.ndarray) -> Report | None:
    d, sources, starts, shown = claim.d, claim.sources, claim.starts, claim.d < np.inf
    low, high = d - slack, d + slack
    edges = offers(claim.A, d, np.flatnonzero(shown), lambda e: e.lengths <= high[e.heads])
    is_tight = edges.lengths >= low[edges.heads]

    keys = np.full(len(d), np.inf)
    keys[sources[(low[sources] <= starts) & (high[sources] >= starts)]] = 0
    supported = least_upstream_in(claim.graph, edges.where(is_tight), keys) == 0

    shorter = edges.where(~is_tight & supported[edges.tails])
    shorter = shorter.where(shorter.lengths + slack[shorter.tails] <= claim.limit)
    shorter = best_offers(claim.graph, shorter)
    best = d.copy()
    np.minimum.at(best, shorter.heads, shorter.lengths)
    is_too_high = (low[sources] > starts) & (starts <= claim.limit)
    np.minimum.at(best, sources[is_too_high], starts[is_too_high])
    wrong = np.flatnonzero((best < d) | (shown & (~supported | (d > claim.limit))))
    if not len(wrong):
        return None

    def why(v: int) -> str:
        has = f"has {numeral(d[v])}"
        if best[v] < d[v]:
            return f"{has}, but {_origin(claim, shorter, v, best[v])}"
        if supported[v]:
            return f"{has}, which is beyond the cutoff"
        return f"{has}, but no route of tight edges leads to it"

    nearest_first = wrong[np.argsort(best[wrong], kind="stable")]
    return failed(claim.graph, "distances", nearest_first, why, rounding_note(claim))


def _origin(claim: Claim, edges: Offers, v: int, length: float) -> str:
    tails = edges.tails[(edges.heads == v) & (edges.lengths == length)]
    if not len(tails):
        return "it is a source"
    return f"the edge from {inside(claim.graph).labels.at(tails[0])!r} gives {numeral(length)}"
