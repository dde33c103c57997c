"""One product equals plain python-graphblas's, whatever its semiring, mask, sum and direction."""

import pickle
import threading

import graphblas as gb
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import as_if_large, every_method, problems

import sssp_la
from sssp_la import Graph, ParameterError, algebra, generators, tuning
from sssp_la.algebra import Search, Semiring, any_pair, max_min, min_plus, plus_pair, plus_times

NAMES = ["min_plus", "max_min", "min_max", "max_times", "any_pair", "plus_times", "plus_pair"]
ACCUMULATORS = {None: None, min: "min", max: "max", "+": "plus", "-": "minus", "*": "times"}
CHAIN = [[0, 2, 9], [0, 0, 3], [0, 0, 0]]


@pytest.mark.parametrize("direction", ["auto", "push", "pull"])
@pytest.mark.parametrize("name", NAMES)
@settings(max_examples=25)
@given(problems(st.sampled_from([0.0, 0.25, 0.5, 1.0])), st.data())
def test_against_python_graphblas(name, direction, problem, data):
    graph, semiring = sssp_la.prepare(Graph(problem[0], duplicates="min")), getattr(algebra, name)
    n, boolean = graph.n, name == "any_pair"
    flags = st.lists(st.booleans(), min_size=n, max_size=n).map(np.array)
    numbers = st.lists(st.sampled_from([0.25, 0.5, 1.0]), min_size=n, max_size=n).map(np.array)
    x, old = (data.draw(flags if boolean else numbers) for _ in range(2))
    offered, marked = data.draw(flags) & x.astype(bool), data.draw(flags)
    form = data.draw(st.sampled_from(["none", "mask", "complement"]))
    accum = data.draw(st.sampled_from([None, any] if boolean else list(ACCUMULATORS)))
    present = (
        data.draw(flags) | boolean | (accum == "-")
    )  # counts go below 0, where GraphBLAS's do not
    old = np.where(present, old, semiring.zero)

    expected, m = (
        gb.Vector.from_coo(np.flatnonzero(present), old[present], size=n),
        gb.Vector.from_dense(marked).V,
    )
    f = gb.Vector.from_coo(np.flatnonzero(offered), x[offered], size=n)
    product = getattr(gb.semiring, name)[old.dtype](f @ graph.matrix)
    mask = {"none": None, "mask": m, "complement": ~m}[form]
    expected(mask=mask, accum=ACCUMULATORS.get(accum, "lor")) << product

    with as_if_large(), Search(graph, 0, semiring, direction=direction) as S:
        u, v, m = S.vector(semiring), S.vector(semiring), S.vector(marked)
        everyone = S.vector(True)[:]
        u[everyone], v[everyone] = x, old
        mask = {"none": None, "mask": m, "complement": ~m}[form]
        changed = v(mask, accum) << semiring(u[offered] @ S.A)
        got = np.asarray(v)
    dense = expected.to_dense(semiring.zero)  # Under max.times, a value below 0 is no entry.
    np.testing.assert_array_equal(got, np.maximum(dense, 0) if name == "max_times" else dense)
    written = np.isin(np.arange(n), expected.to_coo()[0])
    assert sorted(changed.positions) == np.flatnonzero(written & (got != old)).tolist()


@pytest.mark.parametrize("accum", [min, "min", np.minimum, gb.binary.min, gb.monoid.min])
def test_spellings(accum):
    with Search(CHAIN, 0, gb.semiring.min_plus) as S:
        seen = S.vector(False)
        for target in S.d(accum, ~seen.S), S.d(mask=~seen, accum=accum), S.d(~S.sources, accum):
            target << min_plus(S.d @ S.A)
        assert S.d.to_dict() == {0: 0, 1: 2, 2: 5}


