"""`Search`: one run of one algorithm. It handles the options that all algorithms share."""

import math
import sys
from contextlib import AbstractContextManager
from fractions import Fraction
from functools import cached_property, partial
from threading import get_ident
from time import perf_counter
from typing import Any, Unpack

import numpy as np

from ..analysis.arrivals import refuse_late_sources, with_arrivals
from ..analysis.cycles import too_low
from ..analysis.defaults import quickest_step
from ..analysis.forests import regrouped_parents
from ..analysis.overflow import check_overflow
from ..analysis.parents import parents_of
from ..analysis.ties import Ties
from ..errors import ParameterError
from ..graph import Adjacency, GraphLike, inside
from ..graph.adjacency import tree_matrix
from ..kernels.devices import not_on_gpu
from ..results.answer import Answer
from ..results.paths import ShortestPaths, answer_of
from ..results.query import Options, Query, checked_direction, refuse_negative_weights
from ..results.stats import Stats, later_statistics
from .execution.arithmetic import Shifted
from .execution.indexing import cells_of
from .execution.operands import Operand
from .execution.ordering import Ordering
from .execution.selections import Selection
from .frontiers import Frontier
from .handles import state_of
from .judge import attach_judge
from .matrices import Matrix
from .queues import Queue
from .semirings import Semiring, as_semiring, min_plus
from .session import Session, graph_for
from .tracing.recorder import Recorder
from .vectors import Vector

_COUNTED = {"method", "rounds", "expansions", "edges_scanned", "seconds"}


