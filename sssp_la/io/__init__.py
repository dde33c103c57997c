"""Files to edge arrays, and results to files."""

from sssp_la.io.atomic import atomic_write
from sssp_la.io.edges import Edges
from sssp_la.io.limits import MAX_VERTICES
from sssp_la.io.read import FORMATS, read_edges

__all__ = ["FORMATS", "MAX_VERTICES", "Edges", "atomic_write", "read_edges"]
