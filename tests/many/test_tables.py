"""The three calls with many sources, and each way of filling a table."""

import _thread
import threading
import weakref

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from scipy.sparse import csgraph
from support import coo, exact, problems, without_closure

import sssp_la
from sssp_la import Graph, distance_matrix, generators, iter_distances, pair_distances, tuning
from sssp_la.many import choice, jobs, searching

ROAD = generators.road(2500, one_way=0.2)
ROAD.data[::15] = 0
HUBS = generators.kronecker(11, directed=True)
POINTS = np.random.default_rng(0).random((300, 2))
PLANE = sparse.csr_array(np.square(POINTS[:, None] - POINTS).sum(axis=2))
HEIGHTS = np.random.default_rng(0).integers(0, 5000, 2500)
HILLS = ROAD.tocoo()
HILLS.data = HILLS.data + HEIGHTS[HILLS.col] - HEIGHTS[HILLS.row]  # negative, with no such cycle

#: A graph, a number of sources, options, and the solver that is meant for them.
WORK = [
    (generators.road(200, weights="float"), 30, {"cutoff": 4}, "BellmanFord"),
    (ROAD, 3, {}, "OneByOne"),
    (HUBS, 20, {}, "OneByOne"),
    (generators.kronecker(13), 5, {"cutoff": 90}, "OneByOne"),
    (ROAD, 300, {}, "Sweeps"),
    (ROAD * 0.1, 40, {"cutoff": 2000.05}, "Sweeps"),
    (ROAD * 2**32, 40, {}, "Sweeps"),
    (ROAD, 40, {"unweighted": True}, "Sweeps"),
    (HUBS, 150, {}, "Sweeps"),
    (HUBS, 150, {"unweighted": True}, "Dawn"),
    (HUBS, 9, {"unweighted": True, "cutoff": 2}, "Dawn"),
    ((HUBS > 0) * 0.1, 70, {}, "Dawn"),
    (ROAD, 600, {"cutoff": 1500}, "BellmanFord"),
    (PLANE, 100, {}, "FloydWarshall"),
    (sparse.triu(PLANE, format="csr"), 100, {"cutoff": 0.1}, "FloydWarshall"),
    (HILLS, 300, {"cutoff": -3000}, "Johnson"),
    (HILLS, 2, {}, "OneByOne"),
    (HILLS, 50, {}, "Johnson"),
    (HILLS, 50, {"cutoff": 100}, "Johnson"),
]


def truth(A, sources, unweighted=False, cutoff=np.inf):
    if A is HILLS:
        D = csgraph.dijkstra(ROAD, indices=sources) + HEIGHTS - HEIGHTS[sources, None]
    else:
        D = csgraph.dijkstra(A, indices=sources, unweighted=unweighted)
    return np.where(cutoff >= D, D, np.inf)


@pytest.fixture
def solvers(monkeypatch):
    """The names of the solvers that jobs are given."""
    names, init = set(), jobs.Job.__init__

    def spy(job, solver, format):
        names.add(type(solver).__name__)
        init(job, solver, format)

    monkeypatch.setattr(jobs.Job, "__init__", spy)
    return names


@pytest.mark.parametrize(("A", "count", "options", "solver"), WORK)
@pytest.mark.usefixtures("always_prepared")
def test_every_solver_agrees_with_dijkstra(A, count, options, solver, solvers):
    rng, G = np.random.default_rng(1), Graph(A)
    sources, targets = rng.integers(0, G.n, count), rng.integers(0, G.n, 40)
    sources[-1], targets[-1] = sources[0], targets[0]
    D = truth(A, sources, **options)

    def check(found, expected):
        np.testing.assert_allclose(found, expected, rtol=1e-12 * (A.dtype.kind == "f"))

    check(distance_matrix(G, sources, **options), D)
    assert solvers == {solver}
    check(distance_matrix(G, sources, targets, threads=1, **options), D[:, targets])
    rows, columns = rng.integers(0, count, 500), rng.integers(0, G.n, 500)
    columns[:50] = sources[rows[:50]]
    check(pair_distances(G, sources[rows], columns, **options), D[rows, columns])
    blocks = list(iter_distances(G, sources, block_size=33, **options))
    assert np.array_equal(np.concatenate([labels for labels, _ in blocks]), sources)
    check(np.vstack([block for _, block in blocks]), D)
    if "cutoff" in options:
        S = distance_matrix(G, sources, sparse=True, **options).tocoo()
        assert S.nnz == np.isfinite(D).sum()
        check(S.data, D[S.row, S.col])


