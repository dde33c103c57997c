"""`verify`, which solves the problem again by another method and compares the two answers."""

import math
from typing import Any

import numpy as np

from ..graph import GraphLike
from .claim import Claim
from .oracle import NegativeCycle, true_distances
from .parents import wrong_arrivals, wrong_parents
from .report import Report, failed, numeral, passed
from .semirings import Routes, is_in_another_semiring

#: A relative error below `_LAST_BITS` may come from adding in another order. An error below
#: `_LAST_DIGITS` may come from using float32, or from printing only six digits.
_LAST_BITS, _LAST_DIGITS = 1e-12, 1e-5


def verify(
    A: GraphLike, s: Any, result: Any, *, rtol: float | None = None, unweighted: bool = False
) -> Report:
    """Check an answer by solving the problem again with an independent method.

    The method is usually SciPy's Dijkstra. Simple textbook methods are used instead for negative
    weights, for integers that float64 would round, and for a result in a semiring other than
    min_plus. Routes may not pass through the closed vertices of the graph.

    Parameters
    ----------
    A, s
        The graph and the source or sources, in any form that `shortest_paths` accepts.
    result
        The answer to check, in one of these forms:

        - A `ShortestPaths`. Its parents are checked too, and the check takes into account
          whether the search had targets, had a cutoff or counted hops.
        - An array, a list, a masked array or a `graphblas.Vector` of distances by position. An
          unreached vertex has `inf` or None, or is masked or absent.
        - A dict or a pandas Series of distances by label, which may omit unreached vertices.
        - A tuple of distances and parents, each in one of the two previous forms.
    rtol
        The relative error that a distance may have, which must be at least 0 and less than 1. By
        default the distances must agree in every bit. The exception is float distances that come
        from negative weights or from sssp_la's elimination method, which may have an error of
        1e-12.
    unweighted
        If True, the answer counts the edges on each route and ignores the weights.

    Returns
    -------
    Report
        The report counts as true if the answer is right. Otherwise its text says what is wrong.

    Raises
    ------
    ParameterError
        If `result` does not hold one number for each vertex, or `rtol` is out of range.
    VertexError
        If `s` or `result` names a vertex that is not in the graph.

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
    """Return a sentence to add to the report if rounding explains all the errors, or else ""."""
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
