"""Tight edges, d[u] + w = d[v], and the shortest-path tree that they contain."""

from collections.abc import Iterator

import numpy as np
from graphblas import Matrix, Vector, semiring

from ..graph import Adjacency, inside
from ..results.answer import Answer
from .raw import Products


def tight_edges(
    A: Adjacency, known: np.ndarray, d: np.ndarray, goal: np.ndarray, hops: bool = False
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """The tails and heads, in blocks, of the edges among `known` with d[u] + w = goal[v]."""
    goals = Vector.from_coo(known, goal[known], size=A.n).diag()
    for rows, block in A.blocks(known):
        starts = Vector.from_dense(d[rows] + 1 if hops else d[rows]).diag()
        extend = semiring.min_first if hops else semiring.min_plus
        lengths = extend[d.dtype](starts @ block).new()  # L = diag(d) min.+ A
        agree = semiring.lor_eq[d.dtype](lengths @ goals).new()  # L == goal, column by column
        tails, heads, _ = agree.select("valueeq", True).new().to_coo(values=False, sort=False)
        tails, heads = rows[tails], heads.view(np.int64)
        if A.lightest < 0 and d.dtype.kind == "i":  # a sum that wrapped around is no match
            true = (goal[heads] >= d[tails]) == (goal[heads] - d[tails] >= 0)
            tails, heads = tails[true], heads[true]
        yield tails, heads


def find_parents(
    A: Adjacency, known: np.ndarray, d: np.ndarray, roots: np.ndarray, hops: bool
) -> np.ndarray:
    """The predecessor of each known vertex on a shortest path; -1 for roots and the rest.

    Where the distance rises, the tight edge with the least tail will do. Other tight edges can
    form loops, so a breadth-first search chooses among them.
    """
    parents = np.full(A.n, A.n)
    level_tails, level_heads = [known[:0]], [known[:0]]
    for tails, heads in tight_edges(A, known, d, d, hops):
        rises = (d[tails] < d[heads]) & (hops or A.lightest >= 0)
        np.minimum.at(parents, heads[rises], tails[rises])
        level_tails.append(tails[~rises])
        level_heads.append(heads[~rises])
    parents[roots] = -1
    placed = parents != A.n
    parents[~placed] = -1
    if not placed[known].all():
        ends = np.concatenate(level_tails), np.concatenate(level_heads)
        level = Matrix.from_coo(*ends, True, nrows=A.n, ncols=A.n)
        products, frontier = Products(semiring.min_first[np.int64], A.n), np.flatnonzero(placed)
        while len(frontier):
            frontier, adopters = products.push(frontier, frontier.copy(), level, placed)
            parents[frontier], placed[frontier] = adopters, True
    return parents


def parents_of(answer: Answer) -> np.ndarray:
    """The parents of a search that added up each route in order."""
    query, d, known = answer.query, answer.d, answer.reached
    parts = inside(query.graph)
    if not query.hops and parts.edges.lightest < 0:
        known = d < parts.numbers.infinity  # a route may pass the cutoff and come back
    roots = query.sources[d[query.sources] == 0]
    return find_parents(parts.edges, np.flatnonzero(known), d, roots, query.hops)
