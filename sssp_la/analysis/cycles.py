"""Finding a cycle of negative length from the distances of a search that is under way.

Such a cycle lets distances fall for ever. Before long, following the best edge into each vertex
backwards leads round that cycle. The length of any cycle found in this way is added up exactly.
"""

from fractions import Fraction

import numpy as np

from ..errors import DistanceOverflowError, NegativeCycleError
from ..graph import Graph, inside
from ..kernels.careful import TOO_LOW
from ..results.answer import ancestors
from ..results.query import Query
from .offers import offers_from
from .parents import NO_RANK, entries_at, least_tails

_VERTICES_SHOWN = 12


def best_parents(
    query: Query,
    d: np.ndarray,
    changed_in: np.ndarray,
    backward: bool = False,
    only_if_stable: bool = False,
) -> np.ndarray | None:
    """The tail of the best edge into each vertex, or -1. A negative cycle of such edges raises.

    `changed_in` says when each distance last fell. Among equally good edges, the edge whose tail
    fell first is chosen, so a cycle of length exactly 0 is never closed. Rounding can still close
    such a cycle, because 0.1 + 0.7 - 0.7 < 0.1 in floats, and the result is then None. With
    `only_if_stable`, the result is also None if any distance can still fall.
    """
    graph, A = query.graph, query.edges(backward)
    parts, n = inside(graph), graph.n
    known = np.flatnonzero(
        (d < parts.numbers.infinity) & (d > (TOO_LOW if parts.numbers.integral else -np.inf))
    )
    heads, offers = offers_from(
        A, known, d, "min.plus", may_wrap=parts.numbers.tight and parts.numbers.integral
    )
    best = d.copy()
    best[heads] = offers
    if only_if_stable and (best < d).any():
        return None
    rank = least_tails(A, known, d, entries_at(known, best), changed_in * n + np.arange(n))
    parents = np.where(rank < NO_RANK, rank % n, -1)
    parents[(changed_in == 0) & (best >= d)] = -1  # These are sources that nothing has beaten.
    ends = ancestors(parents)
    if not len(on_loops := ends[parents[ends] >= 0]):
        return parents
    cycle = _loop_through(parents, int(on_loops.min()))
    _raise_if_negative(graph, cycle[::-1] if backward else cycle)
    return None


def too_low() -> DistanceOverflowError:
    return DistanceOverflowError(
        "a distance is too far below 0 to fit its type; scale the weights down, and look for a "
        "negative cycle"
    )


def _loop_through(parents: np.ndarray, start: int) -> np.ndarray:
    loop = [start, parents.item(start)]
    while loop[-1] != start:
        loop.append(parents.item(loop[-1]))
    return np.array(loop[::-1])


def _raise_if_negative(graph: Graph, cycle: np.ndarray) -> None:
    parts = inside(graph)
    weights, _ = parts.look_up(cycle[:-1], cycle[1:])
    length = sum(map(Fraction, weights), Fraction())
    if length >= 0:
        return
    vertices = parts.labels.at(cycle)
    shown = [repr(vertex) for vertex in vertices]
    if len(shown) > _VERTICES_SHOWN:
        shown[_VERTICES_SHOWN - 2 : -1] = ["…"]
    total = int(length) if parts.numbers.integral else float(max(length, Fraction(-1e308)))
    raise NegativeCycleError(
        f"the cycle {' → '.join(shown)} has length {total}, so no path through it is shortest; "
        "change its weights, or count hops",
        vertices,
    )
