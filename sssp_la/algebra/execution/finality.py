"""Which values are final, and when they became so.

The search needs this to stop at its targets, the trace shows it, and the statistics report it.
"""

import math
from array import array
from collections.abc import Callable
from time import perf_counter
from typing import Any

import numpy as np

from ...analysis.early_stop import provably_final
from ...results.query import Query
from ...results.stats import History

#: Float keys are trusted only to within this relative error, because their sums are rounded.
_KEY_MARGIN = 1e-9


class Finality:
    """Its methods take the `Run` as an argument, since keeping it would make a reference cycle."""

    def __init__(self, query: Query) -> None:
        #: The targets that are not known to be final.
        self._waiting = query.targets
        #: Multiplying by this makes the lesser value the better one.
        self._sign = -1 if query.semiring.add == "max" else 1
        #: Values up to this one, after multiplying by the sign, are known to be final.
        self.bound = -math.inf
        #: Each advance is noted as three numbers: a bound or a count, the round, and the time.
        self._by_bound, self._by_count = array("d"), array("d")
        #: How many vertices each rule has fixed.
        self.counts: dict[str, int] = {}
        #: For each queue that is not ordered by d, a function that gives the keys at positions.
        self.other_keys: list[Callable[[np.ndarray], np.ndarray]] = []
        #: Whether the loop ended early, so that d has lost the values that were not final.
        self.has_stopped = False

    def settle(self, run: Any, best: Any, rule: str) -> bool:
        """Whether work remains, given that no vertex that is still to be expanded beats `best`."""
        sign = self._sign
        remains = bool(sign * best < sign * run.ceiling)
        if not run.never_gains:
            return remains
        if self.other_keys:
            return self._settle_by_keys(run, best, remains)
        bound = sign * best
        if rule != "minimum" and run.threshold is not None:
            bound = min(bound, sign * run.threshold)  # Only the bucket that has emptied counts.
        if bound > self.bound:
            self.advance(run, bound)
        for watcher in run.watchers:
            watcher.settled(run, best, rule)
        waiting = self._waiting
        if waiting is None or not remains or run.has_ended:
            return remains
        if len(waiting) and sign * run.d.item(waiting[0]) > sign * best:
            return True
        laws = run.query.semiring
        waiting = waiting[laws.beats(best, run.d[waiting])]
        if len(waiting):  # Put the worst target first, so that the next call can be quick.
            self._waiting = np.roll(waiting, -(sign * run.d[waiting]).argmax())
            return True
        self._stop(run, laws.beats(best, run.d))
        return False

    def _settle_by_keys(self, run: Any, best: Any, remains: bool) -> bool:
        """`best` may be a key such as d + h, which proves nothing about the vertices below it.

        The loop ends once neither the value nor the key of any target is worse than `best`. d then
        keeps only the routes to the targets and the values that are provably final.
        """
        targets, sign = run.query.targets, self._sign
        if run.has_ended or (targets is None and remains):
            return remains
        if remains:
            limit = sign * best - (0 if run.numbers.integral else _KEY_MARGIN * abs(best))
            for read in run.d.take, *self.other_keys:
                if any(sign * value > limit for value in read(targets).tolist()):
                    return True
        is_final = provably_final(run.query, run.d, run.ceiling)
        if not is_final[run.query.semiring.beats(run.d, run.ceiling)].all() or remains:
            self._stop(run, ~is_final)
        return False

    def advance(self, run: Any, bound: float) -> None:
        self.bound = bound
        self._by_bound.fromlist([bound, run.counts.rounds, perf_counter()])

    def fix(self, run: Any, positions: np.ndarray, rule: str) -> None:
        self.counts[rule] = self.counts.get(rule, 0) + len(positions)
        self._by_count.extend((sum(self.counts.values()), run.counts.rounds, perf_counter()))
        for watcher in run.watchers:
            watcher.fixed(run, positions, rule)

    def awaits_targets(self, run: Any, fixed: np.ndarray) -> bool:
        """Whether some target has yet to be fixed. If none has, the search stops."""
        waiting = self._waiting
        if waiting is None or (len(waiting) and not fixed[waiting[0]]):
            return True
        self._waiting = waiting[~fixed[waiting]]
        if not len(self._waiting):
            self._stop(run, ~fixed)
        return not self.has_stopped

    def history(self, rounds: int, began: float, key: np.ndarray | None) -> History:
        """The noted bounds apply to d, or to the array `key` if it is given, as in elimination."""
        noted = self._by_count if self.counts else self._by_bound
        marks = np.append(noted, (math.inf, rounds, perf_counter())).reshape(-1, 3)
        marks[:, 2] -= began
        return History(marks, bool(self.counts), self._sign, key)

    def _stop(self, run: Any, is_tentative: np.ndarray) -> None:
        """End early, and forget the values that are not final."""
        run.d[is_tentative] = run.ceiling
        run.forget(run.d)
        self.has_stopped = True
