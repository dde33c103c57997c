"""The steps that all calls with many sources share: checking arguments and running blocks."""

import warnings
from collections.abc import Generator, Sequence
from contextlib import AbstractContextManager, closing, nullcontext
from copy import copy
from typing import Any

import numpy as np

from ..elimination.factorization import Factorization
from ..elimination.hubs import HubLabels, known_labels
from ..errors import ParameterError, import_extra, not_on_gpu
from ..graph import Graph, as_graph, derived, fact, inside, on_vertices_of
from ..kernels.devices import uses_gpu
from ..progress import progress_bar
from ..results.query import checked_cutoff, checked_threads
from ..results.starts import has_offsets
from ..threads import thread_count, thread_limit
from .choice import choose
from .jobs import Job
from .labelled import labels_for_pairs, labels_for_table
from .on_gpu import DawnOnGpu
from .output import Format, warn_of_rounding
from .solver import Solver
from .spread import on_threads


class Batch:
    """The checked arguments of one call with many sources, and the means to run its tasks."""

    def __init__(
        self,
        A: Any,
        unweighted: bool,
        cutoff: float | None,
        dtype: Any,
        client: Any,
        threads: int | None,
        progress: bool | None,
        name: str = "distances",
        device: str | None = None,
    ) -> None:
        #: What the progress bar and the errors call the work.
        self.name = name
        self.most_threads, self._client, self._progress = checked_threads(threads), client, progress
        if client is not None:
            import_extra("distributed", "dask")
            from .cluster import check_client

            check_client(client)
        self.factorization = A if isinstance(A, Factorization) and not unweighted else None
        A = A.graph if isinstance(A, Factorization) else A
        with nullcontext() if isinstance(A, Graph) and not unweighted else self.threads():
            #: The caller's graph, and the graph that is searched. Their edges are numbered alike.
            self.given = as_graph(A, hops=unweighted)
            self.graph = _in_hops(self.given) if unweighted else self.given
            inside(self.graph).edges.require_whole("a table of distances")
        self.cutoff = checked_cutoff(cutoff, signed=self.graph.weight_range[0] < 0)
        self.format = Format(dtype, self.graph)
        self.device = device if uses_gpu(device) else None
        lightest, heaviest = self.graph.weight_range
        if self.device and not 0 <= lightest == heaviest:
            raise not_on_gpu("adding up weights, as opposed to unweighted=True,")
        #: Whether the closure has been asked for by name.
        self.by_closure = False

    def positions(self, vertices: Any, role: str) -> np.ndarray:
        """Return the positions of the vertices, in order and with repeats. None means all."""
        if vertices is None:
            return np.arange(self.graph.n)
        if has_offsets(vertices):
            message = f"only the keys of this dict are used, because here each {role} starts at 0"
            warnings.warn(message, RuntimeWarning, stacklevel=3)
        return inside(self.graph).labels.positions(vertices, role)

    def pairs(self, origins: Any, destinations: Any) -> tuple[np.ndarray, np.ndarray]:
        if any(v is None or isinstance(v, set | frozenset) for v in (origins, destinations)):
            raise ParameterError(
                "origins and destinations must be lists or arrays, in matching order"
            )
        s, t = self.positions(origins, "origin"), self.positions(destinations, "destination")
        if len(s) != len(t):
            raise ParameterError(f"there are {len(s):,} origins but {len(t):,} destinations")
        return s, t

    def threads(self) -> AbstractContextManager[Any]:
        return thread_limit(self.most_threads)

    def labels_for_pairs(self, searches: int, pairs: int, routes: bool) -> HubLabels | None:
        """Return the hub labels if they are the quickest way to answer these pairs, or None.

        Hub labels are too large to send to a cluster. They are not built for distances with a
        cutoff, because the cutoff may make the searches cheap.
        """
        if not self.is_local:
            return None
        with nullcontext() if known_labels(self.graph) else self.threads():
            builds = routes or self.cutoff is None
            return labels_for_pairs(self.graph, searches, pairs, routes, builds)

    def backwards(self, sources: int, targets: int) -> "Batch | None":
        """The same call on the reversed graph, if searching from the targets is far less work."""
        graph = self.graph
        # A backward search would report an overflow or a negative cycle for other vertices than a
        # forward search does, so such graphs are always searched forwards.
        if (
            not 0 < 4 * targets <= sources - 4
            or graph.weight_range[0] < 0
            or inside(graph).numbers.tight
        ):
            return None
        is_prepared = self.factorization or known_labels(graph)
        with self.threads():
            if not graph.is_symmetric and is_prepared and sources < 256 * targets:
                return None  # The prepared factors serve only forward searches.
        return self.reversed()

    def reversed(self) -> "Batch":
        """The same call on the graph with every edge reversed."""
        with self.threads():
            if self.graph.is_symmetric:
                return self
            reverse = copy(self)
            reverse.graph, reverse.factorization = _reversed(self.graph), None
        return reverse

    def solver(self, sources: np.ndarray, at_once: int, columns: int = 0) -> Solver:
        """Choose the solver. `columns` is the number of targets, or 0 if none are listed."""
        if self.device:
            return DawnOnGpu(self.graph, self.cutoff)
        labels = labels_for_table(self.graph, columns) if self.is_local else None
        with self.threads():
            return choose(
                self.graph,
                sources,
                self.cutoff,
                at_once,
                self.factorization,
                labels,
                self.by_closure,
            )

    def block_size(self, solver: Solver, count: int, most: int) -> int:
        """Return the number of sources in a block.

        This is the solver's preferred width, reduced if it exceeds `most` or would leave a thread
        without work.
        """
        grain = solver.grain
        size = min(solver.width, most, grain * -(-count // (grain * self._thread_count)))
        return max(size - size % grain if size > grain else size, 1)

    @property
    def wants_bar(self) -> bool:
        return bool(self._progress)

    @property
    def is_local(self) -> bool:
        return self._client is None

    def run(
        self, job: Job, tasks: Sequence[Any], sizes: Sequence[int], unit: str = " sources"
    ) -> Generator[Any, None, None]:
        """Yield each task's result in order. `sizes` says how far each moves the progress bar."""
        if self._client is None:
            results = on_threads(job, tasks, self._thread_count)
        else:
            from .cluster import on_cluster

            results = on_cluster(job, tasks, self._client, self.most_threads)
        warned = False
        with progress_bar(sum(sizes), self.name, unit, self._progress) as bar, closing(results):
            for size, (result, rounded) in zip(sizes, results, strict=True):
                bar.update(size)
                if rounded and not warned:
                    warned = True
                    warn_of_rounding()
                yield result

    @property
    def _thread_count(self) -> int:
        return 1 if self.device else self.most_threads or thread_count()


def _in_hops(graph: Graph) -> Graph:
    is_unit = graph.weight_range == (1, 1) and inside(graph).numbers.integral
    return graph if is_unit else _with_unit_weights(graph)


@fact
def _reversed(graph: Graph) -> Graph:
    return on_vertices_of(graph, derived(graph, inside(graph).edges.transposed()))


@fact
def _with_unit_weights(graph: Graph) -> Graph:
    return on_vertices_of(graph, Graph(graph.to_scipy(), weight=None))
