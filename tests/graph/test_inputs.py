"""Each kind of input gives the same graph, and is neither changed nor kept."""

import pickle
from decimal import Decimal
from fractions import Fraction
from io import StringIO

import graphblas as gb
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from support import coo

import sssp_la
from sssp_la import Graph

DENSE = np.array([[0, 4, 9], [0, 0, 2], [1, 0, 0]])
EDGES = {(0, 1): 4, (0, 2): 9, (1, 2): 2, (2, 0): 1}
TRIPLES = [(*ends, w) for ends, w in EDGES.items()]


def raw_csr(data, indices, indptr):
    """A 3 × 3 matrix with exactly these arrays, whatever SciPy's constructor would make of them."""
    A = sparse.csr_array(DENSE)
    assert A.has_canonical_format  # cached, and now stale
    A.data, A.indices, A.indptr = map(np.asarray, (data, indices, indptr))
    return A


def big_endian(*arrays):
    return [np.array(array, ">i8") for array in arrays]


KINDS = {
    **{
        f"{form}_{flavour}": lambda name=f"{form}_{flavour}": getattr(sparse, name)(DENSE)
        for form in ("csr", "csc", "coo", "lil", "dok", "dia", "bsr")
        for flavour in ("array", "matrix")
    },
    "unsorted csr": lambda: raw_csr([9, 4, 2, 1], [2, 1, 2, 0], [0, 2, 3, 4]),
    "csr with spare room": lambda: raw_csr([4, 9, 2, 1, 7], [1, 2, 2, 0, 9], [0, 2, 3, 4]),
    "big-endian csr": lambda: raw_csr(*big_endian([4, 9, 2, 1], [1, 2, 2, 0], [0, 2, 3, 4])),
    "array": DENSE.copy,
    "column-major array": lambda: np.asfortranarray(DENSE),
    "numpy matrix": lambda: sparse.csr_matrix(DENSE).todense(),
    "lists": DENSE.tolist,
    "array with inf": lambda: np.where(DENSE, DENSE, np.inf),
    "masked array": lambda: np.ma.masked_invalid(np.where(DENSE, DENSE, np.nan)),
    "graphblas": lambda: gb.io.from_scipy_sparse(sparse.csr_array(DENSE)),
    "graphblas by columns": lambda: gb.io.from_scipy_sparse(sparse.csc_array(DENSE)),
    "networkx": lambda: nx.from_numpy_array(DENSE, create_using=nx.DiGraph),
    "multigraph": lambda: nx.from_numpy_array(DENSE, create_using=nx.MultiDiGraph),
    "pandas": lambda: pd.DataFrame(TRIPLES, columns=["source", "target", "weight"]),
    "Graph": lambda: Graph(DENSE),
}


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind(edges, kind):
    data = KINDS[kind]()
    G = Graph(data)
    assert (G.n, G.nedges, edges(G)) == (3, 4, EDGES)
    assert edges(Graph(data, weight=None)) == dict.fromkeys(EDGES, 1)
    lighter = {(0, 1): 4, (0, 2): 1, (1, 2): 2}
    both_ways = lighter | {(v, u): w for (u, v), w in lighter.items()}
    assert edges(Graph(data, directed=False)) == both_ways


@pytest.mark.parametrize("kind", sorted(KINDS.keys() - {"networkx", "multigraph", "pandas"}))
def test_a_matrix_is_not_changed(kind):
    data = KINDS[kind]()
    before = pickle.dumps(data)
    sssp_la.shortest_paths(data, 0)
    Graph(data, directed=False, duplicates="sum")
    assert pickle.dumps(data) == before


def test_a_transposed_graphblas_matrix_and_an_expression(edges):
    A = KINDS["graphblas"]()
    assert edges(Graph(A.T)) == {(v, u): w for (u, v), w in EDGES.items()}
    assert edges(Graph(A.select(">", 3))) == {(0, 1): 4, (0, 2): 9}
    assert edges(Graph(A * 2)) == {ends: 2 * w for ends, w in EDGES.items()}


def test_a_path_or_an_open_file(edges, tmp_path):
    text = "".join(f"{u} {v} {w}\n" for u, v, w in TRIPLES)
    (path := tmp_path / "g.txt").write_text(text)
    for data in (path, str(path), StringIO(text)):
        assert edges(Graph(data)) == EDGES


@pytest.mark.parametrize(
    "dtype", ["?", "i1", "u1", ">i2", "u4", "u8", "f2", "f4", ">f8", np.longdouble, object]
)
def test_weights_become_int64_or_float64(edges, dtype):
    cells = DENSE.astype(dtype)
    cells.flags.writeable = False
    G = Graph(cells)
    assert edges(G) == {ends: cells[ends] for ends in EDGES}
    wide = np.float64 if cells.dtype.kind == "f" else np.int64
    assert G.to_scipy().dtype == G.matrix.dtype.np_type == wide


