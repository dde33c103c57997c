"""`sssp-la route`."""

import csv
import json
from pathlib import Path

import pandas as pd
import pytest

ROUTES = 'source,target,distance,route\n1,4,8,"[1, 2, 3, 4]"\n2,2,0,[2]\n1,5,inf,[]\n'


@pytest.mark.parametrize(
    "pairs",
    [
        "1,4\n2,2\n1,5",
        "\ufefforigin;destination\r\n01; 4\r\n;\r\n2;2\r\n1;5\r\n",
        "trips\tTo\tFrom\n7\t4\t1\n7\t2\t2\n\n7\t5\t1\n",
    ],
)
def test_lengths_and_routes_in_the_ids_of_the_file(run, roads, pairs):
    Path("pairs.csv").write_bytes(pairs.encode())
    result = run("route", roads, "--pairs", "pairs.csv")
    assert result.stdout == ROUTES
    assert "no route for 1 of 3 pairs" in result.stderr


def test_files_and_names(run):
    Path("net.csv").write_text(
        'source,target,weight\n=A1,"Köln, Hbf",1.5\n"Köln, Hbf",Bonn,2\n', "utf-8"
    )
    Path("pairs.csv").write_text("=A1,Bonn\nBonn,=A1\n")
    for name in "out.csv", "out.json":
        run("route", "net.csv", "--pairs", "pairs.csv", "-o", name)
    stops = ["=A1", "Köln, Hbf", "Bonn"]
    assert json.loads(Path("out.json").read_bytes()) == [
        {"source": "=A1", "target": "Bonn", "distance": 3.5, "route": stops},
        {"source": "Bonn", "target": "=A1", "distance": None, "route": []},
    ]
    row = list(csv.reader(Path("out.csv").read_text("utf-8").splitlines()))[1]
    assert (row[:3], json.loads(row[3])) == (["'=A1", "Bonn", "3.5"], stops)


def test_parquet(run, roads):
    parquet = pytest.importorskip("pyarrow.parquet")
    Path("pairs.csv").write_text("1,4\n1,5\n")
    run("route", roads, "--pairs", "pairs.csv", "-o", "out.parquet")
    assert parquet.read_table("out.parquet")["route"].to_pylist() == [[1, 2, 3, 4], []]


def test_a_terminal_gets_columns(run, roads, terminal):
    Path("pairs.csv").write_text("1,4\n" * 30)
    result = run("route", roads, "--pairs", "pairs.csv")
    assert "1 → 2 → 3 → 4" in result.stdout
    assert "5 more pairs" in result.stderr


@pytest.mark.parametrize(
    ("pairs", "more", "cause"),
    [
        (b"1,4\n1,9\n", (), "line 2: destination 9 is not in the graph"),
        (b"a,b\n1,4\n", (), "must say origin and destination"),
        (b"1,1..3\n", (), "destination '1..3'"),
        (b"1,4,20\n", (), "line 1: 2 columns are needed, not 3"),
        (b"origin,destination\n", (), "no pair"),
        (b'1,"4\n', (), "line 1"),
        (b"\xff\xfe1", (), "cut short"),
        (b"1,4\n", ("-o", "out.npy"), "cannot hold routes"),
        (b"1,4\n", ("-o", "pairs.csv"), "file of pairs"),
    ],
)
def test_bad_input(run, roads, pairs, more, cause):
    Path("pairs.csv").write_bytes(pairs)
    assert cause in run("route", roads, "--pairs", "pairs.csv", *more, status=2).stderr
    assert Path("pairs.csv").read_bytes() == pairs


def test_flows_stand_beside_the_links(run):
    Path("net.csv").write_text("from,to,weight,=km\nb,c,2,\na,b,5,1.5\na,b,3,4\n")
    Path("pairs.csv").write_text("origin;destination;Demand\na;c;2,5\na;b;10\n")
    words = "route", "net.csv", "--pairs", "pairs.csv"
    expected = "tail,head,weight,'=km,flow\nb,c,2,,2.5\na,b,5,1.5,0\na,b,3,4,12.5\n"
    assert run(*words, "--flows", "-").stdout == expected
    assert run(*words, "--flows", "f.csv").stdout == (plain := run(*words)).stdout
    assert Path("f.csv").read_text() == expected
    assert "--flows" in plain.stderr
    run(*words, "--flows", "f.json")
    first = {"tail": "b", "head": "c", "weight": 2, "=km": None, "flow": 2.5}
    assert json.loads(Path("f.json").read_text())[0] == first
    run(*words, "--flows", "f.parquet")
    assert pd.read_parquet("f.parquet")["flow"].tolist() == [2.5, 0, 12.5]


@pytest.mark.parametrize(
    ("pairs", "flows", "cause"),
    [
        ("1,4\n", "f.csv", "names origin, destination and demand"),
        ("from,to,trips\n1,4,many\n", "f.csv", "line 2: the demand 'many'"),
        ("from,to,trips\n1,4,-1\n", "f.csv", "line 2: the demand must be"),
        ("from,to,trips\n1,4,1\n", "pairs.csv", "is the file of pairs"),
    ],
)
def test_flows_that_cannot_be_written(run, roads, pairs, flows, cause):
    Path("pairs.csv").write_text(pairs)
    assert cause in run("route", roads, "--pairs", "pairs.csv", "--flows", flows, status=2).stderr
