"""A graph keeps its links, and its matrix is the semiring's sum of them."""

import math
import pickle
from io import StringIO

import graphblas as gb
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from support import WEIGHTED, coo

import sssp_la
from sssp_la import Graph, InvalidGraphError, ParameterError, generators, read_graph
from sssp_la.analysis import shape
from sssp_la.graph import inside

TABLE = pd.DataFrame(
    {
        "from": ["c", "a", "a", "b"],
        "to": ["a", "b", "b", "c"],
        "min": [7, 5, 3, 2],
        "km": [0.1, 1.0, 4.0, np.nan],
        "name": ["w", "x", "y", "z"],
    }
)


def lists(G):
    return {name: pd.Series(column).fillna(-1).tolist() for name, column in G.links.items()}


def ends(G):
    return list(zip(*(G.links[name].tolist() for name in ("tail", "head", "weight")), strict=True))


def widest(G, s):
    r = sssp_la.shortest_paths(G, s, semiring="max_min")
    assert sssp_la.verify(G, s, r)
    assert sssp_la.certify(G, s, r)
    return r


def saved(tmp_path, name, write):
    write(tmp_path / name)
    return tmp_path / name


TABLES = {
    "pandas": lambda _: TABLE,
    "polars": lambda _: pl.DataFrame(TABLE.to_dict("list")),
    "csv": lambda _: StringIO(TABLE.to_csv(index=False)),
    "german csv": lambda _: StringIO(TABLE.to_csv(index=False, sep=";", decimal=",")),
    "parquet": lambda folder: saved(folder, "g.parquet", TABLE.to_parquet),
    "workbook": lambda folder: saved(folder, "g.xlsx", lambda p: TABLE.to_excel(p, index=False)),
}


@pytest.mark.parametrize("form", TABLES)
def test_the_links_of_a_table_are_its_rows(form, tmp_path):
    G = Graph(TABLES[form](tmp_path), weight="min")
    expected = {"tail": list("caab"), "head": list("abbc"), "weight": [7, 5, 3, 2]}
    expected |= {"min": [7, 5, 3, 2], "km": [0.1, 1, 4, -1]}
    for same in G, Graph(G), pickle.loads(pickle.dumps(G)):
        assert lists(same) == expected
    assert pd.DataFrame(G.links).shape == (4, 5)
    assert G.nedges == 3


@pytest.mark.parametrize("form", ["csr", "csc", "coo", "lil", "dense", "graphblas"])
def test_the_links_of_a_matrix_are_its_entries_in_their_order(form):
    A = coo([(2, 0, 4), (0, 2, 1), (1, 0, 9), (0, 1, 300)])
    special = {"dense": A.toarray(), "graphblas": gb.io.from_scipy_sparse(A)}
    G = Graph(special[form] if form in special else A.asformat(form))
    listed = A.tocsr().tocoo() if form in special else A.asformat(form).tocoo()
    expected = list(zip(listed.row, listed.col, listed.data, strict=True))
    assert ends(G) == ends(pickle.loads(pickle.dumps(G))) == ends(Graph(G)) == expected
    assert ends(G.transpose) == [(v, u, w) for u, v, w in expected]
    assert ends(G.with_weights([1, 2, 3, 4])) == [(*e[:2], k) for k, e in enumerate(expected, 1)]
    assert (inside(G).links is None) == (form != "coo")


FILES = {
    "mtx": "%%MatrixMarket matrix coordinate integer general\n3 3 3\n3 1 7\n1 2 5\n1 2 3\n",
    "symmetric": "%%MatrixMarket matrix coordinate integer symmetric\n3 3 3\n3 1 7\n1 2 5\n1 2 3\n",
    "dimacs": "p sp 3 3\na 3 1 7\na 1 2 5\na 1 2 3\n",
    "list": "2 0 7\n0 1 5\n0 1 3\n",
    "pajek": "*Vertices 3\n*Edges\n3 1 7\n*Arcs\n1 2 5\n1 2 3\n",
    "gml": "graph [ directed 1 node [ id 0 ] node [ id 1 ] node [ id 2 ]\n"
    "edge [ source 2 target 0 weight 7 ] edge [ source 0 target 1 weight 5 ]"
    " edge [ source 0 target 1 weight 3 ] ]",
    "graphml": '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    '<key id="w" for="edge" attr.name="weight" attr.type="int"/><graph edgedefault="directed">'
    '<node id="0"/><node id="1"/><node id="2"/>'
    + "".join(
        f'<edge source="{u}" target="{v}"><data key="w">{w}</data></edge>'
        for u, v, w in [(2, 0, 7), (0, 1, 5), (0, 1, 3)]
    )
    + "</graph></graphml>",
}


