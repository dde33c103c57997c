"""EIC's dynamic stepping: how wide the next window is."""

import numpy as np

from ... import tuning
from ...algebra import Queue
from ...analysis.defaults import is_classroom, positive_weights, typical_weight
from ...graph import Graph, fact
from ...graph.bands import quantile

#: Degrees up to this are told apart; higher ones fall in classes an eighth of an octave wide.
_EXACT = 32
_CLASS_DEGREES = np.append(np.arange(_EXACT), _EXACT * 2 ** (np.arange(256 - _EXACT) / 8))


class Gaps:
    """Follows the degrees of the unsettled vertices.

    sumD is their total, and highD the degree that splits that total in half. The gap is the
    weight below which a vertex of degree highD probably has an edge to its own window. So
    windows are narrow while hubs are being settled, and widen as only the fringe is left.
    """

    def __init__(self, graph: Graph, alpha: float, beta: float) -> None:
        self._graph, self._alpha, self._beta = graph, alpha, beta
        self._classes, self._degrees, counts = degree_classes(graph)
        self._counts = counts.copy()
        self._windows = 0
        self._weights = positive_weights(graph)  # a gap of 0 would stall
        # maxW(1), except that one outlier must not turn the search into Bellman-Ford.
        self._widest = min(max(graph.weight_range[1], 0), 16 * typical_weight(graph)) or 1

    @property
    def _totals(self) -> np.ndarray:
        totals: np.ndarray = self._counts * self._degrees
        return totals

    @property
    def sum_d(self) -> float:
        return float(self._totals.sum())

    @property
    def high_d(self) -> float:
        return float(_CLASS_DEGREES[np.searchsorted(self._totals.cumsum(), self.sum_d / 2)])

    def max_w(self, ratio: float) -> float:
        """The weight that this share of the positive weights does not exceed."""
        return min(quantile(self._weights, ratio), self._widest)

    def gap(self) -> float:
        if (high_d := self.high_d) <= self._alpha:
            return self._widest
        share = self.sum_d / self._graph.nedges
        prob = min(self._beta, max(share, 1 - share))
        return self.max_w(1 - (1 - prob) ** (1 / (prob * high_d)))

    def floor(self, Q: Queue, lb: float) -> float:
        """After many windows, the gap that takes a quarter of the queue. Before that, 0.

        Hubs that the source cannot reach are never settled, and would keep every gap narrow.
        """
        if self._windows < tuning.EIC_WINDOWS or is_classroom(self._graph) or (size := len(Q)) < 8:
            return 0
        gap: float = Q.threshold(size // 4) - lb
        return gap

    def settle(self, vertices: np.ndarray) -> None:
        self._windows += 1
        self._counts -= np.bincount(self._classes[vertices], minlength=len(self._counts))


@fact
def degree_classes(graph: Graph) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each vertex's class, and each class's mean degree and size."""
    degrees, size = graph.out_degrees, len(_CLASS_DEGREES)
    classes = (np.searchsorted(_CLASS_DEGREES, degrees, side="right") - 1).astype(np.uint8)
    counts = np.bincount(classes, minlength=size)
    return classes, np.bincount(classes, degrees, size) / np.maximum(counts, 1), counts
