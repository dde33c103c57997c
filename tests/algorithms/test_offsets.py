"""Each source may start at a distance of its own."""

import math
import pickle

import graphblas as gb
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import WEIGHTED, coo, every_method, exact, problems

import sssp_la
from sssp_la import DistanceOverflowError, Graph, ParameterError, generators

OFFSETS = [st.integers(0, 12), st.integers(-9, 9), st.sampled_from([0, 0.25, -1.5, 3.0, 2**40])]
SOLVERS = WEIGHTED | {"dawn": sssp_la.dawn}


@st.composite
def cases(draw):
    A, _ = draw(problems(st.integers(0, 5)) | problems(st.sampled_from([0.0, 0.5, 2.25])))
    vertex = st.integers(0, A.shape[0] - 1)
    s = draw(st.dictionaries(vertex, draw(st.sampled_from(OFFSETS)), min_size=1, max_size=4))
    options = {"cutoff": st.integers(0, 9), "targets": vertex, "unweighted": st.just(True)}
    closed = draw(st.lists(vertex | st.sampled_from(list(s)), max_size=3))
    return Graph(A, no_through=closed), s, draw(st.fixed_dictionaries({}, optional=options))


def truth_for(G, s, hops):
    """The least over the sources of the offset plus a search from that source alone."""
    rows, A = [], G.to_scipy().tocoo()
    for source, offset in s.items():
        kept = ~np.isin(A.row, G.no_through) | (A.row == source)
        edges = list(zip(A.row[kept], A.col[kept], A.data[kept], strict=True))
        rows.append([offset + x for x in exact(coo(edges, G.n), source, hops)])
    return [min(column) for column in zip(*rows, strict=True)]


@pytest.mark.parametrize("name", SOLVERS)
@settings(max_examples=60)
@given(cases())
def test_every_method_starts_each_source_at_its_offset(name, case):
    G, s, options = case
    hops, r = name == "dawn" or "unweighted" in options, SOLVERS[name](G, s, **options)
    truth = [x if x <= options.get("cutoff", math.inf) else math.inf for x in truth_for(G, s, hops)]
    for v, (got, true) in enumerate(zip(r, truth, strict=True)):
        assert got == true or (got == math.inf and options.get("targets", v) != v)
        if got < math.inf:
            path = r.path_to(v)
            assert s[path[0]] + sum(1 if hops else e.weight for e in r.edges_to(v)) == got
            assert (r.nearest[v], r.parents[v]) == (path[0], [-1, *path][-2])
            assert not set(path[1:-1]) & set(G.no_through.tolist())
    assert sssp_la.verify(G, s, r)
    assert sssp_la.certify(G, s, r)


@given(cases(), st.data())
def test_the_checks_find_any_wrong_distance(case, data):
    G, s, _ = case
    d = truth_for(G, s, False)
    for check in sssp_la.verify, sssp_la.certify:
        assert check(G, s, d)
    v = data.draw(st.integers(0, G.n - 1))
    d[v] = 3 if d[v] == math.inf else d[v] + data.draw(st.sampled_from([-1, 1, math.inf]))
    for check in sssp_la.verify, sssp_la.certify:
        assert not check(G, s, d)


@every_method
@pytest.mark.parametrize(
    "s", [{7: 10.0, 500: 3.0}, {7: 900, 500: -4000, 9: 2**40}, {7: 0.1, 500: 70}]
)
def test_on_larger_graphs(solve, s):
    for A in generators.road(600), generators.kronecker(10), generators.grid(25, weights="float"):
        r = solve(A, s)
        assert sssp_la.verify(A, s, r)
        assert r[500] == s[500] or r.parents[500] >= 0


def test_whole_offsets_keep_integers_exact():
    r = sssp_la.dijkstra(coo([(0, 1, 2**60 + 1)]), {0: 2.0})
    assert (r[1], r.vector.dtype) == (2**60 + 3, "INT64")


