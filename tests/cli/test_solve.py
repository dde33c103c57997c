import csv
import json
from pathlib import Path

import numpy as np
import pytest

import sssp_la
from sssp_la.cli import options
from sssp_la.io import FORMATS
from sssp_la.planning import auto

FROM_1 = "vertex,distance\n1,0\n2,3\n3,7\n4,8\n5,inf\n"
MTX = "%%MatrixMarket matrix coordinate real general\n"


def distances(result):
    return dict(list(csv.reader(result.stdout.splitlines()))[1:])


def test_the_lists_in_the_help_are_the_librarys():
    assert options.FORMATS == FORMATS


def test_the_example_is_solved_and_verified(run):
    result = run("solve", "example", "--source", "Station", "--verify")
    found = distances(result)
    assert (found["Airport"], found["Harbour"], found["Island"]) == ("27", "13", "inf")
    assert "verified" in result.stderr


def test_a_file_named_example_comes_first(run):
    Path("example").write_text("a b 2\n")
    assert distances(run("solve", "example", "-s", "a")) == {"a": "0", "b": "2"}


def test_new_york(run, data):
    result = run("solve", data / "road/USA-road-d.NY.gr.gz", "-s", 1, "--verify", "--threads", 1)
    assert sum(map(int, distances(result).values())) == 186_686_642_878


@pytest.mark.parametrize("method", [name for name in options.METHODS if name != "dawn"])
def test_each_method_writes_the_ids_of_the_file(run, roads, method):
    assert run("solve", roads, "-s", 1, "-m", method.replace("_", "-"), "--verify").stdout == FROM_1


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("-s 1 --method dawn", "0 1 2 1 inf"),
        ("-s 1 --unweighted", "0 1 2 1 inf"),
        ("-s 1 --undirected", "0 3 7 8 2"),
        ("-s 1 --cutoff 7", "0 3 7 inf inf"),
        ("-s 1 --cutoff 6.5 --threads 1", "0 3 inf inf inf"),
        ("-s 1 -s 3", "0 3 0 1 inf"),
        ("--sources 1,3", "0 3 0 1 inf"),
        ("-s 2..3,5", "2 0 0 1 0"),
        ("-s @ids.txt", "0 3 0 1 inf"),
        ("-s 1 -t 4 -t 2", "8 3"),
    ],
)
def test_options(run, roads, words, expected):
    Path("ids.txt").write_bytes(b"\xef\xbb\xbf1\r\n\r\n3\r\n")
    result = run("solve", roads, "--verify", *words.split())
    assert list(distances(result).values()) == expected.split()


@pytest.mark.parametrize(("word", "method"), [("--delta", "delta"), ("--rho", "rho")])
def test_a_parameter_picks_its_method(run, roads, word, method):
    assert f"by {method}_stepping" in run("solve", roads, "-s", 1, word, 2).stderr


def test_columns_and_duplicates(run):
    table = "km,x,y,toll\n5,p,q,1\n2,p,q,7\n"
    words = "solve", "-", "-s", "p", "--source-column", "x", "--target-column", 2, "--weight"
    assert distances(run(*words, "km", stdin=table))["q"] == "2"
    assert distances(run(*words, 3, "--duplicates", "sum", stdin=table))["q"] == "8"


def test_labels_stay_as_written(run):
    table = 'from,to,cost\n"Rome, NY",007,1\n007,@x,2\n@x,Zürich,0.5\n'
    found = distances(run("solve", "-", "-s", "Rome, NY", "-t", "007,Zürich", "-t@x", stdin=table))
    assert found == {"007": "1.0", "Zürich": "3.5", "'@x": "3.0"}


def test_large_integers_are_written_exactly(run):
    big = 2**53 + 1
    result = run("solve", "-", "-s", 1, "--cutoff", big, "--verify", stdin=f"1 2 {big}\n2 3 1\n")
    assert distances(result) == {"1": "0", "2": str(big), "3": "inf"}
    assert "Warning" not in result.stderr


def test_output_files(run, roads):
    for name in ("d.csv", "d.json", "d.npy"):
        assert run("solve", roads, "-s", 1, "-o", name).stdout == ""
    assert Path("d.csv").read_text() == FROM_1
    assert json.loads(Path("d.json").read_text())[3] == {"vertex": 4, "distance": 8}
    assert np.load("d.npy").tolist() == [0, 3, 7, 8, np.inf]


def test_a_terminal_gets_a_short_safe_table(run, terminal):
    edges = "from,to\n" + "".join(f"v{k:02},v{k + 1:02}\n" for k in range(39)) + "v00,a\x9b2J\n"
    result = run("solve", "-", "-s", "v00", stdin=edges)
    assert result.stdout.splitlines()[3].split() == ["v01", "1", "v00", "→", "v01"]
    assert "(7 more)" in result.stdout
    assert "\x9b" not in result.output
    assert "16 more vertices" in result.stderr


