"""DAWN on the device gives what it gives on the CPU."""

import os
import pickle
import subprocess
import sys

import numpy as np
import pytest
from click.testing import CliRunner
from support import coo

import sssp_la
from sssp_la import Graph, ParameterError, dawn, distance_matrix, generators, measures
from sssp_la.algebra import Search, Searches, any_pair, min_plus
from sssp_la.cli import main

GRAPHS = {
    "random": lambda: generators.uniform_random(43, 2, directed=True),
    "grid": lambda: generators.grid(3, 7),
    "hub": lambda: coo([(0, 1, 1), *((1, v, 1) for v in range(2, 303)), (302, 303, 1), (9, 0, 1)]),
    "no edges": lambda: np.zeros((5, 5)),
}


def outcome(result):
    stats = {name: value for name, value in result.stats.items() if "seconds" not in name}
    return result.distances.tolist(), result.parents.tolist(), stats


def steps(result):
    def plain(value):
        return repr({k: v.tolist() for k, v in value.items()} if type(value) is dict else value)

    names = "formula direction edges_scanned frontier improved distances product masked final"
    return [
        [plain(getattr(step, name)) for name in names.split()]
        + [plain(product.before) for product in step.products]
        for step in result.trace
    ]


@pytest.mark.parametrize("direction", ["auto", "push", "pull"])
@pytest.mark.parametrize("make", GRAPHS.values(), ids=GRAPHS)
def test_one_search(make, direction):
    G = sssp_la.prepare(make())
    assert outcome(dawn(G, 0, direction, device="cuda")) == outcome(dawn(G, 0, direction))


@pytest.mark.parametrize("direction", ["auto", "push", "pull"])
@pytest.mark.parametrize(
    ("s", "closed", "options"),
    [
        ([0, 7, 30], (), {}),
        (0, (), {"targets": [4, 9]}),
        (0, (), {"cutoff": 2}),
        ([0, 5], [0, 3, 11, 12, 20], {}),
    ],
)
def test_the_options_and_the_trace(s, closed, options, direction):
    G = sssp_la.prepare(Graph(generators.uniform_random(43, 2), no_through=closed))
    on_cpu = dawn(G, s, direction, trace=True, **options)
    assert outcome(dawn(G, s, direction, device="cuda", **options)) == outcome(on_cpu)
    assert steps(dawn(G, s, direction, trace=True, device="cuda", **options)) == steps(on_cpu)


@pytest.mark.parametrize("weight", [0.1, 2**40])
def test_equal_weights(weight):
    A = coo([(k, k + 1, weight) for k in range(4)])
    assert list(dawn(A, 0, unweighted=False, device="cuda")) == list(dawn(A, 0, unweighted=False))
    assert np.array_equal(distance_matrix(A, device="cuda"), distance_matrix(A))


@pytest.mark.parametrize(
    ("name", "count"), [("random", 63), ("random", 64), ("random", 65), ("hub", 3), ("no edges", 2)]
)
def test_many_sources(name, count):
    G = Graph(GRAPHS[name]())
    sources = np.arange(count) % G.n
    expected = distance_matrix(G, sources, unweighted=True)
    assert np.array_equal(distance_matrix(G, sources, unweighted=True, device="cuda"), expected)


@pytest.mark.parametrize("direction", ["push", "pull"])
def test_many_sources_with_closed_vertices_in_either_direction(direction):
    G, tables = Graph(generators.grid(3, 4), no_through=[0, 5, 6]), []
    for device in "cpu", "cuda":
        with Searches(G, None, min_plus, unweighted=True, direction=direction, device=device) as S:
            F, visited, level = S.sources, S.matrix(False), 0
            while F := visited(~visited) << any_pair(F @ S.A):
                S.D[F] = level = level + 1
            tables.append((S.result().tolist(), S.counts[:2], np.asarray(visited).tolist()))
    assert tables[0] == tables[1]


def test_batches_follow_the_free_memory(monkeypatch):
    monkeypatch.setattr("sssp_la.kernels.gpu.words.free_bytes", lambda: 1000)
    G, sources = Graph(generators.grid(2, 3), weight=None), np.arange(70) % 6
    asked = {"targets": [5, 0, 1, 5] * 5, "cutoff": 2}
    blocks = [block for _, block in sssp_la.iter_distances(G, sources, **asked, device="cuda")]
    assert list(map(len, blocks)) == [64, 6]
    assert np.array_equal(np.vstack(blocks), distance_matrix(G, sources, **asked))


@pytest.mark.parametrize(
    "name", ["closeness", "harmonic", "eccentricity", "average_distance", "diameter"]
)
def test_the_measures(name):
    G, measure = Graph(generators.grid(3), no_through=[4]), getattr(measures, name)
    assert measure(G, unweighted=True, device="cuda") == pytest.approx(measure(G, unweighted=True))


def test_a_level_takes_one_launch_and_the_graph_is_copied_once(monkeypatch):
    from sssp_la.kernels.gpu import arrays, rows, search

    launches, uploads = [], []

    def counted(calls, function):
        return lambda *given: calls.append(given[0]) or function(*given)

    for module in arrays, search:
        monkeypatch.setattr(module, "launch", counted(launches, module.launch))
    monkeypatch.setattr(rows, "upload", counted(uploads, rows.upload))
    G, counts = Graph(generators.grid(1, 12)), []
    size = len(pickle.dumps(G))
    for cutoff in 3, 9:
        dawn(G, 0, "push", cutoff=cutoff, device="cuda")
        counts.append(len(launches) - sum(counts))
    assert counts[1] - counts[0] == 6
    assert [array.dtype for array in uploads] == [np.int32, np.int32]
    assert len(pickle.dumps(G)) == size