@pytest.mark.parametrize("form", FILES)
def test_the_links_of_a_file_are_in_its_order(form):
    G = read_graph(StringIO(FILES[form]))
    assert ends(G) == [(2, 0, 7), (0, 1, 5), (0, 1, 3)]
    assert list(G.links) == ["tail", "head", "weight"]
    assert (sssp_la.dijkstra(G, 0)[1], widest(G, 0)[1]) == (3, 5)


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_the_links_of_a_networkx_graph_are_its_edges(kind):
    network = kind()
    network.add_edge("b", "a", weight=2, lanes=3, name="x")
    network.add_edge("a", "c", weight=4)
    network.add_edge("a", "c", weight=9)
    G = Graph(network)
    assert ends(G) == list(network.edges(data="weight"))
    assert lists(G)["lanes"] == [3] + [-1] * (len(network.edges) - 1)
    assert "name" not in G.links


def test_columns_are_held_compactly_but_given_in_safe_types():
    G = Graph(pd.DataFrame({"u": [0, 1], "v": [1, 2], "weight": [100, 100], "toll": [0.5, 2.0]}))
    assert (inside(G).links.weights.itemsize, inside(G).links.columns["toll"].itemsize) == (1, 4)
    assert (G.links["weight"] * 2).tolist() == [200, 200]
    G.links["toll"][:] = 0
    assert G.links["toll"].tolist() == [0.5, 2]


def test_odd_columns():
    rows = "".join(f"{k},{k + 1},1,{k},7,{k}\n" for k in range(300))
    G = Graph(
        StringIO(f"u,v,cost,note,weight,head\n{rows}0,5,1,late text,7,0\n"),
        weight="cost",
        target_column="v",
    )
    assert list(G.links) == ["tail", "head", "weight", "cost", "weight_", "head_"]
    assert G.with_weights("weight_").weight_range == (7, 7)
    bare = Graph(StringIO("0 1 5 8\n1 2 6 9\n"), weight=2)
    assert bare.with_weights(3).weight_range == bare.with_weights("3").weight_range == (8, 9)


PARALLEL = [(0, 1, 10), (0, 1, 100), (1, 2, 50)]


def test_the_semiring_combines_parallel_links():
    G = Graph(coo(PARALLEL))
    r = widest(G, 0)
    assert (r[2], r.edges_to(2)[0][2:], r.tree()[0, 1]) == (50, (100, 1), 100)
    assert r.graph is G
    assert pickle.loads(pickle.dumps(r)).edges_to(2) == r.edges_to(2)
    assert sssp_la.closure(G, "max_min")[0, 2] == 50
    assert (
        sssp_la.shortest_paths(G.with_weights(lambda w: w / 100), 0, semiring="max_times")[2] == 0.5
    )
    assert sssp_la.shortest_paths(G, 0, semiring="plus_times")[2] == 110 * 50
    assert sssp_la.dijkstra(G, 0)[2] == 60
    assert widest(G.transpose, 2)[0] == 50


@pytest.mark.parametrize(("rule", "weight"), [("min", 10), ("max", 100), ("sum", 110)])
def test_an_explicit_rule_wins(rule, weight):
    G = Graph(coo(PARALLEL), duplicates=rule)
    for same in G, Graph(G), G.with_weights("weight"), pickle.loads(pickle.dumps(G)):
        assert sssp_la.dijkstra(same, 0)[1] == widest(same, 0)[1] == weight


def test_an_undirected_pair_takes_its_wider_direction():
    G = Graph(coo([(0, 1, 2), (1, 0, 9)]), directed=False)
    assert (widest(G, 0)[1], widest(G, 1)[0], sssp_la.dijkstra(G, 1)[0]) == (9, 9, 2)


