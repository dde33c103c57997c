"""Vectors, frontiers and masks.

A vector is a full NumPy array, and a frontier lists some of its positions. So a small round
costs nothing in proportion to the number of vertices.
"""

import math
import operator
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ..errors import ParameterError
from ..graph import inside
from ..graph.showing import Listed, row_table
from ..results.laws import TWINS, Laws
from .product import multiply
from .queue_forms import distinct
from .run import Run
from .semirings import Expression, Pairing, operator_name

_ACCUMULATORS: dict[Any, str] = {min: "min", max: "max", "-": "minus", "+": "plus"}
#: Each comparison of integers with a float, as one with a whole number.
_WHOLE = {operator.le: math.floor, operator.gt: math.floor, operator.lt: math.ceil}
_WHOLE[operator.ge] = math.ceil
#: A part of a union takes as much memory as this many positions, besides its own.
_PART = 32


class _Row:
    """What a vector and a frontier share: they have entries, and can be multiplied and shown."""

    __slots__ = ()
    __array_ufunc__ = None  # NumPy then leaves `array @ f` and the like to us
    _run: Run

    def __matmul__(self, A: Any) -> Pairing:
        return Pairing((self, A, False))

    def _entries(self) -> Listed:
        raise NotImplementedError

    def to_dict(self) -> dict[Any, Any]:
        """The entries, by vertex."""
        _, positions, values = self._entries()
        vertices = inside(self._run.graph).labels.at(positions)
        return dict(zip(vertices, values.tolist(), strict=True))

    def __repr__(self) -> str:
        return row_table(self._run.graph, self._entries(), html=False)

    def _repr_html_(self) -> str:
        return row_table(self._run.graph, self._entries(), html=True)


class Vector(_Row):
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
            is_mask = type(argument) is Mask or isinstance(argument, _Row | np.ndarray)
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


class Shifted:
    """`x + v`, worked out only where a frontier is compared with it."""

    def __init__(self, values: np.ndarray, number: float) -> None:
        self.values, self.number = values, number


class Mask:
    """Where a product may write: at the entries of a vector or frontier, or with `~` elsewhere."""

    __slots__ = ("_complemented", "_of")

    def __init__(self, of: Any, complemented: bool) -> None:
        if not isinstance(of, _Row):
            raise ParameterError("a mask is a vector or a frontier of the search, or ~ of one")
        self._of: Any = of
        self._complemented = complemented

    def __invert__(self) -> "Mask":
        return Mask(self._of, not self._complemented)

    def _closed(self, run: Run) -> np.ndarray:
        """True where nothing may be written. For `~v` of a Boolean v, that is v's own array."""
        run.check_own(self._of._run)
        present: np.ndarray = self._of._present()
        return present if self._complemented else ~present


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
            f = _All(f, np.flatnonzero(f._present()))
        changed, added = multiply(vector, mask, accum, semiring, f, A, pull)
        return Frontier(vector, changed, added)


