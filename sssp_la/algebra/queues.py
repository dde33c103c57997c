"""The priority queue of a search."""

import math
from typing import Any

import numpy as np

from ..errors import ParameterError
from ..kernels.queue_forms import NOTHING, make_form
from ..results.query import positive_integer, real_number
from .frontiers import Frontier
from .vectors import Vector

#: A sample is large enough when this many of its keys are among the best that are wanted.
_SAMPLED_RANK = 64


class Queue:
    """Vertices, best key first, from `S.queue`. Push a vertex again whenever its key changes.

    It is lazy: a pop at the same threshold as the last reads only what was pushed in between.
    So a bucket empties without a pass over the queue.
    """

    def __init__(self, d: Vector, keys: Vector, form: str) -> None:
        self._d, self._run, self._keys = d, d._run, keys._values
        if keys._values.dtype != d._values.dtype or keys._laws.add not in ("min", "max"):
            raise ParameterError("a queue needs keys of d's type, under a sum that is min or max")
        #: The forms put the least first, so the greatest first takes a copy with a minus sign.
        self._negated = keys._values if keys._laws.add == "max" else None
        if self._negated is not None:
            self._keys = np.empty_like(self._keys)
        self._infinity = self._run.numbers.infinity
        self._form = make_form(form, self._keys, self._infinity)
        #: The last threshold, as given and as a key, while the form holds nothing within it.
        self._theta: Any = None
        self._limit: Any = None
        #: Pushes that nothing has looked at, and those that a quick pop has.
        self._new: list[np.ndarray] = []
        self._seen: list[np.ndarray] = []
        self._room, self._empty = 0, Frontier(d, NOTHING)

    def push(self, f: Frontier) -> None:
        """Insert these vertices, or note that their keys have changed."""
        if not isinstance(f, Frontier) or f._run is not self._run:
            raise ParameterError("a queue takes a frontier of its own search")
        if self._negated is not None:
            self._keys[f._at] = -self._negated[f._at]
        if self._new:
            self._catch_up()
        if len(f._at):
            self._new.append(f._at)

    def remove(self, f: Frontier) -> None:
        """Drop those of these vertices that are queued."""
        self._run.check_own(f._run)
        self._catch_up()
        self._form.remove(f._at)

    def min(self) -> Any:
        """The least key; `inf` if the queue is empty."""
        return self._best(self._negated is None)

    def max(self) -> Any:
        """The greatest key, under a semiring whose sum is max; `-inf` if the queue is empty."""
        return -self._best(self._negated is not None)

    def threshold(self, count: int | None = None) -> Any:
        """The θ that pops about `count` vertices, or all if there are no more than that.

        Without a count, it is the θ of a paced queue's next step, or else the best key.
        """
        sign = 1 if self._negated is None else -1
        if count is None:
            return sign * self._best(True)
        self._catch_up()
        keys = self._form.contents()[1].copy()
        return sign * self._key_at(keys, positive_integer("count", count))

    def pop(self, theta: float | None = None) -> Frontier:
        """Take out the vertices whose key is `theta` or better; by default, those with the best."""
        if theta is not None and theta is self._theta:
            return Queue.fuse(self)
        if self._new or self._seen:
            self._catch_up()
        if theta is None:
            limit = self._form.lowest()
            theta = limit if self._negated is None else -limit
        else:
            key = real_number("theta", theta)
            limit = self._run.numbers.at_most(key if self._negated is None else -key)
        # NumPy compares sooner with an array than with a number of Python's.
        self._theta, self._limit = theta, np.array(limit, self._keys.dtype) if limit >= 0 else limit
        self._run.threshold, self._room = theta, 2 * len(self._keys) + 4096
        return Frontier(self._d, self._form.extract(self._limit))

    def fuse(self, fewest: int = 1, most: float = math.inf) -> Frontier:
        """Pop again at the last threshold, but only if that gives from `fewest` to `most`."""
        if self._theta is None or not self._new or most < fewest:
            return self._empty
        pushed = self._new[0]
        near = pushed.compress(self._keys.take(pushed) <= self._limit)
        if not fewest <= len(near) <= most:
            return self._empty
        self._seen.append(self._new.pop())
        self._room -= len(pushed) + 16
        if self._room < 0:
            self._absorb()
        return Frontier(self._d, near)

    @property
    def waiting(self) -> Frontier:
        """The queued vertices, which stay queued."""
        self._catch_up()
        return Frontier(self._d, self._form.contents()[0].copy())

    @property
    def keys(self) -> np.ndarray:
        """Their keys, in no particular order."""
        if self._new or self._seen:
            self._catch_up()
        keys = self._form.contents()[1]
        return keys.copy() if self._negated is None else -keys

    def __bool__(self) -> bool:
        return bool(self._best(True) < math.inf)

    def __repr__(self) -> str:
        return f"<Queue of {len(self.keys):,} vertices>"

    def _key_at(self, keys: np.ndarray, rank: int) -> Any:
        """It reorders the keys. A high rank in a long queue is found in a seeded sample.

        So long a queue lists its keys by position, and the sample is the same on every run.
        """
        if len(keys) <= rank:
            return math.inf
        if rank > 32 * _SAMPLED_RANK and 4 * len(keys) > len(self._keys):
            size = _SAMPLED_RANK * len(keys) // rank
            keys, rank = keys[np.random.default_rng(0).integers(0, len(keys), size)], _SAMPLED_RANK
        keys.partition(rank - 1)
        return keys.item(rank - 1)

    def _best(self, fits: bool) -> Any:
        if not fits:
            raise ParameterError("a queue knows only its best key: Q.min() or Q.max(), as the sum")
        if self._new or self._seen:
            self._catch_up()
        lowest = self._form.lowest()
        return lowest if lowest < self._infinity else math.inf

    def _catch_up(self) -> None:
        if self._seen:
            self._absorb()
        if self._new:
            self._form.update(self._new.pop())
            self._theta = None

    def _absorb(self) -> None:
        """What the quick pops saw has left the queue if it is within the threshold by now."""
        self._form.absorb(np.concatenate(self._seen), self._limit)
        self._seen, self._room = [], 2 * len(self._keys) + 4096
