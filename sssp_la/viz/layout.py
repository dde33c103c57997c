"""Places the vertices so that their distances on the page follow their hop counts.

The start is multidimensional scaling from a few pivots. A small graph is then refined by stress
majorisation from several seeded starts, and the tidiest outcome is untangled.
"""

import os
from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy import sparse

from ..algorithms.dawn import dawn
from ..errors import ParameterError
from ..graph import Graph, fact
from .coordinates import read_coordinates
from .shapes import DETAILED
from .untangle import clutter, untangled

_STARTS, _SWEEPS = 10, 90
#: With more lines than this, no layout is tidy.
_TANGLED = 200
#: The width of a layout whose height is 1, from 16 vertices to 40. Names need width.
_ASPECTS = (16, 40), (1.25, 1.7)


def positions(graph: Graph, pos: Any) -> np.ndarray:
    """One (x, y) for each position, y pointing up: the caller's, or else worked out."""
    return _laid_out(graph) if pos is None else _checked(graph, pos)


@fact
def _laid_out(graph: Graph) -> np.ndarray:
    if graph.n < 3:
        return np.eye(2)[: graph.n] * (-1, 0)
    both_ways = Graph(graph.to_scipy(), directed=False, weight=None)
    connected, pivots = _connected(both_ways), np.linspace(0, graph.n - 1, min(graph.n, DETAILED))
    hops = np.array([dawn(connected, round(pivot)).distances for pivot in pivots])
    xy = _scaled(hops)
    if graph.n > DETAILED:
        return xy
    rng = np.random.default_rng(0)
    edges = np.argwhere(np.triu(both_ways.to_scipy().toarray(), 1))
    starts = [xy + rng.normal(0, 0.01 + k / 4, xy.shape) for k in range(_STARTS)]
    if len(edges) > _TANGLED:
        return _spread(_majorised(starts[0], hops))
    layouts = [_spread(_majorised(start, hops)) @ (1, 1j) for start in starts]
    z = untangled(min(layouts, key=lambda z: clutter(z, edges)), edges, rng)
    return np.column_stack([z.real, z.imag])


def separations(xy: np.ndarray) -> np.ndarray:
    """The distance between each two points, and `inf` from a point to itself."""
    apart: np.ndarray = np.linalg.norm(xy[:, None] - xy, axis=2)
    np.fill_diagonal(apart, np.inf)
    return apart


def _checked(graph: Graph, pos: Any) -> np.ndarray:
    if isinstance(pos, os.PathLike) or (isinstance(pos, str) and _names_a_file(pos)):
        return read_coordinates(pos, graph)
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


def _names_a_file(pos: str) -> bool:
    return "." in pos or os.path.exists(pos)


def _connected(graph: Graph) -> Graph:
    """Join each small component to a far vertex of the largest, which connects the graph."""
    root = np.full(graph.n, -1)
    while root[v := root.argmin()] < 0:
        root[np.isfinite(dawn(graph, v).distances)] = v
    main = np.bincount(root).argmax()
    hops = dawn(graph, main).distances
    outskirts = np.argsort(np.where(root == main, -hops, 1), kind="stable")[: (root == main).sum()]
    others = np.setdiff1d(root, main)
    ties = np.ones(len(others)), (others, np.resize(outskirts, len(others)))
    return Graph(graph.to_scipy() + sparse.coo_array(ties, (graph.n, graph.n)), directed=False)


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
    """Make the long axis horizontal, put position 0 at the upper left, and space the vertices.

    Each vertex gets an area of 1.
    """
    xy = xy - xy.mean(axis=0)
    xy = xy @ np.linalg.svd(xy, full_matrices=False)[2].T
    xy *= np.where(xy[0] * (-1, 1) < 0, -1, 1)
    aspect = np.interp(len(xy), *_ASPECTS)
    box, span = np.array([aspect, 1]) * np.sqrt(len(xy) / aspect), np.ptp(xy, axis=0)
    xy = (xy - xy.min(axis=0)) / np.maximum(span, span[0] / 2) * box
    for _ in range(_SWEEPS // 3):
        apart = np.maximum(separations(xy), 1e-9)
        push = np.maximum(0.9 - apart, 0) / apart / 3
        xy = np.clip(xy + push.sum(axis=1, keepdims=True) * xy - push @ xy, 0, box)
    return xy
