"""Tight edges, d[u] ⊗ w = d[v], and the tree of best routes that they contain."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from graphblas import Matrix, Vector, binary, select, semiring

from ..algebra.semirings import typed
from ..graph import Adjacency, inside
from ..graph.adjacency import converted, dense, select_values
from ..kernels.raw import Products
from ..results.answer import Answer
from ..results.laws import MIN_PLUS, Laws
from ..threads import thread_limit

#: What `least_tails` gives a vertex that no tight edge enters.
NO_RANK = 2**62


def tight_blocks(
    A: Adjacency, tails: np.ndarray, d: np.ndarray, goal: Vector, hops: bool, laws: Laws = MIN_PLUS
) -> Iterator[tuple[np.ndarray, Matrix]]:
    """Some of the tails, and a row for each: the pattern of its edges with d[u] ⊗ w = goal[v]."""
    goals = goal.diag(name="diag(d)")
    for rows, block in A.blocks(tails):
        starts = Vector.from_dense(d[rows] + 1 if hops else d[rows]).diag(name="diag(d)")
        extend = semiring.min_first[d.dtype] if hops else typed(laws, d.dtype)
        lengths = extend(starts @ block).new(name="L")
        T = _where(semiring.lor_eq[d.dtype](lengths @ goals))
        if A.lightest < 0 and d.dtype.kind == "i" and not hops:  # a sum that wrapped is no match
            falls = compared(T, d[rows], semiring.lor_gt, goals)
            T = T.dup(mask=~binary.lxor(_pattern(select_values(block, "<", 0)) | falls).new().V)
        yield rows, T


def compared(T: Matrix, left: np.ndarray, test: Any, right: Matrix) -> Matrix:
    """The entries (u, v) of T whose left[u] passes a test against the diagonal's right[v, v]."""
    spread = semiring.min_first[left.dtype](Vector.from_dense(left).diag(name="diag(d)") @ T)
    return _where(test[left.dtype](spread.new(name="L") @ right))


def least_tails(
    A: Adjacency,
    tails: np.ndarray,
    d: np.ndarray,
    goal: Vector,
    rank: np.ndarray,
    hops: bool = False,
    rising: bool = False,
) -> np.ndarray:
    """rank min.first T: for each vertex, the least rank among the tails of its tight in-edges.

    With `rising`, only the edges along which the distance rises count.
    """
    least, goals = Vector(np.int64, A.n, name="least"), goal.diag(name="diag(d)")
    for rows, T in tight_blocks(A.held, tails, d, goal, hops):
        _lower(least, rank[rows], compared(T, d[rows], semiring.lor_lt, goals) if rising else T)
    return A.combined(dense(least, NO_RANK), "min")


def entries_at(positions: np.ndarray, values: np.ndarray) -> Vector:
    return Vector.from_coo(positions, values[positions], size=len(values))


def parents_of(answer: Answer) -> np.ndarray:
    """The position before each on a best route; -1 for the sources and the unreached.

    Where the value gets strictly worse, the tight edge with the least tail will do. Other tight
    edges can form loops, so a breadth-first search chooses among them.
    """
    query, d, known = answer.query, answer.d, answer.reached
    parts, laws, n = inside(query.graph), query.semiring, len(answer.d)
    if not query.never_gains:  # a route may pass the cutoff and come back
        known = laws.beats(d, parts.numbers.infinity if laws.is_min_plus else laws.zero)
    heads, passes = np.flatnonzero(known), known.copy()
    if parts.no_through is not None:
        passes[np.setdiff1d(parts.no_through, query.sources)] = False
    with parts.edges.together(), thread_limit(None):
        parts.edges.agree("parents", d)
        A = parts.edges.held
        if not (laws.is_min_plus or laws.multiply == "pair"):
            A = converted(A, d.dtype, query.hops)
        goal, tails = entries_at(heads, d), np.flatnonzero(passes)
        goals, least, level = goal.diag(name="diag(d)"), Vector(np.int64, n, name="least"), []
        worse = semiring.lor_lt if laws.add == "min" else semiring.lor_gt
        for rows, T in tight_blocks(A, tails, d, goal, query.hops and laws.is_min_plus, laws):
            if query.never_gains and laws.add != "any":
                is_all = query.hops and laws.is_min_plus
                rises = T if is_all else compared(T, d[rows], worse, goals)
                _lower(least, rows, rises)
                T = T.dup(mask=~rises.S)
            level.append((rows, T))
        parents = parts.edges.combined(dense(least, NO_RANK), "min")
        parents[query.sources[d[query.sources] == laws.one]] = -1
        placed = parents != NO_RANK
        parents[~placed] = -1
        if not placed[heads].all():
            _adopt(parts.edges, parents, placed, level)
        return parents


def _adopt(
    A: Adjacency, parents: np.ndarray, placed: np.ndarray, level: list[tuple[np.ndarray, Matrix]]
) -> None:
    """parents⟨¬placed⟩ = f min.first T, breadth first."""
    n = len(parents)
    T = Matrix(bool, n, n, name="T")
    for rows, block in level:
        T[rows, :] = block
    products, frontier = Products(semiring.min_first[np.int64], n), np.flatnonzero(placed)
    while len(frontier):
        frontier, adopters = A.gathered(products.push(frontier, frontier.copy(), T, placed), "min")
        parents[frontier], placed[frontier] = adopters, True


def _lower(least: Vector, ranks: np.ndarray, T: Matrix) -> None:
    rank = Vector.from_dense(ranks, name="rank")
    least(binary.min) << semiring.min_first[np.int64](rank @ T)


def _where(test: Any) -> Matrix:
    return test.new().select(select.valueeq[bool], True).new(name="T")


def _pattern(M: Matrix) -> Matrix:
    return binary.second[bool](M, True).new()
