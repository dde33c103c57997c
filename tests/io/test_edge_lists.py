import gzip
import re
from io import StringIO

import numpy as np
import pytest
from file_samples import read_edges

from sssp_la.errors import GraphFormatError

NAMED = [("a", "b", 5), ("b", "c", 2.5)]
NUMBERED = [(1, 2, 5), (2, 3, 2.5)]
PAIRS = [(1, 2, None), (2, 3, None)]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("a b 5\nb c 2.5", NAMED),
        ("a b 5\nb c 2,5", NAMED),
        ("a|b|5\nb|c|2.5", NAMED),
        ('"a" , "b" , "5"\n"b" , "c" , "2,5"', NAMED),
        ("a,b,road,5\nb,c,rail,2.5", NAMED),
        ("u,v,w\na,b,5\nb,c,2.5", NAMED),
        ("Von;Nach;Länge\na;b;5\nb;c;2,5", NAMED),
        ("cost,Target Node,Source Node\n5,b,a\n2.5,c,b", NAMED),
        ("km,place,neighbour\n5,a,b\n2.5,b,c", NAMED),
        (",source,target,km\n0,a,b,5\n1,b,c,2.5", NAMED),
        ("id,place,neighbour,km\n0,a,b,5\n1,b,c,2.5", NAMED),
        ("edge_id,from,to,km,year\n1,a,b,5,2020\n2,b,c,2.5,2021", NAMED),
        ("from,to,lanes,weight\na,b,1,5\nb,c,2,2.5", NAMED),
        ("sep=;\nfrom;to;km\na;b;5\nb;c;2,5", NAMED),
        ("Roads,,\nMade in May, 2024\n,,\nfrom,to,km\na,b,5\nb,c,2.5\n,,\n", NAMED),
        ("from,to,km,\na,b,5,\nb,c,2.5,", NAMED),
        ("from,to,km\na,b,5\nfrom,to,km\nb,c,2.5", NAMED),
        ('from,to,km,note\na,b,5,"two\n# lines"\nb,c,2.5,', NAMED),
        ("#to,from,km\nb,a,5\nc,b,2.5", NAMED),
        ("a b {'weight': 5}\nb c {'colour': 'red', 'weight': 2.5}", NAMED),
        ("1 2\t5\n2 3\t2.5", NUMBERED),
        ("1\t\t2\t5\n2\t\t3\t2.5", NUMBERED),
        ("1, 2, 5\n2, 3, 2.5", NUMBERED),
        ("1 2 5 # slow\n2 3 2.5", NUMBERED),
        ("1,2,5,1289241911.7\n2,3,2.5,1289241941", NUMBERED),
        ("1,2,5 # slow\n2,3,2.5", NUMBERED),
        ("1,2,5\n#3,4,5\n# 4,#N/A,5\n2,3,2.5", NUMBERED),
        ("from,to,km,note\n1,2,5,#N/A\n2,3,2.5,", NUMBERED),
        ("1E+00,2,5\n2E+00,3,2.5", NUMBERED),
        ('"","from","to"\n"1",1e+05,2\n"2",2,100000', [(2, 100000, None), (100000, 2, None)]),
        ("from,to\nA,Gate 5 # old", [("A", "Gate 5 # old", None)]),
        ("1.0,2,5\n2.0,3,2.5", NUMBERED),
        ("1.000000000000000000e+00 2.000000000000000000e+00 5\n2 3 2.5", NUMBERED),
        ("Roads of the north\n1 2 5\n2 3 2.5", NUMBERED),
        ("id_1,id_2\n1,2\n2,3", PAIRS),
        ("s t\n1 2\n2 3", PAIRS),
        ("1 2 {}\n2 3 {}", PAIRS),
        ("# FromNodeId\tToNodeId\n1\t2\n#note here\n2\t3", PAIRS),
        ("source,target,kind\n1,2,road\n2,3,rail", PAIRS),
        ("source,target,timestamp\n1,2,100\n2,3,200", PAIRS),
        ("# Undirected graph: g.txt\n1 2", [(1, 2, None), (2, 1, None)]),
        ("a b\nc d", [("a", "b", None), ("c", "d", None)]),
        ("start end\nend exit", [("end", "exit", None), ("start", "end", None)]),
        ("u,v\nann,bob", [("ann", "bob", None)]),
        ("Gate 1,Gate 2,5", [("Gate 1", "Gate 2", 5)]),
        ("Den Haag\tLe Havre", [("Den Haag", "Le Havre", None)]),
        ('"Den Haag" Gouda 5', [("Den Haag", "Gouda", 5)]),
        ('"#tag",C#,5', [("#tag", "C#", 5)]),
        ('a,b,"1,234.5"', [("a", "b", 1234.5)]),
        ("0 0 0\n0 10 0\n10 0 0.5", [(0, 0, 0), (0, 10, 0), (10, 0, 0.5)]),
        (
            "Source,Target,Type,Id,Weight\n1,2,Undirected,0,5\n2,3,Directed,1,7",
            [(1, 2, 5), (2, 1, 5), (2, 3, 7)],
        ),
    ],
)
def test_layouts(read, content, expected):
    assert read(content) == expected


