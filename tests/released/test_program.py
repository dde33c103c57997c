"""A program in the interface of the first release. It is never edited to suit a later one."""

import math

import numpy as np
import pytest
from click.testing import CliRunner

import sssp_la
from sssp_la.cli import main

TOWN = sssp_la.example_graph()
CALLS = {
    "shortest_paths": (("auto",), {}),
    "delta_stepping": ((8,), {}),
    "delta_star_stepping": ((8,), {"queue": "array", "fusion": True}),
    "rho_stepping": ((2,), {"queue": "tournament", "fusion": False}),
    "radius_stepping": ((2,), {"queue": "auto", "fusion": None}),
    "dijkstra": ((), {"queue": "array", "fusion": None}),
    "stepping": ((np.median,), {"finish": True, "queue": "auto", "fusion": None}),
    "bellman_ford": ((), {}),
    "sp1": ((), {"out_version": True}),
    "sp2": ((), {"out_version": False}),
    "eic": ((3, 0.9), {"dynamic": False, "pull": False}),
}
OPTIONS = {"targets": ["Harbour"], "cutoff": 15, "threads": 1, "trace": True, "progress": False}
STEP = """round formula semiring mask direction threshold weights frontier_size improved_count
edges_scanned final_counts seconds frontier improved masked final product distances"""


@pytest.mark.parametrize("name", CALLS)
def test_one_search(name):
    arguments, keywords = CALLS[name]
    r = getattr(sssp_la, name)(TOWN, "Station", *arguments, **keywords, **OPTIONS)
    assert (r["Harbour"], r["Airport"], r.graph) == (13, math.inf, TOWN)
    assert r.path_to("Harbour") == ["Station", "Market", "Bridge", "Harbour"]
    assert sum(edge.weight for edge in r.edges_to("Harbour")) == 13
    assert r.vector.nvals == np.isfinite(r).sum() == (r.nearest >= 0).sum() == r.tree().nnz + 1
    assert list(r.to_pandas()) == ["distance", "parent", "nearest"]
    assert {"method", "parameters", "expansions", "edges_scanned", "seconds"} < set(r.stats)
    assert [step.round for step in r.trace] == list(range(r.stats.rounds + 1))
    assert all(hasattr(r.trace[1], field) for field in STEP.split())
    assert r.trace[1].semiring == "min.plus"
    assert sssp_la.verify(TOWN, "Station", r)
    assert sssp_la.certify(TOWN, "Station", r)


@pytest.mark.parametrize(
    ("name", "parameters", "work"),
    [
        ("delta_stepping", {"delta": 8}, (12, 14, 24)),
        ("delta_star_stepping", {"delta": 4}, (8, 17, 31)),
        ("rho_stepping", {"rho": 2}, (8, 14, 25)),
        ("radius_stepping", {"rho": 2}, (8, 12, 23)),
        ("dijkstra", {}, (9, 12, 23)),
        ("bellman_ford", {}, (8, 27, 41)),
        ("sp1", {}, (12, 12, 46)),
        ("sp2", {}, (8, 12, 46)),
        ("sp2", {"out_version": True}, (8, 12, 46)),
        ("dawn", {"direction": "push"}, (4, 12, 23)),
    ],
)
def test_the_counts_keep_their_meanings(name, parameters, work):
    stats = sssp_la.shortest_paths(sssp_la.example_graph(), "Station", name, **parameters).stats
    assert (stats.rounds, stats.expansions, stats.edges_scanned) == work
    assert parameters.items() <= stats.parameters.items()


def test_hops_and_streams():
    assert sssp_la.dawn(TOWN, "Station", "pull").stats.parameters == {"direction": "pull"}
    assert sssp_la.dawn(TOWN, "Station", direction="push")["Harbour"] == 1
    batches = list(sssp_la.iter_fixed(TOWN, "Station", "sp1", out_version=True, cutoff=15))
    assert [part.tolist() for part in batches[0]] == [["Station"], [0]]
    assert sssp_la.k_rho(TOWN, 3, samples=None, seed=0) == 2


def test_many_searches(tmp_path):
    sssp_la.factorize(TOWN, threads=1).save(tmp_path / "town")
    for A in (
        TOWN,
        sssp_la.prepare(TOWN.to_scipy() * 1),
        sssp_la.load_factorization(tmp_path / "town"),
    ):
        table = sssp_la.distance_matrix(A, dtype=np.float32, threads=1, progress=False)
        assert np.array_equal(table, sssp_la.csgraph.shortest_path(TOWN.to_scipy()))
    assert sssp_la.pair_distances(TOWN, ["Station"], ["Harbour"], unweighted=True).tolist() == [1]
    assert len(list(sssp_la.iter_distances(TOWN, block_size=5, cutoff=9, sparse=True))) == 3


def test_pictures(tmp_path):
    r = sssp_la.delta_stepping(TOWN, "Station", 8, trace=True)
    sssp_la.viz.step_through(r).save(tmp_path / "run.html")
    assert "Harbour" in (tmp_path / "run.html").read_text(encoding="utf-8")


def test_the_command_line():
    words = "solve example --source Station --target Harbour --method delta_stepping --delta 8"
    done = CliRunner().invoke(
        main, [*words.split(), "--cutoff", "20", "--threads", "1", "--verify"]
    )
    assert (done.exit_code, done.stdout) == (0, "vertex,distance\nHarbour,13\n")
