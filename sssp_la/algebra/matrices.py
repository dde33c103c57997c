"""The matrix of a search, its parts by weight, and the facts about it that algorithms need."""

from typing import Any

import numpy as np

from .._lazy import from_higher_layer
from ..analysis import incident
from ..analysis.weight_ranges import bands_of
from ..errors import ParameterError
from ..graph.showing import matrix_table
from ..results.query import positive_integer, positive_number
from .execution.operands import Operand
from .handles import Handle


class _Edges(Handle):
    __slots__ = ()

    def __matmul__(self, f: Any) -> Any:
        """A vector or a frontier handles `A @ f` itself, in its `__rmatmul__`."""
        if not isinstance(f, Handle):
            raise ParameterError(
                "a product takes a frontier or vector and a matrix of its search, as in "
                f"S.sources @ S.A; got a {type(f).__name__} and a Matrix"
            )
        return NotImplemented


class Matrix(_Edges):
    """The matrix of a search, in which entry (u, v) is the weight of the edge u → v.

    `S.A` holds all the edges. `split` and `bands` give matrices of the edges in a range of weights.

    The arrays that the methods return have a value for each vertex, by position, and are read-only.
    The `Graph` keeps those arrays for later searches.
    """

    __slots__ = ()
    _state: Operand

    @property
    def name(self) -> str:
        """The name of the matrix in the formulas of a trace. It may be set to any string."""
        return self._state.name

    @name.setter
    def name(self, name: str) -> None:
        self._state.name = name

    @property
    def nvals(self) -> int:
        """The number of edges."""
        return int(self._state.edges.nvals)

    @property
    def weights(self) -> tuple[float, float]:
        """A pair of a lower and an upper bound on the weights. An unweighted search has (1, 1)."""
        edges = self._state.edges
        return (1, 1) if self._state.run.query.hops else (edges.lightest, edges.heaviest)

    @property
    def degrees(self) -> np.ndarray:
        """An array of the number of edges that leave each vertex."""
        return _read_only(self._state.edges.degrees)

    @property
    def is_symmetric(self) -> bool:
        """Whether every edge has a reverse edge of the same weight."""
        return self._state.edges.transposed() is self._state.edges

    @property
    def T(self) -> "Transposed":
        """The transpose, for use in a product.

        `f @ A.T` is the backward product, which carries values from the head of each edge to its
        tail. `A.T @ f` gives the same values as `f @ A`, and asks for them to be computed as a
        pull.
        """
        return Transposed(self._state)

    def split(self, delta: float) -> tuple["Matrix", "Matrix"]:
        """Return two matrices: the light edges, of weight at most `delta`, and the heavy edges.

        `delta` is any number above 0, including `inf`. Any other value raises `ParameterError`, and
        so does splitting a matrix that is only a part of `S.A`.
        """
        light, heavy = self._whole().split(positive_number("delta", delta))
        return Matrix(light), Matrix(heavy)

    def bands(self) -> list["Matrix"]:
        """Return a list of matrices of the lightest edges, each containing the one before it.

        The matrices hold about the lightest 1/64, 1/32, 1/16, 1/8 and 1/4 of the edges, and the
        last is this matrix itself. The list is shorter if many weights are equal. Raises
        `ParameterError` if this matrix is only a part of `S.A`.
        """
        run = self._whole().run
        parts = [] if run.query.hops else bands_of(run.graph)[:-1]
        return [*(Matrix(Operand(run, A, f"{self.name}_{k}")) for k, A in enumerate(parts)), self]

    def predecessors(self) -> np.ndarray:
        """Return, for each vertex, the number of other vertices that have an edge to it."""
        return _read_only(incident.predecessor_counts(self._state.edges))

    def lightest_out(self) -> np.ndarray:
        """Return, for each vertex, the least weight of an edge that leaves it.

        Self-loops do not count. A vertex that no other edge leaves gets the heaviest weight of the
        matrix.
        """
        return _read_only(incident.lightest_out_edges(self._state.weighted()))

    def lightest_in(self) -> tuple[np.ndarray, ...]:
        """Return three arrays that describe the lightest edges into each vertex.

        The arrays give the least weight of an edge that enters the vertex, the tail of that edge,
        and the least weight of the other edges that enter the vertex. Self-loops do not count.
        Where there is no such edge, the weight is the heaviest weight of the matrix, and the tail
        is 0.
        """
        return tuple(map(_read_only, incident.lightest_in_edges(self._state.weighted())))

    def radii(self, rho: int) -> np.ndarray:
        """Return, for each vertex, the distance to its `rho`-th nearest vertex.

        The vertex itself counts as the first. The distance is `inf` if the vertex reaches fewer
        than `rho` vertices. Raises `ParameterError` unless `rho` is a whole number, 1 or more.
        """
        radii = from_higher_layer("algorithms.nearest_vertices", "radii")
        return _read_only(radii(self._state.weighted(), positive_integer("rho", rho)))

    def __repr__(self) -> str:
        return matrix_table(self._state.run.graph, self._state.edges, self.name, html=False)

    def _repr_html_(self) -> str:
        return matrix_table(self._state.run.graph, self._state.edges, self.name, html=True)

    def _whole(self) -> Operand:
        if self._state.edges is not self._state.run.edges:
            raise ParameterError(f"only S.A can be cut into parts; {self.name} is one already")
        return self._state


class Transposed(_Edges):
    """The transpose `A.T` of a matrix. No edges are copied until a product needs them."""

    __slots__ = ()

    @property
    def T(self) -> Matrix:
        """The matrix of which this is the transpose."""
        return Matrix(self._state)


def _read_only(array: Any) -> np.ndarray:
    view: np.ndarray = array.view()
    view.flags.writeable = False
    return view
