"""Semirings: what a route is worth, and what several routes are worth together."""

import math
from functools import cache
from typing import Any

import numpy as np
from graphblas import semiring as graphblas_semirings

from ..errors import ParameterError
from ..results.laws import SIGNS, Laws

_SPELLINGS = {sign: name for name, sign in SIGNS.items()} | {
    **{"*": "times", "|": "any", "lor": "any", "land": "pair", "oneb": "pair"},
    **{"add": "plus", "sum": "plus", "sub": "minus", "subtract": "minus"},
    **{"mul": "times", "multiply": "times", "minimum": "min", "maximum": "max"},
}
#: The identity of each operator.
_NEUTRAL = {"min": math.inf, "max": -math.inf, "plus": 0, "times": 1, "any": False, "pair": True}
#: The products that distribute over each sum. plus.pair counts edges, and is there for that.
_PRODUCTS = {
    "min": ("plus", "times", "max"),
    "max": ("plus", "times", "min"),
    "plus": ("times", "pair"),
    "any": ("pair",),
}


def operator_name(operator: Any) -> str:
    """GraphBLAS's name for an operator of its own, of Python's or of NumPy's, or for a sign."""
    name = getattr(operator, "name", getattr(operator, "__name__", operator))
    return _SPELLINGS.get(str(name), str(name))


# These are bare tuples, which take a third of the time to make. A small round makes several.
class Pairing(tuple[Any, Any, bool]):
    """`f @ A`, which still lacks its semiring: f, A, and whether it was written `A.T @ f`."""

    __slots__ = ()

    def __repr__(self) -> str:
        return "<f @ A, which needs a semiring and a vector, as in d(min) << min_plus(f @ A)>"


class Expression(tuple["Semiring", Pairing]):
    """`semiring(f @ A)`. Nothing is computed until it stands to the right of `<<`."""

    __slots__ = ()

    def __repr__(self) -> str:
        return f"<a {self[0].name} product, which runs when it stands to the right of <<>"


class Semiring(Laws):
    """A sum that chooses among routes or adds them up, and a product that extends a route.

    Parameters
    ----------
    add, multiply
        GraphBLAS's operators, or their names. The sum is min, max, plus or any; the product is
        one of plus, times, min, max and pair that distributes over it.
    weights
        The least and the greatest weight to allow. `times` allows none below 0.

    Examples
    --------
    >>> from graphblas import binary, monoid
    >>> longest = Semiring(monoid.max, binary.plus)
    >>> longest, longest.zero, longest.one, longest.selects
    (<Semiring max.plus>, -inf, 0, True)
    """

    def __init__(
        self, add: Any, multiply: Any, *, weights: tuple[float, float] = (-math.inf, math.inf)
    ) -> None:
        add, multiply = operator_name(add), operator_name(multiply)
        if multiply not in _PRODUCTS.get(add, ()):
            known = ", ".join(f"{a}.{m}" for a, products in _PRODUCTS.items() for m in products)
            raise ParameterError(f"{add}.{multiply} is not among the semirings here: {known}")
        zero, (least, greatest) = _NEUTRAL[add], weights
        if multiply == "times":  # a negative factor would turn the order around
            zero, least = max(zero, 0), max(least, 0)
        one = 1 if (add, multiply) == ("plus", "pair") else _NEUTRAL[multiply]
        super().__init__(add, multiply, zero, one, (least, greatest))

    def __call__(self, pairing: Pairing) -> Expression:
        if type(pairing) is not Pairing:
            raise ParameterError(
                f"{self.name} takes f @ A, for a frontier and the matrix of a Search; "
                f"got a {type(pairing).__name__}"
            )
        return Expression((self, pairing))

    def __repr__(self) -> str:
        return f"<Semiring {self.name}>"


def typed(semiring: Laws, dtype: np.dtype) -> Any:
    """GraphBLAS's own object."""
    return _typed(semiring.name, dtype)


@cache
def _typed(name: str, dtype: np.dtype) -> Any:
    return getattr(graphblas_semirings, name.replace(".", "_"))[dtype]


#: Shortest paths.
min_plus = Semiring("min", "plus")
#: Widest paths: the greatest capacity that all edges of a route have.
max_min = Semiring("max", "min")
#: Minimax paths: the least weight that no edge of a route exceeds.
min_max = Semiring("min", "max")
#: Most reliable paths, where each weight is the probability that its edge works.
max_times = Semiring("max", "times", weights=(0, 1))
#: Reachability.
any_pair = Semiring("any", "pair")
#: The sum over all routes of the product of their weights. On weights of 1, their number.
plus_times = Semiring("plus", "times")
#: How many edges come from the frontier.
plus_pair = Semiring("plus", "pair")

_KNOWN = {s.name: s for s in (min_plus, max_min, min_max, max_times, any_pair, plus_times)}


def as_semiring(given: Any) -> Semiring:
    """One of ours, one of GraphBLAS's, or a name such as "max_min" or "max.min"."""
    if isinstance(given, Semiring):
        return given
    name = getattr(given, "name", given)
    parts = name.lower().replace("_", ".").split(".") if isinstance(name, str) else []
    if len(parts) != 2:
        names = ", ".join(_KNOWN).replace(".", "_")
        raise ParameterError(f"semiring must be a Semiring or one of {names}; got {given!r}")
    made = Semiring(*parts)
    return _KNOWN.get(made.name, made)
