"""Each vertex's ρ nearest vertices, by repeated products that keep ρ entries a row."""

import numpy as np
from graphblas import Matrix, binary, dtypes, semiring

from ..graph import Adjacency, GraphLike, as_graph, inside
from ..graph.adjacency import joined
from ..results.query import positive_integer, refuse_negative_weights
from ..threads import thread_limit

#: Rows are worked on in blocks whose products hold at most about this many entries.
_BLOCK_ENTRIES = 1 << 22


def k_rho(A: GraphLike, rho: int, *, samples: int | None = None, seed: int = 0) -> int:
    """The least k such that every vertex reaches its `rho` nearest within k hops.

    Hops are counted along shortest paths, and a vertex is its own nearest. With `samples`, only
    that many random vertices are looked at, which gives a lower bound.

    Examples
    --------
    >>> from sssp_la.generators import grid
    >>> k_rho(grid(1, 10, weights="constant"), 4)
    3
    """
    graph, count = as_graph(A), positive_integer("rho", rho)
    refuse_negative_weights(graph, "k_rho")
    vertices = np.arange(graph.n)
    if samples is not None and (size := positive_integer("samples", samples)) < graph.n:
        vertices = np.random.default_rng(seed).choice(graph.n, size, replace=False)
    with thread_limit(None):
        return neighbourhoods(inside(graph).edges, vertices, min(count, graph.n + 1))[1]


def neighbourhoods(A: Adjacency, vertices: np.ndarray, rho: int) -> tuple[np.ndarray, int]:
    """The distance from each vertex to its ρ-th nearest, and the most hops that any needed.

    A vertex is its own nearest. One that reaches fewer than ρ vertices has radius `inf`.
    """
    # An edge that is not among the ρ lightest of its row leads to none of the ρ nearest.
    short = Matrix(dtypes.FP64, A.n, A.n)
    for rows, block in A.held.blocks(np.arange(A.n)):
        row, _, heads, weights = _least_in_rows(block, rho)
        short(binary.first) << Matrix.from_coo(rows[row], heads, weights, nrows=A.n, ncols=A.n)
    widest = min(rho * min(rho, int(A.degrees.max(initial=0)) + 1), max(A.n, 1))
    size = max(_BLOCK_ENTRIES // widest, 1)
    found = [_grow(A, short, vertices[k : k + size], rho) for k in range(0, len(vertices), size)]
    radii = np.concatenate([np.empty(0), *(radii for radii, _ in found)])
    return radii, max((hops for _, hops in found), default=0)


def _grow(A: Adjacency, short: Matrix, vertices: np.ndarray, rho: int) -> tuple[np.ndarray, int]:
    """N = least_ρ(N ⊕ N min.+ A), on the rows whose distances still change."""
    shape = {"nrows": len(vertices), "ncols": A.n}
    nearest = np.full((len(vertices), min(rho, A.n + 1)), np.inf)
    nearest[:, 0] = 0
    N, hops = Matrix.from_coo(np.arange(len(vertices)), vertices, 0.0, **shape), 0
    while True:
        N(binary.min) << semiring.min_plus(N @ short)
        row, rank, heads, lengths = _least_in_rows(N, rho)
        if A.is_shared:  # the least of all are among the least that each process has found
            N = joined(A, Matrix.from_coo(row, heads, lengths, **shape))
            row, rank, heads, lengths = _least_in_rows(N, rho)
        changed = np.zeros(len(vertices), bool)
        changed[row[lengths < nearest[row, rank]]] = True
        if not changed.any():
            return nearest[:, -1], hops
        nearest[row, rank], hops, kept = lengths, hops + 1, changed[row]
        N = Matrix.from_coo(row[kept], heads[kept], lengths[kept], **shape)


def _least_in_rows(M: Matrix, count: int) -> tuple[np.ndarray, ...]:
    """The row, rank, column and value of the `count` least entries of each row."""
    M.wait()  # the sort overlooks pending entries when all values are equal
    values, columns = M.ss.sort()
    row, rank, least = values.select("col<=", count - 1).new().to_coo()
    return row, rank, columns.select("col<=", count - 1).new().to_coo()[2], least.astype(float)
