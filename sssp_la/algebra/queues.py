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
    """Holds vertices and hands them out best key first. It comes from `S.queue`.

    Push a vertex again whenever its key changes. The best key is the least, or the greatest under a
    semiring whose addition is max.
    """

    __slots__ = ()
    _state: Ordering

    def push(self, f: Frontier) -> None:
        """Insert these vertices, or note that their keys have changed."""
        state = self._state
        if not isinstance(f, Frontier) or f._state.store.run is not state.run:
            raise ParameterError("a queue takes a frontier of its own search")
        positions = f._state.cells
        if state.compute is not None:
            state.queue.keys[positions] = state.sign * state.compute(positions)
        state.queue.push(positions)

    def remove(self, f: Frontier) -> None:
        """Drop those of these vertices that are queued."""
        if not isinstance(f, Frontier) or f._state.store.run is not self._state.run:
            raise ParameterError("a queue takes a frontier of its own search")
        self._state.queue.remove(f._state.cells)

    def min(self) -> Any:
        """The least key, or `inf` if the queue is empty."""
        if self._state.sign < 0:
            raise _only_the_best()
        return self._state.queue.least()

    def max(self) -> Any:
        """The greatest key, or `-inf` if the queue is empty. The addition must be max."""
        if self._state.sign > 0:
            raise _only_the_best()
        return -self._state.queue.least()

    def threshold(self, count: int | None = None) -> Any:
        """A threshold that pops about `count` vertices, or all of them if there are no more.

        Without a count, this is the threshold of a paced queue's next step, or else the best key.
        """
        state = self._state
        if count is None:
            return state.sign * state.queue.next_threshold()
        return state.sign * state.queue.key_at(positive_integer("count", count))

    def pop(self, theta: float | None = None) -> Frontier:
        """Take out the vertices whose key is `theta` or better, or else those with the best key."""
        state = self._state
        if theta is not None:
            theta = state.sign * (theta if type(theta) is int else real_number("theta", theta))
        positions, theta = state.queue.pop(theta)
        state.run.threshold = state.sign * theta
        return Frontier(Selection(state.shows, positions))

    def fuse(self, fewest: int = 1, most: float = math.inf) -> Frontier:
        """Pop at the previous threshold again, looking only at the vertices of the last push.

        If that would return fewer than `fewest` or more than `most` vertices, this returns an empty
        frontier and leaves the queue unchanged.
        """
        return Frontier(Selection(self._state.shows, self._state.queue.fuse(fewest, most)))

    @property
    def waiting(self) -> Frontier:
        """The queued vertices, which stay in the queue."""
        return Frontier(Selection(self._state.shows, self._state.queue.contents()[0].copy()))

    @property
    def keys(self) -> np.ndarray:
        """The keys of the queued vertices, in no particular order."""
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
