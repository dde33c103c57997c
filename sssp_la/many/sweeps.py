"""A table from a factorization: the substitution for many sources in the same products.

    up        F min= F⟨level⟩ min.+ U      sparse, one row for each source
    across    X⟨core⟩ = (F⟨core⟩ min.+ C*)ᵀ
    down      X⟨level⟩ min= Lᵀ min.+ X     full, one column for each source

The way down needs only the targets and the vertices above them: on a road network, a few hundred
for each target, most of them shared.
"""

import numpy as np
from graphblas import Matrix, binary, semiring

from ..algebra.sweep import STRIP, Sweep, strips
from ..analysis.reach import reachable
from ..analysis.shape import depth
from ..elimination.factorization import Factorization, factors_in
from ..elimination.factors import Factors
from ..graph import inside
from ..graph.adjacency import finished, select_values, source_rows
from ..graph.csr import passing
from ..kernels.raw import FullProducts
from .solver import Block, BlockMaker, Solver

#: Without a closure, all columns go through the core by Bellman-Ford. Beyond this many edges
#: that is slower than stepping through it for each source.
_DENSE_CORE_EDGES = 300_000


def can_sweep(F: Factors) -> bool:
    return F.closure is not None or (F.core.nedges < _DENSE_CORE_EDGES and depth(F.core) <= 32)


class Sweeps(Solver):
    width, grain = 256, STRIP

    def __init__(self, factorization: Factorization, cutoff: float | None) -> None:
        super().__init__(factorization.graph, cutoff)
        self._factorization = factorization

    def aimed_at(self, targets: np.ndarray | None) -> BlockMaker:
        F, infinity = factors_in(self._factorization), inside(self.graph).numbers.infinity
        core = F.core.n
        wanted = F.number if targets is None else F.number[targets]
        needed, descent = np.ones(self.graph.n, bool), F.descent
        if len(wanted) < self.graph.n / 4:
            needed = reachable(F.LT, wanted)
            needed[:core] = True
            kept = np.flatnonzero(needed)
            bounds = np.searchsorted(kept, F.bounds).tolist()
            descent = Sweep(F.LT.matrix[kept, kept].new(name="Lᵀ"), bounds, infinity)
        row_of, height = np.cumsum(needed) - 1, int(np.count_nonzero(needed))
        answers = row_of[wanted]

        def rows(sources: np.ndarray) -> Block:
            above = _ascend(F, F.number[sources])
            column, vertex, distance = above.to_coo()
            column, vertex, distance = (a[needed[vertex]] for a in (column, vertex, distance))
            if F.closure is not None:
                across = FullProducts(F.closure, infinity).times(
                    finished(above[:, :core].new(name="F⟨core⟩"))
                )
            table = np.empty((len(sources), len(wanted)), distance.dtype)
            for strip in strips(len(sources), height * table.itemsize):
                X = np.full((height, strip.stop - strip.start), infinity, table.dtype)
                these = slice(*np.searchsorted(column, [strip.start, strip.stop]))
                X[row_of[vertex[these]], column[these] - strip.start] = distance[these]
                if F.closure is None:
                    F.core_sweep.until_stable(X[:core])
                else:
                    X[:core] = across[strip].T
                descent.once(X)
                _copy_transposed(X, answers, table[strip])
            return Block(table, self.ceiling)

        return rows


def _ascend(F: Factors, sources: np.ndarray) -> Matrix:
    """Row k holds the distances from source k along upward edges."""
    above = passing(finished(source_rows(sources, F.U.matrix)))
    above.name = "F"
    for level, U_level in F.ascent:
        above(binary.min) << semiring.min_plus(
            passing(above[:, level].new(name="F⟨level⟩")) @ U_level
        )
        if F.may_pass_infinity:
            above << select_values(above, "<", inside(F.core).numbers.infinity)
    return above


def _copy_transposed(X: np.ndarray, rows: np.ndarray, out: np.ndarray) -> None:
    """out = X[rows].T, in pieces that stay in the cache."""
    size = max((1 << 15) // X.shape[1], 64)
    for k in range(0, len(rows), size):
        out[:, k : k + size] = X.take(rows[k : k + size], axis=0).T
