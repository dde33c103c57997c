"""The closure A* = I ⊕ A ⊕ A² ⊕ …, by Floyd and Warshall's elimination, in blocks.

    for each block K of pivots     D ⊕= D[:, K] ⊗ D[K, K]* ⊗ D[K, :]
    then                           A* = I ⊕ D

Within a block, B* = (I ⊕ B)(I ⊕ B²)(I ⊕ B⁴)…. Every step is a product into a full array. If A is
symmetric so is D, and only bands of rows up to the diagonal are worked out.
"""

from itertools import pairwise
from typing import Any

import numpy as np
from graphblas import Matrix
from graphblas import semiring as graphblas_semirings

from ..errors import DistanceOverflowError, ParameterError
from ..graph import Graph, GraphLike, as_graph, inside
from ..graph.adjacency import finished
from ..kernels.raw import FullProducts
from ..memory import require_memory
from ..results.laws import TWINS
from ..results.paths import answer_of
from ..results.query import check_weights, checked_threads, refuse_edge_counts
from ..threads import thread_limit
from .search import Search
from .semirings import Semiring, as_semiring, min_plus, typed

_BLOCK, _BAND = 64, 128


def closure(A: GraphLike, semiring: Any = min_plus, *, threads: int | None = None) -> np.ndarray:
    """The value of the best route, or the sum over all routes, from each vertex to each.

    The array is float64, or Boolean for `any_pair`, with the semiring's zero where there is no
    route. It takes n³ steps, so it suits dense graphs; `distance_matrix` suits sparse ones.

    Raises
    ------
    NegativeCycleError
        If a cycle has a negative length. Under another semiring, a cycle that makes the sum
        diverge is a `ParameterError`.
    DistanceOverflowError
        If float64 would round an integer, or cannot hold a value.

    Examples
    --------
    >>> A = [[0, 2, 9], [0, 0, 3], [0, 0, 0]]
    >>> closure(A)[0], closure(A, "max_min")[0]
    (array([0., 2., 5.]), array([inf,  2.,  9.]))
    """
    laws = as_semiring(semiring)
    refuse_edge_counts(laws)
    with thread_limit(checked_threads(threads)):
        graph = as_graph(A)
        parts = inside(graph)
        check_weights(graph, laws, in_floats=laws.multiply != "pair")
        require_memory(24 * graph.n**2, f"the {graph.n:,} × {graph.n:,} values and their copies")
        if laws.is_min_plus and (parts.edges.lightest < 0 or parts.numbers.tight):
            D = _row_by_row(graph)
        elif laws.is_min_plus:
            exact = exact_closure(graph)
            D = np.where(exact < parts.numbers.infinity, exact, np.inf)
        else:
            D = _eliminated(graph, laws, np.dtype(bool if laws.add == "any" else float), laws.zero)
    if laws.multiply in ("plus", "times"):
        largest = np.abs(D[laws.zero != D]).max(initial=0)
        if not largest < (2**53 if parts.numbers.integral else np.inf):
            raise DistanceOverflowError(
                f"a value under {laws.name} is too large for float64 to hold exactly; "
                "scale the weights down, or make them floats"
            )
    return D


def exact_closure(graph: Graph) -> np.ndarray:
    """Under min.+, in the graph's own number type. It must not be signed, nor its type tight."""
    numbers = inside(graph).numbers
    return _eliminated(graph, min_plus, numbers.dtype, numbers.infinity)


def _eliminated(graph: Graph, laws: Semiring, dtype: np.dtype, zero: Any) -> np.ndarray:
    parts, add = inside(graph), TWINS[laws.add]
    ring = graphblas_semirings.lor_land[bool] if laws.add == "any" else typed(laws, dtype)

    def times(left: np.ndarray, right: np.ndarray, onto: np.ndarray | None = None) -> np.ndarray:
        """onto ⊕ left ⊗ right. The left side is made sparse, which spares its zeros."""
        given = left != zero
        starts = np.append(0, given.sum(axis=1).cumsum())
        columns, values = given.nonzero()[1], left[given]
        sparse = Matrix.from_csr(starts, columns, values, ncols=left.shape[1], name="D[:, K]")
        return FullProducts(np.ascontiguousarray(right), zero, ring).times(finished(sparse), onto)

    D = np.full((graph.n, graph.n), zero, dtype)
    tails, heads, weights = parts.edges.matrix.to_coo()
    D[tails, heads] = True if laws.add == "any" else weights
    closed = np.zeros(0, np.int64) if parts.no_through is None else parts.no_through
    D[closed, closed] = zero
    bands = [*range(0, graph.n, _BAND if graph.is_symmetric else max(graph.n, 1)), graph.n]
    pivots = np.setdiff1d(np.arange(graph.n), closed)
    for K in np.split(pivots, range(_BLOCK, len(pivots), _BLOCK)) if len(pivots) else ():
        power = B = D[np.ix_(K, K)]
        star = np.where(np.eye(len(K), dtype=bool), dtype.type(laws.one), dtype.type(zero))
        for _ in range((len(K) - 1).bit_length()):
            star, power = times(star, power, star), times(power, power)
        laps = times(B, star).diagonal()
        if len(diverging := K[add(laps, dtype.type(laws.one)) != laws.one]):
            raise ParameterError(
                f"the closure under {laws.name} does not converge: every lap of a cycle through "
                f"{parts.labels.at(diverging[0])!r} changes it"
            )
        left, right = D[:, K], times(star, D[K])
        for start, stop in pairwise(bands):
            D[start:stop, :stop] = band = times(
                left[start:stop], right[:, :stop], D[start:stop, :stop]
            )
            D[:start, start:stop] = band[:, :start].T
    np.fill_diagonal(D, laws.one)
    return D


def _row_by_row(graph: Graph) -> np.ndarray:
    """A search names a negative cycle or an overflow, where products in blocks would run wild."""
    rows = []
    for vertex in graph.labels.tolist():
        with Search(graph, [vertex], min_plus) as S:
            d, A, f = S.d, S.A, S.sources
            while f:
                f = d(min) << min_plus(f @ A)
            answer = answer_of(S.result())
        rows.append(np.where(answer.reached, answer.d, np.inf))
    return np.array(rows)
