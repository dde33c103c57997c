"""A search through other matrices than A, in their own numbering of the vertices.

Elimination needs this. Its trace and its result are still in the graph's numbering.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..graph import Adjacency, Graph
from ..kernels.raw import FullProducts
from .frontiers import Frontier
from .matrices import Matrix
from .run import Run
from .search import Search
from .semirings import min_plus


class Renumbering:
    """From now on, d holds vertex v at `number[v]`, and `starts` are its sources."""

    def __init__(
        self, S: Search, number: np.ndarray, vertex: Callable[[], np.ndarray], starts: np.ndarray
    ) -> None:
        """`vertex()` gives the vertex that each number stands for. Only a trace calls it."""
        self._S, run = S, S._run
        S.A._weighted()
        self._products: dict[Any, FullProducts] = {}
        if len(number) > len(run.d):
            run.d = S.d._values = np.full(len(number), run.ceiling, run.d.dtype)
        self.d, run.d[run.query.sources] = run.d, run.ceiling
        run.d[starts], self._ceiling = 0, np.array(run.ceiling, run.d.dtype)
        run.number = S._finality.key = number[: run.graph.n]
        run.blocked = run.sealed = None
        if run.recorder is not None:
            run.recorder.renumber(run.d, run.number, vertex())

    def matrix(self, edges: Adjacency, name: str) -> Matrix:
        return Matrix(self._S._run, edges, name)

    def full_matrix(
        self, name: str, columns: slice, times: Callable[..., Any], entries: Callable[[], Any]
    ) -> Matrix:
        """A matrix whose product is a full array on these columns.

        `times(semiring, positions)` gives that array and the entries read; `positions` is None
        for a pull from all of d. `entries()` gives the tails, heads and weights, for a trace.
        """
        return _Full(self._S._run, name, columns, times, entries)

    def with_all(self, semiring: Any) -> FullProducts:
        """Products with the whole of d."""
        if semiring not in self._products:
            self._products[semiring] = FullProducts(self.d, self._S._run.numbers.infinity, semiring)
        return self._products[semiring]

    def reached(self, numbers: slice) -> Frontier:
        found = (self.d[numbers] < self._ceiling).nonzero()[0]
        found += numbers.start
        return Frontier(self._S.d, found)

    def final(self, numbers: slice, rule: str) -> None:
        """These values are final, as are all that come before them."""
        self._S._finality.advance(numbers.stop - 1)
        if (recorder := self._S._run.recorder) is not None:
            recorder.fix(self.reached(numbers).positions, rule)

    def cross(self, core: Graph, name: str, loop: Callable[[Search], Any]) -> None:
        """Go on among the first numbers, by a loop that starts from the values found so far."""
        whole = self._S._run
        starts = self.reached(slice(0, core.n)).positions
        options: Any = {"cutoff": whole.query.cutoff, "direction": whole.direction}
        with Search(core, starts, min_plus, name=name, **options) as inner:
            run = inner._run
            run.d = inner.d._values = whole.d[: core.n]
            run.recorder, run.phase, run.is_part, inner.A.name = (
                whole.recorder,
                whole.phase,
                True,
                name,
            )
            loop(inner)
        whole.include(run)


class _Full(Matrix):
    def __init__(
        self, run: Run, name: str, columns: slice, times: Callable[..., Any], entries: Any
    ) -> None:
        super().__init__(run, None, name)
        self._is_full = True
        self._columns, self._product, self._entries = columns, times, entries  # type: ignore[method-assign]

    def _times(self, semiring: Any, f: Any) -> Any:
        return self._product(semiring, f._at if isinstance(f, Frontier) else None)
