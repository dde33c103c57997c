"""`check_solver`, which runs a solver on many cases and shrinks the cases on which it fails."""

import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple, Protocol

import numpy as np

from ..errors import ParameterError
from ..progress import progress_bar
from ..results.query import positive_number
from .case import Case
from .claim import Claim, checked_rtol
from .comparison import compare
from .corpus import likely_mistake
from .function import KINDS, Function, Supervisor
from .shrink import shrink
from .syllabus import MOST_BUCKETS, Skipped, Syllabus
from .verdict import Counterexample, SolverReport
from .worker import Reply

#: On a graph with at most this many vertices, a call takes less time than starting it does.
_SMALL = 12
#: How often a failing case is run again, to see whether the answer is always the same.
_REPEATS = 6
#: The time limit for shrinking. The limit is extended if the solver is slow.
_SHRINK_SECONDS = 5
#: The check ends after this many different failures, or when known failures have recurred this
#: often. A recurring exception is not counted, because a later case may still show a wrong answer.
_MOST_FAILURES, _MOST_RECURRENCES = 3, 12


class Solver(Protocol):
    """What the check needs from a solver, whether that is a Python function or a program."""

    #: The number that the solver uses for the first vertex, which is 0 or 1.
    first_id: int

    def start(self, seconds: float) -> Reply: ...
    def run(self, case: Case, seconds: float) -> Reply: ...
    def reproduction(self, case: Case) -> str: ...


def check_solver(
    solver: Callable[..., Any],
    graphs: Any = None,
    *,
    kind: str = "graphblas",
    unweighted: bool = False,
    negative: bool = False,
    symmetric: bool = False,
    rtol: float = 1e-9,
    timeout: float = 10,
) -> SolverReport:
    """Test a shortest-path function, and find a small graph on which it fails, if there is any.

    The function is run on about 260 built-in graphs. It runs in another process, so a crash or an
    endless loop is reported and cannot harm your program. That process has your own permissions,
    and is not a sandbox. docs/verification.md has examples and details.

    Parameters
    ----------
    solver
        The function to test. It is called as `solver(A, s)`, with a matrix and the index of the
        source. If it requires a third argument, or has an argument named `delta`, it also receives
        a bucket width Δ. It must return the distances, with or without parents, in a form that
        `verify` accepts.
    graphs
        Graphs of your own, which are tried after the built-in graphs. Give a graph, a file, a
        folder, or a list of these. A graph that cannot be used is listed in the report's `skipped`.
        If none of the graphs can be used, the report counts as false.
    kind
        The type of `A`: "graphblas" for a `graphblas.Matrix`, or "scipy" for a
        `scipy.sparse.csr_array`. The entries are always float64.
    unweighted
        If True, the solver must count the edges on each route and ignore the weights.
    negative
        If True, the solver is also tested on negative weights. When the source reaches a negative
        cycle, the solver must raise an exception, return None, or give the vertices of the cycle
        the distance -inf.
    symmetric
        If True, the solver is given only symmetric matrices, which are undirected graphs. This
        cannot be combined with `negative`.
    rtol
        The relative error that a distance may have, which must be at least 0 and less than 1.
    timeout
        The number of seconds allowed for one call of the solver, which must be above 0.

    Returns
    -------
    SolverReport
        The report counts as true if the solver passed. Otherwise its text says what is wrong, and
        its `counterexample` holds a small graph on which the solver fails.

    Raises
    ------
    ParameterError
        If the solver cannot be pickled or loaded in the other process, if it takes other arguments
        than those above, or if an option has a value that is not allowed.

    Examples
    --------
    >>> from scipy.sparse.csgraph import dijkstra
    >>> report = check_solver(lambda A, s: dijkstra(A, indices=s).round(), kind="scipy")
    >>> bool(report), report.counterexample.expected, report.counterexample.got
    (False, array([0. , 0.1]), array([0., 0.]))
    """
    if not callable(solver):
        raise ParameterError(f"the solver must be a function; got {type(solver).__name__}")
    if kind not in KINDS:
        raise ParameterError(f"kind must be one of {KINDS}; got {kind!r}")
    limits = checked_rtol(rtol), positive_number("timeout", timeout)
    with Supervisor() as supervisor:
        function = Function(solver, kind, supervisor)
        report = examine(function, Syllabus(graphs, unweighted, negative, symmetric), *limits)
    if report.verdict == "unusable":
        raise ParameterError(f"the solver {report.problem}")
    return report


