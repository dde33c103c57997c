"""The one validation gate: any input becomes a `Graph`, with labels and cached facts."""

from .adjacency import Adjacency
from .cache import fact, is_known
from .example import example_graph
from .files import read_graph, write_graph
from .graph import Graph, GraphLike, as_graph

__all__ = [
    "Adjacency",
    "Graph",
    "GraphLike",
    "as_graph",
    "example_graph",
    "fact",
    "is_known",
    "read_graph",
    "write_graph",
]
