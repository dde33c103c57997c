import ctypes
import os
import random
import sys
import threading
import time
from functools import cache, partial
from xml.etree import ElementTree

import graphblas
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from checks.solvers import DIJKSTRA, RIGHT, WRONG, edited, function
from scipy.sparse import csgraph
from support import coo, exact

import sssp_la
from sssp_la import check_solver, generators
from sssp_la.checks.examination import examine
from sssp_la.checks.function import Function, Supervisor
from sssp_la.checks.syllabus import Syllabus
from sssp_la.checks.worker import Reply

syllabus = cache(partial(Syllabus, None))


@pytest.fixture(scope="module")
def check():
    """`check_solver`, without the second that it takes to start a supervisor for each solver."""
    with Supervisor() as supervisor:

        def check(solver, graphs=None, kind="scipy", rtol=1e-9, timeout=10, **scope):
            cases = syllabus(**scope) if graphs is None else Syllabus(graphs, **scope)
            if graphs is not None:
                del cases.cases(False)[:-4]  # all but the user's own
            return examine(Function(solver, kind, supervisor), cases, rtol, timeout)

        yield check


def scipys(A, s):
    return csgraph.dijkstra(A, indices=s)


def networkxs(A, s, method="single_source_dijkstra"):
    return getattr(nx, method)(nx.from_scipy_sparse_array(A, create_using=nx.DiGraph), s)


@pytest.mark.parametrize(("source", "options"), RIGHT.values(), ids=RIGHT)
def test_textbook_solvers_pass(check, source, options):
    report = check(function(source), **options)
    assert report
    assert report.counterexample is None
    assert report.cases > report.graphs > 200


HINTS = {
    "delta: heavy from the first members": "first members",
    "delta: integer distances": "integers",
    "dijkstra: zero is no edge": "stored 0",
    "bellman_ford: no test for cycles": "negative cycle",
}


@pytest.mark.parametrize("name", WRONG)
def test_wrong_solvers_are_caught_on_six_vertices(check, name):
    source, options = WRONG[name]
    report = check(function(source), **options)
    example = report.counterexample
    assert not report
    assert example.graph.n <= 6
    assert HINTS.get(name, "") in example.mistake
    true = exact(example.graph.to_scipy(), example.source, options.get("unweighted"))
    assert true == (None if example.expected is None else example.expected.tolist())
    if report.problem.startswith("wrong distances"):
        assert example.got.tolist() != true


@pytest.mark.parametrize(
    ("solver", "options"),
    [
        (lambda A, s: csgraph.dijkstra(A, indices=s, return_predecessors=True), {}),
        (lambda A, s: csgraph.bellman_ford(A, indices=s), {"negative": True}),
        (lambda A, s: csgraph.dijkstra(A, indices=s, unweighted=True), {"unweighted": True}),
        (networkxs, {}),
        (partial(networkxs, method="single_source_bellman_ford_path_length"), {"negative": True}),
        (lambda A, s: print("noise") or pd.Series(scipys(A, s) * (1 + 1e-12)).sort_values(), {}),
    ],
)
def test_libraries_pass_in_the_forms_that_they_answer_in(check, solver, options):
    assert check(solver, **options)


def test_no_mistake_is_named_if_the_oddity_shrinks_away(check):
    example = check(function(WRONG["delta: open buckets"][0])).counterexample
    assert (example.origin, example.mistake) == ("zero-distance", "")


def on_zero(action):
    """A solver that is right until it meets a weight of 0."""
    return lambda A, s: action(A, s) if (A.data == 0).any() else scipys(A, s)


def spoil(A, s):
    d, A.data[:] = scipys(A, s), 7
    return d


