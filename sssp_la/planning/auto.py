"""Choosing a method for the user, and preparing a graph for many queries."""

from collections.abc import Callable
from typing import Any, Unpack

from ..algebra.shape import has_no_scale, rounds_dominate, spreads_slowly
from ..algorithms.bellman_ford import bellman_ford
from ..algorithms.dawn import dawn, search_levels
from ..algorithms.delta_star_stepping import delta_star_stepping
from ..algorithms.delta_stepping import delta_stepping
from ..algorithms.dijkstra import dijkstra
from ..algorithms.eic import eic
from ..algorithms.eic_settled import bands_of
from ..algorithms.label_setting import sp1, sp2
from ..algorithms.radius_stepping import radius_stepping
from ..algorithms.rho_stepping import rho_stepping
from ..algorithms.run import Run
from ..algorithms.stepping import stepping
from ..elimination.factorization import Factorization
from ..elimination.factors import factors_of
from ..errors import ParameterError
from ..graph import Graph, GraphLike, as_graph, fact, inside, is_known
from ..results.paths import ShortestPaths
from ..results.query import Options, check_keywords, checked_threads
from ..threads import thread_limit

Method = Callable[..., ShortestPaths]

#: The methods that need no argument beyond the graph and the source.
METHODS: dict[str, Method] = {
    method.__name__: method
    for method in (
        *(delta_stepping, delta_star_stepping, rho_stepping, radius_stepping),
        *(dijkstra, bellman_ford, sp1, sp2, eic, dawn),
    )
}


def shortest_paths(A: GraphLike, s: Any, method: str = "auto", **options: Any) -> ShortestPaths:
    """Shortest paths from `s`, by a method chosen from the graph.

    Parameters
    ----------
    A
        A `Graph`, or anything that `Graph` accepts. `A[u, v]` is the edge u → v. Passing a
        `Graph` pays for the conversion once, and `prepare(A)` is quicker still.
    s
        One vertex, or a list, set or array of them: distances are to the nearest.
    method
        "auto", or the name of an algorithm's function, whose own parameters may then follow.
        After "auto", `stats.method` says which ran and `stats.reason` says why.
    targets
        One vertex or several. The run stops once their distances are final. Other distances
        are then final or absent, never tentative.
    cutoff
        Vertices farther than this are left unreached, and no work is spent on them.
    threads
        The most threads to use. The default is GraphBLAS's own.
    trace
        True records every step in the result's `trace`.
    progress
        True shows a progress bar.

    Raises
    ------
    VertexError
        If a source or a target is not in the graph.
    NegativeCycleError
        If a cycle of negative length can be reached from `s`.
    DistanceOverflowError
        If a distance does not fit 64 bits.

    Examples
    --------
    >>> A = [[0, 1, 4, 0, 0], [0, 0, 2, 7, 0], [0, 0, 0, 1, 0], [0, 0, 0, 0, 3], [0, 0, 0, 0, 0]]
    >>> shortest_paths(A, 0, cutoff=4).distances
    array([ 0.,  1.,  3.,  4., inf])
    >>> shortest_paths(A, [0, 3]).nearest.tolist()
    [0, 0, 0, 3, 3]
    """
    if method != "auto":
        named = {**METHODS, "stepping": stepping}
        if not isinstance(method, str) or method not in named:
            raise ParameterError(
                f"method must be auto or one of {', '.join(named)}; got {method!r}"
            )
        return named[method](A, s, **options)
    check_keywords(options, "; for a method's own, name the method")
    with thread_limit(checked_threads(options.get("threads"))):
        graph = as_graph(A)
        chosen, reason = _choose(graph)
    result = chosen(graph, s, **options)
    result.stats.reason = reason
    return result


def prepare(A: GraphLike, *, threads: int | None = None) -> Graph:
    """A `Graph` with the work done that many queries repay. A `Graph` is returned itself.

    A shallow graph gets its transpose and its weight bands. A deep or small one, such as a road
    network, is factorized, and `shortest_paths` then answers as `Factorization.solve` does.

    Examples
    --------
    >>> from sssp_la.generators import road
    >>> shortest_paths(prepare(road(1000)), 0).stats.method
    'elimination'
    """
    with thread_limit(checked_threads(threads)):
        graph = as_graph(A)
        if graph.weight_range[0] >= 0 and graph.nedges:
            inside(graph).edges.transposed()
            _factors_pay(graph)
            bands_of(graph)
        return graph


@fact
def _factors_pay(graph: Graph) -> bool:
    """Asking this factorizes the graph, so only `prepare` asks first."""
    return rounds_dominate(graph) and factors_of(graph).shrinks(graph)


def _choose(graph: Graph) -> tuple[Method, str]:
    lightest, heaviest = graph.weight_range
    if lightest < 0:
        return bellman_ford, "some weights are negative"
    if is_known(_factors_pay, graph) and _factors_pay(graph):
        return _by_factors, "the graph has been factorized"
    if lightest == heaviest:
        return _by_levels, "all weights are equal"
    is_shallow = not (rounds_dominate(graph) or spreads_slowly(graph))
    if is_shallow and (inside(graph).used or is_known(bands_of, graph)):
        return eic, "the graph is shallow and has been used before, so weight bands pay"
    if has_no_scale(graph):
        return rho_stepping, "the weights span many powers of ten, so no one delta fits"
    if is_shallow:
        return delta_stepping, "the graph is shallow, and one call cannot repay weight bands"
    if rounds_dominate(graph):
        return delta_star_stepping, "the graph is small or deep, so rounds are the cost"
    return delta_star_stepping, "searches spread slowly, so nearly every edge must be read"


def _by_factors(graph: Graph, s: Any, **options: Any) -> ShortestPaths:
    return Factorization(graph, factors_of(graph)).solve(s, **options)


def _by_levels(graph: Graph, s: Any, **options: Unpack[Options]) -> ShortestPaths:
    with Run("dawn", graph, s, options) as run:
        return search_levels(run, "auto", weight=run.A.lightest)
