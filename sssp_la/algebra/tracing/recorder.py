"""Records the trace of a single search, which adds vertices and vectors to the counts of a step."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from types import FrameType
from typing import Any

import numpy as np

from ...graph import inside
from ...graph.adjacency import Entries
from ...kernels.blocks import Block, HeadRange
from ...results.laws import Laws
from ...results.loop import Listing, Log, State
from ...results.trace import Operation, Step, Trace
from ..execution.run import Run
from ..execution.selections import Selection
from ..execution.stores import Store
from ..execution.watchers import Statement
from .steps import MOST_STEPS, StepRecorder
from .variables import variables

#: Vertices and vectors are kept for graphs up to this size and for this many steps.
_DETAILED_VERTICES, _DETAILED_STEPS = 256, 2_000
#: The operands of the products are kept until they have this many entries in all.
_OPERAND_ENTRIES = 300_000
#: The loop's variables are kept until there are this many in all. An array counts as three.
_VARIABLES = 30_000


class Recorder(StepRecorder):
    """Everything that it records is by the positions of the graph, even if d is renumbered."""

    def __init__(self, run: Run, began: float) -> None:
        self._graph, self._laws, self._n = run.graph, run.query.semiring, run.graph.n
        self._d, self._ceiling, self._infinity = run.d, run.ceiling, run.numbers.infinity
        #: The position at which d holds each vertex, and the vertex at each position of d.
        self._number: Any = slice(None)
        self._vertex: np.ndarray | None = None
        self._operand_room, self._variable_room = _OPERAND_ENTRIES, _VARIABLES
        self._log: Log | None = None
        #: What the latest call of `S.open` was given.
        self._opened = State()
        super().__init__(run, began)

    def started(self, run: Run, phase: str | None) -> None:
        if phase is None:
            self._steps.clear()
            self._log = Log() if self._n <= Log.VERTICES else None
        sources = run.query.sources
        #: A vertex is pending if it has not been in a frontier since d last changed there.
        self._was_reached, self._is_final, self._is_pending = np.zeros((3, self._n), bool)
        #: The reached vertices that may not be final yet.
        self._tentative = sources[:0]
        super().started(run, phase)
        self._begin(self._steps[-1], sources[:0], len(self._steps) - 1)
        sources = sources[self._laws.beats(self._d[sources], self._ceiling)]  # within the cutoff
        self._change(sources)
        if run.query.never_gains and len(sources):
            starts = self._d[sources]
            best = starts.max() if self._laws.add == "max" else starts.min()
            self._mark(sources[starts == best], "source")

    def renumbered(self, run: Run, number: np.ndarray, vertex: np.ndarray) -> None:
        self._d, self._number, self._vertex = run.d, number, vertex

    def assigned(self, run: Run, store: Store, where: Selection) -> None:
        if store.values is run.d:
            self._change(where.cells)

    def settled(self, run: Run, best: Any, rule: str) -> None:
        if run.graph is not self._graph:  # A bound in the core says nothing about other vertices.
            return
        self._opened = State((), best, rule, True)
        d, end = self._d[self._tentative], self._steps[-1].threshold
        is_final = ~self._laws.beats(best, d) & self._laws.beats(d, self._ceiling)
        if end is not None and rule != "minimum":  # Only the bucket that has emptied counts.
            is_final &= ~self._laws.beats(end, d)
        settled, self._tentative = self._tentative[is_final], self._tentative[~is_final]
        self._mark(settled, rule)

    def fixed(self, run: Run, positions: np.ndarray, rule: str) -> None:
        self._mark(self._vertices(positions), rule)

    def finish(self, run: Run) -> Trace:
        """A loop that ends with changes still to pass on has not reached a fixed point."""
        reached = np.flatnonzero(self._laws.beats(self._d[self._number], self._ceiling))
        pending = reached[self._is_pending[reached] & run.query.rule.may_leave(reached)]
        if run.finality.has_stopped:
            self._mark(reached, "target" if run.finality.other_keys else "minimum")
        elif len(pending):
            self._steps[-1].pending_count = len(pending)
        else:
            self._mark(reached, "fixed point")
        return Trace(self._steps.copy(), inside(self._graph).labels, self._log)

    def finish_at_cycle(self, cycle: Sequence[Hashable]) -> Trace:
        """The trace of a search that has found this negative cycle."""
        labels, step = inside(self._graph).labels, self._steps[-1]
        step.cycle = np.array([labels.position(vertex) for vertex in cycle], np.int64)
        if step.distances is not None:  # The guard may raise before this watcher sees the write.
            self._change(np.flatnonzero(step.distances != self._distances()))
        return Trace(self._steps.copy(), labels, self._log)

    def _describe(self, run: Run, step: Step, statement: Statement, frame: FrameType) -> None:
        step.state = self._loop_state(run, frame, step.products[0].listing)
        frontier = self._vertices(self._offered_cells(statement))
        step.frontier_size, self._is_pending[frontier] = len(frontier), False
        self._begin(step, frontier, len(self._steps))
        if step.distances is not None:
            step.product = self._spread(*_entries(statement), statement.laws)
            step.masked = self._masked(statement)

    def _begin(self, step: Step, frontier: np.ndarray, number: int) -> None:
        """Open the step with this number, in the step itself and in the log."""
        if self._n <= _DETAILED_VERTICES and number < _DETAILED_STEPS:
            step.frontier, step.improved, step.final = np.sort(frontier), frontier[:0].copy(), {}
            step.distances = self._before = self._distances()
        if (log := self._log) is None:
            return
        if number <= MOST_STEPS:
            log.begin()
        if log.thinned_from is None and number < MOST_STEPS:
            log.add("frontier", frontier)
        elif log.thinned_from is None:
            log.thinned_from = MOST_STEPS

    def _change(self, positions: np.ndarray) -> None:
        """Note that these entries of d have changed in the present step."""
        step, changed = self._steps[-1], self._vertices(positions)
        new = changed[~self._was_reached[changed]]
        self._tentative = np.concatenate([self._tentative, new])
        if self._log is not None:
            self._log.add("improved", changed if self._log.thinned_from is None else new)
        self._was_reached[changed] = self._is_pending[changed] = True
        if step.improved is None:
            step.improved_count += len(changed)
            return
        step.improved, step.distances = np.union1d(step.improved, changed), self._distances()
        if (
            self._laws.selects
            and (is_worse := self._laws.beats(self._before, step.distances)).any()
        ):
            step.worsened = np.flatnonzero(is_worse)
            step.improved = np.setdiff1d(step.improved, step.worsened)
        else:
            step.worsened = None
        step.improved_count = len(step.improved)

    def _mark(self, vertices: np.ndarray, rule: str) -> None:
        """Note that these vertices are final, unless they were final already."""
        vertices, step = vertices[~self._is_final[vertices]], self._steps[-1]
        self._is_final[vertices] = True
        if len(vertices):
            if self._log is not None:
                self._log.add("final", vertices)
            step.final_counts[rule] = step.final_counts.get(rule, 0) + len(vertices)
            if step.final is not None:
                step.final[rule] = np.union1d(step.final.get(rule, vertices), vertices)

    def _loop_state(self, run: Run, frame: FrameType, listing: Listing | None) -> State | None:
        opened = self._opened
        if opened.is_fresh:
            self._opened = opened._replace(is_fresh=False)
        if len(self._steps) >= _DETAILED_STEPS:
            return None
        if self._variable_room < 0:
            return opened
        names = listing.names if listing else None
        found = variables(frame, names, run if self._vertex is None else None)
        self._variable_room -= sum(1 + 2 * (x.positions is not None) for x in found)
        return opened._replace(variables=found)

    def _operation(self, run: Run, statement: Statement, frame: FrameType) -> Operation:
        """On a small graph, also keep the operands and the result."""
        operation = super()._operation(run, statement, frame)
        self._operand_room -= 2 * self._n
        if self._n > _DETAILED_VERTICES or self._operand_room < 0:
            return operation
        operation, f, laws = replace(operation), statement.offered, statement.laws
        cells = self._offered_cells(statement)
        values = f.store.values[cells] if f.own is None or not len(f.own) else f.own
        leaves = self._has_its_edges(cells)
        operation.offered = self._spread(cells[leaves], values[leaves], laws)
        operation.result = self._spread(*_entries(statement), laws)
        if (target := statement.target).values is not run.d:
            operation.before = np.where(
                target.present(), target.values[:], np.float64(target.laws.zero)
            )
            self._operand_room -= self._n
        if (edges := self._other_edges(statement)) is not None:
            self._operand_room -= 3 * len(edges[0])
            operation.edges = self._at(edges[0]), self._at(edges[1]), edges[2].astype(np.float64)
        return operation

    def _other_edges(self, statement: Statement) -> tuple[np.ndarray, ...] | None:
        """The edges as they were walked, unless they are the graph's own edges walked forwards."""
        A = statement.matrix
        if A.block is not None:
            return tuple(A.block.edges())
        is_plain = self._vertex is None and A.edges.is_within(inside(self._graph).edges)
        if (is_plain and not statement.backward) or A.edges.is_shared:
            return None
        tails, heads, weights = A.edges.matrix.to_coo()
        return (heads, tails, weights) if statement.backward else (tails, heads, weights)

    def _offered_cells(self, statement: Statement) -> np.ndarray:
        """A range of vertices pulls only from the vertices that come before it."""
        cells, block = statement.offered.cells, statement.matrix.block
        return cells[cells < block.first] if type(block) is HeadRange else cells

    def _masked(self, statement: Statement) -> np.ndarray:
        """The vertices at which the product was not allowed to write."""
        if type(statement.matrix.block) is HeadRange:
            is_open = _entries(statement)[0]
        elif statement.plan.closed is not None:
            is_open = np.flatnonzero(~statement.plan.closed)
        else:
            return np.zeros(0, np.int64)
        return np.setdiff1d(np.arange(self._n), self._at(is_open[self._is_original(is_open)]))

    def _spread(self, positions: np.ndarray, values: np.ndarray, laws: Laws) -> np.ndarray:
        """The values as a float64 array by position, with the semiring's zero for no entry."""
        absent = np.inf if laws.multiply == "pair" and self._laws.is_min_plus else laws.zero
        is_entry = (
            values != absent if values.dtype.kind == "f" else values < np.array(self._infinity)
        )
        spread = np.full(self._n, absent, np.float64)
        spread[self._at(positions)[is_entry]] = values[is_entry]
        return spread

    def _distances(self) -> np.ndarray:
        d = self._d[self._number]
        return np.where(self._laws.beats(d, self._ceiling), d, np.float64(self._laws.zero))

    def _at(self, positions: np.ndarray) -> np.ndarray:
        """The vertex at each of these positions of d."""
        return positions.astype(np.int64) if self._vertex is None else self._vertex[positions]

    def _vertices(self, positions: np.ndarray) -> np.ndarray:
        """The same, but without repeats. A renumbered d may hold a vertex and a copy of it."""
        return positions if self._vertex is None else np.unique(self._vertex[positions])

    def _is_original(self, positions: np.ndarray) -> np.ndarray:
        """False at the positions of such copies."""
        if self._vertex is None:
            return np.ones(len(positions), bool)
        return self._number[self._vertex[positions]] == positions

    def _has_its_edges(self, positions: np.ndarray) -> np.ndarray:
        """False at a vertex that has a copy, since the copy holds the edges that leave it."""
        if self._vertex is None:
            return np.ones(len(positions), bool)
        has_copy = np.bincount(self._vertex)[self._vertex[positions]] > 1
        return ~(has_copy & self._is_original(positions))


def _entries(statement: Statement) -> Entries:
    result = statement.result
    if type(result) is Block:
        return np.arange(len(result.values)) + result.vertex, result.values[:, 0]
    return result if type(result) is tuple else (result.cells(), np.ones(len(result), bool))
