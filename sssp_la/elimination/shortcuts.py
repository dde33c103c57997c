"""Finding the edges of the graph that each shortcut stands for.

An entry u → v of the factors or of the core is either an edge of the graph or a shortcut. A
shortcut was made when some vertex m was eliminated, as the sum of u → m in L and m → v in U.
Repeating that addition gives exactly the same number, even for floats. The middle vertex m can
therefore be found afterwards, and elimination need not store it.
"""

from itertools import pairwise

import numpy as np
from graphblas import Matrix, binary, semiring

from ..graph import Graph, inside
from ..graph.csr import as_csr, edge_list, find, passing, rows_of
from .factors import Factors

_UNKNOWN = 2**30


class Shortcuts:
    """The two halves of each shortcut in the factors of a graph.

    If a shortcut can stand for several equally long paths, the path with the fewest edges is
    chosen.
    """

    def __init__(self, graph: Graph, F: Factors) -> None:
        W = passing(inside(F.core).edges.matrix.dup(name="W"))
        W.resize(*F.U.matrix.shape)
        W(binary.min) << binary.min(F.U.matrix | F.LT.matrix.T)
        self._W, A = as_csr(W), edge_list(graph)
        #: For a shortcut, `_left` and `_right` are its two halves. For an edge of the graph, they
        #: are its edge number and -1. `_hops` counts the edges that each entry stands for.
        self._left, self._right = np.full((2, self._W.nnz), -1, np.int32)
        self._hops = np.full(self._W.nnz, _UNKNOWN, np.int32)
        entries = find(self._W, F.departure[rows_of(A)], F.number[A.indices])
        edges = np.flatnonzero(entries >= 0)
        edges = edges[self._W.data[entries[edges]] == A.data[edges]]
        self._left[entries[edges]], self._hops[entries[edges]] = edges, 1
        for start, stop in reversed(list(pairwise(F.bounds))):
            self._explain(*_triangles(F, W, start, stop))
        self.is_complete = bool(self._hops.max(initial=0) < _UNKNOWN)

    @property
    def nbytes(self) -> int:
        arrays = self._W.data, self._W.indices, self._W.indptr, self._left, self._right, self._hops
        return sum(array.nbytes for array in arrays)

    def _explain(self, u: np.ndarray, m: np.ndarray, v: np.ndarray) -> None:
        whole, left, right = find(self._W, u, v), find(self._W, u, m), find(self._W, m, v)
        hops = (self._hops[left].astype(np.int64) + self._hops[right]).clip(max=_UNKNOWN)
        gains = hops < self._hops[whole]
        np.minimum.at(self._hops, whole, hops.astype(np.int32))
        best = np.flatnonzero(gains & (hops == self._hops[whole]))
        entries, first = np.unique(whole[best], return_index=True)
        self._left[entries], self._right[entries] = left[best[first]], right[best[first]]

    def unpack(self, tails: np.ndarray, heads: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Replace the entries with these tails and heads by the edges that they stand for.

        Return the edges in one array, and the index at which each entry's edges begin, followed by
        the total number of edges.
        """
        entries = find(self._W, tails, heads)
        starts = np.append(0, self._hops[entries].cumsum(dtype=np.int64))
        edges, places = np.empty(starts[-1], np.int32), starts[:-1]
        while len(entries):
            left, right = self._left.take(entries), self._right.take(entries)
            # For a shortcut, a later pass overwrites this with its first edge.
            edges[places] = left
            split = (right >= 0).nonzero()[0]
            left, places = left.take(split), places.take(split)
            entries = np.concatenate((left, right.take(split)))
            places = np.concatenate((places, places + self._hops.take(left)))
        return edges, starts


def _triangles(F: Factors, W: Matrix, start: int, stop: int) -> tuple[np.ndarray, ...]:
    """Return each u, m and v, with m in this stage, for which L[u, m] + U[m, v] = W[u, v]."""
    down = as_csr(passing(F.LT.matrix[start:stop, :].new()))
    u, m, each = down.indices, start + rows_of(down), np.arange(down.nnz + 1)
    E = passing(Matrix.from_csr(each, m, down.data, ncols=W.ncols, name="E"))
    S = passing(Matrix.from_csr(each, u, down.data, ncols=W.ncols, name="S"))
    sums = passing(semiring.min_plus(E @ F.U.matrix).new(name="P"))  # a row for each entry of L
    direct = passing(semiring.min_second(S @ W).new(mask=sums.S, name="direct"))
    rows, v, same = passing(binary.eq(sums & direct).new()).to_coo()
    return u[rows[same]], m[rows[same]], v[same].view(np.int64)
