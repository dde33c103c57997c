"""A picture is a list of shapes, so that matplotlib and the HTML player show the same thing.

The units are roughly pixels, and y points down.
"""

import math
import sys
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import takewhile
from typing import Any, NamedTuple

from ..display import one_line, text_width

#: Each colour on a light and on a dark background. The hues are Okabe and Ito's, which stay
#: apart under colour blindness.
PALETTE = {
    "paper": ("#ffffff", "#16181d"),
    "ink": ("#1c2128", "#e8eaee"),
    "black": ("#1c2128", "#16181d"),
    "muted": ("#5f6772", "#a2a9b4"),
    "line": ("#b4bac3", "#68717e"),
    "faint": ("#e9ecf0", "#2a2e36"),
    "blue": ("#0072b2", "#56b4e9"),
    "mid-blue": ("#8fc1e3", "#3a739b"),
    "pale-blue": ("#d3e8f6", "#1d3c52"),
    "orange": ("#e69f00", "#e69f00"),
    "pale-orange": ("#fdf0d0", "#403315"),
    "green": ("#00875f", "#2fd0a0"),
    "red": ("#d55e00", "#f58a3c"),
    "pale-red": ("#fbe0cc", "#4a2a14"),
    "purple": ("#cc79a7", "#e29ac2"),
}

#: The most vertices that are drawn with their names and numbers.
DETAILED = 64

#: The width of a character, as a share of the font size.
_ADVANCE = 0.62
#: The length to which a name is shortened, and how much of its start it always keeps.
_LONGEST_NAME, _HEAD = 16, 5


class Shape(NamedTuple):
    """`at` is x, y and then: a box's width and height, a disc's radius, a text's font size, a
    curve's control point and end, or the other points of a polygon or a line. "strokes" are
    separate lines with round ends, two points each, so one from a point to itself is a dot.
    """

    kind: str
    at: tuple[float, ...]
    layer: int
    fill: str = ""
    stroke: str = ""
    width: float = 0
    dashed: bool = False
    text: str = ""
    anchor: str = "middle"
    #: Text that runs upwards.
    turned: bool = False
    #: Text in a fixed-width font.
    code: bool = False
    #: What the player shows under the pointer.
    hint: str = ""
    #: The position whose sums the player then picks out.
    vertex: int = -1


class Key(NamedTuple):
    """One entry of a legend."""

    meaning: str
    kind: str
    fill: str = ""
    stroke: str = ""
    width: float = 0
    dashed: bool = False


class Picture(NamedTuple):
    width: float
    height: float
    shapes: list[Shape]
    keys: tuple[Key, ...] = ()


def text(
    words: str, x: float, y: float, size: float, fill: str = "ink", room: float = 1e9, **style: Any
) -> Shape:
    """Text over all other shapes, made smaller if it is longer than `room`."""
    size = min(size, room / max(extent(words, 1), 1))
    return Shape("text", (x, y, size), 9, fill, text=words, **style)


def moved(shapes: Iterable[Shape], dx: float, dy: float, scale: float = 1) -> list[Shape]:
    """The shapes, scaled about (0, 0) and then shifted."""

    def placed(shape: Shape) -> Shape:
        points = 2 if shape.kind in ("box", "disc", "text") else len(shape.at)
        at = [x * scale + (dx, dy)[k % 2] * (k < points) for k, x in enumerate(shape.at)]
        return shape._replace(at=tuple(at), width=shape.width * scale)

    return list(map(placed, shapes))


def extent(words: str, size: float) -> float:
    return _ADVANCE * size * (len(words) if words.isascii() else text_width(words))


def short_names(vertices: Iterable[Any]) -> list[str]:
    """The vertices' names, with long names shortened, but never so that two look alike.

    A long name loses its end. If names would then look alike, they lose the middle of the part
    that they share instead. A name that still looks like another is left whole.
    """
    whole = [one_line(vertex) for vertex in vertices]
    names, alike = [_cut(name, _LONGEST_NAME) for name in whole], defaultdict(list)
    for k, name in enumerate(names):
        alike[name].append(k)
    for group in alike.values():
        columns = zip(*(whole[k] for k in group), strict=False)
        shared = "".join(c[0] for c in takewhile(lambda c: len(set(c)) == 1, columns))
        if len(group) > 1 and len(shared) >= _LONGEST_NAME - 1:
            start = max(shared.rfind(" ") + 1, len(shared) - 4)
            for k in group:
                names[k] = f"{shared[:_HEAD]}…{_cut(whole[k][start:], _LONGEST_NAME - _HEAD - 1)}"
    while True:
        counts = Counter(names)
        unclear = [k for k, name in enumerate(names) if counts[name] > 1 and name != whole[k]]
        if not unclear:
            return names
        for k in unclear:
            names[k] = whole[k]


def _cut(name: str, length: int) -> str:
    return name if len(name) <= length else name[: length - 1] + "…"


def short_number(x: float, digits: int = 3) -> str:
    """Exact if five digits do it. Otherwise to so many digits, or whole if that is no longer."""
    if abs(x) >= sys.float_info.max:  # which ends a bucket of infinite width
        return "∞" if x > 0 else "-∞"
    if digits < 5 and math.isclose(float(f"{x:.5g}"), x, rel_tol=1e-14):
        digits = 5
    if 1 <= abs(x) < 1e7:
        digits = max(digits, len(f"{abs(x):.0f}"))
    mantissa, _, exponent = f"{x + 0.0:.{digits}g}".partition("e")
    return f"{mantissa}e{int(exponent)}" if exponent else mantissa


def with_legend(picture: Picture, size: float = 12.5) -> Picture:
    """The picture, with its keys centred below it on as many lines as they need."""
    width, height, keys = picture.width, picture.height + 2, picture.keys
    shapes, lines = list(picture.shapes), [list[Key]()]

    def length(some: Sequence[Key]) -> float:
        return sum(0.9 * extent(key.meaning, size) + 3.2 * size for key in some)

    for key in keys:
        if length([*lines[-1], key]) > width:
            lines.append([])
        lines[-1].append(key)
    for line in filter(None, lines):
        x, y, height = (width - length(line) + size) / 2, height + size, height + 1.8 * size
        for key in line:
            samples = {
                "disc": (x + 0.9 * size, y, size / 2),
                "box": (x + 0.4 * size, y - size / 2, size, size),
                "line": (x, y, x + 1.5 * size, y),
            }
            shapes.append(Shape(key.kind, samples[key.kind], 1, *key[2:]))
            shapes.append(text(key.meaning, x + 1.9 * size, y, size, "muted", anchor="start"))
            x += length([key])
    return Picture(width, height + 4, shapes)
