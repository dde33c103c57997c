"""Questions about the pattern of a graph, such as what is reachable. Nothing here is traced."""

import numpy as np
from graphblas import dtypes, semiring

from ..graph import Adjacency
from ..kernels.raw import Products
from ..results.query import Query


class Reach:
    """The set of vertices that a breadth-first search has visited."""

    def __init__(self, A: Adjacency, sources: np.ndarray) -> None:
        self._A = A
        self.visited = np.zeros(A.n, bool)
        self.visited[sources] = np.True_
        self._products = Products(semiring.any_pair[bool], A.n)

    def push(self, frontier: np.ndarray) -> np.ndarray:
        """Visit the heads of the edges that leave the frontier, and return the new vertices."""
        A = self._A
        found, _ = A.gathered(
            self._products.push(frontier, None, A.held.matrix, self.visited), "any"
        )
        self.visited[found] = np.True_
        return found

    def pull(self, frontier: np.ndarray) -> np.ndarray:
        """Do the same by letting each unvisited vertex look for an edge from the frontier."""
        AT = self._A.held_by_head()
        rows = np.flatnonzero(~self.visited & AT.occupied)
        found, _ = self._A.gathered(self._products.pull(rows, AT.matrix, frontier, None), "any")
        self.visited[found] = np.True_
        return found


def reachable(A: Adjacency, sources: np.ndarray) -> np.ndarray:
    """A Boolean array of the vertices that some route from a source leads to."""
    reach, frontier = Reach(A, sources), np.unique(sources)
    while len(frontier):
        frontier = reach.push(frontier)
    return reach.visited


def reaches_cycle(query: Query) -> bool:
    """Whether a route from the sources can go round a cycle.

    Vertices that no remaining vertex has an edge to are removed, until none is left or none can be.
    """
    A = query.edges()
    among = reachable(A, query.sources)
    count, waiting = Products(semiring.plus_pair[dtypes.INT32], A.n), np.zeros(A.n, np.int32)
    M = A.held.matrix
    heads, entering = A.gathered(count.push(np.flatnonzero(among), None, M), "plus")
    waiting[heads] = entering
    frontier = np.flatnonzero(among & (waiting == 0))
    while len(frontier):
        heads, entering = A.gathered(count.push(frontier, None, M), "plus")
        waiting[heads] -= entering
        frontier = heads[waiting[heads] == 0]
    return bool(waiting.any())
