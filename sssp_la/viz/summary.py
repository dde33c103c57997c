"""Pictures of a run's counts, for a graph too large to draw."""

from collections import Counter
from dataclasses import replace

import numpy as np

from ..graph import Graph
from ..results.trace import Step, Trace
from .shapes import Key, Picture, Shape, text, with_legend

#: A longer run is shown in groups of rounds.
_MOST_BARS = 120
_WIDTH, _HEIGHT = 600, 300


def grouped(trace: Trace) -> list[Step]:
    """The start, then the rounds in groups whose counts are added up. `round` is a group's last."""
    size = -(-len(trace) // _MOST_BARS)
    groups = [trace[:1], *(trace[k : k + size] for k in range(1, len(trace), size))]
    return [
        replace(
            _shared(list(group)),
            frontier_size=sum(step.frontier_size for step in group),
            improved_count=sum(step.improved_count for step in group),
            edges_scanned=sum(step.edges_scanned for step in group),
            final_counts=dict(sum((Counter(step.final_counts) for step in group), Counter())),
            frontier=None,
        )
        for group in groups
    ]


def _shared(group: list[Step]) -> Step:
    """The last step, with the formulas and the like of the whole group."""

    def every(field: str) -> str:
        return ";  ".join(dict.fromkeys(filter(None, (getattr(step, field) for step in group))))

    return replace(
        group[-1],
        formula=every("formula"),
        semiring=every("semiring"),
        mask=every("mask"),
        direction=every("direction"),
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


def history(graph: Graph, steps: list[Step], now: int) -> Picture:
    """The frontier in each round as a bar, and the share of final vertices as a line."""
    left, right, top, bottom = 70, _WIDTH - 50, 14, _HEIGHT - 46
    rounds = np.diff([step.round for step in steps], prepend=-1)
    sizes = np.array([step.frontier_size for step in steps]) / rounds
    final = np.cumsum([sum(step.final_counts.values()) for step in steps]) / graph.n
    tallest, pitch = max(np.ceil(sizes.max()), 1), (right - left) / len(steps)
    xs = left + pitch * (np.arange(len(steps)) + 0.5)
    line = np.column_stack([xs, bottom - final * (bottom - top)])
    shapes = [
        Shape("box", (xs[now] - pitch / 2, top, pitch, bottom - top), 0, "pale-orange"),
        Shape("line", (left, top, left, bottom, right, bottom, right, top), 2, "", "line", 1),
        Shape("line", tuple(line.ravel().tolist()), 3, "", "blue", 2),
        Shape("disc", (*line[now], 4.5), 4, "blue", "paper", 1),
        text("round", (left + right) / 2, bottom + 16, 13, "muted"),
    ]
    for k, height in enumerate(sizes / tallest * (bottom - top)):
        bar = (xs[k] - 0.42 * pitch, bottom - height, 0.84 * pitch, height)
        shapes.append(Shape("box", bar, 1, "orange" if k <= now else "line"))
    for y, size, share in (bottom, 0, "0%"), (top, tallest, "100%"):
        shapes.append(text(f"{size:,.0f}", left - 6, y, 13, "muted", left - 8, anchor="end"))
        shapes.append(text(share, right + 6, y, 13, "blue", anchor="start"))
    shapes += [text(f"{steps[k].round:,}", xs[k], bottom + 16, 13, "muted") for k in (0, -1)]
    keys = [Key("frontier per round", "box", "orange"), Key("share final", "line", "", "blue", 2)]
    return with_legend(_WIDTH, bottom + 26, shapes, keys, 13)
