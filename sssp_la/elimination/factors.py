"""The first half of elimination, which removes the vertices of a graph in stages.

Removing a vertex keeps all other distances if each pair of its neighbours gets a shortcut, which is
an edge as long as the path through that vertex. One stage removes an independent set I, which is a
set of vertices with no edges between them. Let R be the remaining vertices, and let A_RI hold the
edges from R to I, and so on. All the shortcuts then come from one product, and the result is called
the Schur complement:

    A' = A_RR ⊕ A_RI min.+ A_IR

Here ⊕ takes the minimum of each entry. An entry of A' is dropped if A' min.+ A' has a shorter path
for it. As in an LU factorization, A_IR becomes part of the factor U, A_RI becomes part of the
factor L, and A' is the matrix of the next stage. The code calls a stage a `level`.

The vertices that remain at the end are the core. A road network with n vertices shrinks to a core
of about √(2n). On other graphs the number of shortcuts, called the fill, grows quickly. The fill is
therefore limited, and a larger core remains. On a shallow graph, `pruning` first drops edges that
no shortest path uses, because otherwise every degree would be too high.
"""

import math
from dataclasses import dataclass

import numpy as np
from graphblas import Matrix

from .. import tuning
from .._cached import cached_property
from ..graph import Adjacency, Graph, derived, fact, inside
from ..graph.adjacency import adjacency_of, row_counts
from ..kernels.blocks import HeadRange, head_ranges
from .cores import all_distances
from .pruning import detours_of, needed
from .schur import eliminate, independent_set, product_steps, without_detours
from .splitting import copied_vertices, split

#: The factors and the core together may hold this many entries for each edge of the graph.
_FILL = 4
#: All stages together may take `_WORK` multiplications for each edge of the graph. A stage is
#: charged `_ENTRY_STEPS` of them for each entry of its matrix.
_WORK, _ENTRY_STEPS = 640, 16
#: One round for the closure of the core may take this many multiplications for each entry of the
#: factors.
_CLOSURE = 64
#: Eliminating a vertex may add this many times the number of edges of an average vertex.
_FILL_EACH = 8
#: A vertex counts as having a high degree if it has this many times the average number of edges.
_HIGH = 16
#: Up to this many such vertices are overlooked in the search for chains.
_FEW_HIGH = 8
#: Ties are broken at random. A common seed could repeat the shuffle that numbered the graph.
_SEED = 0x5EED_1A57


@dataclass(frozen=True)
class Factors:
    """The result of elimination, in a numbering of its own.

    The core has the lowest numbers. The stages follow, from the last one eliminated to the first.
    So every entry of U leads up to a lower number, and every entry of L leads down to a higher
    number.
    """

    #: The vertex that has each number. A value of n or more is a copy, as `splitting` explains.
    order: np.ndarray
    #: The core has the numbers below bounds[0], and each stage lies between two consecutive bounds.
    bounds: list[int]
    U: Adjacency
    #: Lᵀ: row v holds the edges that come down to v.
    LT: Adjacency
    core: Graph
    #: The vertices that have a copy.
    copied: np.ndarray

    @cached_property
    def number(self) -> np.ndarray:
        """For each vertex, the number at which routes reach the vertex."""
        return _inverse(self.order)[: len(self.order) - len(self.copied)]

    @cached_property
    def departure(self) -> np.ndarray:
        """For each vertex, the number from which routes leave: its copy's, or else its own."""
        if not len(self.copied):
            return self.number
        departure = self.number.copy()
        departure[self.copied] = _inverse(self.order)[len(departure) :]
        return departure

    def vertices(self) -> np.ndarray:
        """For each number, the position of its vertex in the graph."""
        return np.append(np.arange(len(self.number)), self.copied)[self.order]

    @cached_property
    def descent(self) -> list[HeadRange]:
        """The edges of L that enter each stage, starting with the stage next to the core."""
        return head_ranges(self.LT.matrix, self.bounds, from_earlier=True)

    @cached_property
    def closure(self) -> np.ndarray | None:
        """All distances within the core, or None if the core is too large for such a table."""
        core, entries = self.core, (self.U.nvals + self.LT.nvals) // 2 + len(self.order)
        if core.n * max(core.nedges, 8 * core.n) > _CLOSURE * max(entries, 4096):
            return None
        return all_distances(core)

    def shrinks(self, graph: Graph) -> bool:
        """Whether a search with the factors is quicker than a search of the graph."""
        lightest, heaviest = graph.weight_range  # equal weights have a quick search of their own
        halved = 2 * self.core.nedges < graph.nedges and lightest < heaviest
        return self.closure is not None or halved

    def finished(self) -> "Factors":
        """Compute the cached properties now, so that the first search need not wait for them."""
        _ = self.departure, self.descent, self.closure
        return self


def can_prune(graph: Graph) -> bool:
    """Whether many edges lie on no shortest path, so that elimination can drop them."""
    return detours_of(split(graph)) is not None


