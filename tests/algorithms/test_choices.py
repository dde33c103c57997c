"""What `shortest_paths` picks, and that the defaults keep the work small on awkward weights."""

import re

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse import csgraph

import sssp_la
from sssp_la import Graph, generators, shortest_paths
from sssp_la.bench import shapes
from sssp_la.graph import inside
from sssp_la.kernels import queue_forms


def wild(rng, count):
    return 10 ** rng.uniform(-6, 6, count)


def often_zero(rng, count):
    return rng.random(count) * (rng.random(count) < 0.7)


@pytest.mark.parametrize(
    ("A", "first", "later"),
    [
        (generators.kronecker(14), "delta_stepping", "eic"),
        (generators.kronecker(14, weights=wild), "rho_stepping", "eic"),
        (generators.kronecker(12), "delta_stepping", "delta_stepping"),
        (generators.kronecker(12, weights="constant"), "dawn", "dawn"),
        (generators.road(10_000), "delta_star_stepping", "delta_star_stepping"),
        (generators.grid(80, weights=wild), "rho_stepping", "rho_stepping"),
        (generators.dag(100_000, 100), "delta_star_stepping", "delta_star_stepping"),
        (-generators.dag(100, 10), "bellman_ford", "bellman_ford"),
    ],
)
def test_the_choice(A, first, later):
    G = Graph(A)
    s = int(G.out_degrees.argmax())
    for method in first, later:
        r = shortest_paths(G, s)
        assert (r.stats.method, bool(r.stats.reason)) == (method, True)
        assert sssp_la.verify(G, s, r)


def test_only_the_third_search_builds_a_transpose():
    G = Graph(generators.kronecker(14))
    for is_built in False, False, True:
        shortest_paths(G, int(G.out_degrees.argmax()))
        assert inside(G).edges.has_transpose == is_built


def test_no_transpose_is_built_for_a_pull_that_cannot_win():
    """Half of this graph is out of reach, and a pull would have to read all of that half."""
    G = Graph(shapes.twins(13))
    for _ in range(3):
        assert shortest_paths(G, 0).stats.method == "rho_stepping"
    assert not inside(G).edges.has_transpose


def test_auto_takes_no_keyword_of_one_method():
    with pytest.raises(TypeError, match=r"'delta'.*name the method"):
        shortest_paths(generators.kronecker(12), 1, delta=30)


@pytest.mark.parametrize("method", ["eic", "delta_stepping", "delta_star_stepping"])
@pytest.mark.parametrize(
    "A",
    [generators.dag(20_000, 4, weights=often_zero), generators.kronecker(12, weights=often_zero)],
    ids=["dag", "hubs"],
)
def test_many_zeros_do_not_narrow_the_steps(method, A):
    s = int(np.diff(A.indptr).argmax())
    r = shortest_paths(A, s, method)
    assert r.stats.rounds < 200
    assert sssp_la.verify(A, s, r)


def work(r):
    return r.stats.rounds, r.stats.expansions, r.stats.edges_scanned


def assert_right(r, A, s, **options):
    assert np.allclose(r, csgraph.dijkstra(A, indices=s, **options), rtol=1e-12, atol=0)


def with_a_tail(A, length):
    A = sparse.block_diag([A, generators.grid(1, length)], format="lil")
    A[0, -1] = A[-1, 0] = 1
    return A.tocsr()


MESH = shapes.reweighted(shapes.lattice((40, 40, 40)), "float")


@pytest.mark.parametrize(
    "method", ["auto", "delta_stepping", "delta_star_stepping", "rho_stepping"]
)
def test_default_steps_read_a_mesh_about_once_and_repeat(method):
    r = shortest_paths(MESH, 0, method)
    assert r.stats.edges_scanned < 1.5 * MESH.nnz
    assert r.stats.rounds < 300
    assert work(r) == work(shortest_paths(MESH, 0, method, threads=1))
    assert np.array_equal(r, csgraph.dijkstra(MESH, indices=0))


def test_a_given_delta_is_obeyed():
    r = sssp_la.delta_star_stepping(MESH, 0, 2.5, fusion=False, trace=True)
    assert np.allclose(np.diff([step.threshold for step in r.trace[1:]]), 2.5)
    assert r.stats.edges_scanned > 3 * MESH.nnz
    r = sssp_la.delta_stepping(MESH, 0, 2.5, trace=True)
    assert np.allclose(np.diff(np.unique([step.threshold for step in r.trace[1:]])), 2.5)


@pytest.mark.parametrize(
    "A", [MESH, generators.kronecker(13, weights="float")], ids=["mesh", "hubs"]
)
def test_a_bucket_that_is_emptied_in_steps_relaxes_heavy_edges_once(A):
    s = int(np.diff(A.indptr).argmax())
    r = sssp_la.delta_stepping(A, s, direction="push", trace=True)
    heavy = sum(step.edges_scanned for step in r.trace if "A_H" in step.formula)
    assert heavy == np.count_nonzero(A[np.isfinite(r)].data > r.stats.parameters["delta"])
    fixed = sssp_la.delta_stepping(A, s, r.stats.parameters["delta"], direction="push")
    assert r.stats.edges_scanned < fixed.stats.edges_scanned
    assert np.array_equal(r, fixed)


