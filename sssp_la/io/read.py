"""`read_file`, which recognises a file's format and calls the reader for that format."""

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from types import MappingProxyType

from ..errors import LimitError, ParameterError, SSSPError
from .detect import detect, detect_binary, warn_of_lost_header
from .edges import Edges
from .formats.dimacs import read_dimacs
from .formats.edge_list import read_edge_list
from .formats.gexf import read_gexf
from .formats.gml import read_gml
from .formats.graphml import read_graphml
from .formats.matrix_market import read_matrix_market
from .formats.metis import read_metis
from .formats.npz import read_npz
from .formats.pajek import read_pajek
from .formats.parquet import parts_in
from .formats.tntp import read_tntp
from .formats.workbook import sheet_of
from .source import Content, Source, load
from .tables.columns import Request
from .text import Text

FORMATS = (
    *("mtx", "dimacs", "metis", "tntp", "npz", "edgelist", "csv", "counted", "headed"),
    *("adjacency", "graphml", "gml", "gexf", "pajek", "parquet"),
)
_TABLES = ("edgelist", "csv", "counted", "headed", "adjacency")
#: The formats that have no columns to choose, with their names in full.
_MATRICES = {
    "mtx": ("Matrix Market", read_matrix_market),
    "dimacs": ("DIMACS", read_dimacs),
    "metis": ("METIS", read_metis),
    "pajek": ("Pajek", read_pajek),
}
_XML = {"graphml": read_graphml, "gexf": read_gexf}
Readers = Mapping[str, Callable[[Content, Request], Edges]]


def read_file(source: Source, request: Request, others: Readers = MappingProxyType({})) -> Edges:
    """Read a graph file, and return its links. docs/files.md describes the formats and the rules.

    `source` is a path or an open file, which may be compressed or an archive. `request` holds the
    caller's options. `others` maps further formats to their readers. The reader of Parquet is
    passed in this way, because it uses the code for data frames, which this package may not import.
    With that reader, `source` may also be a folder of Parquet files.

    The function raises `GraphFormatError` if the content is not valid, `LimitError` if the file is
    too large, and `ParameterError` if an option is not allowed.
    """
    if request.format not in (None, *FORMATS):
        raise ParameterError(f"format must be one of {', '.join(FORMATS)}; got {request.format!r}")
    try:
        may_be_parquet = "parquet" in others and request.format in (None, "parquet")
        if may_be_parquet and isinstance(source, str | os.PathLike) and parts_in(Path(source)):
            if request.member is not None:
                raise ParameterError("a folder is read whole; give the path of a part, not member")
            return others["parquet"](Content(b"", os.fspath(source), Path(source)), request)
        return _read(load(source, request.member), request, others)
    except MemoryError as error:
        if isinstance(error, SSSPError):
            raise
        name = getattr(source, "name", source)
        raise LimitError(f"{name}: there is not enough memory to read the file") from None


def _read(content: Content, request: Request, others: Readers) -> Edges:
    binary = detect_binary(content)
    if binary == "workbook":
        sheet, rest = sheet_of(content, None if content.is_member else request.member)
        edges = read_edge_list(Text(sheet), request)
        form = f"{edges.reading and edges.reading.format} in a workbook"
        return edges.noted(*(f"the sheet {name!r}" for name in rest), format=form)
    if request.member is not None and not content.is_member:
        raise ParameterError(f"{content.name} is no archive or workbook; leave member out")
    found = "parquet" if binary == "parquet" else request.format or binary
    if found == "npz":
        request.refuse_columns(f"{content.name} has the format 'npz'")
        return read_npz(content, request.weight is not None).noted(format="SciPy's .npz")
    if found not in (*others, *_XML):
        text = Text(content)
        found = found or detect(text)
    if found and (reader := {**others, **_XML}.get(found)):
        return reader(content, request)
    if found == "gml":
        return read_gml(text, request)
    if found in _MATRICES:
        name, read = _MATRICES[found]
        request.refuse_columns(f"{content.name} has the format {found!r}")
        return read(text, request.weight is not None).noted(format=name)
    if found == "tntp":
        return read_tntp(text, request)
    if found not in _TABLES:
        raise text.error(f"this has the format {found!r}, which only read_graph reads")
    if request.format:
        warn_of_lost_header(text)
    return read_edge_list(text, request)
