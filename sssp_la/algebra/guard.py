"""Stops a loop that cannot converge, whoever wrote it."""

from typing import Any

import numpy as np

from ..analysis.cycles import RoundingCycle, parents_without_cycle, push_guarded, push_rounding_up
from ..errors import DistanceOverflowError, ParameterError
from ..graph import Adjacency
from ..graph.adjacency import tree_matrix
from ..kernels.queue_forms import NOTHING
from .matrices import Matrix
from .product import Changes
from .run import Run
from .semirings import min_plus
from .vectors import Vector

#: A loop is given up once one entry has changed this many more times than there are vertices.
_PATIENCE = 1000


class Watch:
    """Is called after each product of a loop that has gone on for long, or that could diverge."""

    def __init__(self) -> None:
        #: For each vector, how often each entry has changed.
        self._changes: dict[int, np.ndarray] = {}
        self._idle, self._operand = 0, NOTHING

    def __call__(self, v: Vector, f: Any, changes: Changes) -> Changes:
        run, changed = v._run, changes[0]
        if (counts := self._changes.get(id(v._values))) is None:
            counts = self._changes[id(v._values)] = np.zeros(len(run.d), np.int32)
        counts[changed] += 1
        self._idle = self._idle + 1 if f._at is self._operand and not len(changed) else 0
        self._operand = f._at
        most = len(run.d) + _PATIENCE
        if self._idle > most or counts[changed].max(initial=0) > most:
            raise ParameterError(
                f"the loop has not converged after {run.products:,} products: under "
                f"{run.query.semiring.name} a cycle may improve a route for ever, or the loop may "
                "lack its mask or its accumulator"
            )
        return changes

    def conclude(self, d: Vector) -> None:
        """The loop has ended."""


class SignedWatch(Watch):
    """For min.+ with negative weights."""

    def __init__(self, run: Run, A: Adjacency) -> None:
        super().__init__()
        self._A, self._improved_in, self._products, self._next = A, np.zeros(A.n, np.int64), 0, 4
        if run.numbers.tight and run.numbers.integral:
            run.careful_push, run.direction = push_guarded, "push"

    def __call__(self, v: Vector, f: Any, changes: Changes) -> Changes:
        run = v._run
        if v._values is run.d:
            self._improved_in[changes[0]] = self._products = self._products + 1
            is_due = self._products >= self._next or self._products == self._A.n
            if run.underflow or (is_due and len(changes[0])):
                self._next = 2 * self._products
                self._check(v)
        elif v._values.dtype.kind == "i" and v._laws.is_min_plus:
            lowest = v._values[changes[0]].min(initial=0)
            if run.underflow or lowest < -run.numbers.infinity:
                raise _too_low()
        if run.finished:
            return NOTHING, None
        return super().__call__(v, f, changes) if run.products > 2 * self._A.n else changes

    def conclude(self, d: Vector) -> None:
        """Integers that have stopped falling prove that there is no such cycle. Floats do not."""
        if not (d._run.numbers.integral or d._run.finished):
            self._check(d)

    def _check(self, d: Vector) -> None:
        run = d._run
        try:
            parents_without_cycle(run, self._A, self._improved_in)
        except RoundingCycle:
            if run.careful_push is not None:
                raise _too_low() from None
            self._start_again(d)

    def _start_again(self, d: Vector) -> None:
        """Find the tree with sums rounded up, and then add up along it as usual."""
        run, A = d._run, self._A
        asked, run.direction, run.careful_push = run.direction, "push", push_rounding_up
        run.watch = watch = SignedWatch(run, A)
        _from_the_sources(d, Matrix(run, A, "A"), "restart, with sums rounded up")
        tree = tree_matrix(A, parents_without_cycle(run, A, watch._improved_in))
        run.direction, run.careful_push, run.watch = asked, None, Watch()
        T = Matrix(run, Adjacency(tree, A.lightest, A.heaviest, name="T"), "T")
        _from_the_sources(d, T, "restart, along the tree")
        run.finished = True


def _too_low() -> DistanceOverflowError:
    return DistanceOverflowError(
        "a distance is too far below 0 to fit its type; scale the weights down, and look for a "
        "negative cycle"
    )


def _from_the_sources(d: Vector, A: Matrix, phase: str) -> None:
    run = d._run
    run.start()
    run.phase, run.threshold = phase, None
    if run.recorder is not None:
        run.recorder.start(phase)
    f = d[run.query.sources]
    while f:
        f = d(min) << min_plus(f @ A)
