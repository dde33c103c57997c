from pathlib import Path

import numpy as np
import pytest
import scipy.io
from file_samples import read_edges
from hypothesis import given
from hypothesis import strategies as st

from sssp_la.errors import GraphFormatError, ParameterError
from sssp_la.graph import Graph, read_graph, write_graph
from sssp_la.io import Edges, write_matrix_market

FILES = {
    "weighted": [(1, 2, 4.5), (1, 3, 1.25), (2, 4, 0.5), (3, 2, 2), (3, 4, 7), (5, 1, 1)],
    "integer": [(1, 2, 0), (2, 3, 2**53 + 1)],
    "repeated": [(1, 2, 3), (1, 2, 5)],
    "symmetric": [(1, 1, 4), (1, 2, 2), (2, 1, 2), (2, 3, 5), (3, 2, 5)],
    "pattern": [(1, 2, None), (2, 1, None), (2, 3, None), (3, 2, None)],
    "negative": [(1, 2, 2), (1, 3, 5), (2, 4, 1), (3, 2, -4)],
    "skew": [(1, 2, -3), (2, 1, 3), (2, 3, 1), (3, 2, -1)],
    "array": [(1, 2, 1e-10), (1, 3, 1), (2, 3, 1e-10)],
    "array-symmetric": [(1, 2, 2), (1, 3, 9), (2, 1, 2), (2, 3, 5), (3, 1, 9), (3, 2, 5)],
}
FOLDER = Path(__file__).parent / "files"


def mtx(body, kind="coordinate real general"):
    return f"%%MatrixMarket matrix {kind}\n{body}\n"


@pytest.mark.parametrize("name", FILES)
def test_own_files(listed, name):
    assert listed(read_edges(FOLDER / f"{name}.mtx")) == FILES[name]


def test_repeats_keep_the_lighter_and_the_diagonal_is_not_doubled():
    assert read_graph(FOLDER / "repeated.mtx").to_scipy()[0, 1] == 3
    assert read_graph(FOLDER / "symmetric.mtx", duplicates="sum").to_scipy()[0, 0] == 4


@pytest.mark.parametrize(
    ("field", "written", "value"),
    [
        ("real", "1.5D+02", 150),
        ("real", "2.5d-3", 0.0025),
        ("real", "2,5", 2.5),
        ("real", "+3", 3),
        ("real", ".5", 0.5),
        ("real", "−2", -2),
        ("real", "1.234,5", 1234.5),
        ("real", "Infinity", np.inf),
        ("real", "5e-324", 5e-324),
        ("integer", "1e3", 1000),
        ("integer", "9223372036854775807", 2**63 - 1),
    ],
)
def test_a_number_is_read_whole(read, field, written, value):
    assert read(mtx(f"2 2 1\n1 2 {written}", f"coordinate {field} general")) == [(1, 2, value)]


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        (mtx("3 3 3\n1 2 1\n2 3 1"), 2, "declares 3 entries, but the file holds 2"),
        (mtx("3 3 1\n1 2 1\n2 3 1"), 2, "declares 1 entries, but the file holds 2"),
        (mtx("3 3 1\n0 2 1"), 3, "numbered from 0"),
        (mtx("3 3 1\n1 4 1"), 3, "out of range"),
        (mtx("3 3 1\n-1 2 1"), 3, "out of range"),
        (mtx("3 3 1\n1.5 2 1"), 3, "not a vertex number"),
        (mtx("3 3 1\n1 2 3abc"), 3, "'3abc' is not a number"),
        (mtx("3 3 1\n1 2 1.5e")[:-1], 3, "'1.5e' is not a number"),
        (mtx("3 3 1\n1 2 nan"), 3, "not a length"),
        (mtx("3 3 1\n1 2 1e999"), 3, "too large"),
        (mtx("3 3 1\n1 2 1,234"), 3, "1.234 or 1234"),
        (mtx("3 3 1\n1  2.5"), 3, "expected 'row column value'"),
        (mtx("3 3 1\n 1 2.5"), 3, "expected 'row column value'"),
        (mtx("3 3 1\n1 2"), 3, "expected 'row column value'"),
        (mtx("3 3 1\n1 2 3 4"), 3, "expected 'row column value'"),
        (mtx("3 3 1\n1 2 5", "coordinate pattern general"), 3, "expected 'row column'"),
        (mtx("3 3 1\n1 2 2.7", "coordinate integer general"), 3, "not an integer"),
        (mtx(f"3 3 1\n1 2 {2**63}", "coordinate integer general"), 3, "64-bit"),
        (mtx("2 2\n1\n2", "array real symmetric"), 2, "declares 3 entries"),
        (mtx("2 3 0"), 2, "square"),
        (mtx("2 2 1\n1 2 1 1", "coordinate complex general"), 1, "complex"),
        (mtx("2 2 0", "coordinate real triangular"), 1, "'triangular'"),
        (mtx("2 2 1\n2 1 inf", "coordinate real skew-symmetric"), None, "skew-symmetric"),
        (mtx('%sssp_la labels ["a"]\n2 2 0'), 3, "distinct labels"),
        (mtx('%sssp_la labels ["a"\n2 2 0'), 2, "damaged"),
        (mtx("% cut here"), None, "cut short"),
        ("3 3 1\n1 2 5\n", None, "banner is missing"),
    ],
)
def test_an_error_gives_the_file_the_line_and_the_cause(read, content, line, cause):
    with pytest.raises(GraphFormatError, match=cause) as error:
        read(content, "bad.mtx")
    assert (error.value.file, error.value.line) == ("bad.mtx", line)


