"""Charts that compare runs."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from ..algorithms.delta_stepping import delta_stepping
from ..display import one_line
from ..errors import ParameterError
from ..graph import Graph, GraphLike, as_graph
from ..results.paths import ShortestPaths
from ..results.query import positive_number
from ..results.stats import Stats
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
#: A sweep times each Δ this often, or until it has had this many seconds.
_TRIES, _PATIENCE = 3, 0.2


def plot_frontiers(results: Results, *, ax: "Axes | None" = None) -> "Axes":
    """The size of the frontier in each round, one line for each traced run.

    `results` is one result, several, or a mapping from a name for the legend to each. A run of
    more than 120 rounds is drawn as the means of groups of rounds.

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
    ax = _plot(series, ax, "round", "vertices in the frontier")
    if _is_wide([max(sizes, default=0) for _, _, sizes in series]):
        logarithmic(ax.yaxis)
    else:
        ax.set_ylim(bottom=0)
        ax.yaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    return ax


def plot_final(results: Results, *, by: str = "round", ax: "Axes | None" = None) -> "Axes":
    """The share of the reached vertices whose distance is known to be final, as a run goes on.

    `by` is "round" or "seconds"; the seconds include the cost of tracing. `results` is as for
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
        series.append((name, [getattr(step, by) for step in trace], 100 * final / final[-1]))
    ax = _plot(series, ax, by, "final, % of the vertices reached", drawstyle="steps-post")
    ax.set_ylim(0, 103)
    return ax


def plot_delta_sweep(
    A: GraphLike, s: Any, deltas: Iterable[float] | None = None, *, ax: "Axes | None" = None
) -> "Axes":
    """Run `delta_stepping` with each Δ, and plot its rounds, edges scanned and time.

    Each is drawn as a multiple of its least value, which the legend gives. A quick run is timed
    as the best of three. By default Δ doubles from 1/256 to 64 times the heaviest weight. A line
    marks the Δ that the library chooses.

    Examples
    --------
    >>> from sssp_la import generators
    >>> ax = plot_delta_sweep(generators.grid(8), 0, [10, 100, 1000])
    >>> ax.lines[0].get_xdata().tolist()
    [10, 100, 1000]
    """
    graph = as_graph(A)
    chosen = delta_stepping(graph, s).stats.parameters["delta"]  # also warms the graph
    widths = _default_deltas(graph) if deltas is None else _checked_deltas(deltas)
    runs = [_quickest(graph, s, delta) for delta in widths]
    costs: dict[str, list[float]] = {
        "rounds": [run.rounds for run in runs],
        "edges scanned": [max(run.edges_scanned, 1) for run in runs],
        "milliseconds": [1000 * run.seconds for run in runs],
    }
    series = []
    for name, cost in costs.items():
        least = min(cost)
        shown = f"{least:,}" if isinstance(least, int) else f"{least:,.1f}"
        series.append((f"{name} (least: {shown})", widths, np.divide(cost, least)))
    ax = _plot(series, ax, "Δ", "multiple of the least")
    logarithmic(ax.xaxis)
    logarithmic(ax.yaxis, "×")
    top = max(2, *(multiples.max() for _, _, multiples in series)) ** 1.45
    ax.set_ylim(top**-0.03, top)  # the top 30% is left to the legend
    if widths[0] <= chosen <= widths[-1]:
        line = ax.axvline(chosen, 0, 0.7, color=palette(ax)["muted"], linewidth=1, linestyle=":")
        names = [name for name, _, _ in series]
        legend(ax, [*ax.lines[-4:-1], line], [*names, f"default Δ = {chosen:g}"])
    return ax


def _averaged(sizes: list[int]) -> tuple[list[float], list[float]]:
    """The middle round and the mean size of each group. The first groups are single rounds."""
    starts = np.unique((_GROUP ** np.arange(0, np.log(len(sizes)) / np.log(_GROUP))).astype(int))
    lengths = np.diff(starts, append=len(sizes) + 1)
    means = np.add.reduceat(sizes, starts - 1) / lengths
    return (starts + (lengths - 1) / 2).tolist(), means.tolist()


def _quickest(graph: Graph, s: Any, delta: float) -> Stats:
    runs: list[Stats] = []
    while len(runs) < _TRIES and sum(run.seconds for run in runs) < _PATIENCE:
        runs.append(delta_stepping(graph, s, delta).stats)
    return min(runs, key=lambda run: run.seconds)


def _default_deltas(graph: Graph) -> list[float]:
    """Around the heaviest weight: far below it is Dijkstra, and far above it Bellman-Ford."""
    return ((graph.weight_range[1] or 1) * 2.0 ** np.arange(-8, 7)).tolist()


def _checked_deltas(deltas: Any) -> list[float]:
    listed = deltas if isinstance(deltas, Iterable) else []
    widths = sorted(positive_number("each delta", delta) for delta in listed)
    if not widths or widths[-1] == np.inf:
        raise ParameterError(f"deltas must be a list of finite numbers; got {deltas!r}")
    return widths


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


def _is_wide(values: list[float]) -> bool:
    return max(values) > _WIDE * min(values) > 0


def _plot(
    series: list[tuple[str, Any, Any]], ax: "Axes | None", xlabel: str, ylabel: str, **style: Any
) -> "Axes":
    """Lines differ in colour, dash and marker, so that none of these has to be enough."""
    ax = chart(axes(ax), xlabel, ylabel)
    colours, lines = palette(ax), []
    for k, (_, x, y) in enumerate(series):
        style["color"], style["linestyle"] = colours[_COLOURS[k % 6]], _DASHES[k % 5]
        style["marker"] = _MARKERS[k % 7] if len(x) <= _MARKED else ""
        lines += ax.plot(np.array(x), np.array(y), linewidth=1.7, markersize=4, **style)
    legend(ax, lines, [name for name, _, _ in series])
    if _is_wide([max(x, default=0) for _, x, _ in series]):
        logarithmic(ax.xaxis)
    elif xlabel == "round":
        ax.xaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    return ax
