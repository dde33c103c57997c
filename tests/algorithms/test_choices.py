"""What `shortest_paths` picks, and that the defaults keep the work small on awkward weights."""

import numpy as np
import pytest

import sssp_la
from sssp_la import Graph, generators, shortest_paths
from sssp_la.graph import inside


def wild(rng, count):
    return 10 ** rng.uniform(-6, 6, count)


def often_zero(rng, count):
    return rng.random(count) * (rng.random(count) < 0.7)


@pytest.mark.parametrize(
    ("A", "first", "later"),
    [
        (generators.kronecker(12), "delta_stepping", "eic"),
        (generators.kronecker(12, weights=wild), "rho_stepping", "eic"),
        (generators.kronecker(12, weights="constant"), "dawn", "dawn"),
        (generators.road(10_000), "delta_star_stepping", "delta_star_stepping"),
        (generators.grid(80, weights=wild), "rho_stepping", "rho_stepping"),
        (generators.dag(100_000, 100), "delta_star_stepping", "delta_star_stepping"),
        (-generators.dag(100, 10), "bellman_ford", "bellman_ford"),
    ],
)
def test_the_choice(A, first, later):
    G = Graph(A)
    s = int(G.out_degrees.argmax())
    for method in first, later:
        r = shortest_paths(G, s)
        assert (r.stats.method, bool(r.stats.reason)) == (method, True)
        assert sssp_la.verify(G, s, r)


def test_a_first_call_builds_no_transpose():
    G = Graph(generators.kronecker(13))
    shortest_paths(G, int(G.out_degrees.argmax()))
    assert not inside(G).edges.has_transpose


def test_auto_takes_no_keyword_of_one_method():
    with pytest.raises(TypeError, match=r"'delta'.*name the method"):
        shortest_paths(generators.kronecker(12), 1, delta=30)


@pytest.mark.parametrize("method", ["eic", "delta_stepping", "delta_star_stepping"])
@pytest.mark.parametrize(
    "A",
    [generators.dag(20_000, 4, weights=often_zero), generators.kronecker(12, weights=often_zero)],
    ids=["dag", "hubs"],
)
def test_many_zeros_do_not_narrow_the_steps(method, A):
    s = int(np.diff(A.indptr).argmax())
    r = shortest_paths(A, s, method)
    assert r.stats.rounds < 200
    assert sssp_la.verify(A, s, r)
