"""Charts of the tables that `compare` makes."""

from collections import defaultdict
from collections.abc import Iterable
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np

from ..algorithms.delta_stepping import delta_stepping
from ..display import one_line
from ..errors import ParameterError
from ..experiments.compare import compare
from ..experiments.table import Comparison
from ..graph import Graph, GraphLike, as_graph
from ..results.query import positive_number
from .axes import legend, logarithmic, palette
from .charts import is_wide, plot_lines

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot_comparison(table: Comparison, x: str, y: str, *, ax: "Axes | None" = None) -> "Axes":
    """Plot the column `y` of a table from `compare` against its column `x`.

    The plot has a line for each method, each graph and each value of an option that was given as a
    list, unless that column is on an axis. Each point is the median over the sources. Rows that
    lack either value are left out, and so are wrong answers.

    `table` may also be a DataFrame with some of the table's rows, and `ax` is as for `draw_graph`.
    The call raises `ParameterError` if a column does not exist, or if no row has both values.

    Examples
    --------
    >>> from sssp_la import compare, generators
    >>> table = compare(generators.grid(8), "delta_stepping", delta=[10, 100])
    >>> plot_comparison(table, "delta", "rounds").lines[0].get_xdata().tolist()
    [10, 100]
    """
    rows, swept = _rows_and_sweeps(table)
    # This is decided before any row is left out, so that a line that remains alone keeps its name.
    varying = [k for k in ("method", "graph") if _varies(rows, k)]
    for name in x, y:
        if rows and name not in rows[0]:
            raise ParameterError(f"no column {name!r}; the columns are {', '.join(rows[0])}")
    if "verdict" not in (x, y):  # A wrong answer must not pass for a quick one.
        rows = [row for row in rows if row.get("verdict", "right") == "right"]
    if not (rows := [row for row in rows if row[x] is not None and row[y] is not None]):
        raise ParameterError(f"no row with a right answer has both {x} and {y}")
    (xs, x_names), (ys, y_names) = (_coordinates([row[k] for row in rows]) for k in (x, y))
    # The size of a graph stands for the graph, so that a line can join several graphs.
    shown = {x, y, *(["graph"] if x in ("vertices", "edges") else [])}
    varying += [k for k in swept if _varies(rows, k)]
    apart = [k for k in varying if k not in shown]
    points: dict[str, dict[Any, list[Any]]] = defaultdict(lambda: defaultdict(list))
    for row, across, up in zip(rows, xs, ys, strict=True):
        points[_series_name(row, apart) or y][across].append(up)
    series: list[Any] = []
    for name, found in points.items():
        pairs = [
            (k, v)
            for k in sorted(found)
            for v in ({*found[k]} if y_names else [np.median(found[k])])
        ]
        series.append((name, *zip(*pairs, strict=True)))
    ax = plot_lines(series, ax, x, y, is_joined=not (x_names or y_names))
    for axis, names in (ax.xaxis, x_names), (ax.yaxis, y_names):
        axis.label.set(parse_math=False, usetex=False)
        if names:
            slant: Any = {"rotation": 30, "ha": "right"} if axis is ax.xaxis else {}
            axis.set_ticks(range(len(names)), names, parse_math=False, usetex=False, **slant)
    if not (x_names or y_names) and is_wide(xs):
        logarithmic(ax.xaxis)
    if not y_names and is_wide(ys):
        logarithmic(ax.yaxis)
    return ax


def _rows_and_sweeps(table: Any) -> tuple[list[dict[str, Any]], Iterable[str]]:
    if isinstance(table, Comparison):
        return list(table), table.swept
    if not hasattr(table, "notna"):
        raise ParameterError(f"expected the table from compare; got {type(table).__name__}")
    rows = table.astype(object).where(table.notna(), None).to_dict("records")
    # The parameters stand between these two columns. A swept one varies within a single problem.
    names, problem = list(table.columns), ["graph", "method", "source"]
    if not {*problem, "rounds"} <= set(names):
        return rows, ()
    parameters = names[names.index("source") + 1 : names.index("rounds")]
    counts = table.astype(str).groupby(problem)[parameters].nunique()
    return rows, [name for name in parameters if (counts[name] > 1).any()]


def _coordinates(cells: list[Any]) -> tuple[list[Any], list[str]]:
    """Numbers stand for themselves. Other cells are numbered, and their names come second."""
    if all(
        isinstance(x, Real) and not isinstance(x, bool) and np.isfinite(float(x)) for x in cells
    ):
        return cells, []
    names = list(dict.fromkeys(map(one_line, cells)))
    return [names.index(one_line(cell)) for cell in cells], names


def _varies(rows: list[dict[str, Any]], column: str) -> bool:
    return len({str(row.get(column)) for row in rows}) > 1


def _series_name(row: dict[str, Any], columns: list[str]) -> str:
    given = [k for k in columns if row[k] is not None]
    return one_line(
        ", ".join(row[k] if k in ("method", "graph") else f"{k}={row[k]}" for k in given)
    )


def plot_delta_sweep(
    A: GraphLike, s: Any, deltas: Iterable[float] | None = None, *, ax: "Axes | None" = None
) -> "Axes":
    """Run `delta_stepping` with each Δ, and plot its rounds, edges scanned and time.

    Each of the three costs is drawn as a multiple of its least value, which the legend gives. The
    searches run through `compare`, which times them. A dotted line marks the Δ that the library
    would choose.

    `A` and `s` are as for `delta_stepping`, and `ax` is as for `draw_graph`. `deltas` lists finite
    numbers above 0, and anything else raises `ParameterError`. By default, Δ doubles from 1/256 of
    the heaviest weight to 64 times that weight.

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
    table = compare([graph], "delta_stepping", sources=[s], delta=widths)
    if faults := list(filter(None, table["problem"])):
        raise ParameterError(faults[0])
    costs: dict[str, list[float]] = {
        "rounds": table["rounds"],
        "edges scanned": [max(count, 1) for count in table["edges_scanned"]],
        "milliseconds": [1000 * seconds for seconds in table["seconds"]],
    }
    series = []
    for name, cost in costs.items():
        least = min(cost)
        shown = f"{least:,}" if isinstance(least, int) else f"{least:,.1f}"
        series.append((f"{name} (least: {shown})", widths, np.divide(cost, least)))
    ax = plot_lines(series, ax, "Δ", "multiple of the least")
    logarithmic(ax.xaxis)
    logarithmic(ax.yaxis, "×")
    top = max(2, *(multiples.max() for _, _, multiples in series)) ** 1.45
    ax.set_ylim(top**-0.03, top)  # the top 30% is left to the legend
    if widths[0] <= chosen <= widths[-1]:
        line = ax.axvline(chosen, 0, 0.7, color=palette(ax)["muted"], linewidth=1, linestyle=":")
        names = [name for name, _, _ in series]
        legend(ax, [*ax.lines[-4:-1], line], [*names, f"default Δ = {chosen:g}"])
    return ax


def _default_deltas(graph: Graph) -> list[float]:
    """The smallest of these values acts like Dijkstra, and the largest like Bellman-Ford."""
    return ((graph.weight_range[1] or 1) * 2.0 ** np.arange(-8, 7)).tolist()


def _checked_deltas(deltas: Any) -> list[float]:
    listed = deltas if isinstance(deltas, Iterable) else []
    widths = sorted(positive_number("each delta", delta) for delta in listed)
    if not widths or widths[-1] == np.inf:
        raise ParameterError(f"deltas must be a list of finite numbers; got {deltas!r}")
    return widths
