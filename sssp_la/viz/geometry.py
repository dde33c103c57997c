"""The fixed part of a small graph's picture: where discs, edges, names and weights lie.

Points are complex numbers, x + iy.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np

from ..graph import Graph
from .layout import positions, separations
from .shapes import Shape, extent, short_name, short_number, text

Pair = tuple[int, int]

#: Weights are written on up to this many lines.
_WEIGHED = 48
#: Where a name may go from its disc, and a weight along its edge, best first.
_SIDES = (1j, -1j, 1, -1, 0.8 + 0.8j, -0.8 + 0.8j, 0.8 - 0.8j, -0.8 - 0.8j)
_ALONG = np.array([0.5, 0.4, 0.6, 0.3, 0.7])


def dense_weights(graph: Graph) -> np.ndarray:
    """A as floats, `inf` where there is no edge."""
    entries, weights = graph.to_scipy().tocoo(), np.full((graph.n, graph.n), np.inf)
    weights[entries.row, entries.col] = entries.data
    return weights


def pairs(chosen: np.ndarray) -> list[Pair]:
    """The rows and columns where a matrix is true."""
    return [(u, v) for u, v in np.argwhere(chosen).tolist()]


class Geometry:
    """Two opposite edges of one weight share a line. Self-loops are left out."""

    def __init__(self, graph: Graph, pos: Any, weighted: bool = True) -> None:
        self.weights = dense_weights(graph)
        self.names = [short_name(v) for v in graph.labels.tolist()]
        self.font = float(np.interp(graph.n, (12, 64), (14.5, 11)))
        self._fit(positions(graph, pos))
        self._exists = np.isfinite(self.weights) & ~np.eye(graph.n, dtype=bool)
        same = (self.weights == self.weights.T) | (not weighted)
        self.shared = self._exists & self._exists.T & same
        self.lines = pairs(self._exists & ~np.tril(self.shared))
        self._curves = {pair: self._curve(*pair) for pair in pairs(self._exists)}
        captions = self._captions(weighted and len(self.lines) <= _WEIGHED)
        #: The weights on the edges, and the names beside the discs.
        self.weight_captions, self.name_captions = captions

    def edge(self, pair: Pair, colour: str, width: float, layer: int, **style: Any) -> list[Shape]:
        """The line of an edge, with an arrowhead unless `head=False`."""
        if pair not in self._curves:
            return []
        start, control, tip = self._curves[pair]
        width *= float(np.interp(self.radius, (10, 20), (0.7, 1)))
        shapes, end = [], tip
        if style.pop("head", True):
            back = _unit(control - tip) * min(5 + 2 * width, abs(tip - start) * 0.7)
            barbs = _flat([tip, tip + back * (1 + 0.42j), tip + back * (1 - 0.42j)])
            shapes, end = [Shape("polygon", barbs, layer, colour)], tip + 0.9 * back
        curve = _flat([start, control, end])
        return [Shape("curve", curve, layer, "", colour, width, **style), *shapes]

    def _fit(self, xy: np.ndarray) -> None:
        longest = max((extent(name, self.font) for name in self.names), default=0)
        margin = np.array([max(44, longest / 2 + 6), 46])
        xy = (xy - xy.mean(axis=0)) * (1, -1) if len(xy) else xy
        low, high = xy.min(axis=0, initial=0), xy.max(axis=0, initial=0)
        self.width = float(np.interp(len(xy), (4, 12, 64), (500, 600, 720)))
        scale = ((high - low) / ((self.width, 0.87 * self.width) - 2 * margin)).max() or 1
        self.height = float((high - low)[1] / scale + 2 * margin[1])
        xy = (xy - (low + high) / 2) / scale + (self.width / 2, self.height / 2)
        self.radius = float(np.clip(0.27 * separations(xy).min(initial=np.inf), 11, 21))
        self.centres: list[complex] = (xy @ (1, 1j)).tolist()

    def _curve(self, u: int, v: int) -> tuple[complex, complex, complex]:
        a, b = self.centres[u], self.centres[v]
        bent = self._exists[v, u] and not self.shared[u, v]
        control = (a + b) / 2 + bent * 1j * _unit(b - a) * min(abs(b - a) / 5, 26)
        rim = self.radius + 1.5
        return a + rim * _unit(control - a), control, b + rim * _unit(control - b)

    def _points(self, pair: Pair, t: np.ndarray) -> np.ndarray:
        start, control, end = self._curves[pair]
        return (1 - t) ** 2 * start + 2 * t * (1 - t) * control + t**2 * end

    def _captions(self, weighed: bool) -> tuple[list[Shape], list[Shape]]:
        """Each weight and name takes whichever of its places covers least."""
        disc = self.radius * np.outer((0.3, 0.7, 1.1), np.exp(1j * np.arange(16) * np.pi / 8))
        self._taken = [np.add.outer(self.centres, disc).ravel().repeat(3)]
        self._taken += [self._points(pair, np.linspace(0, 1, 40)) for pair in self.lines]
        weights, names = [], []
        for pair in self.lines if weighed else []:
            weight, places = short_number(self.weights[pair]), self._points(pair, _ALONG)
            caption = self._placed(weight, places, 0.9 * self.font, "muted")
            (x, y, size), length = caption.at, extent(weight, caption.at[2])
            gap = (x - length / 2 - 1, y - size / 2, length + 2, size)
            weights += [Shape("box", gap, 5, "paper"), caption]
        for name, centre in zip(self.names, self.centres, strict=True):
            dx, dy = 1.25 * self.radius + 1 + np.array([extent(name, self.font), self.font]) / 2
            around = [centre + complex(side.real * dx, side.imag * dy) for side in _SIDES]
            names.append(self._placed(name, np.array(around), self.font, "ink"))
        return weights, names

    def _placed(self, words: str, places: np.ndarray, size: float, colour: str) -> Shape:
        dx, dy = extent(words, size) / 2 + 2, size / 2 + 2
        offsets = np.concatenate(self._taken) - places[:, None]
        covered = ((np.abs(offsets.real) < dx) & (np.abs(offsets.imag) < dy)).sum(axis=1)
        outside = np.abs(places.real - self.width / 2) + dx > self.width / 2
        best = places[np.argmin(covered + 1e6 * outside + 0.4 * np.arange(len(places)))]
        filled = np.add.outer(np.arange(-dx, dx, 3), 1j * np.linspace(-dy, dy, 5))
        self._taken.append(best + filled.ravel())
        return text(words, best.real, best.imag, size, colour, stroke="paper")


def _unit(z: complex) -> complex:
    return z / abs(z) if z else 1


def _flat(points: Iterable[complex]) -> tuple[float, ...]:
    return tuple(part for z in points for part in (z.real, z.imag))
