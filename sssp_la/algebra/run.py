"""The state that all parts of one search share: what was asked, `d`, and the counts so far."""

import math
from functools import cached_property
from time import perf_counter
from typing import Any

import numpy as np

from ..errors import DistanceOverflowError, ParameterError
from ..graph import Adjacency, inside
from ..graph.numbers import FLOATS, NARROW
from ..results.query import Query
from .reach import Reach
from .recorder import Recorder

#: Redrawing the progress bar takes a pass over d, so it happens at most this often.
_REDRAW_SECONDS = 0.1


class Run:
    """Vectors and matrices point here, and it points at none, so that a graph is freed at once."""

    recorder: Recorder | None = None
    bar: Any = None
    #: The thread that is inside the `with` block, if any is.
    thread: int | None = None
    #: The threshold of the latest pop, and the name of the present phase, for the trace.
    threshold: float | None = None
    phase = ""
    #: The last product's operand and target, and its mask, matrix and result if it was a pull.
    last_operand: Any = None
    last_target: Any = None
    last_pull: tuple[Any, ...] = ()
    #: Watches for a loop that cannot end, once `products` has reached `watch_from`.
    watch: Any = None
    #: Stands in for a plain push where sums need care, and says if one was too low for its type.
    careful_push: Any = None
    underflow = False
    #: Whether d is complete, and whether that is only so for the targets.
    finished = stopped = False
    #: Whether d now belongs to a result.
    has_result = False
    #: For a search in another numbering: where d holds each vertex, or that it is only a part.
    number: np.ndarray | None = None
    is_part = False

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
        self.products = self.rounds = self.expansions = self.scanned = self.offered_edges = 0
        self.watch_from = 2 * len(self.d) + 64 if query.never_gains else 0
        self._redraw_at = 0.0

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

    @cached_property
    def spare(self) -> np.ndarray:
        """Holds a frontier's values while they are not those of its vector."""
        return np.zeros(len(self.d))

    def clock(self) -> float:
        return perf_counter() - self.began

    def reached(self) -> np.ndarray:
        reached: np.ndarray = self.query.semiring.beats(self.d, self.ceiling)
        return reached

    def check_own(self, other: Any) -> None:
        if other is not self:
            raise ParameterError("a vector, frontier or matrix belongs to another search")

    def assigned(self, values: np.ndarray, positions: np.ndarray) -> None:
        self.last_pull = ()
        if self.recorder is not None and values is self.d:
            self.recorder.change(positions)

    def redraw(self, now: bool = False) -> None:
        if now or perf_counter() > self._redraw_at:
            self.bar.set_postfix_str(f"round {self.rounds:,}", refresh=False)
            self.bar.update(min(np.count_nonzero(self.reached()), self.graph.n) - self.bar.n)
            self._redraw_at = perf_counter() + _REDRAW_SECONDS

    def check_overflow(self, d: np.ndarray) -> None:
        """A sum too large for its type improves nothing, and leaves an edge to the unreached."""
        if not self.numbers.tight or self.stopped or self.ceiling < self.numbers.infinity:
            return
        reached = tails = np.flatnonzero(d < self.ceiling)
        if (closed := inside(self.graph).no_through) is not None:
            tails = np.union1d(np.setdiff1d(reached, closed), self.query.sources)
        if len(beyond := Reach(self.edges, reached).push(tails)):
            limit = f"{math.nextafter(math.inf, 0):.1e}"
            if self.numbers.integral:
                limit = f"2**63 - {2**63 - self.numbers.infinity + 1}"
            raise DistanceOverflowError(
                f"the distance to vertex {inside(self.graph).labels.at(beyond.min())!r} is more "
                f"than {limit}; scale the weights down"
            )
