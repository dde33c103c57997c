"""`ShortestPaths`, the result of a single search."""

import warnings
from collections.abc import Hashable, Iterator
from typing import Any, NamedTuple

import numpy as np
from graphblas import Vector
from scipy import sparse

from .._cached import cached_property
from .._lazy import from_higher_layer
from ..display import html_table
from ..errors import import_extra
from ..graph import Graph, inside
from ..graph.adjacency import tree_matrix
from ..graph.parts import Parts
from ..printable import Printable
from .answer import Answer
from .stats import Stats
from .trace import Trace

_ROWS_SHOWN = 12


class Edge(NamedTuple):
    """One edge of a route, which goes from the vertex `tail` to the vertex `head`.

    If several parallel links join those vertices, `key` says which link the route uses. It is the
    key of a NetworkX multigraph, or else 0 for the first link listed, 1 for the second, and so on.
    """

    tail: Hashable
    head: Hashable
    weight: float
    key: Hashable


class ShortestPaths(Printable):
    """The result of a search: each vertex's distance from the nearest source, and its route.

    `r[v]` is the distance of the vertex v as a Python number. It is exact for integer weights, and
    `inf` if v was not reached. `r[v]`, `path_to`, `edges_to` and `all_paths_to` take the vertex's
    label, and raise `VertexError` if the graph has no such vertex. Arrays such as `distances` are
    indexed by position, which is the vertex's index from 0.

    The parents, from which routes are read, are worked out when they are first needed. Under
    another semiring than min.+, a distance is that semiring's value, and an unreached vertex has
    the semiring's zero in place of `inf`.

    Examples
    --------
    >>> from sssp_la import shortest_paths
    >>> r = shortest_paths([[0, 2, 9, 0], [0, 0, 3, 0], [0, 0, 0, 0], [1, 0, 0, 0]], 0)
    >>> r.distances
    array([ 0.,  2.,  5., inf])
    >>> r[2], r.path_to(2), r.parents.tolist()
    (5, [0, 1, 2], [-1, 0, 1, -1])
    >>> r.edges_to(2)[-1]
    Edge(tail=1, head=2, weight=3, key=0)
    """

    # Pickles then name the class by its public name, which will never move.
    __module__ = "sssp_la"

    def __init__(self, answer: Answer, stats: Stats, trace: Trace | None) -> None:
        self._answer = answer
        self.stats = stats
        #: The record of every step, if the call had `trace=True`.
        self.trace = trace

    def __getstate__(self) -> Any:
        return from_higher_layer("stored.results", "state_of")(self)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(from_higher_layer("stored.results", "attributes_from")(state))

    @property
    def graph(self) -> Graph:
        """The graph that was searched."""
        return self._answer.query.original

    @property
    def _weighted(self) -> Parts:
        """The graph whose edges the routes use. Under max, it has the heaviest parallel links."""
        query = self._answer.query
        return inside(query.original if query.semiring.is_min_plus else query.graph)

    @cached_property
    def distances(self) -> np.ndarray:
        """The distances by position, as float64, with `inf` for an unreached vertex.

        A `RuntimeWarning` is given if float64 has to round an integer distance.
        """
        d, laws = self._answer.d, self._answer.query.semiring
        distances = d.astype(np.float64)
        all_are_reached = laws.is_min_plus and d.max() < self._answer.ceiling
        if not all_are_reached:
            distances[np.flatnonzero(~self._answer.reached)] = laws.zero
        may_be_large = inside(self.graph).longest >= 2**53 or self._answer.query.has_offsets
        if self._answer.d.dtype.kind != "f" and may_be_large:
            warn_if_rounded(self._answer.d[self._answer.reached], "r[v] and r.vector are exact", 4)
        return distances

    @property
    def vector(self) -> Vector:
        """The exact distances as a `graphblas.Vector`, which has no entry for an unreached vertex.

        Its type is INT64 or FP64.
        """
        reached = np.flatnonzero(self._answer.reached)
        return Vector.from_coo(reached, self._answer.exact(reached), size=len(self), name="d")

    @cached_property
    def parents(self) -> np.ndarray:
        """For each position, the previous position on its route, or -1 if there is none."""
        return np.where(self._answer.reached, self._answer.parents, -1)

    @cached_property
    def nearest(self) -> np.ndarray:
        """For each position, the position of the source at which its route starts, or -1."""
        ends = self._answer.origins()
        return np.where(self._answer.reached & np.isin(ends, self._answer.query.sources), ends, -1)

    def path_to(self, v: Any) -> list[Any]:
        """Return the vertices of a shortest path to `v`, as a list that starts with the source.

        Raises `NoPathError` if `v` was not reached.
        """
        path: list[Any] = inside(self.graph).labels.at(self._answer.route(v))
        return path

    @property
    def path_counts(self) -> np.ndarray:
        """The number of shortest paths to each position, as int64. It is 0 if there is no path.

        Paths with float weights tie only if their lengths, added up along each path, are exactly
        equal. A count may be too large for int64, or infinite because of a cycle of length 0. Such
        a count is given as 2**63 - 1, with a `RuntimeWarning`.
        """
        counts: np.ndarray = self._answer.ties.counts
        return counts

    def all_paths_to(self, v: Any) -> Iterator[list[Any]]:
        """Iterate over all the shortest paths to `v` that visit no vertex twice.

        Each path is a list of vertices. Raises `NoPathError` if `v` was not reached.
        """
        end = self._answer.end(v)
        return map(inside(self.graph).labels.at, self._answer.ties.paths_to(end))

    def edges_to(self, v: Any) -> list[Edge]:
        """Return the edges of `path_to(v)`, each with its `tail`, `head`, `weight` and `key`.

        The key tells parallel links apart. Raises `NoPathError` if `v` was not reached.
        """
        route = self._answer.route(v)
        weights, keys = self._weighted.look_up(route[:-1], route[1:])
        path = inside(self.graph).labels.at(route)
        return list(map(Edge, path, path[1:], weights, keys))

    def tree(self) -> sparse.csr_array:
        """Return the shortest-path tree as a SciPy CSR array.

        The entry (parents[v], v) holds the weight of that edge. It is stored even if it is 0.
        """
        starts, heads, weights = tree_matrix(self._weighted.edges, self.parents).to_csr()
        weights = weights.astype(self._weighted.numbers.public)
        parts = weights, heads.astype(np.int32), starts.astype(np.int32)
        return sparse.csr_array(parts, shape=(len(self), len(self)))

    def to_pandas(self) -> Any:
        """Return a DataFrame with a row for each vertex, and its distance, parent and source.

        The columns are "distance", "parent" and "nearest". Raises `MissingExtraError` without
        pandas.
        """
        pandas = import_extra("pandas", "pandas")
        labels = self.graph.labels
        nullable = pandas.array(labels, dtype=object if labels.dtype == object else "Int64")
        columns = {"distance": self.distances}
        if self._answer.query.semiring.selects:
            columns["parent"] = nullable.take(self.parents, allow_fill=True)
            columns["nearest"] = nullable.take(self.nearest, allow_fill=True)
        return pandas.DataFrame(columns, pandas.Index(labels, name="vertex", tupleize_cols=False))

    def __getitem__(self, v: Any) -> float:
        return self._answer.at(inside(self.graph).labels.position(v))

    def __len__(self) -> int:
        return len(self._answer.d)

    def __iter__(self) -> Iterator[float]:
        return map(self._answer.at, range(len(self)))

    def __contains__(self, v: object) -> bool:
        raise TypeError("`in` could mean a vertex or a distance; use r[v] < inf, or r.distances")

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> np.ndarray:
        return np.array(self.distances, dtype=dtype, copy=copy)

    def __repr__(self) -> str:
        return f"<ShortestPaths {self._summary()}>"

    def _repr_html_(self) -> str:
        shown = range(min(len(self), _ROWS_SHOWN))
        rows = [(inside(self.graph).labels.at(k), self._answer.at(k)) for k in shown]
        more = [("…", "…")] if len(self) > _ROWS_SHOWN else []
        value = "distance" if self._answer.query.semiring.is_min_plus else "value"
        return html_table(f"Shortest paths {self._summary()}", ("vertex", value), rows + more)

    def _summary(self) -> str:
        return self._answer.summary(self.stats.method)


# Doctest skips a class whose `__module__` is another module, unless it is listed here.
__test__ = {"ShortestPaths": ShortestPaths.__doc__}


def warn_if_rounded(integers: np.ndarray, advice: str, stacklevel: int = 3) -> None:
    large = integers[(integers > 2**53) | (integers < -(2**53))]
    if any(float(exact) != exact for exact in large.tolist()):
        message = f"float64 rounds some distances beyond 2**53; {advice}"
        warnings.warn(message, RuntimeWarning, stacklevel=stacklevel)


def answer_of(result: ShortestPaths) -> Answer:
    """Return the internals of a result. Other packages must use this function to get them."""
    return result._answer  # noqa: SLF001
