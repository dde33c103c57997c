"""Shortest-path trees for a block of sources, with ties broken as a heap-based Dijkstra does.

Usually a table of distances is filled first, and `Forests` derives the trees from its rows. If the
sources are few, or some weight is negative, each source gets a search of its own instead.
"""

from typing import Any

import numpy as np

from .. import tuning
from ..analysis.forests import MOST_EDGES, forests_of, regrouped_parents
from ..analysis.parents import parents_of
from ..elimination.factorization import Factorization
from ..graph import inside
from ..graph.csr import edge_list, find
from ..many.batch import Batch
from ..many.one_by_one import OneByOne
from ..many.solver import Block, Cells
from ..planning.auto import shortest_paths
from ..results.answer import Answer
from ..results.paths import ShortestPaths, answer_of

#: With fewer sources than this, building the matrices of `Forests` costs more than it saves.
_SEVERAL = 4
#: A block holds no more cells than this, unless one strip of `Forests` does.
_CELLS = 1 << 20


class Grower:
    """Grows the trees of a block of `size` sources. `Batch.run` reads its `solver`."""

    def __init__(self, batch: Batch, sources: np.ndarray) -> None:
        self.graph = graph = batch.graph
        self._F: Factorization | None = batch.factorization
        is_plain = graph.weight_range[0] >= 0 and not inside(graph).numbers.tight
        self.from_table = is_plain and len(sources) >= _SEVERAL and graph.nedges <= MOST_EDGES
        most = max(_CELLS // max(graph.n, 1), tuning.TREE_COLUMNS)
        if self.from_table:
            self.solver = batch.solver(sources, most)
            with batch.threads():
                self._rows, self._forests = self.solver.aimed_at(None), forests_of(graph, True)
        else:
            self.solver = OneByOne(graph, batch.cutoff)
        self.size = batch.block_size(self.solver, len(sources), most)
        if self.from_table:  # A block should fill at least one strip of `Forests`.
            self.size = max(self.size, min(tuning.TREE_COLUMNS, -(-len(sources) // 2)))

    def search(self, source: int, **options: Any) -> ShortestPaths:
        s, cutoff = [inside(self.graph).labels.at(source)], self.solver.cutoff
        if self._F is not None:
            return self._F.solve(s, cutoff=cutoff, **options)
        return shortest_paths(self.graph, s, cutoff=cutoff, **options)

    def __call__(self, sources: np.ndarray) -> tuple[Block, np.ndarray]:
        """The distances, and the number of the edge by which each vertex is reached, or -1."""
        shape, ceiling = (len(sources), self.graph.n), self.solver.ceiling
        dtype = inside(self.graph).numbers.dtype
        if self.from_table:
            if isinstance(block := self._rows(sources), Cells):
                cells, block = block, Block(np.full(shape, ceiling, dtype), ceiling)
                block.values[cells.rows, cells.columns] = cells.values
            via, to_search = self._forests.last_edges(*block, sources[:, None])
        else:
            block, via = Block(np.empty(shape, dtype), ceiling), np.empty(shape, np.int32)
            to_search = np.ones(len(sources), bool)
        for row in np.flatnonzero(to_search):
            result = self.search(sources[row])
            block.values[row], via[row] = answer_of(result).d, self._edges(nearest_parents(result))
        return block, via

    def _edges(self, parents: np.ndarray) -> np.ndarray:
        via, children = np.full(len(parents), -1), np.flatnonzero(parents >= 0)
        via[children] = find(edge_list(self.graph), parents[children], children)
        return via


def nearest_first(result: ShortestPaths) -> np.ndarray:
    """The positions that were reached, by distance and then by position."""
    reached = np.flatnonzero(answer_of(result).reached)
    d = answer_of(result).d[reached]
    if d.dtype.kind == "i" and d.min(initial=0) >= 0 and d.max(initial=0) < 2**16:
        d = d.astype(np.uint16)  # NumPy then uses a radix sort.
    return reached[np.argsort(d, kind="stable")]


def nearest_parents(result: ShortestPaths) -> np.ndarray:
    """Like `result.parents`, but of equally good parents the nearest to the source wins.

    SciPy and NetworkX find that parent first, and keep it.
    """
    answer = answer_of(result)
    if not answer.query.never_gains:
        return _on_routes(answer)
    if answer.regrouped:
        return np.where(answer.reached, regrouped_parents(answer, nearest=True), -1)
    return parents_of(answer, nearest_first(result))


def _on_routes(answer: Answer) -> np.ndarray:
    """The parents on all routes. A route can pass the cutoff and come back over a negative edge."""
    parents, is_on = answer.parents, answer.reached.copy()
    more = np.flatnonzero(is_on)
    while len(more := (above := parents[more])[(above >= 0) & ~is_on[above]]):
        is_on[more] = True
    return np.where(is_on, parents, -1)
