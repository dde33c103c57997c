"""Choosing a method for the user, and preparing a graph for many queries."""

from collections.abc import Callable
from functools import partial
from typing import Any, Unpack

from ..algebra import Search, Semiring, min_plus
from ..algebra.defaults import has_no_scale, quickest_step
from ..algebra.matrices import bands_of
from ..algebra.reach import has_cycle, reachable
from ..algebra.semirings import as_semiring
from ..algebra.shape import rounds_dominate, spreads_slowly
from ..algorithms.bellman_ford import bellman_ford, over
from ..algorithms.dawn import dawn, search_levels
from ..algorithms.delta_star_stepping import delta_star_stepping
from ..algorithms.delta_stepping import delta_stepping
from ..algorithms.eic import eic
from ..algorithms.rho_stepping import rho_stepping
from ..elimination.factorization import Factorization, factorize
from ..elimination.factors import factors_of
from ..elimination.hubs import labels_of
from ..errors import ParameterError
from ..graph import Graph, GraphLike, as_graph, fact, inside, is_known
from ..graph.through import departures, opened
from ..results.paths import ShortestPaths
from ..results.query import Options, Query, check_keywords, checked_threads, refuse_edge_counts
from ..threads import thread_limit
from .methods import NAMED

Solve = Callable[..., ShortestPaths]


def shortest_paths(
    A: GraphLike, s: Any, method: str = "auto", *, semiring: Any = None, **options: Any
) -> ShortestPaths:
    """Shortest paths from `s`, by a method chosen from the graph.

    Parameters
    ----------
    A
        A `Graph`, anything that `Graph` accepts, or a `Factorization`. `A[u, v]` is the edge u → v.
        Passing a `Graph` pays for the conversion once, and `prepare(A)` is quicker still.
    s
        One vertex, or a list, set or array of them: distances are to the nearest.
    method
        "auto", or the name of an algorithm's function, whose own parameters may then follow.
        After "auto", `stats.method` says which ran and `stats.reason` says why.
    semiring
        One of `sssp_la.algebra`'s, or its name: "max_min" gives the widest paths. Any but min.+
        runs Bellman-Ford's loop, and leaves its zero where there is no route.
    targets
        One vertex or several. The run stops once their distances are final. Other distances
        are then final or absent, never tentative.
    cutoff
        Vertices farther than this are left unreached, and no work is spent on them.
    direction
        "auto" chooses for each product. "push" gives the textbook's counts, whatever the `Graph`
        has cached, and "pull" always pulls.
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
    >>> shortest_paths(A, 0, semiring="max_min").path_to(2)
    [0, 2]
    """
    if method != "auto" and not (isinstance(method, str) and method in NAMED):
        raise ParameterError(f"method must be auto or one of {', '.join(NAMED)}; got {method!r}")
    chosen = None if method == "auto" else NAMED[method].function
    is_factored, A = (True, A.graph) if isinstance(A, Factorization) else (False, A)
    if semiring is not None and not (laws := as_semiring(semiring)).is_min_plus:
        if chosen not in (None, bellman_ford):
            raise ParameterError(
                f"{method} is written for min.+; under {laws.name}, leave the method out, "
                "or write a loop with sssp_la.algebra"
            )
        return _over(laws, A, s, options)
    if chosen is not None:
        return chosen(A, s, **options)
    check_keywords(options, "; for a method's own, name the method")
    with thread_limit(checked_threads(options.get("threads"))):
        graph = as_graph(A)
        chosen, reason = (_by_factors, "it is a factorization") if is_factored else _choose(graph)
    result = chosen(graph, s, **options)
    result.stats.reason = reason
    return result


def prepare(A: GraphLike, *, pairs: bool = False, threads: int | None = None) -> Graph:
    """A `Graph` with the work done that many queries repay. A `Graph` is returned itself.

    A shallow graph gets its transpose and its weight bands. A deep or small one, such as a road
    network, is factorized, and `shortest_paths` then answers as `Factorization.solve` does.
    `pairs` also builds hub labels where they fit, for quick pairs, tables and routes.

    Examples
    --------
    >>> from sssp_la.generators import road
    >>> shortest_paths(prepare(road(1000)), 0).stats.method
    'elimination'
    """
    with thread_limit(checked_threads(threads)):
        graph = A.graph if isinstance(A, Factorization) else as_graph(A)
        if pairs:
            labels_of(graph)
        if graph.weight_range[0] >= 0 and graph.nedges:
            inside(graph).edges.transposed()
            _factors_pay(graph)
            bands_of(graph)
        return graph


@fact
def _factors_pay(graph: Graph) -> bool:
    """Asking this factorizes the graph, so only `prepare` asks first."""
    if inside(graph).edges.is_shared:
        return False
    return rounds_dominate(graph) and factors_of(opened(graph)).shrinks(graph)


def _choose(graph: Graph) -> tuple[Solve, str]:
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
        wide = partial(delta_star_stepping, delta=quickest_step(graph), fusion=True)
        return wide, "the graph is small or deep, so rounds are the cost"
    return delta_star_stepping, "searches spread slowly, so nearly every edge must be read"


def _by_factors(graph: Graph, s: Any, **options: Any) -> ShortestPaths:
    return factorize(graph).solve(s, **options)


def _by_levels(graph: Graph, s: Any, **options: Unpack[Options]) -> ShortestPaths:
    with Search(graph, s, min_plus, name=dawn.__name__, **options) as S:
        search_levels(S, weight=graph.weight_range[0])
        return S.result({"direction": S.direction})


def _over(semiring: Semiring, A: GraphLike, s: Any, options: Any) -> ShortestPaths:
    refuse_edge_counts(semiring)
    with thread_limit(checked_threads(options.get("threads"))):
        graph = as_graph(A)
        if not semiring.selects:
            sources = Query.checked(graph, s, options, semiring=semiring).sources
            edges = inside(opened(graph)).edges
            if has_cycle(edges, reachable(edges, departures(graph, sources))):
                raise ParameterError(
                    f"the sum under {semiring.name} does not converge: a cycle can be reached, "
                    "so there are routes without end"
                )
    result = over(semiring, graph, s, **options)
    result.stats.reason = "the other methods are written for min.+"
    return result
