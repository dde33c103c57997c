"""Writes the trace of a run. It exists only when a trace is asked for."""

import sys
from collections.abc import Callable

import numpy as np

from ..algebra.product import Product
from ..graph import inside
from ..results.query import Query
from ..results.trace import Step, Trace

#: The limits that `Trace` documents.
_DETAILED_VERTICES, _DETAILED_STEPS, _STEPS = 256, 2_000, 20_000


class Recorder:
    """Watches `d`, in which `ceiling` means unreached."""

    def __init__(
        self, query: Query, d: np.ndarray, ceiling: float, clock: Callable[[], float]
    ) -> None:
        self._query, self._d, self._ceiling, self._clock = query, d, ceiling, clock
        self._infinity = inside(query.graph).numbers.infinity
        self._steps: list[Step] = []
        self._seen, self._is_final = np.zeros((2, len(d)), bool)
        #: The reached vertices that may not be final yet.
        self._open = query.sources[:0]
        self._add(Step(0, "d⟨s⟩ = 0"), query.sources[:0], query.sources)
        if query.hops or inside(query.graph).edges.lightest >= 0:
            self.fix(query.sources, "source")

    @property
    def trace(self) -> Trace:
        return Trace(self._steps, inside(self._query.graph).labels)

    def record(self, product: Product, formula: str, threshold: float | None) -> None:
        mask = formula.partition("⟨")[2].partition("⟩")[0] if formula[1] == "⟨" else ""
        if not mask and product.closed is not None:
            mask = "d > min f + min A"
        if threshold is not None and threshold >= self._infinity:
            threshold = np.inf
        step = Step(
            self._steps[-1].round + 1,
            sys.intern(formula),
            product.semiring,
            sys.intern(mask),
            product.direction,
            threshold,
            product.matrix.span,
            edges_scanned=product.scanned,
        )
        self._add(step, product.frontier, product.improved)
        if step.distances is not None:
            step.product, step.masked = np.full(len(self._d), np.inf), np.zeros(0, np.int64)
            heads, lengths = product.result
            # A product with a full vector, as in elimination, holds infinity for "no entry".
            step.product[heads] = np.where(lengths >= np.array(self._infinity), np.inf, lengths)
            if product.closed is not None:  # the step itself may have closed what it reached
                step.masked = np.setdiff1d(np.flatnonzero(product.closed), heads)

    def settle(self, bound: float, rule: str) -> None:
        """Every distance up to the bound is final."""
        within = self._d[self._open] <= bound
        settled, self._open = self._open[within], self._open[~within]
        end = self._steps[-1].threshold
        if end is not None and bound > end:  # the head of the next bucket owes nothing to this one
            self.fix(settled[self._d[settled] < bound], rule)
            rule = "minimum"
        self.fix(settled, rule)

    def fix(self, vertices: np.ndarray, rule: str) -> None:
        vertices, step = vertices[~self._is_final[vertices]], self._steps[-1]
        self._is_final[vertices] = True
        if len(vertices):
            step.final_counts[rule] = step.final_counts.get(rule, 0) + len(vertices)
            if step.final is not None:
                step.final[rule] = np.union1d(step.final.get(rule, vertices), vertices)

    def _add(self, step: Step, frontier: np.ndarray, improved: np.ndarray) -> None:
        self._open = np.concatenate([self._open, improved[~self._seen[improved]]])
        self._seen[improved] = True
        step.frontier_size, step.improved_count = len(frontier), len(improved)
        step.seconds = self._clock()
        if len(self._d) <= _DETAILED_VERTICES and len(self._steps) < _DETAILED_STEPS:
            step.frontier, step.improved, step.final = np.sort(frontier), np.sort(improved), {}
            step.distances = np.where(self._d < self._ceiling, self._d, np.inf)
        if len(self._steps) < _STEPS:
            self._steps.append(step)
            return
        if len(self._steps) == _STEPS:
            self._steps.append(Step(0, "all later rounds"))
        rest = self._steps[-1]
        rest.round, rest.seconds = step.round, step.seconds
        rest.frontier_size += step.frontier_size
        rest.improved_count += step.improved_count
        rest.edges_scanned += step.edges_scanned
