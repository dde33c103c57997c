"""Vectors, and the statements that write to them."""

from collections.abc import Iterator
from numbers import Real
from typing import Any

import numpy as np

from ..errors import ParameterError
from ..results.laws import TWINS
from .execution.arithmetic import Shifted, checked_term, whole
from .execution.indexing import assign, entries_at
from .execution.product import accumulate, multiply
from .execution.selections import Region
from .execution.stores import Store
from .execution.writing import Update
from .frontiers import Frontier, Mask, Row, Sum, region_of, selection_of
from .handles import Handle, state_of
from .semirings import Expression, operator_name

_ACCUMULATORS: dict[Any, str] = {min: "min", max: "max", "-": "minus", "+": "plus"}


class Vector(Row):
    """A sparse vector with at most one entry for each vertex, from `S.d` or `S.vector`.

    In `Searches`, a `Vector` is a matrix with a row for each source. A vector never stores the zero
    of its semiring, such as a distance of ∞.

    `v(mask, accum) << semiring(f @ A)` writes a product into the vector, and `v(mask, accum) << f`
    writes the entries of a frontier. Both return the entries of v that changed, as a frontier. The
    mask and the accumulator are optional:

    - `mask` is a vector or a frontier, which allows writing at the positions of its entries. With
      `~` before it, the mask allows writing at all the other positions.
    - `accum` combines each new value with the old value. It is `min`, `max`, "+", "-" or "*" for a
      numeric vector, and `any` for a Boolean vector. GraphBLAS's operators and their names work
      too. Without an accumulator, the result replaces all of v that the mask allows.

    `v[f]` is the frontier of the entries that v has at the positions of f, and `v[f] = x` sets
    those entries. In place of f you may give a mask, a position, a list of positions or a slice.
    `numpy.asarray(v)` gives all the values by position.

    Any other mask, accumulator or index raises `ParameterError`, and so does a product whose
    semiring does not suit the vector.
    """

    __slots__ = ("_complement", "_targets")

    def __init__(self, state: Store) -> None:
        self._state = state
        # A loop uses the same `~v` and `v(min)` in every round, so these objects are cached.
        self._complement = Mask(Region(state, True))
        self._targets: dict[Any, Target] = {}

    def __invert__(self) -> Mask:
        return self._complement

    def __call__(self, *given: Any, mask: Any = None, accum: Any = None) -> "Target":
        if mask is not None or accum is not None:
            return self._target(given, mask, accum)
        try:
            return self._targets[given]
        except TypeError:  # A frontier or an array cannot be a key.
            return self._target(given, None, None)
        except KeyError:
            if len(self._targets) > 8:
                self._targets.clear()
            return self._targets.setdefault(given, self._target(given, None, None))

    def _target(self, given: tuple[Any, ...], mask: Any, accum: Any) -> "Target":
        for argument in given:
            is_mask = type(argument) is Mask or isinstance(argument, Row | np.ndarray)
            if (mask if is_mask else accum) is not None and argument is not None:
                raise ParameterError("a vector takes one mask and one accumulator: v(mask, accum)")
            if is_mask:
                mask = argument
            elif argument is not None:
                accum = argument
        if mask is not None:
            mask = region_of(mask)
        return Target(Update(self._state, mask, accum if accum is None else _accumulator(accum)))

    def __lshift__(self, right: Any) -> Frontier:
        return self() << right

    def __getitem__(self, where: Any) -> Frontier:
        return Frontier(entries_at(self._state, state_of(where)))

    def __setitem__(self, where: Any, value: Any) -> None:
        where = where._state if type(where) is Frontier else state_of(where)
        assign(self._state, where, value if type(value) is int else state_of(value))

    def __add__(self, x: Any) -> Sum:
        return Sum(Shifted(self._state, checked_term(self._state.run, state_of(x))))

    __radd__ = __add__

    def __sub__(self, x: Any) -> Sum:
        return Sum(state_of(self._whole() - x))

    def __rsub__(self, x: Any) -> Sum:
        return Sum(state_of(x - self._whole()))

    def __le__(self, x: Any) -> Frontier:
        return self._whole() <= x

    def __lt__(self, x: Any) -> Frontier:
        return self._whole() < x

    def __ge__(self, x: Any) -> Frontier:
        return self._whole() >= x

    def __gt__(self, x: Any) -> Frontier:
        return self._whole() > x

    def __eq__(self, x: Any) -> Any:
        """Two vectors are equal only if they are one object, since a vector can be a dict key."""
        return self._whole() == x if isinstance(x, Real | np.ndarray) else NotImplemented

    def __ne__(self, x: Any) -> Any:
        return self._whole() != x if isinstance(x, Real | np.ndarray) else NotImplemented

    __hash__ = object.__hash__

    def _whole(self) -> Frontier:
        return Frontier(whole(self._state))

    def __bool__(self) -> bool:
        raise ParameterError("a vector is neither true nor false; test a frontier, such as v[:]")

    def __iter__(self) -> Iterator[Any]:
        return iter(np.asarray(self).tolist())


class Target(Handle):
    """The left side of `<<`: a vector with its mask and its accumulator, as in `v(mask, accum)`."""

    __slots__ = ()

    def __lshift__(self, right: Any) -> Frontier:
        if type(right) is Expression:
            return Frontier(multiply(self._state, *right))
        if isinstance(right, Row):
            return Frontier(accumulate(self._state, selection_of(right)))
        raise ParameterError(
            "<< takes a frontier, a vector, or a product under its semiring, as in "
            f"min_plus(f @ A); got {right!r:.80}"
        )


def _accumulator(accum: Any) -> str:
    try:
        return _ACCUMULATORS[accum]
    except (KeyError, TypeError):
        if (name := operator_name(accum)) in TWINS:
            return name
    raise ParameterError(f"the accumulator must be one of {', '.join(TWINS)}; got {accum!r:.60}")
