"""Pictures of a run's counts."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ..graph import Graph
from ..results.trace import Step, Trace
from .shapes import Key, Picture, Shape, text

#: A longer run is shown in groups of rounds.
_MOST_STEPS = 400
_WIDTH, _HEIGHT = 460, 300


def grouped(trace: Trace) -> tuple[list[Step], list[int]]:
    """Return the steps to show, and the index in the trace at which each of them stops.

    The first step is the start. If the rounds are many, each later step merges several rounds.
    """
    size = -(-len(trace) // _MOST_STEPS)
    stops = [*range(1, len(trace), size), len(trace)]
    return [_merged(trace[a:b]) for a, b in pairwise([0, *stops])], stops


def _merged(group: Sequence[Step]) -> Step:
    """One step with the number of the last round, and the counts and formulas of all rounds."""

    def every(field: str) -> str:
        return ";  ".join(dict.fromkeys(filter(None, (getattr(step, field) for step in group))))

    if len(group) == 1:
        return group[0]
    return Step(
        group[-1].round,
        every("formula"),
        direction=every("direction"),
        frontier_size=sum(step.frontier_size for step in group),
        improved_count=sum(step.improved_count for step in group),
        edges_scanned=sum(step.edges_scanned for step in group),
        final_counts=dict(sum((Counter(step.final_counts) for step in group), Counter())),
    )


def counts(graph: Graph, step: Step, final: int) -> Picture:
    """One step's counts, each as a share of the graph. `final` includes the earlier steps."""
    rows = [
        ("frontier", step.frontier_size, graph.n, "vertices", "orange"),
        ("scanned", step.edges_scanned, graph.nedges, "edges", "muted"),
        ("improved", step.improved_count, graph.n, "vertices", "green"),
        ("final so far", final, graph.n, "vertices", "blue"),
    ]
    shapes, left, length = [], 20, _WIDTH - 40
    for k, (name, count, whole, unit, colour) in enumerate(rows):
        y, filled = 22 + 74 * k, length * min(count / max(whole, 1), 1)
        shapes += [
            text(name, left, y, 16, anchor="start"),
            text(f"{count:,} of {whole:,} {unit}", left + length, y, 15, "muted", anchor="end"),
            Shape("box", (left, y + 15, length, 22), 0, "faint"),
            Shape("box", (left, y + 15, max(filled, 3 * bool(count)), 22), 1, colour),
        ]
    return Picture(_WIDTH, _HEIGHT, shapes)


class History:
    """The frontier in each round as a bar, and the share of final vertices as a line."""

    _LEFT, _RIGHT, _TOP, _BOTTOM = 56, 372, 10, 130

    def __init__(self, graph: Graph, steps: list[Step], final: str) -> None:
        left, right, top, bottom = self._LEFT, self._RIGHT, self._TOP, self._BOTTOM
        rounds = np.diff([step.round for step in steps], prepend=-1).clip(1)
        sizes = np.array([step.frontier_size for step in steps]) / rounds
        shares = np.cumsum([sum(step.final_counts.values()) for step in steps]) / graph.n
        tallest, pitch = max(np.ceil(sizes.max()), 1), (right - left) / len(steps)
        xs = left + pitch * (np.arange(len(steps)) + 0.5)
        self._line = np.column_stack([xs, bottom - shares * (bottom - top)])
        self._shapes = shapes = [
            Shape("line", (left, top, left, bottom, right, bottom, right, top), 2, "", "line", 1),
            Shape("line", tuple(self._line.ravel().tolist()), 3, "", "blue", 2),
            text("round", (left + right) / 2, bottom + 14, 13, "muted"),
        ]
        for x, height in zip(xs, sizes / tallest * (bottom - top), strict=True):
            bar = (x - 0.45 * pitch, bottom - height, 0.9 * pitch, height)
            shapes.append(Shape("box", bar, 1, "orange"))
        for y, size, share in (bottom, 0, "0%"), (top, tallest, "100%"):
            shapes.append(text(f"{size:,.0f}", left - 6, y, 13, "muted", left - 6, anchor="end"))
            shapes.append(text(share, right + 6, y, 13, "blue", anchor="start"))
        shapes += [text(f"{steps[k].round:,}", xs[k], bottom + 14, 13, "muted") for k in (0, -1)]
        bars = Key("frontier per round", "box", "orange")
        self._keys = bars, Key(f"share {final}", "line", "", "blue", 2)

    def at(self, now: int) -> Picture:
        x, y = self._line[now].tolist()
        cursor = Shape("line", (x, self._TOP, x, self._BOTTOM), 3, "", "ink", 1)
        shapes = [*self._shapes, cursor, Shape("disc", (x, y, 4), 4, "blue", "paper", 1)]
        return Picture(self._RIGHT + 44, self._BOTTOM + 24, shapes, self._keys)
