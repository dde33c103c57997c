"""Vertices closed to through traffic, in tables, pairs and factorizations."""

import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from scipy.sparse import csgraph
from support import problems

import sssp_la
from sssp_la import Graph, distance_matrix, generators, pair_distances
from sssp_la.many import choice
from sssp_la.many.labelled import labels_for_table

ROAD = generators.road(1500, one_way=0.2)
HUBS = generators.kronecker(10, directed=True)
HEIGHTS = np.random.default_rng(0).integers(0, 5000, 1500)
HILLS = ROAD.tocoo()
HILLS.data = HILLS.data + HEIGHTS[HILLS.col] - HEIGHTS[HILLS.row]


def truth(A, closed, sources, unweighted=False, cutoff=np.inf):
    """For each source, SciPy's search without the edges that leave any other closed vertex."""
    if A is HILLS:
        D = truth(ROAD, closed, sources) + HEIGHTS - HEIGHTS[sources, None]
        return np.where(cutoff >= D, D, np.inf)
    A, rows = A.tocoo(), []
    for s in sources:
        kept = ~np.isin(A.row, closed) | (A.row == s)
        B = sparse.csr_array((A.data[kept], (A.row[kept], A.col[kept])), A.shape, float)
        rows.append(csgraph.dijkstra(B, indices=s, unweighted=unweighted, limit=cutoff))
    return np.array(rows)


@pytest.mark.parametrize(
    ("A", "count", "options", "solver"),
    [
        (generators.road(200), 30, {}, "BellmanFord"),
        (ROAD, 3, {}, "OneByOne"),
        (ROAD, 60, {}, "Sweeps"),
        (generators.grid(30), 60, {}, "Sweeps"),
        (HUBS, 70, {"unweighted": True}, "Dawn"),
        (ROAD, 60, {"cutoff": 1200}, "BellmanFord"),
        (HILLS, 60, {"cutoff": -2000}, "Johnson"),
        (HILLS, 60, {}, "Johnson"),
    ],
)
@pytest.mark.usefixtures("always_prepared")
def test_every_solver_keeps_out_of_closed_vertices(A, count, options, solver):
    closed = np.arange(0, A.shape[0], 9)
    G, sources = Graph(A, no_through=closed), np.arange(count) * 3
    D = truth(A, closed, sources, **options)
    assert not np.array_equal(D, distance_matrix(A, sources, **options))
    assert np.array_equal(distance_matrix(G, sources, **options), D)
    if not options.get("unweighted"):
        assert type(choice.choose(G, sources, options.get("cutoff"), 99)).__name__ == solver
    for targets in [9, 4, 9], np.arange(40):  # few targets are searched from, backwards
        assert np.array_equal(distance_matrix(G, sources, targets, **options), D[:, targets])
    rows, columns = np.arange(count).repeat(2), sources.repeat(2) + np.tile([0, 6], count)
    assert np.array_equal(pair_distances(G, sources[rows], columns, **options), D[rows, columns])
    if "cutoff" in options:
        S = distance_matrix(G, sources, sparse=True, **options).tocoo()
        assert S.nnz == np.isfinite(D).sum()
        assert np.array_equal(S.data, D[S.row, S.col])


@given(problems(st.integers(0, 5)), st.booleans())
def test_small_graphs(problem, hops):
    G = Graph(problem[0], no_through=problem[1])
    D = truth(G.to_scipy(), problem[1], range(G.n), hops)
    for A in G, sssp_la.factorize(G):
        assert np.array_equal(distance_matrix(A, unweighted=hops), D)


@pytest.mark.parametrize("unit", [1, 0.25])
@pytest.mark.parametrize("seed", range(12))
def test_johnson_allows_negative_cycles_through_closed_vertices(seed, unit):
    rng, n = np.random.default_rng(seed), 40
    tails, heads = np.divmod(rng.choice(n * n, 200, replace=False), n)
    closed, heights = np.arange(0, n, 4), rng.integers(0, 30, n)
    weights = rng.integers(0, 9, 200) + heights[heads] - heights[tails]
    touches = np.isin(tails, closed) | np.isin(heads, closed)
    weights[touches] = rng.integers(-60, 20, touches.sum())
    G = Graph(sparse.coo_array((weights * unit, (tails, heads)), (n, n)), no_through=closed)
    sources = rng.permutation(n)[:30]
    assert type(choice.choose(G, sources, None, 99)).__name__ == "Johnson"
    D = np.array([sssp_la.bellman_ford(G, s).distances for s in sources])
    assert np.array_equal(distance_matrix(G, sources), D)
    for cutoff in -20 * unit, 0, 10 * unit:
        within = np.where(cutoff >= D, D, np.inf)
        assert np.array_equal(distance_matrix(G, sources, cutoff=cutoff), within)


def test_a_table_names_a_negative_cycle_by_its_labels():
    roads = {"source": list("zab"), "target": list("aba"), "weight": [1, 1, -2]}
    G = Graph(pd.DataFrame(roads), no_through=["z"])
    with pytest.raises(sssp_la.NegativeCycleError) as raised:
        distance_matrix(G, ["z"] * 40)
    assert set(raised.value.cycle) == {"a", "b"}


@pytest.mark.parametrize("symmetric", [False, True])
def test_floyd_warshall_fills_the_table_of_a_dense_graph(symmetric):
    W = np.random.default_rng(0).integers(1, 1000, (300, 300))
    A, closed = sparse.csr_array(np.minimum(W, W.T) if symmetric else W), np.arange(0, 300, 3)
    G, sources = Graph(A, no_through=closed), np.arange(300)
    solver = choice.choose(G, sources, None, 99, by_closure=True)
    assert np.array_equal(solver.aimed_at(None)(sources).values, truth(A, closed, sources))


def test_a_table_from_hub_labels_has_the_empty_route_of_a_closed_source():
    closed, ends = np.arange(0, 1500, 9), np.array([9, 4, 18, 9, 700])
    G = sssp_la.prepare(Graph(ROAD, no_through=closed), pairs=True)
    assert labels_for_table(G, len(ends)) is not None
    assert np.array_equal(distance_matrix(G, ends, ends), truth(ROAD, closed, ends)[:, ends])


def test_a_stored_factorization_keeps_them_closed(tmp_path):
    closed, sources = np.arange(0, 1500, 9), np.arange(20)
    F = sssp_la.factorize(Graph(ROAD, no_through=closed))
    F.save(file := tmp_path / "closed.factors")
    assert file.read_bytes().startswith(b"sssp_la factorization 2\n")
    for stored in sssp_la.load_factorization(file), pickle.loads(pickle.dumps(F)):
        assert np.array_equal(stored.graph.no_through, closed)
        assert np.array_equal(distance_matrix(stored, sources), truth(ROAD, closed, sources))


def test_anaheim(data):
    read = sssp_la.read_graph(data / "transport/Anaheim_net.tntp")
    A, zones = read.to_scipy(), np.arange(38)
    G, D = Graph(A, no_through=zones), truth(A, zones, zones)[:, zones]
    assert D[32, 26] == pytest.approx(8.718, abs=5e-4)
    assert sssp_la.shortest_paths(read, 33)[27] == pytest.approx(8.718, abs=5e-4)
    np.testing.assert_allclose(distance_matrix(read, zones + 1, zones + 1), D, rtol=1e-12)
    for graph in G, sssp_la.factorize(G):
        np.testing.assert_allclose(distance_matrix(graph, zones, zones), D, rtol=1e-12)
