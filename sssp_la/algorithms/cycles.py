"""Finding a negative cycle as a loop among the parents."""

from fractions import Fraction

import numpy as np

from ..algebra.tentative import Tentative
from ..algebra.tight import tight_edges
from ..errors import NegativeCycleError
from ..graph import Adjacency, Graph, inside
from ..results.answer import ancestors
from .run import Run

_VERTICES_SHOWN = 12


class RoundingCycle(Exception):
    """Distances fell around a cycle only by rounding: 0.1 + 0.7 - 0.7 < 0.1 in floats."""


def parents_without_cycle(
    run: Run, A: Adjacency, tentative: Tentative, improved_in: np.ndarray
) -> np.ndarray:
    """The best in-edge of each vertex, as its tail. Raises if those edges form a loop.

    Among equally good edges, the one whose tail improved in the earliest round wins. A cycle of
    length 0 can then never close, so a loop is a negative cycle.
    """
    d = tentative.d
    known = np.flatnonzero((d < run.ceiling) & (d > -np.inf))
    heads, offers = tentative.offers(known, A)
    goal = d.copy()
    goal[heads] = offers
    rank = np.full(A.n, np.iinfo(np.int64).max)
    for tails, heads in tight_edges(A, known, d, goal):
        np.minimum.at(rank, heads, improved_in[tails] * A.n + tails)
    parents = np.where(rank < np.iinfo(np.int64).max, rank % A.n, -1)
    parents[(improved_in == 0) & (goal >= d)] = -1  # the sources that nothing has beaten
    ends = ancestors(parents)
    if len(looped := ends[parents[ends] >= 0]):
        _report(run.graph, _loop_through(parents, int(looped.min())))
    return parents


def _loop_through(parents: np.ndarray, start: int) -> np.ndarray:
    loop = [start, parents.item(start)]
    while loop[-1] != start:
        loop.append(parents.item(loop[-1]))
    return np.array(loop[::-1])


def _report(graph: Graph, cycle: np.ndarray) -> None:
    weights, _ = inside(graph).look_up(cycle[:-1], cycle[1:])
    length = sum(map(Fraction, weights), Fraction())
    if length >= 0:
        raise RoundingCycle
    vertices = inside(graph).labels.at(cycle)
    shown = [repr(vertex) for vertex in vertices]
    if len(shown) > _VERTICES_SHOWN:
        shown[_VERTICES_SHOWN - 2 : -1] = ["…"]
    total = int(length) if inside(graph).numbers.integral else float(max(length, Fraction(-1e308)))
    raise NegativeCycleError(
        f"the cycle {' → '.join(shown)} has length {total}, so no path through it is shortest; "
        "change its weights, or count hops",
        vertices,
    )
