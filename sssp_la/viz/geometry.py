"""The fixed part of a small graph's picture: where discs, edges, names and weights lie.

Points are complex numbers, x + iy.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np

from ..graph import Graph
from .captions import Captions
from .frames import dense_weights
from .layout import positions, separations
from .shapes import Shape, extent, short_names, short_number

Pair = tuple[int, int]

#: Weights are written on up to this many lines.
WEIGHED = 120
FONT = 14
#: Where a weight may go along its edge, best first.
_ALONG = np.array([0.5, 0.42, 0.58, 0.34, 0.66, 0.26, 0.74])
#: The picture grows by these factors in turn, until every name has a place of its own.
_GROWTH = 1.12 ** np.arange(9)


def pairs(chosen: np.ndarray) -> list[Pair]:
    """The rows and columns where a matrix is true."""
    return [(u, v) for u, v in np.argwhere(chosen).tolist()]


class Geometry:
    """Two opposite edges of one weight share a line."""

    def __init__(self, graph: Graph, pos: Any, weighted: bool = True, zoom: float = 1) -> None:
        """With a greater `zoom`, discs and words take a greater share of the picture."""
        self.weights = dense_weights(graph, weighted)
        self.names = short_names(graph.labels.tolist())
        self.exists = np.isfinite(self.weights)
        self.shared = self.exists & (self.weights == self.weights.T) & ~np.eye(graph.n, dtype=bool)
        self.lines = pairs(self.exists & ~np.tril(self.shared))
        self.radius = float(np.interp(graph.n, (12, 40), (18, 14)))
        xy, width = positions(graph, pos), np.interp(graph.n, (4, 14, 64), (400, 490, 900)) / zoom
        for growth in _GROWTH:
            self._fit(xy, float(width * growth), 3.2 * self.radius * growth)
            along = np.linspace(0, 1, 30 if len(self.lines) < 300 else 3)
            points = np.ravel([self.points(pair, t=along) for pair in self.lines])
            size = complex(self.width, self.height)
            self._captions = Captions(np.array(self.centres), self.radius, points, size)
            #: The names beside the discs.
            self.name_captions = self._captions.names(self.names, FONT)
            if not self._captions.clashes:
                break
        #: The weight on each line, unless there are too many or it has no room.
        self.weight_captions: dict[Pair, list[Shape]] = {}
        taken: list[Shape] = []
        for pair in self.lines if weighted and len(self.lines) <= WEIGHED else []:
            words = short_number(self.weights[pair])
            caption = self.label(pair, 0, words, "muted", taken)
            if self.has_room():
                self.weight_captions[pair] = caption
                taken += caption

    def edge(
        self, pair: Pair, colour: str, width: float, layer: int, bend: float = 0, **style: Any
    ) -> list[Shape]:
        """The line of an edge, with an arrowhead unless `head=False`."""
        start, control, tip = self._curve(*pair, bend)
        width *= self.radius / 18
        shapes, end = [], tip
        if style.pop("head", True):
            back = _unit(control - tip) * min(5 + 2 * width, abs(tip - start) * 0.7)
            barbs = _flat([tip, tip + back * (1 + 0.42j), tip + back * (1 - 0.42j)])
            shapes, end = [Shape("polygon", barbs, layer, colour)], tip + 0.9 * back
        curve = _flat([start, control, end])
        return [Shape("curve", curve, layer, "", colour, width, **style), *shapes]

    def label(
        self, pair: Pair, bend: float, words: str, colour: str, others: list[Shape]
    ) -> list[Shape]:
        """Words on an edge, clear of the names and of the other words if they can be."""
        places, taken = self.points(pair, bend), [*self.name_captions, *others]
        return self._captions.label(words, places, 0.93 * FONT, colour, taken)

    def has_room(self) -> bool:
        """Whether to show the latest label. In a crowded picture, it must cover nothing."""
        return self._captions.is_clear or len(self.lines) <= WEIGHED // 3

    def free_side(self, k: int) -> complex:
        """The direction from a disc that is farthest from its edges and its name."""
        others = np.array(self.centres)[self.exists[k] | self.exists[:, k]].tolist()
        others.append(complex(*self.name_captions[k].at[:2]))
        taken = np.array([_unit(z - self.centres[k]) for z in others])
        sides = np.exp(1j * np.pi / 12 * np.arange(24))
        return complex(sides[np.abs(sides[:, None] - taken).min(axis=1).argmax()])

    def points(self, pair: Pair, bend: float = 0, t: np.ndarray = _ALONG) -> np.ndarray:
        start, control, end = self._curve(*pair, bend)
        return (1 - t) ** 2 * start + 2 * t * (1 - t) * control + t**2 * end

    def _fit(self, xy: np.ndarray, width: float, least: float) -> None:
        longest = max((extent(name, FONT) for name in self.names), default=0)
        margin = np.array([max(36, longest / 2 + 4), 42])
        xy = (xy - xy.mean(axis=0)) * (1, -1) if len(xy) else xy
        low, high = xy.min(axis=0, initial=0), xy.max(axis=0, initial=0)
        room = np.maximum((width, 0.9 * width) - 2 * margin, 60)
        xy = self._parted(xy / (((high - low) / room).max() or 1), least)
        low, high = xy.min(axis=0, initial=0), xy.max(axis=0, initial=0)
        self.width, self.height = np.maximum(high - low + 2 * margin, (width, 0)).tolist()
        xy = xy - (low + high) / 2 + (self.width / 2, self.height / 2)
        self.centres: list[complex] = (xy @ (1, 1j)).tolist()

    def _parted(self, xy: np.ndarray, least: float) -> np.ndarray:
        """Discs that are nearer than `least`, as those of near places on a map are, move apart."""
        turns = np.arange(len(xy))[:, None] * 2.4 + (0, np.pi / 2)
        if separations(xy).min(initial=np.inf) == 0:
            xy = xy + np.cos(turns)
        for _ in range(200):
            apart = np.maximum(separations(xy), 1e-9)
            if apart.min(initial=np.inf) > 0.95 * least:
                break
            push = np.maximum(least - apart, 0) / apart / 3
            xy = xy + push.sum(axis=1, keepdims=True) * xy - push @ xy
        return xy

    def _curve(self, u: int, v: int, bend: float) -> tuple[complex, complex, complex]:
        """An edge bends away from an opposite one that is another line, or as far as `bend`."""
        a, b, rim = self.centres[u], self.centres[v], self.radius + 1.5
        if u == v:
            neighbours = np.array(self.centres)[self.exists[u] | self.exists[:, u]]
            away = _unit(-sum(_unit(z - a) for z in neighbours.tolist() if z != a))
            return (
                a + rim * away * (0.8 - 0.6j),
                a + 3.2 * rim * away,
                a + rim * away * (0.8 + 0.6j),
            )
        bend = max(bend, self.exists[v, u] and not self.shared[u, v])
        control = (a + b) / 2 + float(bend) * 1j * _unit(b - a) * min(abs(b - a) / 5, 26)
        return a + rim * _unit(control - a), control, b + rim * _unit(control - b)


def _unit(z: complex) -> complex:
    return z / abs(z) if z else 1


def _flat(points: Iterable[complex]) -> tuple[float, ...]:
    return tuple(part for z in points for part in (z.real, z.imag))
