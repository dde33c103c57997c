"""A paced queue hands out part of what is asked for, and adjusts that part as the search runs."""

import numpy as np
import pytest

import sssp_la
from sssp_la import Graph, ParameterError, generators
from sssp_la.algebra import Search, max_min, min_plus

ROADS = Graph(generators.road(20_000))


def search(graph, paced, threshold=lambda Q: Q.threshold()):
    """Return the result, and for each pop the threshold and the greatest distance that it gave."""
    pops = []
    with Search(graph, 0, min_plus) as S:
        Q = S.queue(paced=paced)
        while S.open(Q.min()):
            f = Q.pop(theta := threshold(Q))
            pops.append((theta, f.max()))
            assert f.max() < Q.min()
            Q.push(S.d(min) << min_plus(f @ S.A))
        return S.result(), pops


@pytest.mark.parametrize("paced", [True, "count"])
def test_pacing_saves_work_and_changes_no_distance(paced):
    grid = Graph(generators.grid(300, weights="heavy"))
    r, _ = search(grid, paced, lambda Q: np.inf)
    everything, _ = search(grid, False, lambda Q: np.inf)
    assert sssp_la.verify(grid, 0, r)
    assert 1.2 * r.stats.edges_scanned < everything.stats.edges_scanned
    assert (r.stats.adaptive, everything.stats.adaptive) == (("step",), ())


@pytest.mark.parametrize("paced", [True, "count"])
def test_a_pop_never_passes_its_threshold(paced):
    r, pops = search(ROADS, paced, lambda Q: Q.min() + 300)
    assert all(farthest <= theta for theta, farthest in pops)
    assert sssp_la.verify(ROADS, 0, r)


@pytest.mark.parametrize("paced", [True, "count"])
def test_a_pop_depends_on_the_value_of_its_threshold_alone(paced):
    _, same_object = search(ROADS, paced)
    _, equal_float = search(ROADS, paced, lambda Q: Q.threshold() + 0.0)
    assert same_object == equal_float
    assert 10 < len(same_object) < ROADS.n / 20


def test_a_small_graph_is_not_paced():
    r, _ = search(generators.grid(4), True, lambda Q: np.inf)
    assert r.stats.adaptive == ()
    assert r.stats.rounds == sssp_la.bellman_ford(generators.grid(4), 0).stats.rounds


def test_what_cannot_be_paced_is_refused():
    with Search(ROADS, 0, min_plus) as S, Search(ROADS, 0, max_min) as widest:
        with pytest.raises(ParameterError, match="paced must be"):
            S.queue(paced="width")
        with pytest.raises(ParameterError, match="ordered by d"):
            S.queue(keys=S.d + 1, paced=True)
        with pytest.raises(ParameterError, match="ordered by d"):
            widest.queue(paced=True)
