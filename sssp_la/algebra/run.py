"""The state that all parts of one search share: what was asked, `d`, and the counts so far."""

import math
from collections import defaultdict
from time import perf_counter
from typing import Any

import numpy as np

from ..analysis.reach import Reach
from ..errors import DistanceOverflowError, ParameterError
from ..graph import Adjacency, inside
from ..graph.numbers import FLOATS, NARROW
from ..kernels.raw import Products
from ..results.query import Query
from .semirings import typed
from .tracing.recorder import Recorder

#: Redrawing the progress bar takes a pass over d, so it happens at most this often.
_REDRAW_SECONDS = 0.1
#: The edges of small frontiers are counted for about this many vertices at a time.
_BATCH = 1 << 14


class Run:
    """Vectors and matrices point here, and it points at none, so that a graph is freed at once."""

    # Slots are read quickest, and a small round reads many.
    __slots__ = (
        *("query", "graph", "direction", "began", "edges", "numbers", "came_back", "ceiling", "d"),
        *("blocked", "sealed", "kernels", "products", "rounds", "expansions", "choose_from"),
        *("recorder", "bar", "thread", "threshold", "phase", "number", "is_part", "finished"),
        *("last_operand", "last_target", "last_plan", "watch", "watch_from", "careful_push"),
        *("underflow", "stopped", "has_result", "_scanned", "_uncounted", "_room", "_redraw_at"),
        *("_spare", "skipped", "_may_overflow"),
    )

    def __init__(self, query: Query, direction: str, began: float) -> None:
        self.query, self.graph, self.direction, self.began = query, query.graph, direction, began
        parts, laws = inside(query.graph), query.semiring
        self.edges: Adjacency = parts.edges
        self.numbers = FLOATS if not laws.is_min_plus else NARROW if query.hops else parts.numbers
        #: A transpose costs more than a search, so it is built only for a graph that comes back.
        self.came_back, parts.used = parts.used, True

        #: The value of d that means "unreached". A cutoff lowers it, unless an edge can undo that.
        self.ceiling = self.ceiling_at(query.cutoff if query.never_gains else None)
        self.d = np.empty(query.graph.n, bool if laws.add == "any" else self.numbers.dtype)
        self.start()
        #: The vertices whose edges no route may take, and the sources that none may enter.
        self.blocked = self.sealed = None
        if parts.no_through is not None:
            self.blocked, self.sealed = np.zeros((2, len(self.d)), bool)
            self.blocked[parts.no_through] = True
            self.sealed[query.sources] = self.blocked[query.sources]
            self.blocked[query.sources] = False

        self.kernels: dict[Any, Any] = {}
        self.products = self.rounds = self.expansions = self._scanned = 0
        #: Small frontiers whose edges are not counted yet, for each matrix, and the room for more.
        self._uncounted: dict[Adjacency, list[np.ndarray]] = defaultdict(list)
        self._room = _BATCH
        #: A frontier that cannot have this many edges is pushed without a thought.
        self.choose_from = 0 if direction == "pull" else len(self.d) // 4
        #: The thread that is inside the `with` block, if any is.
        self.thread: int | None = None
        #: The last product's operand and target, and its mask, its matrix and what a pull reached.
        self.last_operand: Any = None
        self.last_target: Any = None
        self.last_plan: tuple[Any, ...] = ()
        self._spare: np.ndarray | None = None

        self.recorder: Recorder | None = None
        self.bar: Any = None
        self._redraw_at = 0.0
        #: The threshold of the latest pop, and the name of the present phase, for the trace.
        self.threshold: float | None = None
        self.phase = ""

        #: Watches for a loop that cannot end, once `products` has reached `watch_from`.
        self.watch: Any = None
        self.watch_from = 2 * len(self.d) + 64 if query.never_gains else 0
        #: Stands in for a plain push where sums need care, and says if one was too low.
        self.careful_push: Any = None
        self.underflow, self._may_overflow = False, self.numbers.tight
        #: When products with nothing to walk were last asked for, and how many in a row.
        self.skipped = 0, 0
        #: Whether d is complete, or is so for the targets, and whether a result has taken it.
        self.finished = self.stopped = self.has_result = False
        #: For a search in another numbering: where d holds each vertex, or that it is a part.
        self.number: np.ndarray | None = None
        self.is_part = False

    def ceiling_at(self, cutoff: float | None) -> Any:
        laws = self.query.semiring
        if cutoff is None:
            return self.numbers.infinity if laws.add == "min" else laws.zero
        if laws.add == "min":
            return self.numbers.above(cutoff)
        return max(-self.numbers.above(-cutoff), laws.zero)

    def start(self) -> None:
        self.d.fill(self.ceiling)
        self.d[self.query.sources] = self.query.semiring.one

    def holding(self, positions: np.ndarray, values: np.ndarray) -> np.ndarray:
        """A full array with these entries, for a frontier whose values are not its vector's."""
        if self._spare is None:
            self._spare = np.zeros(len(self.d))
        self._spare[positions] = values
        return self._spare

    def count(self, A: Adjacency, frontier: np.ndarray, scanned: int | None) -> None:
        """One more product. Without `scanned` it was a push, and is counted later with others."""
        self.products += 1
        if scanned is not None:
            self._scanned += scanned
            return
        self._uncounted[A].append(frontier)
        self._room -= len(frontier) + 16
        if self._room < 0:
            self.scanned()

    def scanned(self) -> int:
        """The entries in all rows that the products have walked."""
        while self._uncounted:
            A, frontiers = self._uncounted.popitem()
            self._scanned += int(A.degrees.take(np.concatenate(frontiers), mode="clip").sum())
        self._room = _BATCH
        return self._scanned

    def include(self, part: "Run") -> None:
        self.rounds += part.rounds
        self.expansions += part.expansions
        self._scanned += part.scanned()

    def clock(self) -> float:
        return perf_counter() - self.began

    def reached(self) -> np.ndarray:
        reached: np.ndarray = self.query.semiring.beats(self.d, self.ceiling)
        return reached

    def check_own(self, other: Any) -> None:
        if other is not self:
            raise ParameterError("a vector, frontier or matrix belongs to another search")

    def assigned(self, values: np.ndarray, positions: np.ndarray) -> None:
        self.last_plan = ()
        if self.recorder is not None and values is self.d:
            self.recorder.change(positions)

    def note_start(self, values: np.ndarray, start: int) -> None:
        """The integer type was chosen for routes that start from 0, and not from this."""
        if start >= self.numbers.infinity:
            raise DistanceOverflowError(
                f"{start} is too large for the integers of this search; make the weights floats"
            )
        if values is self.d and not self.query.hops:
            self._may_overflow |= start + inside(self.graph).longest >= self.numbers.infinity

    def redraw(self, now: bool = False) -> None:
        if now or perf_counter() > self._redraw_at:
            self.bar.set_postfix_str(f"round {self.rounds:,}", refresh=False)
            self.bar.update(min(np.count_nonzero(self.reached()), self.graph.n) - self.bar.n)
            self._redraw_at = perf_counter() + _REDRAW_SECONDS

    def check_overflow(self, d: np.ndarray) -> None:
        """A sum too large for its type improves nothing, and leaves an edge to the unreached."""
        if not self._may_overflow or self.stopped or self.ceiling < self.numbers.infinity:
            return
        reached = tails = np.flatnonzero(d < self.ceiling)
        if (closed := inside(self.graph).no_through) is not None:
            tails = np.union1d(np.setdiff1d(reached, closed), self.query.sources)
        beyond = Reach(self.edges, reached).push(tails)
        if len(beyond) and self.careful_push is None:  # or the loop may just have ended early
            push = Products(typed(self.query.semiring, d.dtype), len(d)).push
            part = push(tails, d[tails], self.edges.held.matrix, d < self.ceiling)
            heads, sums = self.edges.gathered(part, "min")
            beyond = heads[sums >= self.ceiling]
        if len(beyond):
            limit = f"{math.nextafter(math.inf, 0):.1e}"
            if self.numbers.integral:
                limit = f"2**63 - {2**63 - self.numbers.infinity + 1}"
            if not self.numbers.tight:
                limit = f"{self.numbers.infinity - 1:,}, the most for this search's integers"
            raise DistanceOverflowError(
                f"the distance to vertex {inside(self.graph).labels.at(beyond.min())!r} is more "
                f"than {limit}; scale the weights down"
            )
