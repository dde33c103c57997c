"""The one validation gate: any input becomes a `Graph`, with labels and cached facts."""

from .adjacency import Adjacency
from .cache import fact, is_known
from .example import example_graph
from .files import read_graph, write_graph
from .graph import Graph, GraphLike, as_graph, derived, graph_of, inside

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
    "read_graph",
    "write_graph",
]