def test_frontiers():
    with Search(CHAIN, 0, min_plus) as S:
        d, f = S.d, S.d(min) << min_plus(S.sources @ S.A)
        assert (f.min(), f.max(), len(f), bool(f > 9)) == (2, 9, 2, False)
        assert [(f <= 2.5).to_dict(), (f >= 2.5).to_dict()] == [{1: 2}, {2: 9}]
        assert (f <= 1 + S.vector(np.array([0, 0, 8]))).to_dict() == {2: 9}
        assert (S.sources | f | f).to_dict() == d.to_dict() == {0: 0, 1: 2, 2: 9}
        assert (f & ~d[1]).to_dict() == {2: 9}
        d(min) << min_plus(S.A.T @ f)
        assert f.to_dict() == {1: 2, 2: 5}  # it shows the vector's present values
        assert d[S.vector(np.array([2, 0, 2], np.int32))].to_dict() == {0: 0, 2: 5}
        assert np.asarray(f).tolist() == [np.inf, 2, 5]
        d[f] = np.inf
        assert np.asarray(d).tolist() == [0, np.inf, np.inf]


def test_a_boolean_frontier_opens_by_the_values_of_d():
    with Search(np.eye(6, k=1, dtype=int), 0, min_plus, targets=2) as S:
        f, visited = S.sources, S.vector(False)
        while S.open(f):
            f = visited(~visited) << any_pair(f @ S.A)
            S.d[f] = S.counts[0]
        assert (S.result()[2], S.counts[0]) == (2, 2)


def test_large_integers_are_compared_exactly():
    with Search([[0, 2**53 + 1], [0, 0]], 0, min_plus) as S:
        f = S.d(min) << min_plus(S.sources @ S.A)
        assert not f <= float(2**53)
        assert f > float(2**53)


MISUSE = {
    "mixed types": lambda S, T: S.vector(False) << min_plus(S.sources @ S.A),
    "mixed types: any.pair": lambda S, T: S.d << any_pair(S.sources @ S.A),
    "mixed types: max.min": lambda S, T: S.d(max) << max_min(S.sources @ S.A),
    "mixed types: a vector of bool": lambda S, T: S.vector(False)("+") << any_pair(S.d @ S.A),
    r"d\[f\] gives": lambda S, T: S.d(min) << min_plus(S.vector(S.A.predecessors()) @ S.A),
    "empty frontiers": lambda S, T: [S.d(min) << min_plus(S.d[2] @ S.A) for _ in range(9999)],
    "cannot hold 0.5": lambda S, T: S.d.__setitem__(S.sources, 0.5),
    "another search": lambda S, T: S.d(min) << min_plus(T.sources @ S.A),
    "belongs to another": lambda S, T: S.d(min) << min_plus(S.sources @ T.A),
    "matrix belongs": lambda S, T: S.d(~T.d, min) << min_plus(S.sources @ S.A),
    "its own search": lambda S, T: S.queue().push(T.sources),
    "`with` block": lambda S, T: T.d(min) << min_plus(T.sources @ T.A),
    "before S.result": lambda S, T: (S.result(), S.d(min) << min_plus(S.sources @ S.A)),
    "has ended": lambda S, T: (S.result(), S.d.__setitem__(0, 1)),
    "under its semiring": lambda S, T: S.d(min) << S.sources @ S.A,
    "got a Frontier and a list": lambda S, T: S.d(min) << min_plus(S.sources @ CHAIN),
    "got a ndarray": lambda S, T: S.d(min) << min_plus(S.A.T @ np.zeros(3)),
    "takes f @ A": lambda S, T: min_plus(S.sources),
    "accumulator must be": lambda S, T: S.d(print),
    "one mask and one": lambda S, T: S.d(min, max),
    "a mask is": lambda S, T: S.d(np.ones(3, bool)),
    "positions from 0 to 2": lambda S, T: S.d[[0, 3]],
    "neither true nor false": lambda S, T: bool(S.d),
    "entered already": lambda S, T: S.__enter__(),
    "only its best key": lambda S, T: S.queue().max(),
    "is one already": lambda S, T: S.A.split(3)[0].split(1),
    "not among the semirings": lambda S, T: Semiring("plus", "min"),
}


