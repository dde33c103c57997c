"""Records the formula and the counts of each round. This is the whole trace of `Searches`."""

import re
import sys
from time import perf_counter
from types import FrameType
from typing import Any

import numpy as np

from ...graph import inside
from ...kernels.blocks import HeadRange
from ...kernels.raw import mirrored
from ...results.loop import Listing
from ...results.trace import Operation, Step, Trace, number_text
from ..execution.many_searches import Routes
from ..execution.run import Run
from ..execution.selections import Everything, Selection, size_of
from ..execution.stores import Store
from ..execution.watchers import Statement, Watcher
from .callers import caller, name_in, source_of
from .formulas import formula

#: Rounds beyond this many are added up into one last step, as `Trace` documents.
MOST_STEPS = 20_000
#: Products that are described alike share one `Operation`. At most this many are remembered.
_SHARED_OPERATIONS = 2_000


class StepRecorder(Watcher):
    def __init__(self, run: Run, began: float) -> None:
        self._began, self._scanned = began, 0
        self._steps: list[Step] = []
        self._shared: dict[Any, Operation] = {}
        self._sources: dict[Any, tuple[Listing | None, str]] = {}
        self.started(run, None)

    def started(self, run: Run, phase: str | None) -> None:
        start = "offsets" if run.query.has_offsets else number_text(run.query.semiring.one)
        if phase is None:
            self._steps.clear()
        name = "D" if run.is_many else "d"
        step = Step(
            self._steps[-1].round if self._steps else 0, f"{name}⟨s⟩ = {start}", phase=phase or ""
        )
        step.improved_count = len(run.query.sources) if run.is_many else 0
        self._add(step)

    def computed(self, run: Run, statement: Statement) -> None:
        frame, last = caller(), self._steps[-1]
        operation = self._operation(run, statement, frame)
        scanned, self._scanned = run.counts.scanned() - self._scanned, run.counts.scanned()
        if not statement.begins_round:
            if len(self._steps) <= MOST_STEPS:
                last.formula = sys.intern(f"{last.formula}; {operation.formula}")
                last.products = (*last.products, operation)
            return
        threshold, A = run.threshold, statement.matrix
        if threshold is not None and threshold >= min(run.numbers.infinity, sys.float_info.max):
            threshold = np.inf
        step = Step(last.round + 1, operation.formula, operation.semiring, operation.mask)
        step.direction, step.threshold, step.phase = operation.direction, threshold, run.phase
        step.edges_scanned, step.products = scanned, (operation,)
        if A.block is None and not isinstance(A, Routes):
            step.weights = A.edges.span
        self._describe(run, step, statement, frame)
        self._add(step)

    def written(self, run: Run, statement: Statement, changed: Selection) -> None:
        self.assigned(run, statement.target, changed)

    def assigned(self, run: Run, store: Store, where: Selection) -> None:
        if store.values is run.d:
            self._steps[-1].improved_count += size_of(where)

    def checked_for_cycles(self, run: Run) -> None:
        self._steps[-1].cycle_checks += 1

    def finish(self, run: Run) -> Trace:
        return Trace(self._steps.copy(), inside(run.graph).labels)

    def _describe(self, run: Run, step: Step, statement: Statement, frame: FrameType) -> None:
        """Add what is known about the frontier and the result."""
        step.frontier_size = size_of(statement.offered)

    def _add(self, step: Step) -> None:
        step.seconds = perf_counter() - self._began
        if len(self._steps) < MOST_STEPS:
            self._steps.append(step)
            return
        if len(self._steps) == MOST_STEPS:
            self._steps.append(Step(0, "all later rounds"))
        rest = self._steps[-1]
        rest.round, rest.seconds = step.round, step.seconds
        rest.frontier_size += step.frontier_size
        rest.edges_scanned += step.edges_scanned

    def _operation(self, run: Run, statement: Statement, frame: FrameType) -> Operation:
        """Describe a product in the names that the calling code has for its operands."""
        A, is_pull = statement.matrix, statement.plan.rows is not None
        target = _name_of(frame, statement.target)
        operand = _name_of(frame, statement.frontier, "" if is_pull else "@")
        mask = _mask_text(frame, statement, target)
        is_part = re.search(
            r"_([LH]|\d+)$", A.name
        )  # A part of A goes by the name of its variable.
        matrix = name_in(frame, A, A.name) if is_part else A.name
        semiring = statement.semiring
        if is_pull and not run.is_many:
            semiring = mirrored(semiring)
            sides = matrix + "ᵀ" * (not statement.backward), operand
        else:
            sides = operand, matrix + "ᵀ" * statement.backward
        if (place := (frame.f_code, frame.f_lasti)) not in self._sources:
            self._sources[place] = source_of(frame)
        parts = (
            formula(target, mask, statement.accum, sides[0], semiring, sides[1]),
            *(target, mask, statement.accum or "", semiring, operand, matrix),
            *("pull" if is_pull else "push", frame.f_code.co_filename, frame.f_lineno),
            *self._sources[place],
            {"_L": "light", "_H": "heavy"}.get(A.name[-2:], ""),
        )
        if len(self._shared) > _SHARED_OPERATIONS:
            self._shared.clear()
        return self._shared.setdefault(parts, Operation(*parts, backward=statement.backward))


def _name_of(frame: FrameType, state: Store | Selection, then: str = "") -> str:
    if isinstance(state, Selection) and type(state.packed) is Everything:
        state = state.store
    if isinstance(state, Store):
        return state.name or name_in(frame, state, "V" if state.run.is_many else "v", then)
    return name_in(frame, state, "F" if state.run.is_many else "f", then)


def _mask_text(frame: FrameType, statement: Statement, target: str) -> str:
    """The mask that was written, or else the one that the kernel worked under."""
    if statement.mask is not None:
        return "¬" * statement.mask.is_complemented + _name_of(frame, statement.mask.of)
    if type(statement.matrix.block) is HeadRange:
        return "level"
    floor = statement.plan.floor
    return "" if floor is None else f"{target} > {number_text(floor)}"
