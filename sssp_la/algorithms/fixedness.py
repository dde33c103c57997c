"""The set of fixed vertices, and the rules of SP1 and SP2 that add to it."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from ..algebra import incident
from ..algebra.product import Product
from ..algebra.queues import Queue, make_queue
from .run import Run

_RULES = ("source", "minimum", "predecessors", "in-weight", "out-weight")


class Fixedness:
    """Which vertices are fixed, when and why. The reached but unfixed ones are `pending`."""

    def __init__(self, run: Run) -> None:
        self.run, self.mask = run, np.zeros(run.A.n, bool)
        self._queues: list[Queue] = []
        self.pending = self.queue_by(run.d)
        self._counts = dict.fromkeys(_RULES, 0)
        self._history: list[tuple[int, int, float]] = []
        self._waiting = None if run.query.targets is None else run.query.targets.tolist()

    def queue_by(self, keys: np.ndarray) -> Queue:
        """A queue that vertices leave when they are fixed."""
        self._queues.append(make_queue("auto", keys, self.run.numbers.infinity))
        return self._queues[-1]

    def add(self, vertices: np.ndarray, rule: str) -> np.ndarray:
        if len(vertices):
            self.mask[vertices] = True
            for queue in self._queues:
                queue.remove(vertices)
            self._counts[rule] += len(vertices)
            self._history.append((len(vertices), self.run.rounds, self.run.clock()))
            self.run.fix(vertices, rule)
        return vertices

    def has_all_targets(self) -> bool:
        while self._waiting and self.mask[self._waiting[-1]]:
            self._waiting.pop()
        return self._waiting == []

    def statistics(self) -> dict[str, Any]:
        so_far = np.cumsum([count for count, _, _ in self._history])
        _, rounds, seconds = self._history[np.searchsorted(so_far, so_far[-1] / 2)]
        return {
            "fixed_by": self._counts,
            "median_round_fixed": rounds,
            "median_seconds_to_fixed": seconds,
        }


class Rule(ABC):
    def __init__(self, fixed: Fixedness) -> None:
        self.fixed, self.run, self.d = fixed, fixed.run, fixed.run.d

    @abstractmethod
    def apply(self, product: Product, m: float) -> np.ndarray:
        """Fix what the rule allows after this product, and return it."""


class PredecessorRule(Rule):
    """pred[k] = 0. A predecessor that no source reaches never counts down."""

    def __init__(self, fixed: Fixedness) -> None:
        super().__init__(fixed)
        self._pred = incident.predecessor_counts(self.run.A).copy()
        self._count = incident.EdgeCounter(len(self.d))

    def apply(self, product: Product, m: float) -> np.ndarray:
        heads, relaxed = self._count.like(product)
        self.run.scanned += product.scanned
        self._pred[heads] = left = self._pred[heads] - relaxed
        done = heads.compress(left == 0)
        return self.fixed.add(done.compress(self.d[done] < self.run.ceiling), "predecessors")


class InWeightRule(Rule):
    """d[k] - inWeight[k] ≤ m, where inWeight leaves out the edge that k was reached by."""

    def __init__(self, fixed: Fixedness) -> None:
        super().__init__(fixed)
        self._least, self._tail, self._next = incident.lightest_in_edges(self.run.A)
        self._explored, self._just_improved = np.zeros((2, len(self.d)), bool)
        self._keys = np.empty_like(self.d)
        self._queue = fixed.queue_by(self._keys)

    def apply(self, product: Product, m: float) -> np.ndarray:
        self._explored[product.frontier] = True
        k = product.improved.compress(~self.fixed.mask[product.improved])
        d, spent = self.d[k], self._explored[self._tail[k]]
        key = d - np.minimum(np.where(spent, self._next[k], self._least[k]), d)
        self._keys[k] = key if self.run.numbers.integral else np.nextafter(key, d)  # never too low
        self._queue.update(k)
        found = self._queue.extract(m)
        # A vertex that was only waiting at the head of the queue owes nothing to this rule.
        self._just_improved[k] = True
        waited = (self.d[found] == m) & ~self._just_improved[found]
        self._just_improved[k] = False
        self.fixed.add(found.compress(~waited), "in-weight")
        self.fixed.add(found.compress(waited), "minimum")
        return found


class OutWeightRule(Rule):
    """d[k] ≤ min(d[u] + outWeight[u]): whatever is explored next lands no lower than that."""

    def __init__(self, fixed: Fixedness) -> None:
        super().__init__(fixed)
        self._out = incident.lightest_out_edges(self.run.A)
        self._keys = np.empty_like(self.d)
        self._unexplored = make_queue("auto", self._keys, self.run.numbers.infinity)

    def apply(self, product: Product, m: float) -> np.ndarray:
        u = product.improved
        with np.errstate(over="ignore"):
            self._keys[u] = np.minimum(self.d[u] + self._out[u], self.run.ceiling)
        self._unexplored.remove(product.frontier)
        self._unexplored.update(u)
        return self.fixed.add(self.fixed.pending.extract(self._unexplored.lowest()), "out-weight")