def test_a_complex_matrix_has_a_pattern(read):
    assert read(mtx("2 2 1\n1 2 1 1", "coordinate complex general"), weight=None) == [(1, 2, None)]


LABELS = st.recursive(
    st.text() | st.integers(), lambda inner: st.tuples(inner, inner), max_leaves=3
)
WEIGHTS = st.lists(st.floats(min_value=-1e308), max_size=6).map(np.array) | st.lists(
    st.integers(-(2**63), 2**63 - 1), max_size=6
).map(lambda values: np.array(values, np.int64))


@given(st.lists(LABELS, min_size=1, max_size=4, unique=True), WEIGHTS)
def test_a_written_file_reads_back_exactly(tmp_path_factory, labels, weights):
    path, n = tmp_path_factory.getbasetemp() / "written.mtx", len(labels)
    tails, heads = np.arange(len(weights)) % n, np.arange(len(weights)) // 2 % n
    write_matrix_market(path, Edges(n, tails, heads, weights, np.fromiter(labels, object)))
    back = read_edges(path)
    assert back.labels.tolist() == labels
    assert (back.tails.tolist(), back.heads.tolist()) == (tails.tolist(), heads.tolist())
    assert (back.weights.dtype, back.weights.tobytes()) == (weights.dtype, weights.tobytes())


@pytest.mark.parametrize("name", ["g.mtx", "g.mtx.gz", "g.mtx.bz2"])
def test_other_readers_open_a_written_file(tmp_path, listed, name):
    labels = np.array([f"Zürich\n{k:03}" for k in range(500)], object)
    edges = Edges(500, np.array([0, 7]), np.array([499, 7]), None, labels, directed=False)
    write_matrix_market(tmp_path / name, edges)
    assert scipy.io.mmread(tmp_path / name, spmatrix=False).nnz == 3
    assert listed(read_edges(tmp_path / name)) == listed(edges)
    if name == "g.mtx":
        assert max(map(len, (tmp_path / name).read_bytes().splitlines())) <= 1024


def test_integer_labels_out_of_order_keep_their_positions(tmp_path):
    nx = pytest.importorskip("networkx")
    write_graph(Graph(nx.DiGraph([(30, 10), (10, 20)])), tmp_path / "g.mtx")
    labels = read_edges(tmp_path / "g.mtx").labels
    assert (labels.tolist(), labels.dtype) == ([30, 10, 20], object)


@pytest.mark.parametrize("n", [0, 3])
def test_a_graph_without_edges_reads_back(tmp_path, n):
    write_graph(np.zeros((n, n)), tmp_path / "g.mtx")
    back = read_graph(tmp_path / "g.mtx")
    assert (back.n, back.nedges) == (n, 0)


def test_a_label_that_cannot_be_written_leaves_no_file(tmp_path):
    none = np.empty(0, np.int64)
    with pytest.raises(ParameterError, match="frozenset"):
        write_matrix_market(tmp_path / "g.mtx", Edges(1, none, none, None, np.array([frozenset()])))
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("field", "body"),
    [
        ("integer", "1 2 3 4\n2 1\n"),
        ("integer", "2 1\n1 2 3 4\n"),
        ("integer", "1 2 3 1 2\n\n"),
        ("real", "1 2\n1 2 3 4\n"),
        ("real", "1 2 3 4\n2 1\n"),
        ("pattern", "1 2 1\n2\n"),
        ("pattern", "1\n2 1 2\n"),
    ],
)
def test_a_long_line_does_not_make_up_for_a_short_one(read, field, body):
    with pytest.raises(GraphFormatError, match="line 3: expected 'row column"):
        read(f"%%MatrixMarket matrix coordinate {field} general\n2 2 2\n{body}")
