"""Facts about the edges at each vertex, for the rules that declare a distance final."""

import numpy as np
from graphblas import Matrix, dtypes, monoid, semiring

from ..graph import Adjacency, fact
from ..graph.adjacency import constant_vector, dense, full_vector
from .parents import NO_RANK, least_tails


@fact
def predecessor_counts(A: Adjacency) -> np.ndarray:
    """How many other vertices have an edge to each vertex."""
    ones = constant_vector(1, A.n, "1")
    counts = dense(semiring.plus_pair[dtypes.INT32](ones @ A.held.matrix).new(name="pred"), 0)
    counts[A.held.matrix.diag().to_coo()[0]] -= 1
    return A.combined(counts, "plus")


@fact
def lightest_out_edges(A: Adjacency) -> np.ndarray:
    """The least weight that leaves each vertex, self-loops aside."""
    return _least(_loopless(A.held).matrix.T, A)


@fact
def lightest_in_edges(A: Adjacency) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The least weight that enters each vertex, that edge's tail, and the least of the others."""
    held, everyone = _loopless(A.held), np.arange(A.n)
    least = _least(held.matrix, A)
    tail = least_tails(held, everyone, np.zeros_like(least), full_vector(least), everyone)
    tail = A.combined(tail, "min")
    entered = np.flatnonzero(tail < NO_RANK)
    chosen = Matrix.from_coo(tail[entered], entered, True, nrows=A.n, ncols=A.n)
    return least, np.where(tail < NO_RANK, tail, 0), _least(held.matrix.dup(mask=~chosen.S), A)


def _loopless(A: Adjacency) -> Adjacency:
    if not A.matrix.diag().nvals:
        return A
    return Adjacency(A.matrix.select("offdiag").new(), A.lightest, A.heaviest)


def _least(M: Matrix, A: Adjacency) -> np.ndarray:
    """Column minima. Any bound holds for no edges at all, so an empty column gets the heaviest."""
    return A.combined(dense(M.reduce_columnwise(monoid.min).new(), A.heaviest), "min")
