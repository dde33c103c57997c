"""The solver for graphs with negative weights, by Johnson's method.

Each vertex v gets a number h[v], called its potential, such that A[u, v] + h[u] - h[v] is never
negative. Another solver finds the distances under those new weights, and this solver converts them
back.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..algorithms.johnson import potentials, restored, reweighted
from ..analysis.offers import offers_from
from ..graph import Graph, inside, on_vertices_of
from ..graph.bands import quantile
from ..graph.through import allowed_graph, through_rule
from .solver import Block, BlockMaker, Cells, Solver

#: Adding a number this many times larger rounds a float by about 1e-12 of itself.
_BLUR = 1e4


class Potentials(NamedTuple):
    """The potential of each vertex as the tail of an edge, and as the head of an edge.

    They differ only at a closed source, which one route may leave and another route may enter.
    """

    #: The positions that routes from the sources can leave. Only their edges are reweighted.
    tails: np.ndarray
    leaving: np.ndarray
    entering: np.ndarray


def potentials_for(graph: Graph, sources: np.ndarray) -> Potentials:
    """Compute the potentials for the searches from these sources."""
    if (rule := through_rule(graph, sources)) is None:
        reached, h = potentials(graph, sources)
        return Potentials(reached, h, h)
    reached, h = potentials(allowed_graph(graph, sources), sources)
    # That search left out the edges into closed sources, so one more product takes those edges.
    A, tails, entering = inside(graph).edges, reached[rule.may_leave(reached)], h.copy()
    heads, offers = offers_from(A, tails, h.astype(A.dtype), "min.plus")
    entering[heads] = np.where(rule.may_enter(heads), h[heads], np.minimum(offers, 0))
    return Potentials(tails, h, entering)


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
        h: Potentials,
        choose: Callable[[Graph, float | None], Solver],
    ) -> None:
        super().__init__(graph, cutoff)
        self._h = h
        far = None if cutoff is None else (max(cutoff, 0) - h.entering.min().item()) * (1 + 1e-9)
        self._inner = inner = choose(on_vertices_of(graph, reweighted(graph, *h)), far)
        self.width, self.grain, self.spreads = inner.width, inner.grain, inner.spreads
        self.holds = "cells" if inner.holds == "cells" else "numbers"

    def aimed_at(self, targets: np.ndarray | None) -> BlockMaker:
        inner = self._inner.aimed_at(targets)
        columns = np.arange(self.graph.n) if targets is None else targets

        def rows(sources: np.ndarray) -> Block | Cells:
            block = inner(sources)
            if isinstance(block, Cells):
                distances = self._restored(
                    block.values, sources[block.rows], columns[block.columns]
                )
                near = distances < self.ceiling
                return Cells(block.rows[near], block.columns[near], distances[near])
            distances = self._restored(block.values, sources[:, None], columns)
            distances[block.values >= block.ceiling] = self.ceiling
            return Block(distances, self.ceiling)

        return rows

    def _restored(self, distances: np.ndarray, s: np.ndarray, t: np.ndarray) -> np.ndarray:
        """Turn the reweighted distances from the sources s to the targets t into true distances."""
        distances = restored(distances, self._h.leaving[s], self._h.entering[t])
        distances[s == t] = 0  # The empty route has no edge, so no potential was added to it.
        return distances
