"""Paced queues, which adjust the size of their steps while the search runs.

Small steps take many rounds, and large steps expand the same vertices again and again. The time is
least when the two losses are about equal. Every few rounds, a paced queue therefore compares the
edges that were read a second time with the number of rounds. It uses only counts and never a clock,
so a run repeats exactly.
"""

import math
from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from ... import tuning
from ...analysis.defaults import default_rho, is_classroom, quickest_step
from ...analysis.shape import has_hubs, is_shallow
from ...errors import ParameterError
from ...kernels.queue_forms import NOTHING
from ...kernels.queues import LazyQueue
from .run import Run

#: The waste is measured in batches of rounds. These are the least and the most vertices in a
#: batch, where each round counts as some more vertices, so a batch has fewer than 256 rounds.
_SHORT, _LONG, _VERTICES_A_ROUND = 2048, 16_384, 160
_TURNS = np.arange(1, 256, dtype=np.uint8)
#: A step whose size changes by less than this factor counts as steady.
_STEADY = 0.75
#: What it costs to expand a vertex and to read a queued key, in edges scanned.
_VERTEX_COST, _KEY_COST = 3, 1 / 6
#: A search of a shallow graph should not need to pop the average vertex this often.
_UNSTEERED = 4


def paced_queue(run: Run, form: str, paced: bool | str) -> LazyQueue:
    """The queue for `S.queue(form, paced=paced)`. It is a plain one where pacing does not pay."""
    graph = run.graph
    if paced not in (True, "count"):
        raise ParameterError(f"paced must be False, True or 'count'; got {paced!r}")
    if is_classroom(graph):
        return LazyQueue(run.d, run.numbers, form)
    if paced == "count":
        return _ByCount(run, form, default_rho(graph))
    if not is_shallow(graph):
        return _ByWidth(run, form, quickest_step(graph))
    if has_hubs(graph):
        return _Ramp(run, form, quickest_step(graph))
    return LazyQueue(run.d, run.numbers, form)


