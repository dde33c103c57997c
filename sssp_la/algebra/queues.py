"""The priority queue of a search."""

import math
from typing import Any

import numpy as np

from ..errors import ParameterError
from ..results.query import positive_integer, real_number
from .execution.ordering import Ordering
from .execution.selections import Selection
from .frontiers import Frontier
from .handles import Handle


class Queue(Handle):
    """A priority queue of the vertices that are waiting to be expanded. `S.queue` makes it.

    Each vertex has a key, which by default is its value in d. The queue hands out the best keys
    first. The best key is the least, or the greatest under a semiring whose addition is max. Push a
    vertex again whenever its key changes.

    `len(Q)` is the number of queued vertices, and an empty queue is false.
    """

    __slots__ = ()
    _state: Ordering

    def push(self, f: Frontier) -> None:
        """Insert the vertices of the frontier f. A vertex that is queued already gets its new key.

        Raises `ParameterError` unless f is a frontier of the queue's own search.
        """
        state = self._state
        if not isinstance(f, Frontier) or f._state.store.run is not state.run:
            raise ParameterError("a queue takes a frontier of its own search")
        positions = f._state.cells
        if state.compute is not None:
            state.queue.keys[positions] = state.sign * state.compute(positions)
        state.queue.push(positions)

    def remove(self, f: Frontier) -> None:
        """Drop the vertices of the frontier f from the queue, and ignore any that are not queued.

        Raises `ParameterError` unless f is a frontier of the queue's own search.
        """
        if not isinstance(f, Frontier) or f._state.store.run is not self._state.run:
            raise ParameterError("a queue takes a frontier of its own search")
        self._state.queue.remove(f._state.cells)

    def min(self) -> Any:
        """Return the least key, or `inf` if the queue is empty.

        Raises `ParameterError` if the semiring's addition is max. Use `max` for such a queue.
        """
        if self._state.sign < 0:
            raise _only_the_best()
        return self._state.queue.least()

    def max(self) -> Any:
        """Return the greatest key, or `-inf` if the queue is empty.

        Raises `ParameterError` if the semiring's addition is min. Use `min` for such a queue.
        """
        if self._state.sign > 0:
            raise _only_the_best()
        return -self._state.queue.least()

    def threshold(self, count: int | None = None) -> Any:
        """Return a threshold at which `pop` takes about `count` vertices.

        If the queue holds no more than `count` vertices, the threshold takes them all. Without
        `count`, the result is the threshold of a paced queue's next step, or the best key if the
        queue is not paced. Raises `ParameterError` unless `count` is None or a whole number, 1 or
        more.
        """
        state = self._state
        if count is None:
            return state.sign * state.queue.next_threshold()
        return state.sign * state.queue.key_at(positive_integer("count", count))

    def pop(self, theta: float | None = None) -> Frontier:
        """Take out the vertices whose key is `theta` or better, and return them as a frontier.

        `theta` is any number, including an infinite one, and anything else raises `ParameterError`.
        Without `theta`, the vertices that have the best key are taken. A paced queue may take only
        the nearest part of the vertices that were asked for.
        """
        state = self._state
        if theta is not None:
            theta = state.sign * (theta if type(theta) is int else real_number("theta", theta))
        positions, theta = state.queue.pop(theta)
        state.run.threshold = state.sign * theta
        return Frontier(Selection(state.shows, positions))

    def fuse(self, fewest: int = 1, most: float = math.inf) -> Frontier:
        """Pop at the previous threshold again, reading only the vertices of the last push.

        If that would return fewer than `fewest` or more than `most` vertices, this returns an empty
        frontier and leaves the queue unchanged. It does the same if the queue is paced and its step
        has shrunk since the previous pop.
        """
        return Frontier(Selection(self._state.shows, self._state.queue.fuse(fewest, most)))

    @property
    def waiting(self) -> Frontier:
        """The queued vertices as a frontier. They stay in the queue."""
        return Frontier(Selection(self._state.shows, self._state.queue.contents()[0].copy()))

    @property
    def keys(self) -> np.ndarray:
        """An array of the keys of the queued vertices, in no particular order."""
        keys = self._state.queue.contents()[1]
        return keys.copy() if self._state.sign > 0 else -keys

    def __len__(self) -> int:
        return self._state.queue.length()

    def __bool__(self) -> bool:
        return bool(self._state.queue.least() < math.inf)

    def __repr__(self) -> str:
        return f"<Queue of {len(self):,} vertices>"


def _only_the_best() -> ParameterError:
    return ParameterError(
        "a queue knows only its best key: that is Q.min() if the semiring adds by min, and Q.max() "
        "if it adds by max"
    )
