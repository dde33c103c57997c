"""What every single-source call shares."""

import gc
import weakref
from concurrent.futures import ThreadPoolExecutor
from itertools import count

import numpy as np
import pytest
from graphblas.core.ss.context import threadlocal
from scipy.sparse import csgraph
from support import as_if_large, every_method

import sssp_la
from sssp_la import Graph, ParameterError, generators
from sssp_la.algebra import vectors
from sssp_la.graph import inside

A = generators.grid(30)
NAN = float("nan")


@pytest.mark.parametrize(
    ("method", "name", "values"),
    [
        (sssp_la.delta_stepping, "delta", [0, -1, NAN, "3", True, 1j]),
        (sssp_la.delta_star_stepping, "delta", [0, -np.inf, NAN]),
        (sssp_la.rho_stepping, "rho", [0, 0.5, 2.5, NAN, np.inf]),
        (sssp_la.radius_stepping, "rho", [0, -3]),
        (sssp_la.dijkstra, "queue", ["heap", None]),
        (sssp_la.dijkstra, "fusion", ["yes"]),
        (sssp_la.dawn, "direction", ["up"]),
        (sssp_la.eic, "alpha", [-1, NAN]),
        (sssp_la.eic, "beta", [0, 1, NAN]),
        (sssp_la.iter_fixed, "method", ["dawn"]),
        (sssp_la.stepping, "threshold", [3, lambda d: NAN, lambda d: None, lambda d: [1, 2]]),
        (sssp_la.shortest_paths, "method", ["a_star", None]),
        (sssp_la.shortest_paths, "cutoff", [-1, NAN, "far"]),
        (sssp_la.shortest_paths, "threads", [0, 1.5]),
    ],
)
def test_a_bad_parameter_is_named(method, name, values):
    for value in values:
        with pytest.raises(ParameterError, match=name):
            method(A, 0, **{name: value})


@every_method
def test_a_misspelt_option_is_named(solve):
    with pytest.raises(TypeError, match="'target'"):
        solve(A, 0, target=3)


@pytest.mark.parametrize("name", ["delta_stepping", "dijkstra", "sp2", "eic", "dawn", "auto"])
def test_targets_and_a_cutoff_save_work(name):
    G = Graph(generators.grid(100))
    whole = sssp_la.shortest_paths(G, 0, name)
    for limit in {"targets": 101}, {"cutoff": whole[101]}:
        part = sssp_la.shortest_paths(G, 0, name, **limit)
        assert part[101] == whole[101]
        assert part.stats.edges_scanned < whole.stats.edges_scanned / 5


@every_method
def test_progress_goes_to_standard_error(solve, capsys):
    solve(A, 0)
    assert capsys.readouterr() == ("", "")
    solve(A, 0, progress=True)
    out, err = capsys.readouterr()
    assert (out, "900/900" in err) == ("", True)


def test_threads_hold_for_the_call_alone():
    before, seen = threadlocal.context, []
    sssp_la.stepping(A, 0, lambda d: seen.append(threadlocal.context["nthreads"]) or 0, threads=1)
    assert set(seen) == {1}
    assert [threadlocal.context for _ in sssp_la.iter_fixed(A, 0, threads=1, cutoff=0)] == [before]
    assert threadlocal.context is before


@every_method
def test_an_interrupt_leaves_the_graph_usable(solve, monkeypatch):
    G, calls, multiply = Graph(A), count(), vectors.multiply

    def interrupted(*args, **options):
        if next(calls) == 1:
            raise KeyboardInterrupt
        return multiply(*args, **options)

    monkeypatch.setattr(vectors, "multiply", interrupted)
    with pytest.raises(KeyboardInterrupt):
        solve(G, 0, threads=1)
    assert sssp_la.verify(G, 0, solve(G, 0))


def test_python_threads_share_a_graph():
    K = generators.kronecker(10, directed=True)
    G, jobs = Graph(K), [(s, m) for s in range(8) for m in ("eic", "sp2", "delta_stepping")]

    def solve(job):
        extra = {"delta": 3 + job[0]} if job[1] == "delta_stepping" else {}
        return sssp_la.shortest_paths(G, *job, **extra).distances

    with as_if_large(), ThreadPoolExecutor(6) as pool:
        answers = list(pool.map(solve, jobs))
    assert np.array_equal(answers, csgraph.dijkstra(K, indices=[s for s, _ in jobs]))


@every_method
def test_a_graph_is_freed_without_the_collector(solve):
    gc.disable()
    try:
        G = Graph(generators.kronecker(7))
        matrix = weakref.ref(inside(G).edges.matrix)
        solve(G, 0)
        del G
        assert matrix() is None
    finally:
        gc.enable()
