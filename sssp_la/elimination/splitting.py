"""The matrix that is eliminated when a graph has closed vertices.

The factors serve every source, so they cannot apply the masks of `graph/through`, which depend on
the source. Instead, a closed vertex gets two numbers in the factors. Its own number keeps the edges
that enter the vertex, and a copy takes the edges that leave. No shortcut can then pass through the
vertex. The copies follow the graph's own vertices, and the file of a factorization stores them so.

Other code sees only the outcome: a route leaves a vertex at `Factors.departure`, and reaches a
vertex at `Factors.number`.
"""

from dataclasses import replace

import numpy as np

from ..graph import Adjacency, Graph, fact, graph_of, inside
from ..graph.labels import Labels
from ..graph.through import has_closed_vertices, is_open


def copied_vertices(graph: Graph) -> np.ndarray:
    """The positions of the vertices that get a copy, in the order of their copies."""
    return np.flatnonzero(~is_open(graph))


def split(graph: Graph) -> Graph:
    """The graph with the copies, in which no vertex is closed. It may be `graph` itself."""
    return _with_copies(graph) if has_closed_vertices(graph) else graph


@fact
def _with_copies(graph: Graph) -> Graph:
    parts, closed = inside(graph), copied_vertices(graph)
    A, rows = parts.edges, np.append(np.arange(graph.n), closed)
    padded = A.matrix.dup()
    padded.resize(A.n + 1, len(rows))
    rows[closed] = A.n  # A closed vertex gets the empty row that was just added.
    edges = Adjacency(padded[rows, :].new(), A.lightest, A.heaviest)
    return graph_of(
        replace(parts, labels=Labels(edges.n), edges=edges, keys=None, no_through=None, links=None)
    )
