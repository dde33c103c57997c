"""The breadth-first step, f⟨¬visited⟩ = f any.pair A, as a push or as a pull."""

import numpy as np
from graphblas import semiring

from ..graph import Adjacency
from .product import Product
from .raw import Products

#: Thanks to its early exits, a pull costs about as much as pushing this share of the edges left.
_PULL_SHARE = 1 / 6


class Reach:
    """The set of vertices that a search has visited."""

    def __init__(self, A: Adjacency, sources: np.ndarray) -> None:
        self._A = A
        self.visited = np.zeros(A.n, bool)
        self.visited[sources] = np.True_
        self._products = Products(semiring.any_pair[bool], A.n)

    def pull_pays(self, work: int, edges_left: int) -> bool:
        """Whether a pull beats pushing `work` edges, when the unvisited have `edges_left`."""
        return bool(work > max(_PULL_SHARE * edges_left, self._A.n / 2))

    def push(self, frontier: np.ndarray, work: int) -> Product:
        """Visit the heads of the `work` edges that leave the frontier."""
        result = self._products.push(frontier, None, self._A.matrix, self.visited)
        self.visited[result[0]] = np.True_
        return Product("any.pair", "push", self._A, frontier, self.visited, result, result[0], work)

    def pull(self, frontier: np.ndarray) -> Product:
        """Let each unvisited vertex look through its in-edges, until one is from the frontier."""
        AT = self._A.transposed()
        rows = np.flatnonzero(~self.visited & AT.occupied)
        result, work = self._products.pull(rows, AT.matrix, frontier, None), AT.edges_from(rows)
        self.visited[result[0]] = np.True_
        return Product("any.pair", "pull", self._A, frontier, self.visited, result, result[0], work)


def reachable(A: Adjacency, sources: np.ndarray) -> np.ndarray:
    """A mask of the vertices that some path from a source leads to."""
    reach, frontier = Reach(A, sources), np.unique(sources)
    while len(frontier):
        frontier = reach.push(frontier, 0).improved
    return reach.visited
