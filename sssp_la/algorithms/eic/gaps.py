"""EIC's dynamic stepping, which chooses the width of the next window."""

import numpy as np

from ... import tuning
from ...algebra import Queue
from ...analysis.defaults import is_classroom, positive_weights, typical_weight
from ...graph import Graph, fact
from ...graph.bands import quantile

#: Each degree up to this has a class of its own. Above it, a doubling spans eight classes.
_EXACT = 32
_CLASS_DEGREES = np.append(np.arange(_EXACT), _EXACT * 2 ** (np.arange(256 - _EXACT) / 8))


class Gaps:
    """Chooses each gap, the width of a window, from the degrees of the unsettled vertices.

    In the paper's names, sumD is the sum of those degrees. highD is the degree for which the
    vertices of higher degree account for half of sumD. The gap is a weight such that a vertex of
    degree highD probably has an edge that is no heavier. Windows are therefore narrow while
    vertices of high degree are unsettled, since expanding such a vertex twice is costly. They widen
    when only vertices of low degree are left.
    """

    def __init__(self, graph: Graph, alpha: float, beta: float) -> None:
        self._graph, self._alpha, self._beta = graph, alpha, beta
        self._classes, self._degrees, counts = degree_classes(graph)
        self._counts = counts.copy()
        self._windows = 0
        self._weights = positive_weights(graph)  # With a gap of 0, no window would advance.
        # The widest gap is the heaviest weight. It is capped, because a single huge weight would
        # put all vertices in one window, and so turn the search into Bellman-Ford.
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
        """The paper's maxW: the weight that this share of the positive weights does not exceed."""
        return min(quantile(self._weights, ratio), self._widest)

    def gap(self) -> float:
        if (high_d := self.high_d) <= self._alpha:
            return self._widest
        share = self.sum_d / self._graph.nedges
        prob = min(self._beta, max(share, 1 - share))
        return self.max_w(1 - (1 - prob) ** (1 / (prob * high_d)))

    def floor(self, Q: Queue, lb: float) -> float:
        """The least gap allowed. After many windows it covers a quarter of the queue; before, 0.

        Vertices of high degree that the source cannot reach are never settled. Without this limit,
        they would keep every gap narrow.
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
    """Return the class of each vertex, the mean degree of each class, and each class's size."""
    degrees, size = graph.out_degrees, len(_CLASS_DEGREES)
    classes = (np.searchsorted(_CLASS_DEGREES, degrees, side="right") - 1).astype(np.uint8)
    counts = np.bincount(classes, minlength=size)
    return classes, np.bincount(classes, degrees, size) / np.maximum(counts, 1), counts
