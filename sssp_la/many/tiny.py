"""A table on a tiny graph: Bellman-Ford from all sources at once, one column for each.

    repeat   X min= Aᵀ min.+ X

It relaxes every edge in every round, but needs no preparation and very few calls.
"""

import numpy as np

from ..algebra.sweep import Sweep
from ..graph import inside
from .solver import Block, BlockMaker, Solver


class Tiny(Solver):
    width = grain = 256
    spreads = False

    def aimed_at(self, targets: np.ndarray | None) -> BlockMaker:
        AT, numbers = inside(self.graph).edges.transposed(), inside(self.graph).numbers
        sweep = Sweep(AT.matrix, [0, AT.n], numbers.infinity)

        def rows(sources: np.ndarray) -> Block:
            X = np.full((AT.n, len(sources)), self.ceiling, numbers.dtype)
            X[sources, np.arange(len(sources))] = 0
            sweep.until_stable(X)
            return Block((X if targets is None else X[targets]).T, self.ceiling)

        return rows
