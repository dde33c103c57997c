"""`sssp_la.csgraph` beside SciPy: what is the same, and what differs on purpose."""

import inspect
import pickle
import re

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal
from scipy import sparse
from scipy.sparse import csgraph as theirs
from support import coo, problems

import sssp_la
from sssp_la import csgraph as ours
from sssp_la.routing import growing

WITH_INDICES = ("shortest_path", "dijkstra", "bellman_ford", "johnson")
SIGNED = ("shortest_path", "bellman_ford", "johnson", "floyd_warshall")
CHAIN = np.array([[0, 1, 0], [0, 0, 2], [0, 0, 0.0]])
CYCLE = coo([(0, 1, 2), (2, 3, -1), (3, 2, -1)])


def assert_same(found, expected):
    assert type(found) is type(expected)
    pairs = zip(found, expected, strict=True) if type(found) is tuple else [(found, expected)]
    for a, b in pairs:
        assert_array_equal(a, b, strict=True)
        assert a.flags.writeable


@pytest.mark.parametrize("name", [*WITH_INDICES, "floyd_warshall"])
def test_signature_is_the_one_that_scipy_documents(name):
    documented = re.search(r"\((.*?)\)", getattr(theirs, name).__doc__, re.DOTALL)[1]
    parameters = inspect.signature(getattr(ours, name)).parameters.values()
    written = [p.name if p.default is p.empty else f"{p.name}={p.default!r}" for p in parameters]
    assert written == documented.replace("np.inf", "inf").replace(",", " ").split()


@pytest.mark.parametrize("name", WITH_INDICES)
@pytest.mark.parametrize("parents", [False, True])
def test_shapes_types_and_sentinels(name, parents):
    for indices in [None, 1, -1, 1.0, [], [2], [[0], [-3]], (1, 1, 0), range(2), np.uint8(2)]:
        options = {"indices": indices, "return_predecessors": parents}
        assert_same(getattr(ours, name)(CHAIN, **options), getattr(theirs, name)(CHAIN, **options))


@pytest.mark.parametrize("indices", [None, 0, [], [[0], [1]], [1, 1]])
@pytest.mark.parametrize("parents", [False, True])
def test_min_only(indices, parents):
    options = {"indices": indices, "return_predecessors": parents, "min_only": True}
    assert_same(ours.dijkstra(CHAIN, **options), theirs.dijkstra(CHAIN, **options))


@pytest.mark.parametrize(
    "A",
    [
        np.zeros((0, 0)),
        CHAIN.tolist(),
        CHAIN > 0,
        pd.DataFrame(CHAIN),
        sparse.lil_matrix(CHAIN),
        np.array([[0, np.nan, 4], [np.inf, 0, 1], [2, 0, np.nan]]),
        np.ma.masked_equal([[9, 0, 5], [9, 9, 1], [9, 9, 9]], 9),
    ],
    ids=["empty", "lists", "bool", "frame", "lil", "nan", "unmasked zero"],
)
@pytest.mark.parametrize("directed", [True, False, 0, None])
@pytest.mark.parametrize("parents", [False, True])
def test_inputs_mean_what_they_mean_to_scipy(A, directed, parents):
    before = pickle.dumps(A)
    found = ours.dijkstra(A, directed, return_predecessors=parents)
    assert pickle.dumps(A) == before
    assert_same(found, theirs.dijkstra(A, directed, return_predecessors=parents))


@pytest.mark.parametrize("several", [1, 10**6])
@pytest.mark.parametrize("directed", [True, False])
def test_without_ties_the_predecessors_are_scipys(monkeypatch, several, directed):
    monkeypatch.setattr(growing, "_SEVERAL", several)
    A = sssp_la.generators.uniform_random(50, 2, weights="float", directed=True)
    for options in [{}, {"limit": 1.25}, {"indices": [3, 9], "min_only": True}]:
        options |= {"directed": directed, "return_predecessors": True}
        assert_same(ours.dijkstra(A, **options), theirs.dijkstra(A, **options))


@settings(max_examples=60)
@given(problems(st.integers(0, 3)), st.booleans(), st.booleans(), st.sampled_from([0, 2.5, np.inf]))
def test_with_ties_and_zeros_the_predecessors_give_the_distances(problem, directed, hops, limit):
    A, sources = sssp_la.Graph(problem[0], directed=directed).to_scipy(), problem[1]
    options = {"indices": sources, "unweighted": hops, "limit": limit}
    assert_same(ours.dijkstra(problem[0], directed, **options), theirs.dijkstra(A, **options))
    rows, parents = ours.dijkstra(problem[0], directed, return_predecessors=True, **options)
    assert_same(rows, theirs.dijkstra(A, **options))
    for source, d, parent in zip(sources, rows, parents, strict=True):
        children = np.flatnonzero(parent != -9999)
        assert sorted([source, *children]) == np.flatnonzero(d < np.inf).tolist()
        tree = coo([(parent[v], v, 1 if hops else A[parent[v], v]) for v in children], len(d))
        assert set(zip(*tree.coords, strict=True)) <= set(zip(*A.tocoo().coords, strict=True))
        assert_same(theirs.dijkstra(tree.tocsr(), indices=source), d)


