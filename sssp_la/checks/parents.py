"""Any tree of tight edges is right."""

import numpy as np

from ..graph import inside
from .claim import Claim
from .edges import offers, on_loops
from .report import Report, failed, numeral
from .shares import best_offers


def wrong_parents(claim: Claim, d: np.ndarray, slack: np.ndarray) -> Report | None:
    """The faults in an answer's parents, given that `d` holds the true distances."""
    if claim.parents is None:
        return None
    graph, parents = claim.graph, claim.parents
    if parents.shape != d.shape or parents.dtype.kind != "i":
        return failed(graph, "parents", np.arange(graph.n), lambda v: "has no position as parent")
    shown, closed = claim.d < np.inf, inside(graph).no_through
    # Negative weights, or rounding, let a route pass the cutoff and come back.
    usable = np.flatnonzero(d < np.inf if claim.signed or claim.rounded else shown)
    tree = offers(claim.A, d, usable, lambda edges: parents[edges.heads] == edges.tails)
    tree = best_offers(graph, tree)
    through = np.full(graph.n, np.inf, d.dtype)
    through[tree.heads] = tree.lengths
    roots = claim.sources[parents[claim.sources] == -1]
    through[roots] = 0
    tight = (through - slack <= d) & (d <= through + slack)

    def why(v: int) -> str:
        if parents[v] == -1:
            return "is reached but has no parent"
        if not 0 <= parents[v] < graph.n:
            return f"has the parent {parents[v]}, which is no position"
        has = f"has the parent {inside(graph).labels.at(parents[v])!r}"
        if not shown[v]:
            return f"{has} but no distance"
        if tight[v]:
            return f"{has}, and the parents form a loop"
        if through[v] == np.inf and closed is not None and parents[v] in closed:
            return f"{has}, which is closed to through traffic or has no edge to it"
        if through[v] == np.inf:
            return f"{has}, which is unreached or has no edge to it"
        return f"{has}, which gives {numeral(through[v])}, not {numeral(d[v])}"

    wrong = np.flatnonzero(np.where(shown, ~tight, parents != -1))
    if not len(wrong):
        wrong = on_loops(parents)
    return failed(graph, "parents", wrong, why) if len(wrong) else None
