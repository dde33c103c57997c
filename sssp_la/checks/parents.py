"""Check the parents in an answer.

An edge from u to v is tight if d[v] = d[u] + w. Any parents that form a tree of tight edges are
right.
"""

import numpy as np

from ..graph import inside
from .claim import Claim
from .edges import offers, on_loops
from .report import Report, failed, numeral
from .shares import best_offers


def wrong_parents(claim: Claim, d: np.ndarray, slack: np.ndarray) -> Report | None:
    """Return a report on the wrong parents, or None. `d` must hold the true distances."""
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
    is_root = parents[claim.sources] == -1
    through[claim.sources[is_root]] = claim.starts[is_root]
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


def wrong_arrivals(claim: Claim, d: np.ndarray, slack: np.ndarray) -> Report | None:
    """Check the closed sources that another source might reach at a distance below their offset.

    Return a report on those that are wrong, or None. `d` must hold the true distances, except that
    each such source has its offset.
    """
    edges = offers(claim.into_late, d, np.flatnonzero(d < np.inf), lambda e: e.lengths < d[e.heads])
    edges, best = best_offers(claim.graph, edges), d.copy()
    np.minimum.at(best, edges.heads, edges.lengths)
    faults = {}
    for v, got in zip(claim.late.tolist(), claim.arrived.tolist(), strict=True):
        is_wanted = best[v] <= claim.limit and (claim.targets is None or v in claim.targets)
        if (is_wanted or got < np.inf) and not abs(got - best[v]) <= slack[v]:
            faults[v] = f"has {numeral(got)} but should have {numeral(best[v])}"
        elif got < np.inf and claim.given_parents is not None:
            tight = edges.tails[(edges.heads == v) & (edges.lengths <= best[v] + slack[v])]
            if claim.given_parents[v] not in [*tight, *[-1] * bool(d[v] <= best[v] + slack[v])]:
                faults[v] = "has no parent on a shortest route"
    return (
        failed(claim.graph, "distances", np.array(list(faults)), faults.__getitem__)
        if faults
        else None
    )
