"""Negative weights, by Johnson's reweighting.

With h the least distance to each vertex from anywhere, w + h[u] - h[v] is never negative. It
lengthens every path from s to t by the same h[s] - h[t], so the same paths are shortest.
"""

from collections.abc import Callable

import numpy as np
from graphblas import Vector, binary, semiring

from ..algebra.reach import reachable
from ..algorithms.bellman_ford import bellman_ford
from ..graph import Graph
from .solver import Rows, Solver, Table


class Johnson(Solver):
    """Only what the sources reach is reweighted, so a negative cycle elsewhere does no harm."""

    def __init__(
        self,
        graph: Graph,
        cutoff: float | None,
        sources: np.ndarray,
        choose: Callable[[Graph], Solver],
    ) -> None:
        super().__init__(graph, cutoff)
        known = np.flatnonzero(reachable(graph._edges, sources))
        self._h = np.zeros(graph.n, graph._numbers.public)
        self._h[known] = bellman_ford(graph, graph.labels[known])._d[known]
        h, minus_h = (Vector.from_coo(known, x[known], size=graph.n) for x in (self._h, -self._h))
        lengths = semiring.min_plus(h.diag() @ graph.matrix).new()
        reweighted = semiring.min_plus(lengths @ minus_h.diag()).new()
        self._inner = choose(Graph(binary.max(reweighted, 0).new()))  # rounding may dip below 0
        self.width, self.grain = self._inner.width, self._inner.grain
        self.spreads = self._inner.spreads

    def aimed_at(self, targets: np.ndarray | None) -> Rows:
        inner, h = self._inner.aimed_at(targets), self._h
        h_targets = h if targets is None else h[targets]

        def rows(sources: np.ndarray) -> Table:
            table = inner(sources)
            assert isinstance(table, Table)
            distances = table.values.astype(h.dtype) + (h_targets - h[sources, None])
            distances[table.values >= table.ceiling] = self.ceiling
            return Table(distances, self.ceiling)

        return rows
