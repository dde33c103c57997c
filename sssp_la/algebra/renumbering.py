"""A search through other matrices than A, which have their own numbering of the vertices.

Elimination needs this, and it is not part of the public language. The trace and the result of a
`Search` are still given in the numbering of the graph.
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
    """Give each row of the distances this many columns, and only these cells and values."""
    run = S._state
    run.shape, run.through = (run.shape[0], size), None
    run.d = (S.d if isinstance(S, Search) else S.D)._state.values = run.storage(
        run.d.dtype, run.ceiling
    )
    if is_full:  # This spares the entries a short stay in sparse rows.
        run.d.block()
    run.d[starts[0]] = starts[1]


def renumber(S: Search, number: np.ndarray, vertex: Callable[[], np.ndarray]) -> None:
    """Declare that d holds vertex v at `number[v]`. `vertex()` gives the vertex at each number."""
    run = S._state
    run.number = number[: run.graph.n]
    if run.is_traced:
        for watcher in run.watchers:
            watcher.renumbered(run, run.number, vertex())


def matrix_of(S: Search | Searches, edges: Any, name: str) -> Matrix:
    """A matrix for an `Adjacency`, or for a `HeadRange` or `DenseMatrix` of `kernels.blocks`."""
    if isinstance(edges, Adjacency):
        return Matrix(Operand(S._state, edges, name))
    return Matrix(Operand(S._state, None, name, block=edges))


def declare_final(S: Search, numbers: slice, rule: str) -> None:
    """The values in this range are final, and so are all that come before the range."""
    run = S._state
    run.finality.advance(run, numbers.stop - 1)
    if run.is_traced:
        reached = S.d[numbers].positions
        for watcher in run.watchers:
            watcher.fixed(run, reached, rule)


def cross(S: Search, core: Graph, name: str, loop: Callable[[Search], Any]) -> None:
    """Run a loop on the first `core.n` numbers, starting from the values that they have so far."""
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