def test_an_infinite_capacity_is_an_edge():
    G = Graph(coo([(0, 1, np.inf), (1, 2, 5)]))
    r = widest(G, 0)
    assert (r[1], r[2], r.path_to(2)) == (np.inf, 5, [0, 1, 2])
    assert sssp_la.closure(G, "max_min")[0].tolist() == [np.inf, np.inf, 5]
    assert sssp_la.dijkstra(G, 0)[1] == sssp_la.dawn(Graph(G, weight=None), 0)[1] == np.inf
    assert sssp_la.dijkstra(G.with_weights([1, 5]), 0)[2] == 6


def test_an_array_can_be_the_weight():
    for weight in np.array([1, 9, 8, 2]), [1, 9, 8, 2], TABLE["min"] * 0 + [1, 9, 8, 2]:
        for G in Graph(TABLE, weight=weight), read_graph(TABLES["csv"](None), weight=weight):
            assert sssp_la.dijkstra(G, "a")["c"] == 10
            assert "km" in G.links


NUMBERS = st.sampled_from([0.0, 1.0, 2.5, 7.0, math.inf])
LINKS = st.lists(
    st.tuples(st.integers(0, 3), st.integers(0, 3), NUMBERS, NUMBERS), min_size=1, max_size=9
)


@given(LINKS, st.booleans(), st.sampled_from([None, "min", "max", "sum"]), st.booleans())
def test_new_weights_give_the_graph_that_they_would_have_built(links, directed, rule, by_row):
    table = pd.DataFrame(links, columns=["source", "target", "old", "new"])
    table["directed"] = [not by_row or k % 2 == 0 for k in range(len(links))]
    options = {"directed": directed, "duplicates": rule}
    fresh = Graph(table, weight="new", **options)
    changed = Graph(table, weight="old", **options).with_weights("new")
    for ours, theirs in (changed, fresh), (changed.transpose, fresh.transpose):
        assert (ours.to_scipy() != theirs.to_scipy()).nnz == 0
        assert (ours.nedges, ours.is_symmetric) == (theirs.nedges, theirs.is_symmetric)
    assert list(widest(changed, links[0][0])) == list(widest(fresh, links[0][0]))
    flows = (T := sssp_la.trees(changed)).loads(np.isfinite(T.distances), by="link")
    used = flows > 0
    assert flows[used] @ table["new"][used] == T.distances[np.isfinite(T.distances)].sum()
    assert np.array_equal(T.total("new"), T.distances)


@pytest.mark.parametrize("A", [generators.road(900), generators.kronecker(9)], ids=["road", "kron"])
def test_nothing_that_depends_on_the_old_weights_is_reused(A):
    G = sssp_la.prepare(Graph(A, no_through=[5, 6]), pairs=True)
    s, w = int(G.out_degrees.argmax()), np.random.default_rng(0).random(G.nedges)
    for solve in WEIGHTED.values():
        solve(G, s)
    sssp_la.trees(G, range(9)).total("weight")
    H = G.with_weights(w)
    fresh = Graph(sparse.csr_array((w, A.indices, A.indptr), A.shape), no_through=[5, 6])
    assert not H.is_symmetric
    for solve in WEIGHTED.values():
        assert sssp_la.verify(fresh, s, solve(H, s))
    assert sssp_la.trees(H, range(9)).total(w) == pytest.approx(
        sssp_la.distance_matrix(fresh, range(9))
    )
    assert sssp_la.verify(Graph(A, no_through=[5, 6]), s, sssp_la.shortest_paths(G, s))


def test_what_depends_only_on_the_structure_is_reused(monkeypatch):
    G = Graph(generators.road(400))
    depth = shape.depth(G.with_weights(np.sqrt))
    monkeypatch.setattr(shape, "Reach", None)
    assert shape.depth(G.with_weights(np.square)) == depth


def test_links_with_a_weight_for_each_way():
    table = (
        "a_node,b_node,direction,time_ab,time_ba,toll_ab,toll_ba\n1,2,0,3,4,10,20\n3,2,-1,,5,,30\n"
    )
    G = Graph(StringIO(table), weight="time")
    assert ends(G) == [(1, 2, 3), (3, 2, 5)]

    def both_ways(graph):
        return sssp_la.dijkstra(graph, 1)[3], sssp_la.dijkstra(graph, 2)[1]

    assert both_ways(G) == (8, 4)
    assert both_ways(G.with_weights("toll_ab")) == (40, 20)
    assert both_ways(G.with_weights(lambda w: 2 * w)) == (16, 8)
    assert both_ways(G.with_weights([[1, 2], [np.nan, 7]])) == (8, 2)
    with pytest.warns(RuntimeWarning, match="another weight on the way back"):
        assert both_ways(G.with_weights([1, 2])) == (3, 1)
    assert sssp_la.routes(G, [1, 2], [3, 1]).total("toll_ab").tolist() == [40, 20]


