"""`Search`: one run of one algorithm. It handles the options once, for all of them."""

import math
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from functools import cached_property, partial
from threading import get_ident
from time import perf_counter
from types import TracebackType
from typing import Any, Self, Unpack

import numpy as np

from ..analysis.parents import parents_of
from ..analysis.ties import Ties
from ..errors import ParameterError
from ..graph import Graph, GraphLike, as_graph, inside
from ..progress import progress_bar
from ..results.answer import Answer
from ..results.laws import Laws
from ..results.paths import ShortestPaths
from ..results.query import (
    Options,
    Query,
    checked_direction,
    checked_threads,
    refuse_negative_weights,
)
from ..results.stats import Stats
from ..threads import thread_limit
from .finality import Finality, later_statistics
from .frontiers import Frontier
from .guard import SignedWatch, Watch
from .judge import attach_judge
from .matrices import Matrix
from .pace import paced_queue
from .queues import Queue
from .run import Run
from .semirings import Semiring, any_pair, as_semiring, plus_times
from .tracing.recorder import Recorder
from .vectors import Vector


class Search:
    """One run from the sources `s` over a semiring. Products run inside its `with` block.

    Parameters
    ----------
    A, s, **options
        As for `shortest_paths`.
    semiring
        Says what `d` starts from, which weights are allowed, and what a best route is.
    name
        What the statistics call the method. By default, the name of the calling function.
    unweighted
        Count every edge as 1.
    signed
        False refuses negative weights, for an algorithm that they would lead astray.

    Examples
    --------
    >>> from sssp_la.algebra import max_min
    >>> def widest(A, s, **options):
    ...     with Search(A, s, max_min, **options) as S:
    ...         d, A, f = S.d, S.A, S.sources
    ...         while f:
    ...             f = d(max) << max_min(f @ A)
    ...         return S.result()
    >>> r = widest([[0, 9, 2], [0, 0, 5], [0, 0, 0]], 0, trace=True)
    >>> r[2], r.path_to(2), r.trace[1].formula
    (5, [0, 1, 2], 'd max= f max.min A')
    """

    #: The best value found so far for each vertex: at first the semiring's one at the sources.
    d: Vector
    #: The matrix.
    A: Matrix

    def __init__(
        self,
        A: GraphLike,
        s: Any,
        semiring: Semiring,
        *,
        name: str | None = None,
        unweighted: bool = False,
        signed: bool = True,
        **options: Unpack[Options],
    ) -> None:
        began, laws = perf_counter(), as_semiring(semiring)
        self._name = name or sys._getframe(1).f_code.co_name.replace("<module>", "a search")
        self._threads, self._wants_bar = (
            checked_threads(options.get("threads")),
            options.get("progress"),
        )
        direction = checked_direction(options.get("direction"))
        graph = A if isinstance(A, Graph) else _converted(A, self._threads, bool(unweighted))
        edges = inside(graph).edges
        #: For a partitioned graph: the ranks' traffic until now, and the block that they all enter.
        self._traffic, self._together = edges.traffic(), edges.together()
        with self._together:
            query = Query.checked(graph, s, options, bool(unweighted), laws)
            if not (signed or unweighted):
                refuse_negative_weights(graph, self._name)
            asked = query.sources, query.targets, query.cutoff, query.hops, laws.name, direction
            edges.agree(self._name, *asked, bool(options.get("trace")))
        self._run = run = Run(query, direction, began)
        self.d, self.A = Vector(run, run.d, run.ceiling, laws, "d"), Matrix(run, run.edges, "A")
        is_signed = laws.is_min_plus and not query.never_gains
        run.watch = SignedWatch(run, run.edges) if is_signed else Watch()
        attach_judge(run, self._name)
        self._finality = Finality(run)
        if options.get("trace"):
            run.recorder = Recorder(query, run.d, run.ceiling, began)

    def __enter__(self) -> Self:
        run = self._run
        if run.thread is not None:
            raise ParameterError("this search's `with` block has been entered already")
        self._limit = thread_limit(self._threads)
        if self._wants_bar and run.bar is None:
            run.bar = progress_bar(run.graph.n, self._name, " vertices")
        run.thread = get_ident()
        self._limit.__enter__()
        self._together.__enter__()
        return self

    def __exit__(self, kind: Any, error: Any, trace: TracebackType | None) -> None:
        run = self._run
        run.thread, run.last_operand, run.last_target, run.last_plan = None, None, None, ()
        try:
            if kind is not _Pause:
                run.kernels.clear()
                if run.bar is not None:
                    run.redraw(now=True)
                    run.bar = run.bar.close()
            if kind is not _Pause and kind is not GeneratorExit:
                self._together.__exit__(kind, error, trace)
        finally:
            self._limit.__exit__(kind, error, trace)

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Leaves the `with` block for a while, so that a generator can yield to its caller."""
        self.__exit__(_Pause, None, None)
        try:
            yield
        finally:
            self.__enter__()

    @property
    def graph(self) -> Graph:
        """The graph that is searched."""
        return self._run.graph

    @property
    def sources(self) -> Frontier:
        """The first frontier: the entries of d at the sources."""
        return Frontier(self.d, self._run.query.sources.copy())

    @property
    def ceiling(self) -> Any:
        """A value that is no better than this counts as unreached. A cutoff sets it."""
        return self._run.ceiling

    @property
    def direction(self) -> str:
        """The option of that name: "auto", "push" or "pull"."""
        return self._run.direction

    @property
    def counts(self) -> tuple[int, int, int]:
        """The rounds, expansions and edges scanned so far."""
        return self._run.rounds, self._run.expansions, self._run.scanned()

    def vector(self, start: Any = None, name: str | None = None) -> Vector:
        """Another vector. A trace calls it by `name`, or else by the variable that holds it.

        `start` is a semiring, for an empty vector that its products can write to; by default
        the search's. Or it is False or True for a mask, a number, or an array by position.
        """
        run, n = self._run, len(self._run.d)
        laws: Laws = start if isinstance(start, Semiring) else run.query.semiring
        is_own = laws is start and laws.name == run.query.semiring.name
        if (
            start is None
            or is_own
            or (isinstance(start, float) and math.isinf(start) and start == laws.zero)
        ):
            zero = run.ceiling_at(None)
            return Vector(run, np.full(n, zero, run.d.dtype), zero, laws, name)
        given = np.asarray(laws.zero if laws is start else start)
        if given.dtype.kind not in "biuf" or given.shape not in ((), (n,)):
            raise ParameterError(f"a vector starts from a semiring, a number or {n:,} numbers")
        if given.dtype.kind in "iu" and np.abs(given).max() > 2**53:
            raise ParameterError("this vector would be float64, which rounds integers past 2**53")
        if laws is not start:
            laws = any_pair if given.dtype == bool else plus_times
        is_kept = given.dtype == bool or (given.ndim and given.dtype == np.int32)
        values = np.full(n, given, given.dtype if is_kept else np.float64)
        return Vector(run, values, laws.zero, laws, name)

    def queue(
        self, form: str = "auto", keys: Vector | None = None, *, paced: bool | str = False
    ) -> Queue:
        """A priority queue that holds the sources, ordered by d or by other `keys`.

        `form` is "array", "tournament", or "auto" to change when that would have paid.
        `paced` makes a pop give the nearest part first, in steps whose size follows the run: a
        distance if it is True, and a number of vertices if it is "count".
        """
        if keys is not None:
            self._run.check_own(getattr(keys, "_run", None))
        if paced:
            queue = paced_queue(self.d, keys, form, paced)
        else:
            queue = Queue(self.d, self.d if keys is None else keys, form)
        queue.push(self.sources)
        return queue

    def bucket_end(self, distance: float, delta: float, since: float | None = None) -> Any:
        """The largest value that d can hold in the bucket [iΔ, (i+1)Δ) of a distance.

        With `since`, the bucket is [since, since + Δ). The end is never below the distance.
        """
        numbers, width = self._run.numbers, delta
        if numbers.integral and isinstance(delta, float) and delta < math.inf:
            width = Fraction(delta)  # type: ignore[assignment]  # floats would round a far end
        start = distance - distance % width if since is None else since
        self._run.threshold = end = max(numbers.below(start + width), distance)
        return end

    def open(self, best: Any = None, rule: str = "minimum") -> bool:
        """Whether work remains. It is the test of a loop that can stop at its targets.

        `best` is the best value that has yet to be expanded, or a frontier of all such entries.
        Whatever is as good is then final, by `rule`, unless an edge can improve a route. Without
        `best`, it says only that no target, or not every one, has been given to `fix`.
        """
        if best is None:
            return self._finality.awaits_targets(self.fixed._values)
        if isinstance(best, Frontier):
            add = self._run.query.semiring.add
            if add not in ("min", "max"):
                return bool(best)
            best = best if best._vector is self.d else self.d[best]
            query = self._run.query  # expanding all is the stepping loop with θ = ∞
            self._run.threshold = (
                math.inf if query.semiring.is_min_plus and query.never_gains else None
            )
            best = best.min() if add == "min" else best.max()
        return self._finality.settle(best, rule)

    @cached_property
    def fixed(self) -> Vector:
        """True at the vertices that `fix` has been given."""
        return self.vector(False, "fixed")

    def fix(self, f: Frontier, rule: str) -> Frontier:
        """Declare values final, by a rule. Returns the entries of d that were not so already."""
        at, run, fixed = self.d._positions(f), self._run, self.fixed._values
        if len(at):
            at = at.compress(run.query.semiring.beats(run.d[at], run.ceiling) > fixed[at])
        newly, run.threshold, run.last_plan = Frontier(self.d, at), None, ()
        if len(at):
            fixed[at] = np.True_
            self._finality.fix(at, rule)
        return newly

    @property
    def fixed_by(self) -> dict[str, int]:
        """How many vertices `fix` has made final by each rule."""
        return dict(self._finality.counts)

    def phase(self, name: str) -> None:
        """Name the products that follow, in the trace."""
        self._run.phase = name

    def result(self, parameters: dict[str, Any] | None = None, **statistics: Any) -> ShortestPaths:
        """End the search, with d as its result. What is given here joins its `stats`."""
        run = self._run
        if run.thread != get_ident():
            with self:
                return self.result(parameters, **statistics)
        if not run.has_result:
            run.watch.conclude(self.d)
        query, work = run.query, self.counts
        d = run.d if run.number is None else run.d.take(run.number, mode="clip")
        ceiling, run.has_result = run.ceiling_at(query.cutoff), True
        run.check_overflow(d)
        history = self._finality.history()
        stats = Stats(
            partial(later_statistics, history, query.semiring, d, ceiling, work),
            method=self._name,
            parameters=parameters or {},
            **dict(zip(("rounds", "expansions", "edges_scanned"), work, strict=True)),
            seconds=run.clock(),
            **{name: now - self._traffic[name] for name, now in run.edges.traffic().items()},
            **statistics,
        )
        trace = None if run.recorder is None else run.recorder.finish(run.stopped)
        return ShortestPaths(Answer(query, d, ceiling, parents_of, find_ties=Ties), stats, trace)


class _Pause:
    """Tells `__exit__` that the search will go on."""


def _converted(A: GraphLike, threads: int | None, hops: bool) -> Graph:
    with thread_limit(threads):
        return as_graph(A, hops)
