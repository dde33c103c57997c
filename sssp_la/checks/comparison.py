"""`verify`: solve the problem again, by another method, and compare."""

import math
from typing import Any

import numpy as np

from ..graph import GraphLike
from .claim import Claim
from .oracle import NegativeCycle, true_distances
from .parents import wrong_arrivals, wrong_parents
from .report import Report, failed, numeral, passed
from .semirings import Routes, is_in_another_semiring

#: A relative error below the first may come from the order of sums, and one below the second from
#: float32 or from printing six digits.
_LAST_BITS, _LAST_DIGITS = 1e-12, 1e-5


def verify(
    A: GraphLike, s: Any, result: Any, *, rtol: float | None = None, unweighted: bool = False
) -> Report:
    """Compare an answer with SciPy's Dijkstra. The report is true when all is right.

    Negative weights, and integers that float64 would round, go to exact textbook methods instead,
    and so does a result in another semiring. No route may pass through a vertex in the graph's
    `no_through`.

    Parameters
    ----------
    A, s
        The graph and the source or sources, as for `shortest_paths`.
    result
        A `ShortestPaths`, whose targets, cutoff and hop counting are honoured and whose parents
        are checked too. Or distances by position: an array or list with `inf` for unreached, a
        masked array, or a `graphblas.Vector`. Or by label: a dict or a pandas Series, which may
        leave out the unreached. Or a tuple of distances and parents.
    rtol
        The relative error allowed. By default distances must match bit for bit, and only floats
        that come from negative weights or from elimination may be off, by 1e-12.
    unweighted
        The answer counts hops.

    Raises
    ------
    ParameterError
        If `result` is not one number for each vertex.
    VertexError
        If it names a vertex that is not in the graph.

    Examples
    --------
    >>> A = [[0, 2, 9], [0, 0, 3], [0, 0, 0]]
    >>> bool(verify(A, 0, [0, 2, 5]))
    True
    >>> verify(A, 0, [0, 2, 9])
    <Report: wrong distances at 1 of 3 vertices: vertex 2 has 9 but should have 5>
    """
    if is_in_another_semiring(result):
        return Routes(A, s, result, rtol, unweighted).verify()
    return compare(Claim(A, s, result, rtol, unweighted))


def compare(claim: Claim) -> Report:
    try:
        truth, oracle = true_distances(claim)
    except NegativeCycle as cycle:
        return failed(claim.graph, "distances", cycle.args[0], lambda v: "is on a negative cycle")
    d, slack = claim.d, claim.slack(truth)
    wanted = (truth < np.inf) & (truth + slack <= claim.limit)
    if claim.targets is not None:
        wanted &= np.isin(np.arange(len(d)), claim.targets)
    with np.errstate(invalid="ignore"):
        agrees = (truth - slack <= d) & (d <= truth + slack)
        wrong = np.flatnonzero(np.where(d == np.inf, wanted, ~agrees | (d > claim.limit)))

    def why(v: int) -> str:
        if agrees[v]:
            return f"has {numeral(d[v])}, which is beyond the cutoff"
        return f"has {numeral(d[v])} but should have {numeral(truth[v])}"

    if len(wrong):
        return failed(claim.graph, "distances", wrong, why, _near_miss(claim, truth, wrong))
    faults = wrong_parents(claim, truth, slack)
    if faults is None and len(claim.late):
        faults = wrong_arrivals(claim, truth, slack)
    return passed(f"{claim.subject()} agree with {oracle}") if faults is None else faults


def rounding_note(claim: Claim) -> str:
    """What to add to a report if the distances are wrong by rounding alone."""
    try:
        truth, _ = true_distances(claim)
    except NegativeCycle:
        return ""
    within = np.where(truth <= claim.limit, truth, np.inf)
    return _near_miss(claim, truth, np.flatnonzero(claim.d != within))


def _near_miss(claim: Claim, truth: np.ndarray, wrong: np.ndarray) -> str:
    got, true = claim.d[wrong].astype(np.float64), truth[wrong].astype(np.float64)
    with np.errstate(all="ignore"):
        error = np.abs((got - true) / true).max(initial=0)
    if not 0 < error < (_LAST_BITS if claim.integral else _LAST_DIGITS):
        return ""
    cause = "bits, as when sums are made in another order"
    if error >= _LAST_BITS:
        cause = "digits, as from float32 or short printing"
    enough = max(10.0 ** math.ceil(math.log10(2 * error)), _LAST_BITS)
    return f". They differ only in the last {cause}; rtol={enough:.0e} allows that"
