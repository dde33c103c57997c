"""`sssp-la matrix`."""

import json
from pathlib import Path

import numpy as np


def test_csv_uses_the_ids_of_the_file(run, roads):
    result = run("matrix", roads, "--sources", "5,1", "--targets", "3..5")
    assert result.stdout == "source,3,4,5\n5,9,10,0\n1,7,8,inf\n"


def test_all_pairs_to_a_file(run, roads):
    for name in "D.npy", "D.csv", "D.json":
        assert "5 × 5" in run("matrix", roads, "--output", name).stderr
    assert np.load("D.npy")[4].tolist() == [2, 5, 9, 10, 0]
    assert np.array_equal(np.loadtxt("D.csv", delimiter=",", skiprows=1)[:, 1:], np.load("D.npy"))
    assert json.loads(Path("D.json").read_text())["distances"][3] == [None, None, None, 0, None]


def test_cutoff_and_hops(run, roads):
    result = run("matrix", roads, "-s", 5, "--unweighted", "--cutoff", 2)
    assert result.stdout.splitlines()[1] == "5,1,2,inf,2,0"


def test_large_integers_stay_exact(run):
    Path("far.gr").write_text(f"p sp 3 1\na 1 2 {2**53 + 1}\n")
    assert run("matrix", "far.gr", "-s", 1).stdout.splitlines()[1] == f"1,0,{2**53 + 1},inf"


def test_a_terminal_gets_a_preview(run, terminal):
    assert "5 more targets" in run("matrix", "example").stderr


def test_a_failure_leaves_the_old_output(run):
    Path("loop.gr").write_text("p sp 3 2\na 1 2 -1\na 2 1 -1\n")
    Path("D.csv").write_text("old")
    assert "cycle" in run("matrix", "loop.gr", "-o", "D.csv", status=1).stderr
    assert Path("D.csv").read_text() == "old"
