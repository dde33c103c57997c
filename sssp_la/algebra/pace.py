"""Queues whose steps follow the run.

Small steps take many rounds, and large ones expand vertices again and again. The time is least
when the two losses are about equal. So every few rounds the edges that were read for a second time
are weighed against the rounds. Only counts enter, and so a run repeats exactly.
"""

import math
from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from ..analysis.defaults import default_rho, is_classroom, quickest_step
from ..analysis.shape import has_hubs, is_shallow
from ..errors import ParameterError
from ..results.query import real_number
from .frontiers import Frontier
from .queues import Queue
from .vectors import Vector

#: What a round may waste, in edges: so many, and this share of its useful work.
_A_ROUND, _SHARE = 350, 1 / 24
#: What it costs, in edges, to expand a vertex and to read a queued key.
_A_VERTEX, _A_KEY = 3, 1 / 6
#: Frontiers are weighed in batches of so many vertices, where each round counts for some more.
#: Batches grow long while the size changes less sharply than by this factor.
_SHORT, _LONG, _VERTICES_A_ROUND, _SHARPLY = 2048, 16_384, 160, 0.75
#: After a long batch that changed little, this many times as many rounds go unweighed.
_REST = 7
#: A step of fewer vertices than this is hardly quicker.
_FEW = 64
_TURNS = np.arange(1, 256, dtype=np.uint8)


def paced_queue(d: Vector, keys: Vector | None, form: str, paced: bool | str) -> Queue:
    """The queue for `S.queue(form, keys, paced=paced)`, where `paced` is not False."""
    graph = d._run.graph
    if paced not in (True, "count"):
        raise ParameterError(f"paced must be False, True or 'count'; got {paced!r}")
    if keys is not None or not d._run.query.semiring.is_min_plus:
        raise ParameterError("only a queue that is ordered by d, under min.+, can be paced")
    if is_classroom(graph):
        return Queue(d, d, form)
    if paced == "count":
        return _ByCount(d, form, default_rho(graph))
    if not is_shallow(graph):
        return _ByWidth(d, form, quickest_step(graph))
    return _Ramp(d, form) if has_hubs(graph) else Queue(d, d, form)


class _Steered(Queue, ABC):
    def __init__(self, d: Vector, form: str, size: float) -> None:
        super().__init__(d, d, form)
        A = self._run.edges
        self._size, self._degrees = size, A.degrees
        self._cost = _A_VERTEX + A.nvals / max(int(np.count_nonzero(A.occupied)), 1)
        #: Above 0 where a vertex has been taken: in which round of its batch.
        self._turn = np.zeros(A.n, np.uint8)
        self._batch: list[np.ndarray] = []
        self._span = self._left = _SHORT
        self._keys_read = self._rest = 0
        #: The threshold of the present step, unless the pace has fallen since it began.
        self._step: Any = None
        self._end: Any = None

    @abstractmethod
    def _next_step(self) -> Any: ...

    @abstractmethod
    def _resize(self, factor: float, f: Frontier) -> None: ...

    def threshold(self, count: int | None = None) -> Any:
        if count is not None:
            return super().threshold(count)
        self._step, self._end = self._next_step(), None
        return self._step

    def pop(self, theta: float | None = None) -> Frontier:
        step = self._step
        if theta is None or theta is step:
            f = Queue.pop(self, theta)
        else:
            f = Queue.pop(self, step) if theta is self._end and step is not None else self._empty
            if not len(f._at):
                is_within = self.min() <= real_number("theta", theta)
                self._step, self._end = min(theta, self._next_step()) if is_within else theta, theta
                f = Queue.pop(self, self._step)
        self._rest -= 1
        return f if self._rest >= 0 else self._noted(f)

    def fuse(self, fewest: int = 1, most: float = math.inf) -> Frontier:
        if self._step is None or most < fewest:
            return self._empty
        f = Queue.fuse(self, fewest, most)
        self._rest -= 1
        return f if self._rest >= 0 else self._noted(f)

    def _noted(self, f: Frontier) -> Frontier:
        if size := len(f._at):
            self._batch.append(f._at)
            self._left -= size + _VERTICES_A_ROUND
            if self._left <= 0:
                self._weigh(f)
        return f

    def _weigh(self, f: Frontier) -> None:
        self._resize(factor := self._factor(), f)
        is_steady = _SHARPLY < factor < 1 / _SHARPLY
        self._span = min(2 * self._span, _LONG) if is_steady else max(self._span // 2, _SHORT)
        self._rest = _REST * len(self._batch) if is_steady and self._span == _LONG else 0
        self._batch, self._left, self._keys_read = [], self._span, 0
        if factor < _SHARPLY:
            self._step = None

    def _factor(self) -> float:
        at, rounds = np.concatenate(self._batch), len(self._batch)
        is_again = self._turn.take(at) > 0
        self._turn[at] = turns = _TURNS[:rounds].repeat([len(f) for f in self._batch])
        if rounds > 1:
            is_again |= self._turn.take(at) != turns
        again = at.compress(is_again)
        wasted = int(self._degrees.take(again).sum()) + _A_VERTEX * len(again)
        useful = self._cost * (len(at) - len(again))
        # Where a round does little that is new, more waste would save no rounds.
        allowed = min(_A_ROUND * rounds, 12 * useful) + _SHARE * useful + _A_KEY * self._keys_read
        return float(min(max((allowed / max(wasted, 1)) ** (1 / 4), 1 / 2), 2))


class _ByWidth(_Steered):
    """The size is a Δ: how far beyond the nearest queued vertex a step reaches."""

    def _next_step(self) -> Any:
        least = self.min()
        return least + (int(self._size) if isinstance(least, int) else self._size)

    def _resize(self, factor: float, f: Frontier) -> None:
        if factor < 1 and (spread := f.max() - f.min()):
            self._size = min(self._size, 2 * spread)  # more than that has had no effect
        self._size = min(max(self._size * factor, 1e-300), 1e300)


class _ByCount(_Steered):
    """The size is a ρ: how many of the nearest queued vertices a step takes."""

    def _next_step(self) -> Any:
        keys = self.keys
        self._keys_read += 0 if self._rest > 0 else len(keys)
        return self._key_at(keys, int(self._size))

    def _resize(self, factor: float, f: Frontier) -> None:
        most = len(self._turn) if factor >= 1 else max(2 * len(f), _FEW)
        self._size = max(min(self._size, most) * factor, 1)  # more than that has had no effect


class _Ramp(Queue):
    """Steps that double from a few vertices, and then take all.

    The first long queue of a shallow graph holds the hubs, at distances that are far from final.
    By the time that the waste could be measured, it would have been paid.
    """

    def __init__(self, d: Vector, form: str) -> None:
        super().__init__(d, d, form)
        self._size, self._most = _FEW, len(self._keys) // 32

    def pop(self, theta: float | None = None) -> Frontier:
        if self._size < self._most and theta is not None:
            step = self.threshold(self._size)
            self._size *= 2 if step < math.inf else 1
            theta = min(real_number("theta", theta), step)
        return super().pop(theta)
