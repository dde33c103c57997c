"""Counting and listing the shortest paths that tie."""

import math
from contextlib import suppress

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import coo, problems

import sssp_la
from sssp_la import Graph, generators, shortest_paths
from sssp_la.algebra import Search, min_plus

MOST = 2**63 - 1
SEARCHES = {
    "plain": lambda G, s, t: shortest_paths(G, s),
    "stopped early": lambda G, s, t: sssp_la.sp2(G, s, targets=t),
    "elimination": lambda G, s, t: sssp_la.factorize(G).solve(s),
    "labels": lambda G, s, t: shortest_paths(sssp_la.prepare(G, pairs=True), s, targets=t),
}


@pytest.mark.parametrize("search", SEARCHES.values(), ids=SEARCHES)
@settings(max_examples=30)
@given(problems(st.integers(1, 3)), st.sampled_from([1, 0.1]))
def test_counts_and_paths_are_networkxs(search, problem, unit):
    G, s = Graph(Graph(problem[0]).to_scipy() * unit), problem[1][0]
    N = nx.from_scipy_sparse_array(G.to_scipy(), create_using=nx.DiGraph)
    paths = dict(nx.single_source_all_shortest_paths(N, s, weight="weight"))
    r = search(G, s, t := max(paths, key=lambda v: len(paths[v])))
    assert r.path_counts.tolist() == [len(paths[v]) if r[v] < math.inf else 0 for v in N]
    assert sorted(r.all_paths_to(t)) == sorted(paths[t])


def test_counts_are_exact_as_far_as_int64_goes():
    r = sssp_la.dawn(generators.grid(36), 0)
    with pytest.warns(RuntimeWarning, match="more shortest paths than int64 holds"):
        counts = r.path_counts
    assert counts.tolist() == [min(math.comb(i + j, i), MOST) for i in range(36) for j in range(36)]


def test_a_cycle_of_length_0():
    A = coo(
        [(0, 1, 1), (1, 2, 0), (2, 1, 0), (0, 2, 1), (2, 3, 1), (0, 4, 0), (4, 0, 0), (4, 4, 0)], 6
    )
    r = shortest_paths(A, 0)
    with pytest.warns(RuntimeWarning, match="3 vertices lie behind a cycle of length 0"):
        assert r.path_counts.tolist() == [1, MOST, MOST, MOST, 1, 0]
    assert sorted(r.all_paths_to(3)) == [[0, 1, 2, 3], [0, 2, 3]]
    assert list(r.all_paths_to(0)) == [[0]]
    with pytest.raises(sssp_la.NoPathError):
        r.all_paths_to(5)


def test_dead_ends_of_length_0_do_not_trap_the_paths():
    yard = generators.grid(9).tocoo()
    edges = [(u, v, 0) for u, v in zip(yard.row, yard.col, strict=True)]
    r = shortest_paths(coo([*edges, (81, 0, 1), (0, 82, 1)]), 81)
    assert list(r.all_paths_to(82)) == [[81, 0, 82]]


def test_paths_among_cycles_of_length_0_are_the_simple_paths():
    for seed in range(40):
        N = nx.gnm_random_graph(8, 12 + seed // 2, seed, directed=True)
        r = shortest_paths(coo([(u, v, 0) for u, v in N.edges], 8), 0)
        for v in nx.descendants(N, 0):
            assert sorted(r.all_paths_to(v)) == sorted(nx.all_simple_paths(N, 0, v))


def test_floats_tie_only_if_their_sums_are_equal():
    for weights, count in ((0.1, 0.2, 0.3), 1), ((0.25, 0.5, 0.75), 2):
        A = coo(list(zip([0, 1, 0], [1, 2, 2], weights, strict=True)))
        assert shortest_paths(A, 0).path_counts[2] == count


def test_several_sources_closed_vertices_negative_weights_and_hops():
    A = coo([(0, 1, 5), (0, 2, 1), (1, 3, -2), (2, 3, 2), (4, 3, 3)])
    assert shortest_paths(A, [0, 4]).path_counts[3] == 3
    assert shortest_paths(A, 0, cutoff=3).path_counts.tolist() == [1, 0, 1, 2, 0]
    assert list(shortest_paths(Graph(A, no_through=[0, 1]), 0).all_paths_to(3)) == [[0, 2, 3]]
    assert sssp_la.dawn(A, 0, targets=3).path_counts[3] == 2
    with pytest.raises(sssp_la.ParameterError, match=r"under min\.\+"):
        _ = shortest_paths(np.ones((2, 2)), 0, semiring="max_min").path_counts


def test_an_unfinished_search_has_no_routes():
    with Search(coo([(0, 1, 1), (1, 2, 1), (0, 2, 5), (2, 3, 1)]), 0, min_plus) as S:
        d, A, f = S.d, S.A, S.sources
        for _ in range(2):
            f = d(min) << min_plus(f @ A)
        r = S.result()
    assert r.path_to(2) == [0, 1, 2]
    for ask in r.path_to, r.all_paths_to, lambda _: r.path_counts:
        with pytest.raises(sssp_la.ParameterError, match="no route gives 3 its value"):
            ask(3)


@settings(max_examples=40)
@given(problems(st.integers(-2, 9).map(lambda w: w / 10)))
def test_negative_floats_have_their_ties(problem):
    with suppress(sssp_la.NegativeCycleError):
        r = shortest_paths(problem[0], problem[1][0])
        for v in np.flatnonzero(r.distances < math.inf):
            assert r.path_to(v) in r.all_paths_to(v)
