"""Input that could be misread gives the right graph, or a message whose advice does."""

import ast
import csv
import re
import shlex
import warnings
from io import BytesIO, StringIO

import pytest
from click.testing import CliRunner
from file_samples import SAMPLES, arcs, tarred, zipped

from sssp_la import GraphFormatError, ParameterError, read_graph
from sssp_la.cli import main
from sssp_la.io.tables import names

pytestmark = pytest.mark.filterwarnings("error")

PATH = "1>2:1 2>3:1 3>4:1"
MTX = "%%MatrixMarket matrix coordinate real {}\n% 3 3 2\n2 1 4\n3 2 5\n"
PG = "id,source,target,cost,reverse_cost,km\n1,1,2,5,6,7\n2,2,3,-1,4,8\n3,3,4,2,-1,9\n"
LINKS = "link_id,a_node,b_node,direction,distance,time_ab,time_ba\n"
LINKS += "1,1,2,0,9,3,4\n2,2,3,1,8,5,\n3,3,4,-1,7,,6\n"


def graph(content, **options):
    return read_graph(
        StringIO(content) if isinstance(content, str) else BytesIO(content), **options
    )


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        # KONECT
        ("% bip unweighted\n1 1\n2 1\n", {}, "1-3:1 2-3:1"),
        ("% bip posweighted\n% 2 4 2\n1 1 5\n2 2 6\n", {}, "1-5:5 2-6:6"),
        ("% sym\tunweighted\n1\t2\n", {}, "1-2:1"),
        ("A title\n% sym unweighted\n1 2\n", {}, "1-2:1"),
        ("% asym positive\n1 2 7\n2 3 9\n", {}, "1>2:1 2>3:1"),
        ("% asym positive\n1 2 7\n2 3 9\n", {"weight": 2}, "1>2:7 2>3:9"),
        ("% asym multisigned\n1 2 -1 50\n2 3 1 60\n", {}, "1>2:-1 2>3:1"),
        ("% sym dynamic\n1 2 +1 5\n2 3 +1 6\n2 1 -1 7\n", {}, "2-3:1"),
        ("% bipartite\n1 1\n2 1\n", {}, "1-3:1 2-3:1"),
        ("% bipartite unweighted\n1 3\n2 3\n", {}, "1-3:1 2-3:1"),
        ("% undirected unweighted\n1 2 300000000\n", {}, "1-2:1"),
        ("% symmetric positive\n1 2 7\n", {}, "1-2:1"),
        ("% symmetric\n1 2 7\n", {}, "1-2:7"),
        ("% directed unweighted\n1 2 7\n", {}, "1>2:1"),
        ("% directed graph of roads\n1 2 7\n", {}, "1>2:7"),
        ("% directed: false\n1 2 7\n", {}, "1-2:7"),
        # Other headers
        (MTX.format("symmetric"), {"format": "edgelist"}, "1-2:4 2-3:5"),
        (MTX.format("skew-symmetric"), {"format": "edgelist"}, "1>2:-4 2>1:4 2>3:-5 3>2:5"),
        ("# undirected\n1 2\n", {}, "1-2:1"),
        ("# directed: false\n1 2\n", {}, "1-2:1"),
        ("# undirected: false\n1 2\n", {}, "1>2:1"),
        # Only counts fit
        ("4 3\n1 2 1\n2 3 1\n3 4 1\n", {}, PATH),
        ("4 4 3\n1 2\n2 3\n3 4\n", {}, PATH),
        ("4\n3\n1 2\n2 3\n3 4\n", {}, PATH),
        ("Roads\n3 2\na b 5\nb c 6\n", {}, "a>b:5 b>c:6"),
        ("3 2\n1 2 5\n2 1 5\n2 3 6\n3 2 6\n", {}, "1-2:5 2-3:6"),
        # Directions
        ("link_id,from_node_id,to_node_id,directed,length\n1,1,2,FALSE,5\n", {}, "1-2:5"),
        ("from,to,directed,dir_flag,km\n1,2,0,0,5\n2,3,1,-1,6\n", {}, "1-2:5 2>3:6"),
        ("from,to,directed,km\n1,2,,5\n", {}, "1>2:5"),
        ("from,to,Two-way,km\na,b,yes,5\nb,c,no,6\n", {}, "a-b:5 b>c:6"),
        ("from,to,oneway,km\n1,2,no,5\n2,3,yes,6\n3,4,-1,7\n", {}, "1-2:5 2>3:6 4>3:7"),
        ("from,to,oneway,km\n1,2,B,5\n2,3,F,6\n3,4,T,7\n", {}, "1-2:5 2>3:6 4>3:7"),
        ("from,to,oneway,time\n1,2,False,5\n2,1,False,9\n", {}, "1>2:5 2>1:9"),
        ("from,to,direction,km\n1,2,north,5\n", {}, "1>2:5"),
        ("source,target,cost,reverse_cost\n1,2,5,5\n2,3,-1,4\n", {"weight": "cost"}, "1-2:5 3>2:4"),
        ("source,target,cost,reverse_cost\n1,2,5,\n2,3,0,4\n", {}, "1>2:5 2>3:0 3>2:4"),
        ("from,to,time,time_back\n1,2,5,6\n", {}, "1>2:5 2>1:6"),
        ("from,to,forward_cost,backward_cost\n1,2,5,6\n", {}, "1>2:5 2>1:6"),
        (PG, {"weight": "km"}, "1-2:7 3>2:8 3>4:9"),
        (PG, {"weight": None}, "1-2:1 3>2:1 3>4:1"),
        (LINKS, {"weight": "distance"}, "1-2:9 2>3:8 4>3:7"),
        (LINKS, {"weight": "time"}, "1>2:3 2>1:4 2>3:5 4>3:6"),
        ("from,to,cost_forward,cost_reverse\n1,2,5,6\n2,3,-1,4\n", {}, "1>2:5 2>1:6 3>2:4"),
        ("from,to,km,both_directions\n1,2,5,yes\n2,3,1,no\n", {}, "1-2:5 2>3:1"),
        # Weights that happen to equal the targets
        ("0 1 1\n0 2 2\n0 3 3\n0 4 4\n0 5 5\n", {}, "0>1:1 0>2:2 0>3:3 0>4:4 0>5:5"),
        # A rule under the header
        ("from to\n---- --\na b\n", {}, "a>b:1"),
        ("| from | to | km |\n|:--|---|--:|\n| a | b | 5 |\n", {}, "a>b:5"),
        # R respells the names along the top of a matrix
        ('"","X1","X2","X3"\n"1",0,4,0\n"2",5,0,1\n"3",0,0,0\n', {}, "1>2:4 2>1:5 2>3:1"),
        (",a.b,c,d\na/b,0,4,0\nc,0,0,1\nd,2,0,0\n", {}, "a/b>c:4 c>d:1 d>a/b:2"),
        ("a b {'weight': 2}\nb c {}\n", {}, "a>b:2 b>c:1"),
        (zipped({"graph.txt": "1 2\n", "labels.csv": "1,7\n2,7\n"}), {}, "1>2:1"),
        # Times
        ("source target time\n1 2 1082040961\n2 3 982155839\n", {}, "1>2:1 2>3:1"),
        ("source,target,time,km\n1,2,2024-05-01 09:00,5\n", {}, "1>2:5"),
        ("source,target,time\n1,2,90\n", {}, "1>2:90"),
        ("source,target,cost\n1,2,1082040961\n", {}, "1>2:1082040961"),
        (
            "1 2 300000000\n2 3 100000000\n3 4 200000000\n",
            {},
            "1>2:3e8 2>3:1e8 3>4:2e8".replace("e8", "0" * 8),
        ),
        # Matrices
        (",a,b\na,0,4\nb,4,0\n", {}, "a-b:4"),
        ("Roads;;\nin May;;\nkm;b;a\na;4,5;-\nb;;2\n", {}, "a>b:4.5 b>a:2"),
        ('"a" "b"\n"a" 0 4\n"b" 3 0\n', {}, "a>b:4 b>a:3"),
        ("source,1,2\n1,0,3\n2,inf,0\n", {}, "1>2:3"),
        ("from,b,c,d\na,1,,\nb,,2,\nc,,,3\n", {}, "a>b:1 b>c:2 c>d:3"),
        (",A,B\na,0,4\nb,3,0\n", {"format": "adjacency"}, "a>b:4 b>a:3"),
        ("1 2 5\n2 3 6\n1 3 9\n", {}, "1>2:5 1>3:9 2>3:6"),
        # What other tools write
        (",0,1,2\n0,1,2,5\n1,2,3,6\n", {}, "1>2:5 2>3:6"),
        (",0,1\n0,1,2\n1,2,3\n2,3,4\n", {}, PATH),
        ("\t0\t1\t2\n0\t1\t2\t5\n1\t2\t3\t6\n2\t3\t4\t7\n", {}, "1>2:5 2>3:6 3>4:7"),
        ("0,1,2\n0,2,5\n1,2,1.5\n2,3,4\n", {}, "0>1:2 0>2:5 1>2:1.5 2>3:4"),
        ("0,1\n1,2\n2,3\n3,4\n", {}, f"0>1:1 {PATH}"),
        ("0,1,2\na,b,5\nb,c,6\n", {}, "a>b:5 b>c:6"),
        ("Roads\nFrom;To;Weight\nKöln;Bonn;1,5\n;;\n", {}, "Köln>Bonn:1.5"),
        (
            "a b {'weight': np.float64(2.5), 'open': np.True_, 'x': nan}\n",
            {"weight": "weight"},
            "a>b:2.5",
        ),
        ('"from" "to" "weight"\n"1" "a" "b" 5\n"2" "b" "c" 6\n', {}, "a>b:5 b>c:6"),
        ('"x" "y"\n"1" 7 8\n"4" 8 9\n', {}, "7>8:1 8>9:1"),
        ("from\tto\tweight\n1\t7\t8\t5\n2\t8\t9\t6\n", {}, "7>8:5 8>9:6"),
        ("from,to,weight\n#ai,#ml,2\n", {}, "#ai>#ml:2"),
        ("from,to,weight\n#ai,#ml,2\n# a note\n#ml,data,3\n", {}, "#ai>#ml:2 #ml>data:3"),
        ("ann #ml 2\n#ml bob 3\n", {}, "#ml>bob:3 ann>#ml:2"),
        ("3 2 10 0\n9 2\n9 1 3\n9 2\n", {}, "0-1:1 1-2:1"),
        # Archives
        (
            tarred({"x/out.x": "% sym unweighted\n1 2\n", "x/meta.x": "", "x/README.x": ""}, "bz2"),
            {},
            "1-2:1",
        ),
        (zipped({"node.csv": "", "link.csv": "from,to\n1,2\n", "lane.csv": ""}), {}, "1>2:1"),
        (zipped({"g.txt": "1 2\n", "readme.txt": "Roads", "__MACOSX/._g.txt": ""}), {}, "1>2:1"),
        (
            tarred({"g.e": "1 2\n", "g.v": "1\n2\n", "g.properties": "g.directed = false"}),
            {},
            "1-2:1",
        ),
        (
            zipped({"g_net.tntp": SAMPLES["g.tntp"], "g_trips.tntp": ""}),
            {"weight": 3},
            "1-2:7 1-3:7 2-3:7 3-4:7",
        ),
    ],
    ids=lambda value: repr(value)[:40] if isinstance(value, str) else "",
)
def test_one_reading_fits(content, options, expected):
    assert arcs(graph(content, **options)) == arcs(expected)


