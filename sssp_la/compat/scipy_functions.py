"""SciPy's five shortest-path functions.

`floyd_warshall` is the blocked closure. Any other name says only which weights the function takes,
and the algorithm is the one that `shortest_paths` or `distance_matrix` chooses for the graph.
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
    """Caught as SciPy's class or as sssp_la's. `cycle` lists the vertices."""


def shortest_path(
    csgraph: Any,
    method: str = "auto",
    directed: bool = True,
    return_predecessors: bool = False,
    unweighted: bool = False,
    overwrite: bool = False,
    indices: Any = None,
) -> Any:
    """Distances from each of `indices`, or from every vertex.

    Parameters
    ----------
    csgraph
        A square sparse matrix, dense or masked array, or a `Graph`.
    method
        "auto", "FW", "D", "BF" or "J". "D" refuses negative weights, and "FW" takes no `indices`.
    directed
        False makes each edge go both ways, at the lighter of its two weights.
    return_predecessors
        True returns a second array, of int32: the vertex before each on its path, or -9999.
    unweighted
        True counts edges.
    overwrite
        Has no effect: the input is never changed.
    indices
        The sources, by position. The result has their shape, and one more axis for the vertices.

    Raises
    ------
    NegativeCycleError
        If a cycle of negative length can be reached from a source.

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
    """Distances over weights of 0 or more. Other arguments are as for `shortest_path`.

    Vertices farther than `limit` are left at `inf`. With `min_only` there is one row, of
    distances to the nearest source, and the predecessors are followed by that source.

    Raises
    ------
    NegativeWeightError
        If a weight is negative.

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
    """Distances over weights of either sign. Arguments and errors are as for `shortest_path`."""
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
    """Distances over weights of either sign. Arguments and errors are as for `shortest_path`."""
    return bellman_ford(csgraph, directed, indices, return_predecessors, unweighted)


def floyd_warshall(
    csgraph: Any,
    directed: bool = True,
    return_predecessors: bool = False,
    unweighted: bool = False,
    overwrite: bool = False,
) -> Any:
    """Distances between all pairs, in n³ steps. Arguments and errors are as for `shortest_path`.

    Negative weights are first removed by Johnson's reweighting, which also finds their cycles.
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
