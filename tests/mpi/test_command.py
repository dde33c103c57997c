"""`sssp-la solve --mpi`, and the ways in which a job ends."""

import signal
import subprocess
import sys
import time

import psutil
import pytest
from click.testing import CliRunner

import sssp_la
from sssp_la.cli import main

SOLVE = ["-m", "sssp_la", "solve", "--mpi"]
#: The command, after each rank has left a file with its number and process id.
ANNOUNCED = """
import os, pathlib, sssp_la
from sssp_la.cli import main
solve = sssp_la.shortest_paths
def announced(*arguments, **options):
    pathlib.Path(f"rank-{os.environ['PMI_RANK']}-{os.getpid()}").touch()
    return solve(*arguments, **options)
sssp_la.shortest_paths = announced
main()
"""
SCRIPT = """
import sssp_la
from mpi4py import MPI
rank = MPI.COMM_WORLD.rank
r = sssp_la.eic(sssp_la.partition(sssp_la.kronecker_share(6, rank, 2)), 0)
"""


@pytest.fixture
def grid(tmp_path):
    sssp_la.write_graph(sssp_la.generators.grid(9), tmp_path / "grid.mtx")
    return tmp_path / "grid.mtx"


def test_new_york_solves_and_certifies_on_three_ranks(job, data):
    words = [str(data / "road/USA-road-d.NY.gr.gz"), "--source", "1", "--parents"]
    ran = job((3, [*SOLVE, *words, "--verify"])).finished()
    assert ran.status == 0, ran.err
    assert ran.out == CliRunner().invoke(main, ["solve", *words]).stdout
    assert ran.err.count("and parents of 264,346 vertices satisfy the equations") == 1


def test_routes_are_written_and_told_once(job, grid, tmp_path):
    words = [str(grid), "-s", "1", "-t", "81,40", "--routes", "--verify", "-m", "sp2", "-o"]
    ran = job((2, [*SOLVE, *words, tmp_path / "ranks.csv"])).finished()
    assert (ran.status, ran.out) == (0, ""), ran.err
    CliRunner().invoke(main, ["solve", *words, str(tmp_path / "one.csv")])
    assert (tmp_path / "ranks.csv").read_text() == (tmp_path / "one.csv").read_text()
    assert (ran.err.count("route of length"), ran.err.count("bytes exchanged")) == (2, 1)


def test_a_bad_line_in_the_last_range_is_told_once(job, grid, tmp_path):
    lines = grid.read_text().splitlines()
    grid.write_text("\n".join([*lines[:-1], "80 81 far"]))
    (output := tmp_path / "d.csv").write_text("as it was")
    ran = job((2, [*SOLVE, grid, "-s", "1", "-o", output])).finished()
    assert (ran.status, ran.out, len(ran.err.splitlines())) == (2, "", 1)
    assert f"line {len(lines)}: the weight 'far'" in ran.err
    assert output.read_text() == "as it was"


@pytest.mark.parametrize(
    ("words", "message"),
    [(["--sorce", "1"], "on rank 1: No such option"), (["-s", "2"], "given different sources")],
)
def test_a_bad_argument_on_one_rank_is_told_once(job, grid, words, message):
    ran = job((1, [*SOLVE, grid, "-s", "1"]), (1, [*SOLVE, grid, *words])).finished()
    assert (ran.status, ran.out, len(ran.err.splitlines())) == (2, "", 1)
    assert message in ran.err


@pytest.mark.parametrize(
    ("victim", "how"), [(1, signal.SIGINT), ("mpiexec", signal.SIGINT), (1, signal.SIGKILL)]
)
def test_a_signal_ends_every_rank_and_leaves_no_output(job, tmp_path, victim, how):
    sssp_la.write_graph(sssp_la.generators.grid(1, 300_000), tmp_path / "path.mtx")
    words = ["solve", "--mpi", "path.mtx", "-s", "1", "-m", "bellman_ford", "-o", "d.csv"]
    running = job((2, ["-c", ANNOUNCED, *words]), cwd=tmp_path)
    try:
        while len(marks := sorted(tmp_path.glob("rank-*"))) < 2:
            assert running.process.poll() is None
            time.sleep(0.02)
        ranks = [psutil.Process(int(mark.name.split("-")[2])) for mark in marks]
        (running.process if victim == "mpiexec" else ranks[victim]).send_signal(how)
    finally:
        ran = running.finished()
    assert not psutil.wait_procs(ranks, timeout=10)[1]
    assert sorted(tmp_path.iterdir()) == [tmp_path / "path.mtx", *marks]
    if how == signal.SIGINT:
        assert ran.err.splitlines()[1:] == ["", "Interrupted."]
    assert ran.status != 0


@pytest.mark.parametrize(
    ("ending", "message"),
    [
        ("1 / (rank - 1); r.parents", "ZeroDivisionError: division by zero"),
        ("rank or r.path_to(0)", "ParameterError: rank 1 has ended too early"),
        (
            "sssp_la.ranks.process._PATIENCE = 0; 1 / rank; MPI.COMM_WORLD.barrier()",
            "ZeroDivisionError: division by zero",
        ),
    ],
)
def test_a_script_that_fails_on_one_rank_ends_with_one_traceback(job, ending, message):
    ran = job((2, ["-c", SCRIPT + ending])).finished()
    assert ran.status != 0
    assert (ran.err.count("Traceback"), ran.err.count(message)) == (1, 1), ran.err


def test_mpi_is_loaded_only_when_it_is_asked_for():
    program = """
import sys, sssp_la
from sssp_la.cli import main
main(["solve", "example", "-s", "Station", "--verify"], standalone_mode=False)
sssp_la.partition, sssp_la.kronecker_share(4, 0, 1)
assert "mpi4py" not in sys.modules
sys.modules["mpi4py"] = None
main(["solve", "example", "-s", "Station", "--mpi"])
"""
    ran = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert ran.returncode == 2
    assert "sssp_la's 'mpi' extra" in ran.stderr