def test_python_integers_in_lists_stay_exact(edges):
    assert edges(Graph([[0, 2**53 + 1], [1, 0]])) == {(0, 1): 2**53 + 1, (1, 0): 1}


@pytest.mark.parametrize("kind", ["csr_array", "coo_array", "array", "graphblas", "networkx"])
def test_later_edits_do_not_reach_the_graph(edges, kind):
    data = KINDS[kind]()
    G = Graph(data)
    if sparse.issparse(data):
        data.data[:] = 7
        (data.indices if kind == "csr_array" else data.col)[:] = 0
    elif kind == "networkx":
        data[0][1]["weight"] = 7
    else:
        data[0, 1] = 7
    assert edges(G) == EDGES


def test_networkx_weights(edges):
    G = nx.DiGraph([("a", "b", {"km": Fraction(1, 2)}), ("b", "c", {"km": Decimal(2)}), ("c", "a")])
    assert edges(Graph(G, weight="km")) == {("a", "b"): 0.5, ("b", "c"): 2, ("c", "a"): 1}
    with pytest.warns(UserWarning, match="weight='km'"):
        assert set(edges(Graph(G)).values()) == {1}
    with pytest.raises(sssp_la.InvalidGraphError, match="'kms'; the attributes present are: 'km'"):
        Graph(G, weight="kms")


def test_a_networkx_view(edges):
    G = KINDS["networkx"]()
    assert edges(Graph(G.subgraph([0, 2]))) == {(0, 2): 9, (2, 0): 1}
    assert edges(Graph(G.reverse(copy=False))) == edges(Graph(G).transpose)


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_a_weight_function_is_called_as_networkx_calls_it(kind):
    G = kind([(0, 1), (0, 1), (1, 2), (2, 0), (2, 3), (3, 4)])

    def weight(u, v, data):
        return None if v == 4 else 1 + v + 10 * len(data)

    for source in G:
        r = sssp_la.shortest_paths(Graph(G, weight=weight), source)
        found = {v: r[v] for v in G if r[v] < np.inf}
        assert found == nx.single_source_dijkstra_path_length(G, source, weight=weight)
        assert set(map(type, found.values())) == {int}


@pytest.mark.parametrize(
    ("data", "options", "error", "cause"),
    [
        (DENSE[:2], {}, "InvalidGraphError", r"square, but this one has shape \(2, 3\)"),
        (sparse.csr_array(DENSE[:2]), {}, "InvalidGraphError", "square"),
        (sparse.csr_array(DENSE[0]), {}, "InvalidGraphError", "square"),
        (gb.Matrix(int, 2, 3), {}, "InvalidGraphError", "square"),
        (gb.Vector(int, 3), {}, "InvalidGraphError", "cannot make a graph from a Vector"),
        (np.ones((2, 2, 2)), {}, "InvalidGraphError", "square"),
        ([[0, 1], [0]], {}, "InvalidGraphError", "do not form a matrix"),
        (None, {}, "InvalidGraphError", "from a NoneType"),
        ({0: [1]}, {}, "InvalidGraphError", "from a dict"),
        ([["a", "b"], ["c", "d"]], {}, "InvalidGraphError", "holds a of type <U1, which is not a"),
        ([[0, None], [1, 0]], {}, "InvalidGraphError", r"\(0, 1\) has weight None"),
        (np.ones((2, 2), "m8[s]"), {}, "InvalidGraphError", "not a real number"),
        (np.ones((2, 2), "M8[s]"), {}, "InvalidGraphError", "not a real number"),
        (np.ones((2, 2), "i4,i4"), {}, "InvalidGraphError", "not a real number"),
        ([[0, 2**64], [1, 0]], {}, "DistanceOverflowError", r"\(0, 1\) .* does not fit"),
        ([[0, 2**63], [1, 0]], {}, "DistanceOverflowError", r"\(0, 1\) .* does not fit"),
        (coo([(0, 1, 2**63)], dtype="u8"), {}, "DistanceOverflowError", "does not fit"),
        (raw_csr([1], [3], [0, 1, 1, 1]), {}, "InvalidGraphError", "index is outside 0 to 2"),
        (raw_csr([1], [1], [0, 1, 0, 1]), {}, "InvalidGraphError", "indptr"),
        (sparse.coo_array((10**10, 10**10)), {}, "LimitError", "vertices"),
        (DENSE, {"weight": "km"}, "ParameterError", "no attribute or column 'km'"),
        (DENSE, {"directed": "no"}, "ParameterError", "True or False; got 'no'"),
        (DENSE, {"duplicates": "mean"}, "ParameterError", "got 'mean'"),
        (nx.path_graph(2), {"weight": ["km"]}, "ParameterError", r"got \['km'\]"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_input_names_its_cause(data, options, error, cause):
    with pytest.raises(getattr(sssp_la, error), match=cause):
        Graph(data, **options)
