"""`Graph`, the checked and immutable form that every input is given before a search."""

import os
import sys
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np
from graphblas import Matrix
from graphblas.core.matrix import TransposedMatrix
from scipy import sparse

from .._pickles import PICKLE_VERSION, check_pickle_version
from ..errors import ParameterError
from ..io import Edges, Request, read_file
from ..io.edges import BACK, FORTH
from ..printable import Printable
from ..threads import guarded
from . import matrices
from .adjacency import Adjacency, sample_values
from .bands import band_limits
from .cache import HasFacts
from .canonical import Rows, check_duplicates, rows_from_edges
from .frames import is_frame
from .labels import Labels
from .links import Links, is_column_name, order_of_matrix
from .networks import edges_from_networkx
from .parquet import READERS
from .parts import Parts
from .tables import edges_from_table

#: A `Graph`, or anything that `Graph(...)` accepts.
GraphLike: TypeAlias = Any


class Graph(Printable, HasFacts):
    """A weighted directed graph, which is checked once and can then be searched many times.

    A `Graph` cannot be changed, and threads may share it. It keeps what searches work out about it,
    such as its transpose, so later searches of the same `Graph` are quicker.

    Parameters
    ----------
    data
        A SciPy sparse matrix, a `graphblas.Matrix`, a NumPy or masked array, nested lists, a
        NetworkX graph, a data frame, a path, an open file, or another `Graph`. The data is copied.
        In a matrix, `A[u, v]` is the weight of the edge u → v. A 0 in a dense matrix is no edge,
        but a stored 0 in a sparse matrix is an edge of weight 0.
    directed
        False makes each edge go both ways. If the data has both u → v and v → u, shortest paths use
        the lighter weight. True takes the edges as one-way where a file leaves that in doubt. By
        default the data decides.
    weight
        The attribute or column that holds the weights, or an array with a number for each link. A
        link is a row of a table or a stored entry of a matrix. None gives every edge the weight 1.
        By default the weights are found in the data.
    duplicates
        What to do with parallel links, which join the same two vertices. "min" keeps the lightest,
        "max" keeps the heaviest, "sum" adds them, and "error" refuses them. By default each search
        combines them with the addition of its semiring, so shortest paths use the lightest and
        widest paths use the heaviest.
    source_column, target_column
        In a table, the columns that hold the two ends of each link, by name or by index from 0.
    direction_column
        In a table, a column that holds 1 for forwards, -1 for backwards and 0 for both ways.
    no_through
        The closed vertices: a route may start or end at such a vertex, but may not pass through it.
        By default the data decides, and `()` closes no vertex.

    Raises
    ------
    InvalidGraphError
        If the matrix is not square, or a weight is NaN, -inf or not a real number.
    GraphFormatError
        If a file cannot be understood.
    ParameterError
        If a keyword has a value that does not suit the data.

    Examples
    --------
    >>> G = Graph([[0, 7, 0], [2, 0, 0], [0, 1, 0]], directed=False)
    >>> G
    <Graph: 3 vertices, 4 edges, integer weights 1 to 2>
    >>> G.out_degrees.tolist(), G.is_symmetric
    ([1, 2, 1], True)
    """

    # Pickles then name the class by its public name, which will never move.
    __module__ = "sssp_la"

    def __init__(
        self,
        data: Any,
        *,
        directed: Any = ...,
        weight: Any = ...,
        duplicates: str | None = None,
        source_column: Any = None,
        target_column: Any = None,
        direction_column: Any = None,
        no_through: Any = None,
    ) -> None:
        super().__init__()
        check_duplicates(duplicates)
        is_new = is_array(weight) or (isinstance(data, Graph) and is_column_name(weight))
        first = ... if is_new and isinstance(data, Graph) else None if is_new else weight
        request = Request(first, source_column, target_column, direction_column, said(directed))
        with guarded():
            self._parts = _parts_of(data, request, duplicates, no_through)
        if is_new:
            self._parts = inside(graph_of(self._parts).with_weights(weight))

    def __getstate__(self) -> dict[str, Any]:
        """The state holds only arrays and built-in types, so that no module's name is stored."""
        parts, labels = self._parts, self._parts.labels
        with guarded():
            rows = dict(vars(parts.as_rows()))
        return {
            "version": PICKLE_VERSION,
            "rows": rows,
            "labels": (labels.n, labels.names, labels.first_id, labels.aliases),
            "no_through": parts.no_through,
            "reading": parts.reading,
            "links": None if parts.links is None else parts.links.state(),
            "is_listed_by_column": parts.is_listed_by_column,
        }

    def __setstate__(self, state: Any) -> None:
        """In versions 1 and 2, the state is a tuple of the arguments of `Parts.of`."""
        if isinstance(state, dict):
            check_pickle_version(state)
            state = (
                Rows(**state["rows"]),
                Labels(*state["labels"]),
                state["no_through"],
                state["reading"],
                state["links"] and Links(**state["links"]),
                state["is_listed_by_column"],
            )
        HasFacts.__init__(self)
        with guarded():
            self._parts = Parts.of(*state)

    @property
    def n(self) -> int:
        """The number of vertices."""
        return self._parts.labels.n

    @property
    def nedges(self) -> int:
        """The number of stored edges. An undirected edge counts once in each direction."""
        return int(self._parts.edges.nvals)

    @property
    def labels(self) -> np.ndarray:
        """The label of the vertex at each position, or 0, 1, 2, … if the data has no names."""
        names = self._parts.labels.names
        labels = np.arange(self.n) if names is None else names.view()
        labels.flags.writeable = False
        return labels

    @property
    def links(self) -> dict[Any, np.ndarray]:
        """The rows or stored entries of the input, in the input's order, as a dict of arrays.

        The keys are "tail", "head", "weight", and the names of the input's other numeric columns.
        The arrays are copies, so changing them does not change the graph.

        Examples
        --------
        >>> from io import StringIO
        >>> G = Graph(StringIO("from,to,weight,km\\na,b,5,1\\na,b,3,4\\n"))
        >>> {name: column.tolist() for name, column in G.links.items()}
        {'tail': ['a', 'a'], 'head': ['b', 'b'], 'weight': [5, 3], 'km': [1, 4]}
        """
        with guarded():
            return self._parts.all_links().table(self._parts.labels)

    def with_weights(self, w: Any) -> "Graph":
        """Return a graph with the same vertices, links and closed vertices, but other weights.

        `w` is an array with a number for each link, in the order of `links`. It may also be the
        name of a column of `links`, or a function that takes the array of weights and returns a new
        array.

        Examples
        --------
        >>> Graph([[0, -7], [2, 0]]).with_weights(abs).links["weight"]
        array([7, 2])
        """
        from .reweighting import with_weights

        with guarded():
            return with_weights(self, w)

    @property
    def matrix(self) -> Matrix:
        """A copy of the adjacency matrix, as a `graphblas.Matrix` of INT64 or FP64."""
        return self._parts.edges.matrix.dup(dtype=self._parts.numbers.public, name="A")

    @property
    def weight_range(self) -> tuple[float, float]:
        """The lightest and the heaviest weight, or (0, 0) if the graph has no edge."""
        return self._parts.edges.lightest, self._parts.edges.heaviest

    @property
    def out_degrees(self) -> np.ndarray:
        """The number of edges that leave each vertex, as an array by position."""
        return self._parts.edges.degrees.astype(np.int64)

    @property
    def in_degrees(self) -> np.ndarray:
        """The number of edges that enter each vertex, as an array by position."""
        return self._parts.edges.transposed().degrees.astype(np.int64)

    @property
    def is_symmetric(self) -> bool:
        """Whether every edge has a reverse edge of the same weight."""
        return self._parts.edges.transposed() is self._parts.edges

    @property
    def transpose(self) -> "Graph":
        """The graph with every edge reversed. Search it from t to get the distances to t."""
        with guarded():
            parts, links = self._parts, self._parts.links
            is_plain = (
                links is None
                or links.go_both_ways
                or (not links.columns and links.is_one_to_one(self.nedges))
            )
            if is_plain and self.is_symmetric:
                return self
            if links is not None:
                links = replace(links, tails=links.heads, heads=links.tails)
                rows = links.rows(parts.labels)
            else:
                edges = parts.as_edges()
                flipped = replace(edges, tails=edges.heads, heads=edges.tails)
                rows = rows_from_edges(flipped, parts.labels, parts.keys, "min", undirected=False)
            by_column = not parts.is_listed_by_column
            return graph_of(Parts.of(rows, parts.labels, parts.no_through, None, links, by_column))

    @property
    def no_through(self) -> np.ndarray:
        """The vertices at which a route may start or end, but which it may not pass through."""
        closed = self._parts.no_through
        return self.labels[slice(0) if closed is None else closed]

    @property
    def bands(self) -> tuple[float, ...]:
        """The heaviest weight in each of the bands of light edges that `eic` multiplies by."""
        return band_limits(self._parts.sample, self._parts.edges.heaviest)

    def to_scipy(self) -> sparse.csr_array:
        """A copy of the adjacency matrix, as a SciPy CSR array of int64 or float64."""
        with guarded():
            rows = self._parts.as_rows()
            index = np.int32 if max(self.n, self.nedges) < 2**31 else np.int64
            weights = rows.weights.astype(self._parts.numbers.public, copy=False)
            parts = (weights, rows.heads.astype(index), rows.starts.astype(index))
            return sparse.csr_array(parts, shape=(self.n, self.n))

    def __repr__(self) -> str:
        reading = f"\n  {self._parts.described}" if self._parts.reading else ""
        return f"<{self._summary()}>{reading}"

    def _repr_html_(self) -> str:
        from .showing import matrix_html

        with guarded():
            return matrix_html(
                self, "; ".join(filter(None, (self._summary(), self._parts.described)))
            )

    def _summary(self) -> str:
        kind = "integer" if self._parts.numbers.integral else "float"
        weights = ", {} weights {} to {}".format(kind, *self.weight_range) if self.nedges else ""
        return f"Graph: {self.n:,} vertices, {self.nedges:,} edges{weights}"


