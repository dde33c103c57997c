"""The shortest-path functions of the NetworkX backend.

Each function has the same arguments and results as the NetworkX function of the same name, so
NetworkX's documentation applies.
"""

import math
from collections.abc import Iterable, Iterator
from typing import Any

import networkx as nx
import numpy as np

from ..errors import NegativeCycleError
from .nx_graph import Converted
from .nx_search import Lengths, Paths, Searcher
from .search import search

Cutoff = float | None

# Hops


def single_source_shortest_path_length(G: Converted, source: Any, cutoff: Cutoff = None) -> Lengths:
    return _by_levels(G, cutoff).lengths([source])


def single_source_shortest_path(G: Converted, source: Any, cutoff: Cutoff = None) -> Paths:
    return _by_levels(G, cutoff).paths([source])


def single_target_shortest_path_length(G: Converted, target: Any, cutoff: Cutoff = None) -> Lengths:
    return _by_levels(G, cutoff, backward=True).lengths([target])


def single_target_shortest_path(G: Converted, target: Any, cutoff: Cutoff = None) -> Paths:
    if G.find(target) is None:
        raise nx.NodeNotFound(f"Target {target} not in G")  # NetworkX words this one differently
    return _by_levels(G, cutoff, backward=True).paths([target])


def all_pairs_shortest_path_length(G: Converted, cutoff: Cutoff = None) -> Iterator[Any]:
    return _by_levels(G, cutoff).all_lengths()


def all_pairs_shortest_path(G: Converted, cutoff: Cutoff = None) -> Iterator[Any]:
    return _by_levels(G, cutoff).all_paths()


def bidirectional_shortest_path(G: Converted, source: Any, target: Any) -> list[Any]:
    return bidirectional_dijkstra(G, source, target, None)[1]


def has_path(G: Converted, source: Any, target: Any) -> bool:
    try:
        shortest_path_length(G, source, target)
    except nx.NetworkXNoPath:
        return False
    return True


def _by_levels(G: Converted, cutoff: Cutoff, backward: bool = False) -> Searcher:
    """Make a searcher that counts hops. NetworkX rounds a cutoff up, so a cutoff of 1.5 means 2."""
    levels = None if cutoff is None or cutoff == math.inf else math.ceil(cutoff)
    return Searcher(G, None, levels, backward=backward)


# Weights of 0 or more


def multi_source_dijkstra(
    G: Converted, sources: Any, target: Any = None, cutoff: Cutoff = None, weight: Any = "weight"
) -> tuple[Any, Any]:
    return _with_paths(Searcher(G, weight, cutoff), sources, target)


def multi_source_dijkstra_path(
    G: Converted, sources: Any, cutoff: Cutoff = None, weight: Any = "weight"
) -> Paths:
    return Searcher(G, weight, cutoff).paths(sources)


def multi_source_dijkstra_path_length(
    G: Converted, sources: Any, cutoff: Cutoff = None, weight: Any = "weight"
) -> Lengths:
    return Searcher(G, weight, cutoff).lengths(sources)


def single_source_dijkstra(
    G: Converted, source: Any, target: Any = None, cutoff: Cutoff = None, weight: Any = "weight"
) -> tuple[Any, Any]:
    return multi_source_dijkstra(G, [source], target, cutoff, weight)


def single_source_dijkstra_path(
    G: Converted, source: Any, cutoff: Cutoff = None, weight: Any = "weight"
) -> Paths:
    return multi_source_dijkstra_path(G, [source], cutoff, weight)


def single_source_dijkstra_path_length(
    G: Converted, source: Any, cutoff: Cutoff = None, weight: Any = "weight"
) -> Lengths:
    return multi_source_dijkstra_path_length(G, [source], cutoff, weight)


def dijkstra_path(G: Converted, source: Any, target: Any, weight: Any = "weight") -> Any:
    return single_source_dijkstra(G, source, target, weight=weight)[1]


def dijkstra_path_length(G: Converted, source: Any, target: Any, weight: Any = "weight") -> float:
    return Searcher(G, weight).length([source], target)


def bidirectional_dijkstra(
    G: Converted, source: Any, target: Any, weight: Any = "weight"
) -> tuple[float, list[Any]]:
    _require_ends(G, source, target)
    return Searcher(G, weight).length_and_path([source], target)


def all_pairs_dijkstra(
    G: Converted, cutoff: Cutoff = None, weight: Any = "weight"
) -> Iterator[Any]:
    return Searcher(G, weight, cutoff).all_lengths_and_paths()


def all_pairs_dijkstra_path(
    G: Converted, cutoff: Cutoff = None, weight: Any = "weight"
) -> Iterator[Any]:
    return Searcher(G, weight, cutoff).all_paths()


def all_pairs_dijkstra_path_length(
    G: Converted, cutoff: Cutoff = None, weight: Any = "weight"
) -> Iterator[Any]:
    return Searcher(G, weight, cutoff).all_lengths()


