"""Scenes as HTML.

Python draws every step. The page holds each distinct shape once, and for each step the shapes
that come or go, so its script only has to show them.
"""

import json
import re
import zlib
from html import escape
from importlib.resources import files
from string import Template
from typing import Any

from .frames import trace_of
from .scenes import Scenes
from .shapes import DETAILED, PALETTE, Picture, Shape

#: JSON for an attribute in single quotes, which no HTML parser or MathJax reads anything into.
_ESCAPES = {ord(c): f"\\u{ord(c):04x}" for c in "'&<>$"}
#: Runs the player's script, which is stored in the same attribute as the steps.
_LOADER = (
    'customElements.get("$tag") || document.head.appendChild(Object.assign('
    'document.createElement("script"), { text: JSON.parse(document.querySelector("$tag")'
    '.closest("[data-run]").dataset.run).script })).remove();'
)
#: The style sheets of nbconvert's classic and lab templates hide an element with these classes.
_HIDDEN = "hidden lm-Widget lm-mod-hidden"
_STAND_IN = (
    "This table stands in for the interactive player, because scripts do not run here. To see the "
    "player in Jupyter, run the cell again, or trust the notebook: choose Trust Notebook in the "
    "command palette (Ctrl+Shift+C), or run <code>jupyter trust NOTEBOOK.ipynb</code>. To keep the "
    "player in an HTML export, untick “Sanitize HTML output”."
)


def document(title: str, player: str) -> str:
    return Template(_asset("page.html")).substitute(title=escape(title), player=player)


def element(scenes: Scenes) -> str:
    """The player as HTML. The trace's table stands in for it wherever scripts do not run.

    nbconvert's sanitizer drops an attribute that it does not know, but it prints an unknown tag as
    text, with its attributes and its content. So the steps and the script are both stored in an
    attribute of a plain `div`, and the few characters that start the player are in a hidden `div`.
    """
    script = _asset("panel.js") + _asset("player.js")
    tag = f"sssp-player-{zlib.crc32(script.encode()):x}"  # versions may share a notebook
    run = _run(scenes) | {"script": f'(() => {{\n{script}\ndefinePlayer("{tag}");\n}})();'}
    packed = json.dumps(run, separators=(",", ":")).translate(_ESCAPES)
    key, loader = zlib.crc32(packed.encode()), Template(_LOADER).substitute(tag=tag)
    return (
        f"<div data-run='{packed}'>{_stand_in(scenes)}"
        f'<div class="{_HIDDEN}"><{tag} data-key="{key:x}"></{tag}><script>{loader}</script></div>'
        "</div>"
    )


def _stand_in(scenes: Scenes) -> str:
    """The trace's table, in only those tags that nbconvert's sanitizer allows."""
    table = trace_of(scenes.terms.result)._repr_html_()
    table = re.sub("</?t(head|body)>", "", table)
    table = re.sub("<th( [^>]*)>(.*?)</th>", r"<td\1><b>\2</b></td>", table)
    table = re.sub("<(/?)p>", r"<\1div>", table)
    return f"<div><i>{_STAND_IN}</i></div>{table}"


def _subscripted(scenes: Scenes) -> list[str]:
    """The matrices with a name like `A_L`. A name that is also a vertex's label stays as typed."""
    result = scenes.terms.result
    names = {product.matrix for step in trace_of(result) for product in step.products}
    if result.graph.n <= DETAILED:
        names -= set(map(scenes.terms.name, range(result.graph.n)))
    return sorted(name for name in names if re.fullmatch(r"[A-Za-z]_[A-Za-z0-9]+", name))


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
        "mistake": scenes.first_mistake,
        "palette": PALETTE,
        "subscripted": _subscripted(scenes),
        "markup": f"<style>{_asset('player.css')}</style>{_asset('player.html')}",
        "steps": steps,
        "listings": [x and {"name": x.name, "lines": x.lines, "loop": x.loop} for x in listings],
        "symbols": [*symbols],
        "panels": [{"name": name, **panel.packed()} for name, panel in panels.items()],
    }


class _Table(dict[Any, int]):
    """Gives each new key the next number, so that a repeated value is stored only once."""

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
