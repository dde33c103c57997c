"""A min.+ push for int64 sums of either sign that could wrap around."""

import numpy as np
from graphblas import monoid

from ..graph.adjacency import Adjacency, Entries, select_values
from ..graph.numbers import INT64_MAX
from .raw import Products

#: A sum that is too far below 0 is given as this value, which is lower than any distance.
TOO_LOW = -INT64_MAX - 1


def push_without_wrapping(
    products: Products, at: np.ndarray, f: np.ndarray, A: Adjacency, closed: np.ndarray | None
) -> Entries:
    """Push, but drop each sum that is too high, and give each that is too low as `TOO_LOW`."""
    is_safe = (f <= INT64_MAX - max(A.heaviest, 0)) & (f >= -INT64_MAX - min(A.lightest, 0))
    parts = [products.push(at[is_safe], f[is_safe], A.matrix, closed)]
    for start in np.unique(f[~is_safe]).tolist():
        rows = A.matrix[at[f == start], :].new()
        fitting = select_values(rows, "<=", min(INT64_MAX - start, INT64_MAX))
        heads, weights = fitting.reduce_columnwise(monoid.min).new().to_coo()
        sums = np.where(weights >= -INT64_MAX - start, weights + start, TOO_LOW)
        is_open = np.ones(len(heads), bool) if closed is None else ~closed[heads]
        parts.append((heads[is_open].astype(np.int64), sums[is_open]))
    heads, sums = map(np.concatenate, zip(*parts, strict=True))
    order = np.argsort(sums, kind="stable")
    heads, least = np.unique(heads[order], return_index=True)
    return heads, sums[order][least]
