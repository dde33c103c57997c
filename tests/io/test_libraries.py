"""GraphML, GML, GEXF, Pajek, Parquet and workbooks."""

import sys
import zipfile
from io import BytesIO, StringIO

import networkx as nx
import openpyxl
import pandas as pd
import pyarrow as pa
import pytest
from file_samples import VARIATIONS, arcs, zipped
from pyarrow import parquet

from sssp_la import Graph, GraphFormatError, LimitError, MissingExtraError, read_graph
from sssp_la.io import limits

pytestmark = pytest.mark.filterwarnings("error")

WRITERS = {
    "graphml": nx.write_graphml,
    "gml": nx.write_gml,
    "gexf": nx.write_gexf,
    "net": nx.write_pajek,
}
KEY = '<key id="d" for="edge" attr.name="km" attr.type="double"><default>7</default></key>'


def graphml(body, top=""):
    return StringIO(
        f'<?xml version="1.0"?>{top}<graphml xmlns="http://graphml.graphdrawing.org/xmlns">{KEY}'
        f'<graph edgedefault="directed">{body}</graph></graphml>'
    )


def saved(write, thing):
    write(thing, file := BytesIO())
    return file.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return saved(openpyxl.Workbook.save, book)


@pytest.mark.parametrize("suffix", WRITERS)
@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiDiGraph])
def test_what_networkx_writes(tmp_path, suffix, kind):
    G = kind([("Köln", "Le Mans", {"weight": w}) for w in (9.0, 2.5)] + [("Le Mans", "c", {})])
    G.add_node("alone")
    WRITERS[suffix](G, path := tmp_path / f"g.{suffix}")
    expected = arcs(Graph(G))
    assert (arcs(found := Graph(path)), found.n) == (expected, 4)
    for variation in ("bom", "crlf", "gzip", "zip", "blank lines around"):
        assert arcs(read_graph(BytesIO(VARIATIONS[variation](path.read_text("utf-8"))))) == expected


def test_osmnx_writes_its_numbers_as_text():
    street = {"osmid": "[1, 2]", "oneway": "False", "length": "5.5"}
    G = nx.MultiDiGraph([("11", "12", street), ("12", "13", street | {"length": "2"})])
    assert read_graph(BytesIO(content := saved(nx.write_graphml, G))).labels.tolist() == [
        11,
        12,
        13,
    ]
    assert arcs(read_graph(BytesIO(content))) == arcs("11>12:5.5 12>13:2")
    G.edges["11", "12", 0]["travel_time"] = "3"
    with pytest.raises(GraphFormatError, match=r"'travel_time' .*'length'"):
        read_graph(BytesIO(content := saved(nx.write_graphml, G)))
    with pytest.raises(GraphFormatError, match=r"from '12' to '13'.* is empty"):
        read_graph(BytesIO(content), weight="travel_time")


@pytest.mark.parametrize(
    ("file", "expected"),
    [
        (graphml('<edge source="a" target="b"/>'), "a>b:7"),
        (
            graphml('<edge source="&x;" target="b"/>', '<!DOCTYPE graphml [<!ENTITY x "a">]>'),
            "a>b:7",
        ),
        (
            StringIO(
                "graph [ node [ id 1 ] node [ id 2 ]\n"
                + "edge [ source 1 target 2 value 1e-05 ]\n" * 2
                + "]"
            ),
            "1-2:1e-05",
        ),
        (
            StringIO('*Vertices 3\n1 "a"\n2 "b"\n3 "c"\n*Arcs\n1 2 2,5\n*Edges\n2 3 c Blue\n'),
            "a>b:2.5 b-c:1",
        ),
        (StringIO("% note\n*Vertices 3\n*Arcs\n*Edgeslist\n1 2 3\n"), "0-1:1 0-2:1"),
        (StringIO("*Vertices 2\n1 x\n2 x\n*Matrix\n0.0 1.5\n10 0\n"), "0>1:1.5 1>0:10"),
    ],
)
def test_what_networkx_alone_would_misread(file, expected):
    assert arcs(read_graph(file)) == arcs(expected)


