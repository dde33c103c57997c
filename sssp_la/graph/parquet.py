"""Reading a Parquet file. PyArrow loads it as a table, which is then read as a data frame."""

from functools import partial

from ..errors import GraphFormatError
from ..io.edges import Edges
from ..io.formats.parquet import load_parquet
from ..io.read import Readers
from ..io.source import Content
from ..io.tables.columns import Request
from .tables import edges_from_table


def _read_parquet(content: Content, request: Request) -> Edges:
    error = partial(GraphFormatError, file=content.name)
    edges = edges_from_table(load_parquet(content), request, error)
    return edges.noted(format=f"{edges.reading and edges.reading.format} in Parquet")


READERS: Readers = {"parquet": _read_parquet}
