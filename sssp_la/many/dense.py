"""A table on a dense graph: rows of the closure A*, by Floyd and Warshall's method in blocks."""

import numpy as np

from ..algebra.star import exact_closure
from ..graph import Graph
from ..memory import require_memory
from .solver import Block, BlockMaker, Solver


class Dense(Solver):
    width = 256

    def __init__(self, graph: Graph, cutoff: float | None) -> None:
        super().__init__(graph, cutoff)
        what = f"the {graph.n:,} × {graph.n:,} distances of a closure and their copies"
        require_memory(24 * graph.n**2, what, "use distance_matrix, with fewer sources")
        self._D = exact_closure(graph)

    def aimed_at(self, targets: np.ndarray | None) -> BlockMaker:
        def rows(sources: np.ndarray) -> Block:
            D = self._D[sources] if targets is None else self._D[np.ix_(sources, targets)]
            return Block(D, self.ceiling)

        return rows
