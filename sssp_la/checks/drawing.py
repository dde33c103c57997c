"""Draw a counterexample for a notebook, as plain SVG that needs no Matplotlib and no scripts."""

import cmath
import math
from collections.abc import Sequence

import numpy as np

from ..display import html_text
from .case import Case
from .report import numeral

_RADIUS, _MARGIN = 17, 62
_WRONG = "#d55e00"


def html_lines(lines: Sequence[str], code: str = "") -> str:
    text = "".join(f"<p>{html_text(line)}</p>" for line in lines)
    block = "<pre>{}</pre>".format("\n".join(map(html_text, code.splitlines()))) if code else ""
    return f'<div class="tex2jax_ignore mathjax_ignore">{text}{block}</div>'


def drawing(case: Case, got: np.ndarray | None, first_id: int) -> str:
    """Return an SVG picture of the case.

    The circle of each vertex holds its true distance. The number of the vertex is written beside
    the circle, together with the solver's distance if that is wrong.
    """
    ring = max(80, 22 * case.n) if case.n > 1 else 0
    outwards = [-cmath.exp(2j * math.pi * (v - case.source) / case.n) for v in range(case.n)]
    places = [ring * direction for direction in outwards]
    shapes = [_edge(places[u], places[v], -outwards[u], w) for u, v, w in case.edges()]
    for v, (place, true) in enumerate(zip(places, case.expected.tolist(), strict=True)):
        wrong = got is not None and not math.isnan(true) and not math.isclose(got[v], true)
        colour, width = _WRONG if wrong else "currentColor", 3 if v == case.source else 1
        held = "" if math.isnan(true) else _short(true)
        shapes.append(
            f'<circle cx="{place.real:.0f}" cy="{place.imag:.0f}" r="{_RADIUS}" fill="none" '
            f'stroke="{colour}" stroke-width="{width}"/>'
            f'<g font-size="{min(12, 52 // max(len(held), 1))}">{_text(place, held)}</g>'
        )
        lines = [(f"vertex {v + first_id}", "currentColor")]
        lines += [(f"got {_short(got[v])}", _WRONG)] if wrong and got is not None else []
        side = outwards[v]
        centre = place + complex(62 * side.real, 36 * side.imag) - 7j * (len(lines) - 1)
        shapes += [_text(centre + 14j * k, *line) for k, line in enumerate(lines)]
    across, down = ring + 2 * _MARGIN, round(max(abs(place.imag) for place in places)) + _MARGIN
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" role="img" width="{2 * across}" '
        f'viewBox="{-across} {-down} {2 * across} {2 * down}" style="max-width:100%" '
        'font-family="sans-serif" font-size="12" text-anchor="middle">'
        "<title>A disc holds the expected distance. The source has a thick ring.</title>"
        f"{''.join(shapes)}</svg>"
    )


def _edge(tail: complex, head: complex, inwards: complex, weight: float) -> str:
    """Draw an arrow that bends to its left, so that it does not overlap the reverse edge.

    Points are given as complex numbers.
    """
    if tail == head:
        bends = [tail + 60 * inwards * cmath.exp(1j * turn) for turn in (-0.5, 0.5)]
        label = tail + 54 * inwards
    else:
        left = -1j * (head - tail) / abs(head - tail)
        bends = [tail + (head - tail) * share + 12 * left for share in (1 / 3, 2 / 3)]
        label = tail + 0.4 * (head - tail) + 18 * left
    leaves, arrives = (z / abs(z) for z in (bends[0] - tail, head - bends[1]))
    start, tip = tail + _RADIUS * leaves, head - (_RADIUS + 1) * arrives
    barbs = [tip - arrives * (9 + side) for side in (4j, -4j)]
    return (
        f'<path d="M{_points(start)} C{_points(*bends, tip)}" fill="none" stroke="#888"/>'
        f'<polygon points="{_points(tip, *barbs)}" fill="#888"/>{_text(label, _short(weight))}'
    )


def _points(*points: complex) -> str:
    return " ".join(f"{point.real:.1f},{point.imag:.1f}" for point in points)


def _text(at: complex, text: str, colour: str = "currentColor") -> str:
    return f'<text x="{at.real:.0f}" y="{at.imag + 4:.0f}" fill="{colour}">{text}</text>'


def _short(value: float) -> str:
    return min(numeral(value), f"{value:.6g}", key=len).replace("inf", "∞")
