"""Push or pull. Both give the same product, so the one that reads less is taken."""

from typing import NamedTuple

import numpy as np

from ..algebra.run import Run
from ..analysis.reach import pull_pays
from ..graph import Adjacency
from ..results.laws import Laws

#: A mask or a pull takes a pass over all vertices. It is considered only for a frontier with
#: this many edges, and with a quarter as many as there are vertices.
_LARGE = 1 << 15
#: Costs relative to pushing one edge: pulling one, and visiting a row in a pull.
_PULL_EDGE, _PULL_ROW = 0.4, 1.5


class Plan(NamedTuple):
    #: The rows of Aᵀ that a pull walks; None for a push.
    rows: np.ndarray | None
    #: The entries in all rows that are walked.
    scanned: int
    #: True where the product may not write.
    closed: np.ndarray | None
    #: If the mask was not asked for, it leaves open the values above this.
    floor: float | None = None


def choose(
    run: Run,
    laws: Laws,
    frontier: np.ndarray,
    A: Adjacency,
    closed: np.ndarray | None,
    wants_pull: bool,
    relaxation: tuple[np.ndarray, np.ndarray, float | None] | None,
) -> Plan:
    """For `target min= source min.+ A`, `relaxation` has the two, and any floor of A's weights."""
    if run.direction == "pull" or (wants_pull and run.direction == "auto"):
        rows = _open_rows(A, closed)
        return Plan(rows, A.transposed().edges_from(rows), closed)
    work, floor = A.edges_from(frontier), None
    if laws.add == "any":
        if not pull_pays(A, work, A.nvals - run.scanned() - work):
            return Plan(None, work, closed)
    elif work < _LARGE or 4 * work < A.n or A.lightest < 0:
        return Plan(None, work, closed)
    if run.direction == "push":
        return Plan(None, work, closed)
    if closed is None and relaxation is not None:  # only what lies beyond its reach can improve
        source, target, lightest = relaxation
        floor = source[frontier].min().item() + (A.lightest if lightest is None else lightest)
        closed = target <= floor
    if closed is not None and (run.came_back or A.has_transpose):
        rows = _open_rows(A, closed)
        if laws.add == "any" or _PULL_ROW * len(rows) < work:
            scanned = A.transposed().edges_from(rows)
            if laws.add == "any" or _PULL_EDGE * scanned + _PULL_ROW * len(rows) < work:
                return Plan(rows, scanned, closed, floor)
    return Plan(None, work, closed, floor)


def _open_rows(A: Adjacency, closed: np.ndarray | None) -> np.ndarray:
    entered = A.transposed().occupied
    return np.flatnonzero(entered if closed is None else ~closed & entered)
