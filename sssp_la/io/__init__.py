"""Read graph files into arrays of links, and write results to files.

Users normally call `sssp_la.read_graph`, which builds a `Graph` from these arrays. docs/files.md
describes the formats.
"""

from .atomic import atomic_write
from .edges import Edges
from .formats.matrix_market import write_matrix_market
from .limits import MAX_VERTICES
from .read import FORMATS, read_file
from .results import output_format, write_distances, write_table
from .tables.columns import Request

__all__ = [
    "FORMATS",
    "MAX_VERTICES",
    "Edges",
    "Request",
    "atomic_write",
    "output_format",
    "read_file",
    "write_distances",
    "write_matrix_market",
    "write_table",
]