@pytest.mark.parametrize(
    ("content", "labels", "dtype"),
    [
        (f"{2**63 - 1} 10\n10 9", [9, 10, 2**63 - 1], np.int64),
        (f"{2**53 + 1} 10 0.5\n10 0 1", [0, 10, 2**53 + 1], np.int64),
        ("-5 10\n10 -7", [-7, -5, 10], np.int64),
        (f"{2**70} 10\n10 9", [9, 10, 2**70], object),
        ("007 7\n7 8", ["007", "7", "8"], object),
        ("7 007\n7 8", ["007", "7", "8"], object),
        ("1.1 1.10\n1e3 1000", ["1.1", "1.10", "1000", "1e3"], object),
        ("from,to\nNA,null\nnan,Zürich", ["NA", "Zürich", "nan", "null"], object),
        ("Le Mans,Bern,1\nBern,Le\u00a0Mans,1", ["Bern", "Le Mans"], object),
        ("Zürich,Bern,1\nBern,Zu\u0308rich,1", ["Bern", "Zürich"], object),
    ],
)
@pytest.mark.filterwarnings("ignore:.*is not an integer as others are")
def test_labels(content, labels, dtype):
    found = read_edges(StringIO(content)).labels
    assert (found.tolist(), found.dtype) == (labels, dtype)


@pytest.mark.parametrize("stray", ["NaN", "n/a", "1.23E+11", "3 000", "１"])
def test_a_stray_among_integer_ids_stays_text_with_a_warning(read, stray):
    with pytest.warns(UserWarning, match=f"line 3: the id '{re.escape(stray)}' is not an integer"):
        found = read(f"from,to\n1,2\n2,{stray}")
    assert found == [("1", "2", None), ("2", stray, None)]


def test_integer_weights_stay_exact(read):
    assert read(f"a,b,{2**53 + 1}") == [("a", "b", 2**53 + 1)]


@pytest.mark.parametrize("encoding", ["cp1252", "utf-16", "utf-8-sig"])
def test_labels_in_other_encodings(read, encoding):
    assert read("Zürich,Genève,5".encode(encoding)) == [("Zürich", "Genève", 5)]


@pytest.mark.parametrize(
    "options",
    [
        {"source_column": "there", "target_column": "here", "weight": "Time (min)"},
        {"source_column": "THERE", "target_column": "Here", "weight": "time"},
        {"source_column": 1, "target_column": 0, "weight": 3},
        {"source_column": "1", "target_column": "0", "weight": "3"},
    ],
)
def test_columns_by_name_or_position(read, options):
    assert read("here,there,km,Time (min)\na,b,5,9", **options) == [("b", "a", 9)]


