"""Negative weights, by Johnson's reweighting.

With h the least distance to each vertex from anywhere, w + h[u] - h[v] is never negative. It
lengthens every path from s to t by the same h[s] - h[t], so the same paths are shortest.
"""

from collections.abc import Callable

import numpy as np
from graphblas import Vector, binary, semiring, unary

from ..algorithms.bellman_ford import bellman_ford
from ..analysis.reach import reachable
from ..graph import Graph, inside
from ..graph.adjacency import dense
from ..graph.bands import quantile
from ..results.paths import answer_of
from .solver import Block, BlockMaker, Cells, Solver

#: Adding a number this many times larger rounds a float by about 1e-12 of itself.
_BLUR = 1e4


def potentials(graph: Graph, sources: np.ndarray) -> Vector | None:
    """h, on what the sources reach, so that a negative cycle elsewhere does no harm.

    None if h is so large beside the light weights that adding it in floats would blur them.
    """
    known = np.flatnonzero(reachable(inside(graph).edges, sources))
    h = answer_of(bellman_ford(graph, graph.labels[known])).exact(known)
    sizes = np.sort(np.abs(inside(graph).sample[inside(graph).sample != 0]))
    if h.dtype.kind == "f" and len(sizes) and -h.min() > _BLUR * quantile(sizes, 0.01):
        return None
    return Vector.from_coo(known, h, size=graph.n)


class Johnson(Solver):
    """`choose` gives the solver for the reweighted graph and its cutoff."""

    def __init__(
        self,
        graph: Graph,
        cutoff: float | None,
        h: Vector,
        choose: Callable[[Graph, float | None], Solver],
    ) -> None:
        super().__init__(graph, cutoff)
        self._h = dense(h, 0)
        lengths = semiring.min_plus(h.diag(name="diag(h)") @ graph.matrix).new(name="L")
        less_h = unary.ainv(h).new().diag(name="diag(-h)")
        reweighted = semiring.min_plus(lengths @ less_h).new(name="W")
        reweighted = binary.max(reweighted, 0).new()  # rounding may dip below 0
        far = None if cutoff is None else (max(cutoff, 0) - self._h.min().item()) * (1 + 1e-9)
        self._inner = inner = choose(Graph(reweighted), far)
        self.width, self.grain, self.spreads = inner.width, inner.grain, inner.spreads
        self.holds = "cells" if inner.holds == "cells" else "numbers"

    def aimed_at(self, targets: np.ndarray | None) -> BlockMaker:
        inner, h = self._inner.aimed_at(targets), self._h
        h_targets = h if targets is None else h[targets]

        def rows(sources: np.ndarray) -> Block | Cells:
            block = inner(sources)
            distances = block.values.astype(h.dtype)
            if isinstance(block, Cells):
                distances += h_targets[block.columns] - h[sources[block.rows]]
                near = distances < self.ceiling
                return Cells(block.rows[near], block.columns[near], distances[near])
            distances += h_targets - h[sources, None]
            distances[block.values >= block.ceiling] = self.ceiling
            return Block(distances, self.ceiling)

        return rows