#: The input, the caller's options, the cause, and the graph that each piece of advice gives.
QUESTIONS = [
    ("4 3\n1 2\n2 3\n3 4\n", {}, "count 4 vertices", [PATH, f"{PATH} 4>3:1"]),
    ("3 2\n1 2\n2 1\n1 3\n3 1\n", {}, "and 2 edges", ["1-2:1 1-3:1", "1-2:1 1-3:1 3>2:1"]),
    ("0,1\n5,6\n6,7\n", {}, "as pandas does", ["5>6:1 6>7:1", "0>1:1 5>6:1 6>7:1"]),
    (
        "0,1,2\n1,2,.5\n2,0,1.5\n3,0,.5\n",
        {},
        "number the columns",
        ["1>2:.5 2>0:1.5 3>0:.5", "0>1:2 1>2:.5 2>0:1.5 3>0:.5"],
    ),
    ("u v time\n1 2 300000000\n", {}, "'time' is taken", ["1>2:1", "1>2:300000000"]),
    ("9 9 2\n1 2 5\n2 3 6\n", {}, "count 9 vertices", ["1>2:5 2>3:6", "1>2:5 2>3:6 9>9:2"]),
    (
        "1 2 1082040961\n2 3 1082155839\n",
        {},
        "timestamps",
        ["1>2:1 2>3:1", "1>2:1082040961 2>3:1082155839"],
    ),
    (
        "0 0 1 0.5\n1 0 2 0.25\n2 2 3 1.5\n",
        {"weight": 3},
        "only counts the rows",
        ["0>1:0.5 0>2:0.25 2>3:1.5", "0>0:0.5 1>0:0.25 2>2:1.5"],
    ),
    (
        "1082040961 1 2\n1082040981 2 3\n",
        {"weight": None},
        "timestamps",
        ["1>2:1 2>3:1", "1082040961>1:1 1082040981>2:1"],
    ),
    (
        "10 5 6 0.5\n20 6 7 0.25\n30 7 5 1.5\n",
        {"weight": 3},
        "shares no id",
        ["5>6:0.5 6>7:0.25 7>5:1.5", "10>5:0.5 20>6:0.25 30>7:1.5"],
    ),
    ("id,from,to\n1,1,2\nTotal,3,4\n", {}, "may hold totals", ["1>2:1 3>4:1"]),
    (",a,b,c\nA,0,4,0\nb,5,0,1\nc,0,0,0\n", {}, "along the top", ["A>b:4 b>a:5 b>c:1"]),
    ("t i j\n140 1 2\n160 2 3\n", {}, "'t' is taken", ["1>2:1 2>3:1", "1>2:140 2>3:160"]),
    (zipped({"g.txt": "1 2\n", "c.csv": "1,7\n"}), {}, "may be in g.txt", ["1>7:1", "1>2:1"]),
    ("0,4,9\n4,0,2\n9,2,0\n", {}, "both readings", ["0-1:4 0-2:9 1-2:2", "0>4:9 4>0:2 9>2:0"]),
    (
        "a,b,c\n0,4,9\n4,0,2\n9,2,0\n",
        {},
        "both readings",
        ["a-b:4 a-c:9 b-c:2", "0>4:9 4>0:2 9>2:0"],
    ),
    (
        "0 1 0 0\n0 0 1 0\n0 0 0 1\n0 0 0 0\n",
        {"weight": None},
        "read as an adjacency",
        ["0>1:1 1>2:1 2>3:1", "0>0:1 0>1:1"],
    ),
    ("New York Boston 3\nBoston San Jose 4\n", {}, "split in two", ["Boston>San:4 New>York:3"]),
    (
        "Who,Likes\nann,bob\nbob,cy\n",
        {},
        "may be a header",
        ["ann>bob:1 bob>cy:1", "Who>Likes:1 ann>bob:1 bob>cy:1"],
    ),
    ("from,to\na,b\n#c,a\n", {}, "an edge or a comment", ["#c>a:1 a>b:1", "a>b:1"]),
    (
        "from,to,direction,km\n1,2,0,5\n2,3,-1,6\n",
        {},
        "not applied",
        ["1-2:5 3>2:6", "1>2:5 2>3:6"],
    ),
    (
        "from,to,directed\n1,2,no\n2,3,maybe\n",
        {},
        "'maybe', which is no direction",
        ["1-2:1 2>3:1"],
    ),
    ("# Roads, all undirected\n1 2\n", {}, "'undirected' stands above", ["1-2:1", "1>2:1"]),
    ("% asym weighted\n1 2 4\n", {}, "ratings", ["1>2:1", "1>2:4"]),
    ("% asym unweighted\n% 5 2 2\n1 2\n", {}, "cut short", ["1>2:1"]),
    (MTX.format("symmetric"), {}, "is an entry", ["1-2:4 2-3:5"]),
    (zipped({"a.csv": "1,2\n", "b.csv": "3,4\n"}), {}, "a.csv, b.csv", ["1>2:1"]),
]
ADVICE = r'(\w+)=("[^"]*"|\w+)(?:, (target_column)=("[^"]*"|\w+))?'


