"""A file gives the same graph however it was saved, named or opened."""

from io import StringIO

import pytest
from file_samples import EDGES, SAMPLES, VARIATIONS, read_edges, tarred, zipped

from sssp_la.errors import GraphFormatError, ParameterError

MTX = SAMPLES["g.mtx"]


@pytest.mark.parametrize("variation", VARIATIONS)
@pytest.mark.parametrize("name", SAMPLES)
def test_variation_with_and_without_its_suffix(read, name, variation):
    content = VARIATIONS[variation](SAMPLES[name])
    assert read(content, name.upper()) == read(content) == EDGES


@pytest.mark.parametrize("name", ["g.mtx", "g.gr", "g.tntp", "g.csv", "g.tsv"])
@pytest.mark.parametrize("wrong_name", SAMPLES)
def test_content_outranks_the_suffix(read, name, wrong_name):
    assert read(SAMPLES[name], wrong_name) == EDGES


@pytest.mark.parametrize("name", SAMPLES)
def test_paths_and_open_files(tmp_path, listed, name):
    path = tmp_path / name
    path.write_text(SAMPLES[name])
    with path.open() as text, path.open("rb") as binary:
        for source in (path, str(path), text, binary, StringIO(SAMPLES[name])):
            assert listed(read_edges(source)) == EDGES
        assert not text.closed


@pytest.mark.parametrize("name", SAMPLES)
def test_weights_can_be_ignored(read, name):
    assert read(SAMPLES[name], weight=None) == [(u, v, None) for u, v, _ in EDGES]


def test_the_collections_archive_holds_other_matrices_too(read):
    assert read(tarred({"g/g_coord.mtx": "other", "g/g.mtx": MTX, "g/._g.mtx": ""})) == EDGES


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "no edges"),
        (tarred({"a.mtx": MTX, "b.mtx": MTX}), "a.mtx, b.mtx"),
        (VARIATIONS["gzip"](MTX)[:-9], "cut short"),
        (VARIATIONS["xz"](MTX)[:-9], "cut short"),
        (VARIATIONS["bzip2"](MTX)[:-9], "cut short"),
        (MTX.encode("utf-16")[:-1], "cut short"),
        (zipped({"[Content_Types].xml": ""}), "workbook"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "zero byte"),
        (b"\x93NUMPY\x01\0", "NumPy array"),
        (b"\xd0\xcf\x11\xe0\xa1\0", "workbook"),
        (b"MATLAB 5.0 MAT-file\0", "MATLAB"),
        (b"\x28\xb5\x2f\xfd\0", "Zstandard"),
        (b'<?xml version="1.0"?>\n<osm>', "XML"),
        (b'{"nodes": [], "links": []}', "JSON"),
        (b"(1, 2)\n(2, 3)\n", "programming language"),
        (b"digraph G {\n1 -> 2\n}", "DOT"),
        (b"NAME: t\nTYPE: TSP\nDIMENSION: 2\nNODE_COORD_SECTION\n1 0 0\n2 3 4\nEOF\n", "TSPLIB"),
        (b"NAME : t\nEDGE_WEIGHT_TYPE : EXPLICIT\nEDGE_WEIGHT_SECTION\n0 1\n1 0\n", "TSPLIB"),
        (b"A title\n  3 1 1 1 0\nRUA  2 2 2 0\n(16I5) (16I5) (4E20.12)\n1 2 3\n", "Harwell-Boeing"),
        (b"#write.py\n# GMT Fri May 10 09:00:00 2024\n# \n1 2 3\n2 1 3\n", "adjacency list"),
        (b"DL n=2\nformat = edgelist1\ndata:\n1 2\n", "UCINET"),
        (b"1 -> 2\n2 -> 3\n", "arrows"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_not_a_graph_file_says_what_it_is(read, content, cause):
    with pytest.raises(GraphFormatError, match=cause):
        read(content)


def test_wrong_arguments(read, tmp_path):
    with pytest.raises(ParameterError, match="mtx, dimacs"):
        read(MTX, format="excel")
    with pytest.raises(ParameterError, match="weight='cost' chooses a column"):
        read(MTX, weight="cost")
    with pytest.raises(ParameterError, match="path or an open file"):
        read_edges(7)
    with pytest.raises(FileNotFoundError):
        read_edges(tmp_path / "absent.mtx")