def examine(
    solver: Solver, syllabus: Syllabus, rtol: float, timeout: float, progress: bool | None = None
) -> SolverReport:
    loaded = solver.start(timeout)
    if loaded.fault:
        return SolverReport(loaded.fault, loaded.text, 0, 0, syllabus.skipped)
    cases = syllabus.cases(loaded.takes_delta)
    examiner = _Examiner(solver, rtol, timeout, syllabus.symmetric)
    with progress_bar(len(cases), "check", " cases", shown=progress) as bar:
        for case in cases:
            examiner.try_case(case)
            if examiner.has_seen_enough():
                break
            bar.update()
    passed = examiner.passed
    done = len(passed), len({case.name for case in passed}), syllabus.skipped + examiner.skipped
    largest = max((case.n for case in passed), default=0)
    if examples := examiner.counterexamples:
        first = examples[0]
        return SolverReport(first.verdict, first.problem, *done, first, tuple(examples), largest)
    if syllabus.lacks_graphs:
        return SolverReport("unchecked", "none of the graphs given could be used", *done)
    return SolverReport("right", "", *done, largest=largest)


class _Failure(NamedTuple):
    case: Case
    reply: Reply

    @property
    def kind(self) -> tuple[Any, ...]:
        """A key that is equal for failures which probably have the same cause.

        A wrong answer on a graph without edges gets a different key than other wrong answers.
        """
        is_wrong = self.reply.fault == "wrong"
        return *_sort(self.reply), self.reply.place, is_wrong and not len(self.case.tails)


