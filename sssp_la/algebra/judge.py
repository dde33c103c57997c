"""A limit on a search's work, by which the automatic choice notices that it is losing."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from .run import Run

#: Is given the rounds, expansions and edges scanned so far, and says whether to give up.
Judge = Callable[[int, int, int], bool]

_judge: ContextVar[Judge | None] = ContextVar("judge", default=None)
#: The judge is asked again after this many products.
_EVERY = 32


class Losing(Exception):
    """Ends a search that has been given up. Its message says after how much work."""


@contextmanager
def judged_by(judge: Judge | None) -> Iterator[None]:
    """The first search that starts in this block raises `Losing` when the judge says so."""
    token = _judge.set(judge)
    try:
        yield
    finally:
        _judge.reset(token)


def attach_judge(run: Run, name: str) -> None:
    """Puts the judge, if one is waiting, in front of the run's watch."""
    if (judge := _judge.get()) is not None:
        _judge.set(None)
        run.watch = _Judged(run, judge, name)


class _Judged:
    def __init__(self, run: Run, judge: Judge, name: str) -> None:
        self._judge, self._name, self._next = judge, name, _EVERY
        self._watch, self._watch_from, self.conclude = run.watch, run.watch_from, run.watch.conclude
        run.watch_from = min(self._watch_from, self._next)

    def __call__(self, v: Any, f: Any, changes: Any) -> Any:
        run = v._run
        if run.products >= self._next:
            if self._judge(run.rounds, run.expansions, run.scanned()):
                raise Losing(
                    f"{self._name} was given up after {run.rounds:,} rounds and "
                    f"{run.scanned():,} edges"
                )
            self._next = run.products + _EVERY
            run.watch_from = min(self._watch_from, self._next)
        return changes if run.products < self._watch_from else self._watch(v, f, changes)
