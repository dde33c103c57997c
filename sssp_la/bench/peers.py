"""Other libraries' Dijkstra, each on its own graph type. Building that is not timed."""

import subprocess
import sys
from collections.abc import Callable
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from .cases import LARGE, Case
from .race import Entry, agree


def scattered(found: Any, n: int) -> np.ndarray:
    """A mapping from the reached vertices to their distances, as an array."""
    distances = np.full(n, np.inf)
    distances[list(found.keys())] = list(found.values())
    return distances


def _igraph(igraph: Any, A: sparse.coo_array) -> Entry:
    graph = igraph.Graph(A.shape[0], np.column_stack([A.row, A.col]), directed=True)
    weights = A.data.tolist()
    return Entry(lambda s: graph.distances(s, weights=weights, algorithm="dijkstra")[0])


def _networkit(networkit: Any, A: sparse.coo_array) -> Entry:
    ends = A.row.astype(np.uint64), A.col.astype(np.uint64)
    graph = networkit.GraphFromCoo((A.data, ends), n=A.shape[0], weighted=True, directed=True)

    def run(source: int) -> Any:
        return networkit.distance.Dijkstra(graph, source, storePaths=False).run().getDistances()

    def check(found: Any, truth: np.ndarray) -> bool:
        return agree(found, np.minimum(truth, sys.float_info.max))

    return Entry(run, check)


def _rustworkx(rustworkx: Any, A: sparse.coo_array) -> Entry:
    graph, n = rustworkx.PyDiGraph(), A.shape[0]
    graph.add_nodes_from(range(n))
    graph.add_edges_from(zip(A.row.tolist(), A.col.tolist(), A.data.tolist(), strict=True))
    return Entry(
        lambda s: (s, rustworkx.digraph_dijkstra_shortest_path_lengths(graph, s, float)),
        lambda found, truth: agree(scattered({found[0]: 0, **found[1]}, n), truth),
    )


def _edsger(edsger: Any, A: sparse.coo_array) -> Entry:
    columns = {"tail": A.row.astype(np.uint32), "head": A.col.astype(np.uint32), "weight": A.data}
    solver = edsger.Dijkstra(import_module("pandas").DataFrame(columns))

    def check(found: np.ndarray, truth: np.ndarray) -> bool:
        unseen = len(truth) - len(found)  # it knows no vertex after the last one with an edge
        return agree(np.append(found, np.full(unseen, np.inf)), truth)

    return Entry(solver.run, check)


class _Peer(NamedTuple):
    module: str
    build: Callable[[Any, sparse.coo_array], Entry]
    takes_large: bool = False


_PEERS = {
    "igraph": _Peer("igraph", _igraph),
    "NetworKit": _Peer("networkit", _networkit),
    "rustworkx": _Peer("rustworkx", _rustworkx),
    "Edsger": _Peer("edsger.path", _edsger, takes_large=True),
}


def libraries(case: Case, left_out: dict[str, str]) -> dict[str, Entry]:
    """The peers that can run here. `left_out` receives a reason for each of the others."""
    entries = {}
    for name, peer in _PEERS.items():
        if obstacle := _obstacle(peer.module):
            left_out[name] = obstacle
        elif case.is_large and not peer.takes_large:
            left_out[name] = f"too slow above {LARGE:,} edges"
        else:
            entries[name] = peer.build(import_module(peer.module), case.csr.tocoo())
    return entries


def installed(module: str) -> Any:
    """The module of a peer, or None if it cannot run here."""
    return None if _obstacle(module) else import_module(module)


@cache
def _obstacle(module: str) -> str | None:
    """A wheel built for another processor kills whoever imports it, so a child tries first."""
    if find_spec(module.partition(".")[0]) is None:
        return "not installed"
    trial = subprocess.run([sys.executable, "-c", f"import {module}"], capture_output=True)
    return "installed, but importing it fails on this machine" if trial.returncode else None