@pytest.mark.parametrize(
    ("file", "cause"),
    [
        (graphml("<hyperedge/>"), "hyperedge"),
        (graphml("<edge"), "cannot read this GraphML"),
        (StringIO("graph [ edge [ source 1 target 2 ] ]"), "cannot read this GML"),
        (StringIO("*Vertices 2\n*Arcs\n1 3\n"), "out of range"),
        (BytesIO(b"PAR1\x15\x04\0"), "Parquet file is damaged"),
    ],
)
def test_refusals(file, cause):
    with pytest.raises(GraphFormatError, match=cause):
        read_graph(file)


def test_parquet_follows_the_rules_for_tables():
    table = pd.DataFrame({"u": ["a", "b"], "v": ["b", "c"], "km": [5, 2**53 + 1]})
    for frame in (table, table.set_index(["u", "v"]), table.set_axis([7, 3])):
        found = read_graph(BytesIO(frame.to_parquet()))
        assert arcs(found) == arcs(f"a>b:5 b>c:{2**53 + 1}")
    named = pd.DataFrame([[0, 4], [3, 0]], ["a", "b"], ["a", "b"])
    assert arcs(read_graph(BytesIO(named.to_parquet()))) == arcs("a>b:4 b>a:3")


def test_workbooks():
    roads = [["Roads"], [], ["From", "To", "km"], [1, 2, 1.234], [2, 3, 4]]
    content = workbook(notes=[["Made in May"]], roads=roads)
    assert arcs(G := read_graph(BytesIO(content))) == arcs("1>2:1.234 2>3:4")
    assert "the sheet 'notes'" in repr(G)
    content = workbook(roads=roads, rail=[[], ["from", "to", "km"], ["a", "b", "far"]])
    with pytest.raises(GraphFormatError, match='member="roads", member="rail"'):
        read_graph(BytesIO(content))
    assert read_graph(BytesIO(content), member="roads").n == 3
    with pytest.raises(GraphFormatError, match="rail, line 3: the weight 'far'"):
        read_graph(BytesIO(content), member="rail")


@pytest.mark.parametrize("mark", [";", "|", "\t", ",", " "])
def test_the_cells_of_a_workbook_are_not_split(mark):
    a, b, c = (f"{name}{mark}x" for name in "abc")
    G = read_graph(BytesIO(workbook(roads=[[a, b], [b, c]])))
    assert G.labels.tolist() == [a, b, c]
    with pytest.raises(GraphFormatError, match="two columns"):
        read_graph(BytesIO(workbook(roads=[[a], [b], [c]])))


def test_expansion_obeys_the_limits(monkeypatch):
    monkeypatch.setattr(limits, "FREE_EXPANSION_BYTES", 10**6)
    monkeypatch.setattr(limits, "MAX_EXPANSION", 2)
    with zipfile.ZipFile(BytesIO(workbook(roads=[["from", "to"], [1, 2]]))) as book:
        parts = {name: book.read(name) for name in book.namelist()}
    far = {name: part.replace(b'r="B2"', b'r="ZZ9000"') for name, part in parts.items()}
    repeats = pa.table({"from": [1] * 10**5, "to": [2] * 10**5})
    for file in (
        graphml("&y;", '<!DOCTYPE graphml [<!ENTITY x "a"><!ENTITY y "&x;&x;">]>'),
        graphml("&x;" * 2000, f'<!DOCTYPE graphml [<!ENTITY x "{"a" * 2000}">]>'),
        BytesIO(zipped(parts | {"xl/sharedStrings.xml": " " * 10**6})),
        BytesIO(zipped(far)),
        BytesIO(saved(parquet.write_table, repeats)),
    ):
        with pytest.raises(LimitError):
            read_graph(file)


@pytest.mark.parametrize(
    ("module", "content", "extra"),
    [
        ("pyarrow.parquet", b"PAR1\x15", "parquet"),
        ("python_calamine", b"\xd0\xcf\x11\xe0", "workbooks"),
    ],
)
def test_a_missing_library_names_its_extra(monkeypatch, module, content, extra):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(MissingExtraError, match=f"'{extra}' extra"):
        read_graph(BytesIO(content))
