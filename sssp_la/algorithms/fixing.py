"""The rules that use weights to prove that a distance is final, for SP1 and SP2.

The docstring of `sp2` states the rules. Each class here applies one rule after a round, and its
`fix` method returns the vertices that the rule has fixed. The arguments have these meanings:

    R    the vertices that the round expanded
    f    the vertices whose distance improved
    p    the heads of the edges that leave R, unless they are fixed already
    m    the least distance among the vertices that are waiting in the queue

The in-version and the out-version are those of Crauser, Mehlhorn, Meyer and Sanders, "A
Parallelization of Dijkstra's Shortest Path Algorithm".
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ..algebra import Frontier, Queue, Search
from ..results.paths import ShortestPaths

_RULES = ("source", "minimum", "predecessors", "in-weight", "out-weight")


def completed(S: Search, loop: Callable[..., Iterator[Frontier]], **rules: Any) -> ShortestPaths:
    """Run the loop of SP1 or SP2 to its end, and return the result with each rule's count."""
    for _ in loop(S, **rules):
        pass
    return S.result(rules, fixed_by=dict.fromkeys(_RULES, 0) | S.fixed_by)


class _InRule:
    def __init__(self, S: Search) -> None:
        self.S, self._explored = S, np.zeros(S.graph.n, bool)
        self._least, self._tail, self._next = S.A.lightest_in()

    def in_weight(self, R: Frontier, k: np.ndarray) -> np.ndarray:
        """The least weight into each vertex of k, or the second least if that edge is relaxed."""
        self._explored[R.positions] = True
        weights, spent = self._least.take(k), self._explored.take(self._tail.take(k)).nonzero()[0]
        weights[spent] = self._next.take(k[spent])
        return weights


class InWeights(_InRule):
    """The in-weight rule as the paper has it, tested only on the heads of the edges just relaxed.

    inWeight[k] is set when k is first reached. It is the least weight into k, or the second least
    if the lightest edge has been relaxed by then.
    """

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
        if isinstance(m, int):  # Leave out the weights for which m + weight would overflow.
            weights = weights < self.S.ceiling - m
        return self.S.fix(heads and heads <= weights + m, "in-weight")


class InVersion(_InRule):
    """The in-weight rule, tested on every waiting vertex.

    The rule d[k] ≤ m + inWeight[k] is the same as d[k] - inWeight[k] ≤ m. A second queue is ordered
    by that difference, so popping it at m gives all the vertices that pass the test.
    """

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
        # A vertex at distance m that did not just improve is counted under the minimum rule.
        new = S.fix(found > m, "in-weight")
        if len(d) and d.min() <= m:
            new |= S.fix(f <= m, "in-weight")
        return new | S.fix(found <= m, "minimum")


class OutVersion:
    """The out-weight rule: fix k if d[k] ≤ d[u] + outWeight[u] for every waiting vertex u.

    outWeight[u] is the least weight of an edge that leaves u. No later round can offer any vertex
    less than the least of those sums.
    """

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
