"""Charts of traced runs."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from ..display import one_line
from ..errors import ParameterError
from ..results.paths import ShortestPaths, answer_of
from .axes import axes, chart, legend, logarithmic, palette
from .frames import trace_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: One result, several, or a mapping from a name for the legend to each.
Results: TypeAlias = ShortestPaths | Iterable[ShortestPaths] | Mapping[Any, ShortestPaths]

_COLOURS = ("blue", "orange", "green", "red", "purple", "ink")
_DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)))
_MARKERS = "os^DvPX"
#: A series has markers up to this many points. An axis is logarithmic past this ratio.
_MARKED, _WIDE = 40, 10
#: A longer run is averaged over groups of rounds, each ending at this multiple of its start.
_EVERY_ROUND, _GROUP = 120, 1.15


def plot_frontiers(results: Results, *, ax: "Axes | None" = None) -> "Axes":
    """Plot the size of the frontier in each round, with one line for each search.

    `results` is one result, a list of results, or a dict whose keys name the lines. The call raises
    `ParameterError` if a result has no trace. A search of more than 120 rounds is drawn as the
    means of groups of rounds. `ax` is as for `draw_graph`.

    Examples
    --------
    >>> from sssp_la import bellman_ford, dijkstra, generators
    >>> A = generators.grid(8)
    >>> len(plot_frontiers([f(A, 0, trace=True) for f in (dijkstra, bellman_ford)]).lines)
    2
    """
    series: list[tuple[str, Any, Any]] = []
    for name, result in _named(results):
        sizes = [step.frontier_size for step in trace_of(result) if step.semiring]  # products only
        if len(sizes) > _EVERY_ROUND:
            series.append((f"{name} (averaged)", *_averaged(sizes)))
        else:
            series.append((name, list(range(1, len(sizes) + 1)), sizes))
    ax = plot_lines(series, ax, "round", "vertices in the frontier")
    if is_wide([max(sizes, default=0) for _, _, sizes in series]):
        logarithmic(ax.yaxis)
    else:
        ax.set_ylim(bottom=0)
        ax.yaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    return ax


def plot_final(results: Results, *, by: str = "round", ax: "Axes | None" = None) -> "Axes":
    """Plot the share of the reached vertices that a search has declared final, as it goes on.

    `by` chooses the horizontal axis, and is "round" or "seconds". The seconds include the cost of
    tracing. Any other value raises `ParameterError`. `results` and `ax` are as for
    `plot_frontiers`.

    Examples
    --------
    >>> from sssp_la import dijkstra
    >>> ax = plot_final(dijkstra([[0, 2], [0, 0]], 0, trace=True))
    >>> ax.lines[0].get_ydata().tolist()
    [50.0, 100.0, 100.0]
    """
    if by not in ("round", "seconds"):
        raise ParameterError(f"by must be 'round' or 'seconds'; got {by!r}")
    series = []
    for name, result in _named(results):
        trace = trace_of(result)
        final = np.cumsum([sum(step.final_counts.values()) for step in trace])
        whole = max(final[-1], answer_of(result).reached.sum(), 1)
        series.append((name, [getattr(step, by) for step in trace], 100 * final / whole))
    ax = plot_lines(series, ax, by, "final, % of the vertices reached", drawstyle="steps-post")
    ax.set_ylim(0, 103)
    return ax


def _averaged(sizes: list[int]) -> tuple[list[float], list[float]]:
    """The middle round and the mean size of each group. The first groups are single rounds."""
    starts = np.unique((_GROUP ** np.arange(0, np.log(len(sizes)) / np.log(_GROUP))).astype(int))
    lengths = np.diff(starts, append=len(sizes) + 1)
    means = np.add.reduceat(sizes, starts - 1) / lengths
    return (starts + (lengths - 1) / 2).tolist(), means.tolist()


def _named(results: Results) -> list[tuple[str, ShortestPaths]]:
    """Runs of one method are told apart by the parameters in which they differ."""
    if isinstance(results, Mapping) and results:
        return [(one_line(name), result) for name, result in results.items()]
    several = isinstance(results, Iterable) and not isinstance(results, ShortestPaths)
    runs: list[Any] = list(results) if several else [results]
    if not runs:
        raise ParameterError("no result was given; pass one, or a list of them")
    for run in runs:
        trace_of(run)
    named = []
    for run in runs:
        peers = [peer.stats.parameters for peer in runs if peer.stats.method == run.stats.method]
        differences = [
            f"{key}={value:g}" if isinstance(value, float) else f"{key}={value}"
            for key, value in run.stats.parameters.items()
            if any(peer.get(key) != value for peer in peers)
        ]
        named.append((", ".join([run.stats.method, *differences]), run))
    return named


def is_wide(values: list[float]) -> bool:
    return max(values) > _WIDE * min(values) > 0


def plot_lines(
    series: list[tuple[str, Any, Any]],
    ax: "Axes | None",
    xlabel: str,
    ylabel: str,
    is_joined: bool = True,
    **style: Any,
) -> "Axes":
    """The lines differ in colour, dashes and markers, so they can be told apart in grey too."""
    ax = chart(axes(ax), xlabel, ylabel)
    colours, lines = palette(ax), []
    for k, (_, x, y) in enumerate(series):
        style["color"], style["linestyle"] = colours[_COLOURS[k % 6]], _DASHES[k % 5]
        style["marker"] = _MARKERS[k % 7] if len(x) <= _MARKED or not is_joined else ""
        style["linestyle"] = style["linestyle"] if is_joined else "none"
        lines += ax.plot(np.array(x), np.array(y), linewidth=1.7, markersize=4, **style)
    legend(ax, lines, [name for name, _, _ in series])
    if is_joined and is_wide([max(x, default=0) for _, x, _ in series]):
        logarithmic(ax.xaxis)
    elif xlabel == "round":
        ax.xaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    return ax
