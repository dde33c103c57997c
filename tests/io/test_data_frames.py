from datetime import datetime
from io import StringIO

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from file_samples import arcs

from sssp_la.errors import InvalidGraphError
from sssp_la.graph import Graph
from sssp_la.graph.tables import edges_from_table
from sssp_la.io import Request

pytestmark = pytest.mark.filterwarnings("error")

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
    assert listed(edges_from_table(frame, Request(weight))) == [("a", "b", 5), ("b", "c", 2)]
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


LIBRARIES = {
    "pandas": pd.DataFrame,
    "Arrow-backed": lambda table: pa.table(table).to_pandas(types_mapper=pd.ArrowDtype),
    "Polars": pl.DataFrame,
    "lazy Polars": pl.LazyFrame,
    "PyArrow": pa.table,
    "a batch": pa.record_batch,
}
STREETS = {"osmid": [901, 902], "oneway": [True, False], "length": [5.5, 2]}


@pytest.mark.parametrize("library", LIBRARIES)
@pytest.mark.parametrize(
    ("table", "options", "expected"),
    [
        ({"source": [0, 1, 2], "target": [1, 0, 0], "weight": [4, 5, 0]}, {}, "0>1:4 1>0:5 2>0:0"),
        (ENDS | {"km": [2**53 + 1, 2], "note": ["x", None]}, {}, f"a>b:{2**53 + 1} b>c:2"),
        ({"x": [1], "y": [2], "z": [3]}, {"source_column": "z", "target_column": 0}, "3>1:2"),
        (ENDS | {"directed": [False, True]}, {}, "a-b:1 b>c:1"),
        (ENDS | {"cost": [5, -1], "reverse_cost": [None, 4]}, {}, "a>b:5 c>b:4"),
        (ENDS | {"time": [datetime(2024, 5, 1)] * 2}, {}, "a>b:1 b>c:1"),
        ({"": ["a", "b"], "a": [0, 3], "b": [4, None]}, {}, "a>b:4 b>a:3"),
    ],
)
def test_every_library_gives_the_same_graph(library, table, options, expected):
    assert arcs(Graph(LIBRARIES[library](table), **options)) == arcs(expected)


@pytest.mark.parametrize("library", LIBRARIES)
def test_every_library_reports_a_gap(library):
    with pytest.raises(InvalidGraphError, match="row 1 has no weight"):
        Graph(LIBRARIES[library](ENDS | {"km": [1, None]}))


@pytest.mark.parametrize("names", [["u", "v", "key"], None, ["home", "work", "id"]])
def test_the_ends_may_be_in_the_index(names):
    index = pd.MultiIndex.from_tuples([(11, 12, 0), (12, 13, 0)], names=names)
    frame = pd.DataFrame(STREETS, index)
    assert arcs(Graph(frame)) == arcs(Graph(frame["length"])) == arcs("11>12:5.5 12>13:2")


def test_an_index_that_is_not_the_ends():
    frame = pd.DataFrame(ENDS | {"year": [1, 1], "km": [5, 2], "line": [7, 8]})
    assert arcs(Graph(frame.set_index(["year", "line"]))) == arcs("a>b:5 b>c:2")
    assert arcs(Graph(frame.set_index(["source", "line"]))) == arcs("a>b:5 b>c:2")
    unusual = frame.rename(columns={"source": "x", "target": "y", "year": "day"})
    unusual = unusual.set_index(["day", "line"])
    with pytest.warns(UserWarning, match="the index may hold them"):
        assert arcs(Graph(unusual)) == arcs("a>b:5 b>c:2")
    assert arcs(Graph(unusual, source_column="day", target_column="line")) == arcs("1>7:5 1>8:2")


@pytest.mark.parametrize(
    "names",
    ["abc", ["start", "mid", "end"], [30, 10, 20], [1, 2, 3], [0, 1, 2, 3], ["node1", "node2"]],
)
def test_a_table_with_names_on_both_sides_is_a_matrix(names):
    G = nx.path_graph(names, nx.DiGraph)
    frame = nx.to_pandas_adjacency(G)
    again = pd.read_csv(StringIO(frame.to_csv()), index_col=0)
    for table in (frame, again, frame.iloc[::-1], pd.read_csv(StringIO(frame.to_csv()))):
        assert arcs(Graph(table)) == arcs(Graph(G)), table


def test_a_matrix_of_objects():
    frame = pd.DataFrame(index=list("xyz"), columns=list("xyz"))
    frame.loc["x", "y"], frame.loc["z", "x"] = 3, 2
    assert arcs(Graph(frame)) == arcs(Graph(frame.fillna(0))) == arcs("x>y:3 z>x:2")


def test_a_polars_square_with_a_hollow_diagonal_stays_a_matrix():
    frame = pl.DataFrame({"x": [0, 5, 0], "y": [4, 0, 0], "z": [0, 2, 0]})
    with pytest.warns(UserWarning, match="read as an adjacency matrix"):
        assert arcs(Graph(frame)) == arcs("x>y:4 y>x:5 y>z:2")


def test_columns_with_two_levels_of_names():
    frame = pd.DataFrame(ENDS | {"km": [5, 2]}).groupby(["source", "target"]).agg({"km": ["min"]})
    assert arcs(Graph(frame)) == arcs(Graph(frame.reset_index())) == arcs("a>b:5 b>c:2")


def test_a_header_that_was_the_first_edge():
    frame = pd.read_csv(StringIO("1,2,5\n2,3,6\n"))
    with pytest.warns(UserWarning, match="may be the first edge"):
        Graph(frame)
    assert arcs(Graph(frame, source_column=0, target_column=1)) == arcs("2>3:6")


def test_a_pivot_table_may_lack_rows_and_columns():
    frame = pd.DataFrame(ENDS | {"km": [5, 2]}).pivot(index="source", columns="target", values="km")
    assert arcs(Graph(frame)) == arcs("a>b:5 b>c:2")


@pytest.mark.parametrize("make", [pd.DataFrame, pl.DataFrame])
def test_a_small_square_without_names_fits_both_readings(make):
    frame = make(np.array([[0, 4, 9], [4, 0, 2], [9, 2, 0]]))
    with pytest.warns(UserWarning, match="read as an adjacency matrix"):
        assert arcs(Graph(frame)) == arcs(Graph(frame.to_numpy())) == arcs("0-1:4 0-2:9 1-2:2")
    assert arcs(Graph(frame, source_column=0, target_column=1)) == arcs("0>4:9 4>0:2 9>2:0")
