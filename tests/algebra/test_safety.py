"""Interrupts, lack of memory, forks and neighbours: faults that end or hang a process."""

import ctypes
import os
import subprocess
import sys
import tracemalloc
import weakref

import graphblas
import numpy as np
import pytest
from support import coo, every_method

import sssp_la
from sssp_la import generators
from sssp_la.kernels import loans, raw

COLLECTED = """
import gc
import numpy as np
import sssp_la
from sssp_la.algebra import Search, min_plus

G = sssp_la.example_graph()
for k in range(40):
    padding = [[] for _ in range(37 * k)]
    with Search(G, "Station", min_plus) as S:
        S.d(min) << min_plus(S.sources @ S.A)
        loop = [*S._state.kernels.values()]
    loop.append(loop)  # as an exception's traceback would make one
    del S, loop
    gc.collect()
print(sssp_la.dijkstra(G, "Station", trace=True)["Harbour"])
"""

AT_ONCE = """
from concurrent.futures import ThreadPoolExecutor
import sssp_la

G = sssp_la.example_graph()
methods = ["dijkstra", "eic", "sp2", "delta_stepping"] * 2
with ThreadPoolExecutor(8) as pool:
    print(*set(pool.map(lambda m: sssp_la.shortest_paths(G, "Station", m)["Harbour"], methods)))
"""


def output(*program):
    return subprocess.check_output([sys.executable, "-c", *program], text=True, timeout=120)


def test_the_garbage_collector_frees_no_lent_array():
    assert output(COLLECTED) == "13\n"


def test_the_first_searches_may_come_from_several_threads():
    assert output(AT_ONCE) == "13\n"


INTERRUPTED = """
import random, signal, sys
from collections import Counter
import sssp_la

A, grid = sssp_la.generators.road(150), sssp_la.generators.grid(12)
G = sssp_la.Graph(A)
calls = [
    lambda: sssp_la.factorize(A),
    lambda: sssp_la.Graph(A),
    lambda: sssp_la.sp2(A, 0).parents,
    lambda: sssp_la.dawn(G, 0, "pull"),
    lambda: sssp_la.distance_matrix(G, [0, 1]),
    lambda: sssp_la.closure(A),
    lambda: list(sssp_la.iter_fixed(grid, 0)),
]
for call in calls:
    call()
assert sys.unraisablehook is sys.__unraisablehook__
assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
sys.unraisablehook = lambda _: None

def handler(_, frame):
    places.append(frame.f_globals["__name__"].partition(".")[0])
    if sys.argv[1] == "SIGINT":
        signal.raise_signal(signal.SIGINT)
    raise TimeoutError

signal.signal(signal.SIGALRM, handler)
random.seed(0)
lost_in = Counter()
for k in range(2000):
    places = []
    try:
        signal.setitimer(signal.ITIMER_REAL, random.uniform(1e-5, 5e-3))
        while not places:
            calls[k % len(calls)]()
        lost_in.update(places)
    except KeyboardInterrupt if sys.argv[1] == "SIGINT" else TimeoutError:
        pass
assert lost_in.total() < 200 and "sssp_la" not in lost_in, lost_in
print(bool(sssp_la.verify(A, 0, sssp_la.factorize(G).solve(0))))
"""

FORKED = """
import os, signal
import sssp_la

G = sssp_la.Graph(sssp_la.generators.kronecker(14))
far = sssp_la.bellman_ford(G, 1, threads=2).distances.sum()
if not (child := os.fork()):
    signal.alarm(20)
    os._exit(int(sssp_la.bellman_ford(G.to_scipy(), 1, threads=2).distances.sum() != far))
print(os.waitpid(child, 0)[1])
"""

FORKED_DURING_A_PULL = """
import os, signal, threading
import sssp_la
from sssp_la.kernels import raw

def hops():
    return sssp_la.dawn(sssp_la.example_graph(), "Station", "pull").distances.tolist()

def pausing(*arguments):
    raw.BitmapLoan = BitmapLoan
    has_paused.set()
    has_forked.wait()
    return BitmapLoan(*arguments)

expected = hops()
has_paused, has_forked = threading.Event(), threading.Event()
BitmapLoan, raw.BitmapLoan = raw.BitmapLoan, pausing
threading.Thread(target=hops).start()
has_paused.wait()
if not (child := os.fork()):
    signal.alarm(20)
    os._exit(int(hops() != expected))
has_forked.set()
print(os.waitpid(child, 0)[1])
"""

SHIPPED = """
import joblib
import sssp_la

def harbour(method):
    return sssp_la.shortest_paths(sssp_la.example_graph(), "Station", method)["Harbour"]

print(joblib.Parallel(2)(map(joblib.delayed(harbour), ["sp2", "eic"])))
"""

