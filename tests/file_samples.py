"""One small graph in each text format, and the ways in which people save a file."""

import ast
import bz2
import gzip
import lzma
import re
import tarfile
import zipfile
from io import BytesIO

from sssp_la.io import Request, read_file

_ROADS = [(1, 2, 4.5), (1, 3, 1.25), (2, 3, 2.5), (3, 4, 10.5)]
EDGES = sorted(_ROADS + [(v, u, w) for u, v, w in _ROADS])
#: From vertex 1.
DISTANCES = {1: 0, 2: 3.75, 3: 1.25, 4: 11.75}


def read_edges(source, **options):
    return read_file(source, Request(**options))


def _lines(template):
    return "".join(template.format(*edge) + "\n" for edge in EDGES)


SAMPLES = {
    "g.mtx": "%%MatrixMarket matrix coordinate real general\n4 4 8\n" + _lines("{} {} {}"),
    "g.gr": "c roads\np sp 4 8\n" + _lines("a {} {} {}"),
    "g.graph": "4 4 1\n2 4.5 3 1.25\n1 4.5 3 2.5\n1 1.25 2 2.5 4 10.5\n3 10.5\n",
    "g.tntp": "<NUMBER OF NODES> 4\n<NUMBER OF LINKS> 8\n<END OF METADATA>\n\n"
    "~\tinit_node\tterm_node\tcapacity\tlength\tfree_flow_time\t;\n"
    + _lines("\t{}\t{}\t900\t7\t{}\t;"),
    "g.txt": _lines("{} {} {}"),
    "g.tsv": "from\tto\tkm\n" + _lines("{}\t{}\t{}"),
    "g.csv": "source;target;weight\n" + _lines("{};{};{}"),
}


def _each_line(change):
    return lambda text: "".join(change(line) + "\n" for line in text.splitlines()).encode()


def _before_last_line(line):
    def save(text):
        *lines, last = text.splitlines()
        return "\n".join([*lines, line, last, ""]).encode()

    return save


def tarred(members, compression="gz"):
    packed = BytesIO()
    with tarfile.open(fileobj=packed, mode=f"w:{compression}") as tar:
        for name, text in members.items():
            info = tarfile.TarInfo(name)
            info.size = len(text.encode())
            tar.addfile(info, BytesIO(text.encode()))
    return packed.getvalue()


def zipped(members):
    packed = BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


VARIATIONS = {
    "clean": str.encode,
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "windows-1252": lambda text: f"% Zürich – Genève\n{text}".encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "no final newline": lambda text: text[:-1].encode(),
    "a space and no final newline": lambda text: text[:-1].encode() + b" ",
    "a cr and no final newline": lambda text: text[:-1].encode() + b"\r",
    "blank lines around": lambda text: f"\n\n{text}\n\n".encode(),
    "a blank line within": _before_last_line("  "),
    "a comment within": _before_last_line("% checked in May"),
    "a title": lambda text: f"Roads of the north east\n\n{text}".encode(),
    "upper case": lambda text: text.upper().encode(),
    "lower case": lambda text: text.lower().encode(),
    "tabs": _each_line(lambda line: line if "<" in line else line.replace(" ", "\t")),
    "semicolons": _each_line(lambda line: line if "<" in line else line.replace(" ", ";")),
    "decimal commas": lambda text: text.replace(".", ",").encode(),
    "quotes": lambda text: text.replace("1.25", '"1.25"').encode(),
    "fortran exponents": lambda text: text.replace("10.5", "1.05D+01").encode(),
    "padding": _each_line(lambda line: f"  {line} "),
    "gzip": lambda text: gzip.compress(text.encode(), mtime=0),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode()),
    "tar.gz": lambda text: tarred({"roads/graph": text}),
    "zip": lambda text: zipped({"graph": text}),
}


def arcs(graph):
    """The weight of each (tail, head), as text, in a `Graph` or in words such as `a>b:5 b-c:2`."""
    if not isinstance(graph, str):
        A, names = graph.to_scipy().tocoo(), list(map(str, graph.labels))
        return {
            (names[u], names[v]): w for u, v, w in zip(A.row, A.col, A.data.tolist(), strict=True)
        }
    found = {}
    for u, way, v, weight in re.findall(r"(\S+?)([->])(\S+):(\S+)", graph):
        found[u, v] = found[(v, u) if way == "-" else (u, v)] = ast.literal_eval(weight)
    return found
