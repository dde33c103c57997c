"""`Graph`, the checked form of a graph that every algorithm reads.

Every input, whether a matrix, a table, a NetworkX graph or a file, is validated here and becomes a
`Graph`. A `Graph` holds the adjacency matrix, the labels of the vertices, and a cache of facts that
are computed when first needed, such as the transpose.
"""

from .adjacency import Adjacency
from .cache import fact, is_known
from .example import example_graph
from .files import read_graph, write_graph
from .graph import Graph, GraphLike, as_graph, derived, graph_of, inside, on_vertices_of

__all__ = [
    "Adjacency",
    "Graph",
    "GraphLike",
    "as_graph",
    "derived",
    "example_graph",
    "fact",
    "graph_of",
    "inside",
    "is_known",
    "on_vertices_of",
    "read_graph",
    "write_graph",
]
