"""Converting a solver's exact distances to the number type and form that the caller asked for.

This is also where an overflow of that type, a rounded integer and a lack of memory are detected.
"""

import math
import warnings
from typing import Any

import numpy as np
from scipy import sparse

from ..errors import DistanceOverflowError, LimitError, ParameterError
from ..graph import Graph, inside
from ..memory import gigabytes, require_memory
from .solver import Block, Cells

#: Rows are converted in pieces of about this many cells, which stay in the cache.
_PIECE = 1 << 16
ALTERNATIVES = (
    "stream it with iter_distances, write it to a numpy.memmap with out=, or make it smaller with "
    "fewer sources or targets, dtype=numpy.float32, or a cutoff and sparse=True"
)


class Format:
    """A number type for results. In an integer type, the largest value stands for unreached."""

    def __init__(self, dtype: Any, graph: Graph) -> None:
        try:
            self.dtype = dtype = np.dtype(dtype)
        except TypeError:
            raise ParameterError(f"dtype must be a NumPy number type; got {dtype!r}") from None
        if dtype.kind not in "fiu":
            raise ParameterError(f"dtype must be a float or an integer type; got {dtype}")
        if dtype.kind != "f" and not inside(graph).numbers.integral:
            raise ParameterError(
                f"the weights are floats, which {dtype} would cut; use a float type"
            )
        if dtype.kind == "f":
            self.unreached, most = math.inf, float(min(np.finfo(dtype).max, np.finfo(float).max))
            self._range = -most, most
        else:
            self.unreached = np.iinfo(dtype).max
            self._range = np.iinfo(dtype).min, self.unreached - 1
        least = -inside(graph).longest if graph.weight_range[0] < 0 else 0
        self._may_overflow = least < self._range[0] or inside(graph).longest > self._range[1]
        self._may_round = (
            dtype == np.float64 and inside(graph).numbers.integral and inside(graph).longest > 2**53
        )
        self.rounded = False

    def fill(self, out: np.ndarray, block: Block | Cells) -> None:
        if isinstance(block, Cells):
            out[...] = self.unreached
            out[block.rows, block.columns] = self._checked(block.values)
            return
        step = max(_PIECE // max(out.shape[1], 1), 1)
        for k in range(0, len(out), step):
            values, piece = block.values[k : k + step], out[k : k + step]
            absent = values >= block.ceiling
            if self._may_overflow or self._may_round:
                self._checked(values[~absent])
            with np.errstate(over="ignore", invalid="ignore"):
                piece[...] = values
            if absent.any():
                np.copyto(piece, self.dtype.type(self.unreached), where=absent)

    def as_sparse(self, block: Block | Cells, shape: tuple[int, int]) -> sparse.csr_array:
        if isinstance(block, Block):
            cells = np.nonzero(block.values < block.ceiling)
            block = Cells(cells[0], cells[1], block.values[cells])
        values = self._checked(block.values).astype(self.dtype)
        ends = block.rows.astype(np.int32), block.columns.astype(np.int32)
        return sparse.csr_array((values, ends), shape=shape)

    def _checked(self, values: np.ndarray) -> np.ndarray:
        if self._may_overflow and len(values):
            for extreme in values.min().item(), values.max().item():
                if not self._range[0] <= extreme <= self._range[1]:
                    raise DistanceOverflowError(
                        f"the distance {extreme} does not fit {self.dtype}; choose a wider dtype"
                    )
        if self._may_round and not self.rounded:
            large = values[np.abs(values) > 2**53].tolist()
            self.rounded = any(float(exact) != exact for exact in large)
        return values


def warn_of_rounding(stacklevel: int = 4) -> None:
    message = "float64 rounds some distances beyond 2**53; dtype=numpy.int64 is exact"
    warnings.warn(message, RuntimeWarning, stacklevel=stacklevel)


def allocated(shape: tuple[int, int], dtype: np.dtype) -> np.ndarray:
    what = f"{shape[0]:,} × {shape[1]:,} distances"
    require_memory(size := math.prod(shape) * dtype.itemsize, what, ALTERNATIVES)
    try:
        return np.empty(shape, dtype)
    except MemoryError:
        raise LimitError(f"{what} take {gigabytes(size)}, too much here; {ALTERNATIVES}") from None
