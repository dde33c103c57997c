"""A table with a small cutoff: Bellman-Ford from many sources, on sparse rows.

    repeat   R = (F min.+ A)⟨≤ cutoff⟩;   F = the entries of R below D;   D min= F

Work and memory follow the size of the answer. Nothing costs a pass over the vertices.
"""

import numpy as np
from graphblas import Matrix, binary, semiring

from ..graph import Graph, inside
from ..graph.adjacency import select_values, source_rows
from .solver import BlockMaker, Cells, Solver

#: Blocks are sized to hold about this many cells, and are halved if they pass eight times that.
_CELLS = 1 << 18


class Balls(Solver):
    holds = "cells"

    def __init__(self, graph: Graph, cutoff: float, typical_size: int) -> None:
        super().__init__(graph, cutoff)
        self.width = max(_CELLS // max(typical_size, 16), 1)

    def aimed_at(self, targets: np.ndarray | None) -> BlockMaker:
        def rows(sources: np.ndarray) -> Cells:
            D = balls(self.graph, sources, self.ceiling, 8 * _CELLS if len(sources) > 1 else np.inf)
            if D is None:
                half = len(sources) // 2
                top, bottom = rows(sources[:half]), rows(sources[half:])
                bottom = bottom._replace(rows=bottom.rows + half)
                return Cells(*map(np.concatenate, zip(top, bottom, strict=True)))
            row, column, values = (D if targets is None else D[:, targets].new()).to_coo()
            return Cells(row.view(np.int64), column.view(np.int64), values)

        return rows


def balls(graph: Graph, sources: np.ndarray, ceiling: float, most: float) -> Matrix | None:
    """Row k holds the distances from source k that are below the ceiling. None past `most`."""
    A, degrees = inside(graph).edges.matrix, inside(graph).edges.degrees
    D = source_rows(sources, A)
    F = D.dup(name="F")
    while F.nvals:
        if D.nvals + degrees[F.to_coo(rows=False, values=False)[1]].sum() > most:
            return None
        R = select_values(semiring.min_plus(F @ A).new(name="R"), "<", ceiling)
        F = R.dup(mask=~binary.ge(R & D).new().V, name="F")
        D = binary.min(D | F).new(name="D")
    return D
