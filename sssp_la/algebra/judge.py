"""A limit on the work of a search, which tells the automatic choice that a method is slow."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

import numpy as np

from .. import tuning
from .execution.run import Run
from .execution.selections import Selection
from .execution.watchers import Statement, Watcher


class Work(NamedTuple):
    """What a search has done so far."""

    rounds: int
    expansions: int
    scanned: int
    #: Counts the vertices that have a distance, and those whose distance is known to be final.
    #: That takes a pass over all the vertices.
    census: Callable[[], tuple[int, int]]


#: A judge says whether to give a search up.
Judge = Callable[[Work], bool]

_waiting: ContextVar[Judge | None] = ContextVar("judge", default=None)


class Losing(Exception):
    """Ends a search that has been given up. Its message says how much work the search had done."""


@contextmanager
def judged_by(judge: Judge | None) -> Iterator[None]:
    """The first search that starts in this block raises `Losing` when the judge says so."""
    token = _waiting.set(judge)
    try:
        yield
    finally:
        _waiting.reset(token)


def attach_judge(run: Run, name: str) -> None:
    """If a judge is waiting for a search, let it watch this one."""
    if (judge := _waiting.get()) is not None:
        _waiting.set(None)
        run.watch(_Judged(judge, name))


class _Judged(Watcher):
    def __init__(self, judge: Judge, name: str) -> None:
        self._judge, self._name, self.wake_at = judge, name, tuning.JUDGE_EVERY

    def written(self, run: Run, statement: Statement, changed: Selection) -> None:
        counts = run.counts

        def census() -> tuple[int, int]:
            reached = run.d[run.d < run.ceiling]
            return len(reached), int(np.count_nonzero(reached <= run.finality.bound))

        if self._judge(Work(counts.rounds, counts.expansions, counts.scanned(), census)):
            raise Losing(
                f"{self._name} was given up after {counts.rounds:,} rounds and "
                f"{counts.scanned():,} edges"
            )
        self.wake_at = counts.products + tuning.JUDGE_EVERY
