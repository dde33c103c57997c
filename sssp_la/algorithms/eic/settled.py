"""EIC's traversal optimisation: the edges that settled vertices still owe, pushed or pulled."""

import math
import operator
from dataclasses import dataclass
from functools import reduce

from ...algebra import Frontier, Matrix, Search

#: Vertices, and the band that they are to relax.
Debts = list[tuple[Frontier, int]]


class Bands(list[Matrix]):
    """A_0 ⊂ A_1 ⊂ … ⊂ A. Each holds every edge up to its heaviest."""

    def beyond(self, start: float, k: int) -> float:
        """The least distance that an edge outside band k can offer from `start` or farther."""
        heaviest = self[k].weights[1]
        return start + (heaviest + 1 if isinstance(heaviest, int) else heaviest)

    def covering(self, start: float, last: float) -> int:
        """The narrowest band with every edge that leads from `start` or farther to ≤ `last`."""
        whole = len(self) - 1
        return next((k for k in range(whole) if self.beyond(start, k) > last), whole)


@dataclass
class _Window:
    """Vertices that were settled together, at `start` or later, and have relaxed band `paid`."""

    vertices: Frontier
    start: float
    paid: int
    degree: int


class Settled:
    """The past windows that have not yet relaxed all their edges, earliest first."""

    def __init__(self, S: Search, bands: Bands, pull: bool) -> None:
        self._bands, self._whole, self._degrees = bands, len(bands) - 1, S.A.degrees
        self._may_pull = pull and S.direction != "push"
        self._owing: list[_Window] = []
        self.mask = S.vector(False, "settled")
        #: How many of the settled were expanded.
        self.expanded = 0
        # A leaf's one edge leads back to where it was reached from, if edges go both ways.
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
        """No edge that is still owed can offer less than this."""
        offers = (self._bands.beyond(window.start, window.paid) for window in self._owing)
        return min(offers, default=math.inf)

    def owed(self, last: float, sum_d: float) -> tuple[Debts, Debts]:
        """The pushes and the pull that relax every owed edge that could offer `last` or less."""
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
        """The first window to be pulled from: the one that saves most entries, if any does.

        profit(x) = pushed(x) - pulled(x), the entries that the windows from x on would have
        pushed, less those that the unsettled read in the band that x needs.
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
        """The vertices of windows that are about to relax band k."""
        for window in windows:
            window.paid = max(window.paid, k)
        return reduce(operator.or_, (window.vertices for window in windows))
