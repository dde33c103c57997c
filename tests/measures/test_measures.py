"""The measures, against NetworkX, igraph and a count of all paths."""

import tracemalloc
import warnings
from itertools import product

import networkx as nx
import numpy as np
import pytest
from click.testing import CliRunner
from scipy.sparse import csgraph
from support import coo

import sssp_la
from sssp_la import Graph, generators, measures
from sssp_la.cli import main

WEIGHTS = {
    "hops": [1],
    "integers": [1, 2, 3],
    "tenths": [0.1, 0.2, 0.3, 0.7],
    "floats": np.random.default_rng(0).random(999) + 0.01,
}


def random_graph(seed, n, weights, connected=False):
    rng = np.random.default_rng(seed)
    G = nx.gnm_random_graph(n, int(n * rng.uniform(1, 3)), seed=seed, directed=bool(seed % 2))
    nx.add_cycle(G, rng.permutation(n).tolist() if connected else [0])
    for *_, data in G.edges(data=True):
        data["weight"] = rng.choice(weights).item()
    return G


def listed(values):
    return pytest.approx([values[v] for v in range(len(values))], rel=1e-9, abs=1e-12)


@pytest.mark.parametrize("weights", WEIGHTS.values(), ids=WEIGHTS)
@pytest.mark.parametrize(("seed", "n"), [(0, 1), (1, 2), (2, 9), (3, 30), (4, 70), (5, 70)])
def test_against_networkx(always_prepared, monkeypatch, seed, n, weights):
    monkeypatch.setattr("sssp_la.tuning.TINY_VERTICES", 20)
    monkeypatch.setattr("sssp_la.tuning.BRANDES_CELLS", 2500)
    G, w = random_graph(seed, n, weights), "weight"
    assert measures.closeness(G) == listed(nx.closeness_centrality(G, distance=w))
    assert measures.harmonic(G) == listed(nx.harmonic_centrality(G, distance=w))
    assert measures.betweenness(G) == listed(nx.betweenness_centrality(G, weight=w))
    assert measures.betweenness(G, unweighted=True) == listed(nx.betweenness_centrality(G))
    expected = nx.edge_betweenness_centrality(G.to_directed(), weight=w)
    found = measures.edge_betweenness(G)
    assert {edge: found[edge] for edge in expected} == pytest.approx(expected)
    G = random_graph(seed, n, weights, connected=True)
    assert measures.eccentricity(G) == listed(farthest := nx.eccentricity(G, weight=w))
    assert measures.diameter(G) == pytest.approx(max(farthest.values()))
    assert measures.average_distance(G) == pytest.approx(nx.average_shortest_path_length(G, w))


@pytest.mark.parametrize("seed", range(8))
def test_closed_vertices_against_a_list_of_all_paths(seed):
    network = random_graph(seed, 9, [1, 2] if seed > 3 else [1], connected=True)
    G = Graph(network, no_through=[0, 4])
    through, edges, D = np.zeros(9), np.zeros((9, 9)), np.full((9, 9), np.inf)
    for s, t in product(range(9), repeat=2):
        paths = [p for p in nx.all_simple_paths(network, s, t) if not {0, 4} & set(p[1:-1])]
        lengths = [nx.path_weight(network, p, "weight") for p in paths]
        D[s, t] = min(lengths, default=np.inf)
        best = [p for p, length in zip(paths, lengths, strict=True) if length == D[s, t]]
        for p in best:
            through[p[1:-1]] += 1 / len(best)
            edges[p[:-1], p[1:]] += 1 / len(best)
    assert measures.betweenness(G, normalized=False) == pytest.approx(through)
    assert measures.edge_betweenness(G, normalized=False).toarray() == pytest.approx(edges)
    assert measures.harmonic(G) == pytest.approx((1 / np.where(D > 0, D, np.inf)).sum(axis=0))
    assert np.array_equal(measures.nearest(G, range(9), 3).distances, np.sort(D.T)[:, :3])
    if np.isfinite(D).all():
        assert measures.diameter(G) == D.max()
        assert np.array_equal(measures.eccentricity(G), D.max(axis=1))
    else:
        with pytest.raises(sssp_la.NoPathError, match="not connected"):
            measures.diameter(G)


@pytest.mark.parametrize("name", ["eccentricity", "diameter", "average_distance"])
def test_a_disconnected_graph_names_a_pair_without_a_route(name):
    with pytest.raises(sssp_la.NoPathError, match="none from 'b' to 'a'"):
        getattr(measures, name)(nx.DiGraph([("a", "b")]))


