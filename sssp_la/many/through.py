"""The solver for a graph with closed vertices, which routes may not pass through.

Another solver works on `opened(graph)`, an equivalent graph without closed vertices, and this
solver converts its results back.
"""

import numpy as np

from ..graph import Graph
from ..graph.through import departures
from .searching import columns_of
from .solver import Block, BlockMaker, Cells, Solver


class Through(Solver):
    """`inner` solves `opened(graph)`. This adds the empty route from a closed source to itself."""

    def __init__(self, graph: Graph, inner: Solver) -> None:
        super().__init__(graph, inner.cutoff)
        self.inner, self.holds = inner, inner.holds
        self.width, self.grain, self.spreads = inner.width, inner.grain, inner.spreads

    def aimed_at(self, targets: np.ndarray | None) -> BlockMaker:
        inner, n = self.inner.aimed_at(targets), self.graph.n

        def rows(sources: np.ndarray) -> Block | Cells:
            starts = departures(self.graph, sources)
            block, row = inner(starts), np.flatnonzero(starts != sources)
            column = sources[row]
            if targets is not None:
                which, column = columns_of(column, targets)
                row = row[which]
            if isinstance(block, Block):
                block.values[row, column] = 0
                return block._replace(values=block.values[:, :n]) if targets is None else block
            ends = block.columns if targets is None else targets[block.columns]
            kept = (ends < n) & ((ends != sources[block.rows]) | (starts == sources)[block.rows])
            empty = (a[: len(row) * (self.ceiling > 0)] for a in (row, column, 0 * row))
            return Cells(
                *(np.append(a[kept], b.astype(a.dtype)) for a, b in zip(block, empty, strict=True))
            )

        return rows
