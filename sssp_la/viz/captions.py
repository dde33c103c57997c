"""Finds room for the names and weights of a small graph. Points are complex numbers, x + iy."""

import numpy as np

from .shapes import Shape, extent, text

#: The directions in which a name may stand from its disc, best first.
_SIDES = np.exp(1j * np.pi / 8 * np.array([4, 12, 0, 8, 2, 6, 14, 10, 3, 5, 11, 13, 1, 7, 9, 15]))
#: What it costs to cover a disc or other words. Covering a stretch of line costs about 1.
_CLASH = 1_000
#: A name must be this much nearer to its own disc than to any other.
_CLEARLY = 5


class Captions:
    def __init__(
        self, centres: np.ndarray, radius: float, lines: np.ndarray, size: complex
    ) -> None:
        """`lines` are points along the edges, and `size` is the far corner of the picture."""
        self._centres, self._radius, self._lines, self._size = centres, radius, lines, size
        #: How many names cover something, or stand as near to another disc as to their own.
        self.clashes = 0
        #: Whether the latest label covers no disc and no words.
        self.is_clear = True

    def names(self, names: list[str], font: float) -> list[Shape]:
        """Give each name its best place. Two more passes let it move once the others are placed."""
        halves = np.array([_half(name, font) for name in names])
        options = [self._around(k, half) for k, half in enumerate(halves)]
        chosen, costs = np.full(len(names), -1e6 + 0j), np.zeros(len(names))
        for k in [*range(len(names))] * 3:
            (places, fixed), chosen[k] = options[k], -1e6
            total = fixed + _CLASH * _overlaps(places, halves[k], chosen, halves)
            chosen[k], costs[k] = places[total.argmin()], total.min()
        self.clashes = int((costs >= _CLASH).sum())
        return [
            text(name, z.real, z.imag, font, stroke="paper")
            for name, z in zip(names, chosen.tolist(), strict=True)
        ]

    def label(
        self, words: str, places: np.ndarray, font: float, colour: str, others: list[Shape]
    ) -> list[Shape]:
        """Write words on a blank patch, at whichever of the places covers the least."""
        half, taken = _half(words, font), [shape for shape in others if shape.kind == "text"]
        centres = np.array([complex(*shape.at[:2]) for shape in taken])
        halves = np.array([_half(shape.text, shape.at[2]) for shape in taken])
        covered = (_gaps(places, half, self._centres) < self._radius + 2).sum(axis=1)
        costs = _CLASH * (covered + _overlaps(places, half, centres, halves))
        self.is_clear = not costs.min()
        z = complex(places[np.argmin(costs + self._crossed(places, half))])
        patch = z.real - half.real, z.imag - font / 2, 2 * half.real, font
        return [Shape("box", patch, 5, "paper"), text(words, z.real, z.imag, font, colour)]

    def _around(self, k: int, half: complex) -> tuple[np.ndarray, np.ndarray]:
        """The places where a name touches its disc's ring, and what each costs by itself."""
        x, y = (np.clip(2 * part, -1, 1).round(9) for part in (_SIDES.real, _SIDES.imag))
        reach = self._radius + 4
        places = self._centres[k] + reach * _SIDES + x * half.real + 1j * y * half.imag
        gaps = _gaps(places, half, self._centres)
        own, gaps[:, k] = gaps[:, k].copy(), np.inf
        outside = (np.abs(places.real - self._size.real / 2) + half.real > self._size.real / 2) | (
            np.abs(places.imag - self._size.imag / 2) + half.imag > self._size.imag / 2
        )
        unclear = gaps.min(axis=1) < own + _CLEARLY
        return places, _CLASH * (unclear + 9 * outside) + self._crossed(places, half)

    def _crossed(self, places: np.ndarray, half: complex) -> np.ndarray:
        """How much line each place covers, with a little more for the later places."""
        covered = np.minimum((_gaps(places, half, self._lines) == 0).sum(axis=1), _CLASH / 2)
        costs: np.ndarray = covered + 0.4 * np.arange(len(places))
        return costs


def _half(words: str, font: float) -> complex:
    return complex(extent(words, font) / 2 + 1, font / 2 + 1)


def _gaps(places: np.ndarray, half: complex, points: np.ndarray) -> np.ndarray:
    """The distance from a box at each place to each point."""
    apart = places[:, None] - points
    dx, dy = np.abs(apart.real) - half.real, np.abs(apart.imag) - half.imag
    gaps: np.ndarray = np.hypot(dx.clip(0), dy.clip(0))
    return gaps


def _overlaps(
    places: np.ndarray, half: complex, centres: np.ndarray, halves: np.ndarray
) -> np.ndarray:
    """How many of the other boxes a box at each place would meet."""
    apart, reach = places[:, None] - centres, half + halves
    count: np.ndarray = ((abs(apart.real) < reach.real + 2) & (abs(apart.imag) < reach.imag)).sum(1)
    return count
