"""EIC's traversal optimisation: the edges that settled vertices still owe, pushed or pulled."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..graph import Adjacency, Graph, fact, inside
from .run import Run


class Bands(list[Adjacency]):
    """A_0 ⊂ A_1 ⊂ … ⊂ A. Each holds every edge up to its `heaviest`."""

    def beyond(self, start: float, k: int) -> float:
        """The least distance that an edge outside band k can offer from `start` or farther."""
        heaviest = self[k].heaviest
        return start + (heaviest + 1 if isinstance(heaviest, int) else heaviest)

    def covering(self, start: float, last: float) -> int:
        """The narrowest band with every edge that leads from `start` or farther to ≤ `last`."""
        whole = len(self) - 1
        return next((k for k in range(whole) if self.beyond(start, k) > last), whole)

    def name(self, k: int) -> str:
        return f"A_{k}" if k < len(self) - 1 else "A"


@fact
def bands_of(graph: Graph) -> Bands:
    bands = [inside(graph).edges]
    for limit in reversed(graph.bands):
        if limit < bands[-1].heaviest:
            bands.append(bands[-1].lighter(limit))
    return Bands(reversed(bands))


@dataclass
class _Window:
    """Vertices that were settled together, at `start` or later, and have relaxed band `paid`."""

    vertices: np.ndarray
    start: float
    paid: int
    degree: int


class Settled:
    """The past windows that have not yet relaxed all their edges, earliest first."""

    def __init__(self, run: Run, bands: Bands) -> None:
        self._run, self._bands, self._whole = run, bands, len(bands) - 1
        self._owing: list[_Window] = []
        self._mask = np.zeros(run.A.n, bool)
        # A leaf's one edge leads back to where it was reached from, if edges go both ways.
        skips_leaves = run.may_pull and run.A.transposed() is run.A
        self.expandable = run.A.degrees > (1 if skips_leaves else -1)
        self.expandable[run.sources] = True

    def without_leaves(self, vertices: np.ndarray) -> np.ndarray:
        return vertices.compress(self.expandable[vertices])

    def add(self, vertices: np.ndarray, paid: int) -> None:
        self._mask[vertices] = True
        if paid < self._whole and len(vertices := self.without_leaves(vertices)):
            start = self._run.d[vertices].min().item()
            self._owing.append(_Window(vertices, start, paid, self._run.A.edges_from(vertices)))

    def least_owed(self) -> float:
        """No edge that is still owed can offer less than this."""
        offers = (self._bands.beyond(window.start, window.paid) for window in self._owing)
        return min(offers, default=self._run.ceiling)

    def pay(self, last: float, sum_d: float) -> Iterator[np.ndarray]:
        """Relax every owed edge that could offer `last` or less. Yields what improves."""
        run, bands = self._run, self._bands
        needs = [bands.covering(window.start, last) for window in self._owing]
        st = self._selection_threshold(needs, sum_d)
        early = list(zip(self._owing[:st], needs, strict=False))
        for k in sorted({need for window, need in early if need > window.paid}, reverse=True):
            frontier = self._collect([w for w, need in early if need == k > w.paid], k)
            work = bands[k].edges_from(frontier)
            product = run.tentative.push(frontier, bands[k], self._mask, work)
            formula = f"d⟨¬settled⟩ min= d⟨d < st⟩ min.+ {bands.name(k)}"
            yield run.observe(product, formula, last, expands=False)
        if late := self._owing[st:]:
            k = needs[st]
            rows = np.flatnonzero(~self._mask & bands[k].transposed().occupied)
            product = run.tentative.pull(self._collect(late, k), bands[k], self._mask, rows)
            formula = f"d⟨¬settled⟩ min= {bands.name(k)}ᵀ min.+ d⟨st ≤ d < lb⟩"
            yield run.observe(product, formula, last, expands=False)
        self._owing = [window for window in self._owing if window.paid < self._whole]

    def _selection_threshold(self, needs: list[int], sum_d: float) -> int:
        """The first window to be pulled from: the one that saves most entries, if any does.

        profit(x) = pushed(x) - pulled(x), the entries that the windows from x on would have
        pushed, less those that the unsettled read in the band that x needs.
        """
        best, st, pushed = 0.0, len(needs), 0.0
        if self._run.may_pull and sum_d < self._run.A.nvals / 2:
            for x in reversed(range(len(needs))):
                size = self._bands[needs[x]].nvals
                if needs[x] > self._owing[x].paid:
                    pushed += self._owing[x].degree * size
                if (profit := pushed - sum_d * size) > best:
                    best, st = profit, x
        return st

    @staticmethod
    def _collect(windows: list[_Window], k: int) -> np.ndarray:
        """The vertices of windows that are about to relax band k."""
        for window in windows:
            window.paid = max(window.paid, k)
        return np.concatenate([window.vertices for window in windows])
