"""Vectors on the device that the host can read like NumPy arrays, by copying what it asks for."""

from typing import Any

import numpy as np

from .runtime import cuda, empty, full, launch, upload


class OnDevice:
    """A flat array of cells. A subclass supplies `to_host`, which copies all of them."""

    #: This is not one of the forms of a `kernels.tables.Table`.
    form = None

    def __init__(self, shape: tuple[int, int], dtype: np.dtype, zero: Any) -> None:
        self.shape, self.dtype, self.zero = shape, dtype, zero

    def to_host(self) -> np.ndarray:
        raise NotImplementedError

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> np.ndarray:
        return np.asarray(self.to_host(), dtype)

    def __getitem__(self, index: Any) -> np.ndarray:
        found: np.ndarray = self.to_host()[index]
        return found

    def take(self, cells: np.ndarray) -> np.ndarray:
        return self[cells]

    def __lt__(self, other: Any) -> Any:
        return self.to_host() < other

    def __gt__(self, other: Any) -> Any:
        return self.to_host() > other

    def cells(self) -> np.ndarray:
        """The cells that have entries."""
        return np.flatnonzero(self.to_host() != self.zero)

    def block(self) -> np.ndarray:
        """A copy with a row for each vertex."""
        return self.to_host().reshape(self.shape).T


class Distances(OnDevice):
    """The vector d of one search, or the matrix D of many, with its rows one after another."""

    def __init__(self, shape: tuple[int, int], dtype: np.dtype, zero: Any) -> None:
        super().__init__(shape, dtype, zero)
        self._values = full(shape[0] * shape[1], zero, dtype)
        #: A frontier and a value that is yet to be assigned to it. The next product reads that
        #: frontier anyway, so it can make the assignment without another launch.
        self._pending: tuple[Any, Any] | None = None

    @property
    def values(self) -> Any:
        """The array on the device, with every assignment carried out."""
        if (pending := self._pending) is not None:
            self._pending = None
            pending[0].assign_to(self._values, pending[1])
        return self._values

    def assign(self, frontier: Any, value: Any) -> None:
        _ = self.values
        self._pending = frontier, self.dtype.type(value)

    def hand_over(self, frontier: Any) -> tuple[Any, Any, bool]:
        """The array, a value, and whether the caller must assign the value to this frontier."""
        if self._pending is None or self._pending[0] is not frontier:
            return self._values, self.dtype.type(0), False
        (_, value), self._pending = self._pending, None
        return self._values, value, True

    def to_host(self) -> np.ndarray:
        values: np.ndarray = self.values.copy_to_host()
        return values

    def item(self, cell: int) -> Any:
        return self.values[cell : cell + 1].copy_to_host().item()

    def __getitem__(self, index: Any) -> np.ndarray:
        if not (isinstance(index, np.ndarray) and index.dtype.kind == "i" and len(index)):
            return super().__getitem__(index)
        found = empty(len(index), self.dtype)
        launch(gather, len(index), self.values, upload(index.astype(np.int64)), found)
        values: np.ndarray = found.copy_to_host()
        return values

    def __setitem__(self, index: np.ndarray, value: Any) -> None:
        """Set some cells, given by their numbers or by a Boolean array, to one value."""
        if index.dtype == bool:
            index = np.flatnonzero(index & (self.to_host() != value))
        if len(index):
            cells = upload(index.astype(np.int64))
            launch(scatter, len(index), self.values, cells, self.dtype.type(value))

    def columns(self, targets: np.ndarray | None) -> np.ndarray:
        """A copy of these columns, or of all, with a row for each search."""
        height, n = self.shape
        if targets is None:
            return self.to_host().reshape(self.shape)
        found = empty((height, len(targets)), self.dtype)
        launch(gather_columns, found.size, self.values, n, upload(targets.astype(np.int64)), found)
        values: np.ndarray = found.copy_to_host()
        return values

    def reduce_columns(self, reductions: tuple[str, ...]) -> list[np.ndarray]:
        """What `many.columns` asks for. Only those totals are copied to the host."""
        n = self.shape[1]
        sums, greatest = empty((3, n), np.float64), empty(n, self.dtype)
        launch(reduce, n, self.values, self.dtype.type(self.zero), sums, greatest)
        totals = {"count": sums[0], "sum": sums[1], "reciprocals": sums[2], "max": greatest}
        return [totals[name].copy_to_host() for name in reductions]


@cuda.jit
def gather(values: Any, cells: Any, found: Any) -> None:
    for k in range(cuda.grid(1), len(cells), cuda.gridsize(1)):
        found[k] = values[cells[k]]


@cuda.jit
def scatter(values: Any, cells: Any, value: Any) -> None:
    for k in range(cuda.grid(1), len(cells), cuda.gridsize(1)):
        values[cells[k]] = value


@cuda.jit
def gather_columns(values: Any, n: int, targets: Any, found: Any) -> None:
    for k in range(cuda.grid(1), found.size, cuda.gridsize(1)):
        row, column = k // len(targets), k % len(targets)
        found[row, column] = values[row * n + targets[column]]


@cuda.jit
def reduce(values: Any, ceiling: Any, sums: Any, greatest: Any) -> None:
    """Each thread takes a column, so neighbouring threads read neighbouring cells."""
    n = len(greatest)
    for v in range(cuda.grid(1), n, cuda.gridsize(1)):
        count = total = reciprocals = 0.0
        greatest[v] = 0
        for cell in range(v, len(values), n):
            distance = values[cell]
            if distance < ceiling:
                count += 1
                total += float(distance)
                if distance > 0:
                    reciprocals += 1 / float(distance)
                if distance > greatest[v]:
                    greatest[v] = distance
        sums[0, v], sums[1, v], sums[2, v] = count, total, reciprocals
