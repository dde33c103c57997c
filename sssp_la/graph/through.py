"""Vertices closed to through traffic, as a plain graph.

Each closed vertex keeps its in-edges and hands its out-edges to a copy that nothing enters. A
route that starts at the copy can then end at a closed vertex, but never leave one.
"""

from dataclasses import replace

import numpy as np

from .adjacency import Adjacency
from .cache import fact
from .graph import Graph, graph_of, inside
from .labels import Labels


def opened(graph: Graph) -> Graph:
    """The graph with those copies after its own vertices; itself if nothing is closed."""
    return graph if inside(graph).no_through is None else _with_copies(graph)


def departures(graph: Graph, positions: np.ndarray) -> np.ndarray:
    """Where in `opened(graph)` the routes from these positions start.

    The empty route, from a closed vertex to itself, is the one that `opened(graph)` lacks.
    """
    closed = inside(graph).no_through
    if closed is None:
        return positions
    rank = np.searchsorted(closed, positions).clip(max=len(closed) - 1)
    return np.where(closed[rank] == positions, graph.n + rank, positions)


@fact
def _with_copies(graph: Graph) -> Graph:
    parts = inside(graph)
    assert parts.no_through is not None
    A, n = parts.edges, graph.n + len(parts.no_through)
    padded, rows = A.matrix.dup(), np.append(np.arange(A.n), parts.no_through)
    padded.resize(A.n + 1, n)
    rows[parts.no_through] = A.n  # an empty row
    edges = Adjacency(padded[rows, :].new(), A.lightest, A.heaviest)
    return graph_of(replace(parts, labels=Labels(n), edges=edges, keys=None, no_through=None))
