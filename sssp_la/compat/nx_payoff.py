"""Decide whether the backend is likely to run a call faster than NetworkX.

NetworkX's time grows with the number of edges that a search visits. The backend needs far less time
for each edge, but has fixed costs for converting the graph, for each call and for each round. The
backend therefore wins if a search visits many edges in total, and many edges in each level of a
breadth-first search. A short breadth-first search from the source estimates both numbers.

The constants are the sizes at which the two libraries were measured to take the same time, on
random graphs, grids and road-like networks.
"""

import math
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from itertools import chain
from typing import Any, NamedTuple

import networkx as nx

from .nx_info import MEASURES


class _BreakEven(NamedTuple):
    #: The number of edges that one search must visit.
    edges: int
    #: The average number of edges that the search must visit in each level.
    width: int


_HOPS, _WEIGHTS = _BreakEven(20_000, 150), _BreakEven(5_000, 50)
#: For all pairs, the number of edges that the search from each source must visit. The searches
#: share their rounds, so the number of edges in a level does not matter.
_ALL_HOPS, _ALL_WEIGHTS = 3_000, 1_000
#: The number of edges that all the searches of a measure must visit together.
_MEASURE_EDGES = 100_000
#: Each call of the backend passes over all the vertices. This many vertices cost about as much as
#: one weighted edge costs NetworkX.
_VERTICES_PER_EDGE = 50
#: Converting a graph costs as much as one complete weighted search in NetworkX, or as much as this
#: many searches that count hops or end early.
_CALLS_TO_CONVERT = 3


def why_networkx_is_faster(name: str, given: dict[str, Any]) -> str | None:
    """Return the reason why NetworkX should run this call, or None if the backend should.

    `name` is the name of the function, and `given` holds all its arguments.
    """
    G = given["G"]
    notes = getattr(G, "__networkx_cache__", None)
    if notes is None or hasattr(G, "_graph"):
        return "a view is slow to convert, and its conversion would not follow its graph"
    if "sssp_la edges" not in notes:
        notes["sssp_la edges"] = sum(map(len, G._adj.values()))
    edges, bar = notes["sssp_la edges"], _HOPS if given.get("weight") is None else _WEIGHTS
    if name in MEASURES:
        return _why_not_a_measure(given, edges)
    has_ends = any(given.get(end) is not None for end in ("source", "sources", "target"))
    if not has_ends and name != "negative_edge_cycle":
        return _why_not_all_pairs(name, given, edges)
    if edges < bar.edges:
        return "the graph is small"
    bar = bar._replace(edges=max(bar.edges, len(G) // _VERTICES_PER_EDGE))
    return _why_not_one_search(name, given, bar) if has_ends else None


def _why_not_a_measure(given: dict[str, Any], edges: int) -> str | None:
    if any(given.get(name) is not None for name in ("u", "v", "nbunch", "sp", "e")):
        return "only some of the nodes are measured, or their distances are given"
    searches = given.get("k") or len(given["G"])
    return "the graph is small" if searches * edges < _MEASURE_EDGES else None


def _why_not_one_search(name: str, given: dict[str, Any], bar: _BreakEven) -> str | None:
    G, weight, cutoff = given["G"], given.get("weight"), given.get("cutoff")
    source, target = given.get("source"), given.get("target")
    forward, backward = G._adj, G._pred if G.is_directed() else G._adj
    if source is None and "sources" not in given:  # from everywhere to the target
        source, target, forward = target, None, backward
    sources = given.get("sources", [source])
    if not isinstance(sources, Collection) or not all(node in G for node in sources):
        return "the sources are not a collection of nodes"
    is_whole = name == "all_shortest_paths" or "bellman" in f"{name} {given.get('method')}"
    stops_early = target is not None and not is_whole
    if stops_early and weight is None:
        return "for a pair by hops, a search from both ends meets few edges"

    near = _look_around(forward, sources, bar, _Reach(G, weight, cutoff))
    if near is None:
        return "the search is short or narrow"
    if stops_early and (target not in G or target in near):
        return "the target is near, or absent"
    if stops_early and name in ("shortest_path", "bidirectional_dijkstra"):
        around = _look_around(backward, [target], bar, _Reach(G, weight, None))
        if around is None or not near.isdisjoint(around):
            return "searches from both ends meet soon"
    is_lesser = weight is None or stops_early or cutoff is not None
    if is_lesser and not _comes_back(name, G.__networkx_cache__):
        return "a few such calls do not repay the conversion"
    return None


def _why_not_all_pairs(name: str, given: dict[str, Any], edges: int) -> str | None:
    G, weight, cutoff = given["G"], given.get("weight"), given.get("cutoff")
    least = _ALL_HOPS if weight is None else _ALL_WEIGHTS
    if edges < least:
        return "the graph is small"
    if weight is None and not name.endswith("length"):
        return "most of the work is to build the lists, which NetworkX does as it goes"
    if cutoff is not None:
        bar = _BreakEven(max(least, len(G)), width=1)
        if _look_around(G._adj, [next(iter(G))], bar, _Reach(G, weight, cutoff)) is None:
            return "the cutoff keeps each search short"
    return None


def _comes_back(name: str, notes: dict[str, Any]) -> bool:
    """Whether this graph has been converted, or searched often enough since it last changed."""
    calls = notes.setdefault("sssp_la calls", Counter())
    calls[name] += 1
    is_converted = bool(notes.get("backends", {}).get("sssp_la"))
    return nx.config.cache_converted_graphs and (is_converted or calls[name] >= _CALLS_TO_CONVERT)


class _Reach:
    """Finds the next level of a breadth-first search that keeps within the cutoff."""

    def __init__(self, G: nx.Graph, weight: Any, cutoff: float | None) -> None:
        self._multi, self._weight, self._cutoff = G.is_multigraph(), weight, cutoff

    def step(self, rows: Mapping[Any, Any], level: dict[Any, float]) -> dict[Any, float]:
        if self._cutoff is None:
            return dict.fromkeys(chain.from_iterable(map(rows.__getitem__, level)), 0)
        return {
            v: length
            for u, start in level.items()
            for v, data in rows[u].items()
            if (length := start + self._length(data)) <= self._cutoff
        }

    def _length(self, data: Any) -> float:
        attributes = next(iter(data.values())) if self._multi else data
        length = attributes.get(self._weight, 1)
        return length if isinstance(length, int | float) else math.inf


def _look_around(
    rows: Mapping[Any, Any], sources: Iterable[Any], bar: _BreakEven, reach: _Reach
) -> set[Any] | None:
    """Search breadth first until `bar.edges` edges have been seen, and return the nodes reached.

    Return None if the search ends before that, or if its levels have fewer than `bar.width` edges
    on average.
    """
    level: dict[Any, float] = dict.fromkeys(sources, 0)
    seen, edges = set(level), 0
    for _ in range(bar.edges // bar.width):
        edges += sum(map(len, map(rows.__getitem__, level)))
        if edges >= bar.edges:
            return seen
        level = {v: length for v, length in reach.step(rows, level).items() if v not in seen}
        if not level:
            break
        seen.update(level)
    return None
