"""A lazy priority queue of positions, least key first.

The queue reads its keys from an array that its owner changes. It is lazy in that a pop at the same
threshold as the last pop reads only what was pushed in between. A bucket can therefore be emptied
without a pass over the whole queue in each round.
"""

import copy
import math
from typing import Any

import numpy as np

from .. import tuning
from ..graph.numbers import Numbers
from .queue_forms import NOTHING, make_form


class LazyQueue:
    #: Whether a pop may give only a part of what was asked for.
    is_paced = False

    def __init__(self, keys: np.ndarray, numbers: Numbers, form: str) -> None:
        self.keys, self._numbers = keys, numbers
        self._form = make_form(form, keys, numbers.infinity)
        #: The threshold of the last pop. It is None once the form may hold a key within it.
        self._theta: Any = None
        #: The same threshold in the type of the keys.
        self._limit: Any = None
        #: The latest push, until something looks at it.
        self._new: np.ndarray | None = None
        #: Earlier pushes that only a quick pop has looked at, and the room for more of them.
        self._seen: list[np.ndarray] = []
        self._room = 0

    def push(self, positions: np.ndarray) -> None:
        if self._new is not None:
            self._catch_up()
        if len(positions):
            self._new = positions

    def remove(self, positions: np.ndarray) -> None:
        self._catch_up()
        self._form.remove(positions)

    def least(self) -> Any:
        """The least key, or `inf` if the queue is empty."""
        if self._new is not None or self._seen:
            self._catch_up()
        lowest = self._form.lowest()
        return lowest if lowest < self._numbers.infinity else math.inf

    def pop(self, theta: float | None) -> tuple[np.ndarray, Any]:
        """Take out the positions whose key is at most `theta`, or else those with the least key.

        Also return the threshold that was used.
        """
        if theta is not None and theta == self._theta:
            return LazyQueue.fuse(self, 1, math.inf), theta
        if self._new is not None or self._seen:
            self._catch_up()
        limit = self._form.lowest() if theta is None else self._numbers.at_most(theta)
        self._theta = limit if theta is None else theta
        # NumPy compares an array with another array more quickly than with a Python number.
        self._limit = np.array(limit, self.keys.dtype) if limit >= 0 else limit
        self._room = 2 * len(self.keys) + 4096
        return self._form.extract(self._limit), self._theta

    def fuse(self, fewest: int, most: float) -> np.ndarray:
        """Pop at the last threshold from the last push, unless that gives too few or too many."""
        pushed = self._new
        if self._theta is None or pushed is None or most < fewest:
            return NOTHING
        near = pushed[(self.keys[pushed] <= self._limit).nonzero()[0]]
        if not fewest <= len(near) <= most:
            return NOTHING
        self._seen.append(pushed)
        self._new = None
        self._room -= len(pushed) + 16
        if self._room < 0:
            self._absorb()
        return near

    def next_threshold(self) -> Any:
        """The threshold of the next step. A paced queue overrides this."""
        return self.least()

    def key_at(self, rank: int) -> Any:
        """About the `rank`-th least key, or `inf` if the queue holds no more keys than that.

        A high rank in a long queue is estimated from a seeded sample. So long a queue lists its
        keys by position, so the sample is the same on every run.
        """
        self._catch_up()
        keys, sampled_rank = self._form.least_keys(rank + 1), tuning.SAMPLED_RANK
        if len(keys) <= rank:
            return math.inf
        if rank > 32 * sampled_rank and 4 * len(keys) > len(self.keys):
            size = sampled_rank * len(keys) // rank
            keys, rank = keys[np.random.default_rng(0).integers(0, len(keys), size)], sampled_rank
        else:
            keys = keys.copy()
        keys.partition(rank - 1)
        return keys.item(rank - 1)

    def length(self) -> int:
        """The number of queued positions."""
        self._catch_up()
        return len(self._form)

    def contents(self) -> tuple[np.ndarray, np.ndarray]:
        """The queued positions and their keys. The caller must not change the arrays."""
        if self._new is not None or self._seen:
            self._catch_up()
        return self._form.contents()

    def peek(self) -> np.ndarray:
        """The queued positions, least key first, found without changing the state of the queue.

        A trace uses this, because catching up would end a fusion and so change the run.
        """
        is_waiting = np.zeros(len(self.keys), bool)
        is_waiting[copy.deepcopy(self._form, {id(self.keys): self.keys}).contents()[0]] = True
        for seen in self._seen:
            is_waiting[seen] = self.keys[seen] > self._limit
        if self._new is not None:
            is_waiting[self._new] = True
        waiting = np.flatnonzero(is_waiting & (self.keys < self._numbers.infinity))
        return waiting[np.argsort(self.keys[waiting], kind="stable")]

    def _catch_up(self) -> None:
        """Pass all the pushes on to the form."""
        if self._seen:
            self._absorb()
        if self._new is not None:
            self._form.update(self._new)
            self._new = self._theta = None

    def _absorb(self) -> None:
        """A position that a quick pop saw has left the queue if its key is within the threshold."""
        self._form.absorb(np.concatenate(self._seen), self._limit)
        self._seen, self._room = [], 2 * len(self.keys) + 4096