BESIDE_DASK = """
import dask.system, distributed
import sssp_la

with distributed.LocalCluster(n_workers=1, host="127.0.0.1", dashboard_address=None):
    from sssp_la.threads import thread_count
    print(thread_count() == dask.system.CPU_COUNT)
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs timers and fork")
@pytest.mark.parametrize("name", ["SIGINT", "SIGALRM"])
def test_thousands_of_exceptions_from_a_signal_handler_corrupt_nothing(name):
    """Each arrives as itself, unless Python drops it inside a finalizer of another library."""
    assert output(INTERRUPTED, name) == "True\n"


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.parametrize("program", [FORKED, FORKED_DURING_A_PULL], ids=["idle", "during a pull"])
def test_a_forked_child_searches(program):
    assert output(program) == "0\n"


def test_a_function_that_names_the_package_goes_through_joblib():
    assert output(SHIPPED) == "[13, 13]\n"


def test_a_local_cluster_leaves_the_caller_its_threads(monkeypatch):
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)
    assert output(BESIDE_DASK) == "True\n"


@every_method
def test_nothing_needs_autocompute(solve):
    with graphblas.config.set(autocompute=False):
        A = generators.road(200, one_way=0.2)
        assert sssp_la.verify(A, 0, solve(A, 0, trace=True))


def test_nor_do_the_tables_or_negative_weights():
    with graphblas.config.set(autocompute=False):
        for A in (
            generators.road(300),
            -generators.dag(300, 9),
            generators.kronecker(9, weights="constant"),
        ):
            for cutoff in None, 3:
                table = sssp_la.distance_matrix(A, cutoff=cutoff)
                assert np.array_equal(table[0], sssp_la.shortest_paths(A, 0, cutoff=cutoff))


@pytest.mark.parametrize("name", ["GrB_vxm", "GrB_mxv", "GxB_Vector_unpack_CSC", "GrB_Vector_new"])
def test_running_out_of_memory_is_a_limit_error(name, monkeypatch):
    class Failing:
        def __getattr__(self, attribute):
            return (
                (lambda *_: lib.GrB_OUT_OF_MEMORY) if attribute == name else getattr(lib, attribute)
            )

    G, lib = sssp_la.example_graph(), raw.lib
    with monkeypatch.context() as patch:
        patch.setattr(raw, "lib", Failing())
        patch.setattr(loans, "lib", Failing())
        with pytest.raises(sssp_la.LimitError):
            sssp_la.sp2(G, "Station", direction="pull" if name == "GrB_mxv" else "push")
    assert sssp_la.sp2(G, "Station")["Harbour"] == 13


def test_so_is_graphblass_own_error(monkeypatch):
    def full(*_, **__):
        raise graphblas.exceptions.OutOfMemory

    G = sssp_la.Graph(generators.grid(9))
    monkeypatch.setattr(graphblas.Matrix, "select", full)
    for call in sssp_la.factorize, lambda G: sssp_la.delta_stepping(G, 0, 50):
        with pytest.raises(sssp_la.LimitError):
            call(G)


@pytest.fixture
def freeing_is_traced(monkeypatch):
    """Tell tracemalloc when an array that came from GraphBLAS is freed.

    GraphBLAS allocates through NumPy, which tracemalloc sees. NumPy frees such an array with C's
    `free`, which tracemalloc does not see, so the array would count until its address is reused.
    """
    claim, untrack = loans.claim_buffer, ctypes.pythonapi.PyTraceMalloc_Untrack

    def claim_and_follow(*arguments):
        array = claim(*arguments)
        address = ctypes.c_size_t(array.ctypes.data)
        weakref.finalize(array, untrack, np.lib.tracemalloc_domain, address)
        return array

    monkeypatch.setattr(loans, "claim_buffer", claim_and_follow)


@pytest.mark.usefixtures("freeing_is_traced")
@pytest.mark.parametrize("method", ["delta_stepping", "delta_star_stepping", "eic"])
def test_memory_does_not_grow_with_the_rounds(method):
    """Each round improves every later stop of the line, all in one bucket."""
    n = 2000
    edges = [(k, k + 1, 1) for k in range(1, n - 1)] + [(0, k, 2 * k) for k in range(1, n)]
    G, delta = sssp_la.Graph(coo(edges)), {} if method == "eic" else {"delta": 10 * n}
    sssp_la.shortest_paths(G, 0, method, **delta)
    tracemalloc.start()
    try:
        stats = sssp_la.shortest_paths(G, 0, method, **delta).stats
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert stats.rounds > n / 2
    assert peak < 600 * n
