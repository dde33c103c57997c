"""Stopping a search that is doing too much work.

When `shortest_paths` chooses a method by itself, it gives the search a judge. The judge is a
function that looks at the counts of the search from time to time. If the judge gives the search up,
`shortest_paths` starts again with another method.
"""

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
    #: A function that counts the reached vertices, and the vertices whose distance is known to be
    #: final. Each call reads all the vertices.
    census: Callable[[], tuple[int, int]]


#: A judge takes the work that a search has done, and returns True to give the search up.
Judge = Callable[[Work], bool]

_waiting: ContextVar[Judge | None] = ContextVar("judge", default=None)


class Losing(Exception):
    """Raised to end a search that its judge has given up. The message gives the work done."""


@contextmanager
def judged_by(judge: Judge | None) -> Iterator[None]:
    """Give a judge to the first search that starts inside this `with` block.

    That search raises `Losing` as soon as the judge returns True.
    """
    token = _waiting.set(judge)
    try:
        yield
    finally:
        _waiting.reset(token)


def attach_judge(run: Run, name: str) -> None:
    """If `judged_by` has set a judge that no search has taken yet, give it to this search."""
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