# Doctest skips a class whose `__module__` is another module, unless it is listed here.
__test__ = {"Graph": Graph.__doc__}


def inside(graph: Graph) -> Parts:
    """Return the internals of a graph. Other packages may reach them only through this function."""
    return graph._parts  # noqa: SLF001


def graph_of(parts: Parts) -> Graph:
    """Wrap parts that are already known to be valid in a `Graph`, without checking them."""
    graph = Graph.__new__(Graph)
    HasFacts.__init__(graph)
    graph._parts = parts  # noqa: SLF001
    return graph


def derived(graph: Graph, edges: Adjacency) -> Graph:
    """Make a graph from other edges, whose sums are known to fit the number type of `graph`."""
    parts, sample = inside(graph), sample_values(edges.matrix)
    return graph_of(Parts(Labels(edges.n), edges, parts.numbers, parts.longest, sample, used=True))


def on_vertices_of(graph: Graph, other: Graph) -> Graph:
    """Return the edges of `other` as a graph with the labels and the closed vertices of `graph`."""
    parts = inside(graph)
    return graph_of(replace(inside(other), labels=parts.labels, no_through=parts.no_through))


def as_graph(A: GraphLike, hops: bool = False) -> Graph:
    """Return `A` as a `Graph`. If `hops` are counted, a NetworkX graph needs no weights."""
    is_network = hops and _is_instance(A, "networkx", "Graph")
    if is_network and not any("weight" in data for *_, data in A.edges(data=True)):
        return Graph(A, weight=None)
    return A if isinstance(A, Graph) else Graph(A)


