"""Jobs, which say how to compute one block of sources.

A job holds what all blocks need, such as the solver, and a task holds what differs between blocks.
One job is shared by all threads, or is pickled and sent to Dask's workers.
"""

from threading import Lock
from typing import Any

import numpy as np

from .output import Format
from .solver import Block, BlockMaker, Cells, Solver


class Job:
    """Calling a job with a task returns the result, and whether float64 rounded an integer."""

    def __init__(self, solver: Solver, format: Format) -> None:
        self.solver, self.format = solver, format

    def __call__(self, task: Any) -> tuple[Any, bool]:
        return self.run(task), self.format.rounded

    @property
    def spreads(self) -> bool:
        """Whether tasks gain from running side by side on Python's threads."""
        return self.solver.spreads

    def run(self, task: Any) -> Any:
        raise NotImplementedError


class TableJob(Job):
    """Computes rows of a table. A task is the sources, and the array to fill or None."""

    def __init__(
        self, solver: Solver, format: Format, targets: np.ndarray | None, sparse: bool
    ) -> None:
        super().__init__(solver, format)
        self._targets, self._sparse = targets, sparse
        self._rows: BlockMaker | None = None
        self._lock = Lock()

    def __reduce__(self) -> tuple[Any, ...]:
        return TableJob, (self.solver, self.format, self._targets, self._sparse)

    def block(self, sources: np.ndarray) -> Block | Cells:
        with self._lock:
            self._rows = self._rows or self.solver.aimed_at(self._targets)
        return self._rows(sources)

    def run(self, task: Any) -> Any:
        sources, out = task
        block = self.block(sources)
        shape = len(sources), self.solver.graph.n if self._targets is None else len(self._targets)
        if self._sparse:
            return self.format.as_sparse(block, shape)
        out = np.empty(shape, self.format.dtype) if out is None else out
        self.format.fill(out, block)
        return out


class PairJob(Job):
    """Computes listed pairs. A task is an array of origins and an array of destinations.

    The job computes the small table between those two sets, and picks out the entries of the pairs.
    """

    def run(self, task: tuple[np.ndarray, np.ndarray]) -> np.ndarray:
        (sources, rows), (targets, columns) = (np.unique(v, return_inverse=True) for v in task)
        block = self.solver.aimed_at(targets)(sources)
        out = np.empty((1, len(rows)), self.format.dtype)
        if isinstance(block, Cells):
            keys, wanted = block.rows * len(targets) + block.columns, rows * len(targets) + columns
            found = np.flatnonzero(np.isin(wanted, keys))
            order = np.argsort(keys)
            cells = order[np.searchsorted(keys, wanted[found], sorter=order)]
            self.format.fill(out, Cells(np.zeros_like(found), found, block.values[cells]))
        else:
            self.format.fill(out, block._replace(values=block.values[rows, columns][None]))
        return out[0]