class Search(Session):
    """One search from the sources `s` over a semiring. Products run inside its `with` block.

    Parameters
    ----------
    A, s, **options
        These are as for `shortest_paths`.
    semiring
        Decides the value that d starts from, which weights are allowed, and which route is best.
    name
        What the statistics call the method. The default is the name of the calling function.
    signed
        False refuses negative weights, for an algorithm that would go wrong with them.
    device
        "cuda" keeps the vectors on a GPU, where only the statements of DAWN's loop can run.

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

    #: The best value found so far for each vertex. At first only the sources have entries.
    d: Vector

    def __init__(
        self,
        A: GraphLike,
        s: Any,
        semiring: Semiring,
        *,
        name: str | None = None,
        signed: bool = True,
        device: str | None = None,
        **options: Unpack[Options],
    ) -> None:
        self._began, laws = perf_counter(), as_semiring(semiring)
        name = name or sys._getframe(1).f_code.co_name.replace("<module>", "a search")  # noqa: SLF001
        graph = graph_for(A, options)
        edges = inside(graph).edges
        self._traffic_before = edges.traffic()
        with edges.together():
            query = Query.checked(graph, s, options, laws)
            if not (signed or query.hops):
                refuse_negative_weights(graph, name)
            direction = checked_direction(options.get("direction"))
            asked = (
                query.sources,
                query.offsets,
                query.targets,
                query.cutoff,
                query.hops,
                laws.name,
                direction,
            )
            edges.agree(name, *asked, bool(options.get("trace")))
            super().__init__(query, name, options, is_many=False, device=device)
        self.d = self._vector(self._values)
        self._is_paced, self._has_late_sources = False, bool(len(query.late_closed_sources))
        self._recorder = Recorder(self._state, self._began) if options.get("trace") else None
        if self._recorder is not None:
            self._state.watch(self._recorder)
        attach_judge(self._state, name)

    def paused(self) -> AbstractContextManager[Any]:
        """A block outside the search, in which a generator can yield to its caller."""
        return _Pause(self._suspend, self._resume)

    @property
    def targets(self) -> Frontier:
        """The frontier of d at the targets, whether they have been reached or not."""
        targets = self._state.query.targets
        return self._frontier(
            Selection(self._values, np.empty(0, np.int64) if targets is None else targets.copy())
        )

    def vector(self, start: Any = None, name: str | None = None) -> Vector:
        """Make another vector. A trace calls it by `name`, or else by the variable that holds it.

        If `start` is a semiring, the vector is empty and suits that semiring's products. The
        default is the search's own semiring. False or True makes a Boolean vector, for use as a
        mask. A number, or an array by position, makes a vector of counts.
        """
        return self._new_vector(start, name)

    def queue(
        self,
        form: str = "auto",
        keys: Any = None,
        *,
        paced: bool | str = False,
        holding: Any = None,
    ) -> Queue:
        """Make a priority queue.

        Parameters
        ----------
        form
            "array", "tournament", or "auto" to start as an array and change if that would pay.
        keys
            The vector that orders the queue, or a sum such as `d + h`. The default is d.
        paced
            Makes `pop` return only the nearest part of what was asked for, in steps whose size
            adapts to the run. The size is a distance for True, and a vertex count for "count".
        holding
            The vertices, or the frontier, that the queue starts with. The default is the sources.
            If this is given, the queue hands out entries of the vector in `keys`, and not of d.
        """
        self._state.refuse_on_gpu("a queue")
        keys = self._values if keys is None else state_of(keys)
        if isinstance(keys, Shifted) and self._state.query.targets is not None:
            refuse_late_sources(self._state.query, "a_star, or any queue that is ordered by a sum,")
        ordering = Ordering(self._values, keys, form, paced, has_own_start=holding is not None)
        self._is_paced |= ordering.queue.is_paced
        if isinstance(holding, Vector):
            holding = holding[:]
        if holding is not None and not isinstance(holding, Frontier):
            positions = np.unique(inside(self.graph).labels.positions(holding, "vertex"))
            holding = Frontier(Selection(self._values, positions))
        queue = Queue(ordering)
        queue.push(self.sources if holding is None else holding)
        return queue

    def bucket_end(self, distance: float, delta: float, since: float | None = None) -> Any:
        """The largest value that d can hold in the bucket [iΔ, (i+1)Δ) that contains a distance.

        With `since`, the bucket is [since, since + Δ). The end is never below the distance.
        """
        numbers, width = self._state.numbers, delta
        if not (delta > 0 and -math.inf < distance < math.inf):
            raise ParameterError(
                f"a bucket needs a finite distance and a width above 0; got {distance} and {delta}"
            )
        if numbers.integral and isinstance(delta, float) and delta < math.inf:
            width = Fraction(delta)  # type: ignore[assignment]  # Floats would round a far end.
        start = distance - distance % width if since is None else since
        self._state.threshold = end = max(numbers.below(start + width), distance)
        return end

    def open(self, best: Any = None, rule: str = "minimum") -> bool:
        """Whether work remains. Use this as the test of a loop that should stop at its targets.

        `best` is the best value that is still to be expanded, or the frontier of all such entries.
        Every value that is as good is then final, unless an edge can improve a route. A trace gives
        `rule` as the reason. Without `best`, the result is false once `fix` has had every target.
        """
        run = self._state
        if best is None:
            return run.finality.awaits_targets(run, self.fixed._state.values)
        if type(best) is Vector:
            raise ParameterError("open takes a value or a frontier, such as Q.min() or f")
        if isinstance(best, Frontier):
            laws = run.query.semiring
            if laws.add not in ("min", "max"):
                return bool(best)
            if best._state.store is not self._values or best._state.own is not None:
                best = self.d[best]
            # Expanding every changed entry is the stepping loop with an infinite threshold.
            run.threshold = math.inf if laws.is_min_plus and run.query.never_gains else None
            best = best.min() if laws.add == "min" else best.max()
        return run.finality.settle(run, best, rule)

    @cached_property
    def fixed(self) -> Vector:
        """A Boolean vector of the vertices that `fix` has been given."""
        return self.vector(False, "fixed")

    def fix(self, f: Frontier, rule: str) -> Frontier:
        """Declare d final at these vertices. Return the entries that were not final already."""
        run, fixed = self._state, self.fixed._state.values
        if run.gpu is not None:
            raise not_on_gpu("S.fix")
        state, run.threshold = state_of(f), None
        is_plain = type(state) is Selection and state.store.run is run
        at = state.cells if is_plain else cells_of(run, state)
        if len(at):
            at = at.compress(run.query.semiring.beats(run.d[at], run.ceiling) > fixed[at])
        if len(at):
            fixed[at] = np.True_
            run.forget(fixed)
            run.finality.fix(run, at, rule)
        return Frontier(Selection(self._values, at))

    @property
    def fixed_by(self) -> dict[str, int]:
        """How many vertices `fix` has made final by each rule."""
        return dict(self._state.finality.counts)

    def check_cycles(self, f: Frontier) -> bool:
        """Look for a negative cycle early. Call this with the frontier that each round returns.

        It raises `NegativeCycleError` if it finds one. It returns False if distances have fallen
        around a cycle only because float sums were rounded, and True otherwise.
        """
        return self._cycles is None or self._cycles.check(self._state, bool(f))

    def restart(self, phase: str, *, round_up: bool = False) -> None:
        """Give d its starting values again, and name the phase that follows.

        With `round_up`, each float sum of a min.+ product is then raised to the next float.
        """
        run = self._state
        run.check_not_ended()
        run.refuse_on_gpu("S.restart")
        self._values.clear()
        run.d[run.query.sources] = run.starts()
        run.phase, run.threshold, run.rounds_up = phase, None, round_up
        run.forget(run.d)
        for watcher in run.watchers:
            watcher.started(run, phase)

    def tree(self) -> Matrix:
        """The matrix T that holds only the best edge into each reached vertex."""
        run, A = self._state, self._state.edges
        run.refuse_on_gpu("S.tree")
        if self._cycles is None:
            parents = new_answer(run.query, run.d, run.ceiling).parents
        elif (parents := self._cycles.parents(run)) is None:
            raise too_low()
        T = Adjacency(tree_matrix(A, parents), A.lightest, A.heaviest, name="T")
        return Matrix(Operand(run, T, "T"))

    def result(self, parameters: dict[str, Any] | None = None, **statistics: Any) -> ShortestPaths:
        """End the search, with d as its result. The arguments are added to the result's `stats`."""
        if self._entered_by != get_ident():
            with self:
                return self.result(parameters, **statistics)
        if taken := sorted(statistics.keys() & _COUNTED):
            raise ParameterError(f"the search sets {taken[0]!r} itself; give yours another name")
        run = self._state
        run.thread, run.has_ended = None, True
        if self._cycles is not None:
            self._cycles.conclude(run)
        query, work = run.query, self.counts
        d = np.asarray(run.d) if run.number is None else run.d.take(run.number, mode="clip")
        if not run.finality.has_stopped:
            check_overflow(query, run.numbers, d, run.ceiling, run.highest_start)
        ceiling = run.ceiling_at(query.cutoff)
        history = run.finality.history(work[0], self._began, run.number)
        traffic = {
            name: now - self._traffic_before[name] for name, now in run.edges.traffic().items()
        }
        checks = {} if self._cycles is None else {"cycle_checks": self._cycles.checks}
        stats = Stats(
            partial(later_statistics, history, query.semiring, d, ceiling, work),
            method=self._name,
            parameters=({"unweighted": True} if query.hops else {}) | (parameters or {}),
            **dict(zip(("rounds", "expansions", "edges_scanned"), work, strict=True)),
            seconds=perf_counter() - self._began,
            **({"adaptive": ("step",) if self._is_paced else ()} | traffic | checks | statistics),
        )
        trace = None if self._recorder is None else self._recorder.finish(run)
        answer = new_answer(query, d, ceiling, run.number is not None and d.dtype.kind == "f")
        if self._has_late_sources:
            answer = with_arrivals(answer, run.finality.has_stopped)
        return ShortestPaths(answer, stats, trace)


