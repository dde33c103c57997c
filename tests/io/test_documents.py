"""GraphML, GEXF and GML as other programs write them, and the rarer forms of other formats."""

import pickle
import random
from io import BytesIO, StringIO

import pandas as pd
import pyarrow as pa
import pytest
from click.testing import CliRunner
from file_samples import arcs
from pyarrow import parquet

import sssp_la
from sssp_la import GraphFormatError, LimitError, read_graph
from sssp_la.cli import main
from sssp_la.io import limits
from sssp_la.io.text import decoded

pytestmark = pytest.mark.filterwarnings("error")

AB, BC = '<edge source="a" target="b"', '<edge source="b" target="c"'
NODES = "node [ id 0 ] node [ id 1 ]"


def graphml(keys, body, default="directed", top=""):
    return (
        f'{top}<graphml xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:y="urn:y">{keys}'
        f'<graph edgedefault="{default}">{body}</graph></graphml>'
    )


def gexf(edges, attribute="", space="http://www.gexf.net/1.3"):
    return (
        f'<gexf xmlns="{space}"><graph defaultedgetype="directed">'
        f'<attributes class="edge">{attribute}</attributes><edges>{edges}</edges></graph></gexf>'
    )


def values(key, *numbers):
    listed = "".join(f'<attvalue for="{key}" value="{x}" start="{x}"/>' for x in numbers)
    return f"{AB}><attvalues>{listed}</attvalues></edge>"


SUID = '<key id="s" for="edge" attr.name="SUID" attr.type="long"/>'
DEFAULT = '<key id="w" {} attr.name="weight"><default>5</default></key>'
DYNAMIC = '<attribute id="weight" title="Weight" type="double"/>'
CLEAN = {
    "SUID": (graphml(SUID, f'{AB}><data key="s">78</data></edge>'), "a>b:1"),
    **{
        name: (f"from,to,{name}\na,b,78\nb,c,81\n", "a>b:1 b>c:1")
        for name in ("OBJECTID", "LINKID", "LinkNo", "SEGID", "roadid")
    },
    "default for all": (graphml(DEFAULT.format('for="all"'), f"{AB}/>"), "a>b:5"),
    "default without for": (graphml(DEFAULT.format(""), f"{AB}/>"), "a>b:5"),
    "default for nodes": (graphml(DEFAULT.format('for="node"'), f"{AB}/>"), "a>b:1"),
    "GML direction": (
        f"graph [ directed 1 {NODES} edge [ source 0 target 1 directed 0 ] ]",
        "0-1:1",
    ),
    "GraphML mix": (graphml("", f'{AB} directed="0"/>{BC}/>'), "a-b:1 b>c:1"),
    "GraphML other mix": (
        graphml("", f'{AB} directed="true"/>{BC}/>', "undirected"),
        "a>b:1 b-c:1",
    ),
    "GEXF mix": (gexf(f'{AB} type="mutual" weight="2"/>{BC}/>'), "a-b:2 b>c:1"),
    "GEXF namespace": (gexf(f"{AB}/>", space="http://gexf.net/1.2draft"), "a>b:1"),
    "GEXF attvalue": (gexf(values("weight", 4), DYNAMIC), "a>b:4"),
    **{
        kind: (gexf(values("0", 3), f'<attribute id="0" title="km" type="{kind}"/>'), "a>b:3")
        for kind in ("short", "byte", "bigdecimal")
    },
    "nesting": (
        graphml("", f'<node id="f"><graph edgedefault="undirected">{AB}/></graph></node>{BC}/>'),
        "a-b:1 b>c:1",
    ),
    "nesting without a default": (
        graphml("", f'<node id="f"><graph>{AB}/></graph></node>'),
        "a>b:1",
    ),
    "mixed namespaces": (graphml("", f'{AB} xmlns=""/>{BC}/>'), "a>b:1 b>c:1"),
    "default that nodes use": (
        graphml(
            '<key id="s" attr.name="size"><default>5</default></key>',
            f'<node id="a"><data key="s">2</data></node>{AB}/>',
        ),
        "a>b:1",
    ),
    "one weight spelt twice": (gexf(values("weight", 4, 4.0), DYNAMIC), "a>b:4"),
    "a cost is no number of a link": ("from,to,cost_no\na,b,3\n", "a>b:3"),
    "comments are not LGL": ("# edges\n1 2\n# more\n2 3\n", "1>2:1 2>3:1"),
    "Pajek note among links": ("*Vertices 3\n*Arcs\n1 2 4\n*Date 1\n2 3 5\n", "0>1:4 1>2:5"),
    "GML comment": (f'# 5" disk\ngraph [ {NODES} edge [ source 0 target 1 ] ]', "0-1:1"),
    "GML parallel": (
        f'Creator "x" graph [ {NODES} edge [ source 0 target 1 value 3 ] '
        "edge [ source 0 target 1 value 2 ] ]",
        "0-1:2",
    ),
    "Pajek notes": ('*Description "x"\n*Date 2020\n*Vertices 2\n*Arcs\n1 2 3\n', "0>1:3"),
    "Pajek title": ("A title\n\n*Vertices 2\n*Arcs\n1 2 3\n", "0>1:3"),
    "Pajek two modes": ("*Vertices 3 1\n*Matrix\n4 5\n", "0-1:4 0-2:5"),
    "Pajek relation": ("*Vertices 2\n*Arcs\n1: 1 2 4\n", "0>1:4"),
    "DIMACS n lines": ("p edge 2 1\nn 1 7\nn 2 9\ne 1 2\n", "0-1:1"),
}


