"""Searches and closures over the other semirings, against every route of a small graph."""

import operator
import pickle
from functools import reduce

import numpy as np
import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st
from support import coo, every_method, every_signed, problems

import sssp_la
from sssp_la import Graph, ParameterError, certify, closure, generators, shortest_paths, verify
from sssp_la.algebra import Search, Semiring, max_min
from sssp_la.algebra.semirings import as_semiring
from sssp_la.cli import main

SELECTIVE = ["min_plus", "max_min", "min_max", "max_times", "any_pair"]
OPERATORS = {"min": min, "max": max, "plus": operator.add, "times": operator.mul, "any": max}
WEIGHTS = st.sampled_from([0.0, 0.25, 0.5, 0.75, 1.0])
small = problems(WEIGHTS).map(lambda p: (Graph(p[0]).to_scipy()[:7, :7], [v % 7 for v in p[1]]))
closed_sets = st.lists(st.integers(0, 6), max_size=2)


def by_every_route(graph, sources, laws):
    """The sum over all simple paths."""
    edges, d = graph.to_scipy().todok(), [laws.zero] * graph.n

    def walk(path, value):
        d[path[-1]] = OPERATORS[laws.add](d[path[-1]], value)
        if len(path) == 1 or path[-1] not in graph.no_through:
            for (u, v), weight in edges.items():
                sealed = v in sources and v in graph.no_through
                if u == path[-1] and v not in path and not sealed:
                    walk([*path, v], OPERATORS.get(laws.multiply, lambda *_: True)(value, weight))

    for s in set(sources):
        walk([s], laws.one)
    return d


def closed_graph(A, closed):
    return Graph(A, no_through=[v for v in closed if v < A.shape[0]])


def widest(A, s, **options):
    with Search(A, s, max_min, **options) as S:
        d, A, f = S.d, S.A, S.sources
        while f:
            f = d(max) << max_min(f @ A)
        return S.result()


@pytest.mark.parametrize("name", SELECTIVE)
@settings(max_examples=40)
@given(small, closed_sets, st.sampled_from(["push", "pull"]))
def test_values_routes_and_checks(name, problem, closed, direction):
    graph, sources, laws = closed_graph(problem[0], closed), problem[1], as_semiring(name)
    r = shortest_paths(graph, sources, semiring=name, direction=direction, trace=True)
    assert list(r) == by_every_route(graph, sources, laws) == r.trace[-1].distances.tolist()
    assert verify(graph, sources, r)
    assert certify(graph, sources, r)
    extend = OPERATORS.get(laws.multiply, lambda *_: True)
    for v in np.flatnonzero(r.distances != laws.zero):
        assert reduce(extend, (edge.weight for edge in r.edges_to(v)), laws.one) == r[v]
        assert not set(r.path_to(v)[1:-1]) & set(graph.no_through)
    assert closure(graph, name)[sources[0]].tolist() == by_every_route(graph, sources[:1], laws)


@every_method
@settings(max_examples=15)
@given(small, closed_sets)
def test_no_method_passes_through_a_closed_vertex(solve, problem, closed):
    graph, sources = closed_graph(problem[0], closed), problem[1]
    r = solve(graph, sources, trace=True)
    assert verify(graph, sources, r)
    assert r.trace[-1].distances.tolist() == list(r)


@every_signed
def test_closed_vertices_and_negative_weights(solve):
    A = coo([(0, 1, 1), (1, 0, -5), (1, 2, 1), (2, 3, -4), (3, 2, 1), (1, 3, 9)])
    graph = Graph(A, no_through=[0, 2])
    assert list(r := solve(graph, 0)) == [0, 1, 2, 10]
    assert r.path_to(3) == [0, 1, 3]
    with pytest.raises(ParameterError, match="closed"):
        solve(graph, [0, 1])


@pytest.mark.parametrize("semiring", ["plus_times", Semiring("max", "plus")], ids=str)
@given(small, closed_sets)
def test_sums_and_longest_paths_on_a_dag(semiring, problem, closed):
    graph, sources = closed_graph(np.triu(problem[0].toarray(), 1), closed), problem[1][:1]
    r, laws = shortest_paths(graph, sources, semiring=semiring), as_semiring(semiring)
    assert list(r) == by_every_route(graph, sources, laws)
    assert verify(graph, sources, r)
    assert closure(graph, semiring)[0].tolist() == by_every_route(graph, [0], laws)


@pytest.mark.parametrize("name", ["max_min", "min_max", "max_times"])
@settings(max_examples=30)
@given(small, st.sampled_from([0.25, 0.6]), st.integers(0, 6))
def test_cutoffs_and_targets(name, problem, cutoff, target):
    (A, sources), laws = problem, as_semiring(name)
    whole, target = shortest_paths(A, sources, semiring=name), target % A.shape[0]
    cut = shortest_paths(A, sources, semiring=name, cutoff=cutoff)
    assert list(cut) == [laws.zero if laws.beats(cutoff, x) else x for x in whole]
    aimed = shortest_paths(A, sources, semiring=name, targets=target)
    assert aimed[target] == whole[target]
    assert all(x in (y, laws.zero) for x, y in zip(aimed, whole, strict=True))
    assert all(check(A, sources, r) for r in (cut, aimed) for check in (verify, certify))


