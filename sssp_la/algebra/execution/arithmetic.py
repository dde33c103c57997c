"""Arithmetic and comparisons on the entries of a frontier.

The other operand, called a term here, is a number, an array by position, a `Store` or a
`Selection`. Where a term has no entry, it counts as the zero of its semiring.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from ...errors import DistanceOverflowError, ParameterError
from ...kernels.rows import split_cells
from .run import Run
from .selections import Selection
from .stores import Store, shown

Operator = Callable[[Any, Any], Any]
_NUMBERS = int, float, np.number

#: To compare integers with a float exactly, the float is first rounded in the harmless direction.
_ROUNDING = {
    operator.le: math.floor,
    operator.gt: math.floor,
    operator.lt: math.ceil,
    operator.ge: math.ceil,
}


def checked_term(run: Run, x: Any) -> Any:
    """A state of this search, a number, or a copy of an array that fits the search's shape."""
    if isinstance(x, _NUMBERS) and x == x:
        return x
    if isinstance(x, Store | Selection):
        run.check_own(x)
        return x
    array, (height, n) = np.array(x), run.shape
    shapes = [(), (n,), (height, 1), (height, n)] if run.is_many else [(), (n,)]
    if array.dtype.kind not in "biuf" or array.shape not in shapes:
        raise ParameterError(
            f"expected a number, a vector, a frontier, or an array with a number for each of the "
            f"{n:,} vertices; got {x!r:.60}"
        )
    if np.isnan(array).any():
        raise ParameterError("a sum, a product or a comparison cannot take NaN")
    return array if array.ndim else array.item()


def compared(f: Selection, test: Operator, x: Any) -> Selection:
    """The part of f whose values pass the test against the term x."""
    if not len(f.cells):
        return f
    store = f.store
    # A missing entry is stored as `store.zero`, which compares like the semiring's zero with any
    # number that is better than it.
    is_plain = store.zero == store.laws.zero or (
        type(x) in (int, float) and store.laws.beats(x, store.zero)
    )
    values = (
        store.values[f.cells] if is_plain and f.own is None else shown(*f.values(), store.laws.zero)
    )
    if not isinstance(x, _NUMBERS):
        others, is_entry, zero = _read(f.run, x, f.cells)
        x = others if is_entry is None else shown(others, is_entry, zero)
    elif (
        values.dtype.kind in "iu" and test in _ROUNDING and type(x) is not int and math.isfinite(x)
    ):
        x = _ROUNDING[test](x)
    return f.kept(test(values, x))


def combined(f: Selection, operate: Operator, x: Any, reflected: bool = False) -> Selection:
    """`operate(f, x)` at the entries of f, or `operate(x, f)` if it is `reflected`.

    An entry is dropped where x has none, except that adding or subtracting a missing count changes
    nothing. An entry is also dropped if its value becomes the infinity that means "unreached".
    """
    (values, is_kept), (others, is_entry, zero) = f.values(), _read(f.run, x, f.cells)
    if f.zero == 0:  # A count that has come down to 0 is still a number.
        is_kept = np.ones(len(values), bool)
    if is_entry is not None and zero == 0 and operate in (operator.add, operator.sub):
        others = np.where(is_entry, others, 0)
    elif is_entry is not None:
        is_kept = is_kept & is_entry
    kept = slice(None) if is_kept.all() else is_kept
    sides = values[kept], others[kept] if np.ndim(others) else others
    result = _exactly(operate, *(sides[::-1] if reflected else sides))
    if result.dtype == object:
        raise DistanceOverflowError("the result does not fit int64; make the weights floats")
    if result.dtype.kind == "f" and np.isnan(result).any():
        raise ParameterError("this arithmetic gives NaN at some entry, as 0 / 0 and inf - inf do")
    # In a single search GraphBLAS may sort the cells of f, so the result needs a copy of them.
    cells = f.cells if f.run.is_many and kept is not is_kept else f.cells[is_kept]
    if f.zero and not (is_finite := result != f.zero).all():
        cells, result = cells[is_finite], result[is_finite]
    return Selection(f.store, cells, result)


def whole(store: Store) -> Selection:
    """A vector in a sum or a comparison. Counts take part in every cell, even where 0."""
    if store.laws.add != "plus":
        return Selection(store, store.cells())
    return Selection(store, np.arange(store.run.shape[0] * store.run.shape[1]))


class Shifted(Selection):
    """`v + x` for a vector v. It has the sums as they were made, and can make them again."""

    __slots__ = ("_term",)

    def __init__(self, store: Store, term: Any) -> None:
        sums = combined(whole(store), operator.add, term)
        super().__init__(store, sums.cells, sums.own)
        self._term = term

    def read_now(self, cells: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The sums of the present values, as a queue needs them, and which cells have a sum."""
        values, is_entry = self.store.read(cells)
        others, is_given, zero = _read(self.run, self._term, cells)
        if is_given is not None:
            others = np.where(is_given, others, 0)
            is_entry = is_entry & is_given if zero else is_entry
        return _exactly(operator.add, np.where(is_entry, values, 0), others), is_entry


def _read(run: Run, x: Any, cells: np.ndarray) -> tuple[Any, np.ndarray | None, Any]:
    """A term's values in these cells, which of them are entries, and the zero of its semiring."""
    if isinstance(x, Store):
        return *x.read(cells), x.laws.zero
    if isinstance(x, Selection):
        return *x.read(cells), x.zero
    if not isinstance(x, np.ndarray):
        return x, None, None
    if not run.is_many:
        return x.take(cells), None, None
    if x.shape == (run.shape[0], 1):
        return x.take(cells // run.shape[1]), None, None
    return np.broadcast_to(x, run.shape)[split_cells(cells, run.shape[1])], None, None


def _exactly(operate: Operator, a: Any, b: Any) -> np.ndarray:
    """Integers stay exact and never wrap around. A result beyond int64 holds Python's integers."""
    a, b = np.asarray(a), np.asarray(b)
    floats = a.astype(np.float64, copy=False), b.astype(np.float64, copy=False)
    with np.errstate(all="ignore"):
        rough: np.ndarray = operate(*floats)
    if operate is operator.truediv or "f" in (a.dtype.kind, b.dtype.kind):
        return rough
    if all(np.abs(side).max(initial=0) < 2**53 for side in (rough, *floats)):
        return rough.astype(np.int64)
    exact: np.ndarray = operate(a.astype(object), b.astype(object))
    return exact.astype(np.int64) if np.abs(exact).max(initial=0) < 2**63 else exact
