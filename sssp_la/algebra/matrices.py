"""The matrix of a search, its parts, and the facts about it that algorithms ask for."""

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
    """`S.A`, or those of its edges that lie in a range of weights. Entry (u, v) is the edge u → v.

    The arrays that it returns are indexed by position and are read-only. The `Graph` keeps them
    for later searches.
    """

    __slots__ = ()
    _state: Operand

    @property
    def name(self) -> str:
        """What a trace calls the matrix."""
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
        """A lower and an upper bound on the weights."""
        edges = self._state.edges
        return (1, 1) if self._state.run.query.hops else (edges.lightest, edges.heaviest)

    @property
    def degrees(self) -> np.ndarray:
        """How many edges leave each vertex."""
        return _read_only(self._state.edges.degrees)

    @property
    def is_symmetric(self) -> bool:
        """Whether every edge has a reverse edge of the same weight."""
        return self._state.edges.transposed() is self._state.edges

    @property
    def T(self) -> "Transposed":
        """The transpose. `f @ A.T` is the backward product, and `A.T @ f` is a forward pull."""
        return Transposed(self._state)

    def split(self, delta: float) -> tuple["Matrix", "Matrix"]:
        """Return A_L, the edges with w ≤ delta, and A_H, the other edges."""
        light, heavy = self._whole().split(positive_number("delta", delta))
        return Matrix(light), Matrix(heavy)

    def bands(self) -> list["Matrix"]:
        """Return A_0 ⊂ A_1 ⊂ … ⊂ A: the lightest 1/64 of the edges, then 1/32, and so on."""
        run = self._whole().run
        parts = [] if run.query.hops else bands_of(run.graph)[:-1]
        return [*(Matrix(Operand(run, A, f"{self.name}_{k}")) for k, A in enumerate(parts)), self]

    def predecessors(self) -> np.ndarray:
        """How many other vertices have an edge to each vertex."""
        return _read_only(incident.predecessor_counts(self._state.edges))

    def lightest_out(self) -> np.ndarray:
        """The least weight of an edge that leaves each vertex. Self-loops do not count."""
        return _read_only(incident.lightest_out_edges(self._state.weighted()))

    def lightest_in(self) -> tuple[np.ndarray, ...]:
        """The least weight that enters each vertex, the tail of that edge, and the next least."""
        return tuple(map(_read_only, incident.lightest_in_edges(self._state.weighted())))

    def radii(self, rho: int) -> np.ndarray:
        """The distance from each vertex to its `rho`-th nearest, the first being itself."""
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
    """`A.T`. Nothing is copied until a product needs it."""

    __slots__ = ()

    @property
    def T(self) -> Matrix:
        return Matrix(self._state)


def _read_only(array: Any) -> np.ndarray:
    view: np.ndarray = array.view()
    view.flags.writeable = False
    return view
