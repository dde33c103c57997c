"""A matrix as a grid of cells, with its rows and columns named."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from scipy import sparse

from .shapes import DETAILED, Key, Picture, Shape, extent, moved, short_number, text

GAP = 7
#: The side of a cell and the size of its text. The page or the axes scale both.
CELL, FONT = 26, 14
#: A large matrix is drawn as this many blocks a side, each of this size.
_BLOCKS, _BLOCK = 100, 3.6


class Grid:
    """Has its corner at (0, 0). The names lie at negative x and y."""

    def __init__(self, rows: Sequence[str], columns: Sequence[str], longest: str = "") -> None:
        """`longest` is the longest number that a cell must hold."""
        self._rows, self._columns = rows, columns
        self.pitch = float(np.clip(extent(longest, FONT) + 7, CELL, 2.4 * CELL))
        self.width, self.height = self.pitch * len(columns), CELL * len(rows)
        widest = max((extent(name, FONT) for name in columns), default=0)
        self._turned = widest > self.pitch
        #: The room that the names take.
        self.left = max((extent(name, FONT) for name in rows), default=0) + GAP
        self.top = (widest if self._turned else FONT) + GAP

    def headings(self, indent: float = 0) -> Iterator[Shape]:
        """The lines and the names. Those of the rows stand `indent` farther left."""
        for k, name in enumerate(self._rows):
            yield text(name, -indent - GAP, (k + 0.5) * CELL, FONT, anchor="end")
            yield Shape("line", (0, k * CELL, self.width, k * CELL), 2, "", "faint", 0.6)
        for k, name in enumerate(self._columns):
            x = k * self.pitch
            if self._turned:
                yield text(name, x + self.pitch / 2, -5, FONT, anchor="start", turned=True)
            else:
                yield text(name, x + self.pitch / 2, -4 - FONT / 2, FONT)
            yield Shape("line", (x, 0, x, self.height), 2, "", "faint", 0.6)
        yield Shape("box", (0, 0, self.width, self.height), 5, "", "muted", 1)

    def cell(self, row: int, column: int) -> tuple[float, ...]:
        return column * self.pitch + 1, row * CELL + 1, self.pitch - 2, CELL - 2


def filled(box: tuple[float, ...], key: Key, words: str, ink: str, **about: Any) -> Iterator[Shape]:
    """A cell with its number."""
    x, y, width, height = box
    yield Shape("box", box, 3, *key[2:], **about)
    if words:
        yield text(words, x + width / 2, y + height / 2, FONT, ink, room=width - 1)


def side_by_side(parts: dict[str, tuple[sparse.coo_array, str]], names: list[str]) -> Picture:
    """Matrices under their captions, each with its colour. Large ones show where entries lie."""
    shapes, x, height = list[Shape](), 0.0, 0.0
    numbers = (w for A, _ in parts.values() for w in A.data.tolist() if len(names) <= DETAILED)
    longest = max(map(short_number, numbers), key=len, default="")
    for caption, (A, colour) in parts.items():
        small = A.shape[0] <= DETAILED
        left, top, part = _entries(A, colour, names, longest) if small else _blocks(A, colour)
        width = max(part.width, extent(caption, FONT + 1))
        shapes += moved(part.shapes, x + left, top + 2 * FONT)
        shapes.append(text(caption, x + left + width / 2, 0.7 * FONT, FONT + 1))
        x, height = x + left + width + 3 * GAP, top + 2 * FONT + part.height + 2
    return Picture(x - 2 * GAP, height, shapes)


def _entries(
    A: sparse.coo_array, colour: str, names: list[str], longest: str
) -> tuple[float, float, Picture]:
    grid, key = Grid(names, names, longest), Key("", "box", f"pale-{colour}")
    shapes = list(grid.headings())
    for u, v, weight in zip(A.row.tolist(), A.col.tolist(), A.data.tolist(), strict=True):
        shapes += filled(grid.cell(u, v), key, short_number(weight), "ink")
    return grid.left, grid.top, Picture(grid.width, grid.height, shapes)


def _blocks(A: sparse.coo_array, colour: str) -> tuple[float, float, Picture]:
    n, side = A.shape[0], _BLOCKS * _BLOCK
    count = min(n, _BLOCKS)
    occupied = np.zeros((count, count), bool)
    occupied[A.row.astype(np.int64) * count // n, A.col.astype(np.int64) * count // n] = True
    size = side / count
    corners = (np.argwhere(occupied) * size).tolist()
    shapes = [Shape("box", (x, y, size, size), 1, colour) for y, x in corners]
    shapes.append(Shape("box", (0, 0, side, side), 2, "", "muted", 1))
    return 2, 0, Picture(side, side, shapes)
