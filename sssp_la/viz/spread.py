"""The picture of a search on a graph of middling size, in which each vertex is a dot."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..results.loop import Log
from ..results.paths import answer_of
from .audit import Audit
from .frames import is_restart, parents_of, trace_of
from .layout import positions
from .shapes import Key, Picture, Shape
from .terms import Terms

_WIDTH, _HEIGHT, _MARGIN = 760, 520, 10
#: More edges than this would be a grey patch.
_EDGES = 30_000
#: At most this many sources get a ring.
_RINGED = 100


class Spread:
    def __init__(self, terms: Terms, log: Log, pos: Any, audit: Audit) -> None:
        result, graph = terms.result, terms.result.graph
        self._terms, self._log, self._audit = terms, log, audit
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
        """Draw the search after each of these numbers of steps, and finally its result."""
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
        wrong, red = np.zeros(len(reached), bool), Key("wrong value", "disc", "red")
        for first, stop in zip([0, *stops], stops, strict=False):
            colours = np.zeros(len(reached), int)
            if first == len(trace):
                colours[answer_of(terms.result).reached] = 3 if terms.cycle else 4
            else:
                restarts = [k for k in range(first, stop) if is_restart(trace[k])]
                reached &= not restarts
                events = self._log.read(max([first, *restarts]), stop)
                reached[events["improved"]] = final[events["final"]] = True
                colours[reached], colours[final] = 3, 4
                colours[events["improved"]], colours[events["frontier"]] = 2, 1
            wrong[self._audit.false_claims(range(first, stop))] = True
            if stop >= len(trace):
                wrong |= self._audit.reference.errors
            shapes = [
                shape
                for k, colour in zip(*_nonzero(colours + wrong), strict=True)
                for shape in self._vertex(k, red.fill if wrong[k] else keys[colour - 1].fill)
            ]
            more = [red] * bool(wrong.any())
            for key, way in self._ways() if first == len(trace) else ():
                shapes.append(self._strokes(np.repeat(way, 2)[1:-1], 7, key.stroke, key.width))
                more += [key] * (key not in more)
            yield Picture(self._size[0], self._size[1], self._ground + shapes, (*keys, *more))

    def _ways(self) -> list[tuple[Key, list[int]]]:
        """The negative cycle, or the routes to the targets whose values are right."""
        terms, errors = self._terms, self._audit.reference.errors
        if terms.cycle:
            return [(Key("negative cycle", "line", "", "red", 4), terms.cycle)]
        routes = (way for target, way in terms.routes.items() if not errors[target])
        return [(Key("route", "line", "", "orange", 4), way) for way in routes if len(way) > 1]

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
