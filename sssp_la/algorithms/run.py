"""`Run`: sources, targets, cutoff, threads, tracing, progress and statistics, handled once."""

import math
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cached_property
from time import perf_counter
from typing import Any, Self

import numpy as np

from ..algebra.product import Product
from ..algebra.queues import Queue, make_queue
from ..algebra.reach import Reach
from ..algebra.tentative import Tentative
from ..algebra.tight import parents_of
from ..errors import DistanceOverflowError
from ..graph import Adjacency, GraphLike, as_graph, inside
from ..graph.numbers import NARROW
from ..progress import progress_bar
from ..results.answer import Answer
from ..results.paths import ShortestPaths
from ..results.query import Options, Query, checked_threads, refuse_negative_weights
from ..results.stats import Stats
from ..threads import thread_limit
from .recorder import Recorder

#: Redrawing the progress bar takes a pass over d, so it happens at most this often.
_REDRAW_SECONDS = 0.1


class Run:
    """One call of one algorithm: the distances `d`, the matrix `A`, and the counts so far.

    An algorithm works inside `with run:`, sends every product through `relax` or `observe`,
    reports what is final through `continues` or `fix`, and returns `result()`.
    """

    def __init__(
        self,
        method: str,
        A: GraphLike,
        s: Any,
        options: Options,
        *,
        hops: bool = False,
        signed: bool = False,
    ) -> None:
        began, self.method = perf_counter(), method
        #: The seconds since the call began. A method would tie the recorder and the run in a loop.
        self.clock = lambda: perf_counter() - began
        self.threads = checked_threads(options.get("threads"))
        with thread_limit(self.threads):
            self.graph = graph = as_graph(A)
        self.query = query = Query.checked(graph, s, options, hops)
        if not (hops or signed):
            refuse_negative_weights(graph, method)
        self.A, self.sources = inside(graph).edges, query.sources
        self.numbers = NARROW if hops else inside(graph).numbers
        #: A transpose costs more than a run, so it is built only for a graph that comes back.
        self.may_pull = self.A.has_transpose or inside(graph).used
        inside(graph).used = True

        #: The value of d that means "unreached". Negative weights can undo a cutoff.
        self.ceiling = self.numbers.infinity
        if query.cutoff is not None and (hops or self.A.lightest >= 0):
            self.ceiling = self.numbers.above(query.cutoff)
        self.d = np.full(graph.n, self.ceiling, self.numbers.dtype)
        self.d[self.sources] = 0

        self.rounds = self.expansions = self.scanned = 0
        self._waiting, self._stopped = query.targets, False
        self._recorder = None
        if options.get("trace"):
            self._recorder = Recorder(query, self.d, self.ceiling, self.clock)
        self._wants_bar, self._redraw_at = bool(options.get("progress")), 0.0
        self._bar: Any = None

    def __enter__(self) -> Self:
        with ExitStack() as stack:
            stack.enter_context(thread_limit(self.threads))
            stack.enter_context(self.showing_progress())
            self._exit = stack.pop_all()
        return self

    def __exit__(self, *error: object) -> None:
        self._exit.close()

    @contextmanager
    def showing_progress(self) -> Iterator[None]:
        if not self._wants_bar:
            yield
            return
        with progress_bar(self.graph.n, self.method, " vertices") as self._bar:
            yield
            self._redraw()

    @property
    def is_watched(self) -> bool:
        """Whether a trace or a progress bar reads `d` while the run goes on."""
        return self._recorder is not None or self._wants_bar

    @cached_property
    def tentative(self) -> Tentative:
        return Tentative(self.d, self.may_pull)

    def queue(self, form: str = "auto") -> Queue:
        """A queue ordered by d, holding the sources."""
        queue = make_queue(form, self.d, self.numbers.infinity)
        queue.update(self.sources)
        return queue

    def relax(
        self,
        frontier: np.ndarray,
        A: Adjacency,
        formula: str = "d min= f min.+ A",
        threshold: float | None = None,
    ) -> np.ndarray:
        """Relax the edges of A that leave the frontier. Returns the vertices that improved."""
        return self.observe(self.tentative.relax(frontier, A), formula, threshold)

    def within(self, vertices: np.ndarray, limit: float) -> np.ndarray:
        """Those of the vertices with d ≤ limit, a value of d's own type."""
        return vertices.compress(self.d[vertices] <= limit)

    def observe(
        self, product: Product, formula: str, threshold: float | None = None, expands: bool = True
    ) -> np.ndarray:
        """Every product of every algorithm passes through here. Returns what it improved."""
        self.rounds += 1
        self.scanned += product.scanned
        if expands:
            self.expansions += len(product.frontier)
        if self._recorder is not None:
            self._recorder.record(product, formula, threshold)
        if self._bar is not None and perf_counter() > self._redraw_at:
            self._redraw()
        return product.improved

    def continues(self, least: float, rule: str = "minimum") -> bool:
        """Whether work remains, given that no unexpanded vertex is nearer than `least`."""
        if self._recorder is not None:
            self._recorder.settle(least, rule)
        if least >= self.ceiling:
            return False
        waiting = self._waiting
        if waiting is None or (len(waiting) and self.d.item(waiting[0]) > least):
            return True
        waiting = waiting[self.d[waiting] > least]
        if len(waiting):  # watch the farthest one
            self._waiting = np.roll(waiting, -self.d[waiting].argmax())
            return True
        self.stop(self.d > least)
        return False

    def fix(self, vertices: np.ndarray, rule: str) -> None:
        """Note that a rule has made these distances final."""
        if self._recorder is not None:
            self._recorder.fix(vertices, rule)

    def stop(self, tentative: np.ndarray) -> None:
        """End early, and forget the distances that are not final."""
        self.d[tentative] = self.ceiling
        self._stopped = True

    def result(self, parameters: dict[str, Any] | None = None, **counts: Any) -> ShortestPaths:
        self.check_overflow()
        stats = Stats(
            method=self.method,
            parameters=parameters or {},
            rounds=self.rounds,
            expansions=self.expansions,
            edges_scanned=self.scanned,
            seconds=self.clock(),
            **counts,
        )
        cutoff, trace = self.query.cutoff, self._recorder.trace if self._recorder else None
        ceiling = self.ceiling if cutoff is None else self.numbers.above(cutoff)
        return ShortestPaths(Answer(self.query, self.d, ceiling, parents_of), stats, trace)

    def check_overflow(self) -> None:
        """A sum too large for its type improves nothing, and leaves an edge to the unreached."""
        if not self.numbers.tight or self._stopped or self.ceiling < self.numbers.infinity:
            return
        reached = np.flatnonzero(self.d < self.ceiling)
        if len(beyond := Reach(self.A, reached).push(reached, 0).improved):
            limit = f"{math.nextafter(math.inf, 0):.1e}"
            if self.numbers.integral:
                limit = f"2**63 - {2**63 - self.numbers.infinity + 1}"
            raise DistanceOverflowError(
                f"the distance to vertex {inside(self.graph).labels.at(beyond.min())!r} is more "
                f"than {limit}; scale the weights down"
            )

    def _redraw(self) -> None:
        self._bar.set_postfix_str(f"round {self.rounds:,}", refresh=False)
        self._bar.update(np.count_nonzero(self.d < self.ceiling) - self._bar.n)
        self._redraw_at = perf_counter() + _REDRAW_SECONDS
