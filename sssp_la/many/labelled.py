"""Tables and pairs from hub labels, and the estimates that decide when to use hub labels."""

import numpy as np

from ..analysis.shape import rounds_dominate
from ..elimination.hubs import HubLabels, known_labels, labels_of
from ..graph import Graph
from .jobs import Job
from .solver import Block, BlockMaker, Solver

#: The estimated costs on a road network of building hub labels, of one row of a table, and of one
#: tree. Each is a fixed part and a part for each vertex, in nanoseconds.
_BUILDING, _ROW, _TREE = (1e8, 25_000), (40_000, 1), (50_000, 20)
#: The estimated costs of one distance and of one route from hub labels, in nanoseconds.
_PAIR, _ROUTE = 1_500, 30_000
#: If more than this fraction of the vertices are targets, substitution is quicker than hub labels.
_COLUMNS = 1 / 16


class Labelled(Solver):
    width = 512

    def __init__(self, graph: Graph, cutoff: float | None, labels: HubLabels) -> None:
        super().__init__(graph, cutoff)
        self.labels = labels

    def aimed_at(self, targets: np.ndarray | None) -> BlockMaker:
        rows = self.labels.table(np.arange(self.graph.n) if targets is None else targets)
        return lambda sources: Block(rows(sources), self.ceiling)


class LabelledPairs(Job):
    """Looks up listed pairs in the hub labels. A task is the origins and the destinations."""

    solver: Labelled

    def run(self, task: tuple[np.ndarray, np.ndarray]) -> np.ndarray:
        distances = self.solver.labels.pairs(*task)
        out = np.empty((1, len(distances)), self.format.dtype)
        self.format.fill(out, Block(distances[None], self.solver.ceiling))
        return out[0]


def labels_for_table(graph: Graph, columns: int) -> HubLabels | None:
    """Return the hub labels if they exist and the table has few columns.

    They are never built for a table, because no table saves enough time to pay for building them.
    """
    return known_labels(graph) if 0 < columns <= max(_COLUMNS * graph.n, 64) else None


def labels_for_pairs(
    graph: Graph, searches: int, pairs: int, routes: bool, builds: bool
) -> HubLabels | None:
    """Return the hub labels if using them is quicker than running this many searches.

    If the graph has none yet and `builds` is true, they are built if the time saved pays for that.
    """
    fixed, each = _TREE if routes else _ROW
    saved = searches * (fixed + each * graph.n) - pairs * (_ROUTE if routes else _PAIR)
    if (labels := known_labels(graph)) is not None:
        return labels if saved > -1e6 and pairs else None
    if builds and saved > _BUILDING[0] + _BUILDING[1] * graph.n and rounds_dominate(graph):
        return labels_of(graph)
    return None


def distinct(positions: np.ndarray, n: int) -> int:
    if len(positions) < 2:
        return len(positions)
    seen = np.zeros(n, bool)
    seen[positions] = True
    return int(np.count_nonzero(seen))
