"""Totals and loads reach the right edges, however their arguments are ordered or cut off."""

import networkx as nx
import numpy as np
import pytest
from support import coo

import sssp_la
from sssp_la import Graph, routes, trees


def test_a_route_that_comes_back_from_beyond_the_cutoff():
    A = coo([(0, 1, 9), (1, 2, 1), (2, 3, -8), (1, 4, 1)])
    T = trees(A, [0], cutoff=5)
    assert T.parents.tolist() == [[-1, 0, 1, 2, -1]]
    assert T.total(A).tolist() == T.distances.tolist() == [[0, np.inf, np.inf, 2, np.inf]]
    with pytest.warns(RuntimeWarning, match="demand of 7 "):
        assert T.loads([[0, 7, 0, 3, 0]]).data.tolist() == [3, 3, 0, 3]


def test_writing_over_the_distances_hides_no_missing_route():
    T = trees(A := coo([(0, 1, 2)], 3), [0])
    T.distances[np.isinf(T.distances)] = 0
    assert T.total(A).tolist() == [[0, 2, np.inf]]
    with pytest.warns(RuntimeWarning, match="demand of 1 "):
        T.loads(1)


def test_a_frame_of_demand_is_read_by_its_labels():
    frame = pytest.importorskip("pandas").DataFrame
    T = trees(Graph(nx.cycle_graph("abc", nx.DiGraph)), list("bca"))
    plain = [[0, 0, 20], [300, 0, 0], [0, 0, 1]]
    named = frame(plain, list("bca"), list("abc"))
    for demand in frame(plain), named, named.loc[list("abc"), list("cba")], named[["c", "a"]]:
        assert T.loads(demand).data.tolist() == [1, 21, 300]
    with pytest.raises(sssp_la.ParameterError, match="must list the sources"):
        T.loads(named.iloc[:2])
    with pytest.raises(sssp_la.VertexError, match="destination 'x'"):
        T.loads(named.rename(columns={"a": "x"}))


def test_a_second_weight_with_shuffled_numbers_is_refused():
    R, B = routes(np.ones((3, 3)), [0], [1]), nx.DiGraph()
    B.add_weighted_edges_from([(2, 1, 7), (0, 1, 4)])
    with pytest.raises(sssp_la.ParameterError, match="by name or by position"):
        R.total(B)
    assert R.total(nx.to_scipy_sparse_array(B, range(3))).tolist() == [4]
