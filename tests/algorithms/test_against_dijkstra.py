"""Every method against independent answers, on random and real graphs."""

import csv
from contextlib import nullcontext
from math import inf

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse import csgraph
from support import (
    WEIGHTED,
    as_if_large,
    assert_routes,
    every_method,
    every_weighted,
    exact,
    problems,
    regroups,
)

import sssp_la
from sssp_la import Graph, generators
from sssp_la.graph import inside

pytestmark = pytest.mark.filterwarnings("ignore:float64 rounds")


def assert_equal(r, answer):
    assert list(r) == (pytest.approx(answer, rel=1e-12, abs=0) if regroups(r) else answer)


@every_weighted
@settings(max_examples=60)
@given(problems(), st.booleans())
def test_small_graphs(solve, problem, large):
    A, sources = problem
    G = Graph(A)
    with as_if_large() if large else nullcontext():
        first, again = solve(G, sources), solve(G, sources)
    assert_equal(first, exact(A, sources))
    assert list(again) == list(first)
    assert_routes(first, sources)


@every_method
@settings(max_examples=40)
@given(problems(st.integers(0, 6)), st.none() | st.floats(0, 12), st.data())
def test_targets_and_cutoff_leave_nothing_tentative(solve, problem, cutoff, data):
    A, sources = problem
    targets = data.draw(st.none() | st.sets(st.integers(0, A.shape[0] - 1), max_size=3))
    r = solve(A, sources, targets=targets, cutoff=cutoff)
    for v, true in enumerate(exact(A, sources, hops=solve is sssp_la.dawn)):
        answer = true if cutoff is None or true <= cutoff else inf
        assert r[v] in ([answer] if targets is None or v in targets else [answer, inf])
    assert_routes(r, sources)


@given(problems(), st.floats(5e-324, allow_nan=False) | st.integers(1, 2**70))
def test_any_delta(problem, delta):
    A, sources = problem
    for method in (sssp_la.delta_stepping, sssp_la.delta_star_stepping):
        assert list(method(A, sources, delta)) == exact(A, sources)


@given(problems(), st.sampled_from(["auto", "push", "pull"]))
def test_hop_counts(problem, direction):
    A, sources = problem
    r = sssp_la.dawn(A, sources, direction)
    assert list(r) == exact(A, sources, hops=True)
    assert_routes(r, sources)


GRAPHS = {
    "kron": lambda: generators.kronecker(11),
    "directed": lambda: generators.kronecker(10, directed=True, weights="float"),
    "heavy": lambda: generators.uniform_random(1000, 8, weights="heavy"),
    "road": lambda: generators.road(900, one_way=0.2),
    "dag": lambda: generators.dag(900, 12, weights="normal"),
}


@every_method
@pytest.mark.parametrize("name", GRAPHS)
def test_threads_change_nothing(solve, name):
    A = GRAPHS[name]()
    G, s = Graph(A), int(np.diff(A.indptr).argmax())
    one = solve(G, s, threads=1)
    with as_if_large():
        two = solve(G, s, threads=2)
        assert np.array_equal(one.parents, two.parents)
    assert np.array_equal(one, two)
    assert_equal(one, csgraph.dijkstra(A, indices=s, unweighted=solve is sssp_la.dawn).tolist())


def test_public_graphs(data):
    with open(data / "expected.tsv") as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    assert rows
    for row in rows:
        named = {"weight": 2} if "bitcoin" in row["file"] else {}
        G = sssp_la.read_graph(data / row["file"], directed=row["directed"] == "yes", **named)
        written = int(row["source"]) if row["source"].isdigit() else row["source"]
        s = inside(G).labels.at(inside(G).labels.as_in_file().position(written))
        assert summary(sssp_la.dawn(G, s)) == (int(row["reached"]), int(row["sum_of_hops"]))
        if row["sum_of_distances"] == "negative cycle":
            with pytest.raises(sssp_la.NegativeCycleError):
                sssp_la.shortest_paths(G, s)
            continue
        quick = ["delta_stepping", "delta_star_stepping", "rho_stepping", "eic", "auto", "prepared"]
        for name in quick if G.n > 10_000 else WEIGHTED:
            answer = int(row["reached"]), float(row["sum_of_distances"])
            assert summary(WEIGHTED[name](G, s)) == answer, (row["file"], name)


def summary(r):
    finite = r.distances[np.isfinite(r.distances)]
    return len(finite), finite.sum()
