"""The picture of a search that spreads over a graph too large to name, but not to draw."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..results.loop import Log
from ..results.paths import answer_of
from .frames import parents_of, trace_of
from .layout import positions
from .shapes import Key, Picture, Shape
from .terms import Terms

_WIDTH, _HEIGHT, _MARGIN = 760, 520, 10
#: More edges than this would be a grey patch.
_EDGES = 30_000
#: So many sources get a ring.
_RINGED = 100


class Spread:
    def __init__(self, terms: Terms, log: Log, pos: Any) -> None:
        result, graph = terms.result, terms.result.graph
        self._terms, self._log = terms, log
        xy = positions(graph, pos) * (1, -1)
        xy -= xy.min(axis=0)
        xy = xy / ((xy.max(axis=0) / (_WIDTH, _HEIGHT)).max() or 1) + _MARGIN
        self._xy, self._size = xy.round(1), xy.max(axis=0) + _MARGIN
        self._dot = float(np.clip(300 / graph.n**0.5, 3.5, 13))
        entries = graph.to_scipy().tocoo()
        ends = np.unique(np.sort([entries.row, entries.col], axis=0), axis=1).T
        self._ground = [self._strokes(np.arange(graph.n).repeat(2), 1, "line", 0.6 * self._dot)]
        if 0 < len(ends) <= _EDGES:
            thin = float(np.interp(len(ends) / graph.n, (2, 8), (0.7, 0.25)))
            self._ground.append(self._strokes(ends.ravel(), 0, "line", thin))
        for x, y in self._xy[terms.query.sources[:_RINGED]].tolist():
            self._ground.append(Shape("disc", (x, y, self._dot + 3), 7, "", "ink", 1.2))
        self._parents, self._shapes = parents_of(result).tolist(), dict[Any, list[Shape]]()

    def pictures(self, stops: list[int]) -> Iterator[Picture]:
        """The search after each of these many steps. One past the trace's end is the result."""
        terms, trace = self._terms, trace_of(self._terms.result)
        reached, final = np.zeros((2, len(self._xy)), bool)
        keys = (
            Key("frontier", "disc", "orange"),
            Key(terms.improved, "disc", "green"),
            Key("tentative", "disc", "mid-blue"),
            Key(terms.final, "disc", "blue"),
            *[Key("tree", "line", "", "blue", 2)] * terms.laws.selects,
            Key("unreached", "disc", "line"),
            Key("source", "disc", "", "ink", 1.2),
        )
        for first, stop in zip([0, *stops], stops, strict=False):
            colours = np.zeros(len(reached), int)
            if first == len(trace):
                colours[answer_of(terms.result).reached] = 4
            else:
                restarts = [k for k in range(first, stop) if trace[k].formula.startswith("d⟨s⟩")]
                reached &= not restarts
                events = self._log.read(max([first, *restarts]), stop)
                reached[events["improved"]] = final[events["final"]] = True
                colours[reached], colours[final] = 3, 4
                colours[events["improved"]], colours[events["frontier"]] = 2, 1
            shapes = [
                shape
                for k, colour in zip(*_nonzero(colours), strict=True)
                for shape in self._vertex(k, keys[colour - 1].fill)
            ]
            yield Picture(self._size[0], self._size[1], self._ground + shapes, keys)

    def _vertex(self, k: int, colour: str) -> list[Shape]:
        """Its dot, and once it is final its edge in the tree."""
        if (k, colour) not in self._shapes:
            layer, size = {"orange": (6, 1.35), "green": (5, 1.15)}.get(colour, (3, 0.85))
            dot = self._strokes([k, k], layer, colour, size * self._dot)
            self._shapes[k, colour] = shapes = [dot._replace(hint=self._terms.name(k))]
            if colour == "blue" and self._parents[k] >= 0:
                shapes.append(self._strokes([self._parents[k], k], 2, colour, 0.3 * self._dot))
        return self._shapes[k, colour]

    def _strokes(self, ends: Any, layer: int, colour: str, width: float) -> Shape:
        return Shape("strokes", tuple(self._xy[ends].ravel().tolist()), layer, "", colour, width)


def _nonzero(values: np.ndarray) -> tuple[list[int], list[int]]:
    return np.flatnonzero(values).tolist(), values[values > 0].tolist()
