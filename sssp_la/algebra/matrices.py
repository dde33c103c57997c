"""The matrix of a search, its parts, and the facts about it that algorithms ask for."""

import math
from typing import Any

import numpy as np

from ..analysis import incident
from ..errors import ParameterError
from ..graph import Adjacency, Graph, fact, inside
from ..graph.showing import matrix_table
from ..results.query import positive_integer, positive_number
from .nearest import neighbourhoods
from .run import Run
from .semirings import Pairing


class Matrix:
    """`S.A`, or its edges in a range of weights. Entry (u, v) is the edge u → v.

    Its arrays are by position and read-only. The `Graph` keeps them for the next search.
    """

    __array_ufunc__ = None

    def __init__(self, run: Run, edges: Adjacency | None, name: str) -> None:
        #: The edges, or None for those above `_limit`, which are copied only if they are needed.
        self._run, self._known, self.name, self._limit = run, edges, name, -math.inf
        #: For A_H: A, which may stand in for it, and the light edges that must be relaxed first.
        self._stand_in: tuple[Matrix, Adjacency] | None = None
        #: Whether its product is a full array, as those of `renumbering` are.
        self._is_full = False

    @property
    def _edges(self) -> Adjacency:
        self._known = self._known or heavier(self._run.edges, self._limit)
        return self._known

    @property
    def nvals(self) -> int:
        """The number of edges."""
        return int(self._edges.nvals)

    @property
    def weights(self) -> tuple[float, float]:
        """Bounds on its weights, the lower and the upper."""
        return (1, 1) if self._run.query.hops else (self._edges.lightest, self._edges.heaviest)

    @property
    def degrees(self) -> np.ndarray:
        """How many edges leave each vertex."""
        return _read_only(self._edges.degrees)

    @property
    def is_symmetric(self) -> bool:
        """Whether every edge has a reverse edge of the same weight."""
        return self._edges.transposed() is self._edges

    @property
    def T(self) -> "Transposed":
        """`A.T @ f` is `f @ A`, and asks for a pull."""
        return Transposed(self)

    def split(self, delta: float) -> tuple["Matrix", "Matrix"]:
        """A_L, the edges with w ≤ delta, and A_H, the others."""
        run, whole = self._run, self._whole()
        limit = inside(run.graph).numbers.at_most(positive_number("delta", delta))
        light, heavy = (Matrix(run, None, f"{self.name}_{part}") for part in "LH")
        light._known, heavy._limit = lighter(whole, limit), limit
        if limit < whole.lightest:
            heavy._known = whole
        # Copying a large graph to drop a few light edges costs more than scanning them again.
        elif whole.nvals > 1 << 20 and light.nvals < whole.nvals / 4 and run.direction != "push":
            heavy._stand_in = self, light._edges
        return light, heavy

    def bands(self) -> list["Matrix"]:
        """A_0 ⊂ A_1 ⊂ … ⊂ A: the lightest 1/64 of the edges, the lightest 1/32, and so on."""
        self._whole()
        parts = bands_of(self._run.graph)[:-1]
        return [*(Matrix(self._run, A, f"{self.name}_{k}") for k, A in enumerate(parts)), self]

    def predecessors(self) -> np.ndarray:
        """How many other vertices have an edge to each vertex."""
        return _read_only(incident.predecessor_counts(self._edges))

    def lightest_out(self) -> np.ndarray:
        """The least weight that leaves each vertex, self-loops aside."""
        return _read_only(incident.lightest_out_edges(self._weighted()))

    def lightest_in(self) -> tuple[np.ndarray, ...]:
        """The least weight that enters each vertex, that edge's tail, and the next least."""
        return tuple(map(_read_only, incident.lightest_in_edges(self._weighted())))

    def radii(self, rho: int) -> np.ndarray:
        """The distance from each vertex to its `rho`-th nearest, itself being the first."""
        return _read_only(_radii(self._weighted(), positive_integer("rho", rho)))

    def __matmul__(self, f: Any) -> Pairing:
        raise ParameterError("A @ f would walk the edges backwards; write f @ A, or A.T @ f")

    def __repr__(self) -> str:
        return matrix_table(self._run.graph, self._edges, self.name, html=False)

    def _repr_html_(self) -> str:
        return matrix_table(self._run.graph, self._edges, self.name, html=True)

    @property
    def _span(self) -> tuple[float, float]:
        return (-math.inf, math.inf) if self._is_full else self._edges.span

    def _entries(self) -> tuple[np.ndarray, ...]:
        return tuple(self._edges.matrix.to_coo())

    def _whole(self) -> Adjacency:
        if self._edges is not self._run.edges:
            raise ParameterError(f"only S.A can be cut into parts; {self.name} is one already")
        return self._weighted()

    def _weighted(self) -> Adjacency:
        if self._run.query.hops:
            raise ParameterError("an unweighted search has no weights to ask about; use dawn")
        return self._edges


class Transposed:
    def __init__(self, matrix: Matrix) -> None:
        self.T = matrix

    def __matmul__(self, f: Any) -> Pairing:
        return Pairing((f, self.T, True))


def lighter(A: Adjacency, limit: float) -> Adjacency:
    return A if limit >= A.heaviest else _lighter(A, limit)


@fact
def _lighter(A: Adjacency, limit: float) -> Adjacency:
    return A.lighter(limit)


def heavier(A: Adjacency, limit: float) -> Adjacency:
    return _heavier(A, min(limit, A.heaviest))


@fact
def _heavier(A: Adjacency, limit: float) -> Adjacency:
    return A.heavier(limit)


@fact
def bands_of(graph: Graph) -> list[Adjacency]:
    bands = [inside(graph).edges]
    for limit in reversed(graph.bands):
        if limit < bands[-1].heaviest:
            bands.append(bands[-1].lighter(limit))
    return bands[::-1]


@fact
def _radii(A: Adjacency, rho: int) -> np.ndarray:
    return neighbourhoods(A, np.arange(A.n), min(rho, A.n + 1))[0]


def _read_only(array: np.ndarray) -> np.ndarray:
    view = array.view()
    view.flags.writeable = False
    return view
