"""Figures of a graph and of one product."""

from collections.abc import Callable
from itertools import islice
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import sparse

from ..errors import ParameterError
from ..graph import GraphLike, as_graph, inside
from ..results.paths import ShortestPaths, answer_of
from ..results.query import positive_number
from ..results.trace import Step, describe_threshold
from . import large
from .axes import font_scale, show
from .frames import checked_step, frames, is_detailed, run_of, trace_of
from .grid import side_by_side
from .matrix import Matrix
from .network import Network, Searched
from .shapes import DETAILED, short_names, short_number
from .summary import counts
from .terms import Terms

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: Past this many vertices, a product shows only the rows and columns that it uses.
_WHOLE = 25


def draw_graph(
    result: ShortestPaths | GraphLike,
    step: int | None = None,
    *,
    target: Any = None,
    pos: Any = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw the graph, with each vertex's distance and the tree of shortest routes.

    If the graph has more than 64 vertices, each vertex is a dot that is coloured by its distance.
    If it also has more than 5,000 vertices, or more than 6 edges for each vertex, the figure is a
    histogram of the distances unless `pos` is given.

    Parameters
    ----------
    result
        The result of a search. A graph, or anything that `Graph` accepts, is drawn without values.
    step
        An index into `result.trace`. The figure then shows the search as it was after that step.
    target
        A vertex, whose route is marked.
    pos
        A mapping from each vertex to (x, y), an array with one such row for each position, or
        the path of a DIMACS .co file.
    ax
        The axes to draw on, which are returned. By default, those of a new figure.

    Raises
    ------
    ParameterError
        If both `step` and `target` are given, if `step` is given for a result without a trace or
        lies outside the trace, or if `pos` lacks a vertex.
    NoPathError
        If the search found no route to `target`.

    Examples
    --------
    >>> from sssp_la import dijkstra
    >>> draw_graph(dijkstra([[0, 2, 9], [0, 0, 3], [0, 0, 0]], 0), target=2).get_title()
    'From 0 to 2: distance 5'
    """
    if step is not None:
        if target is not None:
            raise ParameterError("give step or target, not both: a route is known at the end")
        return _draw_step(result, step, ax, lambda terms: Searched(terms, pos, font_scale()))
    if not isinstance(result, ShortestPaths):
        if target is not None:
            raise ParameterError("target needs the result of a run, not a graph")
        graph = as_graph(result)
        if graph.n > DETAILED:
            return large.draw_bare(graph, pos, ax)
        return show(Network(graph, pos, zoom=font_scale()).bare(), "", ax)
    route = [] if target is None else answer_of(result).route(target).tolist()
    terms = Terms(result)
    if result.graph.n > DETAILED:
        return large.draw_solved(terms, route, _heading(terms, route), pos, ax)
    return show(Searched(terms, pos, font_scale()).solved(route), _heading(terms, route), ax)


def draw_product(result: ShortestPaths, step: int = 1, *, ax: "Axes | None" = None) -> "Axes":
    """Draw one step's product: its operands, its mask, its result, and d before and after.

    `result` must come from a search with `trace=True`, and `step` is an index into its trace.
    Otherwise the call raises `ParameterError`. `ax` is as for `draw_graph`.

    If the graph has more than 25 vertices, the figure shows only the rows and columns in use. If it
    has more than 64, the figure shows the step's counts as shares of the graph.

    Examples
    --------
    >>> from sssp_la import dijkstra
    >>> draw_product(dijkstra([[0, 2, 9], [0, 0, 3], [0, 0, 0]], 0, trace=True), 2).get_title()
    'Round 2:  d min= f min.+ A    (d ≤ 2)'
    """
    return _draw_step(result, step, ax, lambda terms: Matrix(terms, _WHOLE))


def draw_split(A: GraphLike, delta: float, *, pos: Any = None, ax: "Axes | None" = None) -> "Axes":
    """Draw the graph `A` with its edges split into light and heavy, as Δ-stepping splits them.

    An edge is light if its weight is at most `delta`. The call raises `ParameterError` unless
    `delta` is greater than 0. If the graph has more than 64 vertices, the figure is a histogram of
    the weights. `pos` and `ax` are as for `draw_graph`.

    Examples
    --------
    >>> draw_split([[0, 2, 9], [0, 0, 3], [0, 0, 0]], 3).get_title()
    'Δ = 3: 2 light and 1 heavy entries of A'
    """
    graph, delta = as_graph(A), positive_number("delta", delta)
    entries = graph.to_scipy().tocoo()
    light = entries.data <= inside(graph).numbers.at_most(delta)
    title = f"Δ = {delta:g}: {light.sum():,} light and {(~light).sum():,} heavy entries of A"
    if graph.n > DETAILED:
        return large.draw_weights(entries.data, light, delta, title, ax)
    chosen = np.zeros(entries.shape, bool)
    chosen[entries.row, entries.col] = light
    return show(Network(graph, pos, zoom=font_scale()).split(delta, chosen), title, ax)


def draw_matrix(A: GraphLike, delta: float | None = None, *, ax: "Axes | None" = None) -> "Axes":
    """Draw the matrix of the graph `A`, in which row u and column v hold the weight of u → v.

    With `delta`, the figure shows the light part A_L, whose weights are at most `delta`, beside the
    heavy part A_H. The call raises `ParameterError` unless `delta` is greater than 0. If the graph
    has more than 64 vertices, the figure shows only where the entries lie. `ax` is as for
    `draw_graph`.

    Examples
    --------
    >>> draw_matrix([[0, 2, 9], [0, 0, 3], [0, 0, 0]], 3).get_title()
    'A = A_L ⊕ A_H, with Δ = 3'
    """
    graph = as_graph(A)
    entries = graph.to_scipy().tocoo()
    names = short_names(graph.labels[: DETAILED + 1].tolist())
    if delta is None:
        return show(side_by_side({f"A: {_count(entries)}": (entries, "blue")}, names), "", ax)
    delta = positive_number("delta", delta)
    is_light = entries.data <= inside(graph).numbers.at_most(delta)
    light, heavy = (
        sparse.coo_array((entries.data[k], (entries.row[k], entries.col[k])), entries.shape)
        for k in (is_light, ~is_light)
    )
    parts = {
        f"A_L, w ≤ {delta:g}: {_count(light)}": (light, "blue"),
        f"A_H, w > {delta:g}: {_count(heavy)}": (heavy, "red"),
    }
    return show(side_by_side(parts, names), f"A = A_L ⊕ A_H, with Δ = {delta:g}", ax)


def _count(A: sparse.coo_array) -> str:
    return "1 entry" if A.nnz == 1 else f"{A.nnz:,} entries"


def _draw_step(
    result: ShortestPaths, step: Any, ax: "Axes | None", view: Callable[[Terms], Searched | Matrix]
) -> "Axes":
    trace = trace_of(result := run_of(result))
    index = checked_step(step, len(trace))
    if is_detailed(result):
        picture = view(Terms(result)).during(next(islice(frames(result), index, None)))
    else:
        final = sum(sum(earlier.final_counts.values()) for earlier in trace[: index + 1])
        picture = counts(result.graph, trace[index], final)
    return show(picture, _caption(trace[index], trace[index - 1]), ax)


def _caption(step: Step, last: Step) -> str:
    """The threshold is said to bound d only if the values in the frontier bear that out."""
    limit = ""
    if step.threshold is not None and abs(step.threshold) < np.inf:
        bound, is_true = describe_threshold(step), False
        if last.distances is not None and step.frontier is not None:
            excess = last.distances[step.frontier] - step.threshold
            is_true = bool((excess >= 0 if bound[0] == "≥" else excess <= 0).all())
        limit = f"    ({'d' if is_true else 'threshold'} {bound})"
    return f"Round {step.round:,}:  {step.formula}{limit}"


def _heading(terms: Terms, route: list[int]) -> str:
    sources = terms.query.sources
    if route:
        first, last = terms.short([route[0], route[-1]])
        value = short_number(answer_of(terms.result).at(route[-1]))
        return f"From {first} to {last}: {terms.noun} {value}"
    origin = terms.short(sources)[0] if len(sources) == 1 else f"{len(sources):,} sources"
    subject = ("Hops" if terms.query.hops else "Distances") if terms.laws.is_min_plus else ""
    return f"{subject or terms.subject} from {origin}"