@pytest.mark.parametrize("name", SIGNED)
@pytest.mark.filterwarnings("ignore:Graph has negative weights")  # from SciPy
def test_negative_weights(name):
    A = coo([(0, 1, 2), (0, 2, 5), (2, 1, -4), (1, 3, 1)]).tocsr()
    for options in [{}, {"return_predecessors": True}, {"unweighted": True}]:
        assert_same(getattr(ours, name)(A, **options), getattr(theirs, name)(A, **options))


@pytest.mark.parametrize("name", SIGNED)
@pytest.mark.parametrize("parents", [False, True])
def test_a_negative_cycle_is_caught_as_either_class(name, parents):
    with pytest.raises(theirs.NegativeCycleError) as caught:
        getattr(ours, name)(CYCLE, return_predecessors=parents)
    error = pickle.loads(pickle.dumps(caught.value))
    assert isinstance(error, ours.NegativeCycleError)
    assert isinstance(error, sssp_la.NegativeCycleError)
    assert error.cycle in ([2, 3, 2], [3, 2, 3])


@pytest.mark.parametrize("indices", [None, 1])
@pytest.mark.parametrize("parents", [False, True])
def test_a_graph_with_labels_is_indexed_by_position(indices, parents):
    G = sssp_la.Graph(nx.DiGraph([(2, 0, {"weight": 1}), (0, 1, {"weight": 2})]))
    options = {"indices": indices, "return_predecessors": parents, "directed": False}
    assert_same(ours.dijkstra(G, **options), theirs.dijkstra(CHAIN, **options))


@pytest.mark.parametrize("shift", [0, 500])
def test_floyd_warshall_is_the_closure(shift):
    A, heights = sssp_la.generators.road(300).tocoo(), shift * (np.arange(300) % 7)
    A.data = A.data + heights[A.col] - heights[A.row]
    with sssp_la.algebra.Formulas() as ran:
        assert_same(ours.floyd_warshall(A), theirs.floyd_warshall(A.tocsr()))
    assert "Y min= D[:, K] min.+ X" in ran.counts


def test_deliberate_differences():
    inf = np.inf
    assert ours.dijkstra(coo([(0, 1, 3), (0, 1, 5)]), indices=0).tolist() == [0, 3]
    assert ours.dijkstra([[0, 1e-10], [0, 0]], indices=0).tolist() == [0, 1e-10]
    assert ours.dijkstra(coo([(0, 1, inf)]), indices=0, unweighted=True).tolist() == [0, inf]
    assert ours.johnson(CYCLE, indices=[0, 0]).tolist() == [[0, 2, inf, inf]] * 2
    assert ours.dijkstra(CYCLE, indices=2, unweighted=True).tolist() == [inf, inf, 0, 1]
    with pytest.raises(theirs.NegativeCycleError):
        ours.floyd_warshall([[-1]])


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: ours.dijkstra(CYCLE), "weights of 0 or more, but edge"),
        (lambda: ours.shortest_path(CYCLE, "D"), "weights of 0 or more"),
        (lambda: ours.shortest_path(CHAIN, "x"), "unrecognized method 'x'"),
        (lambda: ours.shortest_path(CHAIN, "FW", indices=0), "takes no indices"),
        (lambda: ours.dijkstra(CHAIN, indices=3), "out of range: got 3"),
        (lambda: ours.johnson(CHAIN, indices=[0, -4]), "out of range: got -4"),
        (lambda: ours.dijkstra(CHAIN, indices=1.5), "whole number"),
        (lambda: ours.dijkstra(CHAIN, indices=np.nan), "whole number"),
        (lambda: ours.dijkstra(CHAIN, indices=[True, False]), "whole number"),
        (lambda: ours.dijkstra(CHAIN, limit=-1), "limit must be >= 0"),
        (lambda: ours.dijkstra(CHAIN, limit=np.nan), "limit must be a number"),
        (lambda: ours.dijkstra(CHAIN[:2]), "square"),
        (lambda: ours.dijkstra([[0, 1], [0]]), "do not form a matrix"),
        (lambda: ours.dijkstra(coo([(0, 1, np.nan)])), r"edge \(0, 1\) has weight nan"),
        (lambda: ours.dijkstra([[0, -np.inf], [0, 0]]), "has weight -inf"),
        (lambda: ours.dijkstra([[0, 1j], [0, 0]]), "complex"),
    ],
)
def test_bad_input_is_a_value_error_that_names_the_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
