"""The small graphs that the notebooks work on."""

import pandas as pd
from graphblas import Matrix

from ..graph import Graph


def lettered(edges: str, directed: bool = True) -> Graph:
    """The graph of edges such as "st1 tx2.5". Letters cannot be mistaken for distances."""
    rows = [(edge[0], edge[1], float(edge[2:])) for edge in edges.split()]
    return Graph(pd.DataFrame(rows, columns=["from", "to", "weight"]), directed=directed)


def renamed(A: Matrix, graph: Graph) -> Graph:
    """The graph of a matrix, with the names that another has for the vertices."""
    u, v, weights = A.to_coo()
    return Graph(pd.DataFrame({"from": graph.labels[u], "to": graph.labels[v], "weight": weights}))
