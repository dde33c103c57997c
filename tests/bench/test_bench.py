"""The benchmark runs, checks its answers and writes its tables. No time is asserted."""

import gzip

import numpy as np
import pytest
from click.testing import CliRunner
from scipy import sparse

import sssp_la
from sssp_la import generators
from sssp_la.bench import cases, document, race, suite, tables
from sssp_la.bench.gpu import sparse_search
from sssp_la.cli import main
from sssp_la.cli.bench import SECTIONS


def bench(*words, status=0):
    words = ["bench", "--scale", "8", "--trials", "1", *map(str, words)]
    result = CliRunner().invoke(main, words)
    assert result.exit_code == status, result.output
    return result


@pytest.fixture(scope="module")
def stand_ins(tmp_path_factory):
    """Small graphs under the names of the public ones."""
    folder = tmp_path_factory.mktemp("data")
    graphs = generators.road(400), generators.road(300), generators.kronecker(9, 4)
    for name, A in zip(cases.PUBLIC.values(), graphs, strict=True):
        (path := folder / name).parent.mkdir(exist_ok=True)
        sssp_la.write_graph(A, folder / "graph.mtx")
        path.write_bytes(gzip.compress((folder / "graph.mtx").read_bytes()))
    links = generators.road(60).tocoo()
    rows = zip(links.row + 1, links.col + 1, links.data, strict=True)
    (folder / "transport").mkdir()
    (folder / "transport/Anaheim_net.tntp").write_text(
        f"<NUMBER OF NODES> 60\n<NUMBER OF LINKS> {links.nnz}\n<FIRST THRU NODE> 3\n"
        + "<END OF METADATA>\n"
        + "".join(f"{u} {v} 9 1 {w} 0.15 4 0 0 1 ;\n" for u, v, w in rows)
    )
    (folder / "transport/Anaheim_trips.tntp").write_text("Origin 1\n2 : 20;\nOrigin 2\n1 : 7;\n")
    return folder


def test_the_command_knows_every_section():
    assert list(SECTIONS) == list(suite.SECTIONS)


def test_a_quick_run_on_a_file(tmp_path):
    sssp_la.write_graph(generators.grid(9), file := tmp_path / "a_b.mtx")
    shown = bench(file, "--threads", 2).stdout
    for row in r"a\_b.mtx, 288 edges", "SciPy", "first call", "repeated", "1 thread", "peak":
        assert row in shown


@pytest.mark.parametrize("section", [name for name in suite.SECTIONS if name != "gap"])
def test_each_section_is_written_in_its_place(section, stand_ins, tmp_path, monkeypatch):
    if section == "gpu":  # It runs in the simulator, which starts a Python thread for each thread.
        pytest.importorskip("numba_cuda")
        monkeypatch.setattr("sssp_la.kernels.gpu.runtime.BLOCK", 8)
        monkeypatch.setattr("sssp_la.bench.gpu._GRAPHS", ("Enron",))
    page = tmp_path / "page.md"
    page.write_text(f"Above.\n<!-- bench:{section} -->\nstale\n<!-- /bench:{section} -->\nBelow.\n")
    bench("--suite", stand_ins, "--section", section, "--output", page)
    text, places = document.read_document(page)
    assert text[places[section]].count("\n|") >= 3
    assert text.startswith("Above.\n")
    assert "\nBelow.\n" in text
    assert "stale" not in text
    assert not any(sign in text for sign in ("≥", "≤", "| met "))
    assert str(stand_ins) not in text


def test_the_comparison_with_gap_is_left_out_without_its_programs(stand_ins):
    assert "left out gap" in bench("--suite", stand_ins, "--section", "gap").stderr


def test_a_wrong_answer_stops_the_benchmark(monkeypatch):
    monkeypatch.setattr(sssp_la.ShortestPaths, "distances", property(lambda r: np.zeros(len(r))))
    assert "wrong answer on kron" in bench(status=1).stderr


def test_contestants_take_turns():
    case, turns = cases.Case("path", generators.grid(1, 5), trials=2), []

    def entry(name):
        return race.Entry(lambda s: turns.append(name) or case.truth(s))

    runs = race.race(case, {name: entry(name) for name in "ab"})
    assert turns == list("abab")
    assert [len(run.seconds) for run in runs.values()] == [2, 2]


def test_a_missed_target_is_marked():
    assert tables.judged([1, 2, 9], tables.at_least(2.5)) == ["2 (1–9)", "≥ 2.5", "**no**"]
    assert tables.judged([1, 2, 9], tables.at_most(2))[-1] == "yes"


def test_bad_arguments(tmp_path):
    assert "needs road/" in bench("--suite", tmp_path, status=2).stderr
    assert "no program named sssp" in bench("--gap", tmp_path, status=2).stderr
    (file := tmp_path / "negative.gr").write_text("p sp 2 1\na 1 2 -1\n")
    assert "weights of 0 or more" in bench(file, status=2).stderr


def test_the_search_that_is_written_for_cupy_is_right_on_scipy():
    case = cases.Case("directed", generators.uniform_random(60, 2, directed=True), 1)
    search, D = sparse_search(np, sparse, case), sssp_la.distance_matrix(case.A, unweighted=True)
    assert np.array_equal(search([3]), D[[3]])
    assert np.array_equal(search([1, 2], [5, 0]), D[1:3, [5, 0]])
