"""Run searches on a converted graph, and give NetworkX's kinds of results and errors."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import pairwise
from typing import Any

import networkx as nx
import numpy as np

from ..errors import NegativeCycleError
from ..graph import inside
from ..many import iter_distances
from ..results.paths import ShortestPaths, answer_of
from ..routing.growing import nearest_first, nearest_parents
from ..routing.trees import iter_trees
from .nx_graph import Converted
from .search import search

Lengths = dict[Any, float]
Paths = dict[Any, list[Any]]


class Searcher:
    """Runs searches that share a weight attribute and a cutoff.

    If `weight` is None, the searches count hops. `signed` allows negative weights, and `backward`
    follows the edges in reverse.
    """

    def __init__(
        self,
        G: Converted,
        weight: Any,
        cutoff: float | None = None,
        *,
        signed: bool = False,
        backward: bool = False,
    ) -> None:
        self._G, self._hops, self._cutoff = G, weight is None, cutoff
        self._graph, self._backward = G.reverse if backward else G.graph, backward
        if not (signed or self._hops) and G.graph.weight_range[0] < 0:
            raise NotImplementedError("Dijkstra's algorithm needs weights of 0 or more")
        self._integral = self._hops or inside(G.graph).numbers.integral

    def lengths(self, sources: Iterable[Any]) -> Lengths:
        result = self._run(sources)
        order = nearest_first(result)
        return self._lengths(order, answer_of(result).d[order])

    def lengths_and_paths(self, sources: Iterable[Any]) -> tuple[Lengths, Paths]:
        result = self._run(sources)
        order = nearest_first(result)
        return self._lengths(order, answer_of(result).d[order]), self._paths(
            nearest_parents(result), order
        )

    def paths(self, sources: Iterable[Any]) -> Paths:
        result = self._run(sources)
        return self._paths(nearest_parents(result), nearest_first(result))

    def length(self, sources: Iterable[Any], target: Any) -> float:
        result, end = self._run_to(sources, target)
        return 0 if result is None else result[end]

    def length_and_path(self, sources: Iterable[Any], target: Any) -> tuple[float, list[Any]]:
        result, end = self._run_to(sources, target)
        if result is None:
            return 0, [target]
        parents, route = nearest_parents(result), [end]
        while (parent := parents.item(route[-1])) >= 0:
            route.append(parent)
        return result[end], self._G.nodes[route[::-1]].tolist()

    def tied_paths(self, source: Any, target: Any) -> Iterator[list[Any]]:
        """Return an iterator over all the shortest paths from the source to the target.

        As in NetworkX, the search runs at once, but the error for an unreached target is raised
        only when the first path is requested.
        """
        result, end = self._run([source]), self._G.find(target)

        def paths() -> Iterator[list[Any]]:
            if end is None or result[end] == np.inf:
                raise nx.NetworkXNoPath(f"Target {target} cannot be reached from given sources")
            yield from (self._G.nodes[path].tolist() for path in result.all_paths_to(end))

        return paths()

    def all_lengths(self) -> Iterator[tuple[Any, Lengths]]:
        if not self._fits_floats():
            yield from ((node, self.lengths([node])) for node in self._G.nodes)
            return
        with _unbounded():
            for node, (reached, d) in zip(self._G.nodes, self._rows(), strict=True):
                order = np.argsort(d, kind="stable")
                yield node, self._lengths(reached[order], d[order])

    def all_lengths_and_paths(self) -> Iterator[tuple[Any, tuple[Lengths, Paths]]]:
        if not self._fits_floats():
            yield from ((node, self.lengths_and_paths([node])) for node in self._G.nodes)
            return
        with _unbounded():
            found = iter_trees(self._graph, self._hops, self._cutoff)
            for node, (d, parents) in zip(self._G.nodes, found, strict=True):
                order = _finite_in_order(d)
                yield node, (self._lengths(order, d[order]), self._paths(parents, order))

    def all_paths(self) -> Iterator[tuple[Any, Paths]]:
        return ((node, paths) for node, (_, paths) in self.all_lengths_and_paths())

    def _rows(self) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """The positions that each source reaches, and their distances."""
        cutoff = None if self._cutoff == np.inf else self._cutoff
        sparse = cutoff is not None
        for _, block in iter_distances(
            self._graph, unweighted=self._hops, cutoff=cutoff, sparse=sparse, progress=False
        ):
            if sparse:
                block.sort_indices()
                for start, end in pairwise(block.indptr):
                    yield block.indices[start:end], block.data[start:end]
            else:
                yield from ((np.flatnonzero(d < np.inf), d[d < np.inf]) for d in block)

    def _fits_floats(self) -> bool:
        """Whether rows of float64 hold every distance exactly."""
        return self._hops or not self._integral or inside(self._graph).longest < 2**53

    def _positions(self, sources: Iterable[Any]) -> np.ndarray:
        role = "Target" if self._backward else "Source"
        if not (positions := [self._G.position(node, role) for node in sources]):
            raise ValueError("sources must not be empty")
        return np.array(positions)

    def _run(self, sources: Iterable[Any], **options: Any) -> ShortestPaths:
        with _unbounded():
            starts = self._positions(sources)
            return search(self._graph, starts, self._hops, cutoff=self._cutoff, **options)

    def _run_to(self, sources: Iterable[Any], target: Any) -> tuple[ShortestPaths | None, int]:
        """Search for the target, and return the result and the target's position.

        The result is None if the target is itself a source.
        """
        sources, end = list(sources), self._G.find(target)
        if end is not None and end in self._positions(sources):
            return None, end
        result = self._run(sources, targets=[] if end is None else [end])
        if end is None or result[end] == np.inf:
            raise nx.NetworkXNoPath(f"No path to {target}.")
        return result, end

    def _lengths(self, positions: np.ndarray, d: np.ndarray) -> Lengths:
        lengths = d.astype(np.int64 if self._integral else np.float64)
        return dict(zip(self._G.nodes[positions].tolist(), lengths.tolist(), strict=True))

    def _paths(self, parents: np.ndarray, order: np.ndarray) -> Paths:
        nodes = self._G.nodes[order].tolist()
        place = np.full(len(parents) + 1, -1)  # the last entry serves the parent -1
        place[order] = np.arange(len(order))
        paths = _paths_along(place[parents[order]].tolist(), nodes)
        if self._backward:
            paths = [path[::-1] for path in paths]
        return dict(zip(nodes, paths, strict=True))


def _paths_along(parents: list[int], nodes: list[Any]) -> list[list[Any]]:
    """The path from its root to each node of a forest."""
    paths: list[Any] = [None] * len(nodes) + [[]]
    for k, parent in enumerate(parents):
        if paths[parent] is None:  # only an edge of length 0 or less puts a parent later
            waiting = [parent]
            while paths[parents[waiting[-1]]] is None:
                waiting.append(parents[waiting[-1]])
            for j in reversed(waiting):
                paths[j] = [*paths[parents[j]], nodes[j]]
        paths[k] = [*paths[parent], nodes[k]]
    return paths[:-1]


def _finite_in_order(d: np.ndarray) -> np.ndarray:
    reached = np.flatnonzero(d < np.inf)
    return reached[np.argsort(d[reached], kind="stable")]


@contextmanager
def _unbounded() -> Iterator[None]:
    try:
        yield
    except NegativeCycleError:
        raise nx.NetworkXUnbounded("Negative cycle detected.") from None
