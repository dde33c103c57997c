"""`Search`: one run of one algorithm. It handles the options that all algorithms share."""

import math
import sys
from contextlib import AbstractContextManager
from fractions import Fraction
from functools import partial
from threading import get_ident
from time import perf_counter
from typing import Any, Unpack

import numpy as np

from .._cached import cached_property
from ..analysis.arrivals import refuse_late_sources, with_arrivals
from ..analysis.cycles import too_low
from ..analysis.defaults import quickest_step
from ..analysis.forests import regrouped_parents
from ..analysis.overflow import check_overflow, check_targets
from ..analysis.parents import parents_of
from ..analysis.ties import Ties
from ..errors import NegativeCycleError, ParameterError, not_on_gpu
from ..graph import Adjacency, GraphLike, inside
from ..graph.adjacency import tree_matrix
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
    """One search from the sources `s`. It holds the matrix, the distances and the options.

    Write the loop of an algorithm inside the search's `with` block. `S.A` is the matrix, `S.d` is
    the vector of the best values so far, and `S.sources` is the first frontier. `S.result()` ends
    the search. Products run only inside the block, on the thread that entered it.

    Parameters
    ----------
    A
        A `Graph`, or anything that `Graph` accepts. `A[u, v]` is the weight of the edge u → v.
    s
        The label of the source, a list, set or array of several labels, or a dict that gives each
        source its starting value.
    semiring
        A `Semiring`, a semiring of GraphBLAS, or a name such as "max_min". It decides the value at
        the sources, which weights are allowed, and which route is best.
    name
        The name of the method in the statistics. The default is the name of the calling function.
    signed
        True allows negative weights. False refuses them, for an algorithm that would go wrong.
    device
        None or "cpu" for the CPU. "cuda" keeps the vectors on a GPU, where only the statements of
        DAWN's breadth-first search can run.
    **options
        `targets`, `cutoff`, `unweighted`, `direction`, `threads`, `trace` and `progress`, as for
        `shortest_paths`.

    Raises
    ------
    VertexError
        If a source or a target is not in the graph.
    NegativeWeightError
        If a weight is negative, and `signed` is False or the semiring needs weights of 0 or more.
    ParameterError
        If an argument has a value that is not allowed, or the semiring does not allow a weight.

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

    def __exit__(self, kind: Any, error: Any, trace: Any) -> None:
        super().__exit__(kind, error, trace)
        if isinstance(error, NegativeCycleError) and self._recorder is not None:
            self._attach_trace(error, self._recorder)

    def _attach_trace(self, error: NegativeCycleError, recorder: Recorder) -> None:
        """If this search found the cycle, give the error the rounds so far for the player."""
        if self._cycles is None or error is not self._cycles.error:
            return
        run, self._cycles.error = self._state, None
        error.trace = recorder.finish_at_cycle(error.cycle)
        answer = Answer(run.query, run.d, run.ceiling, lambda _: np.full(run.graph.n, -1))
        stats = Stats(dict, method=self._name, parameters={}, rounds=run.counts.rounds)
        error.trace.unfinished = ShortestPaths(answer, stats, error.trace)

    def paused(self) -> AbstractContextManager[Any]:
        """Return a `with` block that leaves the search for a moment.

        A generator should yield inside this block, so that its caller's code runs without the
        search's limit on threads. No product of this search can run in the block.
        """
        return _Pause(self._suspend, self._resume)

    @property
    def targets(self) -> Frontier:
        """The frontier of d at the targets, whether they have been reached or not."""
        targets = self._state.query.targets
        return self._frontier(
            Selection(self._values, np.empty(0, np.int64) if targets is None else targets.copy())
        )

    def vector(self, start: Any = None, name: str | None = None) -> Vector:
        """Make another vector of this search.

        Parameters
        ----------
        start
            None gives an empty vector for the search's own semiring, and a `Semiring` gives an
            empty vector for that semiring. False, True or a Boolean array gives a Boolean vector,
            which is useful as a mask. A number, or an array with a number for each position, gives
            a vector of counts, which suits the semirings whose addition is plus.
        name
            The name of the vector in a trace. The default is the name of the variable that holds
            the vector.

        Raises
        ------
        ParameterError
            If `start` is anything else, or holds NaN or an integer that float64 would round.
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
        """Make a priority queue of the vertices that are waiting to be expanded.

        Parameters
        ----------
        form
            How the queue is stored, which changes only the speed. With "array", each pop reads all
            the waiting vertices. With "tournament", the queue keeps the least key of each block of
            vertices, and a pop reads only the blocks that it takes from. "auto" starts as an array,
            and becomes a tournament when that would have been quicker.
        keys
            What orders the queue. None stands for d. It may be another vector of d's number type,
            or a sum such as `d + h`, where h is a vector or an array by position. The queue works
            out such a sum again at each push.
        paced
            False makes `pop` return all that was asked for. With True or "count", `pop` may return
            only the nearest part, whose size adapts to the search. That size is a range of
            distances for True, and a number of vertices for "count". Only a queue that is ordered
            by d under `min_plus` can be paced.
        holding
            The vertices that the queue starts with, as labels, a frontier or a vector. None stands
            for the sources. If `holding` is given, the frontiers that the queue returns show the
            values of the vector in `keys`, and not those of d.

        Raises
        ------
        ParameterError
            If an argument is not among these values, or the search is on a GPU.
        VertexError
            If `holding` has a label that is not in the graph.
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
        """Return the greatest value that d can hold in the bucket that contains `distance`.

        The buckets are the ranges [iΔ, (i+1)Δ), where Δ is `delta`. With `since`, the bucket is
        [since, since + Δ) instead. The result is never less than `distance`, so popping at the
        result always makes progress. Raises `ParameterError` unless `distance` is finite and
        `delta` is above 0.
        """
        numbers, width = self._state.numbers, delta
        if not (delta > 0 and -math.inf < distance < math.inf):
            raise ParameterError(
                f"a bucket needs a finite distance and a width above 0; got {distance} and {delta}"
            )
        if numbers.integral and isinstance(delta, float) and delta < math.inf:
            width = Fraction(delta)  # type: ignore[assignment]  # A float could round the end.
        start = distance - distance % width if since is None else since
        self._state.threshold = end = max(numbers.below(start + width), distance)
        return end

    def open(self, best: Any = None, rule: str = "minimum") -> bool:
        """Return whether work remains. A loop that uses this as its test stops at its targets.

        Once all targets are final, this removes the values that are not final from d, and returns
        False.

        Parameters
        ----------
        best
            The best value that is still waiting to be expanded, such as `Q.min()`, or the frontier
            of all the waiting entries. Every value that is as good as `best` is marked final,
            unless an edge can improve a route, as a negative weight can. A loop that uses `fix`
            leaves `best` out, and the result is then True until every target has been fixed.
        rule
            Any string, which a trace gives as the reason why the values are final. The library's
            algorithms use "minimum", "bucket", "window" and "level". With any rule but "minimum",
            the trace marks values as final only up to the last threshold that was popped.

        Raises
        ------
        ParameterError
            If `best` is a whole vector.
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
        """A Boolean vector of the vertices that `fix` has declared final."""
        return self.vector(False, "fixed")

    def fix(self, f: Frontier, rule: str) -> Frontier:
        """Declare d final at the vertices of the frontier f, and return the newly fixed entries.

        Vertices that are unreached, or were fixed before, are left out. The search trusts the
        declaration. `rule` is any string that names the reason, for the trace and for `fixed_by`.
        The library's algorithms use "source", "minimum", "predecessors", "in-weight" and
        "out-weight". Raises `ParameterError` if f belongs to another search, or the search is on a
        GPU.
        """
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
        """A dict from each rule to the number of vertices that `fix` has fixed by that rule."""
        return dict(self._state.finality.counts)

    def check_cycles(self, f: Frontier) -> bool:
        """Look for a negative cycle from time to time. Call this after every round.

        f is the frontier that the round returned. The search looks at calls number 4, 8, 16, … and
        n, and with float weights also when f is empty. It raises `NegativeCycleError` if it finds a
        negative cycle. The result is False if distances have fallen around a cycle only because
        float sums were rounded, and True otherwise.
        """
        return self._cycles is None or self._cycles.check(self._state, bool(f))

    def restart(self, phase: str, *, round_up: bool = False) -> None:
        """Give d its starting values again, and give the name `phase` to the products that follow.

        With `round_up=True`, each float sum of a min-plus product is then raised to the next float,
        so that rounding cannot lower the distances around a cycle. Raises `ParameterError` if the
        search has ended or is on a GPU.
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
        """Return the matrix that holds only the best edge into each reached vertex.

        Raises `NegativeCycleError` if those edges form a negative cycle, and `ParameterError` if
        the search is on a GPU.
        """
        run, A = self._state, self._state.edges
        run.refuse_on_gpu("S.tree")
        if self._cycles is None:
            parents = new_answer(run.query, run.d, run.ceiling).parents
        elif (parents := self._cycles.parents(run)) is None:
            raise too_low()
        T = Adjacency(tree_matrix(A, parents), A.lightest, A.heaviest, name="T")
        return Matrix(Operand(run, T, "T"))

    def result(self, parameters: dict[str, Any] | None = None, **statistics: Any) -> ShortestPaths:
        """End the search, and return d as a `ShortestPaths`.

        Parameters
        ----------
        parameters
            A dict of the algorithm's parameters, which becomes `stats.parameters`.
        **statistics
            Further statistics to put in the result's `stats`.

        Raises
        ------
        ParameterError
            If a statistic is called `method`, `rounds`, `expansions`, `edges_scanned` or `seconds`.
            The search sets those itself.
        DistanceOverflowError
            If a distance does not fit its number type.
        NegativeCycleError
            If a loop on float weights has ended on a negative cycle whose gain was rounded away.
        """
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
        check = check_targets if run.finality.has_stopped else check_overflow
        check(query, run.numbers, d, run.ceiling, run.highest_start)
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
    """Make an `Answer` from d, with the functions that find its parents and its tied routes."""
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
