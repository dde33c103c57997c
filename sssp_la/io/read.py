"""Choose the reader for a file."""

from types import EllipsisType

from ..errors import GraphFormatError, LimitError, ParameterError, SSSPError
from .columns import Request
from .detect import detect, refuse_counts_as_edge
from .dimacs import read_dimacs
from .edge_list import read_edge_list
from .edges import Edges
from .matrix_market import read_matrix_market
from .metis import read_metis
from .npz import read_npz
from .source import Content, Source, load
from .text import Text
from .tntp import read_tntp

FORMATS = ("mtx", "dimacs", "metis", "tntp", "npz", "edgelist")
_MATRIX_READERS = {"mtx": read_matrix_market, "dimacs": read_dimacs, "metis": read_metis}
_TABLE_READERS = {"tntp": read_tntp, "edgelist": read_edge_list}
#: Files that may well hold a graph, by how they open.
_OTHER_BINARIES = {
    b"\x93NUMPY": "a NumPy array; pass numpy.load(path) to Graph, or save a sparse .npz",
    b"PAR1\x15": "a Parquet file; pass pandas.read_parquet(path) to Graph, or save it as CSV",
    b"\xd0\xcf\x11\xe0": "a workbook or a document; save it as CSV",
    b"MATLAB 5.0": "a MATLAB file; pass its matrix from scipy.io.loadmat to Graph",
    b"\x28\xb5\x2f\xfd": "compressed with Zstandard; decompress it first",
}


def read_edges(
    source: Source,
    *,
    format: str | None = None,
    weight: str | int | EllipsisType | None = ...,
    source_column: str | int | None = None,
    target_column: str | int | None = None,
) -> Edges:
    """The edges in a file, given by path or open, plain or compressed.

    `format` is one of `FORMATS`; by default the content decides. In a table, `weight`,
    `source_column` and `target_column` take a name, or a position from 0. `weight=None` ignores
    the weights. docs/files.md has the rules.

    >>> from io import StringIO
    >>> edges = read_edges(StringIO("from;to;km\\nBern;Zürich;95,5\\n"))
    >>> edges.labels.tolist(), edges.weights.tolist()
    (['Bern', 'Zürich'], [95.5])
    """
    if format is not None and format not in FORMATS:
        raise ParameterError(f"format must be one of {', '.join(FORMATS)}; got {format!r}")
    try:
        return _read(load(source), format, Request(weight, source_column, target_column))
    except MemoryError as error:
        if isinstance(error, SSSPError):
            raise
        name = getattr(source, "name", source)
        raise LimitError(f"{name}: there is not enough memory to read the file") from None


def _read(content: Content, format: str | None, request: Request) -> Edges:
    if format == "npz" or (format is None and content.is_zip):
        return read_npz(content, _weighted(content, "npz", request))
    for opening, cause in _OTHER_BINARIES.items():
        if content.data.startswith(opening):
            raise GraphFormatError(f"this is {cause}", content.name)
    text = Text(content)
    found = format or detect(text)
    if found in _MATRIX_READERS:
        return _MATRIX_READERS[found](text, _weighted(content, found, request))
    edges = _TABLE_READERS[found](text, request)
    if format is None and found == "edgelist":
        refuse_counts_as_edge(text, edges)
    return edges


def _weighted(content: Content, format: str, request: Request) -> bool:
    """Whether weights are wanted, from a format that has no columns to choose."""
    for option, value in request._asdict().items():
        if value is not None and value is not ...:
            raise ParameterError(
                f"{option}={value!r} chooses a column of a table, but {content.name} has the "
                f"format {format!r}; leave it out"
            )
    return request.weight is not None
