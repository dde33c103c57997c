"""Frontiers and masks. A frontier lists some entries of a vector, and shows their values."""

import math
import operator
from typing import Any

import numpy as np

from ..errors import ParameterError
from ..graph import inside
from ..graph.showing import Listed, row_table, rows_table
from ..kernels.rows import split_cells
from ..kernels.tables import Full
from .execution.arithmetic import Operator, checked_term, combined, compared
from .execution.indexing import cells_of
from .execution.many_searches import Routes
from .execution.operands import Spelling
from .execution.selections import Everything, Packed, Region, Selection, union
from .execution.stores import Store, shown
from .handles import Handle, state_of
from .matrices import Matrix, Transposed
from .semirings import Pairing

_FORWARD, _BACKWARD = Spelling(False, False), Spelling(True, False)


class Row(Handle):
    """What `Vector` and `Frontier` share: products, arithmetic, reading and printing."""

    __slots__ = ()

    def __matmul__(self, A: Any) -> Pairing:
        f = self._state if type(self) is Frontier else selection_of(self)
        if type(A) is Matrix:
            return Pairing((f, A._state, _FORWARD))
        if type(A) is Transposed:
            return Pairing((f, A._state, _BACKWARD))
        if isinstance(A, Row) and f.run.shape == (f.run.graph.n,) * 2 and f.run.is_many:
            return Pairing((f, Routes(selection_of(A)), _FORWARD))
        raise ParameterError(
            "a product takes a frontier or vector and a matrix of its search, as in "
            f"S.sources @ S.A; got a {type(self).__name__} and a {type(A).__name__}"
        )

    def __rmatmul__(self, A: Any) -> Pairing:
        """`A @ f` is the backward product, and `A.T @ f` is the forward product."""
        f = selection_of(self)
        if not isinstance(A, Matrix | Transposed):
            return self @ A  # This raises the error that names both types.
        if f.run.is_many:
            raise ParameterError(
                "a matrix of a Searches has a row for each source, so it stands on the left: "
                "write F @ A, or F @ A.T for the backward product"
            )
        return Pairing((f, A._state, Spelling(backward=type(A) is Matrix, matrix_first=True)))

    @property
    def T(self) -> Transposed:
        """The transpose, for use as the right operand of a product.

        Only a `Searches` that has every vertex as a source has square matrices that can be
        transposed. In any other search this raises `ParameterError`.
        """
        f = selection_of(self)
        if not f.run.is_many or f.run.shape[0] != f.run.shape[1]:
            raise ParameterError("only a matrix with a row for every vertex can be transposed")
        return Transposed(Routes(f))

    def __invert__(self) -> "Mask":
        return Mask(Region(self._state, True))

    @property
    def S(self) -> "Mask":
        """The mask that allows the positions of the entries. The `.S` may be left out of a mask."""
        return Mask(Region(self._state, False))

    def __sub__(self, x: Any) -> "Frontier":
        return self._combined(operator.sub, x)

    def __rsub__(self, x: Any) -> "Frontier":
        return self._combined(operator.sub, x, reflected=True)

    def __mul__(self, x: Any) -> "Frontier":
        return self._combined(operator.mul, x)

    __rmul__ = __mul__

    def __truediv__(self, x: Any) -> "Frontier":
        return self._combined(operator.truediv, x)

    def __rtruediv__(self, x: Any) -> "Frontier":
        return self._combined(operator.truediv, x, reflected=True)

    def to_dict(self) -> dict[Any, Any]:
        """Return a dict from the label of each entry's vertex to the value of the entry.

        In `Searches`, each key is a pair of a row number and a label.
        """
        run, (_, cells, values) = self._state.run, self._listed()
        rows, positions = split_cells(cells, max(run.shape[1], 1))
        vertices = inside(run.graph).labels.at(positions)
        keys = zip(rows.tolist(), vertices, strict=True) if run.is_many else vertices
        return dict(zip(keys, values.tolist(), strict=True))

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> np.ndarray:
        """A copy of all values by position, with the semiring's zero where there is no entry."""
        f, store = selection_of(self), self._state
        is_full = isinstance(store, Store) and isinstance(getattr(store.values, "form", None), Full)
        if is_full and store.values.dtype.kind == "f" and store.zero == f.zero:
            return np.array(store.block().T, dtype)
        (cells, values), shape = f.entries(), f.run.shape
        keeps_type = isinstance(self._state, Store) or values.dtype.kind == "b"
        kind = np.result_type(values, f.zero) if keeps_type else np.float64
        spread = np.full(shape[0] * shape[1], f.zero, kind)
        spread[cells] = values
        return np.asarray(spread.reshape(shape) if f.run.is_many else spread, dtype)

    def __repr__(self) -> str:
        return self._table(html=False)

    def _repr_html_(self) -> str:
        return self._table(html=True)

    def _combined(self, operate: Operator, x: Any, reflected: bool = False) -> "Frontier":
        f = selection_of(self)
        return Frontier(combined(f, operate, checked_term(f.run, state_of(x)), reflected))

    def _listed(self) -> Listed:
        f = selection_of(self)
        name = (f.store.name or "v") if isinstance(self._state, Store) else "f"
        order = np.argsort(f.cells)
        return Listed(name, f.cells[order], shown(*f.values(), f.zero)[order])

    def _table(self, html: bool) -> str:
        run = self._state.run
        if run.is_many:
            return rows_table(run.graph, run.query.sources, self._listed(), html)
        return row_table(run.graph, self._listed(), html)


