"""The product f ⊗ A for one search: a push or a pull, as a `Plan` says."""

from typing import Any

import numpy as np

from ..graph.adjacency import Adjacency, Entries
from .careful import push_without_wrapping
from .direction import Plan
from .queue_forms import NOTHING, true_positions
from .raw import Products, mirrored, typed


class VectorKernel:
    """Multiplies frontiers of length n under one semiring, in one number type.

    `name` names the semiring as it applies with the frontier on the left, such as "min.plus".
    `may_wrap` says that int64 sums could pass the limits of their type.
    """

    def __init__(self, name: str, dtype: np.dtype, n: int, may_wrap: bool = False) -> None:
        self.name, self.dtype, self.may_wrap = name, dtype, may_wrap
        self.add, multiply = name.split(".")
        #: Whether the product depends on the frontier's values, and on the weights.
        self.reads_values = multiply not in ("pair", "second")
        self.reads_weights = multiply not in ("pair", "first")
        #: The vertices that the last pull reached.
        self.reached = NOTHING
        #: GraphBLAS's semirings for the frontier on the left and for the matrix on the left.
        self.pushing, self.pulling = typed(name, dtype), typed(mirrored(name), dtype)
        self._products = Products(self.pushing, n, self.pulling, keeps_mask=True)

    def multiply(
        self, at: np.ndarray, source: np.ndarray, A: Adjacency, plan: Plan, lowered: Any = None
    ) -> Entries:
        """The frontier has entries at the positions `at`, with its values in the array `source`.

        If the result will only be used to lower the array `lowered`, a kernel may leave out the
        entries that would not lower it.
        """
        if plan.rows is not None:
            return self._pull(plan, A.transposed(), at, source, lowered)
        if plan.scanned and plan.scanned < len(at):
            at = at.compress(A.occupied.take(at))  # GraphBLAS is slow to pass over an empty row.
        offered = source[at] if self.reads_values else None
        if self.may_wrap:
            assert offered is not None
            return push_without_wrapping(self._products, at, offered, A, plan.closed)
        return self._products.push(at, offered, A.matrix, plan.closed)

    def close(self) -> None:
        """Call this after the last product that had a mask."""
        self._products.close()

    def _pull(
        self, plan: Plan, AT: Adjacency, at: np.ndarray, source: np.ndarray, lowered: Any
    ) -> Entries:
        if plan.filler is not None:
            return self._pull_filled(plan, AT, at, source, lowered)
        assert plan.rows is not None
        values = source if self.reads_values else None
        result = self._products.pull(plan.rows, AT.matrix, at, values)
        self.reached = result[0]
        return result

    def _pull_filled(
        self, plan: Plan, AT: Adjacency, at: np.ndarray, source: np.ndarray, lowered: Any
    ) -> Entries:
        """Pull from a full vector, which spares GraphBLAS a test of presence at every edge."""
        assert plan.rows is not None
        f = np.full(len(source), plan.filler, self.dtype)
        f[at] = source.take(at)
        if plan.is_sweep:
            offers = self._products.sweep(AT.matrix, f, plan.filler)
            heads = true_positions(offers < (plan.filler if lowered is None else lowered))
            return heads, offers.take(heads)
        heads, offers = self._products.pull(plan.rows, AT.matrix, None, f)
        if not (is_real := offers < plan.filler).all():
            real = np.flatnonzero(is_real)
            heads, offers = heads.take(real), offers.take(real)
        self.reached = heads
        return heads, offers
