"""The solver that fills a table from a factorization, by forward and back substitution."""

import numpy as np

from .. import tuning
from ..analysis.shape import depth
from ..elimination.factorization import Factorization, factors_in
from ..elimination.factors import Factors
from ..elimination.substitution import TableSubstitution
from .solver import Block, BlockMaker, Solver


def can_sweep(F: Factors) -> bool:
    """Whether `Sweeps` suits these factors.

    If the distances within the core are not stored, all sources cross the core by Bellman-Ford, so
    the core must be small.
    """
    return F.closure is not None or (
        F.core.nedges < tuning.SWEPT_CORE_EDGES and depth(F.core) <= 32
    )


class Sweeps(Solver):
    def __init__(self, factorization: Factorization, cutoff: float | None) -> None:
        super().__init__(factorization.graph, cutoff)
        self._factorization = factorization
        self.width, self.grain = tuning.SWEPT_SOURCES, tuning.STRIP_COLUMNS

    def aimed_at(self, targets: np.ndarray | None) -> BlockMaker:
        substitution = TableSubstitution(self.graph, factors_in(self._factorization), targets)
        return lambda sources: Block(substitution.rows(sources), self.ceiling)
