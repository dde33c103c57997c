"""A table on a tiny graph: Bellman-Ford from all sources at once, one column for each.

    repeat   X min= Aᵀ min.+ X

It relaxes every edge in every round, but needs no preparation and very few calls.
"""

import numpy as np

from ..algebra.sweep import Sweep
from .solver import Rows, Solver, Table


class Columns(Solver):
    width = grain = 256
    spreads = False

    def aimed_at(self, targets: np.ndarray | None) -> Rows:
        AT, numbers = self.graph._edges.transposed(), self.graph._numbers
        sweep = Sweep(AT.matrix, [0, AT.n], numbers.infinity)

        def rows(sources: np.ndarray) -> Table:
            X = np.full((AT.n, len(sources)), self.ceiling, numbers.dtype)
            X[sources, np.arange(len(sources))] = 0
            sweep.until_stable(X)
            return Table((X if targets is None else X[targets]).T, self.ceiling)

        return rows
