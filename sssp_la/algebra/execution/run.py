"""The state that all parts of one `Search` or `Searches` share."""

import math
from typing import Any

import numpy as np

from ...errors import ParameterError, not_on_gpu
from ...graph import Adjacency, inside
from ...graph.numbers import FLOATS, NARROW
from ...graph.through import through_rule
from ...kernels.direction import Directions
from ...kernels.tables import Table
from ...results.query import Query
from ...results.starts import numbers_for_offsets
from .counts import Counts
from .finality import Finality
from .watchers import Watcher


class Recent:
    """What the latest statements have shown. This saves work, and never changes a result."""

    __slots__ = ("frontier", "plan", "relaxed", "skipped", "target")

    def __init__(self) -> None:
        #: The frontier and the target of the last product, by which rounds are counted.
        self.frontier: Any = None
        self.target: Any = None
        #: The matrix and the plan of the last product, and the vertices that it reached.
        self.plan: tuple[Any, ...] | None = None
        #: The matrix A_L of a split, and the distance with which each vertex last relaxed it.
        self.relaxed: tuple[Any, np.ndarray] | None = None
        #: A product with nothing to walk is skipped. To notice a loop that does nothing else, this
        #: holds the number of real products at the last skip, and the skips since that product.
        self.skipped = 0, 0


class Run:
    """Vectors and matrices refer to their run, but a run keeps none of them once it has ended.

    There is then no reference cycle, so a graph is freed as soon as its last user lets go.
    """

    __slots__ = (
        *("query", "graph", "edges", "numbers", "shape", "is_many", "ceiling", "d", "through"),
        *("counts", "directions", "kernels", "recent", "finality", "watchers", "wake_at"),
        *("thread", "has_ended", "is_traced", "phase", "threshold", "rounds_up", "highest_start"),
        *("number", "never_gains", "source_cells", "gpu"),
    )

    def __init__(
        self, query: Query, direction: str, is_many: bool, is_traced: bool, on_gpu: bool = False
    ) -> None:
        """With `is_many`, each source has a row of its own. Otherwise all share a single row."""
        parts, n = inside(query.graph), query.graph.n
        self.query, self.graph, self.is_many = query, query.graph, is_many
        self.edges: Adjacency = parts.edges
        self.shape = len(query.sources) if is_many else 1, n
        self.never_gains = query.never_gains
        #: The rule for closed vertices, or None if the graph has none.
        self.through = through_rule(query.graph, query.sources, is_many)
        #: On a GPU, this makes the vectors. Otherwise it is None.
        self.gpu = self._on_gpu() if on_gpu else None

        self.numbers = NARROW if query.hops else parts.numbers
        if not query.semiring.is_min_plus:
            self.numbers = FLOATS
        elif query.hops and query.offsets is not None:
            self.numbers = numbers_for_offsets(query.graph, True, query.offsets)
        #: The value of d that means "unreached". A cutoff lowers it, unless an edge can improve a
        #: route, because a route could then pass the cutoff and come back.
        self.ceiling = self.ceiling_at(query.cutoff if query.never_gains else None)
        dtype = np.dtype(bool) if query.semiring.add == "any" else self.numbers.dtype
        self.d = self.storage(dtype, self.ceiling)
        #: The cells of the sources that were given. Starting values may add others to `query`.
        self.source_cells = query.sources + (n * np.arange(self.shape[0]) if is_many else 0)
        self.d[self.source_cells] = self.starts()
        #: The greatest value that has been assigned to d, for the check on overflow.
        self.highest_start = 0

        #: If d is in another numbering than the graph's, the position at which d holds each vertex.
        self.number: np.ndarray | None = None

        self.counts, self.recent = Counts(), Recent()
        self.kernels: dict[Any, Any] = {}
        if self.may_wrap:
            direction = "push"
        # Building a transpose costs more than a search, so it waits for a graph's second search.
        self.directions = Directions(direction, n, parts.used, self.counts.scanned)
        parts.used = True
        #: Whether float sums under min.+ are rounded up, as `Search.restart` can ask.
        self.rounds_up = False

        self.finality = Finality(query)
        self.watchers: list[Watcher] = []
        #: The least `wake_at` of the watchers.
        self.wake_at: float = math.inf
        #: The thread that may run statements. It is None outside the `with` block.
        self.thread: int | None = None
        self.has_ended = False
        #: The phase and the latest threshold are shown in a trace.
        self.is_traced, self.phase = is_traced, ""
        self.threshold: float | None = None

    @property
    def may_wrap(self) -> bool:
        """Whether an integer sum of either sign could pass the limits of int64."""
        return self.numbers.tight and self.numbers.integral and not self.query.never_gains

    def storage(self, dtype: np.dtype, zero: Any) -> Any:
        """An array for a single search, or a `Table` for many, without any entries."""
        if self.gpu is not None:
            return self.gpu.storage(dtype, zero)
        if self.is_many:
            return Table(self.shape, dtype, zero)
        return np.full(self.shape[1], zero, dtype)

    def refuse_on_gpu(self, what: str) -> None:
        if self.gpu is not None:
            raise not_on_gpu(what)

    def _on_gpu(self) -> Any:
        from ...kernels.gpu.search import OneSearch
        from ...kernels.gpu.words import ManySearches

        query = self.query
        if not query.semiring.is_min_plus:
            raise not_on_gpu(f"a search under {query.semiring.name}")
        if query.has_offsets:
            raise not_on_gpu("a source with an offset")
        self.edges.require_whole("a search on a GPU")
        if self.is_many:
            return ManySearches(self.edges, self.through, query.sources)
        return OneSearch(self.edges, self.through)

    def starts(self) -> Any:
        """The starting value of each source. One that is beyond the cutoff counts as unreached."""
        query = self.query
        if query.offsets is None:
            return query.semiring.one
        offsets = query.offsets.astype(self.numbers.dtype)
        return np.where(query.semiring.beats(offsets, self.ceiling), offsets, self.ceiling)

    def ceiling_at(self, cutoff: float | None) -> Any:
        """The best value that lies beyond this cutoff."""
        laws = self.query.semiring
        if cutoff is None:
            return self.numbers.infinity if laws.add == "min" else laws.zero
        if laws.add == "min":
            return self.numbers.above(cutoff)
        return max(-self.numbers.above(-cutoff), laws.zero)

    def watch(self, watcher: Watcher) -> None:
        self.watchers.append(watcher)
        self.wake_at = min(self.wake_at, watcher.wake_at)

    def check_own(self, state: Any) -> None:
        if state.run is not self:
            raise ParameterError("a vector, frontier or matrix belongs to another search")

    def check_not_ended(self) -> None:
        if self.has_ended:
            raise ParameterError("the search has ended with S.result(); start another")

    def forget(self, values: Any) -> None:
        """Drop what `recent` knows, because these values may have changed in any way."""
        self.recent.plan = None
        if values is self.d:
            self.recent.relaxed = None