@pytest.mark.parametrize(
    ("content", "options", "line", "cause"),
    [
        ("from,to,km,minutes\na,b,5,9", {}, 2, r"any of the columns 'km' \(2\), 'minutes' \(3\)"),
        ("1,2,2,5\n2,3,1,5", {}, 1, "any of the columns 2, 3"),
        ("from,to,km\na,b,5", {"weight": "wieght"}, 2, "'wieght' is none of .*'km'"),
        ("a,b,5", {"weight": 3}, 1, "none of the columns 0, 1, 2"),
        ("from,to,km\na,b,5", {"weight": "to", "target_column": 1}, 2, "different columns"),
        ("x,y,z,km\na,b,c,5", {}, 2, "source_column and target_column"),
        ("from_id,from_name,to,km\n1,a,b,5", {}, 2, "'from_id' .*'from_name'"),
        ("from,to,km", {}, 1, "no edges"),
        ("to,road,km\na,b,5", {}, 2, "two ends of an edge"),
        ("place,km\na,5", {}, 2, "two ends of an edge"),
        ("from,to,km\na,b,", {}, 2, "is empty"),
        ("4 5\n1 2 5\n2 3 6\n3 4 7", {}, 1, "3 columns, but '4 5' has 2"),
        ("x%%MatrixMarket matrix\n2 2 1\n1 2 5", {}, None, "banner"),
        ("2 2 10\n" + "1 2 5\n" * 10, {}, 1, "2 vertices and 10 edges"),
        ("a\nb", {}, 1, "two columns"),
        ("from,to,km\na,b,2,5\nb,c,1,5", {}, 2, "3 columns, but 'a,b,2,5' has 4"),
        ("a b\nb c 5\nc d 6", {}, 1, "3 columns, but 'a b' has 2"),
        ("1 2 5\n2 3 6\n3 4", {}, 3, "3 columns, but '3 4' has 2"),
        ("1,2,5\n2,,6\n3,4,7", {"weight": None}, 2, "target is empty"),
        ("1,2,5\n2,3,\n3,4,7", {}, 2, "is empty"),
        ("from,to,km\na,b,5\nTotal,,5", {}, 3, "target is empty"),
        ("x,y,n/a\nb,c,5\nc,d,6", {}, 1, "'n/a' is not a number"),
        ("a,b,far\nb,c,5\nc,d,6", {}, 1, "'far' is not a number"),
        ("from,to,km\na,b,46 km", {}, 2, "'46 km' is not a number"),
        ("from,to,cost\na,b,high", {}, 2, "'high' is not a number"),
        ("ann knows bob\nbob knows cy", {}, 1, "'bob' is not a number"),
        ("a,b,1\nb,c,NaN", {}, 2, "not a length"),
        ("a;b;1,234", {}, 1, "1.234 or 1234"),
        ("1;2;1.234", {}, 1, "1.234 or 1234"),
        ("a;b;2,5\nb;c;2.5", {}, 2, "decimal mark"),
        ('a,b,1,x\nb,c,2,"y\nc,d,3,z', {}, 2, "quote is not closed"),
        ("a,b,1\n#tag,b,5", {}, 2, "an edge or a comment"),
        ("from,to,km\n#DIV/0!,2,5\n2,3,6", {}, 2, "#DIV/0! is a spreadsheet's error"),
        ("1,2,5\n2,#N/A,6\n3,#N/A,7", {}, 2, "#N/A is a spreadsheet's error"),
        ("km,from,to\n5,a,b\n#REF!,b,c", {}, 3, "#REF! is a spreadsheet's error"),
        ("a b {'weight': 1}\nb c {'weight': f(1)}", {}, 2, "plain attributes"),
        (
            "11 10\n" + "".join(f"{k} {k + 1}\n" for k in range(10)),
            {},
            1,
            "11 vertices and 10 edges",
        ),
    ],
)
@pytest.mark.filterwarnings("ignore:.*split in two")
def test_an_error_gives_the_line_and_the_cause(read, content, options, line, cause):
    with pytest.raises(GraphFormatError, match=cause) as error:
        read(content, **options)
    assert error.value.line == line


def test_ldbc_takes_vertices_and_direction_from_the_files_beside_it(tmp_path):
    (path := tmp_path / "g.e").write_text("1 3 0.5\n")
    assert read_edges(path).labels.tolist() == [1, 3]
    (tmp_path / "g.v.gz").write_bytes(gzip.compress(b"3\n2\n1\n"))
    (tmp_path / "g.properties").write_text("graph.g.directed = false\n")
    with path.open() as file:
        edges = read_edges(file)
    assert (edges.labels.tolist(), edges.heads.tolist(), edges.directed) == ([1, 2, 3], [2], False)
    path.write_text("1 4 0.5\n")
    with pytest.raises(GraphFormatError, match=r"vertex 4 has an edge, but .*g\.v\.gz"):
        read_edges(path)
