"""The five functions of `sssp_la.csgraph`, which replace SciPy's shortest-path functions.

`floyd_warshall` runs the blocked Floyd-Warshall algorithm of `closure`. The name of any other
function only determines which weights are allowed. The algorithm that runs is the algorithm that
`shortest_paths` or `distance_matrix` would choose for the graph.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from scipy.sparse.csgraph import NegativeCycleError as SciPyNegativeCycleError

from .. import errors
from ..graph import Graph
from ..many.batch import Batch
from ..many.blocks import fill_table
from ..many.output import allocated
from ..results.answer import ancestors
from ..results.query import real_number, refuse_negative_weights
from ..routing.growing import nearest_parents
from ..routing.trees import grown
from .scipy_inputs import graph_from, positions_from
from .search import search

#: SciPy's mark for "no predecessor".
_NONE = -9999
_METHODS = ("auto", "FW", "D", "BF", "J")


class NegativeCycleError(errors.NegativeCycleError, SciPyNegativeCycleError):
    """Raised when a source can reach a cycle of negative length.

    You can catch this error either as SciPy's `NegativeCycleError` or as sssp_la's class of the
    same name. The attribute `cycle` lists the vertices of the cycle.
    """


def shortest_path(
    csgraph: Any,
    method: str = "auto",
    directed: bool = True,
    return_predecessors: bool = False,
    unweighted: bool = False,
    overwrite: bool = False,
    indices: Any = None,
) -> Any:
    """Return the distances from the given sources to all vertices, as SciPy's function does.

    The result is an array of float64, in which an unreached vertex has the distance `inf`.

    Parameters
    ----------
    csgraph
        The graph, as a square sparse matrix, a dense array, a masked array or a `Graph`. The entry
        in row u and column v is the weight of the edge from u to v.
    method
        "auto", "D", "BF" or "J" let sssp_la choose the algorithm, and "D" also refuses negative
        weights. "FW" runs `floyd_warshall`, and cannot be combined with `indices`.
    directed
        If False, every edge goes both ways. If the two directions have different weights, the
        smaller weight is used.
    return_predecessors
        If True, also return an array of int32 with the same shape as the distances. That array
        holds the previous vertex on each shortest path, or -9999 if there is no such vertex.
    unweighted
        If True, ignore the weights and count the edges on each path.
    overwrite
        This is accepted because SciPy accepts it. The input is never changed.
    indices
        The index of a source, or an array of such indices. A negative index counts from the last
        vertex. By default every vertex is a source. The result has the shape of `indices`, followed
        by one more axis that has an entry for each vertex.

    Raises
    ------
    NegativeCycleError
        If a source can reach a cycle of negative length.
    NegativeWeightError
        If `method` is "D" and a weight is negative.
    InvalidGraphError
        If the matrix is not square, or a weight is not valid.
    ParameterError
        If `method` is unknown, or an index is not a whole number or is out of range.

    Examples
    --------
    >>> shortest_path([[0, 2, 9], [0, 0, -3], [0, 0, 0]], indices=[0, 2])
    array([[ 0.,  2., -1.],
           [inf, inf,  0.]])
    """
    if method not in _METHODS:
        raise errors.ParameterError(
            f"unrecognized method {method!r}; choose from {', '.join(_METHODS)}"
        )
    if method == "FW":
        if indices is not None:
            raise errors.ParameterError("method 'FW' takes no indices; leave the method out")
        return floyd_warshall(csgraph, directed, return_predecessors, unweighted)
    solve = dijkstra if method == "D" else bellman_ford
    return solve(csgraph, directed, indices, return_predecessors, unweighted)


def dijkstra(
    csgraph: Any,
    directed: bool = True,
    indices: Any = None,
    return_predecessors: bool = False,
    unweighted: bool = False,
    limit: float = np.inf,
    min_only: bool = False,
) -> Any:
    """Return the distances from the given sources in a graph whose weights are 0 or more.

    Parameters
    ----------
    csgraph, directed, indices, return_predecessors, unweighted
        These have the same meaning as for `shortest_path`.
    limit
        A number of 0 or more. A vertex whose distance is greater than `limit` gets `inf`.
    min_only
        If True, return a single row, which holds each vertex's distance from the nearest source.
        With `return_predecessors` there are then three arrays: the distances, the predecessors, and
        the nearest source of each vertex.

    Raises
    ------
    NegativeWeightError
        If a weight is negative, unless `unweighted` is True.
    InvalidGraphError
        If the matrix is not square, or a weight is not valid.
    ParameterError
        If `limit` is negative or NaN, or an index is not a whole number or is out of range.

    Examples
    --------
    >>> dijkstra([[0, 2, 9], [0, 0, 3], [0, 0, 0]], False, [0, 2], min_only=True)
    array([0., 2., 0.])
    """
    if (cutoff := real_number("limit", limit)) < 0:
        raise errors.ParameterError(f"limit must be >= 0; got {limit!r}")
    graph = graph_from(csgraph, directed)
    if not unweighted:
        refuse_negative_weights(graph, "dijkstra")
    solve = _from_nearest if min_only else _from_each
    return solve(graph, positions_from(indices, graph.n), return_predecessors, unweighted, cutoff)


def bellman_ford(
    csgraph: Any,
    directed: bool = True,
    indices: Any = None,
    return_predecessors: bool = False,
    unweighted: bool = False,
) -> Any:
    """Return the distances from the given sources in a graph that may have negative weights.

    The arguments, the result and the errors are the same as for `shortest_path`. Despite the name,
    sssp_la chooses the algorithm that suits the graph.
    """
    graph = graph_from(csgraph, directed)
    sources = positions_from(indices, graph.n)
    with _as_scipys():
        return _from_each(graph, sources, return_predecessors, unweighted, None)


def johnson(
    csgraph: Any,
    directed: bool = True,
    indices: Any = None,
    return_predecessors: bool = False,
    unweighted: bool = False,
) -> Any:
    """Return the distances from the given sources in a graph that may have negative weights.

    This function does the same as `bellman_ford`. The arguments, the result and the errors are the
    same as for `shortest_path`.
    """
    return bellman_ford(csgraph, directed, indices, return_predecessors, unweighted)


def floyd_warshall(
    csgraph: Any,
    directed: bool = True,
    return_predecessors: bool = False,
    unweighted: bool = False,
    overwrite: bool = False,
) -> Any:
    """Return the distances between all pairs of vertices, by the Floyd-Warshall algorithm.

    The algorithm takes n³ steps for n vertices, so it suits only dense graphs. SciPy's function of
    the same name is faster. Any negative weights are first removed by Johnson's reweighting, which
    also detects negative cycles. The arguments, the result and the errors are the same as for
    `shortest_path`.
    """
    graph = graph_from(csgraph, directed)
    with _as_scipys():
        return _from_each(graph, np.arange(graph.n), return_predecessors, unweighted, None, True)


@contextmanager
def _as_scipys() -> Iterator[None]:
    try:
        yield
    except errors.NegativeCycleError as error:
        raise NegativeCycleError(str(error), error.cycle) from None


def _from_each(
    graph: Graph,
    sources: np.ndarray,
    with_parents: bool,
    hops: bool,
    cutoff: float | None,
    by_closure: bool = False,
) -> Any:
    shape, listed = (*sources.shape, graph.n), sources.ravel()
    if len(listed) == 1:
        result = search(graph, listed, hops, cutoff=cutoff)
        distances, parents = result.distances, nearest_parents(result) if with_parents else None
    else:
        batch = Batch(graph, bool(hops), cutoff, None, None, None, progress=False)
        batch.by_closure = by_closure
        if with_parents:
            found = grown(batch, listed)
            distances, parents = found.distances, found.parents
        else:
            distances, parents = allocated((len(listed), graph.n), batch.format.dtype), None
            fill_table(batch, listed, None, distances)
    if parents is None:
        return distances.reshape(shape)
    return distances.reshape(shape), _with_sentinel(parents).reshape(shape)


def _from_nearest(
    graph: Graph, sources: np.ndarray, with_parents: bool, hops: bool, cutoff: float | None
) -> Any:
    result = search(graph, sources.ravel(), hops, cutoff=cutoff) if sources.size else None
    distances = np.full(graph.n, np.inf) if result is None else result.distances
    if not with_parents:
        return distances
    parents = np.full(graph.n, -1) if result is None else nearest_parents(result)
    nearest = np.where(distances < np.inf, ancestors(parents), -1)
    return distances, _with_sentinel(parents), _with_sentinel(nearest)


def _with_sentinel(positions: np.ndarray) -> np.ndarray:
    return np.where(positions < 0, _NONE, positions).astype(np.int32, copy=False)