def is_array(weight: Any) -> bool:
    """Whether the keyword `weight` gives the weights themselves. A tuple can name a column."""
    if isinstance(weight, list):
        return not any(isinstance(first, str) for first in weight[:1])
    return getattr(weight, "ndim", 0) > 0


def _parts_of(data: Any, request: Request, duplicates: str | None, no_through: Any) -> Parts:
    undirected = request.directed is False
    is_csr = (
        sparse.issparse(data) and data.format == "csr" and not undirected and duplicates != "max"
    )
    if is_csr and (rows := matrices.rows_from_csr(data, _weighted(request))) is not None:
        parts = Parts.of(rows, Labels(data.shape[0]))
    else:
        if isinstance(data, Graph) and (kept := inside(data).links) is not None:
            # The links of a Graph are already merged, so "sum" and "error" do not apply to them.
            # If the Graph was made with a rule for duplicates, that rule is kept.
            asked = duplicates if duplicates in ("min", "max") else None
            undirected, duplicates = undirected or kept.undirected, kept.duplicates or asked
        parts = _parts_of_edges(*_edges_of(data, request), undirected, duplicates)
    if no_through is not None:
        parts.no_through = closed_vertices(parts.labels, no_through)
    if isinstance(data, Graph) and request.weight is ... and request.directed is not False:
        parts.reading = inside(data).reading
    return parts


