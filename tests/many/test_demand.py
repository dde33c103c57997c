"""Flows and totals for each link, and the forms that demand may take."""

from io import BytesIO, StringIO

import numpy as np
import pandas as pd
import pytest

import sssp_la
from sssp_la import Graph, GraphFormatError, ParameterError, read_trips

ROADS = pd.DataFrame(
    {"from": [2, 1, 1, 3], "to": [3, 2, 2, 4], "min": [2, 5, 3, 1], "km": [6, 1, 4, np.nan]}
)
TRIPS = (
    "<NUMBER OF ZONES> 3\n<TOTAL OD FLOW> 17.5\n<END OF METADATA>\n\n"
    "Origin 1\n 2 : 10.0;  3 : 5.5;\n\nOrigin 2\n 3 : 2;\n"
)
SQUARE = np.array([[0, 10, 5.5], [0, 0, 2], [0, 0, 0]])
FLOWS = [7.5, 0, 15.5, 0]


@pytest.mark.parametrize("unweighted", [False, True])
def test_the_flow_goes_on_the_link_that_the_route_used(unweighted):
    G = Graph(ROADS, weight="min")
    R = sssp_la.routes(G, [1, 1, 2], [2, 3, 3], unweighted=unweighted)
    assert R.loads([10, 5.5, 2], by="link").tolist() == FLOWS
    assert (
        sssp_la.trees(G, [1, 2, 3], unweighted=unweighted).loads(SQUARE, by="link").tolist()
        == FLOWS
    )


def test_an_undirected_link_gets_both_of_its_directions():
    R = sssp_la.routes(Graph(ROADS, weight="min", directed=False), [1, 3], [3, 2])
    assert R.loads([10, 1], by="link").tolist() == [11, 0, 10, 0]
    pair = Graph([[0, 1], [1, 0]], directed=False)
    assert sssp_la.routes(pair, [0, 1], [1, 0]).loads([10, 1], by="link").tolist() == [10, 1]


def test_a_total_follows_the_link_that_the_route_used():
    G = Graph(ROADS, weight="min")
    R, km = sssp_la.routes(G, [1, 1], [2, 3]), ROADS["km"]
    for B in "km", km, km.to_numpy(), km.tolist(), Graph(ROADS.fillna(0), weight="km"):
        assert R.total(B).tolist() == [4, 10]
    for B, cause in [("km", r"edge \(3, 4\)"), ("miles", "'min', 'km'"), ([1, 2], "4 links")]:
        with pytest.raises(ParameterError, match=cause):
            sssp_la.trees(G, [1]).total(B)
    with pytest.raises(ParameterError, match="by must be"):
        R.loads([1, 1], by="row")


def demands():
    square = pd.DataFrame(SQUARE, [1, 2, 3], [1, 2, 3]).rename_axis("zone")
    long = pd.DataFrame({"o": [2, 1, 1], "d": [3, 3, 2], "trips": [2, 5.5, 10]})
    yield SQUARE
    yield SQUARE.tolist()
    yield square.iloc[::-1, ::-1]
    yield pd.read_csv(StringIO(square.to_csv()), index_col=0)
    yield pd.read_csv(StringIO(square.to_csv()))
    yield long.pivot(index="o", columns="d", values="trips")
    yield long.convert_dtypes().pivot(index="o", columns="d", values="trips")
    yield read_trips(StringIO(TRIPS))


@pytest.mark.parametrize("demand", list(demands()))
def test_demand_as_people_have_it(demand):
    T = sssp_la.trees(Graph(ROADS, weight="min"), [1, 2, 3])
    assert T.loads(demand, by="link").tolist() == FLOWS


def test_no_trip_is_dropped_silently():
    with pytest.raises(ParameterError, match="trips from 2"):
        sssp_la.trees(Graph(ROADS, weight="min"), [1]).loads(read_trips(StringIO(TRIPS)))
    with pytest.warns(UserWarning, match="cut short"):
        read_trips(StringIO(TRIPS.partition("Origin 2")[0]))


@pytest.mark.parametrize(
    "saved",
    [
        TRIPS.replace("\n", "\r\n").encode("utf-8-sig"),
        TRIPS.encode("utf-16"),
        TRIPS.replace(" ", "\t").replace("NUMBER\tOF\tZONES", "NUMBER OF ZONES").encode(),
        TRIPS.replace(" : ", ":")
        .replace("Origin 2\n", "~ a comment\nORIGIN 2 ")
        .rstrip(";\n")
        .encode(),
        TRIPS.replace(".", ",").encode(),
    ],
)
def test_trips_as_people_save_them(saved):
    trips = read_trips(BytesIO(saved))
    assert (trips.origins.tolist(), np.asarray(trips).tolist()) == ([1, 2, 3], SQUARE.tolist())


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1 2 3\n", "not a TNTP trip table"),
        (TRIPS + " 1 :\n", "line 10: expected entries"),
        (TRIPS + " 1 : -4;\n", "line 10: -4 is not"),
        (TRIPS + " 1 : many;\n", "line 10"),
        (TRIPS + " 9 : 0;\n", "declares 3 zones"),
    ],
)
def test_bad_trips_are_refused(text, cause):
    with pytest.raises(GraphFormatError, match=cause):
        read_trips(StringIO(text))


def test_the_trips_of_anaheim(data):
    G = sssp_la.read_graph(data / "transport/Anaheim_net.tntp")
    trips = read_trips(data / "transport/Anaheim_trips.tntp")
    T = sssp_la.trees(G, trips.origins)
    assert np.asarray(trips).sum() == pytest.approx(104_694.4)
    minutes = (np.asarray(trips) * T.distances[:, :38]).sum()
    assert T.loads(trips, by="link") @ G.links["weight"] == pytest.approx(minutes)


@pytest.mark.parametrize(("corner", "index"), [("zone", None), ("zone", 0), ("", None), ("", 0)])
def test_zones_that_count_from_0_are_labels(corner, index):
    path = np.eye(6, k=1) + np.eye(6, k=-1)
    text = f"{corner},0,1,2\n0,0,0,100\n1,0,0,0\n2,0,0,0\n"
    demand = pd.read_csv(StringIO(text), index_col=index)
    assert sssp_la.trees(path, [2, 1, 0]).loads(demand).sum() == 200
    with pytest.raises(sssp_la.ParameterError, match="no tree"):
        sssp_la.trees(path, [3, 4, 5]).loads(demand)
    with pytest.warns(RuntimeWarning, match="to_numpy"):
        sssp_la.trees(path, [3, 5]).loads(pd.DataFrame([[0, 10], [0, 0]]))
