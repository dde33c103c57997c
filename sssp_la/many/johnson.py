"""The solver for graphs with negative weights, by Johnson's method.

Each vertex v gets a number h[v], called its potential, such that A[u, v] + h[u] - h[v] is never
negative. Another solver finds the distances under those new weights, and this solver converts them
back.
"""

from collections.abc import Callable

import numpy as np

from ..algorithms.johnson import restored, reweighted
from ..graph import Graph, inside
from ..graph.bands import quantile
from .solver import Block, BlockMaker, Cells, Solver

#: Adding a number this many times larger rounds a float by about 1e-12 of itself.
_BLUR = 1e4


def would_blur(graph: Graph, h: np.ndarray) -> bool:
    """Whether the potentials are so large that adding them in floats would round light weights."""
    sizes = np.sort(np.abs(inside(graph).sample[inside(graph).sample != 0]))
    return bool(h.dtype.kind == "f" and len(sizes) and -h.min() > _BLUR * quantile(sizes, 0.01))


class Johnson(Solver):
    """Solves the reweighted graph with the solver that `choose(graph, cutoff)` returns."""

    def __init__(
        self,
        graph: Graph,
        cutoff: float | None,
        reached: np.ndarray,
        h: np.ndarray,
        choose: Callable[[Graph, float | None], Solver],
    ) -> None:
        super().__init__(graph, cutoff)
        self._h = h
        far = None if cutoff is None else (max(cutoff, 0) - self._h.min().item()) * (1 + 1e-9)
        self._inner = inner = choose(reweighted(graph, reached, h), far)
        self.width, self.grain, self.spreads = inner.width, inner.grain, inner.spreads
        self.holds = "cells" if inner.holds == "cells" else "numbers"

    def aimed_at(self, targets: np.ndarray | None) -> BlockMaker:
        inner, h = self._inner.aimed_at(targets), self._h
        h_targets = h if targets is None else h[targets]

        def rows(sources: np.ndarray) -> Block | Cells:
            block = inner(sources)
            if isinstance(block, Cells):
                distances = restored(block.values, h[sources[block.rows]], h_targets[block.columns])
                near = distances < self.ceiling
                return Cells(block.rows[near], block.columns[near], distances[near])
            distances = restored(block.values, h[sources, None], h_targets)
            distances[block.values >= block.ceiling] = self.ceiling
            return Block(distances, self.ceiling)

        return rows