@pytest.mark.parametrize(
    ("statement", "name"),
    [
        (lambda S: S.d(min) << min_plus(S.sources @ S.A), "min.plus"),
        (lambda S: S.vector(False) << any_pair(S.sources @ S.A), r"v\(~v\)"),
        (lambda S: (v := S.vector(False))(~v) << any_pair(S.sources @ S.A.T), "backward"),
        (lambda S: S.d(min) << S.sources, "without a product"),
        (lambda S: S.sources + 1, "arithmetic"),
        (lambda S: S.d <= 1, "comparison"),
        (lambda S: S.d == 1, "comparison"),
        (lambda S: S.d[S.sources], "indexing"),
        (lambda S: S.sources | S.sources, "union"),
        (lambda S: S.d.__setitem__(S.sources, S.d), "single number"),
        (lambda S: S.vector(0), "further vector"),
        (lambda S: S.queue(), "queue"),
        (lambda S: S.fix(S.sources, "rule"), "S.fix"),
    ],
)
def test_other_operations_are_refused_by_name(statement, name):
    with Search([[0, 1], [0, 0]], 0, min_plus, device="cuda") as S:
        assert S.d.to_dict() == {0: 0}
        with pytest.raises(ParameterError, match=f"{name}.* not available on the GPU"):
            statement(S)


def test_other_calls_are_refused():
    A = [[0, 1], [2, 0]]
    for call, cause in [
        (lambda: sssp_la.delta_stepping(A, 0, device="cuda"), "queue"),
        (lambda: dawn(A, {0: 1, 1: 2}, device="cuda"), "offset"),
        (lambda: distance_matrix(A, device="cuda"), "unweighted=True"),
        (lambda: measures.betweenness(A, unweighted=True, device="cuda"), "betweenness"),
        (lambda: dawn(A, 0, device="gpu"), "'cpu' or 'cuda'"),
    ]:
        with pytest.raises(ParameterError, match=cause):
            call()


def test_running_out_of_device_memory_is_a_limit_error(monkeypatch):
    def exhausted(*_):
        raise RuntimeError("Call to cuMemAlloc results in CUDA_ERROR_OUT_OF_MEMORY")

    monkeypatch.setattr("sssp_la.kernels.gpu.runtime.cuda.device_array", exhausted)
    with pytest.raises(sssp_la.LimitError, match="GPU has no room"):
        dawn([[0]], 0, device="cuda")


def test_the_command_line():
    for words in (
        "solve example --source Station",
        "matrix example --sources Park",
        "measure example -m harmonic",
    ):
        runs = [
            CliRunner().invoke(main, f"{words} --unweighted --device {device}".split())
            for device in ("cpu", "cuda")
        ]
        assert [run.exit_code for run in runs] == [0, 0]
        assert runs[0].stdout.count("\n") == runs[1].stdout.count("\n") > 1
        assert "measure" in words or runs[0].stdout == runs[1].stdout
        assert CliRunner().invoke(main, f"{words} --device cuda".split()).exit_code == 2


MISSING = """
import sys, sssp_la
sssp_la.dawn([[0]], 0)
assert "sssp_la.kernels.gpu.runtime" not in sys.modules
for blocked in "numba_cuda", "nothing":
    sys.modules[blocked], before = None, sys.modules.pop(blocked, None)
    try:
        sssp_la.dawn([[0]], 0, device="cuda")
    except sssp_la.SSSPError as error:
        print(error)
    del sys.modules[blocked]
"""


def test_without_the_extra_or_a_gpu_the_error_says_so():
    environment = os.environ | {"NUMBA_ENABLE_CUDASIM": "0", "CUDA_VISIBLE_DEVICES": ""}
    done = subprocess.run(
        [sys.executable, "-c", MISSING], env=environment, capture_output=True, text=True
    )
    no_extra, no_gpu = done.stdout.splitlines()
    assert "'cuda' extra" in no_extra
    assert "needs an NVIDIA GPU" in no_gpu


@pytest.mark.gpu
@pytest.mark.parametrize("direction", ["auto", "push", "pull"])
def test_large_graphs_on_a_real_device(direction):
    for A in generators.kronecker(16), generators.road(50_000, one_way=0.2):
        G = Graph(A)
        s, _ = int(G.out_degrees.argmax()), G.is_symmetric
        assert outcome(dawn(G, s, direction, device="cuda")) == outcome(dawn(G, s, direction))
        asked = G, range(300), range(0, G.n, 7)
        expected = distance_matrix(*asked, unweighted=True)
        assert np.array_equal(distance_matrix(*asked, unweighted=True, device="cuda"), expected)


@pytest.mark.parametrize("closed", [[], [7]])
def test_a_path_is_pushed_as_on_the_cpu_and_may_end_at_a_closed_vertex(closed):
    G = sssp_la.prepare(Graph(np.eye(8, k=1), no_through=closed))
    assert outcome(dawn(G, 0, device="cuda")) == outcome(dawn(G, 0))
    tables = (distance_matrix(G, [5, 6], device=device) for device in ("cuda", "cpu"))
    assert np.array_equal(*tables)
