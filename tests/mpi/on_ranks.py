"""Checks that every rank of a job runs. Each compares a partitioned graph with a whole one."""

import bz2
import gzip
import os
import resource
import signal
import sys
import threading
from contextlib import contextmanager, nullcontext
from functools import partial
from pathlib import Path

import numpy as np
import psutil
import pytest
import threadpoolctl
from scipy import sparse

import sssp_la
from sssp_la import Graph, generators, partition, shortest_paths
from sssp_la.algebra import Search, max_min, min_plus
from sssp_la.graph import inside
from sssp_la.planning.methods import METHODS
from sssp_la.threads import thread_count

CHECKS = {}
comm = folder = None


def on(*sizes):
    """The check runs in the jobs of so many ranks."""
    return lambda check: CHECKS.setdefault(check.__name__, (check, sizes))[0]


def both(A, **options):
    """The graph of every so many entries on each rank, and the whole one."""
    A, mine = sparse.coo_array(A), slice(comm.rank, None, comm.size)
    share = sparse.coo_array((A.data[mine], (A.row[mine], A.col[mine])), shape=A.shape)
    return partition(share, **options), Graph(A, **options)


def of_edges(n, *edges, dtype=None):
    tails, heads, weights = zip(*edges, strict=True)
    return sparse.coo_array((np.array(weights, dtype), (tails, heads)), shape=(n, n))


def written(name, content):
    if comm.rank == 0:
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    comm.barrier()
    return folder / name


def counts(r):
    apart = ("seconds", "median_seconds_to_fixed", "exchanges", "bytes_exchanged")
    return {name: value for name, value in r.stats.items() if name not in apart}


def same(graphs, solve, *arguments, **options):
    ours, theirs = (solve(G, *arguments, **options) for G in graphs)
    assert list(ours) == list(theirs), (solve, options)
    assert counts(ours) == counts(theirs), (solve, options)
    if options.get("semiring") != "plus_times":
        assert np.array_equal(ours.parents, theirs.parents), (solve, options)
    return ours, theirs


def same_error(kind, ours, theirs):
    with pytest.raises(kind) as got:
        ours()
    with pytest.raises(kind) as expected:
        theirs()
    assert str(got.value) == str(expected.value)
    return got.value


def same_edges(P, G):
    parts = comm.allgather(inside(P).edges.held.matrix.to_coo())
    found = sorted(
        zip(*(np.concatenate(c).tolist() for c in zip(*parts, strict=True)), strict=True)
    )
    assert found == list(zip(*(c.tolist() for c in G.matrix.to_coo()), strict=True))
    assert repr(P) == repr(G)
    assert P.labels.tolist() == G.labels.tolist()
    assert P.no_through.tolist() == G.no_through.tolist()
    assert P.is_symmetric == G.is_symmetric
    assert np.array_equal(P.in_degrees, G.in_degrees)
    assert np.array_equal(inside(P).sample, inside(G).sample)
    assert inside(P).numbers == inside(G).numbers


def wheel(n):
    """A ring, and a hub that most edges enter."""
    rim = np.arange(1, n)
    tails, heads = np.append(rim, [0, *rim[::8]]), np.append(0 * rim, [1, *rim[::8] % (n - 1) + 1])
    return sparse.coo_array((1 + tails % 7, (tails, heads)), shape=(n, n))


@on(1, 2, 3, 4)
def every_method_in_each_direction():
    zeros = generators.uniform_random(
        90, 3, directed=True, weights=lambda r, k: r.integers(0, 3, k)
    )
    graphs = [generators.kronecker(7, 4, weights="float"), zeros, generators.road(80, one_way=0.2)]
    for A in graphs if comm.size == 2 else graphs[comm.size % 3 :][:1]:
        graphs = both(A)
        source = int(graphs[1].out_degrees.argmax())
        for method in ("auto", *METHODS):
            for direction in ("auto", "push", "pull"):
                r, _ = same(graphs, shortest_paths, source, method, direction=direction)
            assert sssp_la.certify(graphs[0], source, r)
            assert (r.stats.bytes_exchanged > 0) == (comm.size > 1)


