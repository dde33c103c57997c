"""Choosing between a push and a pull. Both give the same product, so the cheaper one is taken.

A push walks the edges that leave the frontier. A pull walks the edges that enter the vertices
which the mask leaves open, and needs the transpose of the matrix.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .. import tuning
from ..graph import Adjacency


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


class Relaxation(NamedTuple):
    """Describes a product of the form `target min= source min.+ A`."""

    source: np.ndarray
    target: np.ndarray
    #: No edge that is lighter than this can improve the target.
    lightest: float


PLAIN_PUSH = Plan(None, None, None)


class Directions:
    """Chooses the direction of each product in one search."""

    __slots__ = ("_may_transpose", "_scanned", "option", "pushes_below")

    def __init__(
        self, option: str, n: int, may_transpose: bool, scanned: Callable[[], int]
    ) -> None:
        """`scanned()` gives the number of edges that the search has scanned so far."""
        self.option, self._may_transpose, self._scanned = option, may_transpose, scanned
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
        if self.option == "pull" or (wants_pull and self.option == "auto"):
            return _pull(A, _open_rows(A, closed), closed)
        work = A.edges_from(frontier)
        push = Plan(None, work, closed)
        if self.option == "push":
            return push
        if is_boolean:
            if closed is not None and self.pulls_boolean(A, work):
                return _pull(A, _open_rows(A, closed), closed)
            return push
        if work < tuning.LARGE_FRONTIER or 4 * work < A.n or A.lightest < 0:
            return push
        if closed is None and relaxation is not None:
            # No offer is below the floor, so a distance at or below the floor cannot improve.
            floor = relaxation.source[frontier].min().item() + relaxation.lightest
            push = Plan(None, work, relaxation.target <= floor, floor)
        may_pull = self._may_transpose or A.has_transpose
        return _cheaper(A, push, work) if may_pull and push.closed is not None else push

    def pulls_boolean(self, A: Adjacency, work: int) -> bool:
        """Whether to pull a masked Boolean product, whose push would walk `work` edges."""
        pays = pull_pays(A, work, A.nvals - self._scanned() - work)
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


def _cheaper(A: Adjacency, push: Plan, work: int) -> Plan:
    rows = _open_rows(A, push.closed)
    visiting = tuning.PULL_ROW_COST * len(rows)
    if visiting >= work:
        return push
    scanned = A.transposed().edges_from(rows)
    is_cheaper = tuning.PULL_EDGE_COST * scanned + visiting < work
    return Plan(rows, scanned, push.closed, push.floor) if is_cheaper else push


def _pull(A: Adjacency, rows: np.ndarray, closed: np.ndarray | None) -> Plan:
    return Plan(rows, A.transposed().edges_from(rows), closed)


def _open_rows(A: Adjacency, closed: np.ndarray | None) -> np.ndarray:
    """The vertices that the mask leaves open and that some edge enters."""
    entered = A.transposed().occupied
    return np.flatnonzero(entered if closed is None else ~closed & entered)