@pytest.mark.parametrize(
    ("action", "verdict", "words"),
    [
        (lambda A, s: 1 / 0, "error", "ZeroDivisionError: division by zero (line"),
        (lambda A, s: sys.exit(3), "error", "SystemExit: 3"),
        (lambda A, s: input(), "error", ""),
        (lambda A, s: os._exit(3), "crash", "status 3"),
        (lambda A, s: ctypes.string_at(0), "crash", "signal 11"),
        (lambda A, s: time.sleep(60), "timeout", "no answer in 0.3 s"),
        (lambda A, s: None, "bad output", "got None"),
        (lambda A, s: {"a": 0}, "bad output", "'a' is not in the graph"),
        (lambda A, s: [np.nan] * A.shape[0], "wrong", "nan"),
        (spoil, "changed input", "not the same"),
        (lambda A, s: scipys(A, s) + random.random(), "unstable", "different answers"),
    ],
)
def test_each_fault_is_reported_as_such_and_shrunk(check, action, verdict, words):
    report = check(on_zero(action), timeout=0.3 if verdict == "timeout" else 10)
    example = report.counterexample
    assert report.verdict == verdict
    assert words in report.problem
    assert (example.graph.nedges, example.graph.weight_range) == (1, (0, 0))
    assert (example.got is None) == (example.error == report.problem)


def test_a_changed_graphblas_matrix_is_noticed(check):
    def solver(A, s):
        d = sssp_la.dijkstra(A, s)
        A[s, s] = 0
        return d

    assert check(solver, kind="graphblas").verdict == "changed input"


def test_memory_between_calls_is_noticed(check):
    known = {}
    report = check(lambda A, s: known.setdefault((A.shape, s), scipys(A, s)))
    assert report.verdict == "unstable"
    assert "after other calls" in report.problem


def test_a_slow_call_is_not_endless():
    class TakesFiveSeconds:
        def start(self, seconds):
            return Reply()

        def run(self, case, seconds):
            return Reply("timeout") if seconds < 5 else Reply(distances=case.expected)

    assert examine(TakesFiveSeconds(), syllabus(), 0, 10)


def test_a_slip_does_not_count_as_reporting_a_cycle(check):
    source = edited(RIGHT["bellman_ford"][0], "ValueError", "Misspelt")
    report = check(function(source), negative=True)
    assert "NameError" in report.problem
    assert report.counterexample.expected is None


def test_a_pair_of_nones_reports_a_cycle(check):
    source = edited(RIGHT["bellman_ford"][0], 'raise ValueError("a negative cycle")', "d = None")
    solve = function(source)
    assert check(lambda A, s: solve(A, s) or (None, None), negative=True)


@pytest.mark.parametrize("edges", [0, 1])
def test_the_lines_to_paste_make_the_same_call(check, edges):
    def solver(A, s, verbose=False, delta=None):
        if A.nnz == edges:
            raise ValueError(A.indices.dtype, A.toarray().tolist(), s, verbose, delta)
        return scipys(A, s)

    report = check(solver)
    with pytest.raises(ValueError, match="int32") as raised:
        exec(report.counterexample.code, {"solver": solver})
    assert str(raised.value) in report.problem


def test_a_mistake_that_needs_size_is_shrunk_to_that_size(check):
    def solver(A, s):
        d = csgraph.dijkstra(A, indices=s, unweighted=True)
        return np.where(d > 20, np.inf, d)

    assert check(solver, unweighted=True).counterexample.graph.n == 22