@on(2)
def a_graph_large_enough_to_choose_pulls_and_defaults():
    for directed in (False, True):
        graphs = both(generators.kronecker(13, directed=directed))
        source = int(graphs[1].out_degrees.argmax())
        for method in ("delta_stepping", "eic", "dawn", "rho_stepping", "bellman_ford", "auto"):
            same(graphs, shortest_paths, source, method)
        ours, theirs = same(graphs, sssp_la.bellman_ford, source, trace=True)
        formulas = [step.formula for step in ours.trace]
        assert formulas == [step.formula for step in theirs.trace]
        assert any("Aᵀ" in formula for formula in formulas)


@on(3)
def options_and_routes():
    graphs = both(generators.road(150, one_way=0.1), no_through=[17, 40])
    for method in ("delta_stepping", "sp2", "eic", "dawn"):
        same(graphs, shortest_paths, [0, 17, 99], method)
        same(graphs, shortest_paths, 30, method, cutoff=4 if method == "dawn" else 4000)
        ours, theirs = same(graphs, shortest_paths, 30, method, targets=[66, 70])
        assert ours.edges_to(66) == theirs.edges_to(66)
        assert (ours.tree() != theirs.tree()).nnz == 0
        assert sssp_la.certify(graphs[0], 30, ours)
    same(graphs, sssp_la.sp2, 30, in_version=False, out_version=True)
    same(graphs, sssp_la.stepping, 30, np.median)
    assert sssp_la.k_rho(graphs[0], 6) == sssp_la.k_rho(graphs[1], 6)
    streams = [[v.tolist() for v, _ in sssp_la.iter_fixed(G, 30)] for G in graphs]
    assert streams[0] == streams[1]
    next(sssp_la.iter_fixed(graphs[0], 30))
    assert sssp_la.certify(graphs[0], 30, shortest_paths(sssp_la.prepare(graphs[0]), 30))


@on(2)
def offsets_and_parallel_links():
    graphs = both(generators.road(200), no_through=[0, 7])
    for s in {0: 5000, 1: 0.5}, {0: 0, 7: 2**40}:
        for method in "delta_stepping", "dawn", "sp2":
            ours, _ = same(graphs, shortest_paths, s, method)
            assert sssp_la.certify(graphs[0], s, ours)
    parallel = of_edges(2, (0, 1, 10), (0, 1, 100))
    same(both(parallel, duplicates="max"), shortest_paths, 0, semiring="max_min")
    with pytest.warns(RuntimeWarning, match="lightest of any parallel links"):
        shortest_paths(both(parallel)[0], 0, semiring="max_min")


def widest(A, s, **options):
    with Search(A, s, max_min, **options) as S:
        d, A, f = S.d, S.A, S.sources
        assert "entries" in repr(A)
        while f:
            f = d(max) << max_min(f @ A)
        return S.result()


@on(3)
def a_students_loop_and_other_semirings():
    graphs = both(generators.dag(60, 5, 3, weights=generators.discretized(2)))
    for direction in ("push", "pull"):
        same(graphs, widest, 0, direction=direction)
        for semiring in ("min_max", "any_pair", "plus_times"):
            same(graphs, shortest_paths, 0, semiring=semiring, direction=direction)


@on(2, 4)
def hubs_are_cut_to_keep_the_balance():
    for A in (generators.kronecker(10), wheel(400)):
        graphs = both(A)
        same_edges(*graphs)
        held = comm.allgather(inside(graphs[0]).edges.held.nvals)
        assert max(held) <= 1.07 * A.nnz / comm.size
    assert max(held) - min(held) <= 1
    for method in ("bellman_ford", "sp1", "sp2", "dawn", "radius_stepping"):
        for direction in ("push", "pull"):
            r, _ = same(graphs, shortest_paths, np.arange(2, 400, 3), method, direction=direction)
            assert sssp_la.certify(graphs[0], np.arange(2, 400, 3), r)


@on(4)
def more_ranks_than_vertices_and_empty_shares():
    for A in (of_edges(2, (0, 1, 2.5)), of_edges(1, (0, 0, 1)), sparse.coo_array((3, 3))):
        graphs = both(A)
        same_edges(*graphs)
        for method in METHODS:
            assert sssp_la.certify(graphs[0], 0, same(graphs, shortest_paths, 0, method)[0])
    assert partition(sparse.coo_array((0, 0))).n == 0
    A = generators.grid(4)
    same_edges(partition(A if comm.rank == 2 else sparse.coo_array(A.shape)), Graph(A))
    mixed = of_edges(5, (comm.rank, 4, 0.5 if comm.rank == 3 else 2))
    assert partition(mixed).weight_range == (0.5, 2.0)


