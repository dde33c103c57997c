"""Files to edge arrays, and results to files."""

from .atomic import atomic_write
from .columns import Request
from .edges import Edges
from .limits import MAX_VERTICES
from .matrix_market import write_matrix_market
from .read import FORMATS, read_file
from .results import output_format, write_distances, write_table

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
