"""Choosing the number type in which a graph's distances are added up.

A vector of distances stores a value for every vertex, so each type needs a value that means "not
reached". For an integer type, that value is chosen so that adding any weight to it cannot overflow.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

INT64_MAX = 2**63 - 1


@dataclass(frozen=True)
class Numbers:
    """A number type and its value for "not reached". If `tight`, a distance might overflow it."""

    dtype: np.dtype
    infinity: float
    tight: bool = False

    @property
    def integral(self) -> bool:
        return self.dtype.kind != "f"

    @property
    def public(self) -> np.dtype:
        """The type that users see."""
        return np.dtype(np.int64 if self.integral else np.float64)

    def at_most(self, x: float) -> Any:
        """The largest value of this type that exceeds neither `x` nor `infinity`.

        Every threshold passes through here. NumPy and GraphBLAS would otherwise compare in a
        promoted type: the first rounds large integers, the second returns wrong entries.
        """
        if not self.integral:
            return float(x) if float(x) <= x else math.nextafter(x, -math.inf)
        return self.infinity if x >= self.infinity else math.floor(max(x, -(2**64)))

    def below(self, x: float) -> Any:
        """The largest value of this type that is less than `x`."""
        if not self.integral:
            return math.nextafter(x, -math.inf)
        return self.infinity if x > self.infinity else math.ceil(x) - 1

    def above(self, x: float) -> Any:
        """The smallest value of this type that is greater than `x`, up to `infinity`."""
        if not self.integral:
            return math.nextafter(self.at_most(x), math.inf)
        return min(self.at_most(x) + 1, self.infinity)


#: For short sums, and for hop counts, which the limit on vertices keeps below this infinity.
NARROW = Numbers(np.dtype(np.int32), 2**30)
#: For every semiring but min.+.
FLOATS = Numbers(np.dtype(np.float64), math.inf)


def longest_path(n: int, weights: np.ndarray, lightest: float, heaviest: float) -> float:
    """A bound on the size of every sum that a search needs."""
    bound = n * max(heaviest, -lightest)
    if weights.dtype.kind != "f" and lightest >= 0 and 2**30 <= bound < 2**62 // len(weights) * n:
        return min(bound, int(weights.sum(dtype=np.int64)))  # a path uses no edge twice
    return bound


def numbers_for(longest: float, lightest: float) -> Numbers:
    """The narrowest type that is exact for every path. Narrow vectors stay in the cache."""
    if isinstance(longest, float):
        return Numbers(np.dtype(np.float64), math.inf, tight=math.isinf(longest))
    if longest < 2**30:
        return NARROW
    if longest < 2**62:
        return Numbers(np.dtype(np.int64), 2**62)
    if lightest >= 0:
        return Numbers(np.dtype(np.uint64), INT64_MAX + 1, tight=True)
    return Numbers(np.dtype(np.int64), INT64_MAX, tight=True)


def numbers_of_type(dtype: np.dtype) -> Numbers:
    """The `Numbers` of a graph without negative weights whose matrix has this type."""
    longest = {"int32": 0, "int64": 2**30, "uint64": 2**62}.get(dtype.name, 0.0)
    return numbers_for(longest, 0)
