"""Hub labels, routes and trees, with their totals and loads."""

import gc
import pickle
import re
import warnings
import weakref
from itertools import pairwise
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.sparse import csgraph
from support import coo, exact, problems

import sssp_la
from sssp_la import Graph, distance_matrix, generators, pair_distances, routes, trees
from sssp_la.analysis import forests as parents
from sssp_la.elimination import hub_building, hubs
from sssp_la.elimination.factorization import factors_in
from sssp_la.elimination.hubs import known_labels
from sssp_la.many import jobs, labelled
from sssp_la.results.paths import answer_of


def with_labels(G):
    G = sssp_la.prepare(G, pairs=True)
    assert known_labels(G) or G.weight_range[1] > 1e17  # sums might overflow
    return G


def reweighted(A, draw):
    return sparse.csr_array((draw(np.random.default_rng(0), A.nnz), A.indices, A.indptr), A.shape)


ROAD, GRID = generators.road(900, one_way=0.2), generators.grid(22)
GRAPHS = {
    "undirected": lambda: Graph(generators.road(900)),
    "one-way floats": lambda: Graph(ROAD * 0.1),
    "wide": lambda: Graph(ROAD * 2**32),
    "closed": lambda: Graph(ROAD, no_through=range(0, 900, 7)),
    "all ties": lambda: Graph(GRID, weight=None),
    "all zeros": lambda: Graph(reweighted(GRID, lambda rng, m: np.zeros(m, int))),
    "float ties": lambda: Graph(reweighted(GRID, lambda rng, m: rng.integers(0, 4, m) / 10)),
    "no scale": lambda: Graph(reweighted(GRID, lambda rng, m: 10 ** rng.uniform(-20, 20, m))),
}


def dijkstra(G, sources):
    A, rows = G.to_scipy().tocoo(), []
    for s in sources:
        kept = ~np.isin(A.row, G.no_through) | (A.row == s)
        B = sparse.csr_array((A.data[kept], (A.row[kept], A.col[kept])), A.shape, float)
        rows.append(csgraph.dijkstra(B, indices=s))
    return np.array(rows)


def close(found, expected):
    np.testing.assert_allclose(found, expected, rtol=1e-12)


def assert_walks(G, paths, origins, destinations, lengths):
    """Each is a path over real edges, through no closed vertex, whose sum is its length."""
    A, closed, sums = G.to_scipy().tocoo(), set(G.no_through), []
    weight = dict(
        zip(zip(A.row.tolist(), A.col.tolist(), strict=True), A.data.tolist(), strict=True)
    )
    for path, s, t in zip(paths, origins, destinations, strict=True):
        sums.append(float(sum(weight[edge] for edge in pairwise(path))) if path else np.inf)
        assert not path or (path[0], path[-1], len(set(path))) == (s, t, len(path))
        assert closed.isdisjoint(path[1:-1])
    close(sums, lengths)


def assert_loads(G, flows, origins, destinations, demand, lengths):
    """Flow is conserved at each vertex, and costs what the demand's routes do."""
    A, demand = G.to_scipy(), np.where(lengths < np.inf, demand, 0)
    assert np.array_equal(flows.indices, A.indices)
    arriving = np.bincount(destinations, demand, G.n) - np.bincount(origins, demand, G.n)
    np.testing.assert_allclose(flows.sum(axis=0) - flows.sum(axis=1), arriving, atol=1e-7)
    close(flows.data @ A.data, demand @ np.where(demand > 0, lengths, 0))


def path_in(parents, v):
    path = [v]
    while parents[path[-1]] >= 0 and len(path) <= len(parents):
        path.append(parents[path[-1]])
    return path[::-1]


