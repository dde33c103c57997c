"""Products with a matrix that is divided among MPI ranks.

Each rank multiplies by the edges that it holds, and then all ranks gather the whole result. They
must go on with the same entries in the same order, or their loops would take different courses.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from ..graph.adjacency import Adjacency, Entries
from ..results.laws import TWINS
from . import rows
from .direction import Plan
from .vectors import VectorKernel


class SharedKernel(VectorKernel):
    """Takes the place of `VectorKernel` in a search of a partitioned graph."""

    _calls = 0

    def multiply(
        self, at: np.ndarray, source: np.ndarray, A: Adjacency, plan: Plan, lowered: Any = None
    ) -> Entries:
        if plan.rows is None:
            held = at.compress(A.held.occupied.take(at))
            heads, values = super().multiply(held, source, A.held, plan)
        else:
            own = plan if plan.is_sweep else replace(plan, rows=A.own(plan.rows))
            heads, values = self._pull(own, A.held_by_head(), at, source, lowered)
        self._calls += 1
        if lowered is not None:
            gains = (values < lowered.take(heads)).nonzero()[0]
            heads, values = heads.take(gains), values.take(gains)
        # The ranks compare these numbers, to notice if they are no longer doing the same thing.
        checksums = self._calls, len(at), int(at.sum()), A.nvals
        return A.gathered((heads, values), self.add, *checksums)


def kernel_for(A: Adjacency, name: str, dtype: np.dtype, n: int, may_wrap: bool) -> VectorKernel:
    """Return the kernel for products with A, which may or may not be divided among ranks."""
    return (SharedKernel if A.is_shared else VectorKernel)(name, dtype, n, may_wrap)


def multiply_rows(
    entries: Entries, shape: tuple[int, int], A: Adjacency, kernel: VectorKernel
) -> Entries:
    """Takes the place of `rows.multiply_rows` in many searches of a partitioned graph."""
    part = rows.multiply_rows(entries, shape, A.held, kernel)
    cells, values = map(np.concatenate, zip(*A.collected(part), strict=True))
    order = np.argsort(cells, kind="stable")
    distinct, firsts = np.unique(cells[order], return_index=True)
    return distinct, TWINS[kernel.add].reduceat(values[order], firsts, dtype=values.dtype)
