"""The tight edges of a block of searches, stacked into one graph.

The stacked graph has a copy of every vertex for each source, and joins two copies of the same
source wherever that source's search has a tight edge. One search of the stacked graph therefore
advances the searches from all the sources, in as many rounds as the deepest of them needs.
"""

from typing import NamedTuple

import numpy as np

from ..algorithms.bellman_ford import bellman_ford
from ..analysis.forests import forests_of, in_edges
from ..graph import Graph, inside
from ..io import Edges
from ..many.solver import Block

#: A table may regroup float sums, which moves each distance by up to 1e-12, relative.
_TOLERANCE = 4e-12


class Stack(NamedTuple):
    #: In this graph, position `v * count + k` is the copy of vertex v for source k of `count`.
    graph: Graph
    #: The copies at which the searches start.
    roots: np.ndarray
    #: For each link of the stacked graph, the number of the edge that it copies.
    edges: np.ndarray
    #: Whether each link leaves a root.
    is_first: np.ndarray


def stacked(graph: Graph, sources: np.ndarray, block: Block) -> Stack:
    """`block` has the distances from the sources.

    On floats an edge is tight only if d[u] + w == d[v] exactly, with the sums made in order along
    each route. The table cannot tell that, so it first gives the nearly tight edges. If those leave
    a choice of routes, a search along just those edges makes the sums in order.
    """
    count, into = len(sources), in_edges(graph)
    tolerance = 0 if inside(graph).numbers.integral else _TOLERANCE
    edges, tails, heads = forests_of(graph, False).tight_edges(*block, sources, tolerance)
    size, roots = graph.n * count, sources * count + np.arange(count)
    if tolerance and np.bincount(heads, minlength=1).max() > 1:
        weights = into.weights[edges]
        d = bellman_ford(Graph(Edges(size, tails, heads, weights)), roots).distances
        is_tight = d[tails] + weights == d[heads]
        edges, tails, heads = edges[is_tight], tails[is_tight], heads[is_tight]
    is_root = np.zeros(size, bool)
    is_root[roots] = True
    T = Graph(Edges(size, tails, heads, np.ones(len(edges))))
    return Stack(T, roots, into.numbers[edges], is_root[tails])
