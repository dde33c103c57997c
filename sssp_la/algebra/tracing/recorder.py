"""Writes the trace of a search, from the products that ran. It exists only on request."""

import re
import sys
from time import perf_counter
from types import FrameType
from typing import Any, NamedTuple

import numpy as np

from ...graph import inside
from ...kernels.raw import Entries
from ...results.laws import Laws
from ...results.loop import Listing, Log, State
from ...results.query import Query
from ...results.trace import Operation, Step, Trace, number_text
from .callers import caller, name_in, source_of
from .formulas import formula
from .variables import variables

#: The limits that `Trace` documents.
_DETAILED_VERTICES, _DETAILED_STEPS, _STEPS = 256, 2_000, 20_000
#: The operands of each product are kept for this many entries in all.
_OPERAND_ENTRIES = 300_000
#: The loop's variables are kept for this many in all, an array counting for three.
_VARIABLES = 30_000


class Ran(NamedTuple):
    """A product, after GraphBLAS has computed it and before it is accumulated."""

    target: Any
    mask: Any
    accum: str | None
    semiring: Laws
    operand: Any
    #: The entries that were offered.
    positions: np.ndarray
    values: Any
    matrix: Any
    plan: Any
    result: Entries


class Recorder:
    """Watches `d`, in which `ceiling` means unreached."""

    def __init__(self, query: Query, d: np.ndarray, ceiling: float, began: float) -> None:
        self._query, self._d, self._ceiling, self._began = query, d, ceiling, began
        self._laws, self._n = query.semiring, len(d)
        self._infinity = inside(query.graph).numbers.infinity if d.dtype.kind in "iu" else np.inf
        #: After `renumber`: where d holds each vertex, and the vertex at each place.
        self._number: Any = slice(None)
        self._vertex: np.ndarray | None = None
        self._steps: list[Step] = []
        self._shared: dict[Any, Any] = {}
        self._sources: dict[Any, tuple[Listing | None, str]] = {}
        self._room, self._variable_room = _OPERAND_ENTRIES, _VARIABLES
        self._log = Log() if self._n <= Log.VERTICES else None
        self._opened = State()
        self.start("")

    def start(self, phase: str) -> None:
        """d holds its first values, or holds them again."""
        sources, last = self._query.sources, self._steps[-1].round if self._steps else 0
        self._seen, self._is_final = np.zeros((2, self._n), bool)
        #: The reached vertices that may not be final yet.
        self._open = sources[:0]
        self._add(Step(last, f"d⟨s⟩ = {number_text(self._laws.one)}", phase=phase), sources[:0])
        self.change(sources)
        if self._query.never_gains:
            self.fix(sources, "source")

    def renumber(self, d: np.ndarray, number: np.ndarray, vertex: np.ndarray) -> None:
        self._d, self._number, self._vertex = d, number, vertex

    def record(self, ran: Ran, same_round: bool, threshold: float | None, phase: str) -> None:
        frame, last = caller(), self._steps[-1]
        operation = self._operation(ran, frame)
        if same_round:
            if len(self._steps) <= _STEPS:
                last.formula = sys.intern(f"{last.formula}; {operation.formula}")
                last.products = (*last.products, operation)
            return
        if threshold is not None and threshold >= min(self._infinity, sys.float_info.max):
            threshold = np.inf
        step = Step(
            last.round + 1,
            operation.formula,
            operation.semiring,
            operation.mask,
            operation.direction,
            threshold,
            ran.matrix._span,
            edges_scanned=ran.plan.scanned,
            phase=phase,
            products=(operation,),
            state=self._state(frame, operation.listing, ran.target._run),
        )
        self._add(step, self._vertices(ran.positions))
        if step.distances is not None:
            step.product = self._spread(*ran.result, ran.semiring)
            closed = ran.plan.closed
            step.masked = np.zeros(0, np.int64)
            if closed is not None:
                is_open = np.flatnonzero(~closed)
                is_open = self._of(is_open[self._is_original(is_open)])
                step.masked = np.setdiff1d(np.arange(self._n), is_open)

    def change(self, positions: np.ndarray) -> None:
        """These entries of d have changed in the present step."""
        step, changed = self._steps[-1], self._vertices(positions)
        new = changed[~self._seen[changed]]
        self._open = np.concatenate([self._open, new])
        if self._log is not None:
            self._log.add("improved", changed if self._log.thinned_from is None else new)
        self._seen[changed] = True
        if step.improved is None:
            step.improved_count += len(changed)
            return
        step.improved, step.distances = np.union1d(step.improved, changed), self._distances()
        step.improved_count = len(step.improved)

    def settle(self, best: float, rule: str) -> None:
        """Every value that is as good as `best` is final."""
        self._opened = State((), best, rule, True)
        d, end = self._d[self._open], self._steps[-1].threshold
        within = ~self._laws.beats(best, d)
        if end is not None and rule != "minimum":  # the next bucket owes nothing to this one
            within &= ~self._laws.beats(end, d)
        settled, self._open = self._open[within], self._open[~within]
        self._mark(settled, rule)

    def fix(self, positions: np.ndarray, rule: str) -> None:
        self._mark(self._vertices(positions), rule)

    def finish(self, stopped: bool) -> Trace:
        reached = np.flatnonzero(self._laws.beats(self._d[self._number], self._ceiling))
        self._mark(reached, "minimum" if stopped else "fixed point")
        return Trace(self._steps.copy(), inside(self._query.graph).labels, self._log)

    def _state(self, frame: FrameType, listing: Listing | None, run: Any) -> State | None:
        opened = self._opened
        if opened.is_fresh:
            self._opened = opened._replace(is_fresh=False)
        if len(self._steps) >= _DETAILED_STEPS:
            return None
        if self._variable_room < 0:
            return opened
        found = variables(frame, listing.names if listing else None, run)
        self._variable_room -= sum(1 + 2 * (x.positions is not None) for x in found)
        return opened._replace(variables=found)

    def _operation(self, ran: Ran, frame: FrameType) -> Operation:
        def called(row: Any, then: str = "") -> str:
            default = "v" if hasattr(row, "_name") else "f"
            return getattr(row, "_name", None) or name_in(frame, row, default, then)

        target, plan, A = called(ran.target), ran.plan, ran.matrix
        mask, operand = "", called(ran.operand, "@" if plan.rows is None else "")
        if ran.mask is not None:
            mask = "¬" * ran.mask._complemented + called(ran.mask._of)
        elif plan.closed is not None:
            mask = "level" if A._is_full else f"{target} > {number_text(plan.floor)}"
        suffix = re.search(r"_([LH]|\d+)$", A.name)  # a part of A goes by its variable
        matrix = name_in(frame, A, A.name) if suffix else A.name
        sides = (operand, matrix) if plan.rows is None else (f"{matrix}ᵀ", operand)
        if (place := (frame.f_code, frame.f_lasti)) not in self._sources:
            self._sources[place] = source_of(frame)
        parts = (
            formula(target, mask, ran.accum, sides[0], ran.semiring.name, sides[1]),
            *(target, mask, ran.accum or "", ran.semiring.name, operand, matrix),
            *("push" if plan.rows is None else "pull", frame.f_code.co_filename, frame.f_lineno),
            *self._sources[place],
            {"_L": "light", "_H": "heavy"}.get(A.name[-2:], ""),
        )
        self._room -= 2 * self._n
        if self._n > _DETAILED_VERTICES or self._room < 0:
            if len(self._shared) > _DETAILED_STEPS:
                self._shared.clear()
            return self._shared.setdefault(parts, Operation(*parts))
        operation = Operation(*parts)
        leaves = self._can_leave(ran.positions)
        operation.offered = self._spread(ran.positions[leaves], ran.values[leaves], ran.semiring)
        if ran.target._values is not ran.target._run.d:
            operation.before, self._room = np.asarray(ran.target, np.float64), self._room - self._n
        operation.result = self._spread(*ran.result, ran.semiring)
        if self._vertex is not None or not A._edges.is_within(inside(self._query.graph).edges):
            tails, heads, weights = A._entries()
            self._room -= 3 * len(tails)
            operation.edges = self._of(tails), self._of(heads), weights.astype(np.float64)
        return operation

    def _spread(self, positions: np.ndarray, values: np.ndarray, laws: Laws) -> np.ndarray:
        """By position, as float64. A product with a full vector holds infinity for "no entry"."""
        absent = np.inf if laws.multiply == "pair" and self._laws.is_min_plus else laws.zero
        spread, given = np.full(self._n, absent, np.float64), values < np.array(self._infinity)
        if values.dtype.kind == "f":
            given = values != absent
        spread[self._of(positions)[given]] = values[given]
        return spread

    def _distances(self) -> np.ndarray:
        d = self._d[self._number]
        return np.where(self._laws.beats(d, self._ceiling), d, np.float64(self._laws.zero))

    def _of(self, positions: np.ndarray) -> np.ndarray:
        return positions.astype(np.int64) if self._vertex is None else self._vertex[positions]

    def _vertices(self, positions: np.ndarray) -> np.ndarray:
        return positions if self._vertex is None else np.unique(self._vertex[positions])

    def _is_original(self, positions: np.ndarray) -> np.ndarray:
        """False at the copies that hold the out-edges of vertices closed to through traffic."""
        if self._vertex is None:
            return np.ones(len(positions), bool)
        same: np.ndarray = self._number[self._vertex[positions]] == positions
        return same

    def _can_leave(self, positions: np.ndarray) -> np.ndarray:
        """False at the vertices that have such a copy."""
        closed = inside(self._query.graph).no_through
        if self._vertex is None or closed is None:
            return np.ones(len(positions), bool)
        return ~(np.isin(self._vertex[positions], closed) & self._is_original(positions))

    def _mark(self, vertices: np.ndarray, rule: str) -> None:
        vertices, step = vertices[~self._is_final[vertices]], self._steps[-1]
        self._is_final[vertices] = True
        if len(vertices):
            if self._log is not None:
                self._log.add("final", vertices)
            step.final_counts[rule] = step.final_counts.get(rule, 0) + len(vertices)
            if step.final is not None:
                step.final[rule] = np.union1d(step.final.get(rule, vertices), vertices)

    def _add(self, step: Step, frontier: np.ndarray) -> None:
        step.frontier_size, step.seconds = len(frontier), perf_counter() - self._began
        if self._n <= _DETAILED_VERTICES and len(self._steps) < _DETAILED_STEPS:
            step.frontier, step.improved, step.final = np.sort(frontier), frontier[:0].copy(), {}
            step.distances = self._distances()
        if self._log is not None:
            if len(self._steps) <= _STEPS:
                self._log.begin()
            if self._log.thinned_from is None and len(self._steps) < _STEPS:
                self._log.add("frontier", frontier)
            elif self._log.thinned_from is None:
                self._log.thinned_from = _STEPS
        if len(self._steps) < _STEPS:
            self._steps.append(step)
            return
        if len(self._steps) == _STEPS:
            self._steps.append(Step(0, "all later rounds"))
        rest = self._steps[-1]
        rest.round, rest.seconds = step.round, step.seconds
        rest.frontier_size += step.frontier_size
        rest.edges_scanned += step.edges_scanned
