"""`compare`, its table, its plot and its command."""

import csv
import json

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from matplotlib.figure import Figure
from scipy.sparse import csgraph

import sssp_la
from sssp_la import compare, generators, viz
from sssp_la.cli import main
from sssp_la.planning.methods import METHODS

GRID = generators.grid(4)


@pytest.fixture(autouse=True)
def run_once(monkeypatch):
    monkeypatch.setattr("sssp_la.experiments.timing._PATIENCE", ())


@pytest.fixture
def folder(tmp_path):
    sssp_la.write_graph(GRID, tmp_path / "a.mtx")
    (tmp_path / "b.csv").write_text("from,to,km\n=x,y,-2\ny,=x,1\n")
    (tmp_path / "c.mtx").write_text("%%MatrixMarket matrix coordinate real general\n2 2 5\n")
    (tmp_path / "README.md").write_text("Not a graph")
    return tmp_path


def test_every_method_on_every_file_and_a_row_for_each_failure(folder):
    frame = compare(folder, sources=2).to_pandas()
    a, b, c = (rows for _, rows in frame.groupby("graph"))
    assert a.method.tolist() == [name for name in ("auto", *METHODS) for _ in range(2)]
    assert set(a.verdict) == {"right"}
    verdicts = dict(zip(b.method, b.verdict, strict=True))
    assert [verdicts[k] for k in ("dijkstra", "auto", "dawn")] == [
        "refused",
        "negative cycle",
        "right",
    ]
    assert "weights of 0 or more" in b.problem[b.method == "eic"].iloc[0]
    assert (c.verdict.tolist(), "declares 5" in c.problem.iloc[0]) == (["unusable"], True)
    assert set(compare(folder / "b.csv", sources=1, weights=abs)["verdict"]) == {"right"}


def test_a_row_has_the_counts_and_the_parameters_of_its_run():
    (row,), stats = (
        compare(GRID, "delta_stepping", sources=[3]),
        sssp_la.delta_stepping(GRID, 3).stats,
    )
    for name in "rounds", "edges_scanned", "nFrontier", "nSync", "nTrav":
        assert row[name] == stats[name]
    assert (row["delta"], row["source"], row["seconds"] > 0) == (stats.parameters["delta"], 3, True)


def test_lists_are_swept_for_the_methods_that_take_them():
    table = compare(
        GRID,
        ["delta_stepping", "dijkstra"],
        sources=[0],
        delta=[1, 9],
        threads=(1, 2),
        targets=[5, 6],
    )
    assert list(zip(table["delta"], table["threads"], strict=True)) == [
        *((1, 1), (1, 2), (9, 1), (9, 2), (None, 1), (None, 2))
    ]
    assert max(table["reached"]) < 16


def test_the_sources_are_seeded_and_the_same_for_every_method():
    first, again, other = (compare(GRID, ["sp1", "eic"], seed=k)["source"] for k in (0, 0, 1))
    assert first == again == first[:4] * 2 != other


def test_functions_of_ones_own():
    def scipys(G, s, limit=np.inf):
        return csgraph.dijkstra(G.to_scipy(), indices=s, limit=limit)

    methods = [scipys, lambda G, s: 1 / 0, lambda G, s: [0], "dawn"]
    table = compare({"grid": GRID}, methods, sources=[0], limit=[np.inf, 1])
    assert table["method"] == ["scipys", "scipys", "<lambda>", "<lambda> #2", "dawn"]
    assert table["verdict"] == ["right", "wrong", "error", "wrong", "right"]
    assert table[2]["problem"] == "ZeroDivisionError: division by zero"
    assert "&lt;lambda&gt;" in table._repr_html_()


@pytest.mark.parametrize(
    ("options", "error", "cause"),
    [
        ({"methods": "astar"}, sssp_la.ParameterError, "one of auto"),
        ({"methods": "dijkstra", "delta": 3}, TypeError, "'delta'"),
        ({"delta": []}, sssp_la.ParameterError, "empty"),
        ({"sources": 0}, sssp_la.ParameterError, "sources"),
    ],
)
def test_bad_arguments(options, error, cause):
    with pytest.raises(error, match=cause):
        compare(GRID, **options)


def test_a_line_that_remains_alone_is_named_after_its_method():
    table = compare(GRID, ["dijkstra", "delta_stepping"], delta=[2, 500])
    ax = viz.plot_comparison(table, "delta", "rounds", ax=Figure().subplots())
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["delta_stepping"]


