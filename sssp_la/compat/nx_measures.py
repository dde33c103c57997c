"""The centralities and other measures of the NetworkX backend.

Each function has the same arguments and results as the NetworkX function of the same name, so
NetworkX's documentation applies.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import networkx as nx
import numpy as np

from .. import measures
from ..errors import InvalidGraphError, NegativeWeightError, NoPathError
from ..graph import inside
from ..many import iter_distances
from ..many.columns import reduce_columns
from ..measures.common import batch_for
from .nx_graph import Converted
from .nx_search import Searcher


def closeness_centrality(
    G: Converted, u: Any = None, distance: Any = None, wf_improved: bool = True
) -> Any:
    def value(reaching: float, total: float) -> float:
        share = (reaching - 1) / max(G.graph.n - 1, 1) if wf_improved else 1
        return (reaching - 1) / total * share if total > 0 else 0.0

    if u is not None:
        lengths = Searcher(G, distance, backward=True).lengths([u])
        return value(len(lengths), sum(lengths.values()))
    with _as_networkx(G):
        batch = batch_for(G.graph, "closeness", {"unweighted": distance is None})
        reaching, total = reduce_columns(batch, "count", "sum")
    return dict(zip(G.nodes, map(value, reaching.tolist(), total.tolist()), strict=True))


def harmonic_centrality(
    G: Converted, nbunch: Any = None, distance: Any = None, sources: Any = None
) -> dict[Any, float]:
    with _as_networkx(G):
        batch = batch_for(G.graph, "harmonic", {"unweighted": distance is None})
        (total,) = reduce_columns(batch, "reciprocals", sources=np.unique(_bunch(G, sources)))
    return _by_node(G, total, _bunch(G, nbunch))


def eccentricity(G: Converted, v: Any = None, sp: Any = None, weight: Any = None) -> Any:
    if sp is not None:
        raise NotImplementedError("the distances are given already")
    if v is None:
        with _as_networkx(G):
            values = measures.eccentricity(G.graph, unweighted=weight is None)
        if weight is not None and inside(G.graph).longest > 2**53:
            raise NotImplementedError("float64 might round the distances")
        is_integral = weight is None or inside(G.graph).numbers.integral
        return _by_node(G, values.astype(np.int64) if is_integral else values)
    found = {}
    for node in G.nodes[_bunch(G, v)]:
        if len(lengths := Searcher(G, weight).lengths([node])) < G.graph.n:
            raise _infinite_length(G)
        found[node] = max(lengths.values())
    return found if G.find(v) is None else found[v]


def diameter(G: Converted, e: Any = None, usebounds: bool = False, weight: Any = None) -> Any:
    if e is not None:
        return max(e.values())
    with _as_networkx(G):
        return measures.diameter(G.graph, unweighted=weight is None)


def average_shortest_path_length(G: Converted, weight: Any = None, method: Any = None) -> float:
    known = None, "unweighted", "dijkstra", "bellman-ford", "floyd-warshall", "floyd-warshall-numpy"
    if method not in known:
        raise ValueError(f"method not supported: {method}")
    hops = weight is None or method == "unweighted"
    if not G.graph.n or (not hops and G.graph.weight_range[0] < 0):
        raise NotImplementedError("the graph is empty, or has a negative weight")
    try:
        return measures.average_distance(G.graph, unweighted=hops)
    except NoPathError as error:
        kind = "strongly connected" if G.is_directed else "connected"
        raise nx.NetworkXError(f"Graph is not {kind}.") from error


def betweenness_centrality(
    G: Converted,
    k: int | None = None,
    normalized: bool = True,
    weight: Any = None,
    endpoints: bool = False,
    seed: Any = None,
) -> dict[Any, float]:
    _decline_zeros(G, weight)
    n, sources = G.graph.n, _sample(G, k, seed)
    with _as_networkx(G):
        total = measures.betweenness(
            G.graph, normalized=False, sources=sources, unweighted=weight is None
        )
    # The sum over the sampled sources is scaled up to all the possible sources. Unless endpoints
    # count, a vertex is not a possible source for its own betweenness.
    sampled, possible = np.full(n, float(len(sources))), n if endpoints else n - 1
    if endpoints:
        for some, block in iter_distances(G.graph, sources, unweighted=True):
            total += np.isfinite(block).sum(axis=0)
            total[some] += np.isfinite(block).sum(axis=1) - 2
    else:
        sampled[sources] -= 1
    return _by_node(G, _scaled(G, total, sampled, possible, normalized))


def edge_betweenness_centrality(
    G: Converted,
    k: int | None = None,
    normalized: bool = True,
    weight: Any = None,
    seed: Any = None,
) -> dict[tuple[Any, Any], float]:
    if G.is_multigraph:
        raise NotImplementedError("NetworkX shares the paths among parallel edges")
    _decline_zeros(G, weight)
    sources, links = _sample(G, k, seed), G.graph.links
    with _as_networkx(G):
        B = measures.edge_betweenness(
            G.graph, normalized=False, sources=sources, unweighted=weight is None
        )
    if not len(links["tail"]):
        return {}
    total = (B if G.is_directed else B + B.T)[links["tail"], links["head"]]
    values = _scaled(G, total, np.array(float(len(sources))), G.graph.n, normalized)
    edges = zip(G.nodes[links["tail"]], G.nodes[links["head"]], strict=True)
    return dict(zip(edges, values.tolist(), strict=True))


def _decline_zeros(G: Converted, weight: Any) -> None:
    """NetworkX can miss or repeat paths over such edges, and a backend must not change a result."""
    if weight is not None and G.graph.nedges and G.graph.weight_range[0] == 0:
        raise NotImplementedError("some edges have a weight of 0")


def _sample(G: Converted, k: int | None, seed: Any) -> np.ndarray:
    """The positions of the sources that NetworkX would draw with this random generator."""
    every = range(G.graph.n)
    if k == 0:
        raise NotImplementedError("the sample is empty")
    return np.array(every if k in (None, len(every)) else seed.sample(list(every), k), np.int64)


def _scaled(
    G: Converted, total: np.ndarray, sampled: np.ndarray, possible: int, normalized: bool
) -> np.ndarray:
    """Scale the sums as NetworkX does, given that `sampled` of the `possible` sources were used."""
    if possible < 2:
        return total
    scale = 1 / (possible - 1) if normalized else possible / (1 if G.is_directed else 2)
    return total * scale / np.where(sampled > 0, sampled, np.nan)


def _bunch(G: Converted, nodes: Any) -> np.ndarray:
    """The positions of all nodes, of a single node, or of those in a collection that are in G."""
    if nodes is None:
        return np.arange(G.graph.n)
    try:
        found = map(G.find, nodes if G.find(nodes) is None else [nodes])
    except TypeError:
        raise nx.NetworkXError(f"Node {nodes} is not in the graph.") from None
    return np.array([position for position in found if position is not None], np.int64)


def _by_node(G: Converted, values: np.ndarray, which: Any = slice(None)) -> dict[Any, Any]:
    return dict(zip(G.nodes[which], values[which].tolist(), strict=True))


def _infinite_length(G: Converted) -> Exception:
    cause = "the digraph is not strongly" if G.is_directed else "the graph is not"
    return nx.NetworkXError(f"Found infinite path length because {cause} connected")


@contextmanager
def _as_networkx(G: Converted) -> Iterator[None]:
    """Translate sssp_la's errors for NetworkX.

    A disconnected graph raises NetworkX's own error. Any other graph that a measure refuses raises
    `NotImplementedError`, so that NetworkX runs the call itself.
    """
    try:
        yield
    except NoPathError as error:
        raise _infinite_length(G) from error
    except (InvalidGraphError, NegativeWeightError) as error:
        raise NotImplementedError(str(error)) from error
