"""`prepare` drops only edges that no shortest path uses, and nothing that a user can see."""

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse import csgraph

import sssp_la
from sssp_la import Graph, generators, prepare, shortest_paths
from sssp_la.elimination.factors import factors_of
from sssp_la.elimination.pruning import detours_of, needed
from sssp_la.graph import inside, is_known

WEIGHTS = {
    "integers": "uniform",
    "floats": "float",
    "ties and zeros": lambda rng, count: rng.integers(0, 12, count),
    "tenths": lambda rng, count: rng.integers(1, 40, count) / 10,
    "wide": lambda rng, count: rng.integers(1, 2**38, count),
}


@pytest.fixture(
    scope="module", params=[(w, way) for w in WEIGHTS for way in (False, True)], ids=str
)
def A(request):
    weights, directed = request.param
    return generators.kronecker(10, 32, weights=WEIGHTS[weights], directed=directed)


def test_every_edge_of_a_shortest_path_stays(A):
    G = Graph(A)
    tails, heads, _ = needed(inside(G).edges, detours_of(G)).to_coo()
    kept, edges = np.zeros(A.shape, bool), A.tocoo()
    kept[tails, heads] = True
    is_shortest = edges.data <= csgraph.dijkstra(A)[edges.row, edges.col] * (1 + 1e-12)
    assert kept[edges.row, edges.col][is_shortest].all()
    assert kept.sum() < A.nnz / 2
    assert not G.is_symmetric or np.array_equal(kept, kept.T)


def test_a_prepared_graph_answers_as_before(A):
    G, s = prepare(A), int(np.argsort(np.diff(A.indptr))[-300])
    r = shortest_paths(G, s)
    assert r.stats.method == "elimination"
    assert sssp_la.verify(A, s, r)
    if A.dtype.kind != "f":
        assert np.array_equal(r.parents, sssp_la.delta_stepping(A, s).parents)
    assert G.matrix.nvals == A.nnz
    assert np.array_equal(sssp_la.dawn(G, s), csgraph.dijkstra(A, indices=s, unweighted=True))
    assert np.array_equal(*(shortest_paths(B, s, semiring="max_min") for B in (G, A)))
    table = sssp_la.distance_matrix(G, range(20))
    assert np.allclose(table, csgraph.dijkstra(A, indices=range(20)), rtol=1e-12, atol=0)


@pytest.mark.parametrize("directed", [False, True])
def test_no_way_round_leads_through_a_closed_vertex(directed):
    A = generators.kronecker(10, 32, directed=directed)
    closed = np.argsort(np.diff(A.indptr))[-3:]
    G = prepare(Graph(A, no_through=closed))
    for s in int(closed[-1]), int(np.argsort(np.diff(A.indptr))[-300]):
        passes = np.ones(A.shape[0])
        passes[np.setdiff1d(closed, s)] = 0
        (B := sparse.diags_array(passes) @ A).eliminate_zeros()
        r = shortest_paths(G, s)
        assert r.stats.method == "elimination"
        assert np.array_equal(r, csgraph.dijkstra(B, indices=s))


@pytest.mark.parametrize("weights", ["constant", "normal"])
def test_a_graph_that_gains_nothing_is_not_factorized(weights):
    G = prepare(generators.uniform_random(3000, 8, weights=weights))
    assert not is_known(factors_of, G)


def test_the_factors_of_a_pruned_graph_can_be_saved(tmp_path):
    A = generators.kronecker(11, directed=True)
    sssp_la.factorize(A).save(tmp_path / "factors")
    s = int(np.diff(A.indptr).argmax())
    r = sssp_la.load_factorization(tmp_path / "factors").solve(s)
    assert np.array_equal(r, csgraph.dijkstra(A, indices=s))
