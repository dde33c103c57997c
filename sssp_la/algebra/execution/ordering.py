"""The state of a `Queue`: which keys order it, and which vector its frontiers show."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ...errors import ParameterError
from ...graph.numbers import FLOATS
from ...kernels.queues import LazyQueue
from .arithmetic import Shifted
from .pace import paced_queue
from .stores import Store


class Ordering:
    """A `LazyQueue` puts the least key first, and reads its keys from an array.

    If the keys are a sum, or the greatest is to come first, the queue gets an array of its own.
    `compute` then gives the keys, which are multiplied by `sign` and copied there at each push.
    """

    __slots__ = ("compute", "queue", "run", "shows", "sign")

    def __init__(
        self, d: Store, keys: Any, form: str, paced: bool | str, has_own_start: bool
    ) -> None:
        self.run = run = d.run
        vector = keys.store if isinstance(keys, Shifted) else keys
        if not isinstance(vector, Store):
            raise ParameterError("the keys of a queue are a vector, or a sum such as d + h")
        run.check_own(vector)
        is_sum = vector is not keys
        if vector.laws.add not in ("min", "max") or not (
            is_sum or vector.values.dtype == d.values.dtype
        ):
            raise ParameterError("a queue needs keys of d's type, under a sum that is min or max")
        if paced and (keys is not d or not d.laws.is_min_plus):
            raise ParameterError("only a queue that is ordered by d, under min.+, can be paced")
        #: The vector whose entries the queue hands out.
        self.shows = vector if is_sum or has_own_start else d
        self.sign = 1 if vector.laws.add == "min" else -1
        read = partial(_sums, keys) if is_sum else vector.values.take
        if keys is not d:
            run.finality.other_keys.append(read)
        self.compute: Callable[[np.ndarray], np.ndarray] | None = None
        if is_sum or self.sign < 0:
            self.compute = read
            self.queue = LazyQueue(np.empty(run.shape[1]), FLOATS, form)
        else:
            self.queue = (
                paced_queue(run, form, paced)
                if paced
                else LazyQueue(vector.values, run.numbers, form)
            )


def _sums(keys: Shifted, positions: np.ndarray) -> np.ndarray:
    """The keys as floats. A key that float64 may have rounded is moved toward the better side."""
    sums, is_entry = keys.read_now(positions)
    floats = np.where(is_entry, sums.astype(np.float64, copy=False), keys.zero)
    is_large = (np.abs(floats) >= 2**53) & np.isfinite(floats)
    if is_large.any():
        floats[is_large] -= np.sign(keys.zero or -1) * 2.0**-50 * np.abs(floats[is_large])
    return floats
