"""`verify`: solve the problem again, by another method, and compare."""

from typing import Any

import numpy as np

from ..graph import GraphLike
from .claim import Claim
from .oracle import NegativeCycle, true_distances
from .parents import wrong_parents
from .report import Report, failed, numeral, passed


def verify(A: GraphLike, s: Any, result: Any) -> Report:
    """Compare an answer with SciPy's Dijkstra. The report is true when all is right.

    Negative weights, and integers that float64 would round, go to exact textbook methods instead.
    Distances must match bit for bit. Only floats that come from negative weights or from
    elimination may be off, by 1e-12 relative.

    Parameters
    ----------
    A, s
        The graph and the source or sources, as for `shortest_paths`.
    result
        A `ShortestPaths`, whose targets, cutoff and hop counting are honoured and whose parents
        are checked too. Or plain distances by position: an array or list with `inf` for
        unreached, a masked array, or a `graphblas.Vector`.

    Raises
    ------
    ParameterError
        If `result` is not one number for each vertex.

    Examples
    --------
    >>> A = [[0, 2, 9], [0, 0, 3], [0, 0, 0]]
    >>> bool(verify(A, 0, [0, 2, 5]))
    True
    >>> verify(A, 0, [0, 2, 9])
    <Report: wrong distances at 1 of 3 vertices: vertex 2 has 9 but should have 5>
    """
    return compare(Claim(A, s, result))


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
        return failed(claim.graph, "distances", wrong, why)
    faults = wrong_parents(claim, truth, slack)
    return passed(f"{claim.subject()} agree with {oracle}") if faults is None else faults
