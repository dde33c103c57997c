"""Min-plus elimination, second half: a search as forward and back substitution.

With the shortcuts, some shortest path climbs the levels, crosses the core and comes down. So each
level is visited twice, and no distance is ever revised after its level:

    up, for each level      d min= level min.+ U             a sparse push from the few reached
    across                  d min= core min.+ C*             C* is the closure of the core
    down, for each level    d⟨level⟩ min= Lᵀ min.+ d         a pull into every vertex

A core that is too large for a closure is crossed by stepping. Targets save no work: their
routes pass through vertices of any level.
"""

from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
from graphblas import Matrix

from ..algebra import Search, min_plus
from ..algebra.renumbering import Renumbering
from ..algorithms.delta_star_stepping import search_steps
from ..algorithms.eic.windows import search_windows
from ..analysis.backtrack import Backtrack, regrouped_parents
from ..analysis.defaults import quickest_step
from ..analysis.shape import rounds_dominate
from ..graph import inside
from ..graph.through import departures
from ..kernels.raw import FullProducts
from ..results.paths import ShortestPaths, answer_of
from .factors import Factors


def substitute(S: Search, F: Factors) -> ShortestPaths:
    """The three sweeps. F holds the factors of `opened(S.graph)`, and d takes their numbering."""
    sources = S.sources.positions
    starts = F.number[np.append(sources, departures(S.graph, sources))]
    N = Renumbering(S, F.number, partial(_vertices, S, F), starts)
    d, U = S.d, N.matrix(F.U, "U")
    S.phase("up")
    for start, stop in reversed(list(pairwise(F.bounds))):
        level = N.reached(slice(start, stop))
        d(min) << min_plus(level @ U)  # climb from this level to those above it
    S.phase("across")
    core = N.reached(slice(0, F.core.n))
    if core and F.closure is not None:
        C = N.full_matrix("C*", slice(0, F.core.n), *_closure_product(N, F, F.closure))
        d(min) << min_plus(core @ C)  # cross the core in one step
    elif core:
        N.cross(F.core, "C", _step_through)
    N.final(slice(0, F.core.n), "core")
    S.phase("down")
    for rows, part, entries in F.descent.parts:
        L = N.full_matrix("L", rows, *_level_product(N, rows, part, entries))
        d(min) << min_plus(L.T @ d)  # this level pulls from all that is above it
        N.final(rows, "level")
    result = S.result({"levels": len(F.bounds) - 1, "core": F.core.n})
    (answer := answer_of(result)).find_route = Backtrack()
    if not inside(S.graph).numbers.integral:
        answer.regrouped, answer.find_parents = True, regrouped_parents
    return result


def _vertices(S: Search, F: Factors) -> np.ndarray:
    """The vertex that has each number. The copy of a closed vertex stands for that vertex."""
    closed = inside(S.graph).no_through
    return F.order if closed is None else np.append(np.arange(S.graph.n), closed)[F.order]


def _closure_product(N: Renumbering, F: Factors, closure: np.ndarray) -> tuple[Any, Any]:
    infinity = inside(F.core).numbers.infinity

    def times(semiring: Any, at: np.ndarray) -> tuple[np.ndarray, int]:
        f = Matrix.from_csr([0, len(at)], at, N.d[at], ncols=len(closure), name="core")
        return FullProducts(closure, infinity, semiring).times(f)[0], len(at) * len(closure)

    return times, lambda: (*np.nonzero(closure < infinity), closure[closure < infinity])


def _level_product(N: Renumbering, rows: slice, part: Matrix, entries: int) -> tuple[Any, Any]:
    def edges() -> tuple[np.ndarray, ...]:
        heads, tails, weights = part.to_coo()
        return tails, heads + rows.start, weights

    return lambda semiring, _: (N.with_all(semiring).times(part), entries), edges


def _step_through(S: Search) -> None:
    if rounds_dominate(S.graph):
        search_steps(S, quickest_step(S.graph), "auto", fusion=True)
    else:
        search_windows(S)
