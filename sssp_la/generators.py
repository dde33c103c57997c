"""Random graphs for tests, lessons and benchmarks.

Each generator returns a SciPy CSR array, which every call in sssp_la and in SciPy accepts. The
graphs have no self-loops and no parallel links. A generator raises `ParameterError` if a size is
out of range or `weights` is unknown.

Every generator takes `seed` and `weights`. The same arguments always give the same graph, and
another `seed` gives another graph. `weights` is one of these:

============== ===========================================================================
"uniform"      integers from 1 to 255
"float"        floats, uniform in (0, 1]
"normal"       floats with mean 100 and standard deviation 25, but never below 1
"constant"     all 1
"heavy"        floats from 1 up, of which a few are huge (a Pareto distribution, index 1)
a function     is called as ``weights(rng, count)`` with a NumPy random generator, and
               returns `count` weights; `discretized` and `converged` make such functions
============== ===========================================================================
"""

from collections.abc import Callable
from numbers import Integral

import numpy as np
from scipy import sparse

from .errors import ParameterError

__all__ = ["converged", "dag", "discretized", "grid", "kronecker", "road", "uniform_random"]

_Draw = Callable[[np.random.Generator, int], np.ndarray]

_WEIGHTS: dict[str, _Draw] = {
    "uniform": lambda rng, count: rng.integers(1, 256, count),
    "float": lambda rng, count: 1.0 - rng.random(count),
    "normal": lambda rng, count: np.maximum(rng.normal(100.0, 25.0, count), 1.0),
    "constant": lambda rng, count: np.ones(count, dtype=np.int64),
    "heavy": lambda rng, count: 1.0 + rng.pareto(1.0, count),
}


def kronecker(
    scale: int,
    edge_factor: int = 16,
    *,
    weights: str | _Draw = "uniform",
    directed: bool = False,
    seed: int = 0,
) -> sparse.csr_array:
    """Return a shallow graph in which a few vertices have very high degree, as in social networks.

    The graph has 2**scale vertices, and `edge_factor` edges are drawn for each vertex. Both are
    integers, 0 or more. Self-loops and repeated edges are then dropped. Each edge goes both ways
    unless `directed` is True. The module's docstring describes `weights` and `seed`.

    An edge is placed by choosing a quadrant of the matrix again and again, with the probabilities
    of the Graph500 benchmark: 0.57, 0.19, 0.19 and 0.05. The vertices are then shuffled, so that
    their numbers say nothing about their degrees.

    >>> kronecker(8).shape
    (256, 256)
    """
    _require_counts(0, scale=scale, edge_factor=edge_factor)
    rng = np.random.default_rng(seed)
    n = 1 << scale
    tails, heads = kronecker_ends(scale, n * edge_factor, rng)
    shuffle = rng.permutation(n)
    return _assemble(n, shuffle[tails], shuffle[heads], weights, directed, rng)


def kronecker_ends(scale: int, count: int, rng: np.random.Generator) -> tuple[np.ndarray, ...]:
    tails, heads = np.zeros((2, count), dtype=np.int32 if scale < 31 else np.int64)
    for _ in range(scale):
        quadrant = rng.integers(0, 100, len(tails), dtype=np.uint8)
        tails += tails + (quadrant >= 76)
        heads += heads + (((quadrant >= 57) & (quadrant < 76)) | (quadrant >= 95))
    return tails, heads


def uniform_random(
    n: int,
    edge_factor: int = 16,
    *,
    weights: str | _Draw = "uniform",
    directed: bool = False,
    seed: int = 0,
) -> sparse.csr_array:
    """Return a graph with `n` vertices, whose edges join vertices that are chosen uniformly.

    `n` is 1 or more, and `edge_factor` is an integer, 0 or more. `edge_factor * n` edges are drawn,
    and self-loops and repeated edges are then dropped. Each edge goes both ways unless `directed`
    is True. The module's docstring describes `weights` and `seed`.
    """
    _require_counts(1, n=n)
    _require_counts(0, edge_factor=edge_factor)
    rng = np.random.default_rng(seed)
    tails, heads = rng.integers(0, n, (2, n * edge_factor))
    return _assemble(n, tails, heads, weights, directed, rng)


def grid(
    rows: int, columns: int | None = None, *, weights: str | _Draw = "uniform", seed: int = 0
) -> sparse.csr_array:
    """Return an undirected rectangular grid, whose vertices are numbered row by row.

    `rows` and `columns` are 1 or more, and by default the grid is square. `grid(1, n)` is a path.
    The module's docstring describes `weights` and `seed`.

    >>> grid(2, 3, weights="constant").nnz
    14
    """
    columns = rows if columns is None else columns
    _require_counts(1, rows=rows, columns=columns)
    tails, heads = _lattice(rows, columns)
    return _assemble(rows * columns, tails, heads, weights, False, np.random.default_rng(seed))


