"""What is final, and when it became so: for targets, for the trace and for the statistics."""

import math
from array import array
from dataclasses import dataclass
from time import perf_counter
from typing import Any

import numpy as np

from ..results.laws import Laws
from .run import Run


class Finality:
    def __init__(self, run: Run) -> None:
        self._run, self._waiting = run, run.query.targets
        self._sign = -1 if run.query.semiring.add == "max" else 1
        self._bound = -math.inf
        #: Three numbers for each advance: a bound or a count, the round, and the time.
        self._by_bound, self._by_count = array("d"), array("d")
        #: How many vertices each rule has fixed.
        self.counts: dict[str, int] = {}
        #: What the bounds are bounds on, if that is not d.
        self.key: np.ndarray | None = None

    def settle(self, best: Any, rule: str) -> bool:
        """Whether work remains, given that no unexpanded vertex is better than `best`."""
        run, sign = self._run, self._sign
        remains = sign * best < sign * run.ceiling
        if not run.query.never_gains:
            return bool(remains)
        bound = sign * best
        if rule != "minimum" and run.threshold is not None:  # no more than the bucket just closed
            bound = min(bound, sign * run.threshold)
        if bound > self._bound:
            self.advance(bound)
        if run.recorder is not None and not run.is_part:
            run.recorder.settle(best, rule)
        waiting = self._waiting
        if waiting is None or not remains or run.has_result:
            return bool(remains)
        if len(waiting) and sign * run.d.item(waiting[0]) > sign * best:
            return True
        laws = run.query.semiring
        waiting = waiting[laws.beats(best, run.d[waiting])]
        if len(waiting):  # watch the worst one
            self._waiting = np.roll(waiting, -(sign * run.d[waiting]).argmax())
            return True
        self._stop(laws.beats(best, run.d))
        return False

    def advance(self, bound: float) -> None:
        self._bound = bound
        self._by_bound.fromlist([bound, self._run.rounds, perf_counter()])

    def fix(self, positions: np.ndarray, rule: str) -> None:
        run = self._run
        self.counts[rule] = self.counts.get(rule, 0) + len(positions)
        self._by_count.extend((sum(self.counts.values()), run.rounds, perf_counter()))
        if run.recorder is not None:
            run.recorder.fix(positions, rule)

    def awaits_targets(self, fixed: np.ndarray) -> bool:
        waiting = self._waiting
        if waiting is None or (len(waiting) and not fixed[waiting[0]]):
            return True
        self._waiting = waiting[~fixed[waiting]]
        if not len(self._waiting):
            self._stop(~fixed)
        return not self._run.stopped

    def history(self) -> "History":
        run = self._run
        noted = self._by_count if self.counts else self._by_bound
        marks = np.append(noted, (math.inf, run.rounds, perf_counter())).reshape(-1, 3)
        marks[:, 2] -= run.began
        return History(marks, bool(self.counts), self._sign, self.key)

    def _stop(self, tentative: np.ndarray) -> None:
        """End early, and forget the values that are not final."""
        self._run.d[tentative] = self._run.ceiling
        self._run.stopped = True


@dataclass
class History:
    marks: np.ndarray
    counted: bool
    sign: int
    key: np.ndarray | None

    def halfway(self, d: np.ndarray, reached: np.ndarray) -> tuple[int, float]:
        """The round and the time at which half of the reached vertices were final."""
        keys = (d if self.key is None else self.key)[reached].astype(np.float64) * self.sign
        middle = (len(keys) - 1) // 2
        half = len(keys) / 2 if self.counted or middle < 0 else np.partition(keys, middle)[middle]
        _, rounds, seconds = self.marks[np.searchsorted(self.marks[:, 0], half)].tolist()
        return int(rounds), seconds


def later_statistics(
    history: History, laws: Laws, d: np.ndarray, ceiling: Any, work: tuple[int, int, int]
) -> dict[str, Any]:
    """The figures by which the papers compare methods. They take a pass over d."""
    (rounds, expansions, scanned), reached = work, laws.beats(d, ceiling)
    count, (median_round, median_seconds) = max(int(reached.sum()), 1), history.halfway(d, reached)
    return {
        "nFrontier": expansions / count,
        "nSync": rounds / max(math.log2(len(d)), 1),
        "nTrav": scanned / count,
        "median_round_fixed": median_round,
        "median_seconds_to_fixed": median_seconds,
    }