def _parts_of_edges(
    edges: Edges, keys: np.ndarray | None, undirected: bool, duplicates: str | None
) -> Parts:
    labels, rest = (
        Labels(edges.n, edges.labels, edges.first_id, edges.aliases),
        (edges.no_through, edges.described(undirected)),
    )
    # The rule "max" is kept with the links, since it also decides how the graph is made undirected.
    needs_links = undirected or keys is not None or duplicates == "max"
    if (order := None if needs_links else order_of_matrix(edges)) is not None:
        rows = rows_from_edges(edges, labels, None, "min", False, is_sorted=order == "rows")
        if len(rows.heads) == len(edges.heads):  # No weight was infinite.
            return Parts.of(rows, labels, *rest, is_listed_by_column=order == "columns")
    links = Links.of(edges, labels, keys, undirected, duplicates)
    return Parts.of(links.rows(labels), labels, *rest, links)


def said(directed: Any) -> bool | None:
    """Check the keyword `directed`, and return None if the caller left it out."""
    if directed is ... or directed is None:
        return None
    if not isinstance(directed, bool | np.bool_):
        raise ParameterError(f"directed must be True or False; got {directed!r}")
    return bool(directed)


def closed_vertices(labels: Labels, vertices: Any) -> np.ndarray | None:
    if isinstance(vertices, tuple) and not vertices:  # any other tuple is one label
        return None
    closed = np.unique(labels.positions(vertices, "no_through vertex"))
    return closed if len(closed) else None


def _edges_of(data: Any, request: Request) -> tuple[Edges, np.ndarray | None]:
    """The edges of any accepted input, with the keys of parallel edges if it has them."""
    if isinstance(data, str | os.PathLike) or hasattr(data, "readline"):
        return read_file(data, request, READERS), None
    if _is_instance(data, "networkx", "Graph"):
        request.refuse_columns("this is a NetworkX graph", "weight")
        return edges_from_networkx(data, request.weight)
    if is_frame(data):
        return edges_from_table(data, request), None
    keys = None
    if isinstance(data, Edges):
        edges = data
    elif isinstance(data, Graph):
        parts, links = inside(data), inside(data).all_links()
        edges, keys = replace(links.as_edges(parts.labels), no_through=parts.no_through), links.keys
        if not _weighted(request):
            edges = _without_infinite_links(edges)
    elif sparse.issparse(data):
        edges = matrices.edges_from_scipy(data)
    elif isinstance(data, Matrix | TransposedMatrix):
        edges = matrices.edges_from_graphblas(data)
    else:
        edges = matrices.edges_from_dense(data)
    return edges if _weighted(request) else replace(edges, weights=None, back_weights=None), keys


def _without_infinite_links(edges: Edges) -> Edges:
    """Drop the links of weight `inf`. They are not edges, even when the weights are ignored."""
    if edges.weights is None:
        return edges
    back = edges.weights if edges.back_weights is None else edges.back_weights
    is_finite = (FORTH * (edges.weights < np.inf) + BACK * (back < np.inf)).astype(np.int8)
    if (is_finite == FORTH + BACK).all():
        return edges
    return replace(edges, ways=is_finite & (FORTH if edges.ways is None else edges.ways))


def _is_instance(data: Any, module: str, name: str) -> bool:
    """`isinstance` for a class of an optional library, without importing the library."""
    return module in sys.modules and isinstance(data, getattr(sys.modules[module], name))


def _weighted(request: Request) -> bool:
    request.refuse_columns("this is a matrix", "weight")
    if (weight := request.weight) is ... or weight is None:
        return weight is ...
    raise ParameterError(f"a matrix has no attribute or column {weight!r}; leave weight out")
