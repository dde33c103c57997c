import csv

from sssp_la.cli.options import METHODS


def rows(result):
    return list(csv.DictReader(result.stdout.splitlines()))


def test_info(run, roads):
    facts = {row["property"]: row["value"] for row in rows(run("info", roads, "--undirected"))}
    expected = {
        "vertices": "5",
        "edges": "10",
        "least id": "1",
        "heaviest": "9",
        "symmetric": "yes",
    }
    assert expected.items() <= facts.items()
    assert "'Airport'" in run("info", "example").stdout


def test_info_on_a_graph_without_edges(run):
    assert "isolated vertices,2" in run("info", "-", stdin="p sp 2 0\n").stdout


def test_compare_runs_and_verifies_every_method(run, roads):
    table = rows(run("compare", roads, "-s", 1))
    assert [(row["method"], row["verified"]) for row in table] == [(m, "yes") for m in METHODS]
    assert table[METHODS.index("dijkstra")]["expansions"] == "4"


def test_compare_says_which_methods_refuse_negative_weights(run):
    result = run("compare", "-", "-s", "a", stdin="a b 2\nb c -1\n")
    assert [row["method"] for row in rows(result)] == ["auto", "bellman_ford", "dawn"]
    assert "dijkstra" in result.stderr


def test_compare_fails_when_every_method_refuses(run):
    result = run("compare", "-", "-s", "a", "-m", "sp1", "-m", "eic", stdin="a b -1\n", status=2)
    assert result.stdout == ""
    assert "use --method bellman_ford" in result.stderr
