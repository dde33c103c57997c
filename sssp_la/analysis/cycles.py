"""Negative weights under min.+: finding a negative cycle early, and sums at the type's limits.

A cycle of negative length would let d fall for ever. It soon shows as a loop among the parents,
which is looked for after products 4, 8, 16, … and n, and whose length is then added up exactly.
"""

from fractions import Fraction

import numpy as np
from graphblas import monoid

from ..algebra.run import Run
from ..algebra.semirings import min_plus, typed
from ..errors import DistanceOverflowError, NegativeCycleError
from ..graph import Adjacency, Graph, inside
from ..graph.adjacency import Entries, select_values
from ..graph.numbers import INT64_MAX
from ..kernels.raw import Products
from ..results.answer import ancestors
from .parents import NO_RANK, entries_at, least_tails

_VERTICES_SHOWN = 12


class RoundingCycle(Exception):
    """Distances fell around a cycle only by rounding: 0.1 + 0.7 - 0.7 < 0.1 in floats."""


def parents_without_cycle(run: Run, A: Adjacency, improved_in: np.ndarray) -> np.ndarray:
    """The best in-edge of each vertex, as its tail. Raises if those edges form a loop.

    Among equally good edges, the one whose tail improved in the earliest round wins. A cycle of
    length 0 can then never close, so a loop is a negative cycle.
    """
    d, kernel = run.d, Products(typed(min_plus, run.d.dtype), A.n)
    known = tails = np.flatnonzero((d < run.ceiling) & (d > -np.inf))
    if run.blocked is not None:
        tails = known[~run.blocked[known]]
    push = push_guarded if run.careful_push is push_guarded else _push
    heads, offers = A.gathered(push(run, kernel, tails.copy(), d[tails], A, run.sealed), "min")
    goal = d.copy()
    goal[heads] = offers
    rank = least_tails(A, tails, d, entries_at(known, goal), improved_in * A.n + np.arange(A.n))
    parents = np.where(rank < NO_RANK, rank % A.n, -1)
    parents[(improved_in == 0) & (goal >= d)] = -1  # the sources that nothing has beaten
    ends = ancestors(parents)
    if len(looped := ends[parents[ends] >= 0]):
        _report(run.graph, _loop_through(parents, int(looped.min())))
    if run.underflow or d.min() == -np.inf:
        raise DistanceOverflowError(
            "a distance is too far below 0 to fit 64 bits; scale the weights down"
        )
    return parents


def _push(
    run: Run,
    kernel: Products,
    at: np.ndarray,
    f: np.ndarray,
    A: Adjacency,
    closed: np.ndarray | None,
) -> Entries:
    return kernel.push(at, f, A.held.matrix, closed)


def push_rounding_up(
    run: Run,
    kernel: Products,
    at: np.ndarray,
    f: np.ndarray,
    A: Adjacency,
    closed: np.ndarray | None,
) -> Entries:
    """Float sums are rounded up, so that no lap of a cycle of length 0 looks like a gain."""
    heads, lengths = kernel.push(at, f, A.held.matrix, closed)
    return heads, np.nextafter(lengths, np.inf)


def push_guarded(
    run: Run,
    kernel: Products,
    at: np.ndarray,
    f: np.ndarray,
    A: Adjacency,
    closed: np.ndarray | None,
) -> Entries:
    """Integer sums never wrap: one that is too high is dropped, one too low sets `underflow`."""
    safe = (f <= INT64_MAX - max(A.heaviest, 0)) & (f >= -INT64_MAX - min(A.lightest, 0))
    parts = [kernel.push(at[safe], f[safe], A.held.matrix, closed)]
    for start in np.unique(f[~safe]).tolist():
        rows = A.held.matrix[at[f == start], :].new()
        fitting = select_values(rows, "<=", min(INT64_MAX - start, INT64_MAX))
        heads, weights = fitting.reduce_columnwise(monoid.min).new().to_coo()
        is_open = np.True_ if closed is None else ~closed[heads]
        fits = weights >= -INT64_MAX - start
        run.underflow |= bool((is_open & ~fits).any())
        parts.append((heads[fits & is_open].astype(np.int64), weights[fits & is_open] + start))
    run.underflow = any(A.collected(run.underflow))
    heads, lengths = map(np.concatenate, zip(*parts, strict=True))
    order = np.argsort(lengths, kind="stable")
    heads, first = np.unique(heads[order], return_index=True)
    return heads, lengths[order][first]


def _loop_through(parents: np.ndarray, start: int) -> np.ndarray:
    loop = [start, parents.item(start)]
    while loop[-1] != start:
        loop.append(parents.item(loop[-1]))
    return np.array(loop[::-1])


def _report(graph: Graph, cycle: np.ndarray) -> None:
    parts = inside(graph)
    weights, _ = parts.look_up(cycle[:-1], cycle[1:])
    length = sum(map(Fraction, weights), Fraction())
    if length >= 0:
        raise RoundingCycle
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
