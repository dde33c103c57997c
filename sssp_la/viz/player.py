"""`step_through`: a run as a page that needs nothing but a browser.

Python draws every step. The page holds each distinct shape once, and for each step the shapes
that come or go, so its script only has to show them.
"""

import json
import os
import zlib
from collections.abc import Iterable, Iterator
from html import escape
from importlib.resources import files
from itertools import accumulate
from string import Template
from typing import Any

from ..display import one_line
from ..graph import inside
from ..io.atomic import atomic_write
from ..results.paths import ShortestPaths, answer_of
from ..results.trace import (
    Step,
    describe,
    describe_parameters,
    describe_threshold,
    describe_weights,
)
from .frames import frames, is_detailed, trace_of
from .matrix import Matrix
from .network import Network
from .shapes import DETAILED, PALETTE, Picture, Shape
from .summary import counts, grouped, history

#: Why each rule makes a distance final.
_RULES = {
    "source": "the search starts here",
    "minimum": "no waiting vertex is nearer",
    "bucket": "nothing is left to lower it",
    "window": "nothing is left to lower it",
    "level": "the levels before it are final",
    "core": "the core has been crossed",
    "predecessors": "every edge into it has been relaxed",
    "in-weight": "no other edge into it can do better",
    "out-weight": "whatever is explored next lands no lower",
    "fixed point": "nothing improves any more",
}
#: JSON for an attribute in single quotes, which no HTML parser or MathJax reads anything into.
_ESCAPES = {ord(c): f"\\u{ord(c):04x}" for c in "'&<>$"}


class Player:
    """What `step_through` returns. A notebook shows it, and `save` writes it as a page."""

    def __init__(self, result: ShortestPaths, pos: Any = None) -> None:
        self._trace, self._title = (
            trace_of(result),
            one_line(answer_of(result).summary(result.stats.method)),
        )
        if parameters := describe_parameters(result.stats.parameters):
            self._title += f" ({parameters})"
        if is_detailed(result):
            steps, panels = list(self._trace), _detailed(result, pos)
        else:
            steps = grouped(self._trace)
            panels = _summarised(result, steps)
        firsts = [0, *(step.round + 1 for step in steps[:-1])]
        self._run = {
            "title": f"Shortest paths {self._title}",
            "palette": PALETTE,
            "markup": f"<style>{_asset('player.css')}</style>{_asset('player.html')}",
            "steps": [_caption(result, *both) for both in zip(steps, firsts, strict=True)],
            "panels": panels,
        }

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write one self-contained HTML file. An existing file is replaced all at once."""
        page = Template(_asset("page.html")).substitute(
            title=escape(f"Shortest paths {self._title}"), player=self._repr_html_()
        )
        with atomic_write(path) as file:
            file.write(page.encode())

    def __repr__(self) -> str:
        return f"<Player: shortest paths {self._title}; call save(path) to write it>"

    def _repr_html_(self) -> str:
        """The trace's table stands in wherever scripts do not run."""
        script = _asset("player.js")
        tag = f"sssp-player-{zlib.crc32(script.encode()):x}"  # versions may share a notebook
        run = json.dumps(self._run, separators=(",", ":")).translate(_ESCAPES)
        return (
            f"<{tag} data-run='{run}'>{self._trace._repr_html_()}</{tag}>\n"
            f'<script>(() => {{\n{script}\ndefinePlayer("{tag}");\n}})();</script>'
        )


def step_through(result: ShortestPaths, *, pos: Any = None) -> Player:
    """An HTML player for a traced run: the graph, the matrix and the vectors, step by step.

    It needs no network, kernel or extension. Past 64 vertices it shows each round's counts.
    `pos` is as for `draw_graph`.

    Examples
    --------
    >>> from sssp_la import dijkstra
    >>> step_through(dijkstra([[0, 2, 9], [0, 0, 3], [0, 0, 0]], 0, trace=True))
    <Player: shortest paths from 0 by dijkstra: 3 of 3 vertices reached, farthest 5; ...>
    """
    return Player(result, pos)


def _asset(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")


def _detailed(result: ShortestPaths, pos: Any) -> list[dict[str, Any]]:
    network, matrix = Network(result.graph, pos, not answer_of(result).query.hops), Matrix(result)
    return [
        _panel("graph", map(network.during, frames(result))),
        _panel("product", map(matrix.during, frames(result))),
    ]


def _summarised(result: ShortestPaths, steps: list[Step]) -> list[dict[str, Any]]:
    graph, final = result.graph, accumulate(sum(step.final_counts.values()) for step in steps)
    return [
        _panel("history", (history(graph, steps, k) for k in range(len(steps)))),
        _panel("counts", map(counts, [graph] * len(steps), steps, final)),
    ]


def _panel(name: str, pictures: Iterable[Picture]) -> dict[str, Any]:
    numbers: dict[Shape, int] = {}
    changes, shown = [], set[int]()
    for picture in pictures:
        wanted = {numbers.setdefault(shape, len(numbers)) for shape in picture.shapes}
        changes.append(sorted(wanted ^ shown))
        shown = wanted
    styles: dict[tuple[Any, ...], int] = {}
    shapes = [list(_packed(shape, styles)) for shape in numbers]
    size = [round(picture.width), round(picture.height)]
    return {"name": name, "size": size, "styles": [*styles], "shapes": shapes, "changes": changes}


def _packed(shape: Shape, styles: dict[tuple[Any, ...], int]) -> Iterator[Any]:
    style = (shape.kind, shape.layer, shape.fill, shape.stroke, round(shape.width, 2))
    yield styles.setdefault((*style, shape.dashed, shape.anchor, shape.turned), len(styles))
    yield shape.text or shape.hint
    yield from (round(float(x), 1) for x in shape.at)


def _caption(result: ShortestPaths, step: Step, first: int) -> dict[str, Any]:
    frontier, improved, final = describe(step, inside(result.graph).labels, DETAILED)
    threshold = describe_threshold(step)
    rounds = f"Round {first:,}" if first == step.round else f"Rounds {first:,}–{step.round:,}"
    return {
        "round": f"{rounds} of {result.stats.rounds:,}",
        "formula": step.formula,
        "facts": {
            "semiring": step.semiring,
            "direction": step.direction,
            "mask": step.mask,
            "threshold": threshold and f"d {threshold}",
            "weights": describe_weights(step) if first == step.round else "",
            "edges scanned": f"{step.edges_scanned:,}" if step.round else "",
        },
        "frontier": frontier,
        "improved": improved,
        "final": [[which, rule, _RULES.get(rule, "")] for rule, which in final.items()],
    }