class _Steered(LazyQueue, ABC):
    is_paced = True

    def __init__(self, run: Run, form: str, size: float) -> None:
        super().__init__(run.d, run.numbers, form)
        A = run.edges
        self._size, self._degrees = size, A.degrees
        self._vertex_cost = _VERTEX_COST + A.nvals / max(int(np.count_nonzero(A.occupied)), 1)
        #: For a vertex that has been popped, the round of its batch in which that was. Else 0.
        self._turn = np.zeros(A.n, np.uint8)
        self._batch: list[np.ndarray] = []
        self._batch_size = self._batch_room = _SHORT
        self._keys_read = 0
        #: How many more rounds go unmeasured, because the size of the steps is steady.
        self._rest = 0
        #: The threshold of the present step. It is None if the steps have shrunk since it began.
        self._step: Any = None
        #: The threshold that the caller asked for, which may lie beyond the present step.
        self._end: Any = None

    @abstractmethod
    def _next_step(self) -> Any:
        """The threshold of a step of the present size."""

    @abstractmethod
    def _resize(self, factor: float, popped: np.ndarray) -> None:
        """Multiply the size of the steps by about this factor."""

    def next_threshold(self) -> Any:
        self._step, self._end = self._next_step(), None
        return self._step

    def pop(self, theta: float | None) -> tuple[np.ndarray, Any]:
        step, popped = self._step, NOTHING
        if theta is None or theta == step:
            popped, step = LazyQueue.pop(self, theta)
        else:
            if theta == self._end and step is not None:
                is_repeat = step == self._theta
                popped = (
                    LazyQueue.fuse(self, 1, math.inf) if is_repeat else LazyQueue.pop(self, step)[0]
                )
            if not len(popped):
                step = min(theta, self._next_step()) if self.least() <= theta else theta
                self._step, self._end = step, theta
                popped, _ = LazyQueue.pop(self, step)
        self._rest -= 1
        if self._rest < 0:
            self._note(popped)
        return popped, step

    def fuse(self, fewest: int, most: float) -> np.ndarray:
        if self._step is None or most < fewest:
            return NOTHING
        popped = LazyQueue.fuse(self, fewest, most)
        self._rest -= 1
        if self._rest < 0:
            self._note(popped)
        return popped

    def _note(self, popped: np.ndarray) -> None:
        if len(popped):
            self._batch.append(popped)
            self._batch_room -= len(popped) + _VERTICES_A_ROUND
            if self._batch_room <= 0:
                self._end_batch(popped)

    def _end_batch(self, popped: np.ndarray) -> None:
        """Resize the steps. While their size is steady, measure less and less often."""
        self._resize(factor := self._factor(), popped)
        is_steady, size = _STEADY < factor < 1 / _STEADY, self._batch_size
        self._batch_size = size = min(2 * size, _LONG) if is_steady else max(size // 2, _SHORT)
        self._rest = tuning.PACE_REST * len(self._batch) if is_steady and size == _LONG else 0
        self._batch, self._batch_room, self._keys_read = [], size, 0
        if factor < _STEADY:
            self._step = None

    def _factor(self) -> float:
        """How much larger the steps should be, judging by the waste in this batch."""
        at, rounds = np.concatenate(self._batch), len(self._batch)
        is_repeat = self._turn.take(at) > 0
        self._turn[at] = turns = _TURNS[:rounds].repeat([len(f) for f in self._batch])
        if rounds > 1:
            is_repeat |= self._turn.take(at) != turns
        repeats = at.compress(is_repeat)
        wasted = int(self._degrees.take(repeats).sum()) + _VERTEX_COST * len(repeats)
        useful = self._vertex_cost * (len(at) - len(repeats))
        # Where a round does little that is new, more waste would not save any rounds.
        fixed_cost = tuning.PACE_WASTE_A_ROUND * rounds + _KEY_COST * self._keys_read
        allowed = min(fixed_cost, 12 * useful) + tuning.PACE_WASTE_SHARE * useful
        return float(min(max((allowed / max(wasted, 1)) ** (1 / 4), 1 / 2), 2))


class _ByWidth(_Steered):
    """The size is a Δ, which is how far a step reaches beyond the nearest queued vertex."""

    def _next_step(self) -> Any:
        least = self.least()
        return least + (int(self._size) if isinstance(least, int) else self._size)

    def _resize(self, factor: float, popped: np.ndarray) -> None:
        if factor < 1 and (spread := np.ptp(self.keys.take(popped)).item()):
            self._size = min(self._size, 2 * spread)  # Any greater width has had no effect.
        self._size = min(max(self._size * factor, 1e-300), 1e300)


class _ByCount(_Steered):
    """The size is a ρ, which is how many of the nearest queued vertices a step takes."""

    def _next_step(self) -> Any:
        self._keys_read += 0 if self._rest > 0 else self.length()
        return self.key_at(int(self._size))

    def _resize(self, factor: float, popped: np.ndarray) -> None:
        # Before shrinking, drop any part of the size that has had no effect.
        most = len(self._turn) if factor >= 1 else max(2 * len(popped), tuning.SMALLEST_STEP)
        self._size = max(min(self._size, most) * factor, 1)


class _Ramp(_ByWidth):
    """Its steps start with a few vertices and double, until they take all that is asked for.

    The first long queue of a shallow graph holds the hubs, at distances that are far from final.
    Expanding them all would waste more than a measurement afterwards could save. If the search
    then expands the vertices several times over, the steps are steered as on a deep graph.
    """

    def __init__(self, run: Run, form: str, size: float) -> None:
        super().__init__(run, form, size)
        self._count, self._unsteered = tuning.SMALLEST_STEP, _UNSTEERED * len(self.keys)

    def next_threshold(self) -> Any:
        return self.least() if self._unsteered > 0 else super().next_threshold()

    def pop(self, theta: float | None) -> tuple[np.ndarray, Any]:
        if self._unsteered <= 0:
            return super().pop(theta)
        if self._count < len(self.keys) // 32 and theta is not None:
            step = self.key_at(self._count)
            self._count *= 2 if step < math.inf else 1
            theta = min(theta, step)
        popped, theta = LazyQueue.pop(self, theta)
        self._unsteered -= len(popped)
        return popped, theta

    def fuse(self, fewest: int, most: float) -> np.ndarray:
        if self._unsteered <= 0:
            return super().fuse(fewest, most)
        return LazyQueue.fuse(self, fewest, most)
