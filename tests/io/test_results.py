import csv
import json
import os
import tracemalloc
from io import StringIO

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sssp_la.errors import DistanceOverflowError, ParameterError
from sssp_la.io import atomic_write, output_format, write_distances, write_table

EXACT = np.ma.array([0, 2**53 + 1, 7], mask=[False, False, True])
TABLE = np.array([[0, 2.5, np.inf], [10, 1e20, 100.05]])


def written(write, *arguments, **options):
    write(stream := StringIO(), *arguments, **options)
    return stream.getvalue()


def test_output_format():
    assert [output_format(name) for name in ("a.csv", "a.b.JSON", "a.npy")] == [
        "csv",
        "json",
        "npy",
    ]
    with pytest.raises(ParameterError, match=r"'a\.xlsx'.*\.csv, \.json, \.npy or \.parquet"):
        output_format("a.xlsx")


def test_exact_integers():
    text = written(write_distances, np.array([-1, 2, 3]), EXACT)
    assert text == f"vertex,distance\n-1,0\n2,{2**53 + 1}\n3,inf\n"
    labels = np.fromiter(["a", (1, np.int64(2)), frozenset()], object)
    assert json.loads(written(write_distances, labels, EXACT, format="json")) == [
        {"vertex": "a", "distance": 0},
        {"vertex": [1, 2], "distance": 2**53 + 1},
        {"vertex": "frozenset()", "distance": None},
    ]


@given(st.lists(st.tuples(st.text(), st.floats(min_value=-1e308)), max_size=5))
def test_labels_and_floats_survive(rows):
    labels, distances = np.array([r[0] for r in rows], object), np.array([r[1] for r in rows])
    back = list(csv.reader(StringIO(written(write_distances, labels, distances), newline="")))[1:]
    for (label, distance), (cell, number) in zip(rows, back, strict=True):
        assert cell in (label, "'" + label)
        assert float(number) == distance
    records = json.loads(written(write_distances, labels, distances, format="json"))
    assert [tuple(r.values()) for r in records] == [
        (v, None if d == np.inf else d) for v, d in rows
    ]


@pytest.mark.parametrize("label", ["=1+1", "+A1", "-2+3", "@SUM(A1)", "\t=1", " =1", "＝1"])
def test_formulas_stay_text(label):
    text = written(write_distances, [label], np.zeros(1))
    assert list(csv.reader(StringIO(text)))[1][0] == "'" + label
    table = list(csv.reader(StringIO(written(write_table, [label], [label], [np.zeros((1, 1))]))))
    assert table[0][1] == table[1][0] == "'" + label


def test_many_rows(tmp_path):
    write_distances(tmp_path / "d.json", np.arange(70_000), np.arange(70_000) / 4)
    assert json.loads((tmp_path / "d.json").read_text())[-1]["distance"] == 69_999 / 4


def test_npy_is_exact_or_refused(tmp_path):
    write_distances(tmp_path / "d.npy", np.arange(2), EXACT[::2])
    with pytest.raises(DistanceOverflowError, match=str(2**53 + 1)):
        write_distances(tmp_path / "d.npy", np.arange(3), EXACT)
    assert np.load(tmp_path / "d.npy").tolist() == [0, np.inf]


def test_tables(tmp_path):
    for suffix in ("csv", "json", "npy"):
        blocks = iter([TABLE[:1], TABLE[1:]])
        write_table(tmp_path / f"t.{suffix}", ["inf", "b,c"], np.arange(3), blocks)
    text = 'source,0,1,2\ninf,0,2.5,inf\n"b,c",10,1e+20,100.05\n'
    assert (tmp_path / "t.csv").read_text() == text
    assert json.loads((tmp_path / "t.json").read_text()) == {
        "sources": ["inf", "b,c"],
        "targets": [0, 1, 2],
        "distances": [[0, 2.5, None], [10, 1e20, 100.05]],
    }
    np.testing.assert_array_equal(np.load(tmp_path / "t.npy"), TABLE)


@pytest.mark.parametrize("suffix", ["csv", "json", "npy"])
def test_a_table_is_streamed(tmp_path, suffix):
    blocks = (np.full((1, 200), 0.5) for _ in range(400))
    sources, targets = np.arange(400), np.arange(200)
    tracemalloc.start()
    write_table(tmp_path / f"t.{suffix}", sources, targets, blocks)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 400 * 200 * 8 / 4


@pytest.mark.parametrize("suffix", ["csv", "json", "npy"])
@pytest.mark.parametrize("sources", [[1], [1, 2, 3]])
def test_a_failure_leaves_the_old_file(tmp_path, suffix, sources):
    (path := tmp_path / f"t.{suffix}").write_text("old")
    with pytest.raises(ParameterError):
        write_table(path, sources, [1, 2, 3], iter([TABLE]))
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])


@pytest.mark.skipif(os.name != "posix", reason="needs links and permissions")
def test_a_replaced_file_keeps_its_link_and_permissions(tmp_path):
    (real := tmp_path / "real").write_text("old")
    real.chmod(0o600)
    (link := tmp_path / "link").symlink_to(real)
    with atomic_write(link) as file:
        file.write(b"new")
    assert (link.is_symlink(), real.read_text(), real.stat().st_mode & 0o777) == (
        True,
        "new",
        0o600,
    )


def test_a_missing_folder_is_reported_by_the_users_name(tmp_path):
    with pytest.raises(FileNotFoundError, match=r"absent.d\.csv"):
        write_distances(tmp_path / "absent/d.csv", [0], np.zeros(1))
