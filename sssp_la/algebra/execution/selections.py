"""The sets of cells behind a `Frontier` and behind a mask."""

from typing import Any

import numpy as np

from ...errors import ParameterError
from ...kernels.queue_forms import distinct
from ...kernels.tables import Full
from .stores import Store

#: Stands for the values of a union whose two sides disagree.
_UNCLEAR = np.empty(0)
#: Each part of a union takes as much memory as this many cells, besides its own cells.
_PART_SIZE = 32


class Selection:
    """Some distinct cells of a store, in no particular order.

    A selection shows the values that its store has now, unless it carries values of its `own`.
    In a single search GraphBLAS may sort `cells` in place, so there a selection with its own values
    must not share that array.
    """

    __slots__ = ("cells", "is_expanded", "own", "store")
    #: Another form of the cells, which `Packed` has.
    packed: Any = None

    def __init__(self, store: Store, cells: np.ndarray, own: np.ndarray | None = None) -> None:
        self.store, self.cells, self.own = store, cells, own
        #: Whether it has been multiplied already. Another product then counts no expansions.
        self.is_expanded = False

    @property
    def run(self) -> Any:
        return self.store.run

    @property
    def zero(self) -> Any:
        return self.store.laws.zero

    def values(self) -> tuple[np.ndarray, np.ndarray]:
        """The values in the order of `cells`, and which of them are entries."""
        cells = self.cells
        if self.own is None:
            return self.store.read(cells)
        if self.own is _UNCLEAR:
            raise ParameterError(
                "this union joins frontiers whose values conflict or are of different kinds, so it "
                "has positions but no values; use v[f | g] for the values of the vector v"
            )
        return self.own, np.ones(len(cells), bool)

    def entries(self) -> tuple[np.ndarray, np.ndarray]:
        """The cells that have a value now, and those values."""
        values, is_entry = self.values()
        if self.run.is_many and is_entry.all():  # Only a single search lets GraphBLAS sort cells.
            return self.cells, values
        return self.cells.compress(is_entry), values.compress(is_entry)

    def read(self, cells: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The values in any cells, and which of those cells have entries here."""
        values, is_entry = self.values()
        if np.array_equal(cells, self.cells):
            return values, is_entry
        if not len(values):
            return np.zeros(len(cells), values.dtype), np.zeros(len(cells), bool)
        order = np.argsort(self.cells)
        places = order.take(self.cells.searchsorted(cells, sorter=order), mode="clip")
        return values[places], is_entry[places] & (self.cells[places] == cells)

    def has(self, cells: np.ndarray) -> np.ndarray:
        if not self.run.is_many:
            return self.present()[cells]
        size = self.run.shape[0] * self.run.shape[1]
        if size > 64 * (len(cells) + len(self.cells)):
            return np.isin(cells, self.cells)
        return self.present().take(cells)

    def present(self) -> np.ndarray:
        """A flat Boolean array that is true at the cells."""
        present = np.zeros(self.run.shape[0] * self.run.shape[1], bool)
        present[self.cells] = True
        return present

    def kept(self, is_kept: np.ndarray) -> "Selection":
        kept, own = is_kept.nonzero()[0], self.own
        part = Selection(
            self.store, self.cells[kept], own if own is None or own is _UNCLEAR else own[kept]
        )
        part.is_expanded = self.is_expanded
        return part


class Packed(Selection):
    """A selection whose cells are listed only if something asks for them.

    `packed` has `cells()` and a length. Kernels that know its form use it without listing anything.
    """

    __slots__ = ("_cells", "packed")

    def __init__(self, store: Store, packed: Any) -> None:
        self.store, self.packed, self.own, self.is_expanded = store, packed, None, False
        self._cells: np.ndarray | None = None

    @property
    def cells(self) -> np.ndarray:  # type: ignore[override]
        if self._cells is None:
            self._cells = self.packed.cells()
            if type(self.packed) is _Parts:
                self.is_expanded, self.packed = self.packed.are_expanded(), None
        return self._cells


class Everything:
    """The packed form of a whole vector that is the operand of a product.

    If `values` is given, it stands in for the vector's own block, and may lack some entries.
    """

    def __init__(self, store: Store, values: np.ndarray | None = None) -> None:
        self._store, self._values = store, values

    def block(self) -> np.ndarray:
        return self._store.block() if self._values is None else self._values

    def cells(self) -> np.ndarray:
        if self._values is None:
            return self._store.cells()
        return np.flatnonzero(self._store.laws.beats(self._values.T, self._store.zero))

    def __len__(self) -> int:
        store = self._store
        if store.run.is_many and not isinstance(store.values.form, Full):
            return len(self.cells())
        return int(np.count_nonzero(store.laws.beats(self.block(), store.zero)))


def size_of(f: Selection) -> int:
    return len(f.cells if f.packed is None else f.packed)


def union(f: Selection, g: Selection) -> Selection:
    """The cells of both. Each keeps the value that it has on its own side."""
    if f.store is not g.store or f.own is not None or g.own is not None:
        f.run.check_own(g)
        return _union_with_values(f, g)
    if not (size := len(g.cells)):
        return f
    earlier = f.packed
    if type(earlier) is _Parts and earlier[2] > 0:
        return Packed(f.store, _Parts((earlier, g, earlier[2] - size - _PART_SIZE)))
    if not len(f.cells):
        return g
    return Packed(f.store, _Parts((f, g, len(f.cells) + 2 * f.run.shape[1] + 4096)))


def _union_with_values(f: Selection, g: Selection) -> Selection:
    if not (len(f.cells) and len(g.cells)):
        return f if len(f.cells) else g
    cells, firsts, which = np.unique(
        np.concatenate([f.cells, g.cells]), return_index=True, return_inverse=True
    )
    if f.store.kind != g.store.kind or f.own is _UNCLEAR or g.own is _UNCLEAR:
        return Selection(f.store, cells, _UNCLEAR)
    values, is_entry = map(np.concatenate, zip(f.values(), g.values(), strict=True))
    is_clear = (is_entry.all() or f.zero == 0) and np.array_equal(values[firsts][which], values)
    return Selection(f.store, cells, values[firsts] if is_clear else _UNCLEAR)


class _Parts(tuple[Any, Selection, int]):
    """The packed form of a union: the earlier parts, the last part, and the room for more cells.

    It is a linked list, so `bucket |= f` costs almost nothing. Once the room is used up the parts
    are merged, so that the memory does not grow with the number of rounds.
    """

    __slots__ = ()

    def _selections(self) -> list[Selection]:
        selections, rest = [], self
        while type(rest) is _Parts:
            selections.append(rest[1])
            rest = rest[0]
        return [*selections, rest]  # type: ignore[list-item]

    def cells(self) -> np.ndarray:
        height, n = self[1].run.shape
        return distinct(np.concatenate([part.cells for part in self._selections()]), height * n)

    def are_expanded(self) -> bool:
        return all(part.is_expanded for part in self._selections())

    def __len__(self) -> int:
        return len(self.cells())

    def __bool__(self) -> bool:
        return True


class Region:
    """The state of a mask: the entries of a store or a selection, or else all the other cells."""

    __slots__ = ("is_complemented", "of")

    def __init__(self, of: Store | Selection, is_complemented: bool) -> None:
        self.of, self.is_complemented = of, is_complemented

    @property
    def run(self) -> Any:
        return self.of.run

    def allows(self, cells: np.ndarray) -> np.ndarray:
        has = self.of.has(cells)
        return ~has if self.is_complemented else has

    def closed(self) -> np.ndarray:
        """For a single search, a Boolean array that is true where nothing may be written.

        For `~v` of a Boolean vector v, this is v's own array, so the mask costs nothing.
        """
        present = self.of.present()
        return present if self.is_complemented else ~present

    def cells(self) -> np.ndarray:
        """The cells that may be written."""
        cells = self.of.cells if isinstance(self.of, Selection) else self.of.cells()
        if not self.is_complemented:
            return cells
        is_open = np.ones(self.run.shape[0] * self.run.shape[1], bool)
        is_open[cells] = False
        return np.flatnonzero(is_open)
