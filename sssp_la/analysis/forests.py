"""The parents of many searches at once, from a table of distances.

This applies the rule of `parents` to a block of sources, which is far quicker for each source. Let
X hold the distances, with a column for each source. Let E have a row for each edge, which holds the
weight in the column of the tail. Let S have a row for each vertex, which holds a rank for each edge
that enters it. One product finds the tight edges, and a second picks one for each vertex:

    T = (E plus.+ X ≤ X[heads])          via = S min.+ T

Elimination regroups float sums, so an edge counts as tight if it is within `TOLERANCE`. The weights
around a loop of tight edges then add up to at most n such errors. An edge that weighs more is
called heavy, and lies on no such loop, so any heavy tight edge can serve as a parent's. A
breadth-first search chooses among the other tight edges, which are called light.
"""

from itertools import pairwise
from typing import NamedTuple
from weakref import proxy

import numpy as np
from graphblas import Matrix, dtypes, semiring
from scipy import sparse

from .. import tuning
from ..graph import Graph, fact, inside
from ..graph.adjacency import finished
from ..graph.cache import structural
from ..graph.csr import edge_list, rows_of
from ..graph.through import through_rule
from ..kernels.blocks import strips
from ..kernels.raw import Products, full_product
from ..kernels.rows import split_cells
from ..results.answer import Answer
from ..threads import thread_limit

#: Float sums that differ by less than this, relative, count as equal.
TOLERANCE = 1e-14
#: Beyond this many edges the matrices of `Forests` take too much memory.
MOST_EDGES = 1 << 23
#: The edges are taken this many at a time.
_EDGES = 1 << 14
_NONE = 2**30


class InEdges(NamedTuple):
    """The edges of a graph, sorted by head and then by tail."""

    starts: np.ndarray
    tails: np.ndarray
    weights: np.ndarray
    #: Each one's number in `edge_list(graph)`.
    numbers: np.ndarray


@fact
def in_edges(graph: Graph) -> InEdges:
    A = edge_list(graph)
    numbers = np.arange(A.nnz, dtype=A.indices.dtype)
    AT = sparse.csr_array((numbers, A.indices, A.indptr), A.shape).tocsc()
    return InEdges(AT.indptr, AT.indices, A.data[AT.data], AT.data)


def light_limit(graph: Graph, farthest: float) -> float:
    """No loop of tight edges has a heavier edge."""
    return 0 if inside(graph).numbers.integral else graph.n * TOLERANCE * farthest


class _Part(NamedTuple):
    heads: slice
    edges: slice
    E: Matrix
    S: Matrix


