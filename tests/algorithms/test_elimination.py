"""Min-plus elimination. The suites over every method cover it too."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy.sparse import csgraph
from support import assert_routes, coo, without_closure

import sssp_la
from sssp_la import factorize, generators


def streets(n, weights=None):
    """One street in five is one-way, and one in ten has length 0."""
    A = generators.road(n, one_way=0.2, weights=weights)
    A.data[::10] = 0
    return A


GRAPHS = {
    "road": generators.road(3000),
    "one-way": streets(3000),
    "floats": streets(3000, "float"),
    "ties": generators.grid(40, weights="constant"),
    "zeros": generators.grid(20) * 0,
    "path": generators.grid(1, 2000),
    "hubs": generators.kronecker(10, 4, directed=True),
    "random": generators.uniform_random(2000),
    "wide": generators.road(500) * 2**40,
}


@pytest.mark.parametrize("make", [factorize, without_closure])
@pytest.mark.parametrize("name", GRAPHS)
def test_solve_agrees_with_dijkstra(name, make):
    F = make(GRAPHS[name])
    assert sum(F.level_sizes) + F.core_size == F.graph.n
    for s in 0, 117, [3, 250]:
        median = np.median(F.solve(s).vector.to_coo()[1])
        for options in {}, {"cutoff": median}, {"targets": [5, 300]}:
            r = F.solve(s, **options)
            assert sssp_la.verify(F.graph, s, r)
            assert sssp_la.certify(F.graph, s, r)


def test_routes_use_original_edges_only():
    assert_routes(factorize(streets(300, "float")).solve(7), 7)


def test_a_road_takes_a_few_dozen_products():
    A = generators.road(20_000)
    F = factorize(A)
    r = F.solve(9000)
    assert F.core_size < 400
    assert r.stats.rounds <= 2 * len(F.level_sizes) + 1 < sssp_la.bellman_ford(A, 9000).stats.rounds
    assert r.stats.edges_scanned < F.fill + F.core_size**2


@pytest.mark.parametrize(
    "A",
    [generators.uniform_random(5000), generators.grid(120), generators.kronecker(12)],
    ids=["random", "grid", "hubs"],
)
def test_fill_has_a_budget(A):
    assert factorize(A).fill <= 4 * A.nnz


def test_a_random_graph_is_left_as_it_is():
    F = factorize(generators.uniform_random(5000))
    assert (F.level_sizes, F.core_size) == ([], 5000)


def test_shortcuts_that_overflow_are_noticed():
    F = factorize(coo([(k, k + 1, 2**61) for k in range(40)]))
    assert F.solve(37)[40] == 3 * 2**61
    with pytest.raises(sssp_la.DistanceOverflowError):
        F.solve(0)


def test_prepare_factorizes_where_that_pays():
    def method(A):
        return sssp_la.shortest_paths(sssp_la.prepare(A), 0).stats.method

    assert method(generators.road(10_000)) == "elimination"
    assert method(generators.kronecker(12)) == "elimination"


def test_factorize_alone_does_not_change_the_choice():
    F = factorize(generators.road(500, weights="float"))
    assert sssp_la.shortest_paths(F.graph, 0).stats.method != "elimination"


@pytest.mark.parametrize("make", [factorize, without_closure])
def test_the_trace_is_in_the_graphs_own_numbering(make):
    r = make(generators.road(200)).solve(50, trace=True)
    assert len(r.trace) == r.stats.rounds + 1
    assert r.trace[1].frontier.tolist() == [50]
    assert np.array_equal(r.trace[-1].distances, r.distances)
    for step in r.trace:
        for final in step.final.values():
            assert np.array_equal(step.distances[final], r.distances[final])
    assert sum(sum(step.final_counts.values()) for step in r.trace) == len(r.vector.to_coo()[0])


def test_threads_and_processes_can_share_it():
    A = GRAPHS["one-way"]
    F = pickle.loads(pickle.dumps(factorize(A)))
    with ThreadPoolExecutor(4) as pool:
        rows = list(pool.map(lambda s: F.solve(s).distances, range(40)))
    assert np.array_equal(rows, csgraph.dijkstra(A, indices=range(40)))


def test_new_york(data):
    F = factorize(data / "road/USA-road-d.NY.gr.gz")
    assert F.solve(0).distances.sum() == 186_686_642_878
    assert F.core_size < 1000
