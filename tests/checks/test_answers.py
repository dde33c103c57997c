"""`verify` and `certify`: tolerance, hops, answers by label, and closed vertices."""

import itertools
from math import inf

import graphblas
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse import csgraph
from support import coo

import sssp_la
from sssp_la import Graph, generators

pytestmark = pytest.mark.parametrize("check", [sssp_la.verify, sssp_la.certify])

TOWN = Graph(
    nx.DiGraph([("b", "a", {"weight": 2}), ("a", "c", {"weight": 3}), ("z", "b", {"weight": 1})])
)
FROM_B = {"c": 5, "b": 0, "a": 2}


@pytest.mark.parametrize(
    "answer",
    [
        FROM_B,
        FROM_B | {"z": inf},
        FROM_B | {"z": None},
        [0, 2, 5, None],
        graphblas.Vector.from_coo([0, 1, 2], [0, -2, -5], size=4).apply(abs),
        pd.Series(FROM_B),
        pd.Series(FROM_B | {"z": None}, dtype="Int64"),
        pd.Series([0, 2, 5, inf]),
        (FROM_B, {"a": "b", "c": "a", "b": None}),
        (FROM_B, {"a": ["b", "a"], "c": ["b", "a", "c"], "b": ["b"]}),
        ([0, 2, 5, inf], [0, 0, 1, 3]),
        ([0, 2, 5, inf], np.array([np.nan, 0, 1, np.nan])),
    ],
)
def test_answers_by_label_and_with_parents(check, answer):
    assert check(TOWN, "b", answer)
    assert not check(TOWN, "a", answer)


def test_a_series_is_read_by_its_index(check):
    A = coo([(2, 1, 1), (1, 0, 1)])
    assert check(A, 2, pd.Series([2, 1, 0]).sort_values())
    G = Graph(nx.DiGraph([(2, 0), (0, 1)]))
    assert check(G, 2, pd.Series([1, 2, 0]))
    assert check(TOWN, "b", sssp_la.dijkstra(TOWN, "b").to_pandas().distance.sort_index())


def test_faults_by_label(check):
    assert check(TOWN, "b", {"b": 0, "a": 2}).vertices == ["c"]
    assert check(TOWN, "b", (FROM_B, {"a": "b", "c": "b"})).vertices == ["c"]
    with pytest.raises(sssp_la.ParameterError, match="ends at its vertex"):
        check(TOWN, "b", (FROM_B, {"a": ["b", "a"], "c": ["b", "a", "z"]}))
    with pytest.raises(sssp_la.VertexError, match="'q'"):
        check(TOWN, "b", FROM_B | {"q": 1})
    with pytest.raises(sssp_la.ParameterError, match="more than one distance for vertex 'a'"):
        check(TOWN, "b", pd.Series([0, 2, 2], ["b", "a", "a"]))


def test_a_tuple_of_two_numbers_is_two_distances(check):
    assert check(coo([(0, 1, 4)]), 0, (0, 4))


def test_hops(check):
    A = coo([(0, 1, 0), (1, 2, -3), (0, 2, 9)])
    assert check(A, 0, [0, 1, 1], unweighted=True)
    assert not check(A, 0, sssp_la.bellman_ford(A, 0), unweighted=True)


def test_rows_of_a_table_pass_with_rtol(check):
    G = sssp_la.prepare(generators.road(400).astype(float) / 7)
    for s, row in enumerate(sssp_la.distance_matrix(G)[:5]):
        assert check(G, s, row, rtol=1e-12)


def test_a_miss_in_the_last_bits_names_an_rtol_that_works(check):
    A = coo([(0, 1, 0.1), (1, 2, 0.2)])
    assert "last bits" in str(check(A, 0, [0, 0.1, 0.3]))
    for answer in [0, 0.1, 0.3], np.array([0, 0.1, 0.3], np.float32):
        advice = str(check(A, 0, answer)).partition("rtol=")[2].split()[0]
        assert check(A, 0, answer, rtol=float(advice))
    assert "rtol" not in str(check(A, 0, [0, 0.1, 0.31]))
    assert "rtol" not in str(check(coo([(0, 1, 10**6)]), 0, [0, 10**6 + 1]))


def test_rtol_bounds_each_distance_and_does_not_add_up(check):
    A = coo([(0, 1, 1000), *((v, v + 1, 1) for v in range(1, 50))])
    true = csgraph.dijkstra(A, indices=0)
    assert check(A, 0, true * (1 + 0.009 * (-1) ** np.arange(51)), rtol=0.01)
    assert not check(A, 0, true.clip(max=1000), rtol=0.01)
    assert not check(A, 0, [*true[:-1], inf], rtol=0.5)


@pytest.mark.parametrize("rtol", [-1, 1, np.nan, "1e-9"])
def test_a_bad_rtol_is_refused(check, rtol):
    with pytest.raises(sssp_la.ParameterError, match="rtol"):
        check(TOWN, "b", FROM_B, rtol=rtol)


def test_no_route_passes_through_a_closed_vertex(check):
    G = Graph(coo([(0, 1, 1), (1, 2, 1), (0, 2, 5), (1, 3, 1)]), no_through=[0, 1])
    assert check(G, 0, ([0, 1, 5, inf], [-1, 0, 0, -1]))
    assert check(G, 1, [inf, 0, 1, 1])
    assert check(G, 0, [0, 1, 1, inf], unweighted=True)
    assert check(G, 0, [0, 1, 2, 2]).vertices == [2, 3]
    tied = Graph(coo([(0, 1, 1), (1, 2, 1), (0, 2, 2)]), no_through=[1])
    assert "closed" in str(check(tied, 0, ([0, 1, 2], [-1, 0, 1])))


def test_a_closed_source_offers_its_zero_once(check):
    G = Graph(coo([(0, 1, 1), (1, 0, -3), (0, 2, 4)]), no_through=[0])
    assert check(G, 0, ([0, 1, 4], [-1, 0, 0]))
    assert not check(G, 0, [-2, 1, 4])
    assert not check(G, 0, [-2, 1, 2])
    assert check(G, 1, [-3, 0, inf])


@settings(max_examples=50)
@given(
    edges=st.dictionaries(st.tuples(*[st.integers(0, 4)] * 2), st.integers(0, 4), min_size=1),
    heights=st.just([0] * 5) | st.lists(st.integers(0, 6), min_size=5, max_size=5),
    closed=st.sets(st.integers(0, 4), min_size=1),
    sources=st.sets(st.integers(0, 4), min_size=1, max_size=2),
    scale=st.sampled_from([1, 0.5, 2**55 + 1]),
    v=st.integers(0, 4),
)
def test_closed_vertices_against_every_route(check, edges, heights, closed, sources, scale, v):
    """Only a cycle through a closed vertex can be negative."""
    weights = {
        (a, b): (w + heights[a] * (a not in closed) - heights[b]) * scale
        for (a, b), w in edges.items()
    }
    true, others = [0 if k in sources else inf for k in range(5)], set(range(5)) - closed
    for hops in range(5):
        for s, inner, t in itertools.product(
            sources, itertools.permutations(others, hops), range(5)
        ):
            steps = itertools.pairwise([s, *inner, t])
            if t not in closed & sources:
                true[t] = min(true[t], sum(weights.get(step, inf) for step in steps))
    G = Graph(coo([(*ends, w) for ends, w in weights.items()], 5), no_through=sorted(closed))
    assert check(G, sorted(sources), true)
    if len(sources) == 1:
        assert check(G, *sources, sssp_la.shortest_paths(G, *sources))
    true[v] = 0 if true[v] == inf else true[v] - 1
    assert not check(G, sorted(sources), true)
