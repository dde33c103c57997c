"""Saved factorizations. The files of versions 1 and 2 must open in every later release."""

import hashlib
import itertools
import pickle
from pathlib import Path

import numpy as np
import pytest

import sssp_la
from sssp_la import GraphFormatError, factorize, generators, load_factorization
from sssp_la.elimination.arrays import hubs_to_arrays, to_arrays
from sssp_la.elimination.factorization import factors_in
from sssp_la.elimination.hubs import known_labels
from sssp_la.io.formats.archive import write_archive

VERSION_1 = Path(__file__).parents[1] / "released/files/town-v1.factors"


@pytest.fixture
def file(tmp_path):
    return tmp_path / "saved.factors"


def test_version_1_opens_whole():
    F = load_factorization(VERSION_1)
    r = F.solve("Station")
    assert (F.graph.n, F.graph.nedges, sum(F.level_sizes) + F.core_size) == (13, 24, 13)
    assert (r["Harbour"], r["Island"]) == (13, np.inf)
    assert r.path_to("Harbour") == ["Station", "Market", "Bridge", "Harbour"]
    assert all(sssp_la.verify(F.graph, s, F.solve(s)) for s in F.graph.labels)


def test_version_2_opens_whole():
    F = load_factorization(VERSION_1.with_name("town-v2.factors"))
    assert F.graph.no_through.tolist() == ["Market"]
    r = F.solve("Station", targets="Harbour")
    assert r.stats.method == "hub_labels"
    assert r.path_to("Harbour") == sssp_la.dijkstra(F.graph, "Station").path_to("Harbour")
    assert "Market" not in r.path_to("Harbour")


def test_a_file_that_needs_nothing_of_version_2_is_version_1(file):
    factorize(generators.road(50)).save(file)
    assert file.read_bytes().startswith(b"sssp_la factorization 1\n")


@pytest.mark.parametrize(
    "A",
    [
        generators.road(500, one_way=0.3),
        generators.road(500, weights="float"),
        generators.road(100) * 2**48,
        generators.uniform_random(600),
        np.zeros((3, 3)),
        np.zeros((0, 0)),
    ],
    ids=["integers", "floats", "wide", "no levels", "no edges", "no vertices"],
)
def test_a_round_trip_changes_nothing(A, file):
    F = factorize(A)
    F.save(file)
    loaded = load_factorization(file)
    assert repr(loaded) == repr(F)
    assert (loaded.graph.to_scipy() != F.graph.to_scipy()).nnz == 0
    for s in range(0, F.graph.n, 97):
        assert list(loaded.solve(s)) == list(F.solve(s))


def test_labels_and_keys_are_kept(file):
    nx = pytest.importorskip("networkx")
    names = ["007", 7, ("a", (1, 2.5)), "Zürich\n\u2028", 2**70]
    G = nx.MultiDiGraph()
    for u, v in itertools.pairwise(names):
        G.add_edges_from([(u, v, "slow", {"weight": 5}), (u, v, "fast", {"weight": 2})])
    factorize(G).save(file)
    r = load_factorization(file).solve("007")
    assert r.path_to(2**70) == names
    assert {edge.key for edge in r.edges_to(2**70)} == {"fast"}


def test_a_failed_save_leaves_the_old_file(file):
    nx = pytest.importorskip("networkx")
    file.write_text("old")
    with pytest.raises(sssp_la.ParameterError, match="cannot be written"):
        factorize(nx.path_graph([object(), object()])).save(file)
    assert [path.read_text() for path in file.parent.iterdir()] == ["old"]


def test_every_cut_and_every_altered_byte_is_refused(file):
    whole = VERSION_1.read_bytes()
    for k in range(len(whole)):
        for damaged in whole[:k], whole[:k] + bytes([whole[k] ^ 2]) + whole[k + 1 :]:
            file.write_bytes(damaged)
            with pytest.raises(GraphFormatError, match=r"saved\.factors"):
                load_factorization(file)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (pickle.dumps([1]), "not a factorization"),
        (b"%%MatrixMarket matrix coordinate real general\n", "not a factorization"),
        (b"sssp_la factorization 4\nanything", "version 4.*upgrade"),
        (b"sssp_la factorization 1\n[]\n", "truncated or altered"),
    ],
)
def test_the_error_names_the_cause(content, cause, file):
    file.write_bytes(content)
    with pytest.raises(GraphFormatError, match=cause):
        load_factorization(file)


def test_a_right_checksum_does_not_excuse_wrong_arrays(file):
    G = sssp_la.prepare(sssp_la.Graph(generators.road(100), no_through=[3, 4]), pairs=True)
    arrays = to_arrays(G, factors_in(factorize(G))) | hubs_to_arrays(known_labels(G).H)
    for name in arrays.keys() - {"first_id"}:
        for wrong in arrays[name][:-1], np.full_like(arrays[name], -5):
            write_archive(file, "factorization", 2, arrays | {name: wrong})
            with pytest.raises(GraphFormatError, match="damaged"):
                load_factorization(file)
    huge = b'sssp_la factorization 1\n[["order", "<i4", 1000000000000]]\n'
    file.write_bytes(huge + hashlib.sha256(huge).digest())
    with pytest.raises(GraphFormatError, match="damaged"):
        load_factorization(file)