class Frontier(_Row):
    """Some entries of a vector, with the values that the vector has now. It is false when empty.

    `f <= x` and the other comparisons keep the entries that pass, where x is a number, a vector
    or `number + vector`. `f | g` is the union, and `f & mask` what the mask leaves.

    After `v("+") << plus_times(…)` it holds only what was added, so no route is counted twice.
    """

    __slots__ = ("_added", "_at", "_offered", "_run", "_vector")

    def __init__(self, vector: Vector, at: np.ndarray, added: np.ndarray | None = None) -> None:
        #: `at` is distinct and in no order. GraphBLAS may sort it while it is on loan.
        self._vector, self._run, self._at, self._added = vector, vector._run, at, added
        #: Whether it has been multiplied already, so that another product expands nothing anew.
        #: If that relaxed all its edges in some matrix, it is that matrix.
        self._offered: Any = False

    @property
    def positions(self) -> np.ndarray:
        """Its positions, in no particular order. A product may change the order."""
        return self._at.copy()

    @property
    def values(self) -> np.ndarray:
        """Its values, in the order of `positions`."""
        return self._vector._values[self._at] if self._added is None else self._added.copy()

    def min(self) -> Any:
        """The least value; `inf` if there is none."""
        return self.values.min().item() if len(self._at) else math.inf

    def max(self) -> Any:
        """The greatest value; `-inf` if there is none."""
        return self.values.max().item() if len(self._at) else -math.inf

    def __len__(self) -> int:
        return len(self._at)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> np.ndarray:
        """By position, with the semiring's zero where there is no entry."""
        spread = np.full(len(self._vector._values), self._vector._laws.zero, dtype or np.float64)
        spread[self._at] = self.values
        return spread

    def __le__(self, x: Any) -> "Frontier":
        return self._passing(operator.le, x)

    def __lt__(self, x: Any) -> "Frontier":
        return self._passing(operator.lt, x)

    def __ge__(self, x: Any) -> "Frontier":
        return self._passing(operator.ge, x)

    def __gt__(self, x: Any) -> "Frontier":
        return self._passing(operator.gt, x)

    def __eq__(self, x: Any) -> "Frontier":  # type: ignore[override]
        return self._passing(operator.eq, x)

    def __ne__(self, x: Any) -> "Frontier":  # type: ignore[override]
        return self._passing(operator.ne, x)

    def __invert__(self) -> Mask:
        return Mask(self, True)

    def __and__(self, mask: Any) -> "Frontier":
        mask = mask if type(mask) is Mask else Mask(mask, False)
        self._run.check_own(mask._of._run)
        present = mask._of._present()[self._at]
        return self._kept(~present if mask._complemented else present)

    def __or__(self, other: "Frontier") -> "Frontier":
        if not isinstance(other, Frontier) or other._added is not None or self._added is not None:
            raise ParameterError("| joins two frontiers that hold their vector's own values")
        if self._vector is other._vector:
            if not len(other._at):
                return self
            return _Union(self, other) if type(self) is _Union or len(self._at) else other
        self._run.check_own(other._run)
        vector = (other if other._vector._values is self._run.d else self)._vector  # d, if either
        return Frontier(vector, distinct(np.concatenate([self._at, other._at])))

    def _passing(self, test: Callable[[Any, Any], Any], x: Any) -> "Frontier":
        values = self.values
        if isinstance(x, Vector):
            self._run.check_own(x._run)
            x = x._values[self._at]
        elif isinstance(x, Shifted):
            with np.errstate(over="ignore"):
                x = x.values[self._at] + x.number
        elif not isinstance(x, int | float | np.number):
            raise ParameterError(f"a frontier is compared with a number or a vector; got {x!r:.60}")
        elif values.dtype.kind != "f" and test in _WHOLE and math.isfinite(x):
            x = _WHOLE[test](x)  # NumPy would round large integers to compare them with a float
        return self._kept(test(values, x))

    def _as_written(self) -> _Row:
        return self

    def _kept(self, kept: np.ndarray) -> "Frontier":
        added = None if self._added is None else self._added.compress(kept)
        part = Frontier(self._vector, self._at.compress(kept), added)
        part._offered = self._offered
        return part

    def _present(self) -> np.ndarray:
        present = np.zeros(len(self._vector._values), bool)
        present[self._at] = True
        return present

    def _entries(self) -> Listed:
        order = np.argsort(self._at)
        return Listed("f", self._at[order], self.values[order])


class _All(Frontier):
    """A whole vector as the operand of a product."""

    __slots__ = ()

    def _as_written(self) -> _Row:
        return self._vector


class _Union(Frontier):
    """Is worked out when it is read, or when its parts outgrow the vector.

    So `bucket |= f` costs nothing in a round, and its memory does not grow with the rounds.
    """

    __slots__ = ("_parts", "_room")

    def __init__(self, first: Frontier, second: Frontier) -> None:
        self._vector, self._run, self._added = first._vector, first._run, None
        self._room: int
        if type(first) is _Union and first._room > 0:
            self._parts: tuple[Any, ...] = first._parts, second
            self._room = first._room - len(second._at) - _PART
        else:
            self._parts = ((), first._whole() if type(first) is _Union else first), second
            self._room = 2 * len(self._vector._values) + 4096

    def __bool__(self) -> bool:
        return True

    @property
    def _at(self) -> np.ndarray:  # type: ignore[override]
        return self._whole()._at

    @property
    def _offered(self) -> Any:
        return self._whole()._offered

    @_offered.setter
    def _offered(self, offered: Any) -> None:
        self._whole()._offered = offered

    def _whole(self) -> Frontier:
        link, part = self._parts
        if link:
            arrays, offered = [part._at], part._offered
            while link:
                link, part = link
                arrays.append(part._at)
                offered = offered if offered is part._offered else bool(offered and part._offered)
            part = Frontier(self._vector, distinct(np.concatenate(arrays), len(self._run.d)))
            part._offered, self._parts = offered, ((), part)
        whole: Frontier = part
        return whole


def _accumulator(accum: Any) -> str:
    try:
        return _ACCUMULATORS[accum]
    except (KeyError, TypeError):
        if (name := operator_name(accum)) in TWINS:
            return name
    raise ParameterError(f"the accumulator must be one of {', '.join(TWINS)}; got {accum!r:.60}")