@pytest.mark.parametrize(("text", "expected"), CLEAN.values(), ids=CLEAN)
def test_the_clean_answer(text, expected):
    assert arcs(read_graph(StringIO(text))) == arcs(expected)


YED = graphml(
    '<key id="g" for="edge" yfiles.type="edgegraphics"/>',
    f'{AB}><data key="g"><y:Line><y:EdgeLabel>7<y:Model/></y:EdgeLabel></y:Line></data></edge>',
)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (YED, 'weight="label"'),
        (gexf(values("weight", 4, 5), DYNAMIC), "several values"),
        (gexf(values("weight", 4).replace('"b"', '"b" weight="1"'), DYNAMIC), "fixed weight"),
        ("# Oslo\nBergen 7\n# Bergen\nMolde 5\n", "LGL"),
        ("0,1,2\n3,4,0.5\n4,5,1.5\n", "header"),
    ],
)
def test_a_doubtful_reading_gets_a_warning(text, words):
    with pytest.warns(UserWarning, match=words):
        read_graph(StringIO(text))


def test_the_labels_of_yed_can_be_the_weights():
    assert arcs(read_graph(StringIO(YED), weight="label")) == arcs("a>b:7")


def test_the_links_keep_the_order_and_the_ends_of_the_file():
    G = read_graph(StringIO(graphml("", f'{BC}/><edge source="b" target="a"/>', "undirected")))
    assert list(zip(G.links["tail"], G.links["head"], strict=True)) == [("b", "c"), ("b", "a")]


@pytest.mark.parametrize(
    ("text", "first", "second"),
    [
        (
            graphml(
                '<key id="v" for="node" attr.name="name"/>',
                '<node id="a"><data key="v">Oslo</data></node>'
                f'<node id="b"><data key="v">Molde</data></node>{AB}/>',
            ),
            "a",
            "b",
        ),
        (
            'graph [ node [ id 0 name "Oslo" ] node [ id 1 name "Molde" ] '
            "edge [ source 0 target 1 ] ]",
            0,
            1,
        ),
    ],
)
def test_names_can_be_used_beside_the_ids(tmp_path, text, first, second):
    (path := tmp_path / "graph").write_text(text)
    G = read_graph(path)
    sssp_la.factorize(G).save(tmp_path / "factors")
    stored = pickle.loads(pickle.dumps(G)), sssp_la.load_factorization(tmp_path / "factors").graph
    for graph in G, G.with_weights(abs), G.transpose.transpose, *stored:
        assert sssp_la.dijkstra(graph, "Oslo").path_to("Molde") == [first, second]
        assert sssp_la.dijkstra(graph, first)[second] == 1
    solved = CliRunner().invoke(main, ["solve", str(path), "--source", "Oslo"])
    assert solved.stdout == f"vertex,distance\n{first},0\n{second},1\n"


