"""Frontiers and masks. A frontier lists some positions of a vector, and shows its values."""

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from ..errors import ParameterError
from ..graph import inside
from ..graph.showing import Listed, row_table
from ..kernels.queue_forms import distinct
from .run import Run
from .semirings import Pairing

#: Each comparison of integers with a float, as one with a whole number.
_WHOLE = {operator.le: math.floor, operator.gt: math.floor, operator.lt: math.ceil}
_WHOLE[operator.ge] = math.ceil
#: A part of a union takes as much memory as this many positions, besides its own.
_PART = 32


class Row:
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


class Shifted:
    """`x + v`, worked out only where a frontier is compared with it."""

    def __init__(self, values: np.ndarray, number: float) -> None:
        self.values, self.number = values, number


class Mask:
    """Where a product may write: at the entries of a vector or frontier, or with `~` elsewhere."""

    __slots__ = ("_complemented", "_of")

    def __init__(self, of: Any, complemented: bool) -> None:
        if not isinstance(of, Row):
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


class Frontier(Row):
    """Some entries of a vector, with the values that the vector has now. It is false when empty.

    `f <= x` and the other comparisons keep the entries that pass, where x is a number, a vector
    or `number + vector`. `f | g` is the union, and `f & mask` what the mask leaves.

    After `v("+") << plus_times(…)` it holds only what was added, so no route is counted twice.
    """

    __slots__ = ("_added", "_at", "_offered", "_run", "_vector")

    def __init__(self, vector: Any, at: np.ndarray, added: np.ndarray | None = None) -> None:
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
        if isinstance(x, Row) and not isinstance(x, Frontier):
            self._run.check_own(x._run)
            x = x._values[self._at]  # type: ignore[attr-defined]
        elif isinstance(x, Shifted):
            with np.errstate(over="ignore"):
                x = x.values[self._at] + x.number
        elif not isinstance(x, int | float | np.number):
            raise ParameterError(f"a frontier is compared with a number or a vector; got {x!r:.60}")
        elif values.dtype.kind != "f" and test in _WHOLE and math.isfinite(x):
            x = _WHOLE[test](x)  # NumPy would round large integers to compare them with a float
        return self._kept(test(values, x))

    def _as_written(self) -> Row:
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


class Whole(Frontier):
    """A whole vector as the operand of a product."""

    __slots__ = ()

    def _as_written(self) -> Row:
        vector: Row = self._vector
        return vector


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