def test_negative_weights_hub_labels_and_the_other_calls():
    s = {0: 5, 2: 1}
    assert list(sssp_la.bellman_ford(coo([(0, 1, -7), (1, 2, 1)]), s)) == [5, -2, -1]
    roads = sssp_la.prepare(generators.road(300), pairs=True)
    truth = sssp_la.dijkstra(roads, s)
    assert sssp_la.shortest_paths(roads, s, targets=250)[250] == truth[250]
    assert sssp_la.a_star(roads, s, 250, np.zeros(300))[250] == truth[250]
    fixed = {
        v: x for vs, xs in sssp_la.iter_fixed(roads, {0: 0.5}) for v, x in zip(vs, xs, strict=True)
    }
    assert fixed[250] == sssp_la.dijkstra(roads, 0)[250] + 0.5


def test_another_semiring_starts_from_the_values():
    A, s = coo([(0, 1, 9), (2, 1, 8), (1, 3, 6)]), {0: 2.5, 2: 7}
    r = sssp_la.shortest_paths(A, s, semiring="max_min")
    assert (list(r), r.path_to(3)) == ([2.5, 7, 7, 6], [2, 1, 3])
    assert sssp_la.verify(A, s, r)
    assert sssp_la.certify(A, s, r)
    assert not sssp_la.verify(A, [0, 2], r)


def test_a_route_can_tie_with_an_offset():
    r = sssp_la.dijkstra(coo([(0, 1, 5), (1, 2, 1)]), {0: 0, 1: 5})
    assert r.path_counts.tolist() == [1, 2, 2]
    assert sorted(r.all_paths_to(2)) == [[0, 1, 2], [1, 2]]


def test_a_closed_source_that_is_reached_early_is_still_left_only_at_its_offset():
    G, s = Graph(coo([(0, 1, 5), (1, 2, 1)]), no_through=[1]), {0: 0, 1: 100}
    traced = sssp_la.delta_stepping(G, s, trace=True)
    for r in traced, pickle.loads(pickle.dumps(traced)):
        assert (list(r), r.path_to(1), r.path_to(2)) == ([0, 5, 101], [0, 1], [1, 2])
    for call in (
        lambda: traced.path_counts,
        lambda: sssp_la.iter_fixed(G, s),
        lambda: sssp_la.a_star(G, s, 2, [0, 0, 0]),
        lambda: sssp_la.shortest_paths(G, {0: 9, 1: 2}, semiring="max_min"),
    ):
        with pytest.raises(ParameterError, match="closed source"):
            call()


def test_other_collections_stay_lists_of_vertices():
    A = generators.grid(3)
    plain = list(sssp_la.dijkstra(A, [1, 4]))
    for s in pd.Series([1, 4]), dict.fromkeys([1, 4]), {1: True, 4: True}, {1: 0, 4: 0, 5: np.inf}:
        assert list(sssp_la.dijkstra(A, s)) == plain
    assert list(sssp_la.dijkstra(A, gb.Vector.from_coo([1, 4], True, size=9))) == plain
    with pytest.warns(RuntimeWarning, match="to_dict"):
        assert list(sssp_la.dijkstra(A, gb.Vector.from_coo([1, 4], [2.5, 7], size=9))) == plain


@pytest.mark.parametrize(
    ("weight", "s", "error", "cause"),
    [
        (1, {0: np.nan}, ParameterError, "source 0 must be a number"),
        (1, {0: 1, 1: "2"}, ParameterError, "source 1 must be a number"),
        (1, {0: -np.inf}, ParameterError, "finite"),
        (1, {5: 1}, sssp_la.VertexError, "source 5"),
        (2**60, {0: 0.5}, DistanceOverflowError, "fractional offset"),
        (1, {0: 2**63 + 1}, DistanceOverflowError, "exactly"),
        (0.5, {0: 2**53 + 1}, DistanceOverflowError, "exactly"),
        (2**62, {0: 2**62}, DistanceOverflowError, "more than 2"),
    ],
)
def test_bad_offsets_are_refused(weight, s, error, cause):
    with pytest.raises(error, match=cause):
        sssp_la.dijkstra(coo([(0, 1, weight)]), s)
