"""What counts as an edge, and the facts that follow from the edges."""

import math

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import coo, problems

import sssp_la
from sssp_la import Graph, InvalidGraphError


def multigraph(triples, kind=nx.MultiDiGraph):
    G = kind()
    G.add_weighted_edges_from(triples)
    return G


def frame(triples):
    return pd.DataFrame(triples, columns=["source", "target", "weight"])


listed = pytest.mark.parametrize("make", [coo, multigraph, frame])


@listed
def test_a_listed_zero_is_an_edge_and_inf_is_none(edges, make):
    G = Graph(make([(0, 1, 0), (1, 2, np.inf), (2, 2, 1e-300)]))
    assert (G.n, edges(G)) == (3, {(0, 1): 0, (2, 2): 1e-300})


def test_in_a_dense_array_zero_inf_and_masked_cells_are_no_edge(edges):
    cells = np.ma.masked_equal([[0, 1e-10, 7], [np.inf, 0, -1], [-0.0, 7, 0]], 7)
    assert edges(Graph(cells)) == {(0, 1): 1e-10, (1, 2): -1}


@pytest.mark.parametrize(
    "make", [coo, multigraph, lambda t: coo(t).tocsr(), lambda t: coo(t).toarray()]
)
@pytest.mark.parametrize("weight", [np.nan, -np.inf, 2j])
def test_what_is_no_weight_is_refused_with_its_edge(edges, make, weight):
    data = make([(0, 1, 1), (2, 1, weight)])
    with pytest.raises(InvalidGraphError, match=r"edge \(2, 1\)"):
        Graph(data)
    assert edges(Graph(data, weight=None)) == {(0, 1): 1, (2, 1): 1}


@listed
def test_repeats(edges, make):
    data = make([(0, 1, 5), (1, 0, 2), (0, 1, 3)])
    assert edges(Graph(data)) == {(0, 1): 3, (1, 0): 2}
    assert edges(Graph(data, duplicates="sum")) == {(0, 1): 8, (1, 0): 2}
    assert edges(Graph(data, duplicates="sum", weight=None)) == {(0, 1): 1, (1, 0): 1}
    with pytest.raises(InvalidGraphError, match=r"edge \(0, 1\) is listed more than once"):
        Graph(data, duplicates="error")


def test_two_directions_are_no_repeat(edges):
    for rule in ("min", "sum", "error"):
        G = Graph(coo([(0, 1, 7), (1, 0, 2), (1, 1, 3)]), directed=False, duplicates=rule)
        assert edges(G) == {(0, 1): 2, (1, 0): 2, (1, 1): 3}


def test_repeats_of_an_undirected_edge_add_up_once(edges):
    G = multigraph([(0, 1, 7), (1, 0, 2), (1, 1, 3)], nx.MultiGraph)
    assert edges(Graph(G, duplicates="sum")) == {(0, 1): 9, (1, 0): 9, (1, 1): 3}


def test_sums_of_repeats_never_wrap(edges):
    assert edges(Graph(coo([(0, 1, 100)] * 3, dtype=np.int8), duplicates="sum")) == {(0, 1): 300}
    for weight in (2**62, 1e308):
        with pytest.raises(sssp_la.DistanceOverflowError, match="add up"):
            Graph(coo([(0, 1, weight)] * 2), duplicates="sum")


@pytest.mark.parametrize("kind", [nx.MultiGraph, nx.MultiDiGraph])
def test_a_route_names_the_parallel_edge_that_it_takes(kind):
    G = kind()
    for u, v, key, km in ["cbx4", "cby2", "baz1", "baw1", "cav9"]:
        G.add_edge(u, v, key, weight=int(km))
    route = [("c", "b", 2, "y"), ("b", "a", 1, "z")]
    for graph in (Graph(G), Graph(Graph(G)), Graph(G).transpose.transpose):
        assert sssp_la.shortest_paths(graph, "c").edges_to("a") == route
    back = sssp_la.shortest_paths(Graph(G, directed=False), "a").edges_to("c")
    assert [edge.key for edge in back] == ["z", "y"]


def test_without_keys_parallel_edges_are_counted_as_listed():
    A = coo([(0, 1, np.inf), (0, 1, 5), (1, 2, 1), (0, 1, 3), (0, 1, 3)])
    assert sssp_la.shortest_paths(A, 0).edges_to(2) == [(0, 1, 3, 2), (1, 2, 1, 0)]


@given(problems(), st.booleans(), st.booleans())
def test_edges_and_facts_match_a_plain_dictionary(edges, problem, directed, in_order):
    A, n = problem[0], problem[0].shape[0]
    triples = list(zip(A.row.tolist(), A.col.tolist(), A.data.tolist(), strict=True))
    G = Graph(coo(sorted(triples), n, A.dtype) if in_order else A, directed=directed)
    expected = {}
    for u, v, w in triples:
        for ends in [(u, v)] if directed else [(u, v), (v, u)]:
            expected[ends] = min(w, expected.get(ends, math.inf))
    reverse = {(v, u): w for (u, v), w in expected.items()}
    assert (edges(G), edges(G.transpose)) == (expected, reverse)
    assert (G.n, G.nedges, G.is_symmetric) == (n, len(expected), expected == reverse)
    weights = list(expected.values()) or [0]
    assert G.weight_range == (min(weights), max(weights))
    assert G.out_degrees.tolist() == [sum(u == k for u, _ in expected) for k in range(n)]
    assert G.in_degrees.tolist() == [sum(v == k for _, v in expected) for k in range(n)]
