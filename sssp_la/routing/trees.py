"""`trees`, which finds a shortest-path tree for each of many sources, and sums along the trees.

Let P be the matrix of one tree, with P[v, u] = 1 if u is the parent of v. If b[v] is a number on
the edge that enters v, then (I - P)⁻¹ b holds the sum of those numbers along the route to each
vertex. Likewise, (I - Pᵀ)⁻¹ demand holds the flow that enters each vertex. Both take a number of
steps that is logarithmic in the depth of the tree, because

    (I - P)⁻¹ = (I + P)(I + P²)(I + P⁴)…
"""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from typing import Any

import numpy as np
from scipy import sparse

from .._cached import cached_property
from ..analysis.forests import tails_of
from ..graph import Graph, GraphLike, inside
from ..many.batch import Batch
from ..many.jobs import Job
from ..many.output import Format
from ..memory import require_memory
from ..threads import guarded, thread_count, thread_limit
from .along import SecondWeights, as_loads, check_by
from .demand import demand_of_trees, report_unrouted
from .growing import Grower

#: Sums are made on about `_PIECE` cells at a time, which fit in the cache. A thread takes `_BLOCK`
#: cells at a time.
_PIECE, _BLOCK = 1 << 16, 1 << 20
_FEWER = "ask for fewer sources at a time, and add up their loads"


