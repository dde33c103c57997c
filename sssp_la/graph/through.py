"""The rule for closed vertices, which routes may not pass through.

A route may start or end at a closed vertex. So a route may leave a closed vertex only if that
vertex is its source, and it may never return to a closed source. The rule is therefore two Boolean
masks, `may_leave` and `may_enter`, and a search of A is an ordinary search of the matrix

    diag(may_leave) A diag(may_enter)

A running search does not build that matrix. It applies the first mask to the frontier of each
product, and the second mask to the result. Most code that examines a finished search reads all its
edges anyway, so it gets the matrix from `allowed_edges` and need not know about closed vertices.
"""

from dataclasses import replace

import numpy as np

from .._cached import cached_property
from .adjacency import Adjacency
from .graph import Graph, graph_of, inside


class Permission:
    """A Boolean matrix with a row for each search and a column for each vertex.

    Every row equals the array `by_vertex`, except that row r has the opposite value at the vertex
    `exceptions[r]`. An exception of -1 stands for none. A single search has no list of exceptions.
    """

    def __init__(self, by_vertex: np.ndarray, exceptions: np.ndarray | None = None) -> None:
        self.by_vertex, self.exceptions = by_vertex, exceptions

    def __call__(self, cells: np.ndarray) -> np.ndarray:
        """The values at these positions, or for many searches at the cells `row * n + position`."""
        if self.exceptions is None:
            return self.by_vertex.take(cells)
        rows, vertices = np.divmod(cells, len(self.by_vertex))
        is_exception: np.ndarray = self.exceptions.take(rows) == vertices
        return np.not_equal(self.by_vertex.take(vertices), is_exception)

    @cached_property
    def block(self) -> np.ndarray:
        """All the values, in an array with a row for each vertex and a column for each search."""
        if self.exceptions is None:
            return self.by_vertex[:, None]
        block = self.by_vertex[:, None].repeat(len(self.exceptions), axis=1)
        searches = np.flatnonzero(self.exceptions >= 0)
        block[self.exceptions[searches], searches] ^= True
        return block

    @cached_property
    def forbidden(self) -> np.ndarray:
        """The flat indexes at which `block` is false. They are usually few."""
        return np.flatnonzero(~self.block)


class ThroughRule:
    """Says which vertices the routes from some sources may leave, and which they may enter.

    With `one_row_each`, every source has a search of its own. Otherwise they share one search.
    """

    def __init__(self, graph: Graph, sources: np.ndarray, one_row_each: bool = False) -> None:
        may_leave, may_enter, exceptions = is_open(graph), np.ones(graph.n, bool), None
        if one_row_each:
            exceptions = np.where(may_leave[sources], -1, sources)
        else:
            may_enter[sources] = may_leave[sources]
            may_leave[sources] = True
        self.may_leave = Permission(may_leave, exceptions)
        self.may_enter = Permission(may_enter, exceptions)


def has_closed_vertices(graph: Graph) -> bool:
    return inside(graph).no_through is not None


def is_open(graph: Graph) -> np.ndarray:
    """A new Boolean array that is true at the vertices that routes may pass through."""
    flags = np.ones(graph.n, bool)
    if has_closed_vertices(graph):
        flags[inside(graph).no_through] = False
    return flags


def through_rule(
    graph: Graph, sources: np.ndarray, one_row_each: bool = False
) -> ThroughRule | None:
    """The rule for routes from these sources, or None if there is no rule to apply."""
    return ThroughRule(graph, sources, one_row_each) if has_closed_vertices(graph) else None


def allowed_edges(
    graph: Graph, sources: np.ndarray, backward: bool = False, needed: np.ndarray | None = None
) -> Adjacency:
    """The edges that one search from these sources may take. Without closed vertices, that is all.

    With `backward`, the search is of the reversed graph, and the edges are returned reversed.
    `needed` is a Boolean array of the vertices whose rows the caller will read. The other rows may
    then be left empty, so that a search which reached few vertices does not pay for a whole copy.
    """
    edges = inside(graph).edges
    if (rule := through_rule(graph, sources)) is not None:
        tails, heads = rule.may_leave.by_vertex, rule.may_enter.by_vertex
        tails = tails if needed is None else tails & needed
        edges = edges.between(heads, tails) if backward else edges.between(tails, heads)
    return edges.transposed() if backward else edges


def allowed_graph(graph: Graph, sources: np.ndarray) -> Graph:
    """A graph that has the allowed edges and the same labels, and in which no vertex is closed."""
    edges = allowed_edges(graph, sources)
    return graph_of(replace(inside(graph), edges=edges, no_through=None, keys=None, links=None))
