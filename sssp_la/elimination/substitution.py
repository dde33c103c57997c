"""Min-plus elimination, second half: a search as forward and back substitution.

With the shortcuts, some shortest path climbs the levels, crosses the core and comes down. So each
level is visited twice, and no distance is ever revised after its level:

    up, for each level      d min= d⟨level⟩ min.+ U          a sparse push from the few reached
    across                  d min= d⟨core⟩ min.+ C*          C* is the closure of the core
    down, for each level    d⟨level⟩ min= Lᵀ min.+ d         a pull into every vertex

A core that is too large for a closure is crossed by stepping. Targets save no work: their
routes pass through vertices of any level.
"""

from itertools import pairwise

import numpy as np
from graphblas import Matrix

from ..algebra.product import Product
from ..algebra.queues import NOTHING
from ..algebra.raw import Entries, FullProducts
from ..algebra.shape import rounds_dominate
from ..algebra.tentative import Tentative
from ..algorithms.delta_star_stepping import delta_star_stepping, search_steps
from ..algorithms.eic import search_windows
from ..algorithms.run import Run
from ..graph import inside
from ..results.answer import Answer
from ..results.paths import ShortestPaths, answer_of
from .factors import Factors


def substitute(run: Run, F: Factors) -> ShortestPaths:
    """The three sweeps, on x: d in the numbering of the factors."""
    x = np.full(run.A.n, run.ceiling, run.d.dtype)
    x[F.number[run.sources]] = 0
    tentative, seen = Tentative(x, may_pull=False), _Renumbered(run, F, x)
    for start, stop in reversed(list(pairwise(F.bounds))):
        if len(frontier := start + (x[start:stop] < run.ceiling).nonzero()[0]):
            product = tentative.push(frontier, F.U, None, F.U.edges_from(frontier))
            seen.observe(product, "d min= d⟨level⟩ min.+ U")
    if len(frontier := np.flatnonzero(x[: F.core.n] < run.ceiling)):
        _cross_core(run, F, x[: F.core.n], frontier, seen)
    seen.fix(slice(0, F.core.n), "core")
    for level, offers, scanned in F.descent.steps(x):
        seen.observe_pull(level, offers, scanned)
        seen.fix(level, "level")
    x.take(F.number, out=run.d, mode="clip")
    result = run.result({"levels": len(F.bounds) - 1, "core": F.core.n})
    if not run.numbers.integral:
        answer_of(result).regrouped, answer_of(result).find_parents = True, _parents_in_order
    return result


def _parents_in_order(answer: Answer) -> np.ndarray:
    """Regrouped sums leave no edge exactly tight, so the parents are those of a plain search."""
    graph = answer.query.graph
    return delta_star_stepping(graph, inside(graph).labels.at(answer.query.sources)).parents


def _cross_core(
    run: Run, F: Factors, x: np.ndarray, frontier: np.ndarray, seen: "_Renumbered"
) -> None:
    if F.closure is None:
        search = search_steps if rounds_dominate(F.core) else search_windows
        search(_CoreRun(run, F, x, frontier, seen))
        return
    f = Matrix.from_csr([0, len(frontier)], frontier, x[frontier], ncols=len(x))
    offers = FullProducts(F.closure, run.numbers.infinity).times(f)[0]
    np.minimum(x, offers, out=x)
    result, scanned = (np.arange(len(x)), offers), len(frontier) * len(x)
    product = Product("min.plus", "push", F.U, frontier, None, result, NOTHING, scanned)
    seen.observe(product, "d min= d⟨core⟩ min.+ C*")


class _Renumbered:
    """Passes products on to a run. Only if it is watched are they put in its own numbering."""

    def __init__(self, run: Run, F: Factors, x: np.ndarray) -> None:
        self._run, self._F, self._x = run, F, x

    def observe(self, product: Product, formula: str, expands: bool = True) -> None:
        run, order = self._run, self._F.order
        if run.is_watched:
            d, closed = self._x[self._F.number], product.closed
            improved, run.d[:] = np.flatnonzero(d < run.d), d
            if closed is not None:
                closed = np.append(closed, np.ones(len(d) - len(closed), bool))[self._F.number]
            result: Entries = order[product.result[0]], product.result[1]
            product = product._replace(
                frontier=order[product.frontier], closed=closed, result=result, improved=improved
            )
        run.observe(product, formula, expands=expands)

    def observe_pull(self, level: slice, offers: np.ndarray, scanned: int) -> None:
        product = Product(
            "min.plus", "pull", self._F.LT, NOTHING, None, (NOTHING, offers), NOTHING, scanned
        )
        if self._run.is_watched:
            product = product._replace(
                frontier=self._reached(slice(0, level.start)),
                closed=np.arange(level.stop) < level.start,
                result=(np.arange(level.start, level.stop), offers),
            )
        self.observe(product, "d⟨level⟩ min= Lᵀ min.+ d", expands=False)

    def fix(self, numbers: slice, rule: str) -> None:
        if self._run.is_watched:
            self._run.fix(self._F.order[self._reached(numbers)], rule)

    def _reached(self, numbers: slice) -> np.ndarray:
        reached: np.ndarray = numbers.start + np.flatnonzero(self._x[numbers] < self._run.ceiling)
        return reached


class _CoreRun(Run):
    """A search of the core that starts from the distances found on the way up."""

    def __init__(
        self, whole: Run, F: Factors, x: np.ndarray, frontier: np.ndarray, seen: _Renumbered
    ) -> None:
        super().__init__(whole.method, F.core, frontier, {"cutoff": whole.query.cutoff})
        self.d, self._seen = x, seen

    def observe(
        self, product: Product, formula: str, threshold: float | None = None, expands: bool = True
    ) -> np.ndarray:
        self._seen.observe(product, f"{formula}, in the core", expands)
        return product.improved

    def check_overflow(self) -> None:
        """That is for the whole run to judge."""