@fact
def factors_of(graph: Graph) -> Factors:
    """Eliminate one stage after another."""
    copied, graph = copied_vertices(graph), split(graph)
    detours, names = detours_of(graph), np.arange(graph.n)
    if detours:
        A = needed(inside(graph).edges, detours)
    else:
        A = inside(graph).edges.matrix.select("offdiag").new(name="A")
    symmetric, edges = graph.is_symmetric, max(A.nvals, 1024)
    # With zeros or rounding, two equally long entries could each be dropped in favour of the other.
    ties = inside(graph).numbers.integral and inside(graph).edges.lightest > 0
    levels, up, down = [], [], []
    stored, work, fewest, allowance = 0, 0, A.nvals, _FILL_EACH * edges
    while _is_large(A, graph.n) and work < _WORK * edges:
        chosen = _next_level(A, symmetric, edges, allowance, _FILL * edges - stored - A.nvals)
        if chosen is None:
            break
        A_IR, A_RI, A_next = eliminate(A, chosen, inside(graph).numbers.infinity)
        A_next = without_detours(A_next, symmetric, tuning.DETOUR_STEPS * edges, ties)
        if allowance and A_next.nvals > 1.25 * (fewest := min(fewest, A_next.nvals)) + 64:
            allowance = 0  # The core has begun to fill in, so go on only with chains and leaves.
            continue
        level, A, names = names[chosen], A_next, names[~chosen]
        up.append(_named(A_IR, level, names))
        down.append(_named(A_RI := A_RI.T.new(), level, names))
        # Sort the rows by length, so that the CPU's branch predictor can predict the inner loop.
        levels.append(level[np.argsort(row_counts(A_RI).clip(max=16), kind="stable")])
        stored, work = stored + A_IR.nvals + A_RI.nvals, work + _ENTRY_STEPS * A.nvals
        work += min(product_steps(A), tuning.DETOUR_STEPS * edges)
    if detours:  # Number the core so that vertices reached together are close in memory.
        nearest_first = np.argsort(detours.remoteness[names], kind="stable")
        A << A[nearest_first, nearest_first]
        names = names[nearest_first]
    order = np.concatenate([names, *reversed(levels)])
    bounds = np.cumsum([len(names), *map(len, reversed(levels))]).tolist()
    number = _inverse(order)
    U, LT = _assembled(up, number, A, "U"), _assembled(down, number, A, "Lᵀ")
    core = derived(graph, adjacency_of(A, symmetric) if levels or detours else inside(graph).edges)
    return Factors(order, bounds, U, LT, core, copied).finished()


def _is_large(A: Matrix, n: int) -> bool:
    """Whether the closure of A would cost more than further stages of elimination.

    The closure of a very sparse A needs many rounds, so such an A counts as large.
    """
    return bool(A.nrows > math.isqrt(2 * n) or (A.nrows > 32 and A.nvals < 6 * A.nrows))


def _next_level(
    A: Matrix, symmetric: bool, edges: int, allowance: int, room: int
) -> np.ndarray | None:
    """Choose the next stage: independent vertices that add few shortcuts.

    Return a Boolean array that marks them, or None if no stage is worth its cost.
    """
    n, sides = A.nrows, [A] if symmetric else [A, A.T.new(name="Aᵀ")]
    out, into = (row_counts(side).astype(np.int64) for side in (sides[0], sides[-1]))
    is_high = out + into > _HIGH * max(A.nvals // n, 1)
    fill = out * into - out - into
    if not allowance and 0 < np.count_nonzero(is_high) <= _FEW_HIGH:
        # A chain is still a chain if its vertices are all joined to the same few others.
        low = np.flatnonzero(~is_high)
        leaving, entering = (row_counts(side[:, low].new()) for side in (sides[0], sides[-1]))
        fill = np.where(is_high, fill, np.where(np.maximum(leaving, entering) <= 2, 0, fill))
    most = min(np.quantile(fill, tuning.CANDIDATE_SHARE, method="lower"), allowance // n)
    # A vertex of high degree may add little fill, but choosing it would keep all its neighbours out
    # of the stage.
    priority = np.where(is_high, 2**31 - 1, np.clip(fill + n, 0, 2**31 - 1))
    keys = (priority << 30) + np.random.default_rng(_SEED).permutation(n)
    chosen = independent_set(sides, np.flatnonzero((fill <= most) | (fill <= 0)), keys)
    removed = int((out + into)[chosen].sum())
    is_costly = 2 * A.nvals > max(edges, 1 << 20)
    too_few = 16 * removed < A.nvals if is_costly else 64 * chosen.sum() < n
    return None if too_few or not chosen.any() or (out * into)[chosen].sum() > room else chosen


def _named(block: Matrix, rows: np.ndarray, columns: np.ndarray) -> tuple[np.ndarray, ...]:
    tails, heads, weights = block.to_coo()
    return rows[tails], columns[heads], weights


def _assembled(
    parts: list[tuple[np.ndarray, ...]], number: np.ndarray, like: Matrix, name: str
) -> Adjacency:
    matrix = Matrix(like.dtype, len(number), len(number))
    if parts:
        rows, columns, weights = map(np.concatenate, zip(*reversed(parts), strict=True))
        matrix.build(number[rows], number[columns], weights)
    return adjacency_of(matrix, name=name)


def _inverse(order: np.ndarray) -> np.ndarray:
    number = np.empty_like(order)
    number[order] = np.arange(len(order))
    return number
