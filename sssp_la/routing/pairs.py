"""`routes`, which finds a shortest path for each of many pairs of vertices.

The paths come from hub labels if that is quicker. Otherwise the pairs are grouped by origin, and
each path is read from the shortest-path tree of its origin.
"""

import operator
from collections.abc import Iterator
from contextlib import closing
from itertools import pairwise
from typing import Any

import numpy as np

from ..analysis.forests import tails_of
from ..elimination.walks import Walks, bounds_for
from ..graph import Graph, GraphLike, inside
from ..graph.csr import edge_list, find
from ..many.batch import Batch
from ..many.jobs import Job
from ..many.labelled import Labelled, distinct
from ..many.output import Format, warn_of_rounding
from ..many.solver import Block
from ..memory import require_memory
from ..results.paths import answer_of
from ..threads import guarded, thread_limit
from .along import SecondWeights, as_loads, check_by
from .demand import checked_demand, report_unrouted
from .growing import Grower

#: Hub labels give `_ROUTES` routes in one task. For fewer than `_AT_ONCE` routes, it is not worth
#: starting threads and a progress bar.
_ROUTES, _AT_ONCE = 512, 32
_FEWER = "ask for fewer pairs at a time, or for their loads from trees"


class Routes:
    """The result of `routes`, with one route for each pair of an origin and a destination.

    `R[k]` is the list of the vertices of route k, from its origin to its destination. The list is
    empty if there is no route. `len(R)` is the number of pairs, and iterating over R yields each
    list.

    Attributes
    ----------
    lengths
        A float64 array with the length of each route, or `inf` where there is no route.
    """

    def __init__(
        self, graph: Graph, ends: tuple[np.ndarray, np.ndarray], lengths: np.ndarray, walks: Walks
    ) -> None:
        self._graph, (self._origins, self._destinations), self._walks = graph, ends, walks
        self._found = lengths < np.inf
        #: The length of each route as float64, or `inf` where there is no route.
        self.lengths = lengths

    @guarded()
    def total(self, B: Any) -> np.ndarray:
        """Add up a second quantity, such as a toll, along each route.

        The result is a float64 array with an entry for each route, or `inf` where there is no
        route.

        Parameters
        ----------
        B
            The quantity on each edge. It is the name of a column of the graph's `links`, an array
            with a number for each link, or a matrix or graph with the same vertices.

        Raises
        ------
        ParameterError
            If B does not match the graph, or a route uses an edge that B lacks or gives as NaN.
        """
        with thread_limit(None):
            values, bounds = SecondWeights(self._graph, B).on(self._walks.edges), self._walks.bounds
        totals, moving = np.where(self._found, 0.0, np.inf), np.diff(bounds) > 0
        totals[moving] = np.add.reduceat(values, bounds[:-1][moving])
        return totals

    @guarded()
    def loads(self, demand: Any, *, by: str = "edge") -> Any:
        """Return the flow on each edge when `demand[k]` trips take route k.

        The flow on an edge is the number of trips that use it. Demand that has no route is put on
        no edge, and a `RuntimeWarning` gives its amount.

        Parameters
        ----------
        demand
            An array with a number for each route, or one number for all routes. Each number must be
            finite and at least 0.
        by
            With "edge", the result is a SciPy CSR array with the same stored entries as
            `Graph.to_scipy()`, in the same order. With "link", it is a flat array with the flow on
            each of the graph's `links`.

        Raises
        ------
        ParameterError
            If the demand has the wrong length or a number that is not allowed, or `by` is unknown.
        """
        check_by(by)
        demand = checked_demand(demand, (len(self),), "a number for each route")
        if len(stuck := np.flatnonzero(~self._found & (demand > 0))):
            first = self._origins[stuck[0]], self._destinations[stuck[0]]
            report_unrouted(self._graph, demand[stuck].sum(), len(stuck), first)
        each = demand.repeat(np.diff(self._walks.bounds))
        return as_loads(self._graph, np.bincount(self._walks.edges, each, self._graph.nedges), by)

    def __getitem__(self, k: int) -> list[Any]:
        if not -len(self) <= operator.index(k) < len(self):
            raise IndexError(f"there is no route {k}, as {len(self):,} were asked for")
        if not self._found[k := k % len(self)]:
            return []
        edges = self._walks.edges[self._walks.bounds[k] : self._walks.bounds[k + 1]]
        positions = np.concatenate(
            (self._origins[k : k + 1], edge_list(self._graph).indices[edges])
        )
        route: list[Any] = inside(self._graph).labels.at(positions)
        return route

    def __len__(self) -> int:
        return len(self._found)

    def __iter__(self) -> Iterator[list[Any]]:
        return map(self.__getitem__, range(len(self)))

    def __repr__(self) -> str:
        return f"<Routes: {np.count_nonzero(self._found):,} found for {len(self):,} pairs>"


