"""What a result, a trace and a check need to know about a semiring."""

import math
from typing import Any

import numpy as np

#: The NumPy function that does the same as each of GraphBLAS's accumulators.
TWINS: dict[str, Any] = {
    **{"min": np.minimum, "max": np.maximum, "any": np.logical_or},
    **{"plus": np.add, "minus": np.subtract, "times": np.multiply},
}
SIGNS = {"plus": "+", "minus": "-", "times": "×"}


class Laws:
    """A semiring. Its ⊕ chooses among routes or adds them up, and its ⊗ extends a route."""

    def __init__(
        self, add: str, multiply: str, zero: float, one: float, weights: tuple[float, float]
    ) -> None:
        #: The names of GraphBLAS's operators.
        self.add, self.multiply, self.name = add, multiply, f"{add}.{multiply}"
        #: `zero` is the value where there is no route, and `one` that of a route with no edges.
        self.zero, self.one = zero, one
        #: The least and the greatest weight that the semiring allows.
        self.weights = weights
        #: Whether a ⊕ b is always a or b, so that each value is that of one route.
        self.selects = add != "plus"
        self.is_min_plus = self.name == "min.plus"

    def beats(self, a: Any, b: Any) -> Any:
        """Whether a is better than b. Where the sum does not select, whether they differ."""
        return a < b if self.add == "min" else a > b if self.selects else a != b

    def never_gains(self, lightest: float, heaviest: float) -> bool:
        """Whether no edge in this range can make a route better, so that cycles do no harm."""
        if self.multiply in ("pair", "first") or not self.selects:
            return self.selects
        if self.multiply == "second":
            return False
        return not (self.beats(lightest, self.one) or self.beats(heaviest, self.one))


MIN_PLUS = Laws("min", "plus", math.inf, 0, (-math.inf, math.inf))
