"""Faults that need a large graph, several faults at once, and what a report says of a fault."""

import threading
import time

import numpy as np
import pytest
from scipy.sparse import csgraph

from sssp_la import ParameterError, check_solver
from sssp_la.checks.examination import examine
from sssp_la.checks.function import Function, Supervisor
from sssp_la.checks.syllabus import Syllabus
from sssp_la.checks.worker import Reply

SYLLABUS = Syllabus()


@pytest.fixture(scope="module")
def check():
    with Supervisor() as supervisor:

        def check(solver, syllabus=SYLLABUS, rtol=1e-9, timeout=10):
            return examine(Function(solver, "scipy", supervisor), syllabus, rtol, timeout)

        yield check


@pytest.mark.parametrize("threshold", [1000, 4097])
def test_a_fault_that_needs_many_vertices_is_shrunk_to_one_edge(check, threshold):
    report = check(lambda A, s: csgraph.dijkstra(A, indices=s, unweighted=A.shape[0] >= threshold))
    example = report.counterexample
    assert (report.verdict, example.graph.n, example.graph.nedges) == ("wrong", threshold, 1)
    assert f"{threshold:,} vertices with edges 0→1" in str(report)
    assert len(str(report)) < 1000
    assert len(report._repr_html_()) < 3000


def test_a_fixed_array_of_edges_is_found(check):
    def solver(A, s):
        np.zeros(10_000)[: A.nnz] = A.data
        return csgraph.dijkstra(A, indices=s)

    syllabus = Syllabus()
    syllabus.cases(False)[:-3] = []
    assert check(solver, syllabus).counterexample.graph.nedges > 10_000


def test_a_pass_says_how_large_the_graphs_were(check):
    def slow(A, s):
        time.sleep(9 if A.shape[0] == 2100 else 0.01 * (A.shape[0] == 300))
        return csgraph.dijkstra(A, indices=s)

    assert "up to 5,003 vertices" in str(check(lambda A, s: csgraph.dijkstra(A, indices=s)))
    report = check(slow, timeout=2)
    assert (report.verdict, report.largest) == ("right", 5003)
    assert "Skipped large-2100: the solver gave no answer in 2 s" in str(report)


def test_a_quick_solver_that_hangs_at_size_is_not_excused():
    class Stuck:
        first_id = 0

        def start(self, seconds):
            return Reply()

        def run(self, case, seconds):
            return Reply("timeout") if case.n >= 1000 else Reply(distances=case.expected)

        def reproduction(self, case):
            return ""

    report = examine(Stuck(), SYLLABUS, 1e-9, 1000)
    assert (report.verdict, report.counterexample.graph.n) == ("timeout", 1000)


def test_a_frequent_exception_does_not_hide_a_wrong_answer(check):
    def solver(A, s):
        assert A.data.all()
        return csgraph.dijkstra(A, indices=s, unweighted=A.shape[0] >= 20)

    assert [example.verdict for example in check(solver).counterexamples] == ["error", "wrong"]


def test_a_solver_for_undirected_graphs(check):
    def both_ways(A, s):
        return csgraph.dijkstra(A, directed=False, indices=s)

    symmetric = Syllabus([[[0, 1], [0, 0]], [[0, 1], [1, 0]]], symmetric=True)
    assert check(both_ways).verdict == "wrong"
    report = check(both_ways, symmetric)
    assert (report.verdict, [name for name, _ in report.skipped]) == ("right", ["graphs[0]"])
    wrong = check(lambda A, s: both_ways(A, s).clip(max=8), Syllabus(symmetric=True))
    A = wrong.counterexample.graph.to_scipy()
    assert (A != A.T).nnz == 0
    with pytest.raises(ParameterError, match="cannot be combined"):
        check_solver(both_ways, symmetric=True, negative=True)


@pytest.mark.parametrize("verdict", ["error", "wrong"])
def test_different_failures_are_listed_together(check, verdict):
    def solver(A, s):
        if A.shape[0] == 1 and verdict == "error":
            raise ValueError("too small")
        return csgraph.dijkstra(A, indices=s).round() + (A.shape[0] == 1)

    report = check(solver)
    found = [(example.verdict, example.graph.n) for example in report.counterexamples]
    assert found == [(verdict, 1), ("wrong", 2)]
    assert report.counterexample is report.counterexamples[0]
    assert "Another failure: wrong distances" in str(report)
    assert "Another failure: wrong distances" in report._repr_html_()


def test_the_deepest_line_of_the_users_code_is_blamed(check, tmp_path):
    (tmp_path / "heaps.py").write_text("import heapq\ndef pop():\n    heapq.nsmallest(2, 5)\n")
    (tmp_path / "main.py").write_text("import heaps\ndef solve(A, s):\n    return heaps.pop()\n")
    assert check((str(tmp_path / "main.py"), "solve")).problem.endswith(
        "(line 3 of heaps.py, in pop)"
    )


def test_no_mistake_is_named_without_evidence(check):
    def loses_a_bucket(A, s):
        d = csgraph.dijkstra(A, indices=s)
        return d if (d[A.tocoo().row] + A.data <= d[A.indices] + 2.5).all() else {}["bucket"]

    def narrow(A, s):
        return csgraph.dijkstra(A, indices=s).astype(np.float32)

    for report in check(loses_a_bucket), check(narrow, rtol=1e-5):
        assert not report
        assert "Likely mistake" not in str(report)


@pytest.mark.parametrize("verdict", ["wrong", "timeout"])
def test_what_the_solver_printed_on_the_counterexample_is_shown(check, verdict):
    def solver(A, s):
        print("<b>n =", A.shape[0])
        while verdict == "timeout":
            print("again")
        return np.ones(A.shape[0])

    report = check(solver, timeout=0.5 if verdict == "timeout" else 10)
    assert report.verdict == verdict
    assert report.counterexample.printed.startswith("<b>n = 1")
    assert len(report.counterexample.printed) <= 2001
    assert "The solver printed:\n    <b>n = 1" in str(report)
    assert "<b>" not in report._repr_html_()


def test_a_global_that_cannot_be_sent_is_named():
    cell = {"d": threading.RLock(), "__name__": "__main__"}
    exec("def helper():\n    return [d for _ in 'a']\ndef solve(A, s):\n    return helper()", cell)
    with pytest.raises(ParameterError, match="the outer variable 'd'") as caught:
        check_solver(cell["solve"])
    assert caught.value.__suppress_context__
