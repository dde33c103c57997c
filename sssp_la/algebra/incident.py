"""Facts about the edges at each vertex, for the rules that declare a distance final."""

import numpy as np
from graphblas import Matrix, Vector, monoid, semiring

from ..graph import Adjacency, fact
from ..graph.adjacency import dense
from .product import Product
from .raw import Entries, Products
from .tight import tight_edges


class EdgeCounter:
    """c⟨mask⟩ = f plus.pair A: how many edges enter each vertex from a frontier."""

    def __init__(self, n: int) -> None:
        self._products = Products(semiring.plus_pair[np.int32], n)

    def like(self, product: Product) -> Entries:
        """The count over the frontier, matrix and mask of a product, in its direction."""
        A = product.matrix
        if product.direction == "push":
            return self._products.push(product.frontier, None, A.matrix, product.closed)
        return self._products.pull(product.result[0], A.transposed().matrix, product.frontier, None)


@fact
def predecessor_counts(A: Adjacency) -> np.ndarray:
    """How many other vertices have an edge to each vertex."""
    ones = Vector.from_scalar(1, A.n, dtype=np.int32)
    counts = dense(semiring.plus_pair[np.int32](ones @ A.matrix).new(), 0)
    counts[A.matrix.diag().to_coo()[0]] -= 1
    return counts


@fact
def lightest_out_edges(A: Adjacency) -> np.ndarray:
    """The least weight that leaves each vertex, self-loops aside."""
    return _least(_loopless(A).matrix.T, A)


@fact
def lightest_in_edges(A: Adjacency) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The least weight that enters each vertex, that edge's tail, and the least of the others."""
    A = _loopless(A)
    least, tail = _least(A.matrix, A), np.full(A.n, A.n)
    for tails, heads in tight_edges(A, np.arange(A.n), np.zeros_like(least), least):
        np.minimum.at(tail, heads, tails)
    entered = np.flatnonzero(tail < A.n)
    chosen = Matrix.from_coo(tail[entered], entered, True, nrows=A.n, ncols=A.n)
    return least, tail % A.n, _least(A.matrix.dup(mask=~chosen.S), A)


def _loopless(A: Adjacency) -> Adjacency:
    if not A.matrix.diag().nvals:
        return A
    return Adjacency(A.matrix.select("offdiag").new(), A.lightest, A.heaviest)


def _least(M: Matrix, A: Adjacency) -> np.ndarray:
    """Column minima. Any bound holds for no edges at all, so an empty column gets the heaviest."""
    return dense(M.reduce_columnwise(monoid.min).new(), A.heaviest)
