import networkx as nx
import numpy as np
import pytest

import sssp_la

pytestmark = pytest.mark.filterwarnings("error")


def test_a_measure_raises_no_doubt_where_hops_are_asked_for():
    G = nx.DiGraph([(0, 1, {"length": 5}), (1, 2, {"length": 7})])
    result = sssp_la.dawn(G, 0)
    assert result[2] == 2
    assert sssp_la.verify(G, 0, result)
    assert np.asarray(sssp_la.distance_matrix(G, [0], unweighted=True)).tolist() == [[0, 1, 2]]
    with pytest.warns(UserWarning, match="'length'"):
        sssp_la.shortest_paths(G, 0)
