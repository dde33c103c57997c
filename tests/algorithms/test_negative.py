"""Bellman-Ford with negative weights."""

from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import assert_routes, coo, exact, problems

from sssp_la import DistanceOverflowError, Graph, NegativeCycleError, bellman_ford, generators
from sssp_la.algebra import vectors


def assert_negative_cycle(A, sources):
    with pytest.raises(NegativeCycleError) as caught:
        bellman_ford(A, sources)
    cycle, weights = caught.value.cycle, Graph(A).to_scipy().todok()
    assert cycle[0] == cycle[-1]
    assert all(edge in weights for edge in pairwise(cycle))
    assert sum(Fraction(weights[edge].item()) for edge in pairwise(cycle)) < 0


@settings(max_examples=200)
@given(problems(st.integers(-2, 8)), st.sampled_from([1, 0.25, 2**55]))
def test_distances_or_a_true_cycle(problem, scale):
    A, sources = problem[0] * 1, problem[1]
    A.data = A.data * scale
    if (answer := exact(A, sources)) is None:
        assert_negative_cycle(A, sources)
    else:
        r = bellman_ford(A, sources)
        assert list(r) == answer
        assert_routes(r, sources)


@pytest.mark.parametrize("seed", range(20))
def test_float_cycles_of_length_zero(seed):
    """Every edge of a tree has a reverse edge that undoes it, exactly but not in rounding."""
    rng, edges, answer = np.random.default_rng(seed), [], [0.0]
    for v in range(1, 30):
        u, w = int(rng.integers(v)), rng.normal()
        edges += [(u, v, w), (v, u, -w)]
        answer.append(answer[u] + w)
    r = bellman_ford(coo(edges), 0)
    assert list(r) == answer
    assert_routes(r, 0)


def test_a_true_cycle_behind_a_false_one():
    edges = [(0, 1, 0.1), (1, 2, 0.7), (2, 1, -0.7), (2, 3, 1), (3, 4, 1), (4, 3, -1.000001)]
    assert_negative_cycle(coo(edges), 0)


def test_a_cycle_is_found_early(monkeypatch):
    A = generators.grid(1, 5000).tolil()
    A[3, 2] = -1000
    rounds, multiply = [], vectors.multiply
    monkeypatch.setattr(vectors, "multiply", lambda *args: rounds.append(1) or multiply(*args))
    assert_negative_cycle(A, 0)
    assert len(rounds) <= 8


def test_wide_integers_stay_exact():
    big = 2**62
    A = coo([(0, 1, big), (1, 2, big + 5), (0, 3, -big), (3, 2, 1 - big), (1, 4, -7), (1, 3, big)])
    r = bellman_ford(A, 0)
    assert list(r) == [0, big, 1 - 2 * big, -big, big - 7]
    assert_routes(r, 0)


@pytest.mark.parametrize("w", [2**62 + 1, -(2**62) - 1, 1e308, -1e308])
def test_overflow_in_either_direction(w):
    with pytest.raises(DistanceOverflowError):
        bellman_ford(coo([(0, 1, w), (1, 2, w), (0, 3, -1)]), 0)