@pytest.mark.parametrize("method", ["delta_stepping", "delta_star_stepping", "rho_stepping"])
def test_steered_steps_are_exact_on_huge_integers(method):
    A = generators.grid(40, weights=lambda rng, count: 2**53 + rng.integers(0, 2**55, count))
    assert list(shortest_paths(A, 0, method)) == list(sssp_la.bellman_ford(A, 0))


@pytest.mark.parametrize(
    "A",
    [
        generators.grid(1, 20_000),
        generators.grid(1, 20_000, weights="constant"),
        generators.grid(3, 8000, weights="float"),
        shapes.line_with_hub(6000),
        shapes.line_with_one_way_hub(6000),
        shapes.spiral(90),
        with_a_tail(generators.uniform_random(2000, 12), 6000),
    ],
    ids=["path", "equal", "strip", "line", "one-way hub", "spiral", "tail"],
)
def test_a_losing_search_changes_to_elimination(A):
    G = Graph(A)
    first, second = shortest_paths(G, 0), shortest_paths(G, 5)
    assert first.stats.method == second.stats.method == "elimination"
    assert "was given up after" in first.stats.reason
    assert "given up" not in second.stats.reason
    assert_right(first, A, 0)
    assert_right(second, A, 5)


def test_a_search_that_crawls_through_a_long_queue_is_given_up_early():
    stats = shortest_paths(shapes.line_with_one_way_hub(30_000), 0).stats
    assert int(re.search(r"after ([\d,]+) rounds", stats.reason)[1].replace(",", "")) < 300
    assert stats.rounds < 40


def test_a_crawl_is_escaped_however_it_is_numbered_and_whatever_lies_beside_it():
    line, order = shapes.line_with_one_way_hub(5000), np.random.default_rng(0).permutation(5001)
    tangle = generators.uniform_random(8000, 8, directed=True)
    for A, s in (line[order][:, order], order.argmin()), (sparse.block_diag([line, tangle]), 0):
        result = shortest_paths(A := sparse.csr_array(A), s)
        assert_right(result, A, s)
        assert result.stats.rounds < 500


@pytest.mark.parametrize("method", ["rho_stepping", "delta_stepping"])
def test_tiny_rounds_do_not_read_or_expand_the_whole_queue(method, monkeypatch):
    reads = []
    for form in queue_forms.SparseQueue, queue_forms.DenseQueue:
        monkeypatch.setattr(
            form, "contents", lambda self, read=form.contents: reads.append(1) or read(self)
        )
    A = shapes.line_with_one_way_hub(12_000)
    result = shortest_paths(A, 0, method)
    assert_right(result, A, 0)
    assert result.stats.expansions < 40 * 12_000
    assert len(reads) < result.stats.rounds / 10


def test_a_near_target_or_a_small_part_is_not_worth_an_elimination():
    path = generators.grid(1, 50_000)
    assert shortest_paths(path, 0, targets=1000).stats.method == "delta_star_stepping"
    A = sparse.block_diag([generators.grid(1, 1500), generators.road(50_000)], format="csr")
    assert shortest_paths(A, 0).stats.method == "delta_star_stepping"


def test_a_named_method_is_never_given_up():
    assert sssp_la.delta_star_stepping(generators.grid(1, 3000), 0).stats.rounds == 3000


def test_a_change_of_method_keeps_the_options():
    G = Graph(generators.grid(1, 9000), no_through=[7000])
    r = shortest_paths(G, 0, cutoff=10**9, trace=True)
    assert (r.stats.method, np.isfinite(r).sum()) == ("elimination", 7001)
    assert len(r.trace) == r.stats.rounds + 1


@pytest.mark.parametrize("method", ["auto", "eic"])
def test_hubs_out_of_reach_do_not_narrow_the_windows(method):
    G = Graph(A := shapes.twins(15))
    for _ in range(3):
        r = shortest_paths(G, 0, method)
        assert r.stats.rounds < 400
    assert_right(r, A, 0)


def test_a_star_takes_few_rounds():
    assert shortest_paths(shapes.star(50_000), 0).stats.rounds < 100


@pytest.mark.parametrize("kind", [np.int64, np.float64])
def test_negative_weights_on_a_dag_take_linear_work(kind):
    A = shapes.negative_chain(1500).astype(kind)
    r = shortest_paths(A, [3, 40], trace=True)
    assert r.stats.method == "topological_order"
    assert r.stats.edges_scanned < 5 * A.nnz
    assert np.array_equal(r, sssp_la.bellman_ford(A, [3, 40]))
    assert sssp_la.certify(A, [3, 40], r)


def test_a_dag_with_closed_vertices_or_a_cycle_out_of_reach():
    A = shapes.negative_chain(1500).tolil()
    A[1, 0] = -1
    G = Graph(A, no_through=[2, 700, 1200])
    r = shortest_paths(G, 2)
    assert r.stats.method == "topological_order"
    assert np.array_equal(r, sssp_la.bellman_ford(G, 2))
    with pytest.raises(sssp_la.NegativeCycleError):
        shortest_paths(A, 0)
    A[1499, 1498] = 10**6  # a harmless cycle within reach
    assert shortest_paths(A, 2).stats.method == "bellman_ford"