@pytest.mark.parametrize("message", MISUSE)
def test_misuse_is_named(message):
    with Search(CHAIN, 0, min_plus) as S, pytest.raises(ParameterError, match=message):
        MISUSE[message](S, Search(CHAIN, 0, min_plus))


def test_another_thread_cannot_multiply():
    errors = []

    def multiply():
        with pytest.raises(ParameterError, match="thread") as caught:
            S.d(min) << min_plus(S.sources @ S.A)
        errors.append(caught)

    with Search(CHAIN, 0, min_plus) as S:
        (thread := threading.Thread(target=multiply)).start()
        thread.join()
    assert len(errors) == 1


@pytest.mark.parametrize(
    ("semiring", "line"),
    [
        (Semiring("max", "plus"), lambda d, f, A, ring: d(max) << ring(f @ A)),
        (plus_times, lambda d, f, A, ring: d("+") << ring(f @ A)),
        (plus_pair, lambda d, f, A, ring: d("+") << ring(f @ A)),
        (min_plus, lambda d, f, A, ring: d << ring(f @ A)),
        (min_plus, lambda d, f, A, ring: d(min) << ring(f @ A) or f),
    ],
    ids=["longest", "counting", "edges", "no accumulator", "stuck"],
)
def test_a_loop_that_cannot_converge_is_stopped(semiring, line):
    def loop():
        with Search([[0, 1], [1, 0]], 0, semiring) as S:
            f = S.sources
            while f:
                f = line(S.d, f, S.A, semiring)

    with pytest.raises(ParameterError, match="not converged"):
        loop()


def test_a_negative_cycle_is_found_in_any_loop():
    def loop():
        with Search([[0, 1, 0], [0, 0, 2], [0, -3, 0]], 0, min_plus) as S:
            Q = S.queue()
            while Q:
                Q.push(S.d(min) << min_plus(Q.pop() @ S.A))

    with pytest.raises(sssp_la.NegativeCycleError, match="1 → 2 → 1"):
        loop()


def test_counts_that_a_float_would_round_are_refused():
    layers = Graph(np.kron(np.eye(60, k=1, dtype=int), np.ones((2, 2), int)))
    assert (
        sssp_la.shortest_paths(layers.to_scipy()[:100, :100], 0, semiring=plus_times)[99] == 2**48
    )
    with pytest.raises(sssp_la.DistanceOverflowError, match=r"2\*\*53"):
        sssp_la.shortest_paths(layers, 0, semiring=plus_times)


def test_push_gives_the_textbooks_counts_whatever_is_cached():
    A = generators.kronecker(12)
    graph, s = sssp_la.prepare(A), int(np.diff(A.indptr).argmax())
    for method in sssp_la.delta_stepping, sssp_la.bellman_ford, sssp_la.dawn, sssp_la.eic:
        first, later = (method(G, s, direction="push", trace=True) for G in (A, graph))
        assert first.stats.edges_scanned == later.stats.edges_scanned
        assert {step.direction for step in later.trace[1:]} == {"push"}
    once = graph.out_degrees[np.isfinite(first.distances)].sum()
    assert sssp_la.dijkstra(graph, s, direction="push").stats.edges_scanned == once


def relax_until_stable(S, v):
    f = v[:]
    while f:
        f = v(min) << min_plus(f @ S.A)
    return v


def test_a_vector_of_infinities_is_one_of_distances():
    with Search(CHAIN, 0, min_plus) as S:
        (x := S.vector(np.inf))[S.sources] = 0
        assert list(relax_until_stable(S, x)) == [0, 2, 5]


