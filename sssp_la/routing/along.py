"""What `total` and `loads` share, on routes and on trees: their arguments and their results."""

import warnings
from typing import Any

import numpy as np
from scipy import sparse

from ..analysis.forests import tails_of
from ..errors import ParameterError
from ..graph import Graph, as_graph, inside
from ..graph.csr import edge_list, find, rows_of


class SecondWeights:
    """Another number on each edge of a graph."""

    def __init__(self, graph: Graph, B: Any) -> None:
        self._graph, other, A = graph, as_graph(B), edge_list(graph)
        if other.n != graph.n:
            raise ParameterError(f"B has {other.n:,} vertices, but the graph has {graph.n:,}")
        place, (ours, theirs) = np.arange(graph.n), map(inside, (graph, other))
        named = ours.labels.names is not None and theirs.labels.names is not None
        if named and not np.array_equal(graph.labels, other.labels):
            place = theirs.labels.positions(graph.labels, "vertex")
        if ours.labels.names is None and _is_shuffled(other, ours.labels.first_id):
            raise ParameterError(
                "B lists the graph's vertex numbers in another order, so they could be matched by "
                "name or by position; pass B as a matrix, in the order of the graph's vertices"
            )
        entries = find(edge_list(other), place[rows_of(A)], place[A.indices])
        #: By edge number, and then a 0 for the number -1.
        self.values = np.append(np.append(edge_list(other).data, 0)[entries], 0).astype(np.float64)
        is_dense = isinstance(B, np.ndarray | list | tuple) and not np.ma.isMaskedArray(B)
        self._missing = entries < 0
        if is_dense and self._missing.any():  # there a 0 is a number, though `inf` is not
            self._missing = np.asarray(B)[rows_of(A), A.indices] != self.values[:-1]
        self._parallel = np.zeros(A.nnz, bool)
        if ours.keys is not None and theirs.keys is not None:
            self._parallel = ours.keys != theirs.keys[entries]
        self._doubtful = np.append(self._missing | self._parallel, False)

    def on(self, edges: np.ndarray) -> np.ndarray:
        """Only an edge that some route uses must be in B."""
        if self._doubtful.any() and len(bad := edges[self._doubtful[edges]]):
            graph = self._graph
            ends = tails_of(graph, bad[0]), edge_list(graph).indices[bad[0]]
            edge = tuple(inside(graph).labels.at(ends))
            raise ParameterError(
                f"a route uses edge {edge}, which B lacks; store a 0 where an edge counts nothing"
                if self._missing[bad[0]]
                else f"a route uses one of the parallel edges {edge}, but B kept another; "
                "leave only the graph's lightest one in the data from which B is made"
            )
        return self.values[edges]


def _is_shuffled(graph: Graph, first_id: int) -> bool:
    """Whether its names are 0, 1, 2, … or a file's ids, but out of order."""
    if (names := inside(graph).labels.names) is None:
        return False
    listed, runs = names.tolist(), [range(k, k + graph.n) for k in (0, first_id)]
    return any(listed != list(run) and set(listed) == set(run) for run in runs)


def frame_by_position(frame: Any, graph: Graph, sources: np.ndarray, layout: str) -> Any:
    """A DataFrame of demand as sparse rows. A full axis that pandas numbered is by position."""

    def positions(axis: Any, default: np.ndarray, role: str) -> np.ndarray:
        if type(axis).__name__ == "RangeIndex" and axis.tolist() == list(range(len(default))):
            return default
        return inside(graph).labels.positions(axis.tolist(), role)

    origins = positions(frame.index, sources, "the demand's origin")
    columns = positions(frame.columns, np.arange(graph.n), "the demand's destination")
    if not np.array_equal(np.sort(origins), np.sort(sources)):
        raise ParameterError(f"the demand's index must list the sources: {layout}")
    rows = np.argsort(sources, kind="stable")[np.argsort(np.argsort(origins, kind="stable"))]
    cells = sparse.coo_array(checked_demand(frame.to_numpy(), frame.shape, layout))
    ends = rows[cells.row], columns[cells.col]
    return sparse.csr_array((cells.data, ends), (len(sources), graph.n))


def checked_demand(demand: Any, shape: tuple[int, ...], layout: str) -> Any:
    """As float64: an array, or compressed rows if it came sparse."""
    if hasattr(demand, "to_csr"):  # a GraphBLAS matrix
        demand = sparse.csr_array(demand.to_csr()[::-1], demand.shape)
    if sparse.issparse(demand) and len(shape) == 1:
        demand = demand.toarray()
    try:
        given = sparse.csr_array(demand) if sparse.issparse(demand) else np.ma.filled(demand, 0)
        if given.dtype.kind not in "biufO":
            raise TypeError
        given = given.astype(np.float64, copy=False)
    except (TypeError, ValueError):
        raise ParameterError(f"demand must hold real numbers: {layout}") from None
    values: Any = given.data if sparse.issparse(given) else given
    if not (values.min(initial=0) >= 0 and values.max(initial=0) < np.inf):
        raise ParameterError("demand must be finite, and 0 or more")
    if given.ndim == 0:
        return np.broadcast_to(given, shape)
    if given.shape != shape:
        raise ParameterError(f"demand has shape {given.shape}, but needs {shape}: {layout}")
    return given


def as_loads(graph: Graph, flows: np.ndarray) -> sparse.csr_array:
    A = edge_list(graph)
    return sparse.csr_array((flows.astype(np.float64), A.indices.copy(), A.indptr.copy()), A.shape)


def report_unrouted(graph: Graph, amount: float, pairs: int, first: tuple[int, int]) -> None:
    origin, destination = inside(graph).labels.at(first)
    warnings.warn(
        f"a demand of {amount:g} has no route and is on no edge; it is between {pairs:,} "
        f"pair{'s' * (pairs > 1)}, the first from {origin!r} to {destination!r}",
        RuntimeWarning,
        stacklevel=3,
    )
