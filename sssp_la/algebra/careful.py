"""Two slower relaxations, for negative weights at the limits of the number type."""

import numpy as np
from graphblas import monoid

from ..graph import Adjacency
from ..graph.adjacency import select_values
from ..graph.numbers import INT64_MAX
from .raw import Entries
from .tentative import Tentative


class RoundingUp(Tentative):
    """Float sums are rounded up, so that no lap of a cycle of length 0 looks like a gain."""

    def _lower(self, result: Entries) -> np.ndarray:
        heads, lengths = result
        return super()._lower((heads, np.nextafter(lengths, np.inf)))


class Guarded(Tentative):
    """Integer sums never wrap: one that is too high is dropped, one too low sets `underflow`."""

    def offers(
        self, frontier: np.ndarray, A: Adjacency, closed: np.ndarray | None = None
    ) -> Entries:
        f = self.d[frontier]
        safe = (f <= INT64_MAX - max(A.heaviest, 0)) & (f >= -INT64_MAX - min(A.lightest, 0))
        parts = [super().offers(frontier[safe], A, closed)]
        for start in np.unique(f[~safe]).tolist():
            rows = A.matrix[frontier[f == start], :].new()
            fitting = select_values(rows, "<=", min(INT64_MAX - start, INT64_MAX))
            heads, weights = fitting.reduce_columnwise(monoid.min).new().to_coo()
            fits = weights >= -INT64_MAX - start
            self.underflow |= not fits.all()
            parts.append((heads[fits].astype(np.int64), weights[fits] + start))
        heads, lengths = map(np.concatenate, zip(*parts, strict=True))
        order = np.argsort(lengths, kind="stable")
        heads, first = np.unique(heads[order], return_index=True)
        return heads, lengths[order][first]