@pytest.mark.parametrize("seed", range(12))
def test_the_diameter_is_exact(seed):
    G = Graph(random_graph(seed, 200, [0, 1, 5, 40], connected=True))
    for A in G, Graph(nx.cycle_graph(40 + seed)), generators.grid(9, 14, seed=seed):
        assert measures.diameter(A) == sssp_la.distance_matrix(A).max()


def test_the_diameter_takes_few_searches_and_keeps_large_integers():
    with sssp_la.algebra.Formulas() as ran:
        assert measures.diameter(generators.grid(30), unweighted=True) == 58
    assert sum(ran.counts.values()) < 20 * 58
    assert measures.diameter(coo([(0, 1, 2**60), (1, 2, 1), (2, 0, 2)])) == 2**60 + 2


@pytest.mark.parametrize("unweighted", [True, False])
def test_more_paths_than_float64_can_count(monkeypatch, unweighted):
    """In a chain of fans, each fan multiplies the number of paths by its width."""
    monkeypatch.setattr("sssp_la.analysis.shape._PROBE_LEVELS", 0)
    stages, width, edges = 280, 16, []
    for k in range(stages):
        fan = range(stages + 1 + k * width, stages + 1 + (k + 1) * width)
        edges += [(k, v, 1) for v in fan] + [(v, k + 1, 2) for v in fan]
    n = stages + 1 + stages * width
    found = measures.betweenness(coo(edges), normalized=False, sources=[0], unweighted=unweighted)
    beyond = [(stages - k) * (width + 1) for k in range(stages + 1)]
    assert width**stages > 10**330
    assert found[1 : stages + 1] == pytest.approx(beyond[1:])
    assert found[stages + 1 : n : width] == pytest.approx((np.array(beyond[1:]) + 1) / width)


def test_counts_of_very_different_sizes_on_one_level(monkeypatch):
    monkeypatch.setattr("sssp_la.measures.brandes.MOST_PATHS", 8.0)
    G = nx.convert_node_labels_to_integers(nx.grid_2d_graph(9, 9))
    assert measures.betweenness(G) == listed(nx.betweenness_centrality(G))


def test_float_ties_are_those_of_path_counts():
    for last, expected in (0.30000000000000004, 0.5), (0.3, 0):
        A = coo([(0, 1, 0.1), (1, 2, 0.2), (0, 2, last)])
        assert sssp_la.dijkstra(A, 0).path_counts[2] == 1 + bool(expected)
        assert measures.betweenness(A, normalized=False)[1] == expected


def test_zero_weights_are_fine_unless_they_form_a_cycle():
    chain = [(0, 1, 0), (1, 2, 0), (0, 2, 0), (2, 2, 0)]
    assert measures.betweenness(coo(chain), normalized=False).tolist() == [0, 0.5, 0]
    for edges in [*chain, (2, 1, 0)], [(0, 1, 0), (1, 0, 0)]:
        with pytest.raises(sssp_la.InvalidGraphError, match="cycle of length 0"):
            measures.betweenness(coo(edges))


@pytest.mark.parametrize("weights", [[1], [0, 1, 2], WEIGHTS["floats"]])
@pytest.mark.parametrize(("seed", "k"), [(0, 1), (1, 3), (2, 4), (3, 30)])
def test_the_nearest_sources(seed, k, weights):
    G = Graph(random_graph(seed, 150, weights))
    sources = np.random.default_rng(seed).integers(0, 150, 25)
    D, found = csgraph.dijkstra(G.to_scipy()), measures.nearest(G, sources, k)
    padded = np.vstack([D[np.unique(sources)], np.full((k, 150), np.inf)])
    assert np.array_equal(found.distances, np.sort(padded.T)[:, :k])
    for v, row in enumerate(found.sources):
        assert len(set(row[row >= 0])) == np.isfinite(found.distances[v]).sum()
        assert np.array_equal(np.where(row >= 0, D[row, v], np.inf), found.distances[v])


def test_memory_does_not_follow_the_table():
    G = Graph(generators.uniform_random(6000, 3, weights="constant"))
    tracemalloc.start()
    measures.closeness(G, threads=1)
    measures.nearest(G, range(3000), 2)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * 6000**2 / 10


