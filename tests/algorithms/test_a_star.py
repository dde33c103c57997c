import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import assert_routes, coo, exact, problems

import sssp_la
from sssp_la import NegativeWeightError, ParameterError, a_star, generators


@settings(max_examples=150)
@given(problems(st.integers(0, 9)) | problems(st.sampled_from([0.0, 0.25, 1.5, 7.0])), st.data())
def test_any_heuristic_that_never_overestimates_gives_the_right_answer(problem, data):
    (A, sources), n = problem, problem[0].shape[0]
    target = data.draw(st.integers(0, n - 1))
    shares = data.draw(st.lists(st.sampled_from([0.01, 0.3, 1]), min_size=n, max_size=n))
    r = a_star(A, sources, target, np.array(exact(A.T, target)) * shares)
    truth = exact(A, sources)
    assert r[target] == truth[target]
    assert all(ours in (right, np.inf) for ours, right in zip(r, truth, strict=True))
    assert_routes(r, sources)


def test_an_inconsistent_heuristic_makes_a_vertex_be_expanded_again():
    A = coo([(0, 1, 1), (0, 2, 3), (1, 2, 1), (2, 3, 3)])
    r = a_star(A, 0, 3, [0, 4, 0, 0], trace=True)
    assert (r[3], r.path_to(3), r.stats.expansions) == (5, [0, 1, 2, 3], 4)


def test_a_good_heuristic_saves_work():
    A = generators.road(2000)
    guided = a_star(A, 0, 1500, 0.9 * sssp_la.dijkstra(A.T, 1500).distances)
    blind = sssp_la.dijkstra(A, 0, targets=1500)
    assert guided[1500] == blind[1500]
    assert 3 * guided.stats.expansions < blind.stats.expansions


def test_a_function_is_given_the_names_of_the_vertices():
    town = sssp_la.example_graph()
    r = a_star(town, "Station", "Harbour", lambda v: {"Market": 2.5}.get(v, 0))
    assert r.path_to("Harbour") == sssp_la.dijkstra(town, "Station").path_to("Harbour")


def test_integers_past_the_floats_stay_exact():
    big = 2**58
    A = coo([(0, 3, big + 3), (0, 1, 1), (1, 2, big), (2, 3, 1)])
    assert a_star(A, 0, 3, [0, float(big), 1, 0])[3] == big + 2


@pytest.mark.parametrize(
    ("heuristic", "cause"),
    [
        ([0, 0], "each of the 3 vertices"),
        (0, "each of the 3 vertices"),
        ([0, np.nan, 0], "NaN or None at vertex 1"),
        (lambda v: None, "NaN or None at vertex 0"),
        (np.ma.array([0, 9, 0], mask=[0, 1, 0]), "masked"),
        (["1", "0", "0"], "array of numbers"),
        (pd.Series([0, 1, 2], [2, 1, 0]), "in their order"),
    ],
)
def test_a_bad_heuristic_is_refused(heuristic, cause):
    with pytest.raises(ParameterError, match=cause):
        a_star(coo([(0, 1, 1), (1, 2, 1)]), 0, 2, heuristic)


def test_negative_weights_are_refused():
    with pytest.raises(NegativeWeightError):
        a_star(coo([(0, 1, -1)]), 0, 1, [0, 0])


@pytest.mark.parametrize("heavy", [2**62, 1e308])
@pytest.mark.parametrize("estimate", [0, np.inf])
def test_a_target_whose_distance_does_not_fit_is_an_error(heavy, estimate):
    A = coo([(0, 1, heavy), (1, 2, heavy), (0, 3, 1), (3, 4, 1), (5, 0, 1)])
    with pytest.raises(sssp_la.DistanceOverflowError, match="vertex 2"):
        a_star(A, 0, 2, [0, 0, 0, estimate, estimate, 0])
    assert a_star(A, 0, 5, [np.inf] * 5 + [0])[5] == np.inf