def message(content, options):
    with pytest.raises((UserWarning, GraphFormatError)) as raised:
        graph(content, **options)
    return str(raised.value)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("-1 4 9\n5 -1 2\n8 3 -1\n", "both readings"),
        ("999 4 9\n5 999 2\n8 3 999\n", "both readings"),
        ("1 2 100000000\n2 3 200000000\n3 4 300000000\n", "timestamps"),
        ("% sym\n% with timestamps\n1 2 -300000000\n", "timestamps"),
        ("# Bipartite graph\n1 1\n2 1\n", "called bipartite"),
        ("0,1,2\n0,1,7\n1,2,3\n2,3,4\n", "as pandas does"),
        ("0,1\n" + "".join(f"1,{k}\n" for k in range(2, 14)), "as pandas does"),
        ("0,1\n5,6\n" + "".join(f"{k},0\n" for k in range(1, 14)), "as pandas does"),
        ("0,1,2\n" + "".join(f"0,{k},{k}0\n" for k in range(2, 14)), "as pandas does"),
        ("Gate 1 Pier 2\nDock 3 Hall 4\n", "split in two"),
        ("% sym positive\n1 2\n2 3 4\n", "line 2: the table has 3 columns"),
        (",a,b,c\na,0,4,x\nb,4,0,1\nc,0,1,0\n", "line 2: the weight 'x'"),
        ("0: 1 2\n1: 2 0\n2: 0 1\n", "each vertex's neighbours"),
        ("from,to,time\n1,2,12:00\n", "not a number; correct it, choose another column"),
    ],
)
def test_no_graph_comes_in_silence(content, cause):
    assert cause in message(content, {})


