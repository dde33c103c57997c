"""`shortest_paths`, which chooses a method, and `prepare`, which speeds up later searches."""

from collections.abc import Callable
from typing import Any, cast

from ..algebra import Semiring
from ..algebra.semirings import as_semiring
from ..algebra.session import graph_for
from ..algorithms.bellman_ford import bellman_ford, over
from ..analysis.reach import reaches_cycle
from ..analysis.shape import rounds_dominate
from ..analysis.weight_ranges import bands_of
from ..elimination.factorization import Factorization, factorize, factors_in
from ..elimination.factors import Factors, can_prune
from ..elimination.hubs import labels_of
from ..errors import ParameterError
from ..graph import Graph, GraphLike, as_graph, inside
from ..results.paths import ShortestPaths
from ..results.query import Options, Query, check_keywords, checked_threads, require_route_values
from ..threads import thread_limit
from .choice import factors_pay, solve
from .methods import NAMED


def shortest_paths(
    A: GraphLike, s: Any, method: str = "auto", *, semiring: Any = None, **options: Any
) -> ShortestPaths:
    """Find the shortest paths from `s`, by a method that is chosen to suit the graph.

    Parameters
    ----------
    A
        A `Graph`, anything that `Graph` accepts, or a `Factorization`. `A[u, v]` is the weight of
        the edge u → v. Other inputs are converted on every call, so for several searches pass a
        `Graph`, or the result of `prepare(A)`.
    s
        The source vertex. With a list, set or array of sources, each distance is measured from the
        nearest source. A dict from vertices to numbers starts each source at its own distance,
        which is called its offset.
    method
        "auto" chooses the method. The result's `stats.method` then names the choice, and
        `stats.reason` explains it. You can instead name "delta_stepping", "delta_star_stepping",
        "rho_stepping", "radius_stepping", "dijkstra", "stepping", "bellman_ford", "dawn", "a_star",
        "sp1", "sp2" or "eic", and pass that function's own parameters by keyword. The names
        "topological_order", "elimination" and "hub_labels" are accepted too.
    semiring
        A semiring of `sssp_la.algebra`, or its name. The default is "min_plus", and "max_min" gives
        the widest paths. Every semiring except min.+ runs Bellman-Ford's loop, and a vertex with no
        route gets the semiring's zero.
    targets
        One vertex or several. The search stops once their distances are final. Every other vertex
        then either has its final distance or is reported as unreached.
    cutoff
        A number. Vertices that are farther away are reported as unreached. Unless a weight is
        negative, the search spends no work on them.
    unweighted
        True counts every edge as 1.
    direction
        "push" computes each product from the edges that leave the frontier, and gives the
        textbook's counts. "pull" uses the edges that enter the vertices which may still change.
        "auto", the default, chooses the cheaper way for each product.
    threads
        The most threads to use, 1 or more. By default GraphBLAS decides.
    trace
        True records every step in the result's `trace`.
    progress
        True shows a progress bar.

    Raises
    ------
    VertexError
        If a source or a target is not in the graph.
    ParameterError
        If an argument has a value that the call cannot use.
    NegativeWeightError
        If a weight is negative, and the method or semiring that you name does not allow that.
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
    chosen = _named(method, options)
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
    return solve(graph_for(A, cast(Options, options)), s, options, is_factored)


def prepare(A: GraphLike, *, pairs: bool = False, threads: int | None = None) -> Graph:
    """Do the work in advance that makes many searches of one graph quicker, and return a `Graph`.

    The graph gets its transpose and the weight bands that `eic` uses. It is also factorized if
    elimination shrinks it, as on road networks, and on shallow graphs in which many edges are on no
    shortest path. `shortest_paths` then answers as `Factorization.solve` does. A graph with a
    negative weight gets none of this.

    Parameters
    ----------
    A
        A `Graph`, anything that `Graph` accepts, or a `Factorization`. If `A` is a `Graph`, the
        work is stored in `A`, and `A` itself is returned.
    pairs
        True also builds hub labels if they fit. They are an index that answers queries for pairs of
        vertices, small tables and routes quickly.
    threads
        The most threads to use, 1 or more. By default GraphBLAS decides.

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
            bands_of(graph)
            if (rounds_dominate(graph) or can_prune(graph)) and factors_pay(graph):
                _ready_core(factors_in(factorize(graph)))
        return graph


def _named(method: Any, options: dict[str, Any]) -> Callable[..., ShortestPaths] | None:
    """Return the function for any name that `stats.method` can hold, or None for "auto"."""
    prepared = {"elimination": _by_elimination, "hub_labels": _by_hub_labels}
    if not isinstance(method, str) or method not in ("auto", *NAMED, *prepared):
        names = ", ".join([*NAMED, *prepared])
        raise ParameterError(f"method must be auto or one of {names}; got {method!r}")
    if method == "a_star" and not {"target", "heuristic"} <= options.keys():
        raise ParameterError("the method a_star needs the keywords target and heuristic")
    return NAMED[method].function if method in NAMED else prepared.get(method)


def _by_elimination(
    A: GraphLike, s: Any, *, levels: Any = None, core: Any = None, **options: Any
) -> ShortestPaths:
    """`levels` and `core` are ignored. They are here because `stats.parameters` has them."""
    if options.get("unweighted"):
        return shortest_paths(A, s, **options)
    return factorize(A, threads=options.get("threads")).solve(s, **options)


def _by_hub_labels(A: GraphLike, s: Any, **options: Any) -> ShortestPaths:
    return _by_elimination(prepare(A, pairs=True, threads=options.get("threads")), s, **options)


def _ready_core(F: Factors) -> None:
    if F.closure is None and not rounds_dominate(F.core):
        inside(F.core).edges.transposed()
        bands_of(F.core)


def _over(semiring: Semiring, A: GraphLike, s: Any, options: Any) -> ShortestPaths:
    require_route_values(semiring)
    graph = graph_for(A, options)
    with thread_limit(checked_threads(options.get("threads"))):
        if not semiring.selects and reaches_cycle(Query.checked(graph, s, options, semiring)):
            raise ParameterError(
                f"the sum under {semiring.name} does not converge: a cycle can be reached, "
                "so there are routes without end"
            )
    result = over(semiring, graph, s, **options)
    result.stats.reason = "the other methods are written for min.+"
    return result
