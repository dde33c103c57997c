import math
import warnings

import graphblas
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

import sssp_la
from sssp_la import generators
from sssp_la.results.paths import answer_of

inf = math.inf
both = pytest.mark.parametrize("check", [sssp_la.verify, sssp_la.certify])


def graph(*edges, n=None):
    tails, heads, weights = zip(*edges, strict=True)
    n = n or max(tails + heads) + 1
    return sssp_la.Graph(sparse.coo_array((weights, (tails, heads)), shape=(n, n)))


#: Two equal routes to 3, and a vertex 5 that 0 cannot reach.
TIES = graph((0, 1, 2), (0, 2, 3), (1, 3, 4), (2, 3, 3), (3, 4, 1), (0, 4, 20), (5, 0, 1))
RIGHT = [0, 2, 3, 6, 7, inf]
#: The route to 2 goes out to 10 and comes back.
DIP = graph((0, 1, 10), (1, 2, -8), (0, 2, 4), (2, 3, 1))


@both
@pytest.mark.parametrize(
    "answer",
    [
        RIGHT,
        np.array(RIGHT, np.float32),
        np.ma.array([0, 2, 3, 6, 7, 99], mask=[0, 0, 0, 0, 0, 1]),
        graphblas.Vector.from_coo(range(5), RIGHT[:5], size=6),
        sssp_la.dijkstra(TIES, 0),
    ],
    ids=lambda answer: type(answer).__name__,
)
def test_right_answers_pass_in_every_form(check, answer):
    report = check(TIES, 0, answer)
    assert report
    assert (report.count, report.vertices) == (0, [])


@both
@pytest.mark.parametrize(
    ("v", "value"),
    [(3, 7), (3, 5), (3, 6.5), (3, inf), (5, 9), (0, 1), (0, -1), (0, inf), (3, np.nan), (3, -inf)],
)
def test_a_wrong_distance_is_named_first(check, v, value):
    result = sssp_la.delta_stepping(TIES, 0)
    result.distances[v] = value
    for answer in (result, result.distances):
        report = check(TIES, 0, answer)
        assert not report
        assert report.vertices[0] == v
        assert f"vertex {v} has" in str(report)


@both
def test_the_graph_and_source_given_are_the_ones_judged(check):
    result = sssp_la.dijkstra(TIES, 0)
    assert not check(TIES, 1, result)
    assert not check(TIES.to_scipy() * 2, 0, result)
    assert check(TIES, [0, 3], [0, 2, 3, 0, 1, inf])


@both
@pytest.mark.parametrize(
    "answer", [[0, 2], None, [RIGHT], ["a"] * 6, [None] * 6, graphblas.Vector(float, 7)]
)
def test_what_is_no_answer_is_refused(check, answer):
    with pytest.raises(sssp_la.ParameterError, match="distance"):
        check(TIES, 0, answer)


@both
def test_a_zero_cycle_cannot_vouch_for_itself(check):
    G = graph((0, 1, 5), (1, 2, 0), (2, 1, 0), (3, 4, 0), (4, 3, 0))
    assert check(G, 0, [0, 5, 5, inf, inf])
    assert check(G, 0, [0, 2, 2, inf, inf]).vertices == [1, 2]
    assert check(G, 0, [0, 5, 5, 1, 1]).vertices == [3, 4]


@both
@pytest.mark.parametrize("parent", [1, 2])
def test_any_tight_parent_passes(check, parent):
    result = sssp_la.dijkstra(TIES, 0)
    result.parents[3] = parent
    assert check(TIES, 0, result)


@both
@pytest.mark.parametrize(
    ("v", "parent", "reason"),
    [
        (4, 0, "gives 20, not 7"),
        (4, 1, "no edge"),
        (4, 4, "no edge"),
        (4, -1, "no parent"),
        (4, 6, "no position"),
        (4, -2, "no position"),
        (5, 0, "no distance"),
        (0, 5, "unreached"),
    ],
)
def test_a_bad_parent_is_rejected(check, v, parent, reason):
    result = sssp_la.dijkstra(TIES, 0)
    result.parents[v] = parent
    report = check(TIES, 0, result)
    assert report.vertices == [v]
    assert reason in str(report)


@both
def test_tight_parents_that_loop_are_rejected(check):
    G = graph((3, 1, 2), (1, 0, 0), (0, 1, 0), (0, 2, 1), (2, 2, 0))
    for v, parent, loop in [(1, 0, [0, 1]), (2, 2, [2])]:
        result = sssp_la.dijkstra(G, 3)
        result.parents[v] = parent
        assert check(G, 3, result).vertices == loop


@both
def test_a_cutoff_is_inclusive_and_binding(check):
    result = sssp_la.dijkstra(TIES, 0, cutoff=6)
    assert check(TIES, 0, result)
    assert not check(TIES, 0, result.distances)
    result.distances[4] = 7
    assert "beyond the cutoff" in str(check(TIES, 0, result))
    result.distances[3:] = inf
    assert check(TIES, 0, result).vertices == [3]


@both
def test_targets_must_be_there_and_the_rest_final_or_absent(check):
    result = sssp_la.dijkstra(TIES, 0, targets=2)
    assert result[4] == inf
    assert check(TIES, 0, result)
    result.distances[4] = 20
    assert check(TIES, 0, result).vertices == [4]
    result.distances[2:] = inf
    assert check(TIES, 0, result).vertices == [2]


