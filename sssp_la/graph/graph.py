"""`Graph`: a validated, immutable graph that remembers what it has worked out."""

import os
import sys
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np
from graphblas import Matrix
from graphblas.core.matrix import TransposedMatrix
from scipy import sparse

from ..errors import ParameterError
from ..io import Edges, read_edges
from . import matrices
from .adjacency import Adjacency, sample_values
from .bands import band_limits, sorted_sample
from .cache import HasFacts
from .canonical import DUPLICATE_RULES, Rows, rows_from_edges
from .importing import imported
from .labels import Labels
from .networks import edges_from_networkx
from .numbers import longest_path, numbers_for
from .tables import edges_from_table

#: A `Graph`, or anything that `Graph(...)` accepts.
GraphLike: TypeAlias = Any


class Graph(HasFacts):
    """A weighted directed graph, checked once and then shared by any number of calls and threads.

    Parameters
    ----------
    data
        A SciPy sparse matrix, a `graphblas.Matrix`, a NumPy or masked array, a NetworkX graph,
        a pandas table of edges, or a path. `A[u, v]` is the edge u → v. It is copied.
    directed
        False makes each edge go both ways, at the lighter of its two weights. By default the
        data says.
    weight
        The attribute or column that holds the weights. None counts each edge as 1.
    duplicates
        What parallel edges mean: "min" keeps the lightest, "sum" adds them, "error" refuses.

    Raises
    ------
    InvalidGraphError
        If the matrix is not square, or a weight is NaN, -inf or not a real number.

    Examples
    --------
    >>> G = Graph([[0, 7, 0], [2, 0, 0], [0, 1, 0]], directed=False)
    >>> G
    <Graph: 3 vertices, 4 edges, integer weights 1 to 2>
    >>> G.out_degrees.tolist(), G.is_symmetric
    ([1, 2, 1], True)
    """

    def __init__(
        self, data: Any, *, directed: Any = ..., weight: Any = ..., duplicates: str = "min"
    ) -> None:
        if duplicates not in DUPLICATE_RULES:
            raise ParameterError(f"duplicates must be one of {DUPLICATE_RULES}; got {duplicates!r}")
        if not (directed is ... or directed is None or isinstance(directed, bool | np.bool_)):
            raise ParameterError(f"directed must be True or False; got {directed!r}")
        undirected = directed is not None and not directed
        if sparse.issparse(data) and data.format == "csr" and not undirected:
            rows = matrices.rows_from_csr(data, _weighted(weight))
            if rows is not None:
                self.__setstate__((rows, Labels(data.shape[0])))
                return
        edges, keys = _edges_of(data, weight)
        labels = Labels(edges.n, edges.labels, edges.first_id)
        self.__setstate__((rows_from_edges(edges, labels, keys, duplicates, undirected), labels))

    def __getstate__(self) -> tuple[Rows, Labels]:
        starts, heads, weights = self._edges.matrix.to_csr()
        rows = Rows(starts.view(np.int64), heads.view(np.int64), weights, self._keys)
        return replace(rows, symmetric=self._edges.symmetric), self._labels

    def __setstate__(self, state: tuple[Rows, Labels]) -> None:
        HasFacts.__init__(self)
        rows, self._labels = state
        weights = rows.weights if len(rows.weights) else np.zeros(1, rows.weights.dtype)
        lightest, heaviest = weights.min().item(), weights.max().item()
        self._longest = longest_path(self._labels.n, weights, lightest, heaviest)
        self._numbers = numbers_for(self._longest, lightest)
        self._sample = sorted_sample(weights)
        self._keys = rows.keys
        matrix = imported(rows, self._numbers.dtype, uniform=lightest == heaviest)
        self._edges = Adjacency(matrix, lightest, heaviest, rows.symmetric)
        #: Whether a run has used this graph. Work is prepared only for a graph that comes back.
        self._used = False

    def _derived(self, edges: Adjacency) -> "Graph":
        """A graph on other edges, whose sums are known to fit this one's number type."""
        other = Graph.__new__(Graph)
        HasFacts.__init__(other)
        other._labels, other._keys, other._used = Labels(edges.n), None, True
        other._longest, other._numbers = self._longest, self._numbers
        other._edges, other._sample = edges, sample_values(edges.matrix)
        return other

    @property
    def n(self) -> int:
        """The number of vertices."""
        return self._labels.n

    @property
    def nedges(self) -> int:
        """The number of stored edges. An undirected edge counts once in each direction."""
        return int(self._edges.nvals)

    @property
    def labels(self) -> np.ndarray:
        """The vertex at each position: 0, 1, 2, … unless the data names its vertices."""
        names = self._labels.names
        labels = np.arange(self.n) if names is None else names.view()
        labels.flags.writeable = False
        return labels

    @property
    def matrix(self) -> Matrix:
        """A copy of the adjacency matrix, as a `graphblas.Matrix` of INT64 or FP64."""
        return self._edges.matrix.dup(dtype=self._numbers.public, name="A")

    @property
    def weight_range(self) -> tuple[float, float]:
        """The lightest and the heaviest weight; (0, 0) when there is no edge."""
        return self._edges.lightest, self._edges.heaviest

    @property
    def out_degrees(self) -> np.ndarray:
        """How many edges leave each position."""
        return self._edges.degrees.astype(np.int64)

    @property
    def in_degrees(self) -> np.ndarray:
        """How many edges enter each position."""
        return self._edges.transposed().degrees.astype(np.int64)

    @property
    def is_symmetric(self) -> bool:
        """Whether every edge has a reverse edge of the same weight."""
        return self._edges.transposed() is self._edges

    @property
    def transpose(self) -> "Graph":
        """The graph with every edge reversed. Its distances from s are this graph's to s."""
        if self.is_symmetric:
            return self
        edges = self._as_edges()
        reverse = Graph.__new__(Graph)
        flipped = replace(edges, tails=edges.heads, heads=edges.tails)
        rows = rows_from_edges(flipped, self._labels, self._keys, "min", undirected=False)
        reverse.__setstate__((rows, self._labels))
        return reverse

    @property
    def bands(self) -> tuple[float, ...]:
        """The upper ends of the weight bands that `eic` works with."""
        return band_limits(self._sample, self._edges.heaviest)

    def to_scipy(self) -> sparse.csr_array:
        """A copy of the adjacency matrix, as a SciPy CSR array of int64 or float64."""
        rows, _ = self.__getstate__()
        index = np.int32 if max(self.n, self.nedges) < 2**31 else np.int64
        weights = rows.weights.astype(self._numbers.public, copy=False)
        parts = (weights, rows.heads.astype(index), rows.starts.astype(index))
        return sparse.csr_array(parts, shape=(self.n, self.n))

    def _look_up(self, tails: np.ndarray, heads: np.ndarray) -> tuple[list[Any], list[Any]]:
        """The weights and keys of edges that exist and have distinct tails."""
        if not len(tails):
            return [], []
        rows = self._edges.matrix[tails, :].new()
        starts, columns, weights = rows.to_csr()
        degrees = self._edges.degrees
        found = np.flatnonzero(columns.view(np.int64) == np.repeat(heads, degrees[tails]))
        if self._keys is None:
            return weights[found].tolist(), [0] * len(found)
        row_starts = (np.cumsum(degrees, dtype=np.int64) - degrees)[tails]
        keys = self._keys[row_starts + found - starts.view(np.int64)[:-1]]
        return weights[found].tolist(), keys.tolist()

    def _as_edges(self) -> Edges:
        rows, labels = self.__getstate__()
        weights = rows.weights.astype(self._numbers.public, copy=False)
        return Edges(self.n, rows.tails(), rows.heads, weights, labels.names, labels.first_id)

    def __repr__(self) -> str:
        kind = "integer" if self._numbers.integral else "float"
        weights = ", {} weights {} to {}".format(kind, *self.weight_range) if self.nedges else ""
        return f"<Graph: {self.n:,} vertices, {self.nedges:,} edges{weights}>"