@pytest.mark.parametrize(
    ("content", "options", "cause", "graphs"), QUESTIONS, ids=[q[2] for q in QUESTIONS]
)
def test_following_the_advice_gives_each_reading_in_silence(content, options, cause, graphs):
    said = message(content, options)
    assert cause in said
    for words, expected in zip(re.findall(ADVICE, said), graphs, strict=True):
        advice = {k: ast.literal_eval(v) for k, v in (words[:2], words[2:]) if k}
        assert arcs(graph(content, **options | advice)) == arcs(expected)


@pytest.mark.parametrize(
    ("content", "options", "cause", "graphs"), QUESTIONS, ids=[q[2] for q in QUESTIONS]
)
def test_the_command_line_gives_advice_that_can_be_pasted(content, options, cause, graphs):
    given = [f"--weight={w}" if w is not None else "--unweighted" for w in options.values()]
    with warnings.catch_warnings(action="always"):
        said = CliRunner().invoke(main, ["info", "-", *given], content).stderr
        found = re.findall(r'(?: ?--[a-z-]+(?:=(?:"[^"]*"|\w+))?)+', said)
        for advice, expected in zip(found, graphs, strict=True):
            done = CliRunner().invoke(main, ["info", "-", *given, *shlex.split(advice)], content)
            assert (done.exit_code, done.stderr) == (0, "")
            assert dict(csv.reader(done.stdout.splitlines()))["edges"] == str(len(arcs(expected)))


