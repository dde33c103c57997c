"""The values behind a `Vector`.

Values are addressed by cells. In a single search a cell is a position, and the values are a full
NumPy array, so that a small round costs nothing in proportion to n. In `Searches`, the entry in row
r at vertex v is in cell r * n + v, and the values are a `Table`.
"""

from typing import Any

import numpy as np

from ...errors import DistanceOverflowError, ParameterError
from ...results.laws import Laws
from .run import Run


class Store:
    __slots__ = ("is_count", "kind", "laws", "name", "run", "values", "zero")

    def __init__(
        self, run: Run, values: Any, zero: Any, laws: Laws, name: str | None, is_count: bool = False
    ) -> None:
        self.run, self.values, self.laws, self.name = run, values, laws, name
        #: The stored value that means "no entry". For distances it is the run's ceiling or the
        #: integer that stands for infinity, and otherwise it is the zero of the semiring.
        self.zero = zero
        #: Whether it was made from numbers. Subtracting from a 0 then gives a negative number.
        self.is_count = is_count
        self.kind = f"{values.dtype} under {laws.name}"

    def cells(self) -> np.ndarray:
        """The cells that have entries."""
        return self.values.cells() if self.run.is_many else np.flatnonzero(self.present())

    def present(self) -> np.ndarray:
        """For a single search, a Boolean array of the entries. It may be the store's own array."""
        values = self.values
        return (
            np.asarray(values) if values.dtype.kind == "b" else self.laws.beats(values, self.zero)
        )

    def has(self, cells: np.ndarray) -> np.ndarray:
        values = self.values[cells]
        return values if self.zero is False else self.laws.beats(values, self.zero)

    def read(self, cells: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The stored values in these cells, and which of the cells have entries."""
        values = self.values[cells]
        return values, self.laws.beats(values, self.zero)

    def block(self) -> np.ndarray:
        """All the values, with a row for each vertex. Writing to the array changes the store."""
        return self.values.block() if self.run.is_many else self.values[:, None]

    def clear(self) -> None:
        if self.run.is_many:
            self.values.clear()
        else:
            self.values.fill(self.zero)

    def fitted(self, given: np.ndarray) -> np.ndarray:
        """The numbers in the store's type. Any that is no better than `zero` becomes `zero`.

        GraphBLAS would cast silently. Here a number that the type cannot hold exactly is refused.
        """
        dtype = self.values.dtype
        if given.dtype == dtype and dtype.kind != "f":
            return np.minimum(given, self.zero) if self.laws.add == "min" else given
        is_entry = np.True_ if dtype.kind == "b" else self.laws.beats(given, self.zero)
        with np.errstate(invalid="ignore"):
            fitted = given.astype(dtype)
        is_changed = np.isnan(given) | (is_entry & (fitted != given))
        if given.dtype.kind in "iu" and dtype.kind == "f":
            is_changed |= is_entry & (np.abs(given) > 2**53)
        if is_changed.any():
            raise ParameterError(
                f"mixed types: a vector of {dtype} cannot hold {given[is_changed].flat[0]}"
            )
        return np.where(is_entry, fitted, dtype.type(self.zero))

    def fitted_start(self, given: np.ndarray) -> np.ndarray:
        """Like `fitted`, but a finite distance that is too large for the type is an error."""
        if self.values.dtype.kind in "iu" and self.laws.add == "min":
            finite = given[np.isfinite(given)]
            if finite.size:
                self.check_start(finite.min().item(), finite.max().item())
        return self.fitted(given)

    def check_start(self, lowest: float, highest: float) -> None:
        """The integer type of a search was chosen for routes that start from 0."""
        run = self.run
        if (largest := max(highest, -lowest)) >= run.numbers.infinity:
            raise DistanceOverflowError(
                f"{largest} is too large for the integers of this search; make the weights floats"
            )
        if self.values is run.d and highest > run.highest_start:
            run.highest_start = int(highest)


def as_type(target: Store, dtype: np.dtype, given: np.ndarray) -> np.ndarray:
    """The numbers in this type, checked as `target` would check them, but without its cutoff."""
    is_distance = dtype.kind in "iu" and target.laws.add == "min"
    zero = target.run.numbers.infinity if is_distance else target.laws.zero
    return Store(target.run, np.empty(0, dtype), zero, target.laws, None).fitted_start(given)


def shown(values: np.ndarray, is_entry: np.ndarray, zero: Any) -> np.ndarray:
    """The values as a user sees them, with the semiring's own zero where there is no entry."""
    if np.count_nonzero(is_entry) == len(is_entry):  # This is quicker than `all`.
        return values
    if values.dtype.kind in "iu" and np.abs(values[is_entry]).max(initial=0) > 2**53:
        values = values.astype(object)  # A float would round these integers.
    return np.where(is_entry, values, zero)
