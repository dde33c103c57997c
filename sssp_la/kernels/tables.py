"""The storage of a matrix with a row for each search, in whichever of three forms suits the work.

    sparse rows   the sorted cells that have entries, and their values
    a full block  every value, as `blocks` describes
    bits          each value as a short code, with one bit of every code in each of a few planes

A table starts as sparse rows. It becomes a full block when it fills up or when a product of blocks
needs it, and it becomes bits when a bit-parallel product needs it. Every form can be read and
written by cells, so the form never changes a result.
"""

from typing import Any

import numpy as np

from .. import tuning
from .._cached import cached_property
from ..graph.adjacency import Entries
from ..graph.csr import spans
from .bits import WORD, Words, group_count, octets
from .blocks import Block, Flags, places_of
from .raw import least_of_both
from .rows import is_sorted, split_cells

#: A table with more distinct values than this is not converted to bits.
_MOST_CODES = 16


class Table:
    """Is indexed by cells, like a flat array in which `zero` stands for no entry."""

    def __init__(self, shape: tuple[int, int], dtype: np.dtype, zero: Any) -> None:
        self.shape, self.dtype, self.zero = shape, dtype, zero
        self.form: Sparse | Full | Bits
        self.clear()

    def clear(self) -> None:
        self.form = Sparse((np.empty(0, np.int64), np.empty(0, self.dtype)), self.zero)

    def take(self, cells: np.ndarray) -> np.ndarray:
        return self.form.take(cells)

    __getitem__ = take

    def __setitem__(self, cells: np.ndarray, values: Any) -> None:
        """The cells must be distinct. `values` has one value for each, or is a single value."""
        form = self.form
        if isinstance(form, Bits) and not np.ndim(values):
            form.assign(Words.of(cells, self.shape), values)
            return
        size = self.shape[0] * self.shape[1]
        if isinstance(form, Bits) or (
            isinstance(form, Sparse) and len(form) + len(cells) > tuning.FULL_TABLE_SHARE * size
        ):
            self.block()
        assert not isinstance(self.form, Bits)
        self.form.put(cells, values)

    def lower(self, cells: np.ndarray, values: np.ndarray) -> "np.ndarray | Lowered":
        """Write each value that is less than the value in its cell, and return those cells."""
        form, size = self.form, self.shape[0] * self.shape[1]
        if (
            isinstance(form, Sparse)
            and 0 < len(form) <= tuning.FULL_TABLE_SHARE * size
            and is_sorted(cells)
        ):
            self.form = form.lowered(cells, values, size)
            return Lowered(form, cells, values)
        better = (values < self.take(cells)).nonzero()[0]
        self[changed := cells[better]] = values[better]
        return changed

    def __len__(self) -> int:
        """The number of entries."""
        return len(self.form)

    def cells(self) -> np.ndarray:
        """The cells that have entries."""
        return self.form.cells()

    def block(self) -> np.ndarray:
        """Become a full block, and return its array. Writing to the array changes the table."""
        if not isinstance(self.form, Full):
            full, cells = Full(self.shape, self.dtype, self.zero), self.cells()
            full.put(cells, self.take(cells))
            self.form = full
        return self.form.values

    def bits(self) -> "Bits | None":
        """Become bits and return them, unless the table holds too many different numbers."""
        form = self.form
        if isinstance(form, Bits):
            return form
        if isinstance(form, Full) and self.dtype != bool:
            return None
        values = form.take(cells := form.cells())
        if len(distinct := np.unique(values)) > _MOST_CODES:
            return None
        bits = Bits(self.shape, self.dtype, self.zero)
        for value in distinct:
            bits.assign(Words.of(cells[values == value], self.shape), value)
        self.form = bits
        return bits


