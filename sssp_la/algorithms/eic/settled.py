"""EIC's traversal optimisation, which relaxes the edges that were put off by a push or a pull.

When a window is settled, its vertices have relaxed only a band of light edges. Their other edges
are called owed. Before each later window, the owed edges that could reach that window are relaxed.
"""

import math
import operator
from dataclasses import dataclass
from functools import reduce

from ...algebra import Frontier, Matrix, Search

#: Pairs of a frontier and the number of the band whose edges it must relax.
Debts = list[tuple[Frontier, int]]


class Bands(list[Matrix]):
    """The bands A_0 ⊂ A_1 ⊂ … ⊂ A. Each band holds all the edges up to some weight."""

    def beyond(self, start: float, k: int) -> float:
        """A lower bound on d[u] + w, if d[u] ≥ `start` and the edge is not in band k."""
        heaviest = self[k].weights[1]
        return start + (heaviest + 1 if isinstance(heaviest, int) else heaviest)

    def covering(self, start: float, last: float) -> int:
        """The narrowest band with every edge for which d[u] ≥ `start` and d[u] + w ≤ `last`."""
        whole = len(self) - 1
        return next((k for k in range(whole) if self.beyond(start, k) > last), whole)


@dataclass
class _Window:
    """Vertices that were settled together, with d ≥ `start`. They have relaxed band `paid`."""

    vertices: Frontier
    start: float
    paid: int
    degree: int


class Settled:
    """The settled vertices, and the past windows that still owe edges, earliest first."""

    def __init__(self, S: Search, bands: Bands, pull: bool) -> None:
        self._bands, self._whole, self._degrees = bands, len(bands) - 1, S.A.degrees
        self._may_pull = pull and S.direction != "push"
        self._owing: list[_Window] = []
        self.mask = S.vector(False, "settled")
        #: The number of settled vertices that were expanded, which leaves out skipped leaves.
        self.expanded = 0
        # In an undirected graph, a leaf (a vertex with one edge) need not be expanded. Its edge
        # leads back to the vertex from which it was reached.
        self._leaves = None
        if pull and S.A.is_symmetric:
            self._leaves = S.vector(self._degrees <= 1, "leaves")
            self._leaves[S.sources] = False

    def without_leaves(self, f: Frontier) -> Frontier:
        return f if self._leaves is None else f & ~self._leaves

    def add(self, window: Frontier, paid: int) -> None:
        self.mask[window] = True
        self.expanded += len(window := self.without_leaves(window))
        if paid < self._whole and window:
            degree = int(self._degrees[window.positions].sum())
            self._owing.append(_Window(window, window.min(), paid, degree))

    def least_owed(self) -> float:
        """A lower bound on d[u] + w over all the edges that are still owed."""
        offers = (self._bands.beyond(window.start, window.paid) for window in self._owing)
        return min(offers, default=math.inf)

    def owed(self, last: float, sum_d: float) -> tuple[Debts, Debts]:
        """Plan the pushes and the pull that relax every owed edge with d[u] + w ≤ `last`."""
        needs = [self._bands.covering(window.start, last) for window in self._owing]
        st = self._selection_threshold(needs, sum_d)
        early, late = list(zip(self._owing[:st], needs, strict=False)), self._owing[st:]
        pushes = [
            (self._collect([window for window, need in early if need == k > window.paid], k), k)
            for k in sorted({need for window, need in early if need > window.paid}, reverse=True)
        ]
        pulls = [(self._collect(late, needs[st]), needs[st])] if late else []
        self._owing = [window for window in self._owing if window.paid < self._whole]
        return pushes, pulls

    def _selection_threshold(self, needs: list[int], sum_d: float) -> int:
        """Choose the paper's st: earlier windows push, and the windows from st on are pulled from.

        The profit of a choice x is the number of entries that the windows from x on would push,
        less the number that a pull would read in the band that x needs. st is the x with the
        greatest profit. If no profit is positive, all windows push.
        """
        best, st, pushed = 0.0, len(needs), 0.0
        if self._may_pull and sum_d < self._bands[-1].nvals / 2:
            for x in reversed(range(len(needs))):
                size = self._bands[needs[x]].nvals
                if needs[x] > self._owing[x].paid:
                    pushed += self._owing[x].degree * size
                if (profit := pushed - sum_d * size) > best:
                    best, st = profit, x
        return st

    @staticmethod
    def _collect(windows: list[_Window], k: int) -> Frontier:
        """Record that these windows now relax band k, and return all their vertices."""
        for window in windows:
            window.paid = max(window.paid, k)
        return reduce(operator.or_, (window.vertices for window in windows))
