"""Pictures of a small graph: by itself, split by weight, at a step of a run, or solved."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from ..graph import Graph
from ..results.paths import answer_of
from .frames import Frame, is_weighted, levels, parents_of
from .geometry import FONT, WEIGHED, Geometry, Pair, pairs
from .reference import values_of
from .shapes import Key, Picture, Shape, extent, text
from .terms import Terms

_FINAL = Key("final", "disc", "blue", "blue", 1.2)
_TENTATIVE = Key("tentative", "disc", "pale-blue", "blue", 1.2)
_UNREACHED = Key("unreached", "disc", "paper", "line", 1.2)
_FRONTIER = Key("frontier", "disc", "", "orange", 3.5)
_LEVEL = Key("stage; C is the core", "disc", "purple")
_EDGE = Key("edge", "line", "", "line", 1.2)
_RELAXED = Key("relaxed", "line", "", "orange", 2)
_WON = Key("improved", "line", "", "green", 4)
_TREE = Key("tree", "line", "", "blue", 2.4)
_SHORTCUT = Key("shortcut", "line", "", "purple", 1.4, dashed=True)
_WRONG = Key("wrong value", "disc", "pale-red", "red", 2.5)
_WORSE = _WRONG._replace(meaning="worse")
_REFUSED = Key("better offer, masked", "line", "", "red", 2.4, dashed=True)
_ROUTE = Key("route", "line", "", "orange", 4)
_CYCLE = Key("negative cycle", "line", "", "red", 4)


class Network:
    def __init__(self, graph: Graph, pos: Any, weighted: bool = True, zoom: float = 1) -> None:
        self._at = Geometry(graph, pos, weighted, zoom)
        thin = float(np.interp(len(self._at.lines), (100, 600), (_EDGE.width, 0.4)))
        self._edge = _EDGE._replace(width=thin)
        self._weights = [shape for both in self._at.weight_captions.values() for shape in both]

    def bare(self) -> Picture:
        lines = self._lines(self._at.exists, self._edge._replace(stroke="muted"))
        return self._picture([*lines, *self._weights, *self._dots()], [])

    def split(self, delta: float, light: np.ndarray) -> Picture:
        keys = [
            Key(f"light: w ≤ {delta:g}", "line", "", "blue", 2.6),
            Key(f"heavy: w > {delta:g}", "line", "", "red", 1.5, dashed=True),
        ]
        lines = self._lines(light, keys[0]) + self._lines(self._at.exists & ~light, keys[1])
        return self._picture([*lines, *self._weights, *self._dots()], keys)

    def _picture(self, shapes: list[Shape], keys: list[Key]) -> Picture:
        return Picture(self._at.width, self._at.height, shapes, tuple(keys))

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

    def _dots(self) -> Iterator[Shape]:
        """Discs with no value to show, which hold the names if all of those fit."""
        at = self._at
        inside = all(extent(name, FONT) <= 1.8 * at.radius for name in at.names)
        for z, name, beside in zip(at.centres, at.names, at.name_captions, strict=True):
            yield Shape("disc", (z.real, z.imag, at.radius), 6, "faint", "muted", 1.2)
            yield text(name, z.real, z.imag, FONT) if inside else beside


class Searched(Network):
    """A graph with a value in each disc."""

    def __init__(self, terms: Terms, pos: Any, zoom: float = 1) -> None:
        self._terms, self._weighted = terms, is_weighted(terms.result)
        super().__init__(answer_of(terms.result).query.graph, pos, self._weighted, zoom)
        self._plain = self._lines(self._at.exists, self._edge)
        self._levels = levels(terms.result) if terms.result.trace else {}

    def solved(self, route: list[int]) -> Picture:
        terms, at = self._terms, self._at
        everyone, d = np.arange(len(at.names)), values_of(terms.result)
        way, along = _ROUTE, list(pairwise(route))
        tree = [p for p in pairs(everyone[:, None] == parents_of(terms.result)) if p not in along]
        shapes, reached = self._plain + self._weights, d != terms.laws.zero
        for layer, (key, edges) in enumerate([(_TREE, tree), (way, along)], 2):
            shapes += [s for pair in edges for s in at.edge(pair, key.stroke, key.width, layer)]
        shapes += self._discs(d, reached, np.isin(everyone, terms.query.sources))
        keys = [_FRONTIER._replace(meaning="source"), _FINAL._replace(meaning=terms.noun)]
        keys += [_TREE] * terms.laws.selects + [way] * bool(route)
        return self._picture(shapes, keys + [_UNREACHED] * (not reached.all()))

    def during(self, frame: Frame) -> Picture:
        terms, step = self._terms, frame.step
        operand = step.products[0].operand if step.products else _FRONTIER.meaning
        keys = [_FRONTIER._replace(meaning="offers d" if operand == "d" else operand), _TENTATIVE]
        keys += [_FINAL._replace(meaning=terms.final), _RELAXED]
        keys += [_WON._replace(meaning=terms.improved)] + [_TREE] * terms.laws.selects
        if not step.formula:  # The result has no frontier, and its route is orange too.
            keys = [key for key in keys if key.stroke not in (_RELAXED.stroke, _WON.stroke)]
        shapes = self._plain + self._marks(frame)
        shapes += self._discs(frame.after, frame.final, frame.frontier, frame.wrong | frame.worse)
        if frame.wrong.any():
            keys.append(_WRONG._replace(meaning="worse or wrong") if frame.worse.any() else _WRONG)
        elif frame.worse.any():
            keys.append(_WORSE)
        keys += [key for key, chosen in self._emphasis(frame).items() if chosen.any()]
        if self._levels:
            shapes, keys = [*shapes, *self._badges()], [*keys, _SHORTCUT, _LEVEL]
        return self._picture(shapes, keys)

    def _emphasis(self, frame: Frame) -> dict[Key, np.ndarray]:
        """The edges whose offers the mask threw away, and at the end a route or a cycle."""
        found, terms = {_REFUSED: frame.refused}, self._terms
        routes = [route for target, route in terms.routes.items() if not frame.wrong[target]]
        for key, ways in (_ROUTE, routes), (_CYCLE, [terms.cycle]):
            found[key] = np.zeros_like(frame.refused)
            for pair in (pair for way in ways for pair in pairwise(way)):
                found[key][pair] = frame.is_last
        return found

    def _marks(self, frame: Frame) -> list[Shape]:
        """Arrows for the edges that are relaxed or in the tree, and the words on all edges."""
        at, emphasis = self._at, self._emphasis(frame)
        stressed = np.any([*emphasis.values()], axis=0)
        frame = frame._replace(
            carried=np.where(stressed, frame.after[:, None], frame.carried),
            lengths=np.where(stressed, frame.weights, frame.lengths),
        )
        marked = frame.relaxed | frame.tree | stressed
        is_shortcut = frame.lengths != at.weights
        bends = np.where(is_shortcut, 1.7, marked & marked.T)
        kinds = {
            _TREE: frame.tree & ~frame.relaxed & ~stressed,
            _RELAXED: frame.relaxed & ~frame.won,
            _WON: frame.won,
            **emphasis,
        }
        shapes, written, wanted = [], dict(at.weight_captions), []
        for pair in pairs(
            frame.band & (frame.weights != at.weights) & ~marked & bool(self._levels)
        ):
            shapes += at.edge(pair, _SHORTCUT.stroke, _SHORTCUT.width, 1, 1.7, dashed=True)
        for layer, (key, chosen) in enumerate(kinds.items(), 2):
            for u, v in pairs(chosen):
                words = self._words(frame, (u, v))
                hint = f"{self._terms.name(u)} → {self._terms.name(v)}: {words or 1}"
                style = {"hint": hint, "dashed": key.dashed or bool(is_shortcut[u, v]), "vertex": v}
                shapes += at.edge(
                    (u, v), key.stroke, key.width, min(layer, 4), bends[u, v], **style
                )
                line = (min(u, v), max(u, v)) if at.shared[u, v] else (u, v)
                known = [] if is_shortcut[u, v] else at.weight_captions.get(line, [])
                is_due = key is not _TREE or " " in words or is_shortcut[u, v]
                if words and is_due and not (known and known[1].text == words):
                    wanted.append(((u, v), words))
                    if known and not bends[u, v]:
                        del written[line]
        taken = [shape for both in written.values() for shape in both]
        for pair, words in wanted[::-1][: WEIGHED // 2]:
            is_common = at.shared[pair] and not is_shortcut[pair] and " " not in words
            if not (is_common and (pair[::-1], words) in wanted and pair[0] > pair[1]):
                label = at.label(pair, 0 if is_common else bends[pair], words, "ink", taken)
                taken += label if at.has_room() or " " in words else []
        return shapes + taken

    def _words(self, frame: Frame, pair: Pair) -> str:
        """An edge's weight; or the whole term, if the disc at its tail now holds another value."""
        value, weight, terms = frame.carried[pair], frame.lengths[pair], self._terms
        if not self._weighted:
            return ""
        if frame.refused[pair]:
            value = frame.offered[pair[0]]
        elif frame.is_boolean or value == frame.after[pair[0]]:
            return terms.number(weight)
        return terms.term(frame.step.semiring or terms.laws.name, value, weight)

    def _badges(self) -> Iterator[Shape]:
        for name, members in self._levels.items():
            for k in members.tolist():
                z = self._at.centres[k] + self._at.free_side(k) * (self._at.radius + 6)
                yield Shape("disc", (z.real, z.imag, 8.5), 7, _LEVEL.fill)
                yield text(name.removeprefix("stage ").replace("core", "C"), *_xy(z), 13, "black")

    def _discs(
        self, d: np.ndarray, final: np.ndarray, ringed: np.ndarray, red: np.ndarray | None = None
    ) -> Iterator[Shape]:
        radius, terms = self._at.radius, self._terms
        for k, z in enumerate(self._at.centres):
            key = _FINAL if final[k] else _TENTATIVE if d[k] != terms.laws.zero else _UNREACHED
            key = _WRONG if red is not None and red[k] else key
            yield Shape("disc", (*_xy(z), radius), 6, *key[2:], hint=terms.name(k), vertex=k)
            if ringed[k]:
                yield Shape("disc", (*_xy(z), radius + 2.5), 0, "", "orange", radius / 4)
            colour = {_FINAL: "paper", _UNREACHED: "muted"}.get(key, "ink")
            yield text(terms.number(d[k]), *_xy(z), FONT + 1, colour, room=1.9 * radius)
        yield from self._at.name_captions


def _xy(z: complex) -> tuple[float, float]:
    return z.real, z.imag