def test_any_column_can_be_plotted_against_any_other():
    table = compare({"$a$": GRID, "b": generators.grid(5)}, ["delta_stepping"], delta=[2, 500])
    frame = table.to_pandas()

    def plotted(table, x, y):
        ax = viz.plot_comparison(table, x, y, ax=Figure().subplots())
        ax.figure.draw_without_rendering()
        return ax

    ax = plotted(table, "delta", "rounds")
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["$a$", "b"]
    medians = frame[frame.graph == "b"].groupby("delta").rounds.median()
    assert ax.lines[1].get_ydata().tolist() == medians.tolist()
    ax = plotted(frame, "graph", "verdict")
    assert [label.get_text() for label in ax.get_xticklabels()] == ["$a$", "b"]
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["delta=2", "delta=500"]
    with pytest.raises(sssp_la.ParameterError, match="the columns are graph"):
        plotted(table, "delta", "speed")


def test_the_command_takes_folders_and_lists(folder):
    def run(*words):
        return CliRunner().invoke(main, ["compare", *map(str, words)])

    words = folder, "-m", "delta-stepping,dawn", "--delta", "1,4", "--random-sources", 1
    rows = list(csv.DictReader((shown := run(*words)).stdout.splitlines()))
    assert shown.exit_code == 0
    assert [row["verdict"][:3] for row in rows] == ["rig"] * 3 + ["ref", "ref", "rig", "unu"]
    assert "--abs" in rows[3]["problem"]
    (out := folder / ".out").mkdir()
    for suffix in "parquet", "json":
        written = run(*words, "--abs", "-o", out / f"t.{suffix}")
        assert written.exit_code == 0
        assert written.stderr.endswith(": 6 right, 1 unusable\n")
    assert pd.read_parquet(out / "t.parquet").delta.dropna().tolist() == [1, 4, 1, 4]
    assert json.loads((out / "t.json").read_text())[3]["verdict"] == "right"
    assert run(folder / "c.mtx", "-s", 1).exit_code == run(folder, "--delta", "x").exit_code == 2
    assert run(folder / "b.csv", "-s", "y").exit_code == 1


def with_limit(G, s, cutoff=np.inf, targets=None):
    return csgraph.dijkstra(G.to_scipy(), indices=s, limit=cutoff)


def cries_wolf(G, s):
    return sssp_la.bellman_ford([[0, -1], [-1, 0]], 0)


@pytest.mark.parametrize(
    ("method", "options", "verdict"),
    [
        (lambda G, s: sssp_la.dijkstra(G, s, cutoff=0), {}, "wrong"),
        (lambda G, s: sssp_la.dijkstra(G, s, targets=[s]), {}, "wrong"),
        (lambda G, s: sssp_la.shortest_paths(G, s, semiring="max_min"), {}, "wrong"),
        (lambda G, s: [10**400] * G.n, {}, "wrong"),
        (lambda G, s: sssp_la.dijkstra(G, "nowhere"), {}, "error"),
        (cries_wolf, {}, "wrong"),
        (with_limit, {"cutoff": 200}, "right"),
        (with_limit, {"targets": [1, 9]}, "right"),
        (lambda G, s, cutoff: with_limit(G, s, 0), {"cutoff": 400}, "wrong"),
        ("dijkstra", {"cutoff": 200, "targets": [1, 9]}, "right"),
        ("dawn", {"cutoff": 2}, "right"),
        ("hub_labels", {"targets": [3]}, "right"),
    ],
)
def test_an_answer_is_judged_by_the_question_that_was_asked(method, options, verdict):
    assert compare(GRID, method, sources=[0], **options)["verdict"] == [verdict]


def test_integers_must_be_exact_and_every_repetition_right(monkeypatch):
    off = compare([[0, 10**10], [0, 0]], lambda G, s: [0, 10**10 + 5], sources=[0])
    monkeypatch.setattr("sssp_la.experiments.timing._PATIENCE", (99,))
    answers = iter([[0, 7], [0, 1]])
    at_first = compare([[0, 1], [0, 0]], lambda G, s: next(answers), sources=[0])
    assert off["verdict"] == at_first["verdict"] == ["wrong"]


def test_sources_from_an_iterator_and_a_folder_in_a_dict(folder):
    table = compare({"grid": GRID, "more": folder}, "auto", sources=iter([0]))
    assert table["graph"] == ["grid", "more/a.mtx", "more/b.csv", "more/c.mtx"]
    assert table["verdict"][:2] == ["right", "right"]


def test_a_saved_table_is_plotted_like_the_original_and_without_wrong_answers(tmp_path):
    methods = ["delta_stepping", lambda G, s, delta: {s: 0}]
    table = compare(GRID, methods, sources=2, delta=[1, 1000], direction=["push", "pull"])
    table.save(tmp_path / "t.csv")
    for each in table, pd.read_csv(tmp_path / "t.csv"):
        ax = viz.plot_comparison(each, "delta", "seconds", ax=Figure().subplots())
        assert len(ax.lines) == 2