@pytest.mark.filterwarnings("ignore:a demand of", "ignore:float64 rounds")
class TestAgainstDijkstra:
    def check_routes(self, G, s, t, expected, **options):
        R, demand = routes(G, s, t, **options), np.arange(len(s)) % 4
        close(R.lengths, expected)
        close(pair_distances(G, s, t, **options), expected)
        assert_walks(G, R, s, t, expected)
        close(R.total(G), expected)
        assert_loads(G, R.loads(demand), s, t, demand, R.lengths)

    def check_trees(self, G, sources, D, **options):
        T, demand = trees(G, sources, **options), np.arange(D.size) % 3
        close(T.distances, D)
        close(T.total(G), D)
        s, t = np.repeat(sources, G.n), np.tile(np.arange(G.n), len(sources))
        assert_loads(G, T.loads(demand.reshape(D.shape)), s, t, demand, D.ravel())
        some, rows = np.arange(0, D.size, D.size // 300 + 1), T.parents.tolist()
        paths = [path_in(rows[k // G.n], t[k]) * bool(D.flat[k] < np.inf) for k in some]
        assert_walks(G, paths, s[some], t[some], D.ravel()[some])
        assert (T.parents[np.inf == D] == -1).all()

    @pytest.mark.parametrize("make", GRAPHS.values(), ids=GRAPHS)
    def test_graphs_with_levels(self, make, monkeypatch):
        monkeypatch.setattr(hub_building, "_ROWS", 64)
        monkeypatch.setattr(parents, "_EDGES", 500)
        monkeypatch.setattr(labelled, "_ROUTE", 0)
        G, rng = make(), np.random.default_rng(0)
        sources, rows = rng.integers(0, G.n, 40), rng.integers(0, 40, 600)
        s, t, D = sources[rows], rng.integers(0, G.n, 600), dijkstra(G, sources)
        t[:40], far = s[:40], np.median(D[np.inf > D]) * 1.000001
        near = np.where(far >= D, D, np.inf)
        for prepared in False, True:
            assert not prepared or known_labels(sssp_la.prepare(G, pairs=True))
            self.check_routes(G, s, t, D[rows, t])
            self.check_routes(G, s[50:52], t[50:52], D[rows, t][50:52])
            self.check_routes(G, s, t, near[rows, t], cutoff=far)
            close(distance_matrix(G, sources, t[:60]), D[:, t[:60]])
        self.check_trees(G, sources, D)
        self.check_trees(G, sources[:2], D[:2])
        self.check_trees(G, sources, near, cutoff=far)

    @settings(max_examples=60)
    @given(problems(), st.booleans())
    def test_small_graphs(self, problem, closes):
        G = Graph(problem[0], no_through=problem[1] if closes else ())
        D, (s, t) = dijkstra(G, range(G.n)), np.divmod(np.arange(G.n**2), G.n)
        self.check_trees(G, np.arange(G.n), D)
        self.check_routes(G, s, t, D.ravel())
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(labelled, "_ROUTE", 0)
            self.check_routes(with_labels(G), s, t, D.ravel())

    @settings(max_examples=25)
    @given(problems(st.integers(-2, 9)))
    def test_negative_weights(self, problem):
        G, sources = sssp_la.prepare(problem[0], pairs=True), problem[1] * 3
        if None in (D := [exact(problem[0], s) for s in sources]):
            with pytest.raises(sssp_la.NegativeCycleError):
                trees(G, sources)
            return
        self.check_trees(G, sources, np.array(D))
        self.check_routes(G, [sources[0]] * G.n, np.arange(G.n), D[0])

    def test_trees_from_bits_and_from_sparse_rows(self):
        G = Graph(generators.kronecker(10, directed=True))
        hops, D = Graph(G, weight=None), dijkstra(G, range(70))
        self.check_trees(hops, range(70), dijkstra(hops, range(70)))
        self.check_trees(G, range(70), np.where(D <= 3, D, np.inf), cutoff=3)

    def test_a_row_that_rounding_spoils_gets_a_search(self, monkeypatch):
        monkeypatch.setattr(parents, "TOLERANCE", 0)
        G = with_labels(Graph(ROAD * 0.1))
        self.check_trees(G, range(30), D := dijkstra(G, range(30)))
        self.check_routes(G, np.arange(30), np.arange(870, 900), D[:, 870:].diagonal())


@pytest.mark.parametrize("name", GRAPHS)
def test_one_route_after_elimination_needs_no_parents(name):
    G, sources = GRAPHS[name](), [7, 300]
    F, d, ends = sssp_la.factorize(G), dijkstra(G, sources).min(axis=0), range(0, G.n, 23)
    whole = sssp_la.shortest_paths(F, sources)
    assert whole.stats.method == "elimination"
    for v in filter(lambda v: d[v] < np.inf, ends):
        path = (r := F.solve(sources)).path_to(v)
        assert "parents" not in vars(answer_of(r)) or name in ("all zeros", "no scale")
        assert path == path_in(whole.parents, v)
        assert_walks(G, [path], [whole.nearest[v]], [v], [d[v]])


@pytest.mark.parametrize("sources", [[7], [7, 300, 8]])
@pytest.mark.parametrize("name", ["undirected", "closed", "all zeros", "float ties"])
def test_a_search_with_few_targets_uses_the_labels(name, sources):
    G, targets = with_labels(GRAPHS[name]()), [7, 14, 250, 251, 480]
    d = dijkstra(G, sources).min(axis=0)
    for cutoff in None, np.median(d[targets]) + 0.01:
        A = G if G.weight_range[1] else sssp_la.factorize(G)
        r = sssp_la.shortest_paths(A, sources, targets=targets, cutoff=cutoff)
        r, near = pickle.loads(pickle.dumps(r)), np.where(d <= (cutoff or np.inf), d, np.inf)
        assert r.stats.method == "hub_labels"
        close(r.distances[targets], near[targets])
        known = np.flatnonzero(r.distances < np.inf)
        assert_walks(G, map(r.path_to, known), r.nearest[known], known, d[known])
        assert set(r.nearest[known]) == set(sources)
        assert sssp_la.verify(G, sources, r)
    assert sssp_la.shortest_paths(G, sources, targets=targets, trace=True).trace


def test_anaheim_with_its_trips(data):
    with warnings.catch_warnings(action="ignore"):
        file = data / "transport/Anaheim_net.tntp"
        G = Graph(sssp_la.read_graph(file).to_scipy(), no_through=range(38))
        feet = sssp_la.read_graph(file, weight="length")
    demand = np.zeros((38, G.n))
    for block in (data / "transport/Anaheim_trips.tntp").read_text().split("Origin")[1:]:
        for zone, trips in re.findall(r"(\d+) *: *([\d.]+)", block):
            demand[int(block.split()[0]) - 1, int(zone) - 1] = float(trips)
    assert demand.sum() == pytest.approx(104_694.4)
    (s, t), D, T = demand.nonzero(), dijkstra(G, range(38)), trees(G, range(38))
    assert_loads(G, flows := T.loads(sparse.csr_array(demand)), s, t, demand[s, t], D[s, t])
    close(flows.sum(axis=1)[:38], demand.sum(axis=1))  # nothing else leaves a zone
    close(flows.multiply(feet.to_scipy()).sum(), demand[s, t] @ T.total(feet)[s, t])
    for pairs in np.array_split(np.arange(len(s)), 40):  # few enough for the labels to be used
        R, ends = routes(with_labels(G), s[pairs], t[pairs]), (s[pairs], t[pairs])
        assert_walks(G, R, *ends, D[ends])
        assert_loads(G, R.loads(demand[ends]), *ends, demand[ends], D[ends])


@pytest.fixture
def used(monkeypatch):
    """The names of the solvers that jobs are given."""
    names, init = [], jobs.Job.__init__

    def spy(job, solver, format):
        names.append(type(solver).__name__)
        init(job, solver, format)

    monkeypatch.setattr(jobs.Job, "__init__", spy)
    return names


@pytest.mark.usefixtures("always_prepared")
def test_labels_are_built_when_the_work_repays_them(used, monkeypatch):
    monkeypatch.setattr(labelled, "_BUILDING", (0, 25_000))
    G, everyone = Graph(ROAD), np.arange(900)
    pair_distances(G, everyone[:50], everyone[50:100])
    assert known_labels(G) is None
    pair_distances(G, everyone, everyone[::-1])
    distance_matrix(G, everyone, everyone[:20])
    routes(G, [1], [2])
    distance_matrix(G, everyone)
    assert used == ["Sweeps", "Labelled", "Labelled", "Labelled", "Sweeps"]


def test_labels_beyond_the_budget_are_not_kept(monkeypatch):
    monkeypatch.setattr(hub_building, "BUDGET", 50_000)
    assert known_labels(G := sssp_la.prepare(ROAD, pairs=True)) is None
    assert routes(G, [0], [899]).lengths == dijkstra(G, [0])[0, 899]


def test_labels_are_freed_with_their_graph():
    trees(G := with_labels(ROAD), range(9))
    gc.collect()
    gc.disable()
    try:
        labels = weakref.ref(known_labels(G))
        del G
        assert labels() is None
    finally:
        gc.enable()


@pytest.mark.parametrize("name", ["undirected", "one-way floats", "closed"])
def test_a_saved_factorization_keeps_its_labels(name, tmp_path, monkeypatch):
    G, s, t = with_labels(GRAPHS[name]()), range(0, 900, 30), range(899, 0, -30)
    sssp_la.factorize(G).save(file := tmp_path / "saved.factors")
    monkeypatch.delattr(hubs, "build_labels")
    assert known_labels((F := sssp_la.load_factorization(file)).graph)
    assert list(routes(F, s, t)) == list(routes(G, s, t))


def test_a_file_of_version_1_can_do_it_all():
    F = sssp_la.load_factorization(Path(__file__).parents[1] / "released/files/road-v1.factors")
    assert sssp_la.prepare(F, pairs=True) is F.graph
    assert known_labels(F.graph).factors is factors_in(F)
    s, t, D = range(20), range(280, 300), dijkstra(F.graph, range(20))
    assert_walks(F.graph, routes(F, s, t), s, t, D[s, t])
    close(trees(F, s).total(F.graph), D)


def town(kind=nx.DiGraph):
    G = kind()
    G.add_node("Island")
    for u, v, minutes, km in [("a", "b", 1, 7), ("b", "c", 1, 0), ("a", "c", 3, 1)]:
        G.add_edge(u, v, minutes=minutes, km=km)
    return G


def test_named_vertices():
    G, backwards = Graph(town(), weight="minutes"), nx.DiGraph(list(town().edges(data=True))[::-1])
    backwards.add_node("Island")
    R = routes(G, ["a", "a", "c"], ["c", "a", "Island"])
    assert (list(R), R[-3], len(R)) == ([["a", "b", "c"], ["a"], []], ["a", "b", "c"], 3)
    assert R.total(Graph(backwards, weight="km")).tolist() == [7, 0, np.inf]
    assert list(pickle.loads(pickle.dumps(R))) == list(R)
    assert routes(G, "a", "c", unweighted=True)[0] == ["a", "c"]
    assert trees(G, "a").total(nx.to_numpy_array(town(), weight="km")).tolist() == [
        [np.inf, 0, 7, 7]
    ]
    with pytest.raises(IndexError, match="no route 3"):
        R[3]


def test_demand_without_a_route_is_reported():
    G, message = (
        Graph(town(), weight="minutes"),
        "demand of 9 .* 2 pairs of vertices, the first from 'c' to",
    )
    with pytest.warns(RuntimeWarning, match=f"{message} 'a'"):
        assert routes(G, list("accc"), list("caba")).loads([2, 4, 5, 0]).data.tolist() == [2, 0, 2]
    with pytest.warns(RuntimeWarning, match=f"{message} 'Island'"):
        assert trees(G, list("ac")).loads([[0, 0, 0, 2], [4, 5, 0, 1]]).data.tolist() == [2, 0, 2]


def test_a_second_weight_that_does_not_fit_is_refused():
    A, multi = coo([(0, 1, 1), (1, 2, 1), (0, 2, 5)]), town(nx.MultiDiGraph)
    multi.add_edge("a", "b", minutes=9, km=2)
    for found in routes(A, [0], [2]), trees(A, [0]):
        assert found.total(coo([(0, 1, -4), (1, 2, 0)])).flat[-1] == -4
        with pytest.raises(sssp_la.ParameterError, match=r"edge \(1, 2\), which B lacks"):
            found.total(coo([(0, 1, 4), (2, 1, 3)]))
        with pytest.raises(sssp_la.ParameterError, match="B has 2 vertices"):
            found.total(np.ones((2, 2)))
    R = routes(Graph(multi, weight="minutes"), "a", "c")
    assert R.total(Graph(multi, weight="km")) == R.total("km")
    multi.add_edge("c", "c", km=1)
    with pytest.raises(sssp_la.ParameterError, match=r"parallel edges \('a', 'b'\)"):
        R.total(Graph(multi, weight="km"))


@pytest.mark.parametrize(
    ("demand", "cause"),
    [
        ([1, 2], "shape"),
        ([np.nan], "finite"),
        ([-1], "0 or more"),
        (["x"], "real"),
        (None, "real|finite"),
    ],
)
def test_bad_demand(demand, cause):
    for found in routes(GRID, [0], [1]), trees(GRID, [0]):
        with pytest.raises(sssp_la.ParameterError, match=cause):
            found.loads(demand)


@pytest.mark.parametrize("A", [ROAD, np.zeros((0, 0))], ids=["roads", "no vertices"])
def test_nothing_asked(A):
    R, T = routes(A, [], []), trees(A, [])
    assert (list(R), R.total(A).shape, R.loads([]).sum()) == ([], (0,), 0)
    assert T.parents.shape == T.total(A).shape == (0, A.shape[0])


def test_too_many_trees_are_refused_before_any_work():
    with pytest.raises(sssp_la.LimitError, match="fewer sources"):
        trees(coo([(0, 1, 1)], 2_000_000))


def test_running_out_of_memory_while_growing_trees_is_a_limit_error(monkeypatch):
    def exhausted(*_):
        raise MemoryError

    monkeypatch.setattr("sssp_la.routing.trees.Grower", exhausted)
    with pytest.raises(sssp_la.LimitError):
        sssp_la.trees(sssp_la.generators.grid(3))