@both
def test_hops_are_counted_for_dawn_alone(check):
    result = sssp_la.dawn(DIP, 0)
    assert check(DIP, 0, result)
    assert not check(DIP, 0, result.distances)
    assert check(sssp_la.Graph(DIP, weight=None), 0, result.distances)
    equal = graph((0, 1, 0.1), (1, 2, 0.1), (2, 3, 0.1))
    assert check(equal, 0, sssp_la.shortest_paths(equal, 0))


@both
def test_a_parent_may_lie_beyond_the_cutoff_on_negative_weights(check):
    result = sssp_la.bellman_ford(DIP, 0, cutoff=5)
    assert (result[1], result.parents[2]) == (inf, 1)
    assert check(DIP, 0, result)
    result.distances[2:] = 4, 5
    assert check(DIP, 0, result).vertices == [2, 3]


@both
@pytest.mark.parametrize("scale", [1, 0.1, 2**60])
def test_no_answer_is_right_on_a_negative_cycle(check, scale):
    G = graph((0, 1, scale), (1, 2, 2 * scale), (2, 1, -3 * scale), n=4)
    assert not check(G, 0, [0, scale, 3 * scale, inf])
    assert check(G, 3, [inf, inf, inf, 0])


@both
@pytest.mark.parametrize("last", [1, -1])
def test_large_integers_are_exact(check, last):
    big = 2**62 + 1
    G = graph((0, 1, big), (1, 2, last), (0, 2, big + 2), (2, 1, big), n=4)
    result = sssp_la.shortest_paths(G, 0)
    with warnings.catch_warnings(action="error"):
        assert check(G, 0, result)
    assert check(G, 0, result.vector)
    assert check(G, 0, list(result))
    assert check(G, 0, [0, big, big + 2, inf]).vertices == [2]
    with pytest.warns(RuntimeWarning, match="rounds"):
        assert not check(G, 0, result.distances)
    assert check(G, 0, result)
    result.distances[2] += 1024
    assert check(G, 0, result).vertices == [2]


@both
def test_floats_match_bit_for_bit_unless_regrouped(check):
    G = graph((0, 1, 0.1), (1, 2, 0.2))
    result = sssp_la.dijkstra(G, 0)
    result.distances[2] = 0.3
    assert not check(G, 0, result)
    answer_of(result).regrouped = True
    assert check(G, 0, result)
    result.distances[2] = 0.3 + 1e-11
    assert not check(G, 0, result)


@both
def test_rounding_is_relative_to_the_route(check):
    G = graph((0, 1, 0.1), (1, 2, 1e6), (2, 3, -1e6), (3, 1, 0.0), (0, 4, 1e15), (0, 5, 1.0))
    result = sssp_la.bellman_ford(G, 0)
    assert check(G, 0, result)
    assert check(G, 0, [0, 0.1, 1e6 + 0.1, 0.1, 1e15, 1])
    result.distances[5] += 1e-10
    assert check(G, 0, result).vertices == [5]


@both
def test_reports_use_labels_and_stay_short(check):
    G = sssp_la.example_graph()
    report = check(G, "Station", np.zeros(G.n))
    assert report.count == G.n - 1
    assert len(report.vertices) == 5
    assert repr(report.vertices[0]) in str(report)
    assert set(report.vertices) < set(G.labels)


@both
def test_graphs_of_several_blocks(check):
    G = sssp_la.Graph(generators.kronecker(14, weights="float"))
    source = int(G.out_degrees.argmax())
    result = sssp_la.shortest_paths(G, source)
    assert check(G, source, result)
    last = np.flatnonzero(result.distances < inf)[-1]
    result.distances[last] = math.nextafter(result.distances[last], inf)
    assert check(G, source, result).vertices[0] == last


@given(
    edges=st.lists(st.tuples(*[st.integers(0, 6)] * 3), min_size=1, max_size=20),
    heights=st.just([0] * 7) | st.lists(st.integers(0, 9), min_size=7, max_size=7),
    scale=st.sampled_from([1, 0.25, 2**55 + 1]),
    cutoff=st.none() | st.integers(0, 9),
    v=st.integers(0, 6),
    change=st.sampled_from([-1, 1]),
)
def test_only_the_true_distances_pass(edges, heights, scale, cutoff, v, change):
    G = graph(*[(a, b, (w + heights[a] - heights[b]) * scale) for a, b, w in edges], n=7)
    cut = sssp_la.shortest_paths(G, 0, cutoff=cutoff and cutoff * scale)
    changed = list(sssp_la.shortest_paths(G, 0))
    changed[v] = 0 if changed[v] == inf else changed[v] + change
    for check in (sssp_la.verify, sssp_la.certify):
        assert check(G, 0, cut)
        assert not check(G, 0, changed)


@given(
    edges=st.lists(st.tuples(*[st.integers(0, 5)] * 2, st.integers(0, 2)), min_size=1, max_size=16),
    heights=st.lists(st.floats(1, 2).map(lambda x: x * 0.7), min_size=6, max_size=6),
)
def test_rounding_around_cycles_of_length_zero_is_forgiven(edges, heights):
    inner = [(a, b, w + (heights[a] - heights[b])) for a, b, w in edges]
    G = graph((6, 0, 0.1), *inner, n=7)
    result = sssp_la.shortest_paths(G, 6)
    assert sssp_la.verify(G, 6, result)
    assert sssp_la.certify(G, 6, result)
