"""The graphs of the zoo, and those that are built to make a search from vertex 0 slow."""

import math
from collections.abc import Callable
from itertools import product
from typing import Any

import numpy as np
from scipy import sparse, spatial

from .. import generators
from ..graph import Graph


def numbered(rng: np.random.Generator, count: int) -> np.ndarray:
    """Weights that say which edge each is, so that one graph can take several kinds."""
    return np.arange(1, count + 1, dtype=np.int32)


def reweighted(A: sparse.csr_array, weights: Any) -> sparse.csr_array:
    """A numbered graph with weights of a kind that `generators` knows."""
    drawn = generators.draw_weights(weights, np.random.default_rng(0), int(A.data.max()))
    return sparse.csr_array((drawn[A.data - 1], A.indices, A.indptr), shape=A.shape)


def raster(side: int) -> sparse.csr_array:
    """Cells with eight neighbours. A step costs its length times the mean of two cells' costs."""
    tails, heads, lengths = _lattice((side, side), diagonals=True)
    cost = 1 - np.random.default_rng(0).random(side * side)
    return _undirected(side * side, tails, heads, lengths * (cost[tails] + cost[heads]) / 2)


def lattice(sides: tuple[int, ...], diagonals: bool = False) -> sparse.csr_array:
    tails, heads, _ = _lattice(sides, diagonals)
    return _undirected(math.prod(sides), tails, heads, np.arange(1, len(tails) + 1))


def neighbours(n: int, k: int = 8) -> sparse.csr_array:
    """Random points in a square, each joined to its `k` nearest at their distance."""
    points = np.random.default_rng(0).random((n, 2))
    lengths, nearest = spatial.KDTree(points).query(points, k + 1, workers=-1)
    return _undirected(n, np.arange(n).repeat(k), nearest[:, 1:].ravel(), lengths[:, 1:].ravel())


def _renumbered(A: sparse.csr_array) -> sparse.csr_array:
    upper = sparse.triu(A, format="coo")
    return _undirected(A.shape[0], upper.row, upper.col, np.arange(1, upper.nnz + 1))


def _complete(n: int) -> sparse.csr_array:
    tails, heads = np.triu_indices(n, 1)
    return _undirected(n, tails, heads, np.arange(1, len(tails) + 1))


def _components(n: int) -> sparse.csr_array:
    hubs = generators.kronecker(round(math.log2(n / 4)), 8)
    parts = hubs, hubs, generators.uniform_random(n // 4, 4), generators.road(n // 4)
    return _renumbered(sparse.block_diag(parts, format="csr"))


#: Each gives a numbered graph of about n vertices. The dense one has 8n edges instead.
SHAPES: dict[str, Callable[[int], sparse.csr_array]] = {
    "Kronecker": lambda n: generators.kronecker(round(math.log2(n)), 8, weights=numbered),
    "uniform": lambda n: generators.uniform_random(n, 4, weights=numbered),
    "road": lambda n: generators.road(n, weights=numbered),
    "raster": lambda n: lattice((math.isqrt(n),) * 2, diagonals=True),
    "3-D mesh": lambda n: lattice((round(n ** (1 / 3)),) * 3),
    "neighbours": lambda n: _renumbered(neighbours(n, 6)),
    "dense": lambda n: _complete(math.isqrt(8 * n)),
    "DAG": lambda n: generators.dag(n, math.isqrt(n) // 4, weights=numbered),
    "path": lambda n: generators.grid(1, n, weights=numbered),
    "components": _components,
}


def line_with_hub(stops: int) -> sparse.csr_array:
    """The hub, vertex 0, reaches every stop at once, but each is nearer along the line."""
    k = np.arange(1, stops + 1)
    tails, heads = np.append(k[:-1], 0 * k), np.append(k[1:], k)
    return _undirected(stops + 1, tails, heads, np.append(np.ones(stops - 1, int), 2 * k))


def line_with_one_way_hub(stops: int) -> sparse.csr_array:
    """The same with edges from the hub only, so that eliminating the hub adds no edge."""
    k = np.arange(1, stops + 1)
    tails, heads = np.concatenate([k[:-1], k[1:], 0 * k]), np.concatenate([k[1:], k[:-1], k])
    weights = np.append(np.ones(2 * stops - 2, int), 3 * k)
    return sparse.csr_array((weights, (tails, heads)), shape=(stops + 1, stops + 1))


def twins(scale: int) -> sparse.csr_array:
    """Two separate copies of a directed graph with hubs, with weights from 1e-10 to 1e10."""
    A = generators.kronecker(
        scale, 8, weights=lambda rng, count: 10 ** rng.uniform(-10, 10, count), directed=True
    )
    order = np.argsort(-np.diff(A.indptr), kind="stable")  # so that vertex 0 has edges
    return sparse.csr_array(
        sparse.block_diag([A[order][:, order].sorted_indices()] * 2, format="csr")
    )


def spiral(side: int) -> sparse.csr_array:
    """A grid whose light edges form one spiral, from vertex 0 inwards."""
    cells, laps = np.arange(side * side).reshape(side, side), []
    while cells.size:
        laps.append(cells[0])
        cells = np.rot90(cells[1:])
    place, rng = np.argsort(np.concatenate(laps)), np.random.default_rng(0)
    tails, heads, _ = _lattice((side, side), diagonals=False)
    heaviest = np.where(abs(place[tails] - place[heads]) == 1, 10, 10**9)
    return _undirected(side * side, tails, heads, rng.integers(1, heaviest + 1))


def star(leaves: int) -> sparse.csr_array:
    weights = np.random.default_rng(0).integers(1, 10**9, leaves)
    return _undirected(leaves + 1, np.zeros(leaves, int), np.arange(1, leaves + 1), weights)


def negative_chain(n: int) -> sparse.csr_array:
    """A chain with four random forward edges for each vertex. All weights are negative."""
    rng = np.random.default_rng(0)
    ends = np.sort(rng.integers(0, n, (2, 4 * n)), axis=0)
    ends = np.hstack([ends[:, ends[0] < ends[1]], [np.arange(n - 1), np.arange(1, n)]])
    A = sparse.coo_array((-rng.integers(1, 256, ends.shape[1]), tuple(ends)), shape=(n, n))
    return Graph(A).to_scipy()


def _lattice(sides: tuple[int, ...], diagonals: bool) -> tuple[np.ndarray, ...]:
    """The two ends and the length of each edge."""
    cell, edges = np.arange(math.prod(sides)).reshape(sides), []
    part = {-1: slice(1, None), 0: slice(None), 1: slice(-1)}
    for move in product((-1, 0, 1), repeat=len(sides)):
        if move > (0,) * len(sides) and (diagonals or np.count_nonzero(move) == 1):
            tails, heads = (cell[tuple(part[way * k] for k in move)].ravel() for way in (1, -1))
            edges.append((tails, heads, np.full(len(tails), math.hypot(*move))))
    return tuple(map(np.concatenate, zip(*edges, strict=True)))


def _undirected(
    n: int, tails: np.ndarray, heads: np.ndarray, weights: np.ndarray
) -> sparse.csr_array:
    A = sparse.csr_array((weights, (tails.astype(np.int32), heads.astype(np.int32))), shape=(n, n))
    return sparse.csr_array(A.maximum(A.T))
