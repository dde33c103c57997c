"""Lets a search multiply by matrices that number the vertices differently from the graph.

Elimination needs this, because its factors list the vertices in the order of their removal. These
functions are not part of the public language. The trace and the result of a `Search` still use the
positions of the graph.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..graph import Adjacency, Graph
from ..graph.adjacency import Entries
from .execution.operands import Operand
from .matrices import Matrix
from .search import Search
from .searches import Searches
from .semirings import min_plus
from .tracing.recorder import Recorder


def restart_in(S: Search | Searches, size: int, starts: Entries, is_full: bool = False) -> None:
    """Before the first product, give the distances `size` columns and other starting values.

    `starts` gives the cells and the values of the only entries. `is_full` asks for a full array
    from the start.
    """
    run = S._state
    run.through = None  # The matrices of elimination already keep routes out of closed vertices.
    if not run.is_many and size == run.shape[1]:
        run.d[run.source_cells] = run.ceiling  # This is quicker than filling a new array.
    else:
        run.shape = run.shape[0], size
        run.d = run.storage(run.d.dtype, run.ceiling)
        (S.d if isinstance(S, Search) else S.D)._state.values = run.d
    if is_full:  # Otherwise the entries would be stored sparsely and soon converted.
        run.d.block()
    run.d[starts[0]] = starts[1]


def renumber(S: Search, number: np.ndarray, vertex: Callable[[], np.ndarray]) -> None:
    """Declare that d holds the value of the vertex at position v at the index `number[v]`.

    `vertex()` gives the inverse, which is the position for each index. Only a trace calls it.
    """
    run = S._state
    run.number = number
    if run.is_traced:
        for watcher in run.watchers:
            watcher.renumbered(run, run.number, vertex())


def matrix_of(S: Search | Searches, edges: Any, name: str) -> Matrix:
    """Wrap an `Adjacency`, or a `HeadRange` or `DenseMatrix` of `kernels.blocks`, as a `Matrix`."""
    if isinstance(edges, Adjacency):
        return Matrix(Operand(S._state, edges, name))
    return Matrix(Operand(S._state, None, name, block=edges))


def declare_final(S: Search | Searches, start: int, stop: int, rule: str) -> None:
    """Record that the values from index `start` up to `stop`, and all before them, are final."""
    run = S._state
    run.finality.advance(run, stop - 1)
    if run.is_traced and isinstance(S, Search):
        reached = S.d[start:stop].positions
        for watcher in run.watchers:
            watcher.fixed(run, reached, rule)


def cross(S: Search, core: Graph, name: str, loop: Callable[[Search], Any]) -> None:
    """Run `loop` as a search of the core, whose vertices are the first `core.n` indexes of d.

    The inner search starts from the values that d has there. It shares those values, the counts and
    the trace with `S`.
    """
    whole = S._state
    options: Any = {"cutoff": whole.query.cutoff, "direction": S.direction}
    with Search(core, S.d[: core.n].positions, min_plus, name=name, **options) as inner:
        run, inner.A.name = inner._state, name
        run.d = inner.d._state.values = whole.d[: core.n]
        run.counts, run.phase = whole.counts, whole.phase
        for watcher in whole.watchers:
            if isinstance(watcher, Recorder):
                run.watch(watcher)
        loop(inner)
