"""The edges in a range of weights, as matrices that a graph keeps for later searches."""

import numpy as np
from graphblas import Matrix, binary

from ..graph import Adjacency, Graph, fact, graph_of, inside
from ..graph.labels import Labels
from ..graph.numbers import numbers_of_type
from ..graph.parts import Parts


def lighter(A: Adjacency, limit: float) -> Adjacency:
    """The edges with w ≤ limit. The limit must be a number of the matrix's own type."""
    return A if limit >= A.heaviest else _lighter(A, limit)


@fact
def _lighter(A: Adjacency, limit: float) -> Adjacency:
    return A.lighter(limit)


def heavier(A: Adjacency, limit: float) -> Adjacency:
    """The edges with w > limit."""
    return A if limit < A.lightest else _heavier(A, min(limit, A.heaviest))


@fact
def _heavier(A: Adjacency, limit: float) -> Adjacency:
    return A.heavier(limit)


@fact
def bands_of(graph: Graph) -> list[Adjacency]:
    """The weight bands, narrowest first. Each contains the one before, and the last is all of A."""
    bands = [inside(graph).edges]
    for limit in reversed(graph.bands):
        if limit < bands[-1].heaviest:
            bands.append(bands[-1].lighter(limit))
    return bands[::-1]


def graph_of_lightest(A: Adjacency, count: int) -> Graph:
    """A graph of the `count` lightest edges that leave each vertex, or on MPI of each rank's."""
    kept = Matrix(A.dtype, A.n, A.n)
    for rows, block in A.held.blocks(np.arange(A.n)):
        block.wait()  # The sort overlooks pending entries if all values are equal.
        weights, heads = (M.select("col<=", count - 1).new().to_coo() for M in block.ss.sort())
        kept(binary.first) << Matrix.from_coo(
            rows[heads[0]], heads[2], weights[2], nrows=A.n, ncols=A.n
        )
    short = A.holding(Adjacency(kept, A.lightest, A.heaviest))
    short.symmetric = False
    longest = A.n * A.heaviest
    numbers = numbers_of_type(A.dtype)
    return graph_of(Parts(Labels(A.n), short, numbers, longest, np.zeros(1, A.dtype)))
