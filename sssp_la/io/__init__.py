"""Files to edge arrays, and results to files."""

from sssp_la.io.atomic import atomic_write
from sssp_la.io.edges import Edges
from sssp_la.io.limits import MAX_VERTICES
from sssp_la.io.matrix_market import write_matrix_market
from sssp_la.io.read import FORMATS, read_edges
from sssp_la.io.results import output_format, write_distances, write_table

__all__ = [
    "FORMATS",
    "MAX_VERTICES",
    "Edges",
    "atomic_write",
    "output_format",
    "read_edges",
    "write_distances",
    "write_matrix_market",
    "write_table",
]
