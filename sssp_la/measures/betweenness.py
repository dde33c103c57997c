"""Betweenness of vertices and of edges. `brandes` has the algorithm, and this runs it in blocks."""

from contextlib import closing, suppress
from typing import Any, Unpack

import numpy as np
from scipy import sparse

from .. import tuning
from ..analysis.forests import tails_of
from ..analysis.shape import is_deep
from ..errors import DistanceOverflowError, InvalidGraphError
from ..graph import GraphLike, inside
from ..many.batch import Batch
from ..many.columns import neighbours_together
from ..many.jobs import TableJob
from ..many.one_by_one import OneByOne
from ..many.output import Format
from ..many.solver import Block, Solver
from ..routing.along import as_loads
from .brandes import dependencies_by_levels, flows_on_tight_edges
from .common import Options, batch_for
from .tight_edges import stacked


def betweenness(
    A: GraphLike, *, normalized: bool = True, sources: Any = None, **options: Unpack[Options]
) -> np.ndarray:
    """For each vertex, how many shortest paths between two other vertices pass through it.

    If several paths between the same two vertices tie, they share a count of 1 equally.

    Parameters
    ----------
    normalized
        Divide by (n - 1)(n - 2), the number of ordered pairs of other vertices. Otherwise every
        ordered pair counts, so an undirected graph gets twice NetworkX's values.
    sources
        Count only the paths that start at these vertices. The result is not scaled up.

    Raises
    ------
    InvalidGraphError
        If a source can reach a cycle of length 0. Every extra turn around that cycle would count
        as another shortest route.

    Examples
    --------
    >>> square = [[0, 1, 1, 0], [0, 0, 0, 1], [0, 0, 0, 1], [0, 0, 0, 0]]
    >>> betweenness(square, normalized=False)
    array([0. , 0.5, 0.5, 0. ])
    """
    batch = batch_for(A, "betweenness", options)
    n, total = batch.graph.n, _summed(batch, sources, by_edge=False)
    return total / ((n - 1) * (n - 2)) if normalized and n > 2 else total


def edge_betweenness(
    A: GraphLike, *, normalized: bool = True, sources: Any = None, **options: Unpack[Options]
) -> sparse.csr_array:
    """For each edge, how many shortest paths use it, as a matrix with the graph's own entries.

    The arguments are as for `betweenness`, but `normalized` divides by n(n - 1). An undirected edge
    has an entry for each direction, and NetworkX's normalized value is the sum of the two.

    Examples
    --------
    >>> edge_betweenness([[0, 1, 5], [0, 0, 1], [0, 0, 0]], normalized=False).toarray()
    array([[0., 2., 0.],
           [0., 0., 2.],
           [0., 0., 0.]])
    """
    batch = batch_for(A, "edge_betweenness", options)
    n, total = batch.graph.n, _summed(batch, sources, by_edge=True)
    return as_loads(batch.given, total / (n * (n - 1)) if normalized and n > 1 else total, "edge")


def _summed(batch: Batch, given: Any, by_edge: bool) -> np.ndarray:
    graph, sources = batch.graph, np.unique(batch.positions(given, "source"))
    lightest, heaviest = graph.weight_range
    total = np.zeros(graph.nedges if by_edge else graph.n)
    with batch.threads():
        by_levels = not by_edge and lightest == heaviest > 0 and not is_deep(graph)
        sources = neighbours_together(graph, sources)
    size = max(tuning.BRANDES_CELLS // max(graph.n, 1), tuning.BRANDES_SOURCES if by_levels else 1)
    solver = OneByOne(graph, None) if by_levels else batch.solver(sources, size)
    tasks = [sources[k : k + size] for k in range(0, len(sources), size)]
    job = _BrandesJob(solver, batch.format, by_levels, by_edge)
    with closing(batch.run(job, tasks, list(map(len, tasks)))) as results:
        for part in results:
            total += part
    return total


class _BrandesJob(TableJob):
    """A task is some sources. The solver gives their distances, if the tight edges are needed."""

    spreads = True

    def __init__(self, solver: Solver, format: Format, by_levels: bool, by_edge: bool) -> None:
        super().__init__(solver, format, None, False)
        self._by_levels, self._by_edge = by_levels, by_edge

    def __reduce__(self) -> tuple[Any, ...]:
        return _BrandesJob, (self.solver, self.format, self._by_levels, self._by_edge)

    def run(self, task: np.ndarray) -> np.ndarray:
        graph = self.solver.graph
        if self._by_levels:
            with suppress(DistanceOverflowError):  # The tight edges can cope with that many paths.
                return dependencies_by_levels(graph, inside(graph).labels.array_at(task))
        block = self.block(task)
        assert isinstance(block, Block)
        stack = stacked(graph, task, block)
        if (flows := flows_on_tight_edges(stack.graph, stack.roots)) is None:
            raise InvalidGraphError(
                "betweenness cannot count the shortest paths, because the graph has a cycle of "
                "length 0, such as an undirected edge of weight 0 or one so light that adding it "
                "changes no float; give those edges a greater weight, or pass unweighted=True"
            )
        if self._by_edge:
            return np.bincount(stack.edges, flows, graph.nedges)
        passing = np.bincount(stack.edges, np.where(stack.is_first, 0, flows), graph.nedges)
        return np.bincount(tails_of(graph, np.arange(graph.nedges)), passing, graph.n)
