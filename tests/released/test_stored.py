"""What a release wrote still opens, whole. The files are never written again."""

import pickle
from pathlib import Path

import numpy as np
import pytest

import sssp_la

FILES = Path(__file__).with_name("files")
MIXED = ["Köln", ("x", 1), 3, "alone"]


def unpickled(name):
    return pickle.loads((FILES / "graphs-v1.pickle").read_bytes())[name]


def factorized(name):
    return sssp_la.load_factorization(FILES / f"{name}-v1.factors")


@pytest.mark.parametrize(
    "load",
    [lambda: unpickled("town"), lambda: sssp_la.read_graph(FILES / "town-v1.mtx")],
    ids=["pickle", "mtx"],
)
def test_the_town(load):
    G, town = load(), sssp_la.example_graph()
    assert G.labels.tolist() == town.labels.tolist()
    assert (G.to_scipy() != town.to_scipy()).nnz == 0
    assert sssp_la.shortest_paths(G, "Station")["Harbour"] == 13


def test_labels_of_several_types_in_matrix_market():
    G = sssp_la.read_graph(FILES / "mixed-labels-v1.mtx")
    assert G.labels.tolist() == MIXED
    assert list(sssp_la.dijkstra(G, "Köln")) == [0, 2.5, 2.5, np.inf]


@pytest.mark.parametrize(
    "solve",
    [
        lambda s: sssp_la.dijkstra(unpickled("keys"), s),
        lambda s: factorized("mixed-labels").solve(s),
    ],
    ids=["pickle", "factorization"],
)
def test_the_keys_of_parallel_edges(solve):
    r = solve("Köln")
    assert r.graph.labels.tolist() == MIXED
    assert r.edges_to(3) == [("Köln", ("x", 1), 2.5, "fast"), (("x", 1), 3, 0.0, "only")]


def test_an_undirected_graph_without_labels():
    G = unpickled("plain")
    assert G.is_symmetric
    assert G.to_scipy().toarray().tolist() == [[0, 2, 0], [2, 0, 1], [0, 1, 0]]


def test_a_factorization_with_levels():
    F = factorized("road")
    assert (F.graph.n, sum(F.level_sizes) + F.core_size) == (300, 300)
    assert len(F.level_sizes) > 3
    assert sssp_la.verify(F.graph, 7, F.solve(7))
    assert np.array_equal(sssp_la.distance_matrix(F)[7], F.solve(7))


def test_a_factorization_whose_core_has_distances_that_do_not_fit():
    """Each of 30 vertices in a ring has edges of weight 2**62 to the next four vertices."""
    F = sssp_la.load_factorization(FILES / "heavy-ring-v2.factors")
    for factors in F, pickle.loads(pickle.dumps(F)), sssp_la.factorize(F.graph):
        assert list(factors.solve(0, cutoff=2**62)) == [0] + [2**62] * 4 + [np.inf] * 25
        with pytest.raises(sssp_la.DistanceOverflowError):
            factors.solve(0)
