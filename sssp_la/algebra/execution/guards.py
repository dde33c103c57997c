"""Watchers that turn a loop which cannot end into an error, whoever wrote the loop.

They must leave a bounded loop alone, and they cannot see whether a loop is bounded. They therefore
wait until it has run for longer than any search of n vertices should need.
"""

import sys
from typing import Any

import numpy as np

from ...analysis.cycles import best_parents, too_low
from ...errors import NegativeCycleError, ParameterError
from ...kernels.queue_forms import NOTHING
from .run import Run
from .selections import Selection
from .stores import Store
from .watchers import Statement, Watcher

#: A loop is given up once one entry has changed this many more times than there are vertices.
_PATIENCE = 1000


class ConvergenceGuard(Watcher):
    """Stops a loop in which an entry keeps changing, or which repeats a product to no effect."""

    def __init__(self, run: Run) -> None:
        laws = run.query.semiring
        # Counting the changes slows every product, so it starts only once a loop has run long.
        self.wake_at = (
            8 * run.shape[1] + 64 if run.query.never_gains or laws.is_min_plus else _PATIENCE
        )
        #: For each vector, how often the value at each vertex has changed.
        self._changes: dict[int, np.ndarray] = {}
        self._idle, self._last = 0, NOTHING

    def written(self, run: Run, statement: Statement, changed: Selection) -> None:
        n, values = run.shape[1], statement.target.values
        if (counts := self._changes.get(id(values))) is None:
            counts = self._changes[id(values)] = np.zeros(n, np.int32)
        vertices = changed.cells % n
        counts[vertices] += 1
        cells = statement.frontier.cells
        self._idle = self._idle + 1 if cells is self._last and not len(vertices) else 0
        self._last = cells
        if max(self._idle, counts[vertices].max(initial=0)) > n + _PATIENCE:
            raise ParameterError(
                f"the loop has not converged after {run.counts.products:,} products: under "
                f"{run.query.semiring.name} a cycle may improve a route for ever, or the loop may "
                "lack its mask or its accumulator"
            )


class CycleGuard(Watcher):
    """Watches a min.+ search with negative weights for a negative cycle and for too low a value.

    The guard looks for a cycle by itself only after 2n + 1,000 products. `Search.check_cycles` asks
    it to look much sooner.
    """

    def __init__(self, run: Run) -> None:
        self._own_look = 2 * run.shape[1] + _PATIENCE
        #: A value below this has left the range of the number type.
        self._floor = -min(run.numbers.infinity, sys.float_info.max)
        #: How often the guard has looked for a cycle.
        self.checks = 0
        #: The error that the guard has raised in a traced search, until the trace is attached.
        self.error: NegativeCycleError | None = None
        self.started(run, "")

    def started(self, run: Run, phase: str | None) -> None:
        #: The number of the write to d in which each cell last changed, or 0 if it never has.
        self._changed_in, self._writes = run.storage(np.dtype(np.int64), 0), 0
        self._is_backward = False
        self._calls, self._next_look = 0, 4
        #: The number of writes at which the guard last looked for a cycle.
        self._looked_at = 0

    def assigned(self, run: Run, store: Store, where: Selection) -> None:
        if store.values is run.d:
            self._changed_in[where.cells] = self._writes = self._writes + 1

    def written(self, run: Run, statement: Statement, changed: Selection) -> None:
        target, cells = statement.target, changed.cells
        if not (target.laws.is_min_plus and len(cells)):
            return
        values = target.values.take(cells)
        lowest = values.argmin()
        is_too_low = values.item(lowest) < self._floor
        if target.values is run.d:
            self._changed_in[cells] = self._writes = self._writes + 1
            self._is_backward = statement.backward
            if is_too_low or run.counts.products >= self._own_look:
                self._own_look = 2 * run.counts.products
                self.parents(run, cells.item(lowest) // run.shape[1])
        if is_too_low:
            raise too_low()

    def check(self, run: Run, has_changes: bool) -> bool:
        """Look for a cycle at calls 4, 8, 16, … and n. Return False if one arose from rounding."""
        self._calls += 1
        if has_changes:
            is_due = self._calls in (self._next_look, run.shape[1])
        else:  # Integers that have stopped falling prove that there is no cycle. Floats do not.
            is_due = not run.numbers.integral
        if self._calls == self._next_look:
            self._next_look *= 2
        return not is_due or self.parents(run) is not None

    def conclude(self, run: Run) -> None:
        """A loop on floats can come to rest on a negative cycle whose gain is rounded away."""
        if not run.numbers.integral and self._looked_at != self._writes:
            self.parents(run, only_if_stable=True)

    def parents(self, run: Run, row: int = 0, only_if_stable: bool = False) -> Any:
        """The result of `best_parents` for one row of d. It raises if there is a negative cycle."""
        n, query = run.shape[1], run.query.of_row(row) if run.is_many else run.query
        cells = np.arange(row * n, (row + 1) * n)
        d, changed_in = run.d.take(cells), self._changed_in.take(cells)
        self._looked_at = self._writes
        self.checks += 1
        for watcher in run.watchers:
            watcher.checked_for_cycles(run)
        try:
            return best_parents(query, d, changed_in, self._is_backward, only_if_stable)
        except NegativeCycleError as error:
            self.error = error if run.is_traced and not run.is_many else None
            raise
