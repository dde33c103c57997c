"""Semirings: the pairs of operations that give a value to a route and combine such values."""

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
    """Return GraphBLAS's name for an operator of GraphBLAS, Python or NumPy, or for a sign."""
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
    """The pair of operations that a product uses in place of + and ×.

    The multiplication extends a route by one edge, and the addition combines the values of several
    routes. Calling a semiring, as in `min_plus(f @ A)`, makes a product for the right side of `<<`.

    The attribute `zero` is the value of having no route, and `one` is the value at a source.
    `selects` says whether the addition always picks one of its operands, as min and max do. Only
    then does a search have parents and routes.

    Parameters
    ----------
    add
        "min", "max", "plus" or "any", or GraphBLAS's operator of that name.
    multiply
        With "min", this is "plus", "times", "max", "first" or "second". With "max", it is "plus",
        "times", "min", "first" or "second". With "plus", it is "times", "pair", "first" or
        "second". With "any", it is "pair". "first" and "second" give the left and the right
        operand, and "pair" always gives 1. GraphBLAS's operators may stand in place of the names.
    weights
        A pair of the least and the greatest weight that a graph may have. With "times", a negative
        weight is never allowed.

    Raises
    ------
    ParameterError
        If `add` and `multiply` are not one of these pairs.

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
            # These multiplications have no identity, so `one` is only the value at a source.
            one: float = 1 if add == "plus" else 0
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


#: Shortest paths: the least sum of the weights along a route.
min_plus = Semiring("min", "plus")
#: Widest paths: the route whose lightest edge is as heavy as possible.
max_min = Semiring("max", "min")
#: Minimax paths: the route whose heaviest edge is as light as possible.
min_max = Semiring("min", "max")
#: Most reliable paths, where each weight is the probability that its edge works.
max_times = Semiring("max", "times", weights=(0, 1))
#: Reachability: True at each vertex that has an edge from the frontier.
any_pair = Semiring("any", "pair")
#: The sum over all routes of the product of their weights. If all weights are 1, it counts routes.
plus_times = Semiring("plus", "times")
#: Counts, for each vertex, the edges that come to it from the frontier.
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
    """Return the `Semiring` for a `Semiring`, a semiring of GraphBLAS, or a name like "max_min"."""
    if isinstance(given, Semiring):
        return given
    name = getattr(given, "name", given)
    parts = name.lower().replace("_", ".").split(".") if isinstance(name, str) else []
    if len(parts) != 2:
        names = ", ".join(_KNOWN).replace(".", "_")
        raise ParameterError(f"semiring must be a Semiring or one of {names}; got {given!r}")
    made = Semiring(*parts)
    return _KNOWN.get(made.name, made)