@given(small)
def test_a_queue_puts_the_widest_first(problem):
    with Search(*problem, max_min) as S:
        Q = S.queue()
        while S.open(Q.max()):
            Q.push(S.d(max) << max_min(Q.pop() @ S.A))
        r = S.result()
    assert list(r) == list(widest(*problem))
    assert r.stats.nFrontier == 1


@pytest.mark.parametrize("check", [verify, certify])
@pytest.mark.parametrize("name", SELECTIVE[1:])
def test_the_checks_find_faults(check, name):
    A = coo([(0, 1, 0.5), (1, 2, 0.75), (0, 2, 0.25), (3, 4, 1), (4, 3, 1), (2, 1, 0.75)])
    for part, where, value in [
        ("distances", 2, 0.7),
        ("distances", 2, as_semiring(name).zero),
        ("distances", [3, 4], 1),
        ("parents", [1, 2], [2, 1]),
        ("parents", 2, 3),
    ]:
        r = shortest_paths(A, 0, semiring=name)
        getattr(r, part)[where] = value
        assert not check(A, 0, r)


def test_widest_on_rome(data):
    graph = sssp_la.read_graph(data / "road/rome99.gr")
    r = widest(graph, 0, trace=True)
    assert verify(graph, 0, r)
    assert certify(graph, 0, r)
    assert {step.semiring for step in r.trace[1:]} == {"max.min"}
    assert list(pickle.loads(pickle.dumps(r))) == list(r)


@pytest.mark.parametrize(
    ("A", "arguments", "message"),
    [
        ([[0, 2], [0, 0]], {"semiring": "max_times"}, r"from 0 to 1, but edge \(0, 1\)"),
        ([[0, -0.5], [0, 0]], {"semiring": "max_times"}, "from 0 to 1"),
        ([[0, 2**53 + 1], [0, 0]], {"semiring": "max_min"}, "rounds integers"),
        ([[0, 1], [1, 0]], {"semiring": "plus_times"}, "does not converge"),
        ([[0, 1], [0, 0]], {"semiring": "plus_times", "targets": 1}, "leave targets out"),
        ([[0, 1], [0, 0]], {"semiring": "any_pair", "cutoff": 1}, "leave the cutoff out"),
        ([[0, 1], [0, 0]], {"semiring": "max_times", "cutoff": 2}, "shuts out the source"),
        ([[0, 1], [0, 0]], {"semiring": "plus_pair"}, "use plus_times"),
        ([[0, 1], [0, 0]], {"semiring": "max_min", "method": "dijkstra"}, r"written for min\.\+"),
        ([[0, 1], [0, 0]], {"semiring": "widest"}, "semiring must be"),
        ([[0, 1], [0, 0]], {"direction": "up"}, "direction must be"),
    ],
)
def test_what_cannot_be_honoured_is_refused(A, arguments, message):
    with pytest.raises(ValueError, match=message):
        shortest_paths(A, 0, **arguments)


def test_a_count_has_no_route():
    with pytest.raises(ParameterError, match="sums many routes"):
        shortest_paths([[0, 1], [0, 0]], 0, semiring="plus_times").path_to(1)


def test_closures_of_several_blocks():
    A = generators.uniform_random(150, 2, directed=True)
    assert np.array_equal(closure(A), sssp_la.distance_matrix(A))
    assert closure(A, max_min)[7].tolist() == list(widest(A, 7))
    assert closure(np.triu(np.ones((150, 150)), 1), "plus_times")[0, -1] == pytest.approx(2.0**148)
    assert closure([[0, 2, 5], [0, 0, 0], [0, -4, 0]])[0].tolist() == [0, 1, 5]
    with pytest.raises(sssp_la.NegativeCycleError):
        closure([[0, 1], [-2, 0]])
    with pytest.raises(ParameterError, match="does not converge"):
        closure(np.roll(np.eye(150), 1, axis=1), "plus_times")


@pytest.mark.parametrize(("name", "value"), [("max-min", 16), ("min.max", 6), ("any_pair", 1)])
def test_the_command_line(name, value):
    words = f"solve example -s Station -t Harbour --semiring {name} --verify"
    done = CliRunner().invoke(main, words.split())
    assert (done.exit_code, float(done.stdout.split(",")[-1])) == (0, value)
    assert "verified" in done.stderr


def test_the_closure_of_large_integers_is_rounded_with_a_warning():
    with pytest.warns(RuntimeWarning, match="round"):
        D = sssp_la.closure([[0, 2**53 + 2, 0], [0, 0, 2], [0, 0, 0]], "min_plus")
    assert D[0].tolist() == [0, 2**53 + 2, 2**53 + 4]
