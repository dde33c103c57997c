"""Every public graph, against the answers that come with it. SciPy is the solver."""

import bz2
import csv
import gzip
import re
from io import BytesIO
from xml.etree import ElementTree

import numpy as np
import pytest
import scipy.io
from file_samples import arcs, read_edges
from scipy import sparse
from scipy.sparse import csgraph

from sssp_la.errors import GraphFormatError
from sssp_la.graph import read_graph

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


@pytest.mark.parametrize(
    ("name", "zones"),
    [
        ("Anaheim_net.tntp", 38),
        ("ChicagoSketch_net.tntp", 0),
        ("ChicagoRegional_net.tntp.gz", 1790),
        ("munich_net.tntp", 0),
    ],
)
def test_road_networks(data, name, zones):
    path = data / "transport" / name
    lines = UNPACK.get(path.suffix, bytes)(path.read_bytes()).decode().splitlines()
    rows = [line.split("\t")[1:] for line in lines if line[:1] == "\t" and line[1:2].isdigit()]
    for weight, k in [("length", 3)] + [(..., 4)] * ("munich" not in name):
        rows.sort(key=lambda row: -float(row[k]))
        G = read_graph(path, weight=weight)
        assert arcs(G) == {(row[0], row[1]): float(row[k]) for row in rows}
        assert G.no_through.tolist() == list(range(1, zones + 1))


def test_an_empty_weight_is_refused_where_it_is_used(data):
    with pytest.raises(GraphFormatError, match=r"line 1418.*choose another column with weight"):
        read_graph(data / "transport/munich_net.tntp")


def test_les_miserables(data):
    text = (data / "formats/lesmiserables.gml").read_text()
    name = dict(re.findall(r'id (\d+)\s+label "(.*)"', text))
    links = re.findall(r"source (\d+)\s+target (\d+)\s+value (\d+)", text)
    expected = " ".join(f"{name[u]}-{name[v]}:{w}" for u, v, w in links)
    assert arcs(read_graph(data / "formats/lesmiserables.gml")) == arcs(expected)
    edges = ElementTree.parse(path := data / "formats/LesMiserables.gexf").findall(".//{*}edge")
    expected = {(e.get("source"), e.get("target")): float(e.get("weight", 1)) for e in edges}
    assert arcs(read_graph(path)) == expected
    assert len(links) == len(expected) == 254
