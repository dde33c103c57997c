"""Semirings: what a route is worth, and what several routes are worth together."""

import math
from typing import Any, NoReturn

from ..errors import ParameterError
from ..results.laws import SIGNS, Laws

_SPELLINGS = {sign: name for name, sign in SIGNS.items()} | {
    **{"*": "times", "|": "any", "lor": "any", "land": "pair", "oneb": "pair"},
    **{"add": "plus", "sum": "plus", "sub": "minus", "subtract": "minus"},
    **{"mul": "times", "multiply": "times", "minimum": "min", "maximum": "max"},
}
#: The identity of each operator.
_NEUTRAL = {"min": math.inf, "max": -math.inf, "plus": 0, "times": 1, "any": False, "pair": True}
#: The multiplications that each addition may be paired with.
_PRODUCTS = {
    "min": ("plus", "times", "max", "first", "second"),
    "max": ("plus", "times", "min", "first", "second"),
    "plus": ("times", "pair", "first", "second"),
    "any": ("pair",),
}


def operator_name(operator: Any) -> str:
    """GraphBLAS's name for an operator of GraphBLAS, Python or NumPy, or for a sign such as "+"."""
    name = getattr(operator, "name", getattr(operator, "__name__", operator))
    return _SPELLINGS.get(str(name), str(name))


# The next two classes are bare tuples, because every round makes them and a tuple is quick to make.
class Pairing(tuple[Any, Any, Any]):
    """`f @ A` before it has a semiring. It holds the states of f and of A, and a `Spelling`."""

    __slots__ = ()

    def __repr__(self) -> str:
        return "<f @ A, which needs a semiring and a vector, as in d(min) << min_plus(f @ A)>"


class Expression(tuple["Semiring", Any, Any, Any]):
    """`semiring(f @ A)`. Nothing is computed until it stands to the right of `<<`."""

    __slots__ = ()

    def __repr__(self) -> str:
        return f"<a {self[0].name} product, which runs when it stands to the right of <<>"

    def __add__(self, _: Any) -> NoReturn:
        raise ParameterError("write a product into a vector with << before doing arithmetic on it")

    __radd__ = __sub__ = __mul__ = __rmul__ = __truediv__ = __add__


class Semiring(Laws):
    """An addition that combines the values of routes, and a multiplication that extends a route.

    Parameters
    ----------
    add, multiply
        GraphBLAS's operators, or their names. The addition is min, max, plus or any. The
        multiplication is plus, times, min or max, and must distribute over the addition. It may
        also be `first` or `second`, which gives its left or its right operand, or `pair`, which
        gives 1.
    weights
        The least and the greatest weight to allow. With `times`, no weight may be negative.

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
        if multiply == "times":  # A negative factor would reverse the order of routes.
            zero, least = max(zero, 0), max(least, 0)
        if multiply in ("first", "second") or (add, multiply) == ("plus", "pair"):
            one: float = (
                1 if add == "plus" else 0
            )  # These have no identity, so this is only a start.
        else:
            one = _NEUTRAL[multiply]
        super().__init__(add, multiply, zero, one, (least, greatest))

    def __call__(self, pairing: Pairing) -> Expression:
        if type(pairing) is not Pairing:
            raise ParameterError(
                f"{self.name} takes f @ A, for a frontier and the matrix of a Search; "
                f"got a {type(pairing).__name__}"
            )
        return Expression((self, *pairing))

    def __repr__(self) -> str:
        return f"<Semiring {self.name}>"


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
#: The sum over all routes of the product of their weights. If all weights are 1, it counts routes.
plus_times = Semiring("plus", "times")
#: Counts the edges that come from the frontier.
plus_pair = Semiring("plus", "pair")
#: In `f @ A`, adds up the values that arrive along the edges, and ignores the weights.
plus_first = Semiring("plus", "first")
#: In `f @ A`, takes the least value that arrives along an edge, and ignores the weights.
min_first = Semiring("min", "first")

_KNOWN = {
    s.name: s
    for s in (min_plus, max_min, min_max, max_times, any_pair, plus_times, plus_first, min_first)
}


def as_semiring(given: Any) -> Semiring:
    """Accept a `Semiring`, a semiring of GraphBLAS, or a name such as "max_min" or "max.min"."""
    if isinstance(given, Semiring):
        return given
    name = getattr(given, "name", given)
    parts = name.lower().replace("_", ".").split(".") if isinstance(name, str) else []
    if len(parts) != 2:
        names = ", ".join(_KNOWN).replace(".", "_")
        raise ParameterError(f"semiring must be a Semiring or one of {names}; got {given!r}")
    made = Semiring(*parts)
    return _KNOWN.get(made.name, made)