@pytest.mark.parametrize(
    ("w", "error", "cause"),
    [
        ([1, 2], ParameterError, "4 links"),
        (2.5, ParameterError, "4 links"),
        (lambda w: w[:2], ParameterError, "4 links"),
        (np.ma.array([1, 2, 3, 4], mask=[0, 1, 0, 0]), ParameterError, "masked"),
        ("name", ParameterError, "no numeric column 'name'.*'weight', 'min', 'km'"),
        ("km", InvalidGraphError, r"\('b', 'c'\) has weight nan"),
        (list("abcd"), InvalidGraphError, "not a real number"),
    ],
)
def test_bad_weights_are_refused(w, error, cause):
    with pytest.raises(error, match=cause):
        Graph(TABLE, weight="min").with_weights(w)


def test_the_links_are_saved_with_a_factorization(tmp_path):
    G = Graph(TABLE, weight="min", directed=False)
    sssp_la.factorize(G).save(tmp_path / "f")
    loaded = sssp_la.load_factorization(tmp_path / "f").graph
    assert (tmp_path / "f").read_bytes().startswith(b"sssp_la factorization 3\n")
    assert lists(loaded) == lists(G)
    assert list(widest(loaded, "b")) == list(widest(G, "b"))


def test_new_weights_keep_the_ids_and_the_zones_of_anaheim(data):
    G = read_graph(data / "transport/Anaheim_net.tntp")
    zones, name = G.no_through, next(k for k in G.links if "length" in k.lower())
    by_length = read_graph(data / "transport/Anaheim_net.tntp", weight=name)
    assert np.array_equal(
        sssp_la.distance_matrix(G.with_weights(name), zones, zones),
        sssp_la.distance_matrix(by_length, zones, zones),
    )


def table(text, **options):
    return sssp_la.Graph(StringIO(text.replace(" ", "\n") + "\n"), **options)


@pytest.mark.parametrize("rule", ["min", "sum", "error"])
def test_a_rule_for_repeats_leaves_the_edges_of_a_graph_alone(rule):
    for first, weight in (None, 3), ("sum", 8):
        G = table("from,to,weight a,b,5 a,b,3", duplicates=first)
        assert sssp_la.Graph(G, duplicates=rule).weight_range == (weight, weight)


@pytest.mark.parametrize("rows", ["a,b,1 b,a,5", "b,a,5 a,b,1"])
def test_the_rule_max_is_remembered_in_any_order_of_rows(rows):
    G = table(f"from,to,weight {rows}", duplicates="max")
    assert sssp_la.Graph(G, directed=False).weight_range == (5, 5)


def test_the_transpose_of_symmetric_weights_reverses_the_other_columns():
    G = table("from,to,minutes,km a,b,5,1 b,a,5,9", weight="minutes")
    assert sssp_la.routes(G.transpose, ["b"], ["a"]).total("km").tolist() == [1]


def test_one_number_for_a_link_with_two_weights_gets_a_warning():
    G = table("from,to,time_ab,time_ba a,b,1,2", weight="time_ab")
    with pytest.warns(RuntimeWarning, match="way back"):
        sssp_la.routes(G, ["b"], ["a"]).total(G.links["weight"])


def test_offsets_are_never_dropped_silently():
    G = table("from,to,weight a,b,1")
    assert sssp_la.dijkstra(G, {"a": np.array(10)})["b"] == 11
    for duration in np.timedelta64(5, "s"), pd.Timedelta(5, "s"):
        with pytest.raises(sssp_la.ParameterError, match="must be a number"):
            sssp_la.dijkstra(G, {"a": duration})
    for call in sssp_la.distance_matrix, sssp_la.trees:
        with pytest.warns(RuntimeWarning, match="starts at 0"):
            call(G, {"a": 10})
