"""The rules by weight with which SP1 and SP2 fix a distance.

After a round, R has been explored, f has improved, and p holds the heads of R's edges. The in- and
out-versions are those of Crauser, Mehlhorn, Meyer and Sanders, "A Parallelization of Dijkstra's
Shortest Path Algorithm".
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ..algebra import Frontier, Queue, Search
from ..results.paths import ShortestPaths

_RULES = ("source", "minimum", "predecessors", "in-weight", "out-weight")


def completed(S: Search, loop: Callable[..., Iterator[Frontier]], **rules: Any) -> ShortestPaths:
    for _ in loop(S, **rules):
        pass
    return S.result(rules, fixed_by=dict.fromkeys(_RULES, 0) | S.fixed_by)


class _InRule:
    def __init__(self, S: Search) -> None:
        self.S, self._explored = S, np.zeros(S.graph.n, bool)
        self._least, self._tail, self._next = S.A.lightest_in()

    def in_weight(self, R: Frontier, k: np.ndarray) -> np.ndarray:
        """The lightest edge into each of k, or the next if that one has been relaxed."""
        self._explored[R.positions] = True
        weights, spent = self._least.take(k), self._explored.take(self._tail.take(k)).nonzero()[0]
        weights[spent] = self._next.take(k[spent])
        return weights


class InWeights(_InRule):
    """The paper's rule. inWeight[k] is set when k is discovered, and leaves out that edge."""

    def __init__(self, S: Search) -> None:
        super().__init__(S)
        self._in_weight = S.vector(name="inWeight")
        self._in_weight[S.sources] = self._least[S.sources.positions]  # A source may have to wait.

    def fix(self, R: Frontier, f: Frontier, p: Frontier, m: float) -> Frontier:
        in_weight = self._in_weight
        discovered = f & ~in_weight
        in_weight[discovered] = self.in_weight(R, discovered.positions)
        heads = self.S.d[p]
        weights = in_weight[heads]
        if isinstance(m, int):  # An edge whose sum would not fit the integers is no rival.
            weights = weights < self.S.ceiling - m
        return self.S.fix(heads and heads <= weights + m, "in-weight")


class InVersion(_InRule):
    """A second queue, by d[k] - inWeight[k], finds every waiting vertex for which that is ≤ m."""

    def __init__(self, S: Search) -> None:
        super().__init__(S)
        self._keys = S.vector(name="d - inWeight")
        self._queue = S.queue(keys=self._keys)

    def fix(self, R: Frontier, f: Frontier, p: Frontier, m: float) -> Frontier:
        S, f = self.S, f & ~self.S.fixed
        d = f.values
        key = d - np.minimum(self.in_weight(R, f.positions), d)
        self._keys[f] = np.nextafter(key, d) if d.dtype.kind == "f" else key  # never too low
        self._queue.remove(R)
        self._queue.push(f)
        found = self._queue.pop(m)
        # A vertex that was only waiting at the head of the queue owes nothing to this rule.
        new = S.fix(found > m, "in-weight")
        if len(d) and d.min() <= m:
            new |= S.fix(f <= m, "in-weight")
        return new | S.fix(found <= m, "minimum")


class OutVersion:
    """d[k] ≤ min(d[u] + outWeight[u]): whatever is explored next lands no lower than that."""

    def __init__(self, S: Search, Q: Queue) -> None:
        self._S, self._Q, self._out_weight = S, Q, S.A.lightest_out()
        self._keys = S.vector(name="d + outWeight")
        self._set_keys(S.d[S.sources])
        self._unexplored = S.queue(keys=self._keys)

    def _set_keys(self, f: Frontier) -> None:
        with np.errstate(over="ignore"):
            self._keys[f] = f.values + self._out_weight[f.positions]

    def fix(self, R: Frontier, f: Frontier) -> Frontier:
        self._set_keys(f)
        self._unexplored.remove(R)
        self._unexplored.push(f)
        return self._S.fix(self._Q.pop(self._unexplored.min()), "out-weight")
