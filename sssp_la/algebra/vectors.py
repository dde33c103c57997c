"""Vectors, and the statements that write to them."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..errors import ParameterError
from ..results.laws import TWINS
from .execution.arithmetic import Shifted, checked_term
from .execution.indexing import assign, entries_at
from .execution.product import accumulate, check_not_ended, multiply
from .frontiers import Frontier, Mask, Row, Sum, region_of, selection_of
from .handles import state_of
from .semirings import Expression, operator_name

_ACCUMULATORS: dict[Any, str] = {min: "min", max: "max", "-": "minus", "+": "plus"}


class Vector(Row):
    """A value for each vertex, from `S.d` or `S.vector`. In `Searches` it has a row for each source.

    The zero of the vector's semiring counts as no entry.

    `v(mask, accum) << semiring(f @ A)` writes a product into the vector, and `v(mask, accum) << f`
    writes a frontier. `v[f]` is the frontier of the entries that v has at f, and `v[f] = x` sets
    them. `~v` is the mask of the places where v has no entry.
    """

    __slots__ = ()

    def __call__(self, *given: Any, mask: Any = None, accum: Any = None) -> "Target":
        if len(given) == 1 and given[0] is min and mask is accum is None:  # The usual case.
            return Target((self._state, None, "min"))
        for argument in given:
            is_mask = type(argument) is Mask or isinstance(argument, Row | np.ndarray)
            if (mask if is_mask else accum) is not None and argument is not None:
                raise ParameterError("a vector takes one mask and one accumulator: v(mask, accum)")
            if is_mask:
                mask = argument
            elif argument is not None:
                accum = argument
        if mask is not None:
            mask = mask._state if type(mask) is Mask else region_of(mask)
            self._state.run.check_own(mask.of)
        return Target((self._state, mask, accum if accum is None else _accumulator(accum)))

    def __lshift__(self, right: Any) -> Frontier:
        return Target((self._state, None, None)) << right

    def __getitem__(self, where: Any) -> Frontier:
        return Frontier(entries_at(self._state, state_of(where)))

    def __setitem__(self, where: Any, value: Any) -> None:
        check_not_ended(self._state.run)
        assign(self._state, state_of(where), state_of(value))

    def __add__(self, x: Any) -> Sum:
        return Sum(Shifted(self._state, checked_term(self._state.run, state_of(x))))

    __radd__ = __add__

    def __bool__(self) -> bool:
        raise ParameterError("a vector is neither true nor false; test a frontier, such as v[:]")

    def __iter__(self) -> Iterator[Any]:
        return iter(np.asarray(self).tolist())


class Target(tuple[Any, Any, Any]):
    """`v(mask, accum)`, the left side of `<<`. It holds the states of v and of the mask."""

    __slots__ = ()

    def __lshift__(self, right: Any) -> Frontier:
        if type(right) is Expression:
            semiring, (f, A, spelling) = right
            return Frontier(multiply(self, semiring, f, A, spelling))
        if isinstance(right, Row):
            return Frontier(accumulate(self, selection_of(right)))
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