def test_an_unreached_target_fails_after_the_rest_is_written(run, roads):
    result = run("solve", roads, "-s", 1, "-t", "5,4", status=1)
    assert distances(result) == {"5": "inf", "4": "8"}
    assert "length 8: 1 → 2 → 3 → 4" in result.stderr
    assert "no path to 5" in result.stderr


def test_a_negative_cycle_is_shown_in_the_ids_of_the_file(run):
    result = run("solve", "-", "-s", 1, stdin=MTX + "3 3 3\n1 2 1\n2 3 2\n3 2 -3\n", status=1)
    assert "2 → 3 → 2" in result.stderr
    assert result.stdout == ""


def test_a_wrong_answer_fails_and_is_not_written(run, roads, monkeypatch):
    def faulty(*arguments, **keywords):
        result = auto.shortest_paths(*arguments, **keywords)
        result.distances[2] += 1
        return result

    monkeypatch.setitem(vars(sssp_la), "shortest_paths", faulty)
    result = run("solve", roads, "-s", 1, "--verify", "-o", "d.csv", status=1)
    assert "vertex 3 has 8 but should have 7" in result.stderr
    assert not Path("d.csv").exists()
    monkeypatch.setattr("sssp_la.experiments.contestants.shortest_paths", faulty)
    assert run("compare", roads, "-s", 1, "-m", "auto", status=1).stdout.endswith(",no\n")


@pytest.mark.parametrize(
    ("words", "content", "message"),
    [
        ("roads.gr -s 0", "", "source 0 is not in the graph; ids are integers from 1 to 5"),
        ("roads.gr -s 1 -t x", "", "target 'x' is not in the graph"),
        ("roads.gr -s 7..9", "", "no vertex has an id from 7 to 9"),
        ("roads.gr -s @none.txt", "", "none.txt: No such file"),
        ("example -s Staton", "", "did you mean 'Station'"),
        ("roads.gr", "", "Missing option"),
        ("none.gr -s 1", "", "none.gr: No such file"),
        (". -s 1", "", "directory"),
        ("roads.gr -s 1 --delta 0", "", "delta must be greater than 0"),
        ("roads.gr -s 1 --delta x", "", "not a valid"),
        ("roads.gr -s 1 --delta 1 -m eic", "", "--delta is for"),
        ("roads.gr -s 1 --cutoff nan", "", "cutoff must be a number"),
        ("roads.gr -s 1 --weight km", "", "--weight='km' chooses a column"),
        ("roads.gr -s 1 --weight km --unweighted", "", "contradict"),
        ("roads.gr -s 1 --format mtx", "", "roads.gr"),
        ("roads.gr -s 1 -o d.xlsx", "", "end the name with"),
        ("roads.gr -s 1 -o none/d.csv", "", "folder does not exist"),
        ("- -s 1", MTX + "2 2 1\n1 2 nan\n", "line 3"),
        ("- -s 1", MTX + "2 2 1\n1 2 3abc\n", "line 3"),
        ("- -s 1 -m sp1", MTX + "2 2 1\n1 2 -1\n", "edge (1, 2) has weight -1.0; use --method"),
        ("- -s 1 --duplicates error", MTX + "2 2 2\n1 2 1\n1 2 1\n", "edge (1, 2) is listed"),
        ("- -s a", "from,to,km,toll\na,b,1,2\n", "with --weight, or pass --unweighted"),
    ],
)
def test_bad_input_names_the_cause(run, roads, words, content, message):
    result = run("solve", *words.split(), stdin=content, status=2)
    assert message in result.stderr
    assert result.stdout == ""


def test_the_graph_is_never_overwritten(run):
    Path("edges.csv").write_text("a,b,1\n")
    run("solve", "edges.csv", "-s", "a", "-o", "./edges.csv", status=2)
    assert Path("edges.csv").read_text() == "a,b,1\n"


def test_it_says_what_it_chose_and_what_it_wrote(run, roads):
    assert "chosen because" in run("solve", roads, "-s", 1).stderr
    said = run("solve", roads, "-s", 1, "--delta", 2.5, "-o", "d.csv").stderr
    assert "Δ = 2.5, rounds" in said
    assert said.endswith("wrote d.csv\n")
    assert "chosen because" not in said


def test_absolute_values_are_taken_before_parallel_links_are_merged(run):
    Path("g.txt").write_text("1 2 -9\n1 2 4\n2 3 -5\n")
    words = "solve", "g.txt", "--abs", "-s", 1, "-t", 3, "--verify"
    assert run(*words).stdout == "vertex,distance\n3,9\n"
    assert run(*words, "--duplicates", "max").stdout == "vertex,distance\n3,14\n"
    assert run(*words, "--semiring", "max_min").stdout == "vertex,distance\n3,5.0\n"
    assert "made absolute" in run(*words).stderr
