"""Vectors. Each is a full NumPy array, so a small round costs nothing in proportion to n."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..errors import ParameterError
from ..graph.showing import Listed
from ..kernels.queue_forms import distinct
from ..results.laws import TWINS, Laws
from .frontiers import Frontier, Mask, Row, Shifted, Whole
from .product import multiply
from .run import Run
from .semirings import Expression, operator_name

_ACCUMULATORS: dict[Any, str] = {min: "min", max: "max", "-": "minus", "+": "plus"}


class Vector(Row):
    """One value for each vertex, from `S.d` or `S.vector`. Its zero counts as no entry.

    `v(mask, accum) << semiring(f @ A)` runs a product into it. `v[f]` is the frontier of its
    entries at f, `v[f] = x` sets them, and `~v` is the mask of the places where it has none.
    """

    __slots__ = ("_kind", "_laws", "_name", "_run", "_values", "_zero")

    def __init__(
        self, run: Run, values: np.ndarray, zero: Any, laws: Laws, name: str | None
    ) -> None:
        self._run, self._values, self._zero, self._laws, self._name = run, values, zero, laws, name
        self._kind = f"{values.dtype} under {laws.name}"

    def __call__(self, *given: Any, mask: Any = None, accum: Any = None) -> "Target":
        if len(given) == 1 and mask is accum is None:  # the usual two, at once
            if given[0] is min:
                return Target((self, None, "min"))
            if type(given[0]) is Mask:
                return Target((self, given[0], None))
        for argument in given:
            is_mask = type(argument) is Mask or isinstance(argument, Row | np.ndarray)
            if (mask if is_mask else accum) is not None and argument is not None:
                raise ParameterError("a vector takes one mask and one accumulator: v(mask, accum)")
            if is_mask:
                mask = argument
            elif argument is not None:
                accum = argument
        if mask is not None and type(mask) is not Mask:
            mask = Mask(mask, False)
        return Target((self, mask, accum if accum is None else _accumulator(accum)))

    def __lshift__(self, product: Expression) -> "Frontier":
        return Target((self, None, None)) << product

    def __invert__(self) -> "Mask":
        return Mask(self, True)

    @property
    def S(self) -> "Mask":
        """The mask of its entries, as python-graphblas spells it. `v` alone means the same."""
        return Mask(self, False)

    def __getitem__(self, where: Any) -> "Frontier":
        at = self._positions(where)
        kept = Frontier(self, at.compress(self._laws.beats(self._values[at], self._zero)))
        kept._offered = isinstance(where, Frontier) and bool(where._offered)
        return kept

    def __setitem__(self, where: Any, value: Any) -> None:
        at, values = self._positions(where), self._values
        if self._run.has_result:
            raise ParameterError("the search has ended with S.result(); start another")
        values[at] = self._fitted(value, at if isinstance(where, Frontier) else None)
        self._run.assigned(values, at)

    def __add__(self, number: float) -> "Shifted":
        return Shifted(self._values, number)

    __radd__ = __add__

    def __bool__(self) -> bool:
        raise ParameterError("a vector is neither true nor false; test a frontier, such as v[:]")

    def __iter__(self) -> Iterator[Any]:
        return iter(np.asarray(self).tolist())

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> np.ndarray:
        """A copy by position, with the semiring's zero where there is no entry."""
        return np.asarray(np.where(self._present(), self._values, self._laws.zero), dtype)

    def _present(self) -> np.ndarray:
        values = self._values
        return values if values.dtype.kind == "b" else self._laws.beats(values, self._zero)

    def _positions(self, where: Any) -> np.ndarray:
        if isinstance(where, Frontier):
            self._run.check_own(where._run)
            return where._at
        if isinstance(where, Mask | Vector):
            return np.flatnonzero(
                ~(where.S if isinstance(where, Vector) else where)._closed(self._run)
            )
        if isinstance(where, slice):
            return np.arange(*where.indices(len(self._values)))
        given, n = np.atleast_1d(where), len(self._values)
        if given.dtype == bool and given.shape == (n,):
            return np.flatnonzero(given)
        if given.size and (given.dtype.kind not in "iu" or not 0 <= given.min() <= given.max() < n):
            raise ParameterError(
                f"a vector is indexed by a frontier, a mask or positions from 0 to {n - 1}; "
                f"got {where!r:.60}"
            )
        return distinct(given.astype(np.int64).ravel())

    def _fitted(self, value: Any, order: np.ndarray | None) -> Any:
        """The value in the vector's type, unchanged but for what is no better than its zero."""
        dtype = self._values.dtype
        if type(value) is int and dtype.kind == "i" and 0 <= value < self._zero:
            self._run.note_start(self._values, value)
            return value
        if type(value) is bool and dtype.kind == "b":
            return value
        given = np.asarray(value)
        if (
            order is not None
            and self._values is not self._run.d
            and (given.dtype, given.shape) == (dtype, order.shape)
        ):
            return np.minimum(given, self._zero) if self._laws.add == "min" else given
        if given.dtype.kind not in "biuf" or (
            given.ndim and given.shape != getattr(order, "shape", 0)
        ):
            raise ParameterError("v[f] takes a number, or one for each of a frontier's positions")
        present = self._laws.beats(given, self._zero) if dtype.kind != "b" else np.True_
        with np.errstate(invalid="ignore"):
            fitted = given.astype(dtype)
        if np.isnan(given).any() or (present & (fitted != given)).any():
            raise ParameterError(f"mixed types: a vector of {dtype} cannot hold {value!r:.60}")
        if dtype.kind in "iu" and self._laws.add == "min" and (finite := given < np.inf).any():
            self._run.note_start(self._values, given[finite].max().item())
        return np.where(present, fitted, dtype.type(self._zero))

    def _entries(self) -> Listed:
        at = np.flatnonzero(self._present())
        return Listed(self._name or "v", at, self._values[at])


class Target(tuple[Vector, Mask | None, str | None]):
    """`v(mask, accum)`, waiting for its product."""

    __slots__ = ()

    def __lshift__(self, product: Expression) -> "Frontier":
        if type(product) is not Expression:
            raise ParameterError(
                f"<< takes a product under its semiring, as in min_plus(f @ A); got {product!r:.80}"
            )
        (vector, mask, accum), (semiring, (f, A, pull)) = self, product
        if type(f) is Vector and not getattr(A, "_is_full", False):
            f = Whole(f, np.flatnonzero(f._present()))
        changed, added = multiply(vector, mask, accum, semiring, f, A, pull)
        return Frontier(vector, changed, added)


def _accumulator(accum: Any) -> str:
    try:
        return _ACCUMULATORS[accum]
    except (KeyError, TypeError):
        if (name := operator_name(accum)) in TWINS:
            return name
    raise ParameterError(f"the accumulator must be one of {', '.join(TWINS)}; got {accum!r:.60}")