def test_a_doubt_keeps_the_released_reading_and_points_at_the_caller():
    with pytest.warns(UserWarning, match="counts") as caught:
        assert arcs(graph("4 3\n1 2\n2 3\n3 4\n")) == arcs(f"{PATH} 4>3:1")
    assert caught[0].filename == __file__


def test_the_question_about_the_weight_asks_about_the_ends_too():
    content = "0 0 1 0.5\n1 0 2 0.25\n2 2 3 1.5\n"
    assert re.search("only counts the rows.*any of the columns 2, 3", message(content, {}))
    found = graph(content, source_column=1, target_column=2)
    assert arcs(found) == arcs("0>1:0.5 0>2:0.25 2>3:1.5")


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        (LINKS.replace("3,4\n", "3,\n"), {"weight": "time"}, "'time_ba' is empty"),
        ("from,to,way\n1,2,up\n", {"direction_column": "way"}, "'up', which is no direction"),
        (",a,b\na,0,4\nb,3,0\nTotal,3,4\n", {}, "holds totals"),
        ("% asym dynamic\n1 2 5\n", {}, "1 or -1"),
        (",a,b\na,0,4\nb,x,0\n", {"format": "adjacency"}, "'x' is not a number"),
        ("1 2\n2 3\n3 4\n4 5\n", {"format": "adjacency"}, "as many rows as columns"),
        ("source target\n1 2 5\n2 3 6\n", {}, "2 columns"),
        ("p edge 2 1\ne 1 2\n", {"format": "edgelist"}, "header of another format"),
    ],
)
def test_refusals(content, options, cause):
    assert cause in message(content, options)


