"""Sums and maxima of the columns of a table of distances, without holding the whole table.

The measures, such as closeness, need only one number for each column. Each block of rows is
therefore added into those numbers and then dropped.
"""

from contextlib import closing

import numpy as np

from ..algorithms.dawn import dawn
from ..errors import DistanceOverflowError
from ..graph import Graph, inside
from ..kernels.bits import WORD
from .batch import Batch
from .blocks import BLOCK_CELLS
from .jobs import TableJob
from .on_gpu import DawnOnGpu
from .output import Format
from .searching import Dawn
from .solver import Block, Solver

#: A block is reduced in pieces of about this many cells, which stay in the cache.
_PIECE = 1 << 16


def reduce_columns(
    batch: Batch, *reductions: str, sources: np.ndarray | None = None
) -> list[np.ndarray]:
    """Return an array for each reduction, with an entry for each position.

    An entry reduces the distances from the sources that reach that position. The reductions are
    "count", "sum", "reciprocals" and "max". The sources are all vertices unless they are given. The
    array for "max" has the graph's own number type, and the others are float64.
    """
    n, numbers = batch.graph.n, inside(batch.graph).numbers
    sources = np.arange(n) if sources is None else sources
    totals = [np.zeros(n, numbers.dtype if name == "max" else np.float64) for name in reductions]
    solver = batch.solver(sources, len(sources))
    if isinstance(solver, Dawn):
        with batch.threads():
            sources = neighbours_together(batch.graph, sources)
    most = solver.width if isinstance(solver, Dawn | DawnOnGpu) else BLOCK_CELLS // max(n, 1)
    size = batch.block_size(solver, len(sources), most)
    tasks = [sources[k : k + size] for k in range(0, len(sources), size)]
    job = _ColumnJob(solver, batch.format, reductions)
    with (
        closing(batch.run(job, tasks, list(map(len, tasks)))) as results,
        np.errstate(over="ignore"),
    ):
        for parts in results:
            for name, total, part in zip(reductions, totals, parts, strict=True):
                (np.maximum if name == "max" else np.add)(total, part, out=total, casting="unsafe")
    if not all(np.isfinite(total.sum()) for total in totals):
        raise DistanceOverflowError(
            f"{batch.name} passes the range of float64; rescale the weights"
        )
    return totals


def neighbours_together(graph: Graph, sources: np.ndarray) -> np.ndarray:
    """The sources in an order in which those that are near one another tend to share a block.

    Their searches then reach each vertex at nearly the same level, so they share more of the work.
    The order is that of a breadth-first tree, with the children of each vertex side by side.
    """
    if len(sources) <= WORD:
        return sources
    tree = dawn(graph, [inside(graph).labels.at(int(graph.out_degrees.argmax()))])
    above = np.append(tree.parents, -1)
    parents = above[sources]
    return sources[np.lexsort((parents, above[parents], above[above[parents]]))]


class _ColumnJob(TableJob):
    """Reduces the columns of one block. A task is an array of sources."""

    def __init__(self, solver: Solver, format: Format, reductions: tuple[str, ...]) -> None:
        super().__init__(solver, format, None, False)
        self._reductions = reductions

    def __reduce__(self) -> tuple[object, ...]:
        return _ColumnJob, (self.solver, self.format, self._reductions)

    def run(self, task: np.ndarray) -> list[np.ndarray]:
        with np.errstate(over="ignore"):
            if isinstance(self.solver, DawnOnGpu):
                totals: list[np.ndarray] = self.solver.table(task).reduce_columns(self._reductions)
                return totals
            if isinstance(self.solver, Dawn):
                D = self.solver.table(task)
                if (bits := D.bits()) is not None:
                    return bits.reduce_columns(self._reductions)
            block = self.block(task)
            assert isinstance(block, Block)
            return [_reduced(block, name) for name in self._reductions]


def _reduced(block: Block, reduction: str) -> np.ndarray:
    height, n = block.values.shape
    total = np.zeros(n, block.values.dtype if reduction == "max" else np.float64)
    step = max(_PIECE // max(n, 1), 1)
    for k in range(0, height, step):
        values = block.values[k : k + step]
        if not (is_reached := values < block.ceiling).all():
            values = np.where(is_reached, values, 0)
        if reduction == "count":
            total += is_reached.sum(axis=0, dtype=np.int32)
        elif reduction == "sum":
            total += values.sum(axis=0, dtype=np.float64)
        elif reduction == "max":
            np.maximum(total, values.max(axis=0), out=total)
        else:
            total += (1 / np.where(values != 0, values, np.inf)).sum(axis=0)
    return total
