"""What `Search` and `Searches` share: their options, their `with` block, and making vectors."""

import math
from threading import get_ident
from types import TracebackType
from typing import Any, Self

import numpy as np

from ..errors import ParameterError
from ..graph import Graph, GraphLike, as_graph
from ..kernels.devices import uses_gpu
from ..results.laws import Laws
from ..results.query import Options, Query, checked_direction, checked_threads
from ..threads import thread_limit
from .execution.guards import ConvergenceGuard, CycleGuard
from .execution.operands import Operand
from .execution.run import Recent, Run
from .execution.selections import Selection
from .execution.stores import Store
from .frontiers import Frontier
from .gpu import GpuFrontier, GpuVector
from .handles import Handle
from .matrices import Matrix
from .semirings import Semiring, any_pair, plus_times
from .tracing.progress import ProgressBar
from .vectors import Vector


def graph_for(A: GraphLike, options: Options) -> Graph:
    if isinstance(A, Graph):
        return A
    with thread_limit(checked_threads(options.get("threads"))):
        return as_graph(A, bool(options.get("unweighted")))


class Session(Handle):
    """The base of `Search` and `Searches`."""

    _state: Run
    #: The matrix of the graph.
    A: Matrix

    def __init__(
        self, query: Query, name: str, options: Options, is_many: bool, device: str | None
    ) -> None:
        direction = checked_direction(options.get("direction"))
        self._state = run = Run(
            query, direction, is_many, bool(options.get("trace")), uses_gpu(device)
        )
        #: The classes of the vectors and of the frontiers that the search hands out.
        self._vector, self._frontier = (GpuVector, GpuFrontier) if run.gpu else (Vector, Frontier)
        self._name = name
        self._values = Store(run, run.d, run.ceiling, query.semiring, "D" if is_many else "d")
        self.A = Matrix(Operand(run, run.edges, "A"))
        self._limit = thread_limit(checked_threads(options.get("threads")))
        self._bar = ProgressBar(name) if options.get("progress") else None
        #: On a partitioned graph, this block raises an error of any rank on all the ranks.
        self._together = run.edges.together()
        #: The thread that is inside the `with` block, if any is.
        self._entered_by: int | None = None

        self._cycles = None
        if query.semiring.is_min_plus and not query.never_gains:
            self._cycles = CycleGuard(run)
        for watcher in self._cycles, ConvergenceGuard(run), self._bar:
            if watcher is not None:
                run.watch(watcher)

    def __enter__(self) -> Self:
        if self._entered_by is not None:
            raise ParameterError("this search's `with` block has been entered already")
        if self._bar is not None:
            self._bar.open(self._state)
        self._together.__enter__()
        self._resume()
        return self

    def __exit__(self, kind: Any, error: Any, trace: TracebackType | None) -> None:
        run = self._state
        try:
            run.thread = self._entered_by = None
            run.recent = Recent()  # Break the reference cycle between the run and its cache.
            if run.has_ended:
                run.finality.other_keys.clear()
            while run.kernels:
                run.kernels.popitem()[1].close()
            for watcher in run.watchers:
                watcher.ended(run)
            if kind is not GeneratorExit:
                self._together.__exit__(kind, error, trace)
        finally:
            self._limit.__exit__(kind, error, trace)

    def _resume(self) -> None:
        self._entered_by = get_ident()
        self._state.thread = None if self._state.has_ended else self._entered_by
        self._limit.__enter__()

    def _suspend(self) -> None:
        self._state.thread = self._entered_by = None
        self._limit.__exit__(None, None, None)

    @property
    def graph(self) -> Graph:
        """The `Graph` that is searched."""
        return self._state.query.original

    @property
    def sources(self) -> Frontier:
        """The frontier of the entries at the sources, from which the first product starts."""
        return self._frontier(Selection(self._values, self._state.source_cells.copy()))

    @property
    def ceiling(self) -> Any:
        """The value from which a vertex counts as unreached.

        With a cutoff, this is the first value beyond the cutoff. Otherwise it is the number that
        stands for the semiring's zero, which is a large integer if the weights are integers.
        """
        return self._state.ceiling

    @property
    def direction(self) -> str:
        """The value of the option `direction`, which is "auto", "push" or "pull"."""
        return self._state.directions.option

    @property
    def counts(self) -> tuple[int, int, int]:
        """A tuple of the numbers of rounds, expansions and edges scanned so far."""
        counts = self._state.counts
        return counts.rounds, counts.expansions, counts.scanned()

    def phase(self, name: str) -> None:
        """Give a name, which is any string, to the products that follow. A trace shows it."""
        self._state.phase = name

    def _new_vector(self, start: Any, name: str | None) -> Vector:
        run = self._state
        if start is not False:
            run.refuse_on_gpu("a further vector that does not start as False")
        own: Laws = run.query.semiring
        is_own_zero = isinstance(start, float) and math.isinf(start) and start == own.zero
        if start is None or is_own_zero or (isinstance(start, Semiring) and start.name == own.name):
            zero = run.ceiling_at(None)
            return self._vector(Store(run, run.storage(run.d.dtype, zero), zero, own, name))
        if isinstance(start, Semiring):
            dtype = np.dtype(bool if start.add == "any" else np.float64)
            return self._vector(Store(run, run.storage(dtype, start.zero), start.zero, start, name))
        return self._vector(_store_of_numbers(run, np.asarray(start), name))


def _store_of_numbers(run: Run, given: np.ndarray, name: str | None) -> Store:
    """Make a Boolean store from Boolean values, and a store of counts from other numbers."""
    n = run.shape[1]
    if given.dtype.kind not in "biuf" or given.shape not in (
        (),
        (n,),
        run.shape if run.is_many else (),
    ):
        raise ParameterError(f"a vector starts from a semiring, a number or {n:,} numbers")
    if given.dtype.kind == "f" and np.isnan(given).any():
        raise ParameterError("a vector cannot hold NaN")
    if given.dtype.kind in "iu" and np.abs(given).max(initial=0) > 2**53:
        raise ParameterError("this vector would be float64, which rounds integers past 2**53")
    laws = any_pair if given.dtype == bool else plus_times
    is_kept = given.dtype == bool or (given.ndim and given.dtype == np.int32)
    values = run.storage(given.dtype if is_kept else np.dtype(np.float64), laws.zero)
    store = Store(run, values, laws.zero, laws, name, is_count=laws is plus_times)
    if given.any():
        store.block().T[...] = given
    return store
