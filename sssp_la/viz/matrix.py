"""The picture of one product on a small graph.

The operand stands to the left of the matrix, so that its entry u meets row u. The product and d
lie below, so that each column adds up, by the semiring's sum, to the entry under it.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..results.laws import TWINS
from ..results.paths import answer_of
from ..results.trace import Operation
from .frames import Frame, dense_weights, is_weighted, trace_of
from .geometry import pairs
from .grid import CELL, FONT, GAP, Grid, filled
from .shapes import Key, Picture, Shape, extent, moved, text
from .terms import Terms

_OUTSIDE = Key("", "box", "paper", "line", 0.6)
_MASKED = Key("masked", "box", "faint", "line", 0.6)
_EDGE = Key("edge", "box", "pale-blue")
_RELAXED = Key("relaxed", "box", "orange")
_WON = Key("improved", "box", "green")
_WALKED = Key("walked", "box", "pale-orange")
_FINAL = Key("final", "line", "", "blue", 5)
_WORSE = Key("worse", "box", "red")
_REFUSED = Key("better offer, masked", "box", "pale-red", "red", 1.5)
_INKS = {_OUTSIDE: "muted", _MASKED: "muted", _RELAXED: "black", _WON: "paper", _WORSE: "paper"}
_BLANK = Key("blank", "box", "paper")


class _Vector(NamedTuple):
    """A row under the matrix. Only the entries that are `shown` are written."""

    name: str
    values: np.ndarray
    shown: np.ndarray
    marks: dict[Key, np.ndarray]


class Matrix:
    def __init__(self, terms: Terms, whole: int) -> None:
        """Past `whole` vertices, a step shows only the rows and the columns that it uses."""
        result, steps = terms.result, trace_of(terms.result)
        self._terms, self._is_whole = terms, result.graph.n <= whole
        self._names = terms.short_names
        numbers = [dense_weights(answer_of(result).query.graph, is_weighted(result)).ravel()]
        numbers += [x for step in steps for x in (step.distances, step.product) if x is not None]
        written = map(terms.number, np.unique(np.concatenate(numbers)).tolist())
        self._longest = max(written, key=len)
        products = [product for step in steps for product in step.products]
        self._margin = max(extent(x, FONT) for x in ["new d", *map(_right_side, products)])
        self._vectors = 1 + 2 * max(1, *(len(step.products) for step in steps))
        self._is_masked = any(step.mask for step in steps)

    def during(self, frame: Frame) -> Picture:
        terms, (rows, columns) = self._terms, self._in_use(frame)
        names = self._names
        grid = Grid([names[u] for u in rows], [names[v] for v in columns], self._longest)
        first = frame.step.products[0] if frame.step.products else None
        caption = first.matrix if first else "A"
        if not self._is_whole:
            caption = f"{caption}, the part in use"
        shapes = [*grid.headings(grid.pitch + GAP), *self._stripes(frame, grid, rows, columns)]
        shapes += [*self._cells(frame, grid, rows, columns), *self._below(frame, grid, columns)]
        shapes += self._operand(frame, grid, rows)
        width = max(grid.width, extent(caption, FONT + 1))
        shapes.append(text(caption, width / 2, -grid.top - 9, FONT + 1))
        shapes.append(text(first.operand if first else "", -GAP, -12, FONT + 1, anchor="end"))
        left = max(grid.left + grid.pitch + GAP, self._margin + GAP) + 2
        top, bottom = grid.top + 20, grid.height + GAP + self._vectors * (CELL + 3) + 6
        keys = [_EDGE, _WALKED, _RELAXED, _WON._replace(meaning=terms.improved)]
        keys += [_FINAL._replace(meaning=terms.final)] + [_MASKED] * self._is_masked
        keys += [_WORSE] * bool(frame.worse.any()) + [_REFUSED] * bool(frame.refused.any())
        if first and (np.isfinite(frame.weights) & ~frame.band).any():
            keys.append(_OUTSIDE._replace(meaning=f"not in {first.matrix}"))
        return Picture(left + width + 2, top + bottom, moved(shapes, left, top), tuple(keys))

    def _in_use(self, frame: Frame) -> tuple[list[int], list[int]]:
        rows = frame.frontier if frame.step.products else frame.improved
        if self._is_whole or not rows.any():
            every = list(range(len(rows))) if self._is_whole else self._terms.query.sources.tolist()
            return every, every
        columns = frame.band[rows].any(axis=0) | frame.improved | frame.worse
        columns = columns if columns.any() else rows
        return np.flatnonzero(rows).tolist(), np.flatnonzero(columns).tolist()

    def _stripes(
        self, frame: Frame, grid: Grid, rows: list[int], columns: list[int]
    ) -> Iterator[Shape]:
        """The rows that a push walks or the columns that a pull does, and the masked columns."""
        pulls = frame.step.direction == "pull"
        for k, v in enumerate(columns):
            if frame.masked[v] or pulls:
                colour = _MASKED.fill if frame.masked[v] else _WALKED.fill
                yield Shape("box", (k * grid.pitch, 0, grid.pitch, grid.height), 1, colour)
        for k, u in enumerate(rows):
            if frame.frontier[u] and not pulls:
                yield Shape("box", (0, k * CELL, grid.width, CELL), 0, _WALKED.fill)

    def _cells(
        self, frame: Frame, grid: Grid, rows: list[int], columns: list[int]
    ) -> Iterator[Shape]:
        kinds = {
            _OUTSIDE: np.isfinite(frame.weights) & ~frame.band,
            _MASKED: frame.band & frame.masked & ~frame.refused,
            _REFUSED: frame.refused,
            _EDGE: frame.band & ~frame.masked & ~frame.relaxed,
            _RELAXED: frame.relaxed & ~frame.won,
            _WON: frame.won,
        }
        for key, chosen in kinds.items():
            for i, j in pairs(chosen[np.ix_(rows, columns)]):
                u, v, ink = rows[i], columns[j], _INKS.get(key, "ink")
                weight = "1" if frame.is_boolean else self._terms.number(frame.weights[u, v])
                hint = f"{self._terms.name(u)} → {self._terms.name(v)}: {weight}"
                yield from filled(grid.cell(i, j), key, weight, ink, hint=hint, vertex=v)

    def _operand(self, frame: Frame, grid: Grid, rows: list[int]) -> Iterator[Shape]:
        for k, u in enumerate(rows):
            box, is_in = (-GAP - grid.pitch, k * CELL, grid.pitch, CELL), frame.frontier[u]
            words = "1" if frame.is_boolean else self._terms.number(frame.offered[u])
            key = _framed(_RELAXED if is_in else _BLANK)
            yield from filled(box, key, words if is_in else "", "black")

    def _below(self, frame: Frame, grid: Grid, columns: list[int]) -> Iterator[Shape]:
        y = grid.height + GAP
        for name, values, shown, marks in self._rows(frame):
            yield text(name, -GAP, y + CELL / 2, FONT, anchor="end")
            for k, v in enumerate(columns):
                key = next((key for key, chosen in marks.items() if chosen[v]), _BLANK)
                words = self._terms.number(values[v]) if shown[v] else ""
                ink = _INKS.get(key, "muted" if values[v] == self._terms.laws.zero else "ink")
                hint = f"{name} at {self._terms.name(v)}: {words or 'no entry'}"
                box = k * grid.pitch, y, grid.pitch, CELL
                yield from filled(box, _framed(key), words, ink, hint=hint, vertex=v)
                if name == "new d" and frame.final[v]:
                    bar = box[0] + 2, y + CELL + 3, box[0] + grid.pitch - 2, y + CELL + 3
                    yield Shape("line", bar, 4, "", _FINAL.stroke, 4)
            y += CELL + 3 + 4 * (name == "new d")

    def _rows(self, frame: Frame) -> Iterator[_Vector]:
        products, has_entry = frame.step.products, frame.entries
        everywhere = np.ones_like(has_entry)
        marks = {
            _WON: np.asarray(frame.won.any(axis=0)),
            _RELAXED: has_entry,
            _MASKED: frame.masked,
        }
        yield _Vector(_right_side(products[0]) if products else "", frame.product, has_entry, marks)
        yield _Vector("old d", frame.before, everywhere, {})
        yield _Vector("new d", frame.after, everywhere, {_WON: frame.improved, _WORSE: frame.worse})
        for later in products[1:]:
            assert later.result is not None
            has_entry = np.isfinite(later.result) & (later.result != 0)
            if not later.semiring.endswith((".pair", ".times")):
                has_entry = frame.entries & np.isfinite(later.result)
            yield _Vector(_right_side(later), later.result, has_entry, {_RELAXED: has_entry})
            if later.before is not None and later.accumulator:
                with np.errstate(invalid="ignore"):
                    new = TWINS[later.accumulator](later.before, later.result)
                after = np.where(has_entry, new, later.before)
                yield _Vector(f"new {later.target}", after, everywhere, {})


def _right_side(product: Operation) -> str:
    return product.formula.partition("= ")[2]


def _framed(key: Key) -> Key:
    return key._replace(stroke="line", width=0.6)