def test_a_failure_on_a_large_file_is_shrunk(check, tmp_path):
    A = generators.road(900).astype(float)
    A.data[len(A.data) // 3] = 4321.5
    sssp_la.write_graph(A, tmp_path / "roads.mtx")
    source = edited(
        DIJKSTRA, "for v, w in out[u]:", "for v, w in out[u]:\n" + " " * 12 + "w *= w != 4321.5"
    )
    example = check(function(source), tmp_path).counterexample
    assert example.origin.endswith("roads.mtx")
    assert (example.graph.n, example.graph.weight_range) == (2, (4321.5, 4321.5))


def test_graphs_that_do_not_suit_are_listed(tmp_path):
    banner = "%%MatrixMarket matrix coordinate real general\n"
    (tmp_path / "wide.mtx").write_text(f"{banner}2 3 1\n1 3 1\n")
    (tmp_path / "signed.mtx").write_text(f"{banner}2 2 1\n1 2 -1\n")
    (tmp_path / "huge.mtx").write_text(f"{banner}3 3 2\n1 2 1e308\n2 3 1e308\n")
    zones = sssp_la.Graph(coo([(0, 1, 1)]), no_through=[0])
    report = check_solver(scipys, [tmp_path, zones], kind="scipy")
    assert (bool(report), report.verdict, report.counterexample) == (False, "unchecked", None)
    reasons = "overflow", "negative", "square", "closed"
    for (_, reason), words in zip(report.skipped, reasons, strict=True):
        assert words in reason
        assert reason in str(report)


def test_own_graphs_are_added(tmp_path):
    rows = [[0, 2], [0, 0]]
    assert Syllabus(rows).cases(False)[-1].edges() == [(0, 1, 2)]
    last = Syllabus([sssp_la.example_graph(), rows]).cases(False)[-3:]
    assert [case.name for case in last] == ["graphs[0]", "graphs[1]", "graphs[1]"]
    assert Syllabus(tmp_path).lacks_graphs
    with pytest.raises(FileNotFoundError):
        Syllabus(tmp_path / "missing.mtx")


def test_a_notebooks_function_is_checked_after_graphblas_has_started_threads(tmp_path):
    A = sssp_la.Graph(generators.kronecker(12)).matrix
    graphblas.semiring.min_plus(A @ A).new(nthreads=2)
    solve = function(WRONG["graphblas: counts entries"][0])
    report = check_solver(solve)
    example = report.counterexample
    with pytest.raises(AssertionError, match=r"(?s)should have .* with edges 0→.* source 0"):
        assert report

    *setup, call = example.code.splitlines()
    exec("\n".join(setup), names := {"solve": solve})
    assert eval(call, names).to_dense(np.inf).tolist() == example.got.tolist()

    example.save(tmp_path / "small.mtx")
    assert sssp_la.read_graph(tmp_path / "small.mtx").matrix.isequal(example.graph.matrix)
    assert np.loadtxt(tmp_path / "small.expected")[:, 1].tolist() == example.expected.tolist()

    page = ElementTree.fromstring(f"<p>{report._repr_html_()}</p>")
    texts = [text.text for text in page.iterfind(".//{*}text")]
    assert len(page.findall(".//{*}circle")) == example.graph.n
    assert {"4", "vertex 4", "got 5"} <= set(texts)


def test_a_solvers_text_stays_text(check):
    def solver(A, s):
        raise ValueError("<script>\x1b[2J")

    report = check(solver)
    assert "<script>" not in report._repr_html_()
    assert "\x1b" not in str(report)


@pytest.mark.parametrize(
    ("solver", "takes_delta"),
    [
        (lambda A, s, width: 0, True),
        (lambda A, s, *, delta=1: 0, True),
        (lambda A, s, verbose=False: 0, False),
        (partial(lambda A, s, delta: 0, delta=2), False),
    ],
)
def test_who_is_given_a_delta(check, solver, takes_delta):
    assert (check(solver).counterexample.delta is not None) == takes_delta


def test_bad_arguments_are_refused():
    lock = threading.Lock()
    for solver, options, words in [
        ("dijkstra", {}, "function"),
        (scipys, {"kind": "numpy"}, "kind"),
        (scipys, {"rtol": -1}, "rtol"),
        (scipys, {"timeout": 0}, "timeout"),
        (lambda A, s: lock, {}, "cannot be sent"),
        (lambda A: 0, {}, r"takes \(A, s\)"),
    ]:
        with pytest.raises(sssp_la.ParameterError, match=words):
            check_solver(solver, **options)
