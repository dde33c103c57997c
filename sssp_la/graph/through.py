"""The rule for closed vertices, which routes may not pass through. It is defined only here.

A route may start or end at a closed vertex. So a route may leave a closed vertex only if that
vertex is its source, and it may never return to a closed source.

A search knows its sources, and applies the rule directly with a `ThroughRule`. Elimination and the
tables of distances prepare for all sources at once. They use `opened(graph)` instead, which is an
ordinary graph whose edges enforce the rule.
"""

from dataclasses import replace

import numpy as np

from .adjacency import Adjacency
from .cache import HasFacts, fact, share_structure, structural
from .graph import Graph, graph_of, inside
from .labels import Labels


class ThroughRule:
    """Says which edges the routes from some sources may take.

    Its methods take positions, or for many searches the cells `row * n + position`.
    """

    def __init__(self, n: int, closed: np.ndarray, sources: np.ndarray, one_row_each: bool) -> None:
        self.is_closed = np.zeros(n, bool)
        self.is_closed[closed] = True
        self._n, self._source_of_row = n, sources if one_row_each else None
        self._is_source = np.zeros(n, bool)
        self._is_source[sources] = True

    def may_leave(self, cells: np.ndarray) -> np.ndarray:
        is_closed, is_source = self._kinds(cells)
        return ~is_closed | is_source

    def may_enter(self, cells: np.ndarray) -> np.ndarray:
        is_closed, is_source = self._kinds(cells)
        return ~(is_closed & is_source)

    def _kinds(self, cells: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        if self._source_of_row is None:
            return self.is_closed.take(cells), self._is_source.take(cells)
        rows, vertices = np.divmod(cells, self._n)
        return self.is_closed.take(vertices), self._source_of_row.take(rows) == vertices


def through_rule(
    graph: Graph, sources: np.ndarray, one_row_each: bool = False
) -> ThroughRule | None:
    """The rule for routes from these sources, or None if the graph has no closed vertices."""
    closed = inside(graph).no_through
    return None if closed is None else ThroughRule(graph.n, closed, sources, one_row_each)


def leavable(graph: Graph, sources: np.ndarray, positions: np.ndarray) -> np.ndarray:
    """Those of the positions that a route from the sources may leave."""
    rule = through_rule(graph, sources)
    return positions if rule is None else positions[rule.may_leave(positions)]


def enterable(graph: Graph, sources: np.ndarray, positions: np.ndarray) -> np.ndarray:
    """A Boolean array that says which of the positions a route from the sources may enter."""
    rule = through_rule(graph, sources)
    return np.ones(len(positions), bool) if rule is None else rule.may_enter(positions)


def opened(graph: Graph) -> Graph:
    """A graph without closed vertices that has the same routes. It is `graph` if none is closed.

    Each closed vertex keeps the edges that enter it. The edges that leave it go to a copy, which no
    edge enters, and the copies follow the graph's own vertices. A route that starts at a copy can
    then end at a closed vertex, but can never leave one.
    """
    return graph if inside(graph).no_through is None else _with_copies(graph)


def departures(graph: Graph, positions: np.ndarray) -> np.ndarray:
    """Where in `opened(graph)` the routes from these positions start.

    The only route that `opened(graph)` lacks is the empty one from a closed vertex to itself.
    """
    closed = inside(graph).no_through
    if closed is None:
        return positions
    rank = np.searchsorted(closed, positions).clip(max=len(closed) - 1)
    return np.where(closed[rank] == positions, graph.n + rank, positions)


def originals(graph: Graph) -> np.ndarray:
    """The position in `graph` of each vertex of `opened(graph)`."""
    closed = inside(graph).no_through
    return np.arange(graph.n) if closed is None else np.append(np.arange(graph.n), closed)


@fact
def _with_copies(graph: Graph) -> Graph:
    parts, rows = inside(graph), originals(graph)
    A, padded = parts.edges, parts.edges.matrix.dup()
    padded.resize(A.n + 1, len(rows))
    rows[rows[A.n :].copy()] = A.n  # A closed vertex gets the empty row that was just added.
    edges = Adjacency(padded[rows, :].new(), A.lightest, A.heaviest)
    plain = replace(parts, edges=edges, keys=None, no_through=None, links=None)
    result = graph_of(replace(plain, labels=Labels(len(rows))))
    share_structure(_structure_of_opened(graph), result)
    return result


@structural
def _structure_of_opened(graph: Graph) -> HasFacts:
    """Graphs that share their structure also share the structure of their opened forms."""
    return HasFacts()
