"""The picture of one product on a small graph.

f stands to the left of A, so that f[u] meets row u. The product and d lie below, so that each
column adds up, by its minimum, to the entry under it.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..results.paths import ShortestPaths
from .frames import Frame
from .geometry import dense_weights, pairs
from .shapes import Key, Picture, Shape, extent, short_name, short_number, text, with_legend

_OUTSIDE = Key("other weights", "box", "paper", "line", 0.6)
_MASKED = Key("masked", "box", "faint", "line", 0.6)
_RELAXED = Key("relaxed", "box", "orange")
_WON = Key("improved", "box", "green")
_WALKED = Key("walked", "box", "pale-orange")
_FINAL = Key("final", "line", "", "blue", 5)
_EMPTY = Key("", "box", "paper", "line", 0.6)
_INKS = {_OUTSIDE: "muted", _MASKED: "muted", _RELAXED: "black", _WON: "paper"}

_LARGEST_CELL, _GAP = 50, 8
#: A smaller cell has no room for a number that lies flat.
_ROOMY = 19


class Matrix:
    def __init__(self, result: ShortestPaths) -> None:
        assert result.trace is not None
        self._weights, self._n = dense_weights(result.graph), result.graph.n
        self._boolean = any(step.semiring == "any.pair" for step in result.trace or ())
        self._names = [short_name(v) for v in result.graph.labels.tolist()]
        self._cell = cell = min(
            float(np.interp(self._n, (12, 64), (420, 640))) / self._n, _LARGEST_CELL
        )
        self._font, self._side = min(0.95 * cell, 6 + 0.26 * cell, 16), cell * self._n
        longest = max(extent(name, self._font) for name in self._names)
        self._turn_names, self._roomy = longest > cell, cell >= _ROOMY
        #: The thickness of a vector, and the corner of A.
        self._thick = max(0.8 * cell, 30)
        self._left = max(longest + self._thick + 2 * _GAP, 70) + 4
        self._top = (longest if self._turn_names else self._font) + _GAP + 4
        self._edge = Key("edge", "box", "pale-blue" if self._roomy else "mid-blue")
        self._keys = [self._edge, _WALKED, _RELAXED, _WON, _FINAL]
        self._keys += [_MASKED] * any(step.mask for step in result.trace)
        self._keys += [_OUTSIDE] * any(np.isfinite(step.weights).any() for step in result.trace)
        self._entries: dict[tuple[int, int, Key], list[Shape]] = {}
        self._fixed = list(self._headings())

    def during(self, frame: Frame) -> Picture:
        shapes = [*self._fixed, *self._stripes(frame), *self._cells(frame), *self._vectors(frame)]
        bottom = self._top + self._side + 3 * (self._thick + _GAP / 2) + 2 * _GAP
        return with_legend(self._left + self._side + 4, bottom, shapes, self._keys)

    def _headings(self) -> Iterator[Shape]:
        left, top, side, font = self._left, self._top, self._side, self._font
        for k, name in enumerate(self._names):
            middle = (k + 0.5) * self._cell
            yield text(name, left - self._thick - 2 * _GAP + 2, top + middle, font, anchor="end")
            if self._turn_names:
                yield text(name, left + middle, top - 5, font, anchor="start", turned=True)
            else:
                yield text(name, left + middle, top - 5 - font / 2, font)
            x, y = left + k * self._cell, top + k * self._cell
            yield Shape("line", (x, top, x, top + side), 2, "", "faint", 0.6)
            yield Shape("line", (left, y, left + side, y), 2, "", "faint", 0.6)
        yield Shape("box", (left, top, side, side), 5, "", "muted", 1)
        yield text("f", left - _GAP - self._thick / 2, top - 12, 15)

    def _stripes(self, frame: Frame) -> Iterator[Shape]:
        """The rows that a push walks or the columns that a pull does, and the masked columns."""
        left, top, side, cell = self._left, self._top, self._side, self._cell
        pulls = frame.step.direction == "pull"
        for k in range(self._n):
            column = (left + k * cell, top, cell, side)
            if frame.masked[k]:
                yield Shape("box", column, 1, "faint")
            elif pulls:
                yield Shape("box", column, 0, _WALKED.fill)
            if frame.frontier[k] and not pulls:
                yield Shape("box", (left, top + k * cell, side, cell), 0, _WALKED.fill)

    def _cells(self, frame: Frame) -> Iterator[Shape]:
        edges, won = np.isfinite(self._weights), frame.tree & frame.improved
        kinds = {
            _OUTSIDE: edges & ~frame.band,
            _MASKED: frame.band & frame.masked,
            self._edge: frame.band & ~frame.masked & ~frame.relaxed,
            _RELAXED: frame.relaxed & ~won,
            _WON: won,
        }
        for key, chosen in kinds.items():
            for u, v in pairs(chosen):
                if (u, v, key) not in self._entries:
                    self._entries[u, v, key] = list(self._entry(u, v, key))
                yield from self._entries[u, v, key]

    def _entry(self, u: int, v: int, key: Key) -> Iterator[Shape]:
        cell, weight = self._cell, "1" if self._boolean else short_number(self._weights[u, v])
        inset = cell / 16
        x, y = self._left + v * cell + inset, self._top + u * cell + inset
        hint = f"{self._names[u]} → {self._names[v]}: {weight}"
        box = (x, y, cell - 2 * inset, cell - 2 * inset)
        yield from self._box(box, key, weight if self._roomy else "", hint)

    def _vectors(self, frame: Frame) -> Iterator[Shape]:
        cell, thick = self._cell, self._thick
        f = np.where(frame.frontier, 1 if self._boolean else frame.before, np.inf)
        for k, value in enumerate(f):
            box = (self._left - _GAP - thick, self._top + k * cell, thick, cell)
            yield from self._element(box, _RELAXED if frame.frontier[k] else _EMPTY, "f", k, value)
        rows = {
            "f ⊗ A": (frame.product, {_WON: frame.improved & (frame.product < np.inf),
                                      _RELAXED: frame.product < np.inf, _MASKED: frame.masked}),
            "old d": (frame.before, {}),
            "new d": (frame.after, {_WON: frame.improved}),
        }  # fmt: skip
        y = self._top + self._side + _GAP
        for name, (values, marks) in rows.items():
            yield text(name, self._left - _GAP, y + thick / 2, 14, anchor="end")
            for k, value in enumerate(values):
                key = next((key for key, chosen in marks.items() if chosen[k]), _EMPTY)
                yield from self._element(
                    (self._left + k * cell, y, cell, thick), key, name, k, value
                )
            y += thick + _GAP / 2
        for x in (self._left + cell * np.flatnonzero(frame.final)).tolist():
            yield Shape("line", (x + cell / 16, y, x + cell * 15 / 16, y), 3, *_FINAL[2:])

    def _element(
        self, box: tuple[float, ...], key: Key, vector: str, k: int, value: float
    ) -> Iterator[Shape]:
        """A sparse vector leaves a cell blank where d has ∞."""
        shown = short_number(value) if value < np.inf or vector.endswith("d") else ""
        hint = f"{vector} at {self._names[k]}: {shown or 'no entry'}"
        turned = not self._roomy and box[2] < box[3] and bool(value < np.inf)
        framed = key._replace(stroke="line", width=0.6)
        ink = "muted" if value == np.inf else _INKS.get(key, "ink")
        yield from self._box(box, framed, shown, hint, fill=ink, turned=turned)

    def _box(
        self, box: tuple[float, ...], key: Key, words: str, hint: str, **style: Any
    ) -> Iterator[Shape]:
        x, y, width, height = box
        yield Shape("box", box, 3, *key[2:], hint=hint)
        if words:
            style.setdefault("fill", _INKS.get(key, "ink"))
            room = 0.84 * (height if style.get("turned") else width)
            yield text(words, x + width / 2, y + height / 2, self._font, room=room, **style)
