"""Questions about a graph's pattern alone, for choosing and checking. Nothing here is traced."""

import numpy as np
from graphblas import semiring

from ..graph import Adjacency
from ..kernels.raw import Products

#: Thanks to its early exits, a pull costs about as much as pushing this share of the edges left.
_PULL_SHARE = 1 / 6


def pull_pays(A: Adjacency, work: int, edges_left: int) -> bool:
    """Whether an any.pair pull beats pushing `work` edges, when the unvisited have `edges_left`."""
    return bool(work > _PULL_SHARE * edges_left and 2 * work > A.n)


class Reach:
    """The set of vertices that a breadth-first search has visited."""

    def __init__(self, A: Adjacency, sources: np.ndarray) -> None:
        self._A = A
        self.visited = np.zeros(A.n, bool)
        self.visited[sources] = np.True_
        self._products = Products(semiring.any_pair[bool], A.n)

    def push(self, frontier: np.ndarray) -> np.ndarray:
        """Visit the heads of the edges that leave the frontier. Returns the new ones."""
        A = self._A
        found, _ = A.gathered(
            self._products.push(frontier, None, A.held.matrix, self.visited), "any"
        )
        self.visited[found] = np.True_
        return found

    def pull(self, frontier: np.ndarray) -> np.ndarray:
        """The same, as each unvisited vertex looks for an in-edge from the frontier."""
        AT = self._A.held_by_head()
        rows = np.flatnonzero(~self.visited & AT.occupied)
        found, _ = self._A.gathered(self._products.pull(rows, AT.matrix, frontier, None), "any")
        self.visited[found] = np.True_
        return found


def reachable(A: Adjacency, sources: np.ndarray) -> np.ndarray:
    """A mask of the vertices that some path from a source leads to."""
    reach, frontier = Reach(A, sources), np.unique(sources)
    while len(frontier):
        frontier = reach.push(frontier)
    return reach.visited


def has_cycle(A: Adjacency, among: np.ndarray) -> bool:
    """Whether anything is left of these vertices once those that no other enters are peeled off."""
    count, left = Products(semiring.plus_pair[np.int32], A.n), np.zeros(A.n, np.int32)
    M, outside = A.held.matrix, ~among
    heads, entering = A.gathered(count.push(np.flatnonzero(among), None, M, outside), "plus")
    left[heads] = entering
    frontier = np.flatnonzero(among & (left == 0))
    while len(frontier):
        heads, entering = A.gathered(count.push(frontier, None, M, outside), "plus")
        left[heads] -= entering
        frontier = heads[left[heads] == 0]
    return bool(left.any())
