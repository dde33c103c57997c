"""`certify`, which checks two conditions that only the true distances satisfy.

1. Each source s has d[s] ≤ its offset, and each edge has d[v] ≤ d[u] + w. This shows that no
distance is too high.

2. Each reached vertex can be reached from a source along tight edges, which are the edges that have
d[v] = d[u] + w. This shows that no distance is too low.

Bellman's equation d = d₀ min (d min.+ A) cannot replace the second condition. The vertices of a
cycle of length 0 satisfy that equation even if all their distances are too low by the same amount.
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
    """Check an answer against conditions that only the true distances satisfy.

    The first condition is that no edge offers a shorter way to its head. The second condition is
    that every reached vertex has a route of exactly its claimed length. Checking these takes one
    pass over the edges and one search, and does not solve the problem again.

    One wrong distance usually breaks the conditions at the vertices beyond it as well, so the
    report names the failure nearest to the source first.

    In some cases the conditions cannot be used, and `certify` does the same as `verify`. A result
    with targets, or with a cutoff on negative weights, lacks distances that the conditions need.
    With an `rtol` above 0, the errors allowed at each edge would add up along a route. The last
    case is a closed source that has a larger offset than another source.

    The arguments, the allowed error, the returned report and the exceptions are the same as for
    `verify`.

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
