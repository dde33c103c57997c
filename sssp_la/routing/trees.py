"""`trees`: a shortest-path tree for each of many sources, and sums along them.

With P the parents of a tree as a matrix, a sum along every route is (I - P)⁻¹ b, and the flow into
every vertex is (I - Pᵀ)⁻¹ demand. Both take log(depth) steps, as

    (I - P)⁻¹ = (I + P)(I + P²)(I + P⁴)…
"""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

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

#: Sums are made on about this many cells at a time, which stay in the cache. A thread takes more.
_PIECE, _BLOCK = 1 << 16, 1 << 20
_FEWER = "ask for fewer sources at a time, and add up their loads"


class Trees:
    """What `trees` returns. Arrays have a row for each source and a column for each position."""

    def __init__(self, batch: Batch, sources: np.ndarray, D: np.ndarray, via: np.ndarray) -> None:
        self._graph, self._sources, self._via = batch.given, sources, via
        self._threads = batch.most_threads
        self._no_route = np.packbits(np.isinf(D), axis=1)  # as a caller may write over the infs
        #: As float64, `inf` where unreached.
        self.distances = D

    @cached_property
    @guarded()
    def parents(self) -> np.ndarray:
        """The position before each on its route; -1 for the source, or if on no route."""
        parents = np.empty(self._via.shape, np.int32)
        for rows in self._pieces():
            parents[rows] = tails_of(self._graph, self._via[rows])
        return parents

    @guarded()
    def total(self, B: Any) -> np.ndarray:
        """The sum of a second weight along each route, or `inf` where there is no route.

        B is the name of a column of the graph's `links`, an array with a number for each link, or a
        matrix or graph with the same edges.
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
        """The flow on each edge, if `demand[k, v]` goes from source k to position v.

        The demand may also be a square from source to source, a DataFrame whose labels are
        vertices, or the result of `read_trips`. The result is a CSR array with the entries of
        `Graph.to_scipy()`, in their order. With `by="link"` it is an array with the flow on each of
        the graph's `links`. Demand that has no route gives a `RuntimeWarning` with its amount.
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
    """P, P², P⁴, … for the parents of some cells, of which the last is beyond all roots."""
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
    """The shortest-path tree of each source: `distances`, `parents`, `total(B)`, `loads(demand)`.

    The arguments are as for `distance_matrix`. Of equally good parents, the nearest to the source
    is chosen.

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
