"""Vertices by name."""

from io import StringIO

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from sssp_la import Graph, VertexError, shortest_paths

NAMES = [(0, 1), "ab", frozenset({1}), 7, 2.5, -1, 0]


def from_text(text):
    return Graph(StringIO(text))


def test_networkx_nodes_keep_their_order_and_type():
    G = Graph(nx.path_graph(NAMES))
    assert G.labels.tolist() == NAMES
    for k, name in enumerate(NAMES):  # a tuple, a string or a frozenset is one vertex
        r = shortest_paths(G, name)
        assert (r[NAMES[0]], r.path_to(NAMES[-1])) == (k, NAMES[k:])


def test_integer_nodes_are_labels_and_not_positions():
    assert shortest_paths(nx.DiGraph([(2, 0), (0, 1)]), 2).distances.tolist() == [0, 1, 2]


@pytest.mark.parametrize("collect", [list, set, np.array, iter, pd.Series, pd.Index, dict.fromkeys])
@pytest.mark.parametrize("nodes", [range(4), [50, 7, 9, 8], "abcd"])
def test_any_collection_holds_several_sources(collect, nodes):
    r = shortest_paths(nx.path_graph(nodes), collect([nodes[0], nodes[3]]))
    assert r.distances.tolist() == [0, 1, 1, 0]


@pytest.mark.parametrize("kind", [int, np.int64, np.uint64, np.array])
def test_large_ids_are_told_apart(kind):
    big = 2**62
    r = shortest_paths(from_text(f"{big + 1} {big} 3\n{big} 5 4"), kind(big + 1))
    assert (r[kind(big)], r[5]) == (3, 7)
    assert repr(r.path_to(5)) == f"[{big + 1}, {big}, 5]"


@pytest.mark.parametrize("vertex", [3, -1, 1.0, True, "1", None, (0, 1), 2**70, np.uint8(9), [[0]]])
def test_a_matrix_takes_only_its_positions(vertex):
    with pytest.raises(VertexError, match=r"source .* is not in the graph; .* from 0 to 2"):
        shortest_paths(np.ones((3, 3)), vertex)


@pytest.mark.parametrize(
    ("text", "vertex", "advice"),
    [
        ("Bern Zürich\nZürich Chur", "zurich", "did you mean 'Zürich'?"),
        ("007 7\n7 8", 7, "did you mean '7'?"),
        ("Bern Chur", "Tokyo", "its labels begin 'Bern', 'Chur'"),
        ("10 20\n20 40", 25, "the nearest being 20, 40"),
        ("10 20\n20 40", 2**70, "ids are integers from 10 to 40"),
        ("10 20\n20 40", "20", "ids are integers from 10 to 40"),
    ],
)
def test_an_unknown_label_gets_the_nearest_matches(text, vertex, advice):
    with pytest.raises(VertexError) as caught:
        shortest_paths(from_text(text), vertex)
    assert advice in str(caught.value)