# Weights of either sign


def single_source_bellman_ford(
    G: Converted, source: Any, target: Any = None, weight: Any = "weight"
) -> tuple[Any, Any]:
    return _with_paths(Searcher(G, weight, signed=True), [source], target)


def single_source_bellman_ford_path(G: Converted, source: Any, weight: Any = "weight") -> Paths:
    return Searcher(G, weight, signed=True).paths([source])


def single_source_bellman_ford_path_length(
    G: Converted, source: Any, weight: Any = "weight"
) -> Lengths:
    return Searcher(G, weight, signed=True).lengths([source])


def bellman_ford_path(G: Converted, source: Any, target: Any, weight: Any = "weight") -> Any:
    return single_source_bellman_ford(G, source, target, weight)[1]


def bellman_ford_path_length(
    G: Converted, source: Any, target: Any, weight: Any = "weight"
) -> float:
    return Searcher(G, weight, signed=True).length([source], target)


def all_pairs_bellman_ford_path(G: Converted, weight: Any = "weight") -> Iterator[Any]:
    return Searcher(G, weight, signed=True).all_paths()


def all_pairs_bellman_ford_path_length(G: Converted, weight: Any = "weight") -> Iterator[Any]:
    return Searcher(G, weight, signed=True).all_lengths()


def johnson(G: Converted, weight: Any = "weight") -> dict[Any, Paths]:
    return dict(all_pairs_bellman_ford_path(G, weight))


def negative_edge_cycle(G: Converted, weight: Any = "weight", heuristic: bool = True) -> bool:
    return bool(_negative_cycle(G, np.arange(G.graph.n), weight))


def find_negative_cycle(G: Converted, source: Any, weight: Any = "weight") -> list[Any]:
    start = G.position(source, "Source")
    if not (cycle := _negative_cycle(G, np.array([start]), weight)):
        raise nx.NetworkXError("No negative cycles detected.")
    # Start the list at the node where NetworkX would start it. That is the node just before the
    # node at which the search enters the cycle, or the entry node itself if the cycle has only two
    # edges.
    ring = cycle[:-1]
    entry = int(search(G.graph, np.array([start]), hops=True).distances[ring].argmin())
    first = (entry - (len(ring) > 2)) % len(ring)
    return list(G.nodes[ring[first:] + ring[: first + 1]])


def _negative_cycle(G: Converted, sources: np.ndarray, weight: Any) -> list[Any]:
    """Return the positions on a negative cycle that the sources reach, or [] if there is none."""
    if weight is not None and G.graph.weight_range[0] < 0:
        try:
            search(G.graph, sources, hops=False)
        except NegativeCycleError as error:
            return error.cycle
    return []


# General functions, whose arguments select one of the kinds above


def shortest_path(
    G: Converted,
    source: Any = None,
    target: Any = None,
    weight: Any = None,
    method: str = "dijkstra",
) -> Any:
    searcher = _searcher_for(G, source, target, weight, method)
    if source is None:
        return searcher.all_paths() if target is None else searcher.paths([target])
    if target is None:
        return searcher.paths([source])
    if weight is None or method == "dijkstra":
        _require_ends(G, source, target)
    return searcher.length_and_path([source], target)[1]


def shortest_path_length(
    G: Converted,
    source: Any = None,
    target: Any = None,
    weight: Any = None,
    method: str = "dijkstra",
) -> Any:
    searcher = _searcher_for(G, source, target, weight, method)
    if source is None:
        return searcher.all_lengths() if target is None else searcher.lengths([target])
    if target is None:
        return searcher.lengths([source])
    if weight is None:
        _require_ends(G, source, target)
    return searcher.length([source], target)


def all_shortest_paths(
    G: Converted, source: Any, target: Any, weight: Any = None, method: str = "dijkstra"
) -> Iterator[list[Any]]:
    method = "dijkstra" if weight is None else method
    weight, method = (None, "dijkstra") if method == "unweighted" else (weight, method)
    G.position(source, "Source")
    return _searcher_for(G, source, target, weight, method).tied_paths(source, target)


def _searcher_for(G: Converted, source: Any, target: Any, weight: Any, method: str) -> Searcher:
    if method not in ("dijkstra", "bellman-ford"):
        raise ValueError(f"method not supported: {method}")
    backward = source is None and target is not None
    return Searcher(G, weight, signed=method == "bellman-ford", backward=backward)


def _with_paths(searcher: Searcher, sources: Iterable[Any], target: Any) -> tuple[Any, Any]:
    if target is None:
        return searcher.lengths_and_paths(sources)
    return searcher.length_and_path(sources, target)


def _require_ends(G: Converted, source: Any, target: Any) -> None:
    """Raise `NodeNotFound` for a missing source or target.

    NetworkX does this in the functions that search from both ends. Its other functions treat a
    missing target as unreached.
    """
    G.position(source, "Source")
    G.position(target, "Target")