def routes(
    A: GraphLike,
    origins: Any,
    destinations: Any,
    *,
    unweighted: bool = False,
    cutoff: float | None = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> Routes:
    """Find a shortest path from `origins[k]` to `destinations[k]`, for each k.

    No route visits a vertex twice. If you will make many such calls on a road network, call
    `prepare(A, pairs=True)` first and pass its result as `A`.

    Parameters
    ----------
    A
        A `Graph`, anything that `Graph` accepts, or a `Factorization`.
    origins, destinations
        Two lists or arrays of vertices, of the same length.
    unweighted
        If True, every edge counts as 1.
    cutoff
        A number. A pair whose distance is greater counts as having no route.
    threads
        The largest number of threads to use.
    progress
        True shows a progress bar and False hides it. By default, long work shows a bar in a
        terminal or a notebook.

    Returns
    -------
    Routes
        For a result R, `R[k]` lists the vertices of route k and `R.lengths[k]` is its length.
        `R.total(B)` adds up a second quantity along each route, and `R.loads(demand)` gives the
        number of trips on each edge.

    Raises
    ------
    VertexError
        If an origin or a destination is not in the graph.
    ParameterError
        If the two lists differ in length, or another argument has a value that is not allowed.
    NegativeCycleError
        If a cycle of negative length can be reached from an origin.
    LimitError
        If the routes do not fit in memory.

    Examples
    --------
    >>> A = [[0, 1, 4, 0, 0], [0, 0, 2, 7, 0], [0, 0, 0, 1, 0], [0, 0, 0, 0, 3], [0, 0, 0, 0, 0]]
    >>> R = routes(A, [0, 2, 4], [3, 2, 0])
    >>> R.lengths, list(R)
    (array([ 4.,  0., inf]), [[0, 1, 2, 3], [2], []])
    """
    batch = Batch(A, unweighted, cutoff, None, None, threads, progress)
    s, t = batch.pairs(origins, destinations)
    walks, ceiling = walks_between(batch, s, t)
    lengths = np.empty((1, len(s)))
    batch.format.fill(lengths, Block(walks.lengths[None], ceiling))
    if batch.format.rounded:
        warn_of_rounding(3)
    return Routes(batch.given, (s, t), lengths[0], walks)


@guarded()
def walks_between(batch: Batch, s: np.ndarray, t: np.ndarray) -> tuple[Walks, float]:
    """Return the routes between these positions, and the length that stands for no route."""
    job: Job
    if not len(s):
        return Walks(s, np.zeros(1, np.int64), s), 0
    if labels := batch.labels_for_pairs(distinct(s, batch.graph.n), len(s), routes=True):
        job, order = _Unpacking(Labelled(batch.graph, batch.cutoff, labels), batch.format), None
        if len(s) < _AT_ONCE and not batch.wants_bar:
            with batch.threads():
                return job.run((s, t)), job.solver.ceiling
        parts = np.array_split(np.arange(len(s)), -(-len(s) // _ROUTES))
    else:
        order = np.argsort(s, kind="stable")
        sources, starts = np.unique(s[order], return_index=True)
        job = _Tracing(grower := Grower(batch, sources), batch.format)
        parts = [order[a:b] for a, b in pairwise([*starts[:: grower.size], len(s)])]
    found, edges, tasks = [], 0, [(s[part], t[part]) for part in parts]
    with closing(batch.run(job, tasks, list(map(len, parts)), " pairs")) as results:
        for walks in results:
            found.append(walks)
            edges += len(walks.edges)
            require_memory(24 * edges, f"the first {edges:,} edges of the routes", _FEWER)
    walks = Walks.joined(found)
    if order is not None and (np.diff(s) < 0).any():
        walks = walks.reordered(np.argsort(order))
    return walks, job.solver.ceiling


class _Unpacking(Job):
    solver: Labelled

    def run(self, task: tuple[np.ndarray, np.ndarray]) -> Walks:
        return self.solver.labels.routes(self.solver.graph, *task, self.solver.ceiling)


class _Tracing(Job):
    """Reads routes from the trees of their origins. A task is some pairs, sorted by origin."""

    def __init__(self, grower: Grower, format: Format) -> None:
        super().__init__(grower.solver, format)
        self._grower = grower

    def run(self, task: tuple[np.ndarray, np.ndarray]) -> Walks:
        (sources, rows), t = np.unique(task[0], return_inverse=True), task[1]
        if not self._grower.from_table:
            return Walks.joined([self._searched(s, t[rows == k]) for k, s in enumerate(sources)])
        (block, via), graph = self._grower(sources), self._grower.graph
        values = block.values[rows, t]
        lengths = values.astype(inside(graph).numbers.dtype)
        lengths[values >= block.ceiling] = self.solver.ceiling
        steps, counts, who, last = [], np.zeros(len(t), np.int64), np.arange(len(t)), via[rows, t]
        while len(moving := np.flatnonzero(last >= 0)):  # all routes together, backwards
            who, last = who[moving], last[moving]
            steps.append((who, last))
            counts[who] = len(steps)
            last = via[rows[who], tails_of(graph, last)]
        bounds = bounds_for(counts)
        edges = np.empty(bounds[-1], np.int32)
        for back, (who, last) in enumerate(steps, 1):
            edges[bounds[who + 1] - back] = last
        return Walks(lengths, bounds, edges)

    def _searched(self, source: int, t: np.ndarray) -> Walks:
        graph = self._grower.graph
        targets = inside(graph).labels.at(t)
        answer = answer_of(self._grower.search(source, targets=targets))
        ends = zip(targets, answer.d[t] < answer.ceiling, strict=True)
        paths = [answer.route(v) if is_reached else t[:0] for v, is_reached in ends]
        tails, heads = (np.concatenate([p[part] for p in paths]) for part in np.s_[:-1, 1:])
        counts = np.array([max(len(path) - 1, 0) for path in paths])
        edges = find(edge_list(graph), tails, heads).astype(np.int32)
        return Walks(answer.d[t], bounds_for(counts), edges)
