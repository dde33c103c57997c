"""Where the vertices go: so that distances on the page follow hop counts.

The start is multidimensional scaling from a few pivots. A small graph is then refined by stress
majorisation from several seeded starts, and the tidiest outcome wins.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..algorithms.dawn import dawn
from ..errors import ParameterError
from ..graph import Graph
from .shapes import DETAILED

_STARTS, _SWEEPS = 12, 120
#: The width of a layout whose height is 1.
_ASPECT = 1.35


def positions(graph: Graph, pos: Any) -> np.ndarray:
    """One (x, y) for each position, y pointing up: the caller's, or else worked out."""
    if pos is not None:
        return _checked(graph, pos)
    if graph.n < 3:
        return np.eye(2)[: graph.n] * (-1, 0)
    both_ways = Graph(graph.to_scipy(), directed=False, weight=None)
    hops = _pivot_hops(both_ways)
    xy = _scaled(hops)
    if graph.n > DETAILED:
        return xy
    rng = np.random.default_rng(0)
    edges = np.argwhere(np.triu(both_ways.to_scipy().toarray(), 1))
    starts = [xy + rng.normal(0, 0.01 + k / 4, xy.shape) for k in range(_STARTS)]
    return min((_spread(_majorised(s, hops)) for s in starts), key=lambda s: _clutter(s, edges))


def separations(xy: np.ndarray) -> np.ndarray:
    """The distance between each two points, and `inf` from a point to itself."""
    apart: np.ndarray = np.linalg.norm(xy[:, None] - xy, axis=2)
    np.fill_diagonal(apart, np.inf)
    return apart


def _checked(graph: Graph, pos: Any) -> np.ndarray:
    if isinstance(pos, Mapping):
        vertices = graph.labels.tolist()
        if missing := [v for v in vertices if v not in pos]:
            raise ParameterError(f"pos has no place for vertex {missing[0]!r}")
        pos = [pos[v] for v in vertices]
    wanted = f"pos must give a finite (x, y) for each of the {graph.n:,} vertices"
    try:
        xy = np.array(pos, dtype=float)
    except (TypeError, ValueError) as error:
        raise ParameterError(wanted) from error
    if xy.shape != (graph.n, 2) or not np.isfinite(xy).all():
        raise ParameterError(wanted)
    return xy


def _pivot_hops(graph: Graph) -> np.ndarray:
    """A row of hop counts for each pivot. Components lie just beyond one another."""
    pivots = np.linspace(0, graph.n - 1, min(graph.n, DETAILED)).round().astype(int)
    hops = np.array([dawn(graph, pivot).distances for pivot in pivots])
    return np.minimum(hops, hops[np.isfinite(hops)].max() + 1)


def _scaled(hops: np.ndarray) -> np.ndarray:
    centred = hops**2 - (hops**2).mean(axis=0)
    centred -= centred.mean(axis=1, keepdims=True)
    _, spread, axes = np.linalg.svd(centred, full_matrices=False)
    xy: np.ndarray = axes[:2].T * np.sqrt(spread[:2])
    return xy


def _majorised(xy: np.ndarray, hops: np.ndarray) -> np.ndarray:
    """Lower the sum of (distance / hops - 1)² over all pairs."""
    inverse = np.divide(1, hops, out=np.zeros_like(hops), where=hops > 0)
    solve = np.linalg.pinv(np.diag((inverse**2).sum(axis=1)) - inverse**2, hermitian=True)
    for _ in range(_SWEEPS):
        pull = inverse / np.maximum(separations(xy), 1e-9)
        xy = solve @ (pull.sum(axis=1, keepdims=True) * xy - pull @ xy)
    return xy


def _spread(xy: np.ndarray) -> np.ndarray:
    """Lay the long axis flat with position 0 at the upper left, and part close vertices."""
    xy = xy - xy.mean(axis=0)
    xy = xy @ np.linalg.svd(xy, full_matrices=False)[2].T
    xy *= np.where(xy[0] * (-1, 1) < 0, -1, 1)
    box, span = np.array([_ASPECT, 1]), np.ptp(xy, axis=0)
    xy = (xy - xy.min(axis=0)) / np.maximum(span, span[0] / 2) * box
    room = 0.8 * np.sqrt(_ASPECT / len(xy))
    for _ in range(_SWEEPS // 3):
        apart = np.maximum(separations(xy), 1e-9)
        push = np.maximum(room - apart, 0) / apart / 3
        xy = np.clip(xy + push.sum(axis=1, keepdims=True) * xy - push @ xy, 0, box)
    return xy


def _clutter(xy: np.ndarray, edges: np.ndarray) -> float:
    """Edges that cross, and, counted more heavily, edges that graze another vertex."""
    edges = edges[: 8 * DETAILED]  # past this many, no layout is tidy
    z = xy @ (1, 1j)
    tails, along = z[edges[:, :1]], z[edges[:, 1:]] - z[edges[:, :1]]
    seen = (z - tails) / along  # each vertex, from an edge that runs from 0 to 1
    near = np.abs(seen.imag * along) < 0.25 / np.sqrt(len(xy))
    grazes = near & (np.abs(seen.real - 0.5) < 0.49)
    straddles = seen.imag[:, edges[:, 0]] * seen.imag[:, edges[:, 1]] < -1e-9
    return float((straddles & straddles.T).sum() / 2 + 3 * grazes.sum())
