"""Output that carries parents and routes, the long table, and what was read."""

import csv
import json
from pathlib import Path

import pytest
from file_samples import SAMPLES
from pyarrow import parquet

import sssp_la

ZONES = "<FIRST THRU NODE> 3\n" + SAMPLES["g.tntp"]


def test_parents_and_routes(run, roads):
    words = "solve", roads, "-s", "1,3", "-t", "1,4,5", "--parents", "--routes"
    expected = [
        {"vertex": 1, "distance": 0, "parent": None, "nearest": 1, "route": [1]},
        {"vertex": 4, "distance": 1, "parent": 3, "nearest": 3, "route": [3, 4]},
        {"vertex": 5, "distance": None, "parent": None, "nearest": None, "route": None},
    ]
    lines = ["vertex,distance,parent,nearest,route", "1,0,,1,[1]", '4,1,3,3,"[3, 4]"', "5,inf,,,"]
    assert run(*words, status=1).stdout.splitlines() == lines
    for name in ("d.json", "d.parquet"):
        run(*words, "-o", name, status=1)
    assert json.loads(Path("d.json").read_text()) == expected
    assert parquet.read_table("d.parquet").to_pylist() == expected


def test_routes_in_another_semiring(run, roads):
    words = "solve", roads, "-s", 1, "-t", "4,5", "--routes", "--semiring", "max_min"
    rows = csv.DictReader(run(*words, status=1).stdout.splitlines())
    assert [row["route"] for row in rows] == ["[1, 4]", ""]


def test_names_in_routes_stay_text(run):
    words, table = ("solve", "-", "-s", "=A1", "-t", "Köln, Hbf"), 'from,to\n=A1,"Köln, Hbf"\n'
    (row,) = csv.DictReader(run(*words, "--parents", "--routes", stdin=table).stdout.splitlines())
    assert (row["parent"], json.loads(row["route"])) == ("'=A1", ["=A1", "Köln, Hbf"])
    run(*words, "--routes", "-o", "d.parquet", stdin=table)
    assert parquet.read_table("d.parquet")["route"].to_pylist() == [["=A1", "Köln, Hbf"]]


def test_the_long_table(run, roads):
    words = "matrix", roads, "-s", "5,1", "-t", "4,5"
    assert run(*words, "--long").stdout == "source,target,distance\n5,4,10\n5,5,0\n1,4,8\n1,5,inf\n"
    for name in ("D.json", "D.parquet"):
        run(*words, "--long", "-o", name)
    assert json.loads(Path("D.json").read_text())[3] == {"source": 1, "target": 5, "distance": None}
    assert parquet.read_table("D.parquet").to_pylist()[0] == {
        "source": 5,
        "target": 4,
        "distance": 10,
    }
    run(*words, "-o", "D.parquet")
    assert parquet.read_table("D.parquet").to_pylist()[0] == {"source": 5, "4": 10, "5": 0}


def test_the_long_table_on_a_terminal(run, roads, terminal):
    assert run("matrix", roads, "-s", 5, "-t", 4, "--long").stdout.split()[-3:] == ["5", "4", "10"]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("solve -s 1 --routes", "needs --target"),
        ("solve -s 1 --parents -o d.npy", "only distances"),
        ("matrix --long -o D.npy", "no long form"),
        ("info --no-through 1 --all-through", "contradict"),
        ("info --no-through 9", "closed vertex 9 is not in the graph"),
    ],
)
def test_options_that_do_not_fit(run, roads, words, cause):
    assert cause in run(*words.split(), roads, status=2).stderr


def test_a_huge_id(run):
    table = f"1 2 5\n2 {2**63} 7\n"
    assert run("solve", "-", "-s", 1, stdin=table).stdout.split()[1:] == [
        "1,0",
        "2,5",
        f"{2**63},12",
    ]
    assert run("solve", "-", "-s", "1..2", "-t", 2**63, stdin=table).stdout.endswith(",7\n")


def test_the_reading_is_shown(run):
    line = "read as an edge list; from 'from' to 'to'; directed; weight 'km'; passed over 'id'"
    table = "id,from,to,km\n1,a,b,5\n"
    assert line in run("solve", "-", "-s", "a", stdin=table).stderr
    assert line in run("info", "-", stdin=table).stdout


@pytest.mark.parametrize(
    ("words", "closed"), [("", 2), ("--no-through 2..4", 3), ("--all-through", 0)]
)
def test_closed_vertices(run, words, closed):
    said = run("info", "-", *words.split(), stdin=ZONES).stdout
    assert f"{closed} closed to through traffic" in said if closed else "closed" not in said


def test_closed_vertices_are_read_lifted_and_saved(tmp_path):
    (path := tmp_path / "g.tntp").write_text(ZONES)
    assert sssp_la.Graph(path).no_through.tolist() == [1, 2]
    assert sssp_la.read_graph(path, no_through=()).no_through.tolist() == []
    for G in (sssp_la.read_graph(path, no_through=[4, 2]), sssp_la.Graph([[0]], no_through=0)):
        sssp_la.write_graph(G, saved := tmp_path / "g.mtx")
        assert sssp_la.read_graph(saved).no_through.tolist() == G.no_through.tolist()
    saved.write_text(saved.read_text().replace("[1]", "[2]"))
    with pytest.raises(sssp_la.GraphFormatError, match="numbers from 1 to 1"):
        sssp_la.read_graph(saved)
