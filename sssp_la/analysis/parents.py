"""The parents of one search, from its tight edges.

An edge u → v is tight if it gives v exactly its value, that is if d[u] ⊗ w = d[v]. Every best route
consists of tight edges, so choosing one tight edge into each vertex gives a tree of best routes.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from graphblas import Matrix, Vector, binary, dtypes, select, semiring

from ..graph import Adjacency, inside
from ..graph.adjacency import converted, dense, full_vector, select_values
from ..kernels.raw import Products, typed
from ..results.answer import Answer
from ..results.laws import MIN_PLUS, Laws
from ..threads import thread_limit

#: The rank that `least_tails` gives to a vertex that no tight edge enters.
NO_RANK = 2**62
#: With negative floats, a distance may have been rounded down by this share of the largest one.
_ROUNDING = 1e-12

#: Some rows of a matrix: their positions, and a matrix with one row for each of them.
Rows = tuple[np.ndarray, Matrix]


def parents_of(answer: Answer, order: np.ndarray | None = None) -> np.ndarray:
    """The position before each vertex on a best route, or -1 for a source or an unreached vertex.

    Where the value gets strictly worse along a tight edge, any such edge will do. The one with the
    least tail is chosen, or the one whose tail comes first in `order`. Other tight edges can form
    loops, so a breadth-first search chooses among them.
    """
    query, d, is_known = answer.query, answer.d, answer.reached
    parts, laws, n = inside(query.graph), query.semiring, len(answer.d)
    if not query.never_gains:  # A route may pass the cutoff and come back.
        is_known = laws.beats(d, parts.numbers.infinity if laws.is_min_plus else laws.zero)
    known, rank = np.flatnonzero(is_known), np.arange(n)
    if order is not None:
        rank[order] = np.arange(len(order))
    with parts.edges.together(), thread_limit(None):
        parts.edges.agree("parents", d)
        A = query.edges(needed=is_known)
        least, level = _by_worsening_edges(answer, A, known, rank)
        is_placed = least != NO_RANK
        parents = np.where(
            is_placed, least if order is None else order.take(least, mode="clip"), -1
        )
        roots = query.roots(d)
        parents[roots], is_placed[roots] = -1, True
        if not is_placed[known].all():
            _adopt(A, parents, is_placed, level)
        is_signed_float = laws.is_min_plus and not query.never_gains and d.dtype.kind == "f"
        if is_signed_float and not is_placed[known].all():
            _adopt(A, parents, is_placed, list(_nearly_tight(A.held, known, d)))
        return parents


def tight_blocks(
    A: Adjacency, tails: np.ndarray, d: np.ndarray, goal: Vector, hops: bool, laws: Laws = MIN_PLUS
) -> Iterator[Rows]:
    """The pattern of the edges that leave these tails and have d[u] ⊗ w = goal[v], in blocks."""
    goals = goal.diag(name="diag(d)")
    for rows, block in A.blocks(tails):
        extend = semiring.min_first[d.dtype] if hops else typed(laws.name, d.dtype)
        lengths = extend(_diagonal(d[rows] + 1 if hops else d[rows]) @ block).new(name="L")
        T = _where(semiring.lor_eq[d.dtype](lengths @ goals))
        if A.lightest < 0 and d.dtype.kind == "i" and not hops:
            # A sum that has wrapped around falls along a positive edge, or rises along a negative.
            falls = _compared(T, d[rows], semiring.lor_gt, goals)
            T = T.dup(mask=~binary.lxor(_pattern(select_values(block, "<", 0)) | falls).new().V)
        yield rows, T


def least_tails(
    A: Adjacency, tails: np.ndarray, d: np.ndarray, goal: Vector, rank: np.ndarray
) -> np.ndarray:
    """For each vertex, the least rank among the tails of the tight edges that enter it."""
    least = Vector(dtypes.INT64, A.n, name="least")
    for rows, T in tight_blocks(A.held, tails, d, goal, hops=False):
        _lower(least, rank[rows], T)
    return A.combined(dense(least, NO_RANK), "min")


def entries_at(positions: np.ndarray, values: np.ndarray) -> Vector:
    return Vector.from_coo(positions, values[positions], size=len(values))


def _by_worsening_edges(
    answer: Answer, edges: Adjacency, known: np.ndarray, rank: np.ndarray
) -> tuple[np.ndarray, list[Rows]]:
    """The least rank over tight edges that make the value worse, and the other tight edges."""
    query, d, laws = answer.query, answer.d, answer.query.semiring
    A, goal, hops = edges.held, entries_at(known, d), query.hops and laws.is_min_plus
    if not (laws.is_min_plus or laws.multiply == "pair"):
        A = converted(A, d.dtype, query.hops)
    goals, least, level = goal.diag(name="diag(d)"), Vector(dtypes.INT64, len(d), name="least"), []
    worse = semiring.lor_lt if laws.add == "min" else semiring.lor_gt
    for rows, T in tight_blocks(A, known, d, goal, hops, laws):
        if query.never_gains and laws.add != "any":
            worsening = T if hops else _compared(T, d[rows], worse, goals)
            _lower(least, rank[rows], worsening)
            T = T.dup(mask=~worsening.S)
        level.append((rows, T))
    return edges.combined(dense(least, NO_RANK), "min"), level


def _nearly_tight(A: Adjacency, known: np.ndarray, d: np.ndarray) -> Iterator[Rows]:
    """The edges whose sum is at most a rounding error above d[v].

    A plain loop that goes round a cycle of length 0 can round a distance below every route's sum.
    """
    highest = d + _ROUNDING * np.abs(d[known]).max()
    low, high = (entries_at(known, x).diag(name="diag(d)") for x in (d, highest))
    for rows, block in A.blocks(known):
        lengths = semiring.min_plus(_diagonal(d[rows]) @ block).new(name="L")
        is_lower = _where(semiring.lor_lt[d.dtype](lengths @ low))
        yield rows, _where(semiring.lor_le[d.dtype](lengths @ high)).dup(mask=~is_lower.S)


def _adopt(A: Adjacency, parents: np.ndarray, is_placed: np.ndarray, edges: list[Rows]) -> None:
    """Search breadth first from the placed vertices, by parents⟨¬placed⟩ = f min.first T."""
    n = len(parents)
    T = Matrix(bool, n, n, name="T")
    for rows, block in edges:
        T[rows, :] = block
    products, frontier = Products(semiring.min_first[dtypes.INT64], n), np.flatnonzero(is_placed)
    while len(frontier):
        frontier, tails = A.gathered(products.push(frontier, frontier.copy(), T, is_placed), "min")
        parents[frontier], is_placed[frontier] = tails, True


def _compared(T: Matrix, left: np.ndarray, test: Any, right: Matrix) -> Matrix:
    """The entries (u, v) of T for which left[u] passes a test against right[v, v]."""
    spread = semiring.min_first[left.dtype](_diagonal(left) @ T)
    return _where(test[left.dtype](spread.new(name="L") @ right))


def _lower(least: Vector, ranks: np.ndarray, T: Matrix) -> None:
    least(binary.min) << semiring.min_first[dtypes.INT64](full_vector(ranks, "rank") @ T)


def _diagonal(values: np.ndarray) -> Matrix:
    return full_vector(values).diag(name="diag(d)")


def _where(test: Any) -> Matrix:
    return test.new().select(select.valueeq[bool], True).new(name="T")


def _pattern(M: Matrix) -> Matrix:
    return binary.second[bool](M, True).new()