@on(3)
def negative_weights_and_the_limits_of_numbers():
    for A in [
        of_edges(4, (0, 1, 2), (0, 2, 5), (2, 1, -4), (1, 3, 1)),
        of_edges(3, (0, 1, 0.1), (1, 2, 0.7), (2, 1, -0.7)),
        of_edges(4, (0, 1, 2**62), (1, 2, -(2**62)), (2, 3, 2**53 + 1), (0, 3, 2**62)),
        of_edges(4, (0, 1, 2**62), (1, 2, 2**61), (0, 2, 2**63 - 1), (2, 3, 1)),
    ]:
        graphs = both(A)
        r, _ = same(graphs, shortest_paths, 0)
        assert sssp_la.certify(graphs[0], 0, r)
        assert sssp_la.verify(graphs[0], 0, r)
    same(graphs, sssp_la.sp2, 0, out_version=True)
    cycle = of_edges(5, (0, 1, 1), (1, 2, 2), (2, 1, -3), (2, 3, 0), (3, 4, 0), (4, 3, 0))
    for kind, A, method in [
        (sssp_la.DistanceOverflowError, of_edges(3, (0, 1, 2**62), (1, 2, 2**62)), "auto"),
        (
            sssp_la.DistanceOverflowError,
            of_edges(3, (0, 1, -(2**62)), (1, 2, -(2**62) - 9)),
            "auto",
        ),
        (sssp_la.NegativeWeightError, cycle, "eic"),
        (sssp_la.NegativeCycleError, cycle, "auto"),
    ]:
        error = same_error(kind, *(partial(shortest_paths, G, 0, method) for G in both(A)))
    assert set(error.cycle) == {1, 2}


@on(3)
def certify_finds_what_it_finds_in_one_process():
    graphs = both(generators.grid(8, weights=lambda rng, count: rng.integers(0, 3, count)))
    right = shortest_paths(graphs[1], 0).distances
    for place, change in [(63, 1), (30, -1), (9, np.inf), (slice(20, None), -1)]:
        wrong = right.copy()
        wrong[place] += change
        for check in (sssp_la.certify, sssp_la.verify):
            ours, theirs = (check(G, 0, wrong) for G in graphs)
            assert not ours
            assert str(ours) == str(theirs)
    P, _ = both(of_edges(4, (0, 1, 5), (1, 2, 0), (2, 3, 0), (3, 1, 0)))
    assert sssp_la.certify(P, 0, [0, 3, 3, 3]).count == 3


def entries(count, n=30, tag="", weight=str):
    rows = np.random.default_rng(count).integers(1, [n + 1, n + 1, 9], (count, 3)).tolist()
    return "".join(f"{tag}{u} {v} {weight(w)}\n" for u, v, w in rows)


BANNER = "%%MatrixMarket matrix coordinate"


@on(1, 3, 4)
def files_follow_the_rules_of_a_graph():
    general = f"{BANNER} integer general\n% a comment\n30 30 400\n{entries(400)}"
    dimacs = f"c a road\np sp 30 301\n{entries(300, tag='a ')}c the last\na 1 2 0.5"
    tenths = entries(400, weight=lambda w: w / 10)
    labelled = f'{BANNER} real general\n%sssp_la labels ["x", "y"]\n%sssp_la no_through [2]\n'
    for k, (content, options) in enumerate(
        [
            (general, {}),
            (general, {"directed": False}),
            (general, {"directed": False, "duplicates": "sum"}),
            (general.replace("\n", "\r\n"), {"weight": None}),
            (gzip.compress(general.encode()), {}),
            (f"{BANNER} real symmetric\n30 30 401\n{tenths}3 3 inf\n\n", {"duplicates": "sum"}),
            (f"{BANNER} integer skew-symmetric\n30 30 9\n{entries(9)}", {}),
            (f"{BANNER} pattern symmetric\n30 30 40\n{entries(40, weight=lambda w: '')}", {}),
            (f"{labelled}2 2 1\n1 2 1.5D+02\n", {}),
            (f"{BANNER} real general\n3 3 0", {}),
            (dimacs, {}),
            (bz2.compress(dimacs.encode()), {"no_through": [3]}),
        ]
    ):
        path = written(f"graph{k}", content)
        graphs = partition(path, **options), Graph(path, **options)
        same_edges(*graphs)
        if graphs[1].n == 30 and graphs[1].weight_range[0] >= 0:
            ours, theirs = same(graphs, sssp_la.delta_stepping, 0)
            for v in np.flatnonzero(theirs.distances < np.inf)[::6]:
                assert ours.edges_to(v) == theirs.edges_to(v)