def as_graph(A: GraphLike) -> Graph:
    return A if isinstance(A, Graph) else Graph(A)


def _edges_of(data: Any, weight: Any) -> tuple[Edges, np.ndarray | None]:
    """The edges of any accepted input, with the keys of parallel edges if it has them."""
    if isinstance(data, str | os.PathLike) or hasattr(data, "readline"):
        return read_edges(data, weight=weight), None
    if _is_instance(data, "networkx", "Graph"):
        return edges_from_networkx(data, weight)
    if _is_instance(data, "pandas", "DataFrame"):
        return edges_from_table(data, weight), None
    keys = None
    if isinstance(data, Edges):
        edges = data
    elif isinstance(data, Graph):
        edges, keys = data._as_edges(), data._keys
    elif sparse.issparse(data):
        edges = matrices.edges_from_scipy(data)
    elif isinstance(data, Matrix | TransposedMatrix):
        edges = matrices.edges_from_graphblas(data)
    else:
        edges = matrices.edges_from_dense(data)
    return edges if _weighted(weight) else replace(edges, weights=None), keys


def _is_instance(data: Any, module: str, name: str) -> bool:
    """`isinstance` for a class of an optional library, without importing the library."""
    return module in sys.modules and isinstance(data, getattr(sys.modules[module], name))


def _weighted(weight: Any) -> bool:
    if weight is ... or weight is None:
        return weight is ...
    raise ParameterError(f"a matrix has no attribute or column {weight!r}; leave weight out")