def road(
    n: int, *, weights: str | _Draw | None = None, one_way: float = 0.0, seed: int = 0
) -> sparse.csr_array:
    """Return a graph like a road network, with `n` junctions of under three streets on average.

    `n` is 1 or more. The weights are the lengths of the streets, as integers, unless you give
    `weights`. `one_way`, from 0 to 1, is the share of the streets that run in one direction only. A
    few junctions may be cut off from the rest. The module's docstring describes `weights` and
    `seed`.
    """
    _require_counts(1, n=n)
    if not 0 <= one_way <= 1:
        raise ParameterError(f"one_way is a share, from 0 to 1; got {one_way!r}")
    rng = np.random.default_rng(seed)
    side = int(np.ceil(np.sqrt(n)))
    tails, heads = _lattice(side, side)
    built = (heads < n) & (rng.random(len(tails)) < 0.7)
    tails, heads = tails[built], heads[built]
    if weights is None:
        place = np.divmod(np.arange(n), side) + rng.uniform(-0.45, 0.45, (2, n))
        lengths = np.rint(1000 * np.hypot(*(place[:, tails] - place[:, heads]))).astype(np.int64)
    else:
        lengths = draw_weights(weights, rng, len(tails))
    luck = rng.random(len(tails))
    kept = np.concatenate([luck >= one_way / 2, (luck < one_way / 2) | (luck >= one_way)])
    ends = np.concatenate([tails, heads])[kept], np.concatenate([heads, tails])[kept]
    return _csr(n, *ends, np.tile(lengths, 2)[kept])


def dag(
    n: int, layers: int, degree: int = 8, *, weights: str | _Draw = "uniform", seed: int = 0
) -> sparse.csr_array:
    """Return a directed acyclic graph with `n` vertices, all of which vertex 0 can reach.

    The other vertices lie in `layers` layers of about equal size, so `layers` is from 1 to n - 1.
    Vertex 0 has an edge to every vertex of the first layer. Each later vertex draws `degree`
    predecessors, 1 or more, from the layer before its own. The module's docstring describes
    `weights` and `seed`.
    """
    _require_counts(1, n=n, layers=layers, degree=degree)
    if layers >= n:
        raise ParameterError(f"{layers} layers and a root need more than {n} vertices")
    rng = np.random.default_rng(seed)
    starts = np.concatenate([[0], 1 + np.arange(layers + 1) * (n - 1) // layers])
    heads = np.repeat(np.arange(1, n), degree)
    layer = np.searchsorted(starts, heads, side="right") - 1
    tails = rng.integers(starts[layer - 1], starts[layer])
    return _assemble(n, tails, heads, weights, True, rng)


def discretized(power: int) -> _Draw:
    """Return a function for `weights` that draws integers from 1 to 2**power - 1.

    `power` is an integer, 1 or more. This is equation 7 of Yu, Wang and Luo, "A Heuristic Algorithm
    for Shortest Path Search".

    >>> sorted(set(grid(9, weights=discretized(2)).data.tolist()))
    [1, 2, 3]
    """
    _require_counts(1, power=power)
    return lambda rng, count: np.rint(1 + rng.random(count) * (2**power - 2)).astype(np.int64)


def converged(pivot: float) -> _Draw:
    """Return a function for `weights` that draws floats in (0, 1], most of them near `pivot`.

    `pivot` lies strictly between 0 and 1, and half of the weights fall on each side of it. This is
    equation 8 of Yu, Wang and Luo, "A Heuristic Algorithm for Shortest Path Search".
    """
    if not 0 < pivot < 1:
        raise ParameterError(f"pivot must lie between 0 and 1; got {pivot!r}")

    def draw(rng: np.random.Generator, count: int) -> np.ndarray:
        x = 1.0 - rng.random(count)
        return pivot + np.where(x <= 0.5, -pivot, 1 - pivot) * (1 - 2 * x) ** 2

    return draw


def _require_counts(least: int, **counts: int) -> None:
    for name, count in counts.items():
        if not isinstance(count, Integral) or count < least:
            raise ParameterError(f"{name} must be an integer, {least} or more; got {count!r}")


def draw_weights(weights: str | _Draw, rng: np.random.Generator, count: int) -> np.ndarray:
    if callable(weights):
        return np.asarray(weights(rng, count))
    if weights not in _WEIGHTS:
        raise ParameterError(f"unknown weights {weights!r}; choose from {', '.join(_WEIGHTS)}")
    return _WEIGHTS[weights](rng, count)


def _lattice(rows: int, columns: int) -> tuple[np.ndarray, np.ndarray]:
    cell = np.arange(rows * columns).reshape(rows, columns)
    tails = np.concatenate([cell[:, :-1].ravel(), cell[:-1].ravel()])
    heads = np.concatenate([cell[:, 1:].ravel(), cell[1:].ravel()])
    return tails, heads


def _assemble(
    n: int,
    tails: np.ndarray,
    heads: np.ndarray,
    weights: str | _Draw,
    directed: bool,
    rng: np.random.Generator,
) -> sparse.csr_array:
    """Drop self-loops and repeated edges, and draw the weights. Both directions share a weight."""
    if not directed:
        tails, heads = np.minimum(tails, heads), np.maximum(tails, heads)
    keys = np.sort((tails * n + heads)[tails != heads])
    tails, heads = np.divmod(keys[np.diff(keys, prepend=-1) != 0], n)
    values = draw_weights(weights, rng, len(tails))
    if directed:
        return _csr(n, tails, heads, values)
    return _csr(n, np.append(heads, tails), np.append(tails, heads), np.tile(values, 2))


def _csr(n: int, tails: np.ndarray, heads: np.ndarray, values: np.ndarray) -> sparse.csr_array:
    # SciPy's own solvers accept only 32-bit indices.
    index = np.int32 if max(n, len(tails)) < 2**31 else np.int64
    return sparse.csr_array((values, (tails.astype(index), heads.astype(index))), shape=(n, n))