class Sparse:
    def __init__(self, entries: Entries, zero: Any) -> None:
        (self._cells, self._values), self._zero = entries, zero
        #: The last cells that `within` gave, and their places, until the list of cells changes.
        self._located: tuple[Any, Any] = None, None
        #: The arguments and results of the last `_find`, since a write often follows a read.
        self._found: tuple[Any, ...] = None, None

    def __len__(self) -> int:
        return len(self._cells)

    def cells(self) -> np.ndarray:
        return self._cells

    def take(self, cells: np.ndarray) -> np.ndarray:
        if cells is self._cells:
            return self._values.copy()
        if cells is self._located[0]:
            return self._values[self._located[1]]
        values = np.full(len(cells), self._zero, self._values.dtype)
        places, found = self._find(cells)
        values[found] = self._values.take(places[found])
        return values

    def put(self, cells: np.ndarray, values: Any) -> None:
        values = np.broadcast_to(np.asarray(values, self._values.dtype), cells.shape)
        if not is_sorted(cells):
            order = np.argsort(cells)
            cells, values = cells[order], values[order]
        if cells is self._cells or not len(self._cells):
            self._cells, self._values, self._located = cells, values.copy(), (None, None)
        else:
            places, found = self._find(cells)
            self._values[places[found]] = values[found]
            if len(new := np.flatnonzero(~found)):
                self._insert(places[new], cells[new], values[new])
        if (values == self._zero).any():
            kept = np.flatnonzero(self._values != self._zero)
            self._cells, self._values = self._cells.take(kept), self._values.take(kept)
            self._located = None, None

    def lowered(self, cells: np.ndarray, values: np.ndarray, size: int) -> "Sparse":
        """A copy in which these sorted cells hold the lesser of their old and their new values."""
        is_entry = values < self._zero
        if np.count_nonzero(is_entry) < len(cells):
            cells, values = cells.compress(is_entry), values.compress(is_entry)
        old = self._cells, self._values
        if not len(cells):
            return Sparse((self._cells, self._values.copy()), self._zero)
        return Sparse(least_of_both(old, (cells, values), size), self._zero)

    def within(self, rows: slice, vertices: slice, n: int) -> np.ndarray:
        """The cells in a rectangle, found by two binary searches for each row."""
        if (vertices.start, vertices.stop) == (0, n):
            first, last = self._cells.searchsorted([rows.start * n, max(rows.stop, rows.start) * n])
            if last - first == len(self._cells):
                return self._cells
            self._located = self._cells[first:last], np.arange(first, last)
            return self._located[0]
        firsts = np.arange(rows.start, rows.stop) * n
        stop = max(vertices.stop, vertices.start)
        places = spans(
            self._cells.searchsorted(firsts + vertices.start),
            self._cells.searchsorted(firsts + stop),
        )[1]
        self._located = self._cells[places], places
        return self._located[0]

    def _find(self, cells: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Where each cell is or belongs in the sorted list, and whether it is there."""
        if not len(self._cells):
            return np.zeros(len(cells), np.int64), np.zeros(len(cells), bool)
        if cells is not self._found[0] or self._cells is not self._found[1]:
            places = self._cells.searchsorted(cells)
            self._found = cells, self._cells, places, self._cells.take(places, mode="clip") == cells
        return self._found[2], self._found[3]

    def _insert(self, places: np.ndarray, cells: np.ndarray, values: np.ndarray) -> None:
        """Do what `np.insert` would do to both arrays, without sorting the places again."""
        size, places = len(self._cells) + len(cells), places + np.arange(len(cells))
        is_old = np.ones(size, bool)
        is_old[places] = False
        all_cells, all_values = np.empty(size, np.int64), np.empty(size, values.dtype)
        old = is_old.nonzero()[0]
        all_cells[old], all_cells[places] = self._cells, cells
        all_values[old], all_values[places] = self._values, values
        self._cells, self._values, self._located = all_cells, all_values, (None, None)


class Lowered:
    """The cells that `Table.lower` changed. They are found only if a loop asks for them."""

    def __init__(self, before: Sparse, cells: np.ndarray, values: np.ndarray) -> None:
        self._before, self._offers = before, (cells, values)

    @cached_property
    def _changed(self) -> np.ndarray:
        cells, values = self._offers
        return cells.compress(values < self._before.take(cells))

    def cells(self) -> np.ndarray:
        return self._changed

    def __len__(self) -> int:
        return len(self._changed)


class Full:
    def __init__(self, shape: tuple[int, int], dtype: np.dtype, zero: Any) -> None:
        self.values, self._zero = np.full(shape[::-1], zero, dtype), zero
        self._located: tuple[Any, Any] = None, None

    def __len__(self) -> int:
        return int(np.count_nonzero(self.values != self._zero))

    def cells(self) -> np.ndarray:
        return Flags(Block(0, 0, self.values != self._zero), len(self.values)).cells()

    def take(self, cells: np.ndarray) -> np.ndarray:
        return self.values.take(self._places(cells))

    def put(self, cells: np.ndarray, values: Any) -> None:
        self.values.reshape(-1)[self._places(cells)] = values

    def _places(self, cells: np.ndarray) -> np.ndarray:
        """A statement often reads and writes the same cells, so the last places are kept."""
        if cells is not self._located[0]:
            self._located = cells, places_of(cells, *self.values.shape)
        places: np.ndarray = self._located[1]
        return places


class Bits:
    """Plane b holds bit b of each cell's code. Code 0 means no entry.

    Each plane has a row for each group of 64 searches, and a word for each vertex.
    """

    def __init__(self, shape: tuple[int, int], dtype: np.dtype, zero: Any) -> None:
        self._height, self._n, self._dtype = *shape, dtype
        #: A bit is set here for each cell that has an entry.
        self.occupied = np.zeros((group_count(self._height), self._n), np.uint64)
        self._planes: list[np.ndarray] = []
        #: How often `assign` has been called.
        self.writes = 0
        self._codes = {dtype.type(zero).item(): 0}

    @property
    def values(self) -> np.ndarray:
        """The value that each code stands for."""
        return np.array(list(self._codes), self._dtype)

    def __len__(self) -> int:
        return int(np.bitwise_count(self.occupied).sum())

    def cells(self) -> np.ndarray:
        groups = [(np.flatnonzero(words), words[words != 0]) for words in self.occupied]
        return Words(groups, self._n).cells()

    def take(self, cells: np.ndarray) -> np.ndarray:
        rows, vertices = split_cells(cells, self._n)
        places, shifts = rows // WORD * self._n + vertices, (rows % WORD).astype(np.uint64)
        codes = np.zeros(len(cells), np.uint64)
        for plane in reversed(self._planes):
            codes = 2 * codes + (plane.take(places) >> shifts & 1)
        return self.values.take(codes.view(np.int64))

    def assign(self, cells: Words, value: Any) -> None:
        self.writes += 1
        code = self._codes.setdefault(self._dtype.type(value).item(), len(self._codes))
        if code.bit_length() > len(self._planes):
            # A Boolean table has only the code 1, so its one plane is `occupied` itself.
            self._planes.append(
                self.occupied if self._dtype.kind == "b" else np.zeros_like(self.occupied)
            )
        ones = [
            plane
            for b, plane in enumerate(self._planes)
            if code >> b & 1 and plane is not self.occupied
        ]
        for group, words in enumerate(cells.groups):
            # For many vertices, passes over whole planes are quicker than indexing.
            at, bits = (slice(None), cells.spread(group)) if 8 * len(words[0]) > self._n else words
            if (self.occupied[group][at] & bits).any():
                for plane in self.occupied, *self._planes:
                    plane[group][at] &= ~bits
            for plane in [self.occupied, *ones] if code else []:
                plane[group][at] |= bits

    def codes(self, columns: np.ndarray | slice) -> np.ndarray:
        """The codes in these columns, with a row for each search, in the narrowest type."""
        width = self.occupied[:0, columns].shape[1]
        codes = np.zeros((self._height, width), np.min_scalar_type(len(self._codes)))
        for plane in reversed(self._planes):
            for group, words in enumerate(plane):
                bytes_of_words = octets(words[columns])
                for k, row in enumerate(codes[group * WORD :][:WORD]):
                    row += row
                    row += (bytes_of_words[k // 8] & (1 << k % 8) != 0).view(np.uint8)
        return codes

    def reduce_columns(self, reductions: tuple[str, ...]) -> list[np.ndarray]:
        """What `many.columns` asks for. Each value is counted in each column from the set bits."""
        totals = {name: np.zeros(self._n) for name in reductions}
        if "max" in totals:
            totals["max"] = np.zeros(self._n, self._dtype)
        for value, code in sorted(self._codes.items()):
            if not code:
                continue
            holders = self.occupied.copy()
            for b, plane in enumerate(self._planes):
                holders &= plane if code >> b & 1 else ~plane
            counts = np.bitwise_count(holders).sum(axis=0, dtype=np.float64)
            for name, total in totals.items():
                if name == "max":
                    total[counts > 0] = value
                else:
                    total += counts * term_of(name, value)
        return list(totals.values())


def term_of(reduction: str, distance: float) -> float:
    """What one distance adds to the "count", the "sum" or the "reciprocals" of its column."""
    return {"count": 1, "sum": distance, "reciprocals": distance and 1 / distance}[reduction]
