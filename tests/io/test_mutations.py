"""Damage gives a graph or one of our errors, and the quick paths agree with the careful ones."""

import csv
from io import BytesIO, StringIO
from pathlib import Path
from unittest.mock import patch

import pytest
from file_samples import SAMPLES, VARIATIONS
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

from sssp_la.errors import GraphFormatError, SSSPError
from sssp_la.graph import read_graph
from sssp_la.io import plain
from sssp_la.io.tables import cells, regular

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def saved(form):
    file = BytesIO()
    sparse.save_npz(file, sparse.coo_array([[0, 2], [3, 0]]).asformat(form), compressed=False)
    return file.getvalue()


SEEDS = {
    **{name: text.encode() for name, text in SAMPLES.items()},
    **{form: VARIATIONS[form](SAMPLES["g.mtx"]) for form in ("utf-16", "gzip", "xz", "zip")},
    "array.mtx": (Path(__file__).parent / "files/array-symmetric.mtx").read_bytes(),
    "names.csv": b'Roads\nfrom,to,Type,km\n"Den Haag",Gouda,Directed,"2,5"\nGouda,Ede,Directed,3\n',
    "networkx.txt": b"a b {'weight': 5}\nb c {'weight': 2}\n",
    "out.g": b"% bip dynamic\n% 2 2 2\n1 1 +1 5\n2 1 -1 6\n",
    "links.csv": b"a_node,b_node,direction,time_ab,time_ba\n1,2,0,3,4\n2,3,1,5,\n",
    "matrix.csv": b",a,b\na,0,4\nb,3,0\n",
    "counted.txt": b"3 2\n1 2 5\n2 3 6\n",
    "g.net": b'*Vertices 2\n1 "a"\n2 "b"\n*Arcs\n1 2 5\n*Matrix\n0 1\n1 0\n',
    "g.gml": b"graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 value 5 ] ]",
    "csr.npz": saved("csr"),
}
PIECES = [bytes([byte]) for byte in b'0179 \t\n\r,;.-+eD"#%~<{\0\xff'] + [b"", b"nan", b"9" * 30]
EDITS = st.lists(
    st.tuples(st.integers(0, 2000), st.integers(0, 4), st.sampled_from(PIECES)), max_size=4
)


def mutated(content, edits):
    for place, length, piece in edits:
        place %= len(content) + 1
        content = content[:place] + piece + content[place + length :]
    return content


@pytest.mark.parametrize("name", SEEDS)
@settings(max_examples=50)
@given(edits=EDITS, kept=st.none() | st.integers(0, 200), has_name=st.booleans())
def test_a_damaged_file_gives_a_graph_or_our_error(name, edits, kept, has_name):
    file = BytesIO(mutated(SEEDS[name], edits)[:kept])
    file.name = name if has_name else None
    try:
        outcome = read_graph(file).to_scipy().shape[0] >= 0
    except SSSPError as error:
        outcome = str(error)
    assert outcome


IDS = st.sampled_from(["0", "1", "2", "3", "10"] * 4 + ["", "01", "-1", "1.0", "1e0", str(2**40)])
NUMBERS = st.integers(0, 20).map(str) | st.floats(-9, 9).map(str) | st.text("015.-+eE", max_size=5)
ROWS = st.lists(st.tuples(IDS, IDS, NUMBERS), min_size=1, max_size=4)


@pytest.mark.parametrize(
    ("top", "row", "options"),
    [
        ("%%MatrixMarket matrix coordinate real general\n10 10 {}\n", "{} {} {}", {}),
        ("%%MatrixMarket matrix coordinate integer general\n10 10 {}\n", "{} {} {}", {}),
        ("p sp 10 {}\n", "a {} {} {}", {}),
        ("source target weight\n", "{} {} {}", {}),
        ("source,target,weight\n", "{},{},{}", {}),
        ("source,target,weight\n", "{},{},{}", {"weight": None}),
        ("source\ttarget\tweight\tid\n", "{}\t{}\t{}\t0.5", {}),
        ("source,target\n", "{0},{2}", {}),
        ("source,target,weight\n", '"{}","{}","{}"', {}),
        ("note,source,target,weight\n", '"a,""b""\n# c",{}, "{}",{}', {"weight": 3}),
        ("source target weight\n", '"{}" "{}" {}', {}),
    ],
)
@settings(max_examples=60)
@given(rows=ROWS, block_bytes=st.sampled_from([1, 2**20]))
def test_quick_paths_agree_with_careful_ones(read, top, row, options, rows, block_bytes):
    content = top.format(len(rows)) + "".join(row.format(*cells) + "\n" for cells in rows)

    def outcome():
        try:
            return read(content, **options)
        except GraphFormatError:
            return "refused"

    with (
        patch.multiple(plain, _RUN_BYTES=block_bytes, _BLOCK_BYTES=block_bytes, _PIECE_BYTES=3),
        patch.object(cells, "_BLOCK_BYTES", block_bytes),
    ):
        quick = outcome()
    with (
        patch.object(plain, "_is_plain", return_value=False),
        patch.object(regular, "find_cells", return_value=None),
    ):
        assert quick == outcome()


NAMES = st.text('ab1 ,"#\né', min_size=1, max_size=12) | st.sampled_from(
    ["x" * 130, "x" * 131, "7"]
)


@settings(max_examples=100)
@given(rows=st.lists(st.tuples(NAMES, NAMES, st.integers(0, 99)), min_size=1, max_size=8))
def test_quoted_names_come_back_as_they_were_written(read, rows):
    rows = [("a", "b", 1), *((f"<{u}>", f"<{v}>", w) for u, v, w in rows)]
    csv.writer(file := StringIO()).writerows([("from", "to", "km"), *rows])
    assert read(file.getvalue()) == sorted(rows)


def test_an_interrupt_passes_through_scipy(read):
    with (
        patch.object(plain, "_is_plain", side_effect=KeyboardInterrupt),
        pytest.raises(KeyboardInterrupt),
    ):
        read(SAMPLES["g.mtx"])


def test_an_error_in_a_later_block_knows_its_line(read, monkeypatch):
    monkeypatch.setattr(plain, "_BLOCK_BYTES", 64)
    with pytest.raises(GraphFormatError, match="line 302: the weight 'x'"):
        read("1,2,3\n" * 300 + "# note\n1,2,x\n")
