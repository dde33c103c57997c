"""The second half of elimination, which searches by forward and back substitution.

Call a vertex higher than another if it was eliminated later, so that the core is at the top. With
the shortcuts in place, any vertex that can be reached has a shortest path that goes up through the
stages, crosses the core, and comes down again. A search therefore visits each stage only twice:

    up, for each stage      d min= d[stage] min.+ U      push from the few reached vertices
    across                  d min= d[core] min.+ C*      C* holds all distances in the core
    down, for each stage    d⟨stage⟩ min= Lᵀ min.+ d     pull into every vertex of the stage

The code calls a stage a `level`. The same three steps serve one source in a `Search` and many
sources in `Searches`. If the core is too large for C* to be stored, the core is searched instead.
Giving targets saves a single search no work, because the routes to them can pass through vertices
of any stage.
"""

from itertools import pairwise

import numpy as np

from .. import tuning
from ..algebra import Search, Searches, Vector, min_plus
from ..algebra.renumbering import cross, declare_final, matrix_of, renumber, restart_in
from ..algebra.searches import exact_result
from ..algorithms.delta_star_stepping import search_steps
from ..algorithms.eic.windows import search_windows
from ..analysis.backtrack import Backtrack
from ..analysis.defaults import paces_steps, quickest_step
from ..analysis.reach import reachable
from ..analysis.shape import rounds_dominate
from ..graph import Graph, inside
from ..kernels.blocks import DenseMatrix, HeadRange, head_ranges, strips
from ..results.paths import ShortestPaths, answer_of
from .cores import sweep_core
from .factors import Factors


def climb(S: Search | Searches, d: Vector, F: Factors) -> None:
    U = matrix_of(S, F.U, "U")
    S.phase("up")
    for start, stop in reversed(list(pairwise(F.bounds))):
        if level := d[..., start:stop]:
            d(min) << min_plus(level @ U)  # climb from this level to those above it


def cross_by_closure(S: Search | Searches, d: Vector, F: Factors) -> None:
    assert F.closure is not None
    C = matrix_of(S, DenseMatrix(F.closure, inside(F.core).numbers.infinity), "C*")
    core = d[..., : F.core.n]
    d(min) << min_plus(core @ C)  # cross the core in one step


def descend(S: Search | Searches, d: Vector, levels: list[HeadRange]) -> None:
    S.phase("down")
    for level in levels:
        L = matrix_of(S, level, "L")
        d(min) << min_plus(d @ L)  # this level pulls from all that is above it
        declare_final(S, level.first, level.first + level.by_head.shape[0], "level")


def substitute(S: Search, F: Factors) -> ShortestPaths:
    """Run a single search. Its d takes the numbering of the factors."""
    sources, offsets = S.d[S.sources].positions, S.d[S.sources].values
    starts = np.append(F.number[sources], F.departure[sources])
    restart_in(S, len(F.order), (starts, np.tile(offsets, 2)))
    renumber(S, F.number, F.vertices)
    climb(S, S.d, F)
    S.phase("across")
    if F.closure is not None:
        cross_by_closure(S, S.d, F)
    elif S.d[: F.core.n]:
        cross(S, F.core, "C", _step_through)
    declare_final(S, 0, F.core.n, "core")
    descend(S, S.d, F.descent)
    result = S.result({"levels": len(F.bounds) - 1, "core": F.core.n})
    if not (answer := answer_of(result)).query.has_offsets:
        answer.find_route = Backtrack()
    return result


def _step_through(S: Search) -> None:
    if rounds_dominate(S.graph):
        search_steps(S, quickest_step(S.graph), "auto", fusion=True, paced=paces_steps(S.graph))
    else:
        search_windows(S)


class TableSubstitution:
    """Runs many searches to the same targets.

    The way down needs only the targets and the vertices above them. On a road network those are a
    few hundred for each target, and most of them are shared. They are numbered again without gaps.
    """

    def __init__(self, graph: Graph, F: Factors, targets: np.ndarray | None) -> None:
        self._graph, self._F = graph, F
        wanted = F.number if targets is None else F.number[targets]
        self._is_needed, self._descent = np.ones(len(F.order), bool), F.descent
        if len(wanted) < graph.n / 4:
            self._is_needed = reachable(F.LT, wanted)
            self._is_needed[: F.core.n] = True
            kept = np.flatnonzero(self._is_needed)
            bounds = np.searchsorted(kept, F.bounds).tolist()
            self._descent = head_ranges(
                F.LT.matrix[kept, kept].new(name="Lᵀ"), bounds, from_earlier=True
            )
        self._number = np.cumsum(self._is_needed) - 1
        self._size, self._wanted = int(np.count_nonzero(self._is_needed)), self._number[wanted]

    def rows(self, sources: np.ndarray) -> np.ndarray:
        """The distances from each source to each target, in the graph's number type.

        All sources climb together, on sparse rows. They then come down in strips, on full blocks
        that are small enough to stay in the processor's cache.
        """
        F, size = self._F, self._size
        cells, values = self._climbed(sources)
        table = np.empty((len(sources), len(self._wanted)), values.dtype)
        for strip in strips(len(sources), size * table.itemsize, tuning.STRIP_COLUMNS):
            these = slice(*cells.searchsorted([strip.start * size, strip.stop * size]))
            with self._searches(sources[strip]) as S:
                restart_in(
                    S, size, (cells[these] - strip.start * size, values[these]), is_full=True
                )
                if F.closure is not None:
                    cross_by_closure(S, S.D, F)
                else:
                    sweep_core(S, F.core)
                descend(S, S.D, self._descent)
                _copy_transposed(exact_result(S).block(), self._wanted, table[strip])
        return table

    def _climbed(self, sources: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The sorted cells that the way up reaches, in the new numbering, and their values."""
        F, n = self._F, len(self._F.order)
        row_starts = np.arange(len(sources)) * n
        starts = np.union1d(row_starts + F.number[sources], row_starts + F.departure[sources])
        with self._searches(sources) as S:
            restart_in(S, n, (starts, np.zeros(len(starts), int)))
            climb(S, S.D, F)
            reached = S.D[:]
        rows, numbers = reached.rows, reached.positions
        is_needed = self._is_needed[numbers]
        return (rows * self._size + self._number[numbers])[is_needed], reached.values[is_needed]

    def _searches(self, sources: np.ndarray) -> Searches:
        vertices = inside(self._graph).labels.array_at(sources)
        return Searches(self._graph, vertices, min_plus, name="elimination", direction="push")


def _copy_transposed(X: np.ndarray, rows: np.ndarray, out: np.ndarray) -> None:
    """Set `out` to X[rows].T, in pieces that stay in the cache."""
    size = max((1 << 15) // X.shape[1], 64)
    for k in range(0, len(rows), size):
        out[:, k : k + size] = X.take(rows[k : k + size], axis=0).T
