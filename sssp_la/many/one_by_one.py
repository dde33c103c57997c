"""The solver that fills a table by running an ordinary search from each source."""

from typing import Any

import numpy as np

from ..analysis.shape import rounds_dominate
from ..elimination.factorization import Factorization
from ..graph import Graph, inside
from ..planning.auto import shortest_paths
from ..results.paths import answer_of
from .solver import Block, BlockMaker, Solver


class OneByOne(Solver):
    """One search for each source, which ends when its targets are final."""

    def __init__(self, graph: Graph, cutoff: float | None, F: Factorization | None = None) -> None:
        super().__init__(graph, cutoff)
        self._F = F
        # A task should take longer to run than to send to a worker.
        self.width = min(max((1 << 24) // (graph.nedges + 1), 1), 16)
        # With short rounds, threads would spend their time waiting for Python's global lock.
        self.spreads = graph.nedges > 1 << 17 and not rounds_dominate(graph)

    def aimed_at(self, targets: np.ndarray | None) -> BlockMaker:
        graph = self.graph
        options: dict[str, Any] = {"cutoff": self.cutoff}
        # With many targets, the search would hardly end any earlier.
        if targets is not None and len(targets) <= 64:
            options["targets"] = graph.labels[targets]

        def search(source: int) -> np.ndarray:
            s = [inside(graph).labels.at(source)]
            r = self._F.solve(s, **options) if self._F else shortest_paths(graph, s, **options)
            return answer_of(r).d if targets is None else answer_of(r).d[targets]

        def rows(sources: np.ndarray) -> Block:
            found = [search(source) for source in sources.tolist()]
            return Block(found[0][None] if len(found) == 1 else np.stack(found), self.ceiling)

        return rows