@pytest.mark.parametrize("make", [Graph, sssp_la.factorize, without_closure])
@given(problems(), st.booleans(), st.none() | st.integers(0, 12))
def test_small_graphs(make, problem, hops, cutoff):
    A, sources = problem[0], list(range(problem[0].shape[0])) * 20
    rows = [exact(A, s, hops) for s in range(A.shape[0])] * 20
    if A.dtype.kind == "f" and not hops:  # rounding may move a distance across a cutoff
        np.testing.assert_allclose(distance_matrix(make(A), sources), rows, rtol=1e-12)
        return
    limit, absent = np.inf if cutoff is None else cutoff, 2**63 - 1
    D = distance_matrix(make(A), sources, unweighted=hops, cutoff=cutoff, dtype=np.int64)
    assert D.tolist() == [[d if d <= limit and d < np.inf else absent for d in r] for r in rows]


@given(problems(st.integers(-3, 9)), st.sampled_from([1, 0.25, 2**58]))
def test_negative_weights(problem, scale):
    A, sources = problem[0], problem[1] * 3
    A = coo(list(zip(A.row, A.col, A.data * scale, strict=True)), A.shape[0])
    rows = [exact(A, s) for s in sources]
    if None in rows:
        with pytest.raises((sssp_la.NegativeCycleError, sssp_la.DistanceOverflowError)):
            distance_matrix(A, sources)
    elif all(abs(d) < 2**63 or d == np.inf for row in rows for d in row):
        assert distance_matrix(A, sources).tolist() == rows


def test_a_negative_cycle_out_of_reach_does_no_harm():
    A = coo([(0, 1, -2), (2, 3, -1), (3, 2, -1), (3, 0, 1)])
    assert distance_matrix(A, [0, 1, 0], [1]).tolist() == [[-2], [0], [-2]]
    with pytest.raises(sssp_la.NegativeCycleError) as caught:
        distance_matrix(A)
    assert set(caught.value.cycle) == {2, 3}


def test_a_word_counts_more_than_255_hops(monkeypatch, solvers):
    monkeypatch.setattr(choice, "is_deep", lambda graph: False)
    monkeypatch.setattr(choice, "depth", lambda graph: 1)
    A = coo([(k, k + 1, 1) for k in range(300)])
    assert np.array_equal(distance_matrix(A), csgraph.dijkstra(A.tocsr()))
    assert solvers == {"Dawn"}


def test_a_block_of_sparse_rows_is_halved_when_it_swells(monkeypatch):
    monkeypatch.setattr(tuning, "SPARSE_BLOCK_CELLS", 4)
    rows = searching.BellmanFord(Graph(ROAD), 3000, 1).aimed_at(None)(np.arange(9))
    assert np.array_equal(truth(ROAD, np.arange(9))[rows.rows, rows.columns], rows.values)
    assert len(rows.values) == np.isfinite(truth(ROAD, np.arange(9), cutoff=3000)).sum()


@pytest.mark.parametrize("A", [HUBS, ROAD, generators.grid(30)], ids=["hubs", "road", "symmetric"])
def test_few_targets_are_searched_from_backwards(A, done):
    targets, D = [3, 200, 3], csgraph.dijkstra(A.T, indices=[3, 200, 3]).T
    assert np.array_equal(distance_matrix(A, None, targets), D)
    assert sum(len(sources) for sources, _ in done) == 3
    blocks = [block for _, block in iter_distances(A, None, targets, block_size=500)]
    assert (len(blocks[0]), np.vstack(blocks).tolist()) == (500, D.tolist())
    near = distance_matrix(A, None, targets, cutoff=900, sparse=True).tocoo()
    assert near.nnz == np.count_nonzero(D <= 900)
    assert np.array_equal(near.data, D[near.row, near.col])
    assert np.array_equal(pair_distances(A, range(len(D)), [200] * len(D)), D[:, 1])


