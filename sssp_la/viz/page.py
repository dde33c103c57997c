"""Scenes as HTML.

Python draws every step. The page holds each distinct shape once, and for each step the shapes
that come or go, so its script only has to show them.
"""

import json
import zlib
from html import escape
from importlib.resources import files
from string import Template
from typing import Any

from .frames import trace_of
from .scenes import Scenes
from .shapes import PALETTE, Picture, Shape

#: JSON for an attribute in single quotes, which no HTML parser or MathJax reads anything into.
_ESCAPES = {ord(c): f"\\u{ord(c):04x}" for c in "'&<>$"}


def document(title: str, player: str) -> str:
    return Template(_asset("page.html")).substitute(title=escape(title), player=player)


def element(scenes: Scenes) -> str:
    """The player and its script. The trace's table stands in wherever scripts do not run."""
    script = _asset("panel.js") + _asset("player.js")
    tag = f"sssp-player-{zlib.crc32(script.encode()):x}"  # versions may share a notebook
    run = json.dumps(_run(scenes), separators=(",", ":")).translate(_ESCAPES)
    return (
        f"<{tag} data-run='{run}'>{trace_of(scenes.terms.result)._repr_html_()}</{tag}>\n"
        f'<script>(() => {{\n{script}\ndefinePlayer("{tag}");\n}})();</script>'
    )


def _asset(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")


def _run(scenes: Scenes) -> dict[str, Any]:
    panels: dict[str, _Panel] = {}
    steps, listings, symbols = [], _Table(), _Table()
    for scene in scenes:
        for name, picture in scene.pictures.items():
            panels.setdefault(name, _Panel()).add(picture)
        plain = "round", "formula", "facts", "sentence", "marked", "state", "sums"
        steps.append(
            {field: getattr(scene, field) for field in plain}
            | {"listing": listings[scene.listing], "symbols": symbols[tuple(scene.symbols)]}
        )
    return {
        "title": scenes.title,
        "note": scenes.note,
        "layout": scenes.layout,
        "palette": PALETTE,
        "markup": f"<style>{_asset('player.css')}</style>{_asset('player.html')}",
        "steps": steps,
        "listings": [x and {"name": x.name, "lines": x.lines, "loop": x.loop} for x in listings],
        "symbols": [*symbols],
        "panels": [{"name": name, **panel.packed()} for name, panel in panels.items()],
    }


class _Table(dict[Any, int]):
    """Numbers things as it first sees them."""

    def __missing__(self, thing: Any) -> int:
        return self.setdefault(thing, len(self))


class _Panel:
    def __init__(self) -> None:
        self._shapes, self._keys, self._shown = _Table(), _Table(), set[int]()
        self._steps: list[Any] = []

    def add(self, picture: Picture) -> None:
        wanted = set(map(self._shapes.__getitem__, picture.shapes))
        size = round(picture.width), round(picture.height)
        self._steps.append((*size, self._keys[picture.keys], sorted(wanted ^ self._shown)))
        self._shown = wanted

    def packed(self) -> dict[str, Any]:
        styles = _Table()
        shapes = [_packed(shape, styles) for shape in self._shapes]
        return {"styles": [*styles], "shapes": shapes, "keys": [*self._keys], "steps": self._steps}


def _packed(shape: Shape, styles: _Table) -> list[Any]:
    style = (shape.kind, shape.layer, shape.fill, shape.stroke, round(shape.width, 2))
    at = (round(float(x), 1) for x in shape.at)
    number = styles[(*style, shape.dashed, shape.anchor, shape.turned)]
    return [number, shape.text or shape.hint, shape.vertex, *at]