class _Examiner:
    def __init__(self, solver: Solver, rtol: float, timeout: float, symmetric: bool) -> None:
        self.solver, self.rtol, self.timeout, self.symmetric = solver, rtol, timeout, symmetric
        #: The cases that the solver passed before its first failure.
        self.passed: list[Case] = []
        self.skipped: list[Skipped] = []
        self.counterexamples: list[Counterexample] = []
        self.known_kinds: set[tuple[Any, ...]] = set()
        self.recurrences = 0
        #: The case with the most vertices that the solver has passed, and the seconds that it took.
        self.yardstick: tuple[Case, float] | None = None
        #: The longest that a call has taken and still ended.
        self.slowest = 0.0
        #: Whether a slow call on a small graph is treated as an endless loop before the timeout has
        #: passed. This becomes False after the first such call turns out to be merely slow.
        self.hasty = True

    def try_case(self, case: Case) -> None:
        if any(case.name == skipped.name for skipped in self.skipped):
            return
        if (failure := self._smallest_failure(case)) is None:
            return
        if failure.kind not in self.known_kinds:
            self.counterexamples.append(self._counterexample(case, failure))
        self.known_kinds |= {failure.kind, failure._replace(case=case).kind}

    def has_seen_enough(self) -> bool:
        """After an endless loop or an unstable answer, further calls would tell little."""
        verdicts = [example.verdict for example in self.counterexamples]
        is_enough = len(verdicts) >= _MOST_FAILURES or self.recurrences >= _MOST_RECURRENCES
        return is_enough or "timeout" in verdicts or "unstable" in verdicts

    def _may_be_slow_on(self, case: Case) -> bool:
        """Whether a running time that grows like n³ or m² would explain a timeout on this case."""
        if not case.may_time_out or self.yardstick is None:
            return case.may_time_out
        smaller, seconds = self.yardstick
        edges = len(case.tails) / max(len(smaller.tails), 1)
        return seconds * max((case.n / smaller.n) ** 3, edges**2) > self.timeout / 2

    def _counterexample(self, origin: Case, failure: _Failure) -> Counterexample:
        """Make the counterexample. An exception or a crash has its own message and gets no hint."""
        case, reply = failure
        mistake = likely_mistake(origin, case) if reply.fault in ("wrong", "timeout") else ""
        case = replace(case, mistake=mistake)
        return Counterexample(case, reply, self.solver.first_id, self.solver.reproduction)

    def _smallest_failure(self, case: Case) -> _Failure | None:
        """Run a case, and return the smallest version of the case on which the solver fails.

        The result is None if the solver is right, or fails in a way that is already known. A
        suspected endless loop is shrunk with a short time limit, and only the smallest case is
        given the full timeout. An endless loop therefore costs the full timeout only once.
        """
        small = case.n <= _SMALL and case.buckets <= MOST_BUCKETS
        patience = self._patience(1) if self.hasty and small else self.timeout
        began = time.monotonic()
        reply = self._judged(case, patience, 2 if small and case.mistake else 1)
        if reply.fault == "timeout" and self._may_be_slow_on(case):
            reason = f"the solver {reply.text}, so it is not checked on this large graph"
            self.skipped.append(Skipped(case.name, reason))
            return None
        if reply.fault == "timeout" and patience < self.timeout:
            if (failure := self._shrunk(_Failure(case, reply))) is not None:
                return failure
            self.hasty, reply = False, self._judged(case, self.timeout)
        if not reply.fault:
            if self.yardstick is None or case.n > self.yardstick[0].n:
                self.yardstick = case, time.monotonic() - began
            self.passed += [] if self.counterexamples else [case]
            return None
        if _Failure(case, reply).kind in self.known_kinds:
            self.recurrences += reply.fault != "error"
            return None
        if reply.fault != "timeout":
            again = self._afresh(case)
            if not again.fault:
                text = f"it was right in a new process, but after other calls: {reply.text}"
                return _Failure(case, reply._replace(fault="unstable", text=text))
            reply = again
        return self._shrunk(_Failure(case, reply)) or _Failure(case, reply)

    def _shrunk(self, failure: _Failure) -> _Failure | None:
        """The smallest case that fails in the same way, if it does so in a new process too."""
        repeats = _REPEATS if failure.reply.fault == "unstable" else 1

        def fails(case: Case) -> bool:
            found = _Failure(case, self._judged(case, self._patience(0.2), repeats))
            return _sort(found.reply) == _sort(failure.reply) and found.kind not in self.known_kinds

        seconds = _SHRINK_SECONDS + min(100 * self.slowest, 60)
        case = shrink(failure.case, fails, seconds, self.symmetric)
        reply = self._afresh(case, repeats * _REPEATS)
        return _Failure(case, reply) if reply.fault else None

    def _patience(self, least: float) -> float:
        return min(least + 3 * self.slowest, self.timeout)

    def _afresh(self, case: Case, repeats: int = _REPEATS) -> Reply:
        self.solver.start(self.timeout)
        return self._judged(case, self.timeout, repeats if self.slowest < 0.2 else 2)

    def _judged(self, case: Case, seconds: float, repeats: int = 1) -> Reply:
        """Run the case `repeats` times, and return a reply that has a fault if any call had one."""
        first = self._once(case, seconds)
        for _ in range(0 if first.fault in ("timeout", "crash") else repeats - 1):
            later = self._once(case, seconds)
            if later.fault in ("timeout", "crash"):
                return later
            if later.fault != first.fault or (first.fault == "wrong" and later.text != first.text):
                wrong = first if first.fault else later
                text = f"the same call gave different answers; in one, {wrong.text}"
                return wrong._replace(fault="unstable", text=text)
        return first

    def _once(self, case: Case, seconds: float) -> Reply:
        start = time.monotonic()
        reply = self.solver.run(case, seconds)
        if reply.fault not in ("timeout", "crash"):
            self.slowest = max(self.slowest, time.monotonic() - start)
        d = reply.distances
        if case.has_negative_cycle:
            if reply.declined or (d is not None and (d[case.expected == -np.inf] == -np.inf).all()):
                return Reply()
            text = "it gave distances, but the source reaches a negative cycle"
            return reply if reply.fault else reply._replace(fault="wrong", text=text)
        if reply.fault or d is None or (reply.parents is None and (d == case.expected).all()):
            return reply
        first_id = self.solver.first_id
        answer = d if reply.parents is None else (d, reply.parents)
        claim = Claim(case.graph(first_id), case.source + first_id, answer, self.rtol, case.hops)
        report = compare(claim)
        return reply if report else reply._replace(fault="wrong", text=str(report))


def _sort(reply: Reply) -> tuple[str, str]:
    """Return what shrinking must not change, which is the fault and the type of any exception."""
    return reply.fault, reply.text.partition(":")[0] if reply.fault == "error" else ""
