"""The true values of a search, from a plain Bellman-Ford that shares no code with the algebra."""

from typing import Any

import numpy as np

from .._cached import cached_property
from ..results.laws import TWINS
from ..results.loop import Log
from ..results.paths import ShortestPaths, answer_of

#: The reference gives up after it has relaxed this many edges, which takes about a second.
_MOST_RELAXED = 20_000_000


def extended(multiply: str, values: Any, weights: Any) -> Any:
    """The offers that these values make along edges of these weights."""
    values, weights = np.broadcast_arrays(values, weights)
    if multiply not in TWINS:
        return {"first": values, "second": weights}.get(multiply, np.ones(values.shape))
    with np.errstate(over="ignore", invalid="ignore"):
        return TWINS[multiply](values, weights)


def values_of(result: ShortestPaths) -> np.ndarray:
    """The result as floats, with the semiring's zero where there is no route."""
    answer = answer_of(result)
    return np.where(answer.reached, answer.d, np.float64(answer.query.semiring.zero))


def is_backward(result: ShortestPaths) -> bool:
    """Whether every product into d follows the edges backwards, as in a search for routes to s."""
    products = [product for step in result.trace or () for product in step.products]
    products = [product for product in products if product.target == "d"] or products
    return bool(products) and all(product.backward for product in products)


class Reference:
    """`values` holds the true value of each vertex, without regard to targets or a cutoff.

    Behind a cycle that improves a route on every lap, the true value is infinite. `values` is None
    if the graph is too large, or if the semiring gives no value to a route.
    """

    def __init__(self, result: ShortestPaths) -> None:
        self._result, self._query = result, answer_of(result).query
        self._laws, graph = self._query.semiring, self._query.graph
        self.values: np.ndarray | None = None
        is_valued = self._laws.multiply != "second" and self._laws.name != "plus.pair"
        if not is_valued or graph.n > Log.VERTICES or graph.nedges > _MOST_RELAXED // 10:
            return
        tails, heads, weights = self._query.edges(is_backward(result)).matrix.to_coo()
        self._tails, self._heads = tails.view(np.int64), heads.view(np.int64)
        self._weights = np.ones(len(weights)) if self._query.hops else weights.astype(np.float64)
        self._starts = np.searchsorted(self._tails, np.arange(graph.n + 1))
        # Sums of floats depend on their order, and sums of both signs can cancel.
        is_exact = answer_of(result).d.dtype.kind != "f"
        self._relative = 1e-13 if is_exact else 1e-5 if answer_of(result).d.itemsize < 8 else 1e-9
        cancels = self._laws.multiply == "plus" and not (is_exact or self._query.never_gains)
        self._absolute = 1e-12 * np.abs(self._weights).max(initial=0) if cancels else 0
        self.values = self._best_routes() if self._laws.selects else self._all_routes()

    def differs(self, d: np.ndarray) -> np.ndarray:
        """Where d is not the true value. Without true values, no entry is said to differ."""
        if self.values is None:
            return np.zeros(len(d), bool)
        differs: np.ndarray = ~self._is_close(d, self.values)
        # Such a source has two values: the offset at which it departs, and an earlier arrival.
        differs[self._query.late_closed_sources] = False
        return differs

    @cached_property
    def errors(self) -> np.ndarray:
        """Where the result is wrong. It may leave out what its targets or its cutoff exclude."""
        query, laws, trace = self._query, self._laws, self._result.trace
        d = values_of(self._result)
        if self.values is None or (trace and trace[-1].cycle is not None):
            return np.zeros(len(d), bool)
        is_needed = np.ones(len(d), bool)
        if query.targets is not None:
            is_needed = np.isin(np.arange(len(d)), query.targets)
        if query.cutoff is not None:
            is_needed &= ~laws.beats(query.cutoff, self.values)
            if answer_of(self._result).d.dtype.kind == "f":
                is_needed &= ~self._is_close(self.values, query.cutoff)
        errors: np.ndarray = self.differs(d) & (is_needed | (d != laws.zero))
        return errors

    def unused_edge(self) -> tuple[int, int, float] | None:
        """The tail, head and weight of the best edge that could still improve a wrong value."""
        d, laws = values_of(self._result), self._laws
        offers = extended(laws.multiply, d[self._tails], self._weights)
        helps = laws.beats(offers, d[self._heads]) & (d[self._tails] != laws.zero)
        if not laws.selects or not len(found := np.flatnonzero(helps & self.errors[self._heads])):
            return None
        k = found[offers[found].argmin() if laws.add == "min" else offers[found].argmax()]
        return int(self._tails[k]), int(self._heads[k]), float(self._weights[k])

    def _is_close(self, a: Any, b: Any) -> np.ndarray:
        with np.errstate(over="ignore", invalid="ignore"):
            return np.isclose(a, b, self._relative, 1000 * self._absolute)

    def _start(self) -> np.ndarray:
        d = np.full(self._query.graph.n, float(self._laws.zero))
        d[self._query.sources] = self._query.starts
        return d

    def _offers(self, d: np.ndarray, frontier: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The heads of the edges that leave the frontier, and the offers along those edges."""
        degrees = self._starts[frontier + 1] - self._starts[frontier]
        at = np.repeat(self._starts[frontier + 1] - degrees.cumsum(), degrees)
        at += np.arange(len(at))
        return self._heads[at], extended(self._laws.multiply, d[self._tails[at]], self._weights[at])

    def _best_routes(self) -> np.ndarray | None:
        d, laws, work = self._start(), self._laws, 0
        frontier, sign = self._query.sources, -1 if laws.add == "min" else 1
        for _ in range(len(d)):
            heads, offers = self._offers(d, frontier)
            is_gain = laws.beats(offers - sign * self._absolute, d[heads])
            (np.minimum if sign < 0 else np.maximum).at(d, heads[is_gain], offers[is_gain])
            frontier, work = np.unique(heads[is_gain]), work + len(heads)
            if not len(frontier):
                return d
            if work > _MOST_RELAXED:
                return None
        if laws.multiply != "plus":
            return None
        while len(frontier):  # A value that still improves in round n lies behind a cycle.
            d[frontier] = sign * np.inf
            heads = self._offers(d, frontier)[0]
            frontier = np.unique(heads[d[heads] != sign * np.inf])
        return d

    def _all_routes(self) -> np.ndarray | None:
        """The sum over all routes, or None if a cycle makes their number endless."""
        total, latest, frontier, work = self._start(), self._start(), self._query.sources, 0
        for _ in range(len(total)):
            heads, offers = self._offers(latest, frontier)
            latest, frontier = np.bincount(heads, offers, len(total)), np.unique(heads)
            with np.errstate(over="ignore", invalid="ignore"):
                total, work = total + latest, work + len(heads)
            if not len(frontier):
                return total
            if work > _MOST_RELAXED:
                break
        return None