def selection_of(row: Row) -> Selection:
    """The entries of a frontier, or all the entries of a vector."""
    state = row._state
    return Packed(state, Everything(state)) if isinstance(state, Store) else state


class Mask(Handle):
    """The positions at which a statement may write.

    For a vector or a frontier m, the mask `m.S` allows the positions at which m has entries, and
    the mask `~m` allows all the other positions.
    """

    __slots__ = ()

    def __invert__(self) -> "Mask":
        return Mask(Region(self._state.of, not self._state.is_complemented))


def region_of(mask: Any) -> Region:
    """The state of anything that can serve as a mask."""
    if not isinstance(mask, Mask | Row):
        raise ParameterError("a mask is a vector or a frontier of the search, or ~ of one")
    return mask._state if type(mask) is Mask else Region(mask._state, False)


class Frontier(Row):
    """Some entries of a vector, such as the vertices that the next product starts from.

    Frontiers come from `S.sources`, from statements, from queues and from indexing a vector. A
    frontier is a view: it lists positions, and shows the values that its vector has there now.
    `len(f)` is the number of entries, and an empty frontier is false.

    In the following operations, x is a number, a vector, another frontier, or an array with a
    number for each position. Any other x raises `ParameterError`.

    - `f + x`, `f - x`, `f * x` and `f / x` work entry by entry. The result carries values of its
      own, so it is not a view. A result that would be NaN raises `ParameterError`.
    - `f <= x` and the other comparisons keep the entries that pass the comparison.
    - `f | g` is the union of two frontiers.
    - `f & mask` keeps the entries that the mask allows.
    """

    __slots__ = ()

    @property
    def positions(self) -> np.ndarray:
        """An array of the position of each entry.

        The order is arbitrary, and multiplying the frontier may change it.
        """
        f = self._state
        return f.cells % f.run.shape[1] if f.run.is_many else f.cells.copy()

    @property
    def rows(self) -> np.ndarray:
        """In `Searches`, an array of the row of each entry, in the order of `positions`."""
        return self._state.cells // self._state.run.shape[1]

    @property
    def values(self) -> np.ndarray:
        """An array of the value of each entry, in the order of `positions`."""
        f: Selection = self._state
        values = shown(*f.values(), f.zero)
        return values.copy() if values is f.own else values

    def min(self) -> Any:
        """Return the least value, or `inf` if the frontier is empty."""
        f = self._state
        if not len(f.cells):
            return math.inf
        if f.own is None and f.store.laws.add == "min":  # `S.open` asks for this in every round.
            values = f.store.values.take(f.cells)
            least = values.item(values.argmin())
            return least if least < f.store.zero else math.inf
        return (values := self.values).item(values.argmin())

    def max(self) -> Any:
        """Return the greatest value, or `-inf` if the frontier is empty."""
        return (values := self.values).item(values.argmax()) if self else -math.inf

    def __len__(self) -> int:
        f = self._state
        return len(f.cells if f.packed is None else f.packed)

    def __bool__(self) -> bool:
        f = self._state
        return len(f.cells) > 0 if f.packed is None else bool(f.packed)

    def __add__(self, x: Any) -> "Frontier":
        return self._combined(operator.add, x)

    __radd__ = __add__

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

    def __and__(self, mask: Any) -> "Frontier":
        f, region = self._state, region_of(mask)
        f.store.run.check_own(region.of)
        return Frontier(f.kept(region.allows(f.cells)))

    def __or__(self, other: "Frontier") -> "Frontier":
        if not isinstance(other, Frontier):
            raise ParameterError(f"| joins two frontiers; got a {type(other).__name__}")
        joined = union(self._state, other._state)
        return self if joined is self._state else Frontier(joined)

    def _passing(self, test: Operator, x: Any) -> "Frontier":
        f = self._state
        term = x if type(x) is int else checked_term(f.run, state_of(x))
        return Frontier(compared(f, test, term))


class Sum(Frontier):
    """The result of `v + x` or `v - x` for a vector v: a frontier that can also be indexed."""

    __slots__ = ()

    def __getitem__(self, where: Any) -> Frontier:
        f = self._state
        values, is_entry = f.read(cells := cells_of(f.run, state_of(where)))
        return Frontier(Selection(f.store, cells[is_entry], values[is_entry]))
