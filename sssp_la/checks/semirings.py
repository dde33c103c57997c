"""Check a result in a semiring other than min_plus, with plain Python loops over the edges."""

import math
import operator
from collections import deque
from collections.abc import Callable, Iterator
from graphlib import CycleError, TopologicalSorter
from heapq import heapify, heappop, heappush
from typing import Any

import numpy as np

from ..errors import ParameterError
from ..graph import GraphLike, as_graph, inside
from ..results.paths import ShortestPaths, answer_of
from ..results.query import graph_to_search
from ..results.starts import checked_starts
from .claim import TOLERANCE, checked_rtol
from .edges import on_loops
from .report import Report, failed, numeral, passed

_PRODUCTS: dict[str, Callable[[Any, Any], Any]] = {
    **{"min": min, "max": max, "plus": operator.add, "times": operator.mul},
    "pair": lambda value, weight: True,
    "first": lambda value, weight: value,
    "second": lambda value, weight: weight,
}


def is_in_another_semiring(result: Any) -> bool:
    return isinstance(result, ShortestPaths) and not answer_of(result).query.semiring.is_min_plus


class Routes:
    """The values that a result claims, and the edges that a route from the sources may use."""

    def __init__(
        self, A: GraphLike, s: Any, result: ShortestPaths, rtol: float | None, unweighted: bool
    ) -> None:
        self.result, asked = result, answer_of(result).query
        self.graph = graph_to_search(as_graph(A), asked.semiring, asked.hops or unweighted)
        sources, offsets = checked_starts(self.graph, s, asked.semiring)
        starts = [asked.semiring.one] * len(sources) if offsets is None else offsets.tolist()
        #: The value that each source starts with.
        self.sources = dict(zip(sources.tolist(), starts, strict=True))
        self.laws, self.targets, self.cutoff = asked.semiring, asked.targets, asked.cutoff
        self.d = np.asarray(result.distances, np.float64).tolist()
        if len(self.d) != self.graph.n:
            raise ParameterError(
                f"the answer must hold {self.graph.n:,} values, one for each vertex"
            )
        regrouped = not (self.laws.selects or inside(self.graph).numbers.integral)
        self.rtol = TOLERANCE * regrouped if rtol is None else checked_rtol(rtol)

        matrix, no_through = self.graph.to_scipy(), inside(self.graph).no_through
        self._closed = set() if no_through is None else set(no_through.tolist())
        self._starts, self._heads = matrix.indptr.tolist(), matrix.indices.tolist()
        hops = asked.hops or unweighted
        self._weights = [1] * matrix.nnz if hops else matrix.data.tolist()
        self._never_gains = self.laws.never_gains(*((1, 1) if hops else self.graph.weight_range))

    def verify(self) -> Report:
        """Solve the problem again, and compare the true values with the claimed values."""
        truth, oracle = self._summed() if not self.laws.selects else self._best()
        if isinstance(truth, set):
            return self._failed("values", sorted(truth), lambda v: "is on a cycle without end")
        wanted = range(self.graph.n) if self.targets is None else set(self.targets.tolist())
        zero = self.laws.zero
        shown = [value if self._is_within(value) else zero for value in truth]
        wrong = [
            v
            for v, (got, true) in enumerate(zip(self.d, shown, strict=True))
            if not math.isclose(got, true, rel_tol=self.rtol) and (got != zero or v in wanted)
        ]
        if wrong:
            return self._failed(
                "values", wrong, lambda v: f"{self._has(v)} but should have {numeral(shown[v])}"
            )
        return self._with_parents(truth, f"agree with {oracle}")

    def certify(self) -> Report:
        """Check that no edge offers a better value, and that some route attains every value."""
        is_partial = self.targets is not None or (self.cutoff is not None and not self._never_gains)
        if is_partial or self.rtol or not self.laws.selects:
            return self.verify()
        d, laws = self.d, self.laws
        faults = {
            s: "but it is a source"
            for s, start in self.sources.items()
            if laws.beats(start, d[s]) and self._is_within(start)
        }
        supported = {s for s, start in self.sources.items() if d[s] == start}
        waiting = list(supported)
        while waiting:
            for v, offer in self._offers(u := waiting.pop(), d[u]):
                if laws.beats(offer, d[v]) and self._is_within(offer):
                    tail = inside(self.graph).labels.at(u)
                    faults[v] = f"but the edge from {tail!r} gives {numeral(offer)}"
                elif offer == d[v] != laws.zero and v not in supported and self._is_within(offer):
                    supported.add(v)
                    waiting.append(v)
        for v, value in enumerate(d):
            if value != laws.zero and v not in supported:
                faults.setdefault(v, "but no route of tight edges leads to it")
        if faults:
            return self._failed("values", list(faults), lambda v: f"{self._has(v)}, {faults[v]}")
        return self._with_parents(d, "satisfy the equations")

    def _offers(self, u: int, value: Any) -> Iterator[tuple[int, Any]]:
        """Yield the head and the offer of each edge that leaves u, given the value of u.

        A route may not enter a closed source, and may not leave any other closed vertex.
        """
        extend, closed = _PRODUCTS[self.laws.multiply], self._closed
        if u not in closed or u in self.sources:
            for k in range(self._starts[u], self._starts[u + 1]):
                if (v := self._heads[k]) not in closed or v not in self.sources:
                    yield v, extend(value, self._weights[k])

    def _start(self) -> list[Any]:
        return [self.sources.get(v, self.laws.zero) for v in range(self.graph.n)]

    def _best(self) -> tuple[list[Any] | set[int], str]:
        d, beats = self._start(), self.laws.beats
        if self._never_gains:
            sign = 1 if self.laws.add == "min" else -1
            heapify(heap := [(sign * d[s], s) for s in self.sources])
            while heap:
                key, u = heappop(heap)
                for v, offer in self._offers(u, d[u]) if key == sign * d[u] else ():
                    if beats(offer, d[v]):
                        d[v] = offer
                        heappush(heap, (sign * offer, v))
            return d, "a plain Dijkstra"
        waiting = deque((s, d[s], 0) for s in self.sources)
        while waiting:
            u, value, hops = waiting.popleft()
            if hops >= self.graph.n:
                return {u}, ""
            for v, offer in self._offers(u, value) if value == d[u] else ():
                if beats(offer, d[v]):
                    d[v] = offer
                    waiting.append((v, offer, hops + 1))
        return d, "a plain Bellman-Ford"

    def _summed(self) -> tuple[list[Any] | set[int], str]:
        tails: dict[int, list[int]] = {s: [] for s in self.sources}
        waiting, d = list(tails), self._start()
        while waiting:
            for v, _ in self._offers(u := waiting.pop(), 1):
                waiting += [] if v in tails else [v]
                tails.setdefault(v, []).append(u)
        try:
            for u in TopologicalSorter(tails).static_order():
                for v, offer in self._offers(u, d[u]):
                    d[v] += offer
        except CycleError as cycle:
            return set(cycle.args[1]), ""
        return d, "sums in topological order"

    def _with_parents(self, truth: list[Any], verdict: str) -> Report:
        """Finish the check by testing whether the parents form a tree of best routes."""
        subject = f"{self.laws.name} values"
        if self.laws.selects:
            subject, parents = f"{subject} and parents", self.result.parents
            right = {
                s for s, start in self.sources.items() if parents[s] == -1 and truth[s] == start
            }
            for u in set(parents.tolist()) & set(range(self.graph.n)):
                offers = self._offers(u, truth[u]) if truth[u] != self.laws.zero else ()
                right.update(v for v, offer in offers if parents[v] == u and offer == truth[v])
            wrong = [
                v
                for v, value in enumerate(self.d)
                if (parents[v] != -1 if value == self.laws.zero else v not in right)
            ]
            if wrong := wrong or on_loops(parents).tolist():
                return self._failed("parents", wrong, lambda v: "has no parent on a best route")
        return passed(f"the {subject} of {self.graph.n:,} vertices {verdict}")

    def _is_within(self, value: Any) -> bool:
        return self.cutoff is None or not self.laws.beats(self.cutoff, value)

    def _has(self, v: int) -> str:
        return f"has {numeral(self.d[v])}"

    def _failed(self, what: str, wrong: list[int], why: Callable[[int], str]) -> Report:
        return failed(self.graph, what, np.array(wrong), why)
