"""A `Graph` never changes, so it can be copied, pickled and shared between threads."""

import copy
import pickle
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import networkx as nx
import numpy as np
import pytest
from scipy.sparse import csgraph
from support import as_if_large, coo

import sssp_la
from sssp_la import Graph, generators

EXAMPLES = {
    "no vertices": np.zeros((0, 0)),
    "no edges": np.zeros((2, 2)),
    "equal weights": coo([(0, 1, 3), (1, 2, 3)]),
    "large integers": coo([(0, 1, 2**62 + 1), (1, 2, 0)]),
    "negative floats": coo([(0, 1, 0.1), (1, 2, -5e-324)]),
    "labels and keys": nx.MultiGraph(
        [("a", (1, 2), "slow", {"weight": 5}), ("a", (1, 2), "b", {})]
    ),
}


@pytest.mark.parametrize("name", ["n", "nedges", "labels", "matrix", "weight_range", "transpose"])
def test_attributes_cannot_be_set(name):
    with pytest.raises(AttributeError):
        setattr(Graph([[1]]), name, 0)


def test_what_it_hands_out_is_a_copy_or_read_only(edges):
    G = Graph(nx.DiGraph([("a", "b", {"weight": 2}), ("b", "c", {"weight": 3})]))
    G.matrix.clear()
    G.to_scipy().data[:] = G.to_scipy().indices[:] = G.out_degrees[:] = G.in_degrees[:] = 0
    with pytest.raises(ValueError, match="read-only"):
        G.labels[0] = "z"
    assert edges(G) == {("a", "b"): 2, ("b", "c"): 3}
    assert (G.out_degrees.tolist(), G.in_degrees.tolist()) == ([1, 1, 0], [0, 1, 1])


@pytest.mark.parametrize("name", EXAMPLES)
@pytest.mark.parametrize(
    "duplicate", [copy.copy, copy.deepcopy, lambda G: pickle.loads(pickle.dumps(G)), Graph]
)
def test_a_duplicate_is_the_same_graph(edges, name, duplicate):
    G = sssp_la.prepare(EXAMPLES[name])
    H = duplicate(G)
    assert (repr(H), edges(H), H.labels.tolist()) == (repr(G), edges(G), G.labels.tolist())
    assert H.matrix.isequal(G.matrix, check_dtype=True)
    if G.nedges:
        first, last = G.labels[0], G.labels[-1]
        routes = [sssp_la.shortest_paths(graph, first).edges_to(last) for graph in (G, H)]
        assert routes[0] == routes[1] != []


def test_threads_race_to_fill_the_facts_of_one_graph():
    A = generators.uniform_random(2000, 6, directed=True)
    methods = ["auto", "eic", "delta_stepping", "delta_star_stepping", "rho_stepping", "auto"]
    expected, start = csgraph.dijkstra(A, indices=range(len(methods))), Barrier(len(methods))

    def work(G, source):
        start.wait()
        options = {"delta": 20 * source} if "delta" in methods[source] else {}
        G = pickle.loads(pickle.dumps(G)) if source == 0 else G
        r = sssp_la.shortest_paths(G, source, methods[source], **options)
        return r.distances if sssp_la.certify(G, source, r) else None

    with as_if_large(), ThreadPoolExecutor(len(methods)) as pool:
        for _ in range(5):
            found = pool.map(work, [Graph(A)] * len(methods), range(len(methods)))
            np.testing.assert_array_equal(list(found), expected)
