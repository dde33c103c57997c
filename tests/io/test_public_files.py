"""Every public graph, against the answers that come with it. SciPy is the solver."""

import bz2
import csv
import gzip
from io import BytesIO

import numpy as np
import pytest
import scipy.io
from scipy import sparse
from scipy.sparse import csgraph

from sssp_la.errors import GraphFormatError
from sssp_la.graph import read_graph
from sssp_la.io import read_edges

UNPACK = {".gz": gzip.decompress, ".bz2": bz2.decompress}


def test_expected_sums(data):
    with (data / "expected.tsv").open() as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    assert rows
    for row in rows:
        path = data / row["file"]
        G = read_graph(path, directed=... if row["directed"] == "yes" else False)
        ids = (
            G.labels + 1
            if path.suffixes[-1] in (".mtx", ".graph") or ".gr" in path.suffixes
            else G.labels
        )
        A, source = G.to_scipy(), list(map(str, ids)).index(row["source"])
        hops = csgraph.dijkstra(abs(A), indices=source, unweighted=True)
        reached = np.isfinite(hops)
        if A.data.min() >= 0:
            total = str(int(csgraph.dijkstra(A, indices=source)[reached].sum()))
        else:
            with pytest.raises(csgraph.NegativeCycleError):
                csgraph.bellman_ford(A[reached][:, reached], indices=reached[:source].sum())
            total = "negative cycle"
        found = [str(G.n), str(reached.sum()), str(int(hops[reached].sum())), total]
        assert found == list(row.values())[3:], row["file"]


@pytest.mark.parametrize(
    ("name", "directed", "source"), [("directed", True, 1), ("undirected", False, 2)]
)
@pytest.mark.parametrize("problem", ["SSSP", "BFS"])
def test_ldbc_outputs(data, name, directed, source, problem):
    weight = ... if problem == "SSSP" else None
    G = read_graph(data / f"ldbc/example-{name}.e", directed=directed, weight=weight)
    ids, published = np.loadtxt(data / f"ldbc/example-{name}-{problem}").T
    published[published >= 2**63 - 1] = np.inf
    assert G.labels.tolist() == ids.tolist()
    distances = csgraph.dijkstra(G.to_scipy(), indices=ids.tolist().index(source))
    np.testing.assert_allclose(distances, published, rtol=1e-14)


def test_every_matrix_market_form(data, listed):
    paths = sorted((data / "mtx").rglob("*.mtx*"))
    assert paths
    for path in paths:
        content = UNPACK.get(path.suffix, bytes)(path.read_bytes())
        content = content.replace(b"\r", b"\n")  # SciPy refuses lines that end with CR alone
        if cause := refusal(path.name, content):
            with pytest.raises(GraphFormatError, match=cause):
                read_edges(path)
            continue
        A = sparse.coo_array(scipy.io.mmread(BytesIO(content), spmatrix=False))
        found = [(u, v, 1 if w is None else w) for u, v, w in listed(read_edges(path))]
        assert found == sorted(zip(A.row + 1, A.col + 1, A.data, strict=True)), path


def refusal(name, content):
    """Why a file is no graph, if it is none."""
    if name.startswith("vector"):
        return "vector"
    rows, columns, _, _, field, _ = scipy.io.mminfo(BytesIO(content))
    if field == "complex":
        return "complex"
    if rows != columns:
        return "square"
    return "too large" if name.startswith("longdouble") else None