class Forests:
    """For a graph without negative weights. Threads may share it.

    Of several tight edges the one with the least tail wins, or with `nearest` the one whose tail
    is nearest to the source, as in a heap-based Dijkstra.
    """

    def __init__(self, graph: Graph, nearest: bool) -> None:
        self._graph, self._in = proxy(graph), (into := in_edges(graph))
        self._heads = np.arange(graph.n).repeat(np.diff(into.starts))
        self._ranks = np.arange(graph.nedges, dtype=np.int32)
        cuts = np.union1d(self._heads[::_EDGES], [0, graph.n]).tolist()
        self._parts = [self._part(*heads, nearest) for heads in pairwise(cuts)]
        self._numbers = np.full(graph.nedges + 1, -1, np.int32)
        self._numbers[self._ranks] = into.numbers

    def _part(self, first: int, stop: int, nearest: bool) -> _Part:
        starts = self._in.starts[first : stop + 1]
        edges = slice(int(starts[0]), int(starts[-1]))
        tails, weights, ranks = self._in.tails[edges], self._in.weights[edges], self._ranks[edges]
        if nearest:
            ranks[np.argsort(-weights, kind="stable")] = ranks.copy()
        each = np.arange(len(tails) + 1)
        E = Matrix.from_csr(each, tails, weights, ncols=self._graph.n, name="E")
        S = Matrix.from_csr(starts - starts[0], each[:-1], ranks, ncols=len(tails), name="S")
        return _Part(slice(first, stop), edges, finished(E), finished(S))

    def last_edges(
        self, D: np.ndarray, ceiling: float, roots: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """The number of the edge by which each row of D arrives at each vertex, or -1.

        `roots` has a row of sources for each row of D. Only a D with a single row may have several
        sources in it. The second result is a mask of the rows in which rounding left a reached
        vertex with no tight edge.
        """
        via, failed = np.empty(D.shape, np.int32), np.zeros(len(D), bool)
        n = self._graph.n
        for strip in strips(len(D), 16 * max(self._graph.nedges, n), tuning.TREE_COLUMNS):
            X, offered, reached = self._by_column(D[strip], ceiling, roots[strip])
            reached[roots[strip], np.arange(X.shape[1])[:, None]] = False
            ranks = self._chosen(X, offered, reached)
            failed[strip.start + np.flatnonzero((ranks == _NONE) & reached) % X.shape[1]] = True
            via[strip] = self._numbers.take(ranks, mode="clip").T
        return via, failed

    def tight_edges(
        self, D: np.ndarray, ceiling: float, sources: np.ndarray, tolerance: float
    ) -> tuple[np.ndarray, ...]:
        """All the edges that are tight, within a relative `tolerance`, in each row of D.

        Return their numbers in `in_edges`, and the cells `vertex * len(D) + row` of their tails and
        of their heads. Self-loops are left out, and so are the edges into a closed source.
        """
        (X, offered, reached), width = self._by_column(D, ceiling, sources[:, None]), len(D)
        goals, is_within = _goals(X, reached, tolerance)
        found = [np.empty(0, np.int64)]
        for _, edges, E, _ in self._parts:
            offers = full_product(E, offered, semiring.plus_plus[X.dtype], 0)
            is_tight = is_within(offers, goals.take(self._heads[edges], axis=0))
            is_tight[self._in.tails[edges] == self._heads[edges]] = False
            found.append(np.flatnonzero(is_tight) + edges.start * width)
        numbers, rows = split_cells(np.concatenate(found), width)
        ends = self._in.tails.take(numbers).astype(np.int64), self._heads.take(numbers)
        return numbers, *(end * width + rows for end in ends)

    def _by_column(
        self, D: np.ndarray, ceiling: float, roots: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return three arrays that have a column for each row of D.

        They are the distances X, those distances only at the cells that a route may leave, and a
        mask of the reached cells that a route may enter.
        """
        numbers = inside(self._graph).numbers
        X = np.full(D.shape[::-1], numbers.infinity, numbers.dtype)
        reached = np.ascontiguousarray((D < ceiling).T)
        np.copyto(X, D.T, where=reached)
        if (rule := through_rule(self._graph, roots.ravel(), one_row_each=len(D) > 1)) is None:
            return X, X, reached
        offered = np.where(rule.may_leave.block, X, X.dtype.type(numbers.infinity))
        return X, offered, reached & rule.may_enter.block

    def _chosen(self, X: np.ndarray, offered: np.ndarray, wanted: np.ndarray) -> np.ndarray:
        """The rank of a tight edge into each wanted cell."""
        numbers, width = inside(self._graph).numbers, X.shape[1]
        goals, is_within = _goals(X, wanted, 0 if numbers.integral else TOLERANCE)
        limit = light_limit(self._graph, goals.max(initial=0))
        # A row of E has one entry, so any sum will do, and plus is three times as quick as min.
        plus_plus, min_plus = semiring.plus_plus[X.dtype], semiring.min_plus[dtypes.INT32]
        ranks = np.empty(wanted.shape, np.int32)
        level = []
        for heads, edges, E, S in self._parts:
            offers = full_product(E, offered, plus_plus, 0)
            slack = ~is_within(offers, goals.take(self._heads[edges], axis=0))
            if len(light := np.flatnonzero(self._in.weights[edges] <= limit)):
                rows, columns = np.divmod(np.flatnonzero(~slack[light]), width)
                level.append((edges.start + light[rows], columns))
                slack[light] = True
            T = np.multiply(slack, _NONE, dtype=np.int32)
            ranks[heads] = full_product(S, T, min_plus, _NONE)
        if level:
            self._spread(ranks, wanted, *map(np.concatenate, zip(*level, strict=True)))
        return ranks

    def _spread(
        self, ranks: np.ndarray, wanted: np.ndarray, edges: np.ndarray, columns: np.ndarray
    ) -> None:
        """Place the cells that only light edges lead to: one search, on a graph of cells."""
        width, cells = ranks.shape[1], ranks.reshape(-1)
        placed = ~((ranks == _NONE) & wanted).reshape(-1)
        heads = self._heads[edges] * width + columns
        needed = np.flatnonzero(~placed[heads])
        edges, heads = edges[needed], heads[needed]
        tails = self._in.tails[edges].astype(np.int64) * width + columns[needed]
        first = placed[tails]  # Most cells are one light edge away, and need no matrix.
        np.minimum.at(cells, frontier := heads[first], self._ranks[edges[first]])
        placed[frontier] = True
        rest, size = np.flatnonzero(~placed[heads]), len(placed)
        if not len(rest):
            return
        entries = tails[rest], heads[rest], self._ranks[edges[rest]]
        light = Matrix.from_coo(*entries, nrows=size, ncols=size, name="T")
        products = Products(semiring.min_second[dtypes.INT32], size)
        frontier = np.unique(entries[0][placed[entries[0]]])
        while len(frontier):
            frontier, best = products.push(frontier, None, light, placed)
            cells[frontier], placed[frontier] = best, True


def _goals(X: np.ndarray, wanted: np.ndarray, tolerance: float) -> tuple[np.ndarray, np.ufunc]:
    """A bound for each cell, and the comparison with it that a tight edge into the cell passes.

    No edge passes at a cell that is not wanted.
    """
    if X.dtype.kind == "u":  # An unsigned type has no -1, so the comparison is made strict.
        return np.where(wanted, X + 1, 0), np.less
    goals = np.where(wanted, X, -1)
    if tolerance:
        goals *= 1 + tolerance
    return goals, np.less_equal


@fact
def forests_of(graph: Graph, nearest: bool) -> Forests:
    return Forests(graph, nearest)


def regrouped_parents(answer: Answer, nearest: bool = False) -> np.ndarray:
    """The parents of one search whose float sums were regrouped, so that no edge is exactly tight.

    If rounding has left a vertex without even a nearly tight edge, or the graph is too large, or
    the sources have offsets, the sums are first made again in order.
    """
    query, graph = answer.query, answer.query.graph
    with thread_limit(None):
        if graph.nedges <= MOST_EDGES and not query.has_offsets:
            via, failed = forests_of(graph, nearest).last_edges(
                answer.d[None], answer.ceiling, query.sources[None]
            )
            if not failed[0]:
                return tails_of(graph, via[0]).astype(np.int64)
        assert answer.search_again is not None
        return answer.search_again(answer).parents


def tails_of(graph: Graph, edges: np.ndarray) -> np.ndarray:
    """Where each of some numbered edges starts; -1 for -1."""
    return _tails(graph).take(edges)


@structural
def _tails(graph: Graph) -> np.ndarray:
    tails = rows_of(edge_list(graph))
    return np.append(tails, tails.dtype.type(-1))
