"""Each method is the algorithm that it is named for, judged by what it counts."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse import csgraph
from support import coo, problems

import sssp_la
from sssp_la import Graph, generators
from sssp_la.algebra import Search, min_plus

ROAD = Graph(generators.road(400, weights="float"))


def work(r):
    return r.stats.rounds, r.stats.expansions, r.stats.edges_scanned


def reached(r):
    return np.count_nonzero(r.nearest >= 0)


@pytest.mark.parametrize("method", [sssp_la.dijkstra, sssp_la.sp1, sssp_la.sp2, sssp_la.dawn])
@given(problems())
def test_each_vertex_is_expanded_once(method, problem):
    r = method(*problem)
    assert r.stats.expansions == reached(r)


def test_dijkstra_takes_a_round_for_each_distance():
    r = sssp_la.dijkstra(generators.grid(12), 0)
    assert r.stats.rounds == len(np.unique(r))


def test_rho_runs_from_dijkstra_to_bellman_ford():
    assert work(sssp_la.rho_stepping(ROAD, 0, 1)) == work(sssp_la.dijkstra(ROAD, 0))
    assert work(sssp_la.rho_stepping(ROAD, 0, ROAD.n)) == work(sssp_la.bellman_ford(ROAD, 0))


def test_rho_sets_the_size_of_a_frontier():
    A = generators.uniform_random(100_000, 4, weights="float")
    for rho, slack in (500, 0), (4000, 0.2):  # exact, then sampled
        trace = sssp_la.rho_stepping(A, 0, rho, trace=True).trace
        assert np.median([step.frontier_size for step in trace]) == pytest.approx(rho, slack)


def test_an_infinite_delta_is_bellman_ford():
    for method in (sssp_la.delta_stepping, sssp_la.delta_star_stepping):
        assert work(method(ROAD, 0, np.inf)) == work(sssp_la.bellman_ford(ROAD, 0))


def test_delta_stepping_relaxes_heavy_edges_once():
    r = sssp_la.delta_stepping(ROAD, 0, 0.5, trace=True)
    heavy = [step for step in r.trace if "A_H" in step.formula]
    A = ROAD.to_scipy()[np.isfinite(r.distances)]
    assert sum(step.edges_scanned for step in heavy) == np.count_nonzero(A.data > 0.5)


def test_delta_star_never_waits_for_a_bucket():
    star = sssp_la.delta_star_stepping(ROAD, 0, 2, trace=True)
    assert np.all(np.diff([step.threshold for step in star.trace[1:]]) > 1.99)
    assert star.stats.rounds < sssp_la.delta_stepping(ROAD, 0, 2).stats.rounds


def test_fusion_reads_the_queue_less_often():
    def steps(fusion):
        calls = []
        sssp_la.stepping(ROAD, 0, lambda d: calls.append(1) or d.min() + 2, fusion=fusion)
        return len(calls)

    assert steps(True) < steps(False) / 2


@pytest.mark.parametrize("finish", [False, True])
@pytest.mark.parametrize("theta", [-np.inf, -1, 0, 3.5, 10**400, np.inf])
def test_any_threshold_is_right_and_ends(theta, finish):
    A = generators.grid(6)
    r = sssp_la.stepping(A, 0, lambda d: d.fill(0) or theta, finish=finish)
    assert np.array_equal(r, csgraph.dijkstra(A, indices=0))


@given(problems(st.integers(0, 9)), st.integers(1, 14))
def test_radii_and_k_rho(problem, rho):
    G = Graph(problem[0])
    A = G.to_scipy().tocoo()
    W = np.full(A.shape, np.inf)
    W[A.row, A.col] = A.data
    within = [np.where(np.eye(G.n, dtype=bool), 0, np.inf)]  # distances within k hops
    for _ in range(G.n):
        within.append(np.minimum(within[-1], (within[-1][:, :, None] + W).min(axis=1)))
    nearest = [np.sort(D)[:, :rho] for D in within]
    assert np.array_equal(
        Search(G, 0, min_plus).A.radii(rho), nearest[-1][:, -1] if rho <= G.n else [np.inf] * G.n
    )
    k = next(k for k, D in enumerate(nearest) if np.array_equal(D, nearest[-1]))
    assert sssp_la.k_rho(G, rho, samples=2) <= sssp_la.k_rho(G, rho) == k


def test_a_radius_step_takes_at_most_k_plus_2_rounds():
    trace = sssp_la.radius_stepping(ROAD, 0, 8, trace=True).trace
    _, rounds = np.unique([step.threshold for step in trace[1:]], return_counts=True)
    assert 1 < rounds.max() <= sssp_la.k_rho(ROAD, 8) + 2


def test_sp1_needs_no_minimum_on_a_dag():
    A = generators.dag(500, 10).tolil()
    A.setdiag(1)  # self-loops are no predecessors
    r = sssp_la.sp1(A, 0)
    assert (r.stats.fixed_by["minimum"], r.stats.fixed_by["predecessors"]) == (0, 499)
    assert (r.stats.rounds, r.stats.median_round_fixed) == (11, 5)
    assert 0 < r.stats.median_seconds_to_fixed < r.stats.seconds


@given(problems(st.just(1)) | problems(st.just(0.1)))
def test_sp2_needs_no_minimum_on_equal_weights(problem):
    assert sssp_la.sp2(*problem).stats.fixed_by["minimum"] == 0


@given(problems())
def test_more_rules_never_take_more_rounds(problem):
    runs = sssp_la.sp1(*problem), sssp_la.sp2(*problem), sssp_la.sp2(*problem, out_version=True)
    assert runs[0].stats.rounds >= runs[1].stats.rounds >= runs[2].stats.rounds
    assert all(sum(r.stats.fixed_by.values()) == reached(r) for r in runs)


def test_every_rule_fixes_something():
    counts = sssp_la.sp2(ROAD, 0, out_version=True).stats.fixed_by
    assert min(counts["predecessors"], counts["in-weight"], counts["out-weight"]) > 10
    assert sssp_la.sp1(ROAD, 0).stats.fixed_by["minimum"] > 10


def test_in_weight_leaves_out_the_discovering_edge():
    A = coo([(0, 1, 1), (0, 2, 5), (1, 2, 100), (0, 3, 50), (3, 2, 7), (3, 1, 9)])
    assert 2 in sssp_la.sp2(A, 0, trace=True).trace[1].final["in-weight"]


@pytest.mark.parametrize("method", ["sp1", "sp2"])
@given(problems())
def test_what_iter_fixed_yields_is_final(method, problem):
    pairs = [
        pair
        for vertices, distances in sssp_la.iter_fixed(*problem, method)
        for pair in zip(vertices.tolist(), distances.tolist(), strict=True)
    ]
    assert sorted(pairs) == [(v, d) for v, d in enumerate(sssp_la.dijkstra(*problem)) if d < np.inf]


def test_leaving_iter_fixed_stops_the_work():
    batches = sssp_la.iter_fixed(ROAD, 0)
    next(batches), next(batches)
    assert batches.gi_frame.f_locals["S"].counts[0] == 1


def test_dawn_pulls_where_it_pays():
    G = sssp_la.prepare(generators.kronecker(12))
    s = int(G.out_degrees.argmax())
    for direction, used in ("auto", {"push", "pull"}), ("push", {"push"}), ("pull", {"pull"}):
        trace = sssp_la.dawn(G, s, direction, trace=True).trace
        assert {step.direction for step in trace[1:]} == used


def test_dawn_stays_in_its_component():
    G = sssp_la.prepare(coo([(0, 1, 1)] + [(u, v, 1) for u in range(2, 50) for v in range(2, 50)]))
    assert sssp_la.dawn(G, 0).stats.edges_scanned == 1
