"""What the figures show when a graph has too many vertices to name."""

from typing import TYPE_CHECKING, Any

import numpy as np

from ..graph import Graph
from ..results.paths import answer_of
from .axes import axes, chart, legend, logarithmic, palette, titled
from .frames import parents_of
from .layout import positions
from .terms import Terms

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: The most vertices that are laid out, and the most edges that are drawn behind a tree.
_LAID_OUT, _EDGES = 5_000, 20_000
_MAP, _BINS = (6.4, 4.8), 50


def draw_bare(graph: Graph, pos: Any, ax: "Axes | None") -> "Axes":
    title = f"{graph.n:,} vertices, {graph.nedges:,} edges"
    if pos is None and not _has_a_shape(graph):
        ax = _histogram(graph.out_degrees, "out-degree", ax)
        logarithmic(ax.yaxis)
    else:
        xy, ax = positions(graph, pos), axes(ax, _MAP)
        _dots(ax, graph, xy, np.arange(graph.n), color=palette(ax)["blue"])
    return titled(ax, title)


def draw_solved(terms: Terms, route: list[int], title: str, pos: Any, ax: "Axes | None") -> "Axes":
    graph, answer = terms.result.graph, answer_of(terms.result)
    title = f"{title} ({answer.reached.sum():,} of {graph.n:,} vertices reached)"
    reached = np.flatnonzero(answer.reached & np.isfinite(answer.d))  # a source's width is ∞
    d, parents = answer.d[reached] * 1, parents_of(terms.result)
    if pos is None and not _has_a_shape(graph):
        ax = _histogram(d, terms.noun, ax)
        if route:
            mark = ax.axvline(answer.at(route[-1]), color=palette(ax)["red"], linestyle="--")
            legend(ax, [mark], ["target"])
        return titled(ax, title)
    xy, ax = positions(graph, pos), axes(ax, _MAP)
    colours, children = palette(ax), np.flatnonzero(parents >= 0)
    dots = _dots(ax, graph, xy, reached, c=d, cmap="viridis")
    ax.figure.colorbar(dots, ax=ax, label=terms.noun, shrink=0.7)
    if graph.n <= _EDGES:
        _segments(ax, xy[parents[children]], xy[children], colours["muted"], 0.7)
    ax.plot(*xy[route].T, color=colours["red"], linewidth=2.2, zorder=4)
    x, y = xy[terms.query.sources].T
    ax.scatter(x, y, 110, facecolors="none", edgecolors=colours["orange"], linewidths=2.5, zorder=5)
    return titled(ax, title)


def draw_weights(
    weights: np.ndarray, light: np.ndarray, delta: float, title: str, ax: "Axes | None"
) -> "Axes":
    ax, bins = chart(axes(ax), "weight", "edges"), _bins(weights)
    if light.any() and not light.all():  # let a bin end at Δ, so that none is of both kinds
        width, end = bins[1] - bins[0], delta if weights.dtype.kind == "f" else delta // 1 + 0.5
        if shift := (bins[0] - end) % width:
            bins = np.clip(np.append(bins, bins[-1] + width) - shift, bins[0], bins[-1])
    below, above = (np.histogram(weights[side], bins)[0] for side in (light, ~light))
    colours = palette(ax)
    hatched: dict[str, Any] = {
        "hatch": "///",
        "facecolor": colours["red"],
        "edgecolor": colours["paper"],
    }
    handles = [
        ax.stairs(below, bins, fill=True, color=colours["blue"]),
        ax.stairs(below + above, bins, baseline=below, fill=True, **hatched),
    ]
    ax.set_ylim(0, 1.25 * max((below + above).max(), 1))  # room for the legend
    legend(ax, handles, [f"light: w ≤ {delta:g}", f"heavy: w > {delta:g}"])
    return titled(ax, title)


def _has_a_shape(graph: Graph) -> bool:
    """Whether a layout is quick to compute, and has few enough edges to be readable."""
    return graph.n <= _LAID_OUT and graph.nedges <= 6 * graph.n


def _bins(values: np.ndarray) -> np.ndarray:
    """Bins that each hold equally many integers, so that no comb appears."""
    low, high = (float(values.min()), float(values.max())) if len(values) else (0, 0)
    if values.dtype.kind != "f" and max(high, -low) < 2**50:
        width = (high - low) // _BINS + 1
        return np.arange(low - 0.5, high + width, width)
    margin = 1e-9 * max(high, -low) if high > low else max(high, -low, 1) / 2
    return np.linspace(low - margin, high + margin, _BINS + 1)


def _histogram(values: np.ndarray, name: str, ax: "Axes | None") -> "Axes":
    ax = chart(axes(ax), name, "vertices")
    ax.stairs(*np.histogram(values, _bins(values)), fill=True, color=palette(ax)["blue"])
    return ax


def _dots(ax: "Axes", graph: Graph, xy: np.ndarray, shown: np.ndarray, **colour: Any) -> Any:
    """Some vertices in colour, over the rest and the edges in grey."""
    ax.set_aspect("equal")
    ax.set_axis_off()
    grey = palette(ax)["line"]
    if graph.nedges <= _EDGES:
        entries = graph.to_scipy().tocoo()
        _segments(ax, xy[entries.row], xy[entries.col], grey, 0.3)
    style = {"s": np.clip(9_000 / graph.n, 0.4, 45), "linewidths": 0, "zorder": 3}
    style["rasterized"] = graph.n > _LAID_OUT
    x, y = xy.T
    ax.scatter(np.delete(x, shown), np.delete(y, shown), color=grey, **style)
    return ax.scatter(x[shown], y[shown], **colour, **style)


def _segments(ax: "Axes", starts: np.ndarray, ends: np.ndarray, colour: str, width: float) -> None:
    points = np.stack([starts, ends, np.full(starts.shape, np.nan)], axis=1).reshape(-1, 2)
    ax.plot(*points.T, color=colour, linewidth=width)
