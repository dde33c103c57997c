"""`closure`: the value of all routes between all pairs, over any semiring."""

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
    """The value of the best route, or the sum over all routes, from each vertex to each vertex.

    The array is float64, or Boolean for `any_pair`. It holds the semiring's zero where there is no
    route. The method is Floyd-Warshall, which takes n³ steps and so suits dense graphs. For a
    sparse graph, use `distance_matrix`.

    Raises
    ------
    NegativeCycleError
        If a cycle has a negative length. Under another semiring, a cycle that makes the sum
        diverge raises `ParameterError`.
    DistanceOverflowError
        If float64 cannot hold a value, or would round an integer. Under min.+ the sums are exact,
        so an integer that the result rounds gives only a `RuntimeWarning`.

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
    """A single search can name a negative cycle or an overflow, which Floyd-Warshall cannot."""
    answers = (answer_of(bellman_ford(graph, [vertex])) for vertex in graph.labels.tolist())
    return np.array([np.where(answer.reached, answer.d, np.inf) for answer in answers])
