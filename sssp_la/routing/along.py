"""The parts of `total` and `loads` that routes and trees share.

`SecondWeights` reads the argument of `total`, and `as_loads` builds the result of `loads`.
"""

import os
from typing import Any

import numpy as np
from scipy import sparse

from ..analysis.forests import tails_of
from ..errors import ParameterError
from ..graph import Graph, as_graph, inside
from ..graph.csr import edge_list, find, rows_of
from ..graph.links import is_column_name
from ..graph.reweighting import by_arc, links_of, usage


class SecondWeights:
    """Another number on each edge of a graph, from an array, a column or a second matrix."""

    def __init__(self, graph: Graph, B: Any) -> None:
        self._graph = graph
        #: `_missing` marks the edges that B lacks. `_parallel` marks the edges for which B has kept
        #: a different parallel link than the graph has.
        self._missing = self._parallel = np.zeros(graph.nedges, bool)
        if _is_by_link(graph, B):
            values = self._from_links(*links_of(graph).values(B))
        elif _has_same_links(graph, other := as_graph(B)):
            values = self._from_links(*links_of(other).column("weight"), inf_is_missing=True)
        else:
            values = self._from_matrix(other, B)
        #: The number on each edge. A final 0 serves the index -1, which stands for no edge.
        self.values = np.append(values, 0).astype(np.float64)
        self._doubtful = np.append(self._missing | self._parallel, False)

    def on(self, edges: np.ndarray) -> np.ndarray:
        """The numbers on these edges. Only an edge that some route uses must have a number."""
        if self._doubtful.any() and len(bad := edges[self._doubtful[edges]]):
            graph = self._graph
            ends = tails_of(graph, bad[0]), edge_list(graph).indices[bad[0]]
            edge = tuple(inside(graph).labels.at(ends))
            raise ParameterError(
                f"a route uses edge {edge}, which B lacks or gives as NaN; store a 0 where an edge "
                "counts nothing"
                if self._missing[bad[0]]
                else f"a route uses one of the parallel edges {edge}, but B kept another; "
                "pass the name of a column, or an array with a number for each link"
            )
        return self.values[edges]

    def _from_links(self, forth: Any, back: Any, inf_is_missing: bool = False) -> np.ndarray:
        numbers = by_arc(forth, back)
        try:
            if numbers.dtype.kind not in "biufO":
                raise TypeError
            values: np.ndarray = usage(self._graph) @ numbers.astype(np.float64)
        except (TypeError, ValueError):
            raise ParameterError("the values to add up must be real numbers") from None
        self._missing = np.isnan(values) | (inf_is_missing & np.isinf(values))
        return values

    def _from_matrix(self, other: Graph, B: Any) -> np.ndarray:
        graph, A = self._graph, edge_list(self._graph)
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
        values: np.ndarray = np.append(edge_list(other).data, 0)[entries]
        self._missing = entries < 0
        is_dense = isinstance(B, np.ndarray | list | tuple) and not np.ma.isMaskedArray(B)
        if is_dense and self._missing.any():  # In a dense matrix a 0 is a number, but `inf` is not.
            self._missing = np.asarray(B)[rows_of(A), A.indices] != values
        if ours.keys is not None and theirs.keys is not None:
            self._parallel = ours.keys != theirs.keys[entries]
        return values


def as_loads(graph: Graph, flows: np.ndarray, by: str) -> Any:
    """The flow on each edge as a matrix, or with `by="link"` the flow on each link."""
    if by == "link":
        forth, back = np.split(usage(graph).T @ flows.astype(np.float64), 2)
        return forth + back
    A = edge_list(graph)
    return sparse.csr_array((flows.astype(np.float64), A.indices.copy(), A.indptr.copy()), A.shape)


def check_by(by: str) -> None:
    if not isinstance(by, str) or by not in ("edge", "link"):
        raise ParameterError(f"by must be 'edge' or 'link'; got {by!r}")


def _is_by_link(graph: Graph, B: Any) -> bool:
    """Whether B is a column's name or a flat array. Text that names no column may be a path."""
    if isinstance(B, str):
        return B in links_of(graph).names or not os.path.exists(B)
    if isinstance(B, list | tuple):
        return not any(map(np.ndim, B[:1]))
    is_edge_list = getattr(getattr(B, "index", None), "nlevels", 1) > 1
    is_flat = len(getattr(B, "shape", ())) == 1 and not (is_edge_list or sparse.issparse(B))
    return is_flat or is_column_name(B)


def _has_same_links(graph: Graph, other: Graph) -> bool:
    """Whether two graphs come from the same table, and merge its parallel links by one rule."""
    ours, theirs = inside(graph).links, inside(other).links
    if ours is None or theirs is None or not np.array_equal(graph.labels, other.labels):
        return False
    if ours.is_one_to_one(graph.nedges) or ours.duplicates != theirs.duplicates:
        return False
    return ours.go_both_ways == theirs.go_both_ways and all(
        np.array_equal(getattr(ours, name), getattr(theirs, name))
        for name in ("tails", "heads", "ways")
    )


def _is_shuffled(graph: Graph, first_id: int) -> bool:
    """Whether the graph's names are 0, 1, 2, … or a file's ids, but out of order."""
    if (names := inside(graph).labels.names) is None:
        return False
    listed, runs = names.tolist(), [range(k, k + graph.n) for k in (0, first_id)]
    return any(listed != list(run) and set(listed) == set(run) for run in runs)