def test_bad_arguments():
    with pytest.raises(sssp_la.NegativeWeightError, match="with_weights"):
        measures.closeness([[0, -1], [2, 0]])
    assert measures.average_distance([[0, -1], [2, 0]]) == 0.5
    with pytest.raises(TypeError, match="'cutoff'"):
        measures.harmonic([[0]], cutoff=1)
    with pytest.raises(sssp_la.ParameterError, match="k"):
        measures.nearest([[0]], [0], 0)
    with pytest.raises(sssp_la.VertexError):
        measures.betweenness([[0]], sources=[7])
    for call in measures.closeness, measures.betweenness, measures.eccentricity:
        assert call(np.zeros((0, 0))).shape == (0,)
    assert measures.nearest([[0]], [], 2).sources.tolist() == [[-1, -1]]


def test_progress(capsys):
    for name in "closeness", "diameter", "betweenness":
        getattr(measures, name)(generators.grid(3), progress=True)
        assert name in capsys.readouterr().err


@pytest.mark.parametrize("name", ["social/lesmis.graph", "road/rome99.gr", "social/wiki-Vote.txt"])
def test_public_graphs_against_igraph(data, name):
    igraph = pytest.importorskip("igraph")
    G = Graph(A := Graph(data / name).to_scipy().tocoo())
    peer, some = igraph.Graph(G.n, np.column_stack(A.coords), True), list(range(0, G.n, 50))
    weights = None if A.data.max() == 1 else A.data
    expected = peer.betweenness(weights=weights, sources=some)
    assert measures.betweenness(G, normalized=False, sources=some) == pytest.approx(expected)
    expected = peer.harmonic_centrality(some, "in", weights=weights, normalized=False)
    assert measures.harmonic(G)[some] == pytest.approx(expected)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("closeness_centrality", {"distance": "weight", "wf_improved": False}),
        ("harmonic_centrality", {"nbunch": [1, 2, 99], "sources": range(9)}),
        ("eccentricity", {"v": [3, 4], "weight": "weight"}),
        ("betweenness_centrality", {"k": 5, "seed": 1, "normalized": False}),
        ("betweenness_centrality", {"k": 5, "seed": 1, "endpoints": True, "weight": "weight"}),
        ("edge_betweenness_centrality", {"k": 5, "seed": 1, "normalized": False}),
    ],
)
def test_the_backend_takes_networkxs_options(name, options, directed):
    G, call = random_graph(directed + 0, 20, [1, 2], connected=True), getattr(nx, name)
    assert call(G, **options, backend="sssp_la") == pytest.approx(call(G, **options))


def test_the_command_writes_a_row_for_each_vertex(tmp_path):
    (path := tmp_path / "line.csv").write_text("from,to,km\n=a,b,1\nb,c,3\n")

    def run(*words):
        return CliRunner().invoke(main, ["measure", str(path), *words])

    assert run().stdout.splitlines() == [
        "vertex,closeness,harmonic,betweenness",
        "'=a,0,0,0",
        "b,0.5,1,0.5",
        f"c,{2 / 7},{1 / 4 + 1 / 3},0",
    ]
    assert (run("-m", "eccentricity").exit_code, run("-o", "x.npy").exit_code) == (1, 2)
    assert run("-m", "eccentricity", "--undirected", "-o", tmp_path / "e.json").exit_code == 0
    assert '{"vertex": "b", "eccentricity": 3}' in (tmp_path / "e.json").read_text()


@pytest.mark.parametrize("heavy", [2**53 + 1, 2**61, 2**62 + 5])
def test_an_unreached_vertex_beside_large_integers_has_no_tight_edge(heavy):
    A = [[0, heavy, 0], [0, 0, 1], [0, 0, 0]]
    assert measures.betweenness(A, normalized=False).tolist() == [0, 1, 0]
    assert measures.edge_betweenness(A, normalized=False).data.tolist() == [2, 2]
    with warnings.catch_warnings(action="ignore"):
        parents = sssp_la.trees(A, [0, 1, 2]).parents
    assert parents.tolist() == [[-1, 0, 1], [-1, -1, 1], [-1, -1, -1]]


def test_nearest_makes_progress_where_a_float_would_round_the_distances():
    A = [[0, 2**53 + 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1], [0, 0, 0, 0]]
    with pytest.warns(Warning, match="exact"):
        assert measures.nearest(A, [0], 1).sources.ravel().tolist() == [0, 0, 0, 0]


def test_a_closeness_beyond_float64_is_an_error():
    with pytest.raises(sssp_la.DistanceOverflowError, match="rescale"):
        measures.closeness([[0, 1e-320], [1e-320, 0]])


def test_a_closed_vertex_is_named_as_a_cause_of_a_missing_route():
    with pytest.raises(sssp_la.NoPathError, match="closed vertex"):
        measures.diameter(sssp_la.Graph([[0, 1, 0], [1, 0, 3], [0, 3, 0]], no_through=[1]))
