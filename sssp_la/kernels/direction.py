"""Choosing between a push and a pull. Both give the same product, so the cheaper one is taken.

A push walks the edges that leave the frontier. A pull walks the edges that enter the vertices
which the mask leaves open, and needs the transpose of the matrix. A sweep is a pull of every row
with no mask. It reads the matrix in the order of memory, so each edge costs it far less.

In the kernels, `closed` always names the positions that a mask forbids, and the other positions are
open. This has nothing to do with a graph's closed vertices.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .. import tuning
from ..graph import Adjacency, fact
from .queue_forms import true_positions


@dataclass(slots=True)
class Plan:
    """How one product runs."""

    #: The rows of Aᵀ that a pull walks. This is None for a push.
    rows: np.ndarray | None
    #: The number of entries in the rows that are walked, or None if they have not been counted.
    scanned: int | None
    #: A Boolean array that is true where the product may not write, or None for no mask.
    closed: np.ndarray | None
    #: If the kernel added the mask itself, the mask leaves open the distances above this value.
    floor: float | None = None
    #: If this is given, a pull may use this value for the entries that the frontier lacks.
    filler: float | None = None
    #: Whether the pull ignores `rows`, which then lists every row that has an entry.
    is_sweep: bool = False


class Relaxation(NamedTuple):
    """Describes a product of the form `target min= source min.+ A`."""

    source: np.ndarray
    target: np.ndarray
    #: No edge that is lighter than this can improve the target.
    lightest: float
    #: A value that improves nothing even after a weight is added, or None if there is none.
    infinity: float | None


PLAIN_PUSH = Plan(None, None, None)
#: So few vertices stay in the cache, so that finding their edges costs nothing.
_FEW_VERTICES = 1024


class Directions:
    """Chooses the direction of each product in one search."""

    __slots__ = ("_edges_left", "_may_transpose", "_scanned", "option", "pushes_below")

    def __init__(
        self, option: str, n: int, may_transpose: bool, scanned: Callable[[], int]
    ) -> None:
        """`scanned()` gives the number of edges that the search has scanned so far."""
        self.option, self._may_transpose, self._scanned = option, may_transpose, scanned
        #: About how many edges the vertices have that no Boolean product has reached.
        self._edges_left = math.inf
        #: Below this many edges, always push: comparing with a pull would cost more than it saves.
        self.pushes_below = 0 if option == "pull" else n // 4

    def choose(
        self,
        frontier: np.ndarray,
        A: Adjacency,
        closed: np.ndarray | None,
        wants_pull: bool,
        is_boolean: bool,
        relaxation: Relaxation | None,
    ) -> Plan:
        filler = None if relaxation is None else relaxation.infinity
        if self.option == "pull" or (wants_pull and self.option == "auto"):
            return _pull(A, _open_rows(A, closed), closed, filler)
        work = A.edges_from(frontier)
        push = Plan(None, work, closed)
        if self.option == "push":
            return push
        if is_boolean:
            if closed is not None and self.pulls_boolean(A, len(frontier), work):
                return _pull(A, _open_rows(A, closed), closed)
            return push
        cost: float = _push_cost(len(frontier), work) + min(work, A.n)  # The result takes time too.
        if cost < max(tuning.LARGE_FRONTIER, A.n / 2) or A.lightest < 0:
            return push
        may_pull, floor = self._may_transpose or A.has_transpose, None
        if not A.has_transpose:
            cost -= _sweep_cost(A)  # A slight saving does not justify building the transpose.
        best = push
        if closed is None and relaxation is not None:
            # No offer is below the floor, so a distance at or below the floor cannot improve.
            floor = relaxation.source.take(frontier).min().item() + relaxation.lightest
            best = Plan(None, work, closed := relaxation.target <= floor, floor)
            if may_pull and filler is not None and _sweep_cost(A) < cost:
                best, cost = Plan(_entered(A), A.nvals, None, None, filler, True), _sweep_cost(A)
        if may_pull and closed is not None:
            return _pull_if_cheaper(A, closed, floor, filler, cost) or best
        return best

    def pulls_boolean(self, A: Adjacency, size: int, work: int) -> bool:
        """Whether to pull a masked Boolean product from `size` vertices that have `work` edges."""
        # The edges of earlier frontiers have been scanned, except for those that were pulled from.
        self._edges_left = int(min(self._edges_left, A.nvals - self._scanned())) - work
        cost = work if size < _FEW_VERTICES else _push_cost(size, work)
        pays = pull_pays(A, cost, self._edges_left)
        return pays and (self._may_transpose or A.has_transpose)


def same_way(first: Plan, reached: np.ndarray, A: Adjacency) -> Plan:
    """The plan for a second product with the same frontier, mask and matrix as the first.

    If the first was a pull, the second needs to visit only the vertices that the first `reached`.
    """
    if first.rows is None:
        return Plan(None, None, first.closed)
    rows, _ = A.gathered((reached, reached), "min")
    return _pull(A, rows, first.closed)


def pull_pays(A: Adjacency, work: int, edges_left: int) -> bool:
    """Whether a Boolean pull beats pushing `work` edges, if the unvisited have `edges_left`."""
    return bool(work > tuning.BOOLEAN_PULL_SHARE * edges_left and 2 * work > A.n)


def _push_cost(size: int, work: int) -> int:
    """The cost of a push from `size` vertices that have `work` edges. The unit is a pushed edge."""
    return work + tuning.PUSH_ROW_COST * min(size, work)


def _pull_cost(A: Adjacency, size: int, work: int) -> float:
    """The cost of a pull into `size` vertices that `work` edges enter."""
    visiting = tuning.PULL_SETUP_COST * A.n + tuning.PULL_ROW_COST * size
    return visiting + tuning.PULL_EDGE_COST * work


def _sweep_cost(A: Adjacency) -> float:
    return tuning.SWEEP_EDGE_COST * A.nvals + tuning.SWEEP_ROW_COST * A.n


def _pull_if_cheaper(
    A: Adjacency, closed: np.ndarray, floor: float | None, filler: float | None, cost: float
) -> Plan | None:
    if not A.has_transpose:
        # Building the transpose costs as much as many products. So first guess whether a pull could
        # win, by counting the edges that leave the unmasked vertices instead of those entering.
        rows = true_positions(A.occupied > closed)
        if _pull_cost(A, len(rows), A.edges_from(rows)) >= cost:
            return None
    is_open = _is_open(A, closed)
    if _pull_cost(A, int(np.count_nonzero(is_open)), 0) >= cost:
        return None
    scanned = A.transposed().edges_from(rows := true_positions(is_open))
    is_cheaper = _pull_cost(A, len(rows), scanned) < cost
    return Plan(rows, scanned, closed, floor, filler) if is_cheaper else None


def _pull(
    A: Adjacency, rows: np.ndarray, closed: np.ndarray | None, filler: float | None = None
) -> Plan:
    return Plan(rows, A.transposed().edges_from(rows), closed, None, filler)


@fact
def _entered(A: Adjacency) -> np.ndarray:
    return _open_rows(A, None).astype(np.int32)


def _open_rows(A: Adjacency, closed: np.ndarray | None) -> np.ndarray:
    return true_positions(_is_open(A, closed))


def _is_open(A: Adjacency, closed: np.ndarray | None) -> np.ndarray:
    """Which vertices the mask leaves open, among those that some edge enters."""
    entered: np.ndarray = A.transposed().occupied
    return entered if closed is None else entered > closed