@pytest.mark.parametrize("start", [1_700_000_000, 2**30 - 2])
def test_a_start_that_leaves_no_room_is_refused(start):
    def search():
        with Search(CHAIN, 0, min_plus) as S:
            S.d[S.sources] = start
            relax_until_stable(S, S.d)
            S.result()

    with pytest.raises(sssp_la.DistanceOverflowError):
        search()


def test_no_vector_wraps_around():
    with Search([[0, -(10**7)], [-(10**7), 0]], 0, min_plus) as S:
        (x := S.vector())[S.sources] = 0
        with pytest.raises(sssp_la.DistanceOverflowError):
            relax_until_stable(S, x)
    with pytest.raises((sssp_la.DistanceOverflowError, sssp_la.NegativeCycleError)):
        sssp_la.bellman_ford([[-(2**62), 0, 2**62 + 1], [0, 0, 0], [-1, 0, 0]], 0)


def test_a_loop_that_ends_early_has_not_overflowed():
    with Search(np.diag([1, 1, 2**62], 1), 0, min_plus) as S:
        S.d(min) << min_plus(S.sources @ S.A)
        assert list(S.result()) == [0, 1, np.inf, np.inf]


@pytest.mark.parametrize(
    "before",
    [
        "S.vector()(min) << min_plus(f @ A_L)",
        "d(min, f) << min_plus(f @ A_L)",
        "d(min) << min_plus(f @ A_L); d[f] = -5",
        "d[d(min) << min_plus(f @ A_L)] = 50",
    ],
)
def test_a_stands_in_for_a_h_only_if_no_light_edge_can_improve_anything(before, monkeypatch):
    monkeypatch.setattr(tuning, "STAND_IN_EDGES", 0)
    A = np.random.default_rng(0).integers(1, 99, (60, 60))
    with Search(A, 0, min_plus) as S:
        d, f, (A_L, A_H) = S.d, S.sources, S.A.split(9)
        exec(before, {"S": S, "d": d, "f": f, "A_L": A_L, "min_plus": min_plus})
        offers = np.where(A[0] > 9, f.min() + A[0], np.inf)
        expected = np.minimum(np.asarray(d), offers)
        d(min) << min_plus(f @ A_H)
        assert list(d) == expected.tolist()


@every_method
def test_every_single_source_call_takes_unweighted(solve):
    r = solve([[0, 5, 9], [0, 0, 7], [1, 0, 0]], 1, unweighted=True)
    assert (list(r), r.path_to(0)) == ([2, 0, 1], [1, 2, 0])


def test_a_whole_vector_keeps_its_name_and_statistics_pickle():
    with Search(CHAIN, 0, min_plus, trace=True) as S:
        S.d(min) << min_plus(S.d @ S.A)
        r = S.result()
    assert r.trace[1].formula == "d min= d min.+ A"
    assert pickle.loads(pickle.dumps(r.stats, 0)) == r.stats


@pytest.mark.parametrize("weights", ["uniform", "float"])
@pytest.mark.parametrize("scale", [1, 2**33, 2**54])
@pytest.mark.parametrize("cutoff", [None, 90])
def test_a_sweep_gives_the_frontiers_of_a_push(weights, scale, cutoff):
    A = generators.kronecker(8, weights=weights, directed=True)
    A.data = A.data.astype(np.result_type(A.dtype, np.int64)) * scale
    G = sssp_la.prepare(A)

    def frontiers(direction):
        limit = cutoff and cutoff * scale
        source = int(G.out_degrees.argmax())
        with as_if_large(), Search(G, source, min_plus, cutoff=limit, direction=direction) as S:
            f, seen = S.sources, []
            while f := S.d(min) << min_plus(f @ S.A):
                seen.append(f.to_dict())
            return seen

    with algebra.Formulas() as ran:
        swept = frontiers("auto")
    assert swept == frontiers("push")
    is_tight = weights == "uniform" and scale == 2**54
    assert is_tight or any(text.startswith("Y min=") for text in ran.counts)
