"""DIMACS, METIS, TNTP and .npz."""

from io import BytesIO, StringIO

import numpy as np
import pytest
from file_samples import EDGES, SAMPLES, read_edges
from scipy import sparse

from sssp_la.errors import GraphFormatError

TNTP = SAMPLES["g.tntp"]
PATH = [(1, 2, None), (2, 1, None), (2, 3, None), (3, 2, None)]
WEIGHTED_PATH = [(1, 2, 7), (2, 1, 7), (2, 3, 8), (3, 2, 8)]
TRIANGLE = "3 3\n2 3\n1 3\n1 2\n"


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("p sp 3 2\nc between\na 1 2 0\na 1 2 -5\n", [(1, 2, -5), (1, 2, 0)]),
        ("p sp 3 0\n", []),
        ("c colouring\np edge 3 2\ne 1 2\ne 3 2\n", PATH),
        ("3 2\n2\n1 3\n2\n", PATH),
        ("% a comment\n3 2 0\n2\n% another\n1 3\n2\n", PATH),
        ("4 1\n\n4\n\n2\n", [(2, 4, None), (4, 2, None)]),
        ("4 2\n2\n1 3\n2\n", PATH),
        ("3 2 001\n2 7\n1 7 3 8\n2 8\n", WEIGHTED_PATH),
        ("3 2 10\n9 2\n9 1 3\n9 2\n", PATH),
        ("3 2 111 2\n5 9 9 2 7\n5 9 9 1 7 3 8\n5 9 9 2 8\n", WEIGHTED_PATH),
    ],
)
def test_dimacs_and_metis_by_content(read, content, expected):
    assert read(content) == expected


@pytest.mark.parametrize(
    ("name", "content", "line", "cause"),
    [
        ("g.gr", "p sp 3 3\na 1 2 5\n", 1, "declares 3 entries, but the file holds 1"),
        ("g.gr", "p sp 3 1\na 0 2 5\n", 2, "numbered from 0"),
        ("g.gr", "p sp 3 1\na 1 2\n", 2, "expected 'a tail head weight'"),
        ("g.gr", "p sp 3 2\na 1 2 5\n2 3 5\n", 3, "expected 'a tail head weight'"),
        ("g.gr", "p sp 3\na 1 2 5\n", 1, "numbers of vertices, arcs"),
        ("g.gr", "p max 3 1\na 1 2 5\n", 1, "'max'"),
        ("g.gr", "a 1 2 5\na 2 3 5\n", 1, "problem line"),
        ("g.graph", "3 2\n2\n1 3\n", 1, "declares 3 vertices, but the file holds 2"),
        ("g.graph", "2 1\n2\n1\n1\n", 1, "declares 2 vertices, but the file holds 3"),
        ("g.graph", "3 3\n2\n1 3\n2\n", 1, "declares 3 edges, but the file holds 2"),
        ("g.graph", "3 2\n1\n0 2\n1\n", 3, "numbered from 0"),
        ("g.graph", "4 1\n\n2\n1\n\n", 4, "vertex 3 lists 1, but vertex 1 does not"),
        ("g.graph", "2 1 1\n2 5\n1 6\n", 2, "with the weight 5"),
        ("g.graph", "2 1 1\n2 5\n1\n", 3, "each with a weight"),
        ("g.graph", "2 1 1\n2 5\n1 x\n", 3, "'x' is not a number"),
        ("g.graph", f"2 1 1\n2 {10**19}\n1 {10**19}\n", 2, "64-bit"),
        ("g.txt", TRIANGLE, 1, "both as METIS and as an edge list"),
        (
            "g.tntp",
            TNTP.replace("LINKS> 8", "LINKS> 9"),
            2,
            "declares 9 links, but the file holds 8",
        ),
        ("g.tntp", TNTP.replace("NODES> 4", "NODES> 3"), 1, "declares 3 nodes"),
        ("g.tntp", TNTP.replace("4.5", "slow", 1), 6, "'slow' is not a number"),
        ("g.tntp", TNTP.replace("\t4\t3", "\tx\t3"), None, "'x' is not a node number"),
        ("g.tntp", "<NUMBER OF ZONES> 2\n<END OF METADATA>\nOrigin 1\n", None, "_net.tntp"),
    ],
)
def test_an_error_gives_the_line_and_the_cause(read, name, content, line, cause):
    with pytest.raises(GraphFormatError, match=cause) as error:
        read(content, name)
    assert error.value.line == line


def test_the_suffix_or_the_format_settles_a_doubt(read):
    assert len(read(TRIANGLE, "g.graph")) == len(read(TRIANGLE, format="metis")) == 6
    with pytest.warns(UserWarning, match="count 3 vertices"):
        assert len(read(TRIANGLE, "g.edges")) == len(read(TRIANGLE, format="edgelist")) == 4


def test_tntp_columns(read):
    lengths = [(u, v, 7) for u, v, _ in EDGES]
    assert read(TNTP, weight="length") == read(TNTP, weight=3) == lengths
    spelt = TNTP.replace("_", " ").replace("length", "Length (ft)").replace("time", "Time (min)")
    assert read(spelt) == read(spelt, weight="free_flow_time") == EDGES
    assert read(spelt, weight="length") == lengths
    assert read(TNTP.replace("~", "~ any remark")) == EDGES


def test_tntp_nodes_keep_their_numbers():
    assert read_edges(StringIO(TNTP.replace("S> 4", "S> 6"))).labels.tolist() == [1, 2, 3, 4, 5, 6]
    assert read_edges(StringIO(TNTP.replace("\t4\t", "\t700\t"))).labels.tolist() == [1, 2, 3, 700]


def npz(**arrays):
    file = BytesIO()
    np.savez(file, **arrays)
    return file.getvalue()


CSR = {"format": b"csr", "shape": [2, 2], "data": [3, 5], "indices": [1, 1], "indptr": [0, 2, 2]}


@pytest.mark.parametrize("form", ["csr", "csc", "coo", "bsr", "dia"])
@pytest.mark.parametrize("compressed", [True, False])
def test_npz(read, form, compressed):
    file = BytesIO()
    matrix = sparse.coo_array([[0, 2, 0], [0, 0, 2**53 + 1], [4, 0, 0]]).asformat(form)
    sparse.save_npz(file, matrix, compressed=compressed)
    assert read(file.getvalue()) == [(0, 1, 2), (1, 2, 2**53 + 1), (2, 0, 4)]


def test_npz_keeps_repeats_and_zeros(read):
    assert read(npz(**CSR | {"data": np.array([0, 5], ">i4")})) == [(0, 1, 0), (0, 1, 5)]


@pytest.mark.parametrize(
    ("arrays", "cause"),
    [
        ({"x": [1]}, "save_npz"),
        (CSR | {"shape": [2, 3]}, "square"),
        (CSR | {"indices": [1, 9]}, "damaged"),
        (CSR | {"indices": [1, -1]}, "damaged"),
        (CSR | {"indices": [1, 0.5]}, "not an integer"),
        (CSR | {"indptr": [0, 9, 0]}, "damaged"),
        (CSR | {"data": np.array([3, 5], object)}, "pickled"),
    ],
)
def test_bad_npz(read, arrays, cause):
    with pytest.raises(GraphFormatError, match=cause):
        read(npz(**arrays))
