"""Pictures of a small graph: by itself, split by weight, at a step of a run, or solved."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from ..display import one_line
from ..graph import Graph
from ..results.paths import ShortestPaths, answer_of
from .frames import Frame
from .geometry import Geometry, pairs
from .shapes import Key, Picture, Shape, extent, short_number, text, with_legend

_FINAL = Key("final", "disc", "blue", "blue", 1.2)
_TENTATIVE = Key("tentative", "disc", "pale-blue", "blue", 1.2)
_UNREACHED = Key("unreached", "disc", "paper", "line", 1.2)
_FRONTIER = Key("frontier", "disc", "", "orange", 3.5)
_EDGE = Key("edge", "line", "", "line", 1.2)
_RELAXED = Key("relaxed", "line", "", "orange", 2)
_WON = Key("improved", "line", "", "green", 4)
_TREE = Key("tree", "line", "", "blue", 2.4)


class Network:
    def __init__(self, graph: Graph, pos: Any, weighted: bool = True) -> None:
        self._at = Geometry(graph, pos, weighted)
        self._hints = [one_line(v) for v in graph.labels.tolist()]
        self._exists = np.isfinite(self._at.weights)
        thin = float(np.interp(len(self._at.lines), (100, 600), (_EDGE.width, 0.4)))
        self._edge = _EDGE._replace(width=thin)
        self._plain = self._lines(self._exists, self._edge)

    def bare(self) -> Picture:
        lines = self._lines(self._exists, self._edge._replace(stroke="muted"))
        return self._picture([*lines, *self._dots()], [])

    def split(self, delta: float, light: np.ndarray) -> Picture:
        keys = [
            Key(f"light: w ≤ {delta:g}", "line", "", "blue", 2.6),
            Key(f"heavy: w > {delta:g}", "line", "", "red", 1.5, dashed=True),
        ]
        lines = self._lines(light, keys[0]) + self._lines(self._exists & ~light, keys[1])
        return self._picture([*lines, *self._dots()], keys)

    def solved(self, result: ShortestPaths, route: list[int]) -> Picture:
        n, d = result.graph.n, np.array(list(result), float)
        tree, along = np.arange(n)[:, None] == result.parents, np.zeros((n, n), bool)
        for pair in pairwise(route):
            along[pair] = True
        source, way = _FRONTIER._replace(meaning="source"), Key("route", "line", "", "orange", 4)
        shapes = self._edges({_TREE: tree & ~along, way: along})
        shapes += self._discs(
            d, np.isfinite(d), np.isin(np.arange(n), answer_of(result).query.sources)
        )
        keys = [source, _FINAL._replace(meaning="distance"), _TREE]
        return self._picture(shapes, keys + [way] * bool(route) + [_UNREACHED] * (np.inf in d))

    def during(self, frame: Frame) -> Picture:
        won = frame.tree & frame.improved
        idle = frame.relaxed & ~frame.tree & ~(frame.tree.T & self._at.shared)
        shapes = self._edges({_RELAXED: idle, _TREE: frame.tree & ~won, _WON: won})
        shapes += self._discs(frame.after, frame.final, frame.frontier)
        return self._picture(shapes, [_FRONTIER, _TENTATIVE, _FINAL, _RELAXED, _WON, _TREE])

    def _picture(self, shapes: list[Shape], keys: list[Key]) -> Picture:
        return with_legend(self._at.width, self._at.height, shapes + self._at.weight_captions, keys)

    def _lines(self, chosen: np.ndarray, key: Key) -> list[Shape]:
        """Edges as they are in the graph: one that goes both ways has no arrowhead."""
        at = self._at
        return [
            shape
            for pair in at.lines
            if chosen[pair]
            for shape in at.edge(
                pair, key.stroke, key.width, 1, head=not at.shared[pair], dashed=key.dashed
            )
        ]

    def _edges(self, marked: dict[Key, np.ndarray]) -> list[Shape]:
        """Every edge, under arrows for the marked ones. Later marks lie on top."""
        return self._plain + [
            shape
            for layer, (key, chosen) in enumerate(marked.items(), 2)
            for pair in pairs(chosen)
            for shape in self._at.edge(pair, key.stroke, key.width, layer)
        ]

    def _dots(self) -> Iterator[Shape]:
        """Discs with no distance to show, which hold the names if all of those fit."""
        at = self._at
        inside = all(extent(name, at.font) <= 1.8 * at.radius for name in at.names)
        for z, name, beside in zip(at.centres, at.names, at.name_captions, strict=True):
            yield Shape("disc", (z.real, z.imag, at.radius), 6, "faint", "muted", 1.2)
            yield text(name, z.real, z.imag, at.font) if inside else beside

    def _discs(self, d: np.ndarray, final: np.ndarray, ringed: np.ndarray) -> Iterator[Shape]:
        radius = self._at.radius
        for k, z in enumerate(self._at.centres):
            key = _FINAL if final[k] else _TENTATIVE if d[k] < np.inf else _UNREACHED
            yield Shape("disc", (z.real, z.imag, radius), 6, *key[2:], hint=self._hints[k])
            if ringed[k]:
                yield Shape("disc", (z.real, z.imag, radius + 3), 0, "", "orange", radius / 4)
            colour = {_FINAL: "paper", _TENTATIVE: "ink", _UNREACHED: "muted"}[key]
            size = 3 + 0.62 * radius
            yield text(short_number(d[k]), z.real, z.imag, size, colour, room=1.8 * radius)
        yield from self._at.name_captions
