"""Choose the reader for a file."""

from types import EllipsisType

from sssp_la.io.dimacs import read_dimacs
from sssp_la.io.edges import Edges
from sssp_la.io.matrix_market import BANNER, read_matrix_market
from sssp_la.io.source import Source, load
from sssp_la.io.text import Text

FORMATS = ("mtx", "dimacs", "metis", "tntp", "npz", "edgelist")


def read_edges(
    source: Source,
    *,
    format: str | None = None,
    weight: str | int | EllipsisType | None = ...,
    source_column: str | int | None = None,
    target_column: str | int | None = None,
) -> Edges:
    """The edges in a file."""
    text = Text(load(source))
    if format == "mtx" or (format is None and BANNER.search(text.data[:999].decode("latin-1"))):
        return read_matrix_market(text, weight is not None)
    return read_dimacs(text, weight is not None)