def test_default_attributes_count_toward_the_limit(monkeypatch):
    monkeypatch.setattr(limits, "FREE_EXPANSION_BYTES", 10**6)
    defaults = "".join(f'<!ATTLIST x a{k} CDATA "{"v" * 1000}">' for k in range(40))
    with pytest.raises(LimitError, match="DOCTYPE"):
        read_graph(StringIO(graphml("", "<x/>" * 40_000, top=f"<!DOCTYPE graphml [{defaults}]>")))


def test_parquet_with_delta_encodings_or_in_parts(tmp_path):
    table = pa.table({"u": ["a", "b"], "v": ["b", "c"], "km": [5, 2], "note": ["x", "y"]})
    encodings = {"u": "DELTA_LENGTH_BYTE_ARRAY", "note": "DELTA_BYTE_ARRAY"}
    parquet.write_table(table, file := BytesIO(), use_dictionary=False, column_encoding=encodings)
    assert arcs(read_graph(BytesIO(file.getvalue()))) == arcs("a>b:5 b>c:2")
    for k in range(2):
        parquet.write_table(table.slice(k, 1), tmp_path / f"part-{k}.parquet")
    (tmp_path / "_SUCCESS").touch()
    (tmp_path / "README.md").write_text("Roads")
    assert arcs(read_graph(tmp_path)) == arcs("a>b:5 b>c:2")
    (tmp_path / "month=1").mkdir()
    parquet.write_table(pa.table({"u": ["c"], "v": ["d"]}), tmp_path / "month=1/0.parquet")
    with (
        pytest.warns(UserWarning, match="'month'"),
        pytest.raises(GraphFormatError, match=r"km|weight"),
    ):
        read_graph(tmp_path)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("<graphml><nothing/></graphml>", "no <graph>"),
        (graphml("", "&e;", top='<!DOCTYPE graphml [<!ENTITY e SYSTEM "e.xml">]>'), "another file"),
    ],
)
def test_no_part_of_a_document_is_dropped_silently(text, cause):
    with pytest.raises(GraphFormatError, match=cause):
        read_graph(StringIO(text))


def test_the_header_that_pandas_writes_above_floats_gets_a_warning():
    text = pd.DataFrame([[0, 1, 2.5], [1, 2, 4.0]]).to_csv(index=False)
    with pytest.warns(UserWarning, match="header"):
        read_graph(StringIO(text))


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le"],
)
def test_short_lists_of_names_are_decoded_in_every_documented_encoding(encoding):
    rng, names = random.Random(0), ["Zürich", "É", "ß", "€", "Ñu", "Côte-d’Or", "a", "17"]
    names += [] if encoding == "cp1252" else ["東京", "Москва", "Łódź", "😀"]
    for _ in range(60):
        some, rows = rng.sample(names, rng.randint(1, 4)), range(rng.choice([1, 2, 30]))
        text = "".join(f"{rng.choice(some)};{rng.choice(some)};{k}\n" for k in rows)
        assert decoded(text.encode(encoding), "file") == text


def test_odd_bytes_are_kept_apart_and_a_late_accent_is_seen():
    assert decoded(b"a\x81 a\x8d 3\r\n\x1a", "file") == "a\\x81 a\\x8d 3\r\n"
    assert decoded("a,b\nb,协会".encode("utf-16-be"), "file") == "a,b\nb,协会"
    text = "1 2 3\n" * 100_000 + "é 2 3\n"
    assert decoded(text.encode("cp1252"), "file") == text
    with pytest.raises(GraphFormatError, match="not a kind of graph file"):
        decoded(bytes(range(32)), "file")