class Trees:
    """The result of `trees`, with the routes from each source to every vertex that it reaches.

    Each array has a row for each source and a column for each position, which is the index of a
    vertex from 0. `len(T)` is the number of sources.

    Attributes
    ----------
    distances
        A float64 array of the distances, with `inf` where a vertex is not reached.
    """

    def __init__(self, batch: Batch, sources: np.ndarray, D: np.ndarray, via: np.ndarray) -> None:
        self._graph, self._sources, self._via = batch.given, sources, via
        self._threads = batch.most_threads
        # Remember which cells are unreached, because the caller may overwrite `distances`.
        self._no_route = np.packbits(np.isinf(D), axis=1)
        #: The distances as float64, with `inf` where a vertex is not reached.
        self.distances = D

    @cached_property
    @guarded()
    def parents(self) -> np.ndarray:
        """An array whose entry [k, v] is the position before v on the route from source k.

        The entry is -1 for the source itself, and for a vertex that is on no route.
        """
        parents = np.empty(self._via.shape, np.int32)
        for rows in self._pieces():
            parents[rows] = tails_of(self._graph, self._via[rows])
        return parents

    @guarded()
    def total(self, B: Any) -> np.ndarray:
        """Add up a second quantity, such as a toll, along the route to each vertex.

        The result is a float64 array with the shape of `distances`, and has `inf` where there is no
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
        with thread_limit(self._threads):
            weights = SecondWeights(self._graph, B)
        totals = np.empty(self._via.shape)
        for rows in self._pieces():
            sums = np.append(weights.on(self._via[rows].ravel()), 0)
            for ancestors in _doublings(self._parent_cells(rows)):
                sums += sums.take(ancestors)
            totals[rows] = sums[:-1].reshape(-1, self._graph.n)
            totals[rows][self._unreached(rows)] = np.inf
        return totals

    @guarded()
    def loads(self, demand: Any, *, by: str = "edge") -> Any:
        """Return the flow on each edge when `demand[k, v]` trips go from source k to position v.

        The flow on an edge is the number of trips that use it. Demand that has no route is put on
        no edge, and a `RuntimeWarning` gives its amount.

        Parameters
        ----------
        demand
            An array or a sparse matrix with a row for each source and a column for each vertex. It
            may also be a square array of the trips from each source to each source, a DataFrame
            whose index and columns name vertices, the result of `read_trips`, or one number for all
            routes. Each number must be finite and at least 0.
        by
            With "edge", the result is a SciPy CSR array with the same stored entries as
            `Graph.to_scipy()`, in the same order. With "link", it is a flat array with the flow on
            each of the graph's `links`.

        Raises
        ------
        ParameterError
            If the demand does not match the sources or has a number that is not allowed, or if `by`
            is unknown.
        VertexError
            If the demand names a vertex that is not in the graph.
        """
        check_by(by)
        (demand, columns), n = demand_of_trees(demand, self._graph, self._sources), self._graph.n

        def loaded(block: slice) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
            """The flows, and the cells whose demand has no route, with that demand."""
            flows = np.zeros(self._graph.nedges + 1)
            wanted = demand[block].toarray() if sparse.issparse(demand) else demand[block]
            stuck = self._unreached(block)[:, columns] & (wanted > 0)
            routed = np.where(stuck, 0, wanted) if stuck.any() else wanted
            for rows in _slices(block.start, block.stop, _PIECE, n):
                arriving = np.zeros((rows.stop - rows.start) * n + 1)
                some = routed[rows.start - block.start : rows.stop - block.start]
                arriving[:-1].reshape(-1, n)[:, columns] = some
                _add_up_subtrees(self._parent_cells(rows), arriving)
                np.add.at(flows, self._via[rows].ravel(), arriving[:-1])
            row, column = np.divmod(np.flatnonzero(stuck)[:1], stuck.shape[1])
            return (
                flows[:-1],
                (block.start + row) * n + np.arange(n)[columns][column],
                wanted[stuck],
            )

        flows, firsts, lost, pairs = np.zeros(self._graph.nedges), [], 0.0, 0
        blocks, threads = _slices(0, len(self), _BLOCK, n), self._threads or thread_count()
        with ThreadPoolExecutor(threads, "sssp_la") as pool:
            for more, first, amounts in (pool.map if len(blocks) > 1 else map)(loaded, blocks):
                flows += more
                firsts += first.tolist()
                lost, pairs = lost + amounts.sum(), pairs + len(amounts)
        if pairs:
            row, column = divmod(firsts[0], n)
            report_unrouted(self._graph, lost, pairs, (self._sources[row], column))
        return as_loads(self._graph, flows, by)

    def _unreached(self, rows: slice) -> np.ndarray:
        return np.unpackbits(self._no_route[rows], axis=1, count=self._graph.n).view(bool)

    def _pieces(self) -> list[slice]:
        return _slices(0, len(self), _PIECE, self._graph.n)

    def _parent_cells(self, rows: slice) -> np.ndarray:
        """The parent of each cell of these rows. One more cell stands for "beyond the root"."""
        parents = tails_of(self._graph, self._via[rows])
        beyond, offsets = parents.size, self._graph.n * np.arange(len(parents))[:, None]
        return np.append(np.where(parents < 0, beyond, parents + offsets), beyond)

    def __len__(self) -> int:
        return len(self._sources)

    def __repr__(self) -> str:
        return f"<Trees from {len(self):,} sources, on {self._graph.n:,} vertices>"


def _doublings(ancestors: np.ndarray) -> Iterator[np.ndarray]:
    """Yield P, P², P⁴, … as arrays of ancestors. The last cell is the parent of every root."""
    while ancestors.min() < len(ancestors) - 1:
        yield ancestors
        ancestors = ancestors.take(ancestors)


def _add_up_subtrees(parents: np.ndarray, values: np.ndarray) -> None:
    """Add to each cell the values of all the cells below it."""
    for ancestors in _doublings(parents):
        values += np.bincount(ancestors, values)


def trees(
    A: GraphLike,
    sources: Any = None,
    *,
    unweighted: bool = False,
    cutoff: float | None = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> Trees:
    """Find the shortest-path tree of each source, which holds its routes to all other vertices.

    A tree is given by the parent of each vertex, which is the vertex before it on its route. If
    several parents give equally short routes, the parent nearest to the source is chosen.

    Parameters
    ----------
    A
        A `Graph`, anything that `Graph` accepts, or a `Factorization`.
    sources
        A list or an array of vertices. The default is all vertices.
    unweighted
        If True, every edge counts as 1.
    cutoff
        A number. A vertex whose distance is greater counts as not reached.
    threads
        The largest number of threads to use.
    progress
        True shows a progress bar and False hides it. By default, long work shows a bar in a
        terminal or a notebook.

    Returns
    -------
    Trees
        For a result T, `T.distances` and `T.parents` have a row for each source and a column for
        each vertex. `T.total(B)` adds up a second quantity along each route, and `T.loads(demand)`
        gives the number of trips on each edge.

    Raises
    ------
    VertexError
        If a source is not in the graph.
    ParameterError
        If another argument has a value that is not allowed.
    NegativeCycleError
        If a cycle of negative length can be reached from a source.
    LimitError
        If the trees do not fit in memory. They take 16 bytes for each source and vertex.

    Examples
    --------
    >>> A = [[0, 1, 4, 0, 0], [0, 0, 2, 7, 0], [0, 0, 0, 1, 0], [0, 0, 0, 0, 3], [0, 0, 0, 0, 0]]
    >>> T = trees(A, [0, 2])
    >>> T.parents.tolist()
    [[-1, 0, 1, 2, 3], [-1, -1, -1, 2, 3]]
    >>> T.loads([[0, 0, 0, 10, 0], [0, 0, 0, 0, 5]]).toarray()[2:4].tolist()
    [[0.0, 0.0, 0.0, 15.0, 0.0], [0.0, 0.0, 0.0, 0.0, 5.0]]
    """
    batch = Batch(A, unweighted, cutoff, None, None, threads, progress)
    return grown(batch, batch.positions(sources, "source"))


@guarded()
def grown(batch: Batch, rows: np.ndarray) -> Trees:
    shape = len(rows), batch.graph.n
    require_memory(16 * shape[0] * shape[1], f"{shape[0]:,} trees of {shape[1]:,} vertices", _FEWER)
    D, via, grower = np.empty(shape), np.empty(shape, np.int32), Grower(batch, rows)
    parts = [slice(k, k + grower.size) for k in range(0, len(rows), grower.size)]
    tasks = [(rows[part], D[part], via[part]) for part in parts]
    sizes = [len(task[0]) for task in tasks]
    with closing(batch.run(_TreeJob(grower, batch.format), tasks, sizes)) as results:
        for _ in results:
            pass
    return Trees(batch, rows, D, via)


def iter_trees(
    graph: Graph, hops: bool, cutoff: float | None
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """The distances and the parents from each position in turn, a few million cells at a time."""
    size = max((1 << 22) // max(graph.n, 1), 32)
    for first in range(0, graph.n, size):
        some = inside(graph).labels.at(np.arange(first, min(first + size, graph.n)))
        found = trees(graph, some, unweighted=hops, cutoff=cutoff, progress=False)
        yield from zip(found.distances, found.parents, strict=True)


def _slices(start: int, stop: int, cells: int, n: int) -> list[slice]:
    size = max(cells // max(n, 1), 1)
    return [slice(k, min(k + size, stop)) for k in range(start, stop, size)]


class _TreeJob(Job):
    """A task is some sources, and the rows of distances and of edges to write to."""

    def __init__(self, grower: Grower, format: Format) -> None:
        super().__init__(grower.solver, format)
        self._grower = grower

    def run(self, task: tuple[np.ndarray, np.ndarray, np.ndarray]) -> None:
        sources, D, via = task
        block, via[...] = self._grower(sources)
        self.format.fill(D, block)