def test_an_edge_that_equals_the_header_is_kept():
    found = graph("0,1,2\n0,1,2\n# a note\n1,2,3\n2,3,4\n", format="headed", duplicates="sum")
    assert arcs(found) == arcs("0>1:2 1>2:3 2>3:4")


def test_options_that_do_not_apply_are_refused():
    with pytest.raises(ParameterError, match="no archive"):
        graph("1 2\n", member="a.csv")
    with pytest.raises(ParameterError, match="adjacency matrix"):
        graph(",a,b\na,0,4\nb,4,0\n", weight="a")


@pytest.mark.parametrize("top", ["6 2\n", "% asym posweighted\n% 2 6 6\n"])
def test_counts_add_the_vertices_without_edges(top):
    assert graph(top + "1 2 5\n2 3 6\n").labels.tolist() == [1, 2, 3, 4, 5, 6]


@pytest.mark.parametrize(
    ("content", "options", "line"),
    [
        (
            "Roads\nid,from,to,km\n1,a,b,5\n",
            {},
            "an edge list; from 'from' to 'to'; directed; weight 'km'; passed over a title, 'id'",
        ),
        (
            "1 2 5\n",
            {"directed": False, "weight": None},
            "undirected, as asked; every edge counts as 1; passed over column 2",
        ),
        (
            PG,
            {"weight": "cost"},
            "directions by 'cost', 'reverse_cost'; weight 'cost', and backwards 'reverse_cost'",
        ),
        ("% bip unweighted\n1 1\n2 1\n", {}, "whose ids are raised by 2; undirected"),
        (SAMPLES["g.graph"], {}, "read as METIS; undirected; weights as written"),
    ],
)
def test_the_display_says_what_was_taken(content, options, line):
    assert line in repr(graph(content, **options))


def test_a_notebook_shows_the_reading_as_text():
    shown = graph("from,to,<b>km\na,b,5\n")._repr_html_()
    assert "weight &#x27;&lt;b&gt;km&#x27;" in shown
    assert "<table>" in shown


def test_the_work_on_names_is_linear_in_the_columns(monkeypatch):
    calls, words = [], names.words
    monkeypatch.setattr(names, "words", lambda name: calls.append(name) or words(name))
    row = ",".join(["1", "2", *["7"] * 3000])
    header = ",".join(["from", "to", "weight", *(f"x{k}" for k in range(2999))])
    assert arcs(graph("\n".join([header, row, row, row]))) == arcs("1>2:7")
    assert 3000 < len(calls) < 20 * 3000
