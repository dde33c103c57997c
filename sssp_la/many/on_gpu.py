"""The solver that runs breadth-first searches on a GPU, for a graph with equal weights."""

from typing import Any

import numpy as np

from ..algebra import Searches, min_plus
from ..algebra.searches import exact_result
from ..algorithms.dawn_all_pairs import search_all_levels
from ..graph import Graph, inside
from ..kernels.bits import WORD
from .solver import Block, BlockMaker, Solver

#: More sources at a time than this would take more memory without keeping the device any busier.
_MOST_SOURCES = 4096


class DawnOnGpu(Solver):
    """All weights must be equal. A block has as many sources as fit the device's free memory."""

    grain, holds, spreads = WORD, "bytes", False

    def __init__(self, graph: Graph, cutoff: float | None) -> None:
        from ..kernels.gpu.words import sources_that_fit

        super().__init__(graph, cutoff)
        parts = inside(graph)
        self.width = sources_that_fit(parts.edges, parts.numbers.dtype, _MOST_SOURCES)

    def aimed_at(self, targets: np.ndarray | None) -> BlockMaker:
        def rows(sources: np.ndarray) -> Block:
            parts = (sources[k : k + self.width] for k in range(0, len(sources), self.width))
            return Block(
                np.vstack([self.table(part).columns(targets) for part in parts]), self.ceiling
            )

        return rows

    def table(self, sources: np.ndarray) -> Any:
        """The distances from these sources, still on the device."""
        vertices = inside(self.graph).labels.array_at(sources)
        with Searches(self.graph, vertices, min_plus, cutoff=self.cutoff, device="cuda") as S:
            search_all_levels(S, self.graph.weight_range[0])
            return exact_result(S)