@pytest.mark.parametrize("unweighted", [False, True])
def test_a_long_tail_is_eliminated_even_behind_a_hub(unweighted, solvers):
    blob = generators.uniform_random(1000, 4).tocoo()
    tail = [(k, k + 1, 1 + k % 7) for k in range(999, 6000)] + [(0, k, 9) for k in range(1, 999)]
    G = Graph(coo([*zip(blob.row, blob.col, blob.data, strict=True), *tail]), directed=False)
    D = distance_matrix(G, range(10), unweighted=unweighted)
    assert np.array_equal(D, truth(G.to_scipy(), np.arange(10), unweighted))
    assert solvers == {"Sweeps"}


def test_a_small_cutoff_stays_sparse_with_negative_weights():
    A = ROAD.tocoo()
    A.data = A.data + 20 * ((A.col % 9 == 0).astype(int) - (A.row % 9 == 0))
    G, sources = Graph(A), np.arange(100)
    assert choice.choose(G, sources, 1500, 100).holds == "cells"
    D, near = distance_matrix(G, sources), distance_matrix(G, sources, cutoff=1500)
    assert np.array_equal(near, np.where(D <= 1500, D, np.inf))


def test_a_huge_negative_float_does_not_blur_other_rows():
    D = distance_matrix(coo([(0, 1, 0.1), (1, 2, 0.2), (3, 1, -1e18)]))
    assert D[0].tolist() == [0, 0.1, 0.1 + 0.2, np.inf]


@pytest.mark.parametrize("closed", [[], [0, 5, 9]])
def test_a_small_table_is_not_prepared(closed, solvers):
    G = Graph(generators.road(500) / 7, no_through=closed)
    rows = [list(sssp_la.dijkstra(G, s)) for s in range(30)]
    assert distance_matrix(G, range(30)).tolist() == rows
    assert set(solvers) <= {"BellmanFord"}


def test_labels():
    town = sssp_la.example_graph()
    assert distance_matrix(town, "Station", ["Harbour", "Island"]).tolist() == [[13, np.inf]]
    assert pair_distances(town, ["Station"], ["Harbour"], unweighted=True).tolist() == [1]
    assert next(iter_distances(sssp_la.factorize(town), ["Park"]))[0].tolist() == ["Park"]
    with pytest.raises(sssp_la.VertexError, match="did you mean 'Park'"):
        iter_distances(town, ["Prak"])


def test_nothing_asked():
    assert distance_matrix(ROAD, []).shape == (0, 2500)
    assert distance_matrix(ROAD, range(30), []).shape == (30, 0)
    assert distance_matrix(ROAD, [], cutoff=1, sparse=True).shape == (0, 2500)
    assert distance_matrix(np.zeros((0, 0))).shape == (0, 0)
    assert pair_distances(ROAD, [], []).shape == (0,)


def test_number_types():
    A = coo([(0, 1, 200), (1, 2, 54), (2, 3, 1)], 5)
    assert distance_matrix(A, 0, [2, 4], dtype=np.uint8).tolist() == [[254, 255]]
    assert distance_matrix(A, 0, [2, 4], dtype="float32").dtype == np.float32
    with pytest.raises(sssp_la.DistanceOverflowError, match="255 does not fit uint8"):
        distance_matrix(A, dtype=np.uint8)
    with pytest.raises(sssp_la.DistanceOverflowError, match="float32"):
        distance_matrix(A * 1e300, dtype=np.float32)
    with pytest.raises(sssp_la.DistanceOverflowError, match="-200 does not fit uint16"):
        distance_matrix(-A, 0, [1], dtype=np.uint16)
    with pytest.warns(RuntimeWarning, match="rounds"):
        distance_matrix(coo([(0, 1, 2**53 + 1)]))
    with pytest.raises(sssp_la.DistanceOverflowError):
        distance_matrix(coo([(0, 1, 2**62), (1, 2, 2**62)]), [0] * 30)