@on(3)
def every_line_is_read_once_wherever_the_ranges_end():
    from sssp_la.ranks import reading

    text, usual = f"p sp 30 12\nc {'long ' * 9}\n{entries(12, tag='a ')}", reading._RANGE_BYTES
    paths = written("ranges.gr", text), written("ranges.gr.gz", gzip.compress(text.encode()))
    try:
        for reading._RANGE_BYTES in (1, 8, 9, 10, 23):
            for path in paths:
                same_edges(partition(path, duplicates="sum"), Graph(path, duplicates="sum"))
    finally:
        reading._RANGE_BYTES = usual


@on(3)
def bad_files_give_the_error_of_one_process():
    head, lines = f"{BANNER} real general\n30 30 301\n", entries(150)
    for k, content in enumerate(
        [
            f"{head}{lines}{lines}4 5 3abc\n",
            f"{head}{lines}0 5 1\n{lines}4 x 1\n",
            f"{head}{lines}{lines}4 5 nan\n",
            f"{head}{lines}",
            f"{head}{lines * 3}",
            f"{BANNER} real general\n3 4 1\n1 2 3\n",
            f"{BANNER} real general\n400000000 400000000 2000000000\n1 2 3\n",
        ]
    ):
        path = written(f"bad{k}.mtx", content)
        same_error(sssp_la.InvalidGraphError, partial(partition, path), partial(Graph, path))
    for name, content, words in [
        ("list.csv", "from,to,km\na,b,1\n", "write_graph"),
        ("dense.mtx", "%%MatrixMarket matrix array real general\n1 1\n4\n", "write_graph"),
        ("wide.mtx", f"{head}{lines}".encode("utf-16"), "write_graph"),
        ("cut.mtx.gz", gzip.compress(f"{head}{lines * 99}".encode())[:-40], "cut short"),
    ]:
        with pytest.raises(sssp_la.GraphFormatError, match=words):
            partition(written(name, content))
    with pytest.raises(sssp_la.InvalidGraphError, match=r"edge \(0, 1\) is listed more than once"):
        partition(of_edges(2, (0, 1, 1)), duplicates="error")
    with pytest.raises(FileNotFoundError):
        partition(folder / ("absent" if comm.rank == 2 else "bad0.mtx"))
    with pytest.raises(sssp_la.ParameterError, match="not the same file"):
        partition(folder / ("bad1.mtx" if comm.rank == 2 else "bad0.mtx"))


@on(2, 3)
def a_kronecker_graph_is_drawn_in_shares():
    P = partition(sssp_la.kronecker_share(10, comm.rank, comm.size), directed=False)
    same_edges(P, Graph(sssp_la.kronecker_share(10, 0, 1), directed=False))
    assert P.out_degrees.max() > 10 * P.out_degrees.mean()


@on(2)
def what_needs_the_whole_graph_says_so():
    P, _ = both(generators.grid(5))
    for call in [
        lambda: sssp_la.factorize(P),
        lambda: sssp_la.distance_matrix(P),
        lambda: sssp_la.pair_distances(P, [0], [3]),
        lambda: sssp_la.closure(P),
        lambda: sssp_la.write_graph(P, folder / "never.mtx"),
        lambda: Graph(P),
        lambda: P.matrix,
        P.to_scipy,
    ]:
        with pytest.raises(sssp_la.ParameterError, match="needs the whole graph"):
            call()


