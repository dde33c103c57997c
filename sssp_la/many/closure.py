"""`closure`, which solves the all-pairs problem in any semiring by Floyd-Warshall."""

import warnings
from typing import Any

import numpy as np

from ..algebra import Searches, min_plus
from ..algebra.searches import exact_result
from ..algebra.semirings import as_semiring
from ..algorithms.bellman_ford import bellman_ford
from ..algorithms.floyd_warshall import floyd_warshall
from ..errors import DistanceOverflowError
from ..graph import Graph, GraphLike, as_graph, inside
from ..memory import require_memory
from ..results.paths import answer_of
from ..results.query import check_weights, checked_threads, graph_to_search, require_route_values
from ..threads import thread_limit


def closure(A: GraphLike, semiring: Any = min_plus, *, threads: int | None = None) -> np.ndarray:
    """Return an n × n array with the value of the paths from each vertex to each vertex.

    A semiring is a pair of operations. Its multiplication gives the value of a path from the
    weights of its edges, and its addition combines the values of alternative paths. Entry [u, v] of
    the result is the semiring's sum over all paths from position u to position v. For the default
    semiring, that is the distance.

    The array is float64, or Boolean for `any_pair`. Where there is no path, it holds the semiring's
    zero, which is `inf` for distances. The method is Floyd-Warshall, which takes n³ steps and so
    suits dense graphs. For the distances in a sparse graph, use `distance_matrix`.

    Parameters
    ----------
    A
        A `Graph`, or anything that `Graph` accepts.
    semiring
        A `Semiring` from `sssp_la.algebra`, a GraphBLAS semiring, or a name. The usual names are
        "min_plus" for distances, "max_min" for the widest paths, "min_max" for the paths whose
        heaviest edge is lightest, "max_times" for the most reliable paths, "any_pair" for whether a
        path exists, and "plus_times" for the sum of the products of the weights.
    threads
        The largest number of threads to use.

    Raises
    ------
    NegativeCycleError
        If the semiring is min_plus and a cycle has a negative length.
    ParameterError
        If the semiring is unknown or gives no value to a whole path, or if a cycle makes the sum
        diverge in another semiring than min_plus.
    NegativeWeightError, ParameterError
        If a weight is outside the range that the semiring allows.
    LimitError
        If the array and its working copies do not fit in memory.
    DistanceOverflowError
        If float64 cannot hold a value, or would round an integer. For min_plus, the sums are exact
        and only the returned array rounds them, so rounding gives a `RuntimeWarning` instead.

    Examples
    --------
    >>> A = [[0, 2, 9], [0, 0, 3], [0, 0, 0]]
    >>> closure(A)[0], closure(A, "max_min")[0]
    (array([0., 2., 5.]), array([inf,  2.,  9.]))
    """
    laws = as_semiring(semiring)
    require_route_values(laws)
    with thread_limit(checked_threads(threads)):
        graph = as_graph(A)
        inside(graph).edges.require_whole("a closure")
        parts = inside(summed := graph_to_search(graph, laws))
        check_weights(summed, laws, in_floats=not laws.is_min_plus)
        require_memory(24 * graph.n**2, f"the {graph.n:,} × {graph.n:,} values and their copies")
        if laws.is_min_plus and (parts.edges.lightest < 0 or parts.numbers.tight):
            D = _by_bellman_ford(graph)
        else:
            with Searches(graph, None, laws) as S:
                floyd_warshall(S, laws)
                exact = exact_result(S).block().T
            D = np.ascontiguousarray(
                exact
                if laws.add == "any"
                else np.where(laws.beats(exact, S.ceiling), exact, float(laws.zero))
            )
    if laws.is_min_plus:
        if parts.numbers.integral and np.abs(D[np.isfinite(D)]).max(initial=0) >= 2**53:
            message = (
                "float64 may round the distances beyond 2**53; "
                "distance_matrix with dtype=numpy.int64 is exact"
            )
            warnings.warn(message, RuntimeWarning, stacklevel=2)
    elif laws.multiply in ("plus", "times", "first"):
        largest = np.abs(D[laws.zero != D]).max(initial=0)
        if not largest < (2**53 if parts.numbers.integral else np.inf):
            raise DistanceOverflowError(
                f"a value under {laws.name} is too large for float64 to hold exactly; "
                "scale the weights down, or make them floats"
            )
    return D


def _by_bellman_ford(graph: Graph) -> np.ndarray:
    """Search from each vertex in turn.

    Unlike Floyd-Warshall, a single search can report where a negative cycle or an overflow is.
    """
    answers = (answer_of(bellman_ford(graph, [vertex])) for vertex in graph.labels.tolist())
    return np.array([np.where(answer.reached, answer.d, np.inf) for answer in answers])
