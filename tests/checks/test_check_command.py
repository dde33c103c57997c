"""`sssp-la check`."""

import csv
import io
import json
import shlex
import shutil
import sys
from pathlib import Path

import pytest
from checks.solvers import DIJKSTRA, WRONG
from click.testing import CliRunner

import sssp_la
from sssp_la.checks.case import Case
from sssp_la.checks.program import Program
from sssp_la.cli import main

AWK = """
/^%/ { next }
!n { n = $1; next }
{ m++; u[m] = $1; v[m] = $2; w[m] = $3 }
END {
    d[s] = 0
    do {
        changed = 0
        for (k = m; k; k--)
            if (u[k] in d && (!(v[k] in d) || d[u[k]] + w[k] < d[v[k]])) {
                d[v[k]] = d[u[k]] + w[k]; changed = 1
            }
    } while (changed)
    for (k = 1; k <= n; k++) if (k in d) printf "%.17g\\n", d[k]; else print "inf"
}
"""
CLASS = {
    "=ada": (DIJKSTRA, "right"),
    "bo": (WRONG["delta: heavy from the first members"][0], "wrong"),
    "cy": ("import ctypes\ndef solve(A, s):\n    ctypes.string_at(0)", "crash"),
    "di": ("def solve(A, s):\n    while True: pass", "timeout"),
    "ed": ("def solve(A, s)", "unusable"),
    "flo": ("def slove(A, s): pass", "unusable"),
    "gus": ("import os\nos._exit(0)", "crash"),
    "hal": ("def solve(A, s):\n    return A.nrows", "error"),
}


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("class").mkdir()
    for name, (source, _) in CLASS.items():
        Path("class", f"{name}.py").write_text(source)

    def run(*words, status):
        result = CliRunner().invoke(main, ["check", *words], catch_exceptions=False)
        assert result.exit_code == status, result.output
        assert "unexpected" not in result.stderr
        return result

    return run


def test_a_class_is_marked_by_one_command(run):
    result = run("class:solve", "--kind=scipy", "--timeout=2", "--save=small", status=1)
    rows = list(csv.DictReader(io.StringIO(result.stdout)))
    marks = [(Path(row["solver"]).stem, row["verdict"]) for row in rows]
    assert marks == [(name, verdict) for name, (_, verdict) in CLASS.items()]
    assert "first members" in rows[1]["likely_mistake"]
    assert sssp_la.read_graph("small/bo.mtx").n == 3
    assert "2 crash" in result.stderr
    assert not Path("class/__pycache__").exists()


def test_rows_go_to_a_file_and_names_are_no_formulas(run, monkeypatch):
    monkeypatch.chdir("class")
    run("=*.py:solve", "--kind=scipy", "-o", "marks.csv", status=0)
    assert Path("marks.csv").read_text().splitlines()[1].startswith("'=ada.py:solve,right,")


def test_one_solver_gets_a_full_report(run):
    Path("signed.txt").write_text("1 2 -1\n")
    Path("plain.txt").write_text("1 2 1\n")
    words = "class/bo.py:solve", "signed.txt", "plain.txt", "--kind=scipy", "-o", "marks.json"
    result = run(*words, status=1)
    assert "solve(A, 0, delta=2.0)" in result.stdout
    assert "skipped signed.txt: it has negative weights" in result.stderr
    assert json.loads(Path("marks.json").read_text())[0]["verdict"] == "wrong"


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ([], "FILE.py:FUNCTION"),
        (["class/bo.py"], "FILE.py:FUNCTION"),
        (["none.py:solve"], "no such Python file"),
        (["class/flo.py:solve"], "no function 'solve'"),
        (["class:solve", "none.mtx"], "none.mtx"),
        (["class:solve", "class"], "nothing was checked"),
        (["class:solve", "-o", "marks.npy"], ".csv or .json"),
        (["class:solve", "--rtol=2"], "rtol"),
        (["--command", "awk"], "{file}"),
        (["--command", "./none {file} {source}"], "no program"),
    ],
)
def test_bad_input(run, words, said):
    assert said in run(*words, status=2).stderr


def test_the_corpus_is_written(run):
    run("--write-corpus", "corpus", status=0)
    assert Path("corpus/detour.expected").read_text() == "1 0\n2 1\n3 2\n"


@pytest.mark.skipif(not shutil.which("awk"), reason="needs awk")
def test_a_program_in_another_language(run):
    command = "awk -v s={source} -f 'my solver.awk' {file}"
    Path("my solver.awk").write_text(AWK)
    assert "right in all" in run("--command", command, status=0).stdout
    Path("my solver.awk").write_text(AWK.replace("w[m] = $3", "w[m] = int($3)"))
    report = run("--command", command, status=1).stdout
    assert "vertex 2 has 0 but should have 0.1" in report
    assert "2 2 1\n1 2 0.1\nEND\nawk -v s=1 -f 'my solver.awk' graph.mtx" in report


@pytest.mark.parametrize(
    ("code", "fault"),
    [
        ("print('0 4.0 inf')", ""),
        ("print([0, 4, None])", ""),
        ("print('vertex,distance', '3,inf', '1,0', '2,4', sep=chr(10))", ""),
        ("print('0: 0', '1: 4', '2: unreachable', sep=chr(10))", ""),
        ("assert sys.argv[2:] == ['1', '$(x);0'] and open(sys.argv[1]); print(0, 4, 'inf')", ""),
        ("print('1 0', '1 4', '3 inf', sep=chr(10))", "bad output"),
        ("print('No negative cycle'); print(0, 4, 'inf')", ""),
        ("print('Found a negative-weight cycle!'); print(0, 4, 'inf')", "wrong"),
        ("print(0, 4)", "bad output"),
        ("print(0, 4, 'far')", "bad output"),
        ("while True: print(0)", "bad output"),
        ("while True: print(0, file=sys.stderr)", "timeout"),
        ("sys.exit('no')", "error"),
        ("os.kill(os.getpid(), 9)", "crash"),
        ("os.remove(sys.argv[1])", "changed input"),
    ],
)
def test_what_a_program_prints(tmp_path, code, fault):
    (folder := tmp_path / "a b; $c {source}").mkdir()
    words = sys.executable, "-Sc", f"import os, sys\n{code}", "{file}", "{source}", "$(x);{source0}"
    program = Program(shlex.join(words), folder)
    reply = program.run(Case.of([(0, 1, 4)], 3), 0.3 if fault == "timeout" else 10)
    assert reply.fault == fault
    assert reply.declined == (fault in ("wrong", "error"))
    assert fault or reply.distances.tolist() == [0, 4, float("inf")]


def test_absolute_weights_make_a_graph_usable(run):
    Path("signed.txt").write_text("1 2 -3\n")
    run("class/=ada.py:solve", "signed.txt", "--kind", "scipy", status=2)
    run("class/=ada.py:solve", "signed.txt", "--kind", "scipy", "--abs", status=0)
