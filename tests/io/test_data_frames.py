import numpy as np
import pytest

from sssp_la.errors import InvalidGraphError
from sssp_la.graph import Graph
from sssp_la.graph.tables import edges_from_table

pd = pytest.importorskip("pandas")

ENDS = {"source": ["a", "b"], "target": ["b", "c"]}


@pytest.mark.parametrize(
    ("table", "weight"),
    [
        (ENDS | {"weight": [5, 2], "lanes": [1, 1]}, ...),
        (ENDS | {"km": pd.array([5, 2], "Int64"), "open": [True, False], "id": [0, 1]}, ...),
        ({"km": [5, 2], "To": pd.Categorical(["b", "c"]), "From": ["a", "b"]}, ...),
        ([("a", "b", 5), ("b", "c", 2)], ...),
        (ENDS | {"km": [1, 1], "minutes": [5, 2]}, "minutes"),
        (ENDS | {"km": [1, 1], "minutes": [5, 2]}, 3),
        (ENDS | {2023: [1, 1], 2024: [5, 2]}, 2024),
    ],
)
def test_columns(listed, table, weight):
    frame = pd.DataFrame(table)
    before = frame.copy()
    assert listed(edges_from_table(frame, weight)) == [("a", "b", 5), ("b", "c", 2)]
    assert frame.equals(before)


@pytest.mark.parametrize(
    ("sources", "targets", "labels", "dtype"),
    [
        ([10**15, 3], [3, -1], [-1, 3, 10**15], np.int64),
        ([10.0, 3.0], [3, 1], [1, 3, 10], np.int64),
        (np.array([2**63 + 1, 3], np.uint64), [3, -1], [-1, 3, 2**63 + 1], object),
        ([(0, 1), (0, 0)], [(1, 1), (0, 1)], [(0, 0), (0, 1), (1, 1)], object),
        (["s", 1], [1, "t"], ["s", 1, "t"], object),
        (["007"], ["7"], ["007", "7"], object),
        ([], [], [], np.int64),
    ],
)
def test_labels(sources, targets, labels, dtype):
    found = Graph(pd.DataFrame({"source": sources, "target": targets})).labels
    assert (found.tolist(), found.dtype) == (labels, dtype)


@pytest.mark.parametrize(
    ("table", "weight", "cause"),
    [
        (ENDS | {"km": [1, 2], "minutes": [3, 4]}, ..., "'km' .*'minutes'"),
        (ENDS | {"km": [1, 2]}, "wieght", "none of the columns .*'km'"),
        (ENDS | {"km": [1, np.nan]}, ..., "row 1 has no weight in column 'km'"),
        (ENDS | {"km": ["1", "2"]}, ..., "not a real number"),
        (ENDS | {"trip": pd.to_timedelta([1, 2], "min")}, ..., "not a real number"),
        ({"source": ["a", None], "target": ["b", "c"]}, ..., "row 1 has no source"),
        ({"source": ["a", "b"], "target": ["", "c"]}, ..., "row 0 has no target"),
        ({"source": [1, 2], "target": ["2", "x"]}, ..., "2 and '2'"),
        ({"source": [2.0**60], "target": [1]}, ..., "too large to be exact"),
        ({"source": [[1]], "target": [1]}, ..., "cannot name vertices"),
        ({"x": [1], "y": [2], "z": [3], "t": [4]}, ..., "name them source and target"),
        ({"source": [1]}, ..., "two columns"),
    ],
)
def test_errors(table, weight, cause):
    with pytest.raises(InvalidGraphError, match=cause):
        Graph(pd.DataFrame(table), weight=weight)


@pytest.mark.parametrize("names", [None, ["a", "b", "c"]])
def test_an_adjacency_matrix_is_not_taken_for_edges(names):
    with pytest.raises(InvalidGraphError, match="adjacency matrix"):
        Graph(pd.DataFrame([[0, 1, 4], [1, 0, 2], [4, 2, 0]], index=names, columns=names))