@contextmanager
def little_memory():
    limits = resource.getrlimit(resource.RLIMIT_AS)
    resource.setrlimit(resource.RLIMIT_AS, (psutil.Process().memory_info().vms + 2**26, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_AS, limits)


def troubled(A, trouble):
    """Bellman-Ford, with some trouble on the last rank in the third round."""
    with Search(A, 0, min_plus) as S:
        d, f = S.d, S.sources
        while f:
            if S.counts[0] == 2 and comm.rank == comm.size - 1:
                trouble()
            f = d(min) << min_plus(f @ S.A)
        return S.result()


@on(2, 3)
def trouble_on_one_rank_is_raised_on_all():
    graphs, is_last = both(generators.grid(6)), comm.rank == comm.size - 1
    P, interrupt = graphs[0], partial(signal.raise_signal, signal.SIGINT)
    square = sparse.coo_array((3, 3))
    for kind, words, call in [
        (KeyboardInterrupt, None, lambda: troubled(P, interrupt)),
        (sssp_la.LimitError, "memory", lambda: troubled(P, lambda: np.ones(2**50))),
        (ZeroDivisionError, None, lambda: troubled(P, lambda: 1 / 0)),
        (sssp_la.VertexError, "source 99", lambda: sssp_la.eic(P, 99 * is_last)),
        (sssp_la.ParameterError, "delta must", lambda: sssp_la.delta_stepping(P, 0, 1 - is_last)),
        (sssp_la.ParameterError, "not doing the same", lambda: sssp_la.eic(P, int(is_last))),
        (sssp_la.ParameterError, "same", lambda: sssp_la.delta_stepping(P, 0, 9 + 99 * is_last)),
        (sssp_la.ParameterError, "same", lambda: sssp_la.certify(P, 0, np.full(36, 1.0 * is_last))),
        (sssp_la.ParameterError, "shape", lambda: partition(sparse.eye_array(3 + is_last))),
        (sssp_la.ParameterError, "got a list", lambda: partition([] if is_last else square)),
        (
            sssp_la.InvalidGraphError,
            "nan",
            lambda: partition(of_edges(3, (0, 1, [1, np.nan][is_last]))),
        ),
    ]:
        with pytest.raises(kind, match=words):
            call()
        assert sssp_la.certify(P, 0, sssp_la.delta_stepping(P, 0))


@on(2)
def one_rank_really_runs_out_of_memory():
    room = little_memory() if comm.rank == 1 else nullcontext()
    with pytest.raises(sssp_la.LimitError, match="memory"), room:
        partition(sparse.coo_array((30_000_000, 30_000_000)))


@on(2)
def an_interrupt_at_any_moment_reaches_all():
    P, _ = both(generators.grid(1, 20_000))
    for delay in np.linspace(0.02, 0.03, 12):
        timer = threading.Timer(delay, os.kill, (os.getpid(), signal.SIGINT))
        with pytest.raises(KeyboardInterrupt):
            troubled(P, timer.start)  # The timer starts only once both ranks are in the search.
    assert sssp_la.bellman_ford(P, 0, cutoff=999)[1] < 256


@on(1, 2, 4)
def ranks_divide_the_cores():
    both(generators.grid(2))
    assert thread_count() == max(len(os.sched_getaffinity(0)) // comm.size, 1)
    parser = threadpoolctl.ThreadpoolController().select(user_api="scipy").info()
    assert [pool["num_threads"] for pool in parser] == [thread_count()]


@on(2)
def a_message_that_mpi_cannot_count_goes_in_pieces():
    graphs = both(generators.kronecker(8))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("sssp_la.ranks.team._MOST_BYTES", 37)
        same(graphs, sssp_la.bellman_ford, 0)


@on(4)
def two_halves_of_a_job_keep_apart():
    half = comm.Split(comm.rank // 2)
    A = generators.grid(4 + comm.rank // 2)
    same((partition(A, half), Graph(A)), sssp_la.eic, comm.rank // 2)


if __name__ == "__main__":
    from mpi4py import MPI

    comm, folder = MPI.COMM_WORLD, Path(sys.argv[1])
    for name, (check, sizes) in CHECKS.items():
        if comm.size in sizes and name.startswith(tuple(sys.argv[2:]) or ""):
            check()
            comm.barrier()
            if comm.rank == 0:
                print(name, flush=True)