def test_out_may_be_a_memmap(tmp_path):
    out = np.lib.format.open_memmap(tmp_path / "D.npy", "w+", np.float32, (100, 2500))
    assert distance_matrix(ROAD, range(100), out=out) is out
    out.flush()
    assert np.array_equal(np.load(tmp_path / "D.npy"), truth(ROAD, np.arange(100)))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"sparse": True}, "needs a cutoff"),
        ({"sparse": True, "cutoff": 1, "dtype": np.float16}, "cannot hold"),
        ({"out": np.empty((2, 2))}, "shape"),
        ({"out": [[0]]}, "NumPy array"),
        ({"out": np.empty((1, 2500)), "dtype": np.float32}, "leave dtype out"),
        ({"dtype": complex}, "float or an integer"),
        ({"dtype": "distance"}, "number type"),
        ({"dtype": int}, "weights are floats"),
        ({"cutoff": -1}, "cutoff"),
        ({"threads": 0}, "threads"),
    ],
)
def test_bad_options(options, cause):
    with pytest.raises(sssp_la.ParameterError, match=cause):
        distance_matrix(ROAD * 0.5, [0], **options)


def test_bad_pairs():
    with pytest.raises(sssp_la.ParameterError, match="2 origins but 1 destinations"):
        pair_distances(ROAD, [0, 1], [2])
    with pytest.raises(sssp_la.ParameterError, match="matching order"):
        pair_distances(ROAD, {0, 1}, [2, 3])


def test_a_table_too_large_is_refused_before_any_work(solvers):
    with pytest.raises(sssp_la.LimitError, match=r"32,000\.0 GB.*iter_distances.*sparse=True"):
        distance_matrix(coo([(0, 1, 1)], 2_000_000))
    assert not solvers


def test_streaming_holds_only_a_few_blocks(monkeypatch):
    made, run = [], jobs.TableJob.run

    def watched(job, task):
        made.append(weakref.ref(block := run(job, task)))
        return block

    monkeypatch.setattr(jobs.TableJob, "run", watched)
    blocks = iter_distances(ROAD, range(1280), block_size=32, threads=2)
    held = [sum(ref() is not None for ref in list(made)) for _ in blocks]
    assert len(held) == 40
    assert max(held) <= 7


@pytest.fixture
def done(monkeypatch):
    """The tasks that have been run."""
    tasks, run = [], jobs.TableJob.run
    monkeypatch.setattr(jobs.TableJob, "run", lambda job, t: tasks.append(t) or run(job, t))
    return tasks


def workers():
    return [thread for thread in threading.enumerate() if thread.name.startswith("sssp_la")]


def test_leaving_the_loop_stops_the_work(done):
    blocks = iter_distances(ROAD, block_size=16, threads=2)
    next(blocks)
    assert workers()
    blocks.close()
    assert len(done) <= 5
    assert not workers()


def test_ctrl_c_stops_the_work_and_leaves_the_graph_usable(done, monkeypatch):
    G, run = Graph(ROAD), jobs.TableJob.run

    def interrupted(job, task):
        if task[0][0] == 0:
            _thread.interrupt_main()
        return run(job, task)

    monkeypatch.setattr(jobs.TableJob, "run", interrupted)
    with pytest.raises(KeyboardInterrupt):
        distance_matrix(G, threads=2)
    for thread in workers():  # the pool does not know of one that it was still starting
        thread.join(30)
    assert len(done) <= 5
    assert not workers()
    assert np.array_equal(distance_matrix(G, range(1, 30)), truth(ROAD, np.arange(1, 30)))


def test_progress(capsys):
    distance_matrix(ROAD, range(30))
    assert capsys.readouterr().err == ""
    distance_matrix(ROAD, range(30), progress=True)
    assert "30/30" in capsys.readouterr().err
