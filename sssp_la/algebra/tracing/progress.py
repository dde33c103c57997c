"""The progress bar of a search."""

from time import perf_counter
from typing import Any

import numpy as np

from ...kernels.tables import Table
from ...progress import progress_bar
from ..execution.run import Run
from ..execution.watchers import Watcher

#: Redrawing the bar takes a pass over d, so it happens at most once in this many seconds.
_REDRAW_SECONDS = 0.1


class ProgressBar(Watcher):
    """Shows how many entries d has, out of all that it could have."""

    def __init__(self, name: str) -> None:
        self._name, self._redraw_at = name, 0.0
        self._bar: Any = None

    def open(self, run: Run) -> None:
        unit = " pairs" if run.is_many else " vertices"
        self._bar = progress_bar(run.shape[0] * run.graph.n, self._name, unit)

    def written(self, run: Run, statement: Any, changed: Any) -> None:
        if perf_counter() > self._redraw_at:
            self._redraw(run)

    def ended(self, run: Run) -> None:
        if self._bar is not None:
            self._redraw(run)
            self._bar = self._bar.close()

    def _redraw(self, run: Run) -> None:
        beats = run.query.semiring.beats
        is_table = isinstance(run.d, Table)
        reached = len(run.d) if is_table else np.count_nonzero(beats(run.d, run.ceiling))
        self._bar.set_postfix_str(f"round {run.counts.rounds:,}", refresh=False)
        self._bar.update(min(reached, self._bar.total) - self._bar.n)
        self._redraw_at = perf_counter() + _REDRAW_SECONDS
