"""Vertices closed to through traffic, in tables, pairs and factorizations."""

import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from scipy.sparse import csgraph
from support import problems

import sssp_la
from sssp_la import Graph, distance_matrix, generators, pair_distances
from sssp_la.many import choice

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
        assert type(choice.choose(G, sources, options.get("cutoff"), 99).inner).__name__ == solver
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