class _Pause:
    def __init__(self, suspend: Any, resume: Any) -> None:
        self._suspend, self._resume = suspend, resume

    def __enter__(self) -> None:
        self._suspend()

    def __exit__(self, *_: object) -> None:
        self._resume()


def new_answer(query: Query, d: np.ndarray, ceiling: float, regrouped: bool = False) -> Answer:
    """An answer that knows how to find its parents and its ties."""
    find_parents = regrouped_parents if regrouped else parents_of
    return Answer(query, d, ceiling, find_parents, regrouped, None, Ties, _search_again)


def _search_again(answer: Answer) -> Answer:
    query, farthest = answer.query, answer.d[answer.reached].max(initial=0).item()
    graph, cutoff = query.graph, farthest * (1 + 1e-9) if type(farthest) is float else farthest
    sources, delta = inside(graph).labels.at(query.sources), quickest_step(graph)
    if query.has_offsets:
        sources, cutoff = dict(zip(sources, query.starts.tolist(), strict=True)), None
    with Search(graph, sources, min_plus, unweighted=query.hops, cutoff=cutoff) as S:
        d, A, Q = S.d, S.A, S.queue()
        while S.open(least := Q.min()):
            f = Q.pop(S.bucket_end(least, delta, since=least))
            Q.push(d(min) << min_plus(f @ A))
        again = answer_of(S.result())
    return again.departing or again
