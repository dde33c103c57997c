"""The k nearest sources of every vertex, without a whole table of distances.

This is Bellman-Ford from all the sources at once, in which a vertex keeps only its k best offers:

    repeat   R = F min.+ A;   F = the entries of R that are now among the k least at their vertex

Nothing is lost by that. If k other sources are nearer to a vertex than s is, they are also nearer
to everything that s could reach through that vertex. So each vertex passes on about k distances,
however many sources there are. As in Δ-stepping, the distances that are far beyond the least wait
for a later round, since they are likely to be replaced before then.
"""

from contextlib import closing
from itertools import count
from typing import Any, NamedTuple, Unpack

import numpy as np

from ..algebra import Frontier, Searches, min_plus
from ..analysis.defaults import default_delta
from ..errors import DistanceOverflowError
from ..graph import Graph, GraphLike, inside
from ..many.jobs import Job
from ..many.one_by_one import OneByOne
from ..many.output import Format
from ..memory import require_memory
from ..results.paths import warn_if_rounded
from ..results.query import positive_integer
from .common import Options, batch_for


class Nearest(NamedTuple):
    """Two arrays with a row for each vertex and k columns, the nearest source first."""

    #: The distance from each of the sources to the vertex, or `inf` if fewer than k reach it.
    distances: np.ndarray
    #: The position of each of those sources, or -1.
    sources: np.ndarray


def nearest(A: GraphLike, sources: Any, k: int, **options: Unpack[Options]) -> Nearest:
    """The k nearest of the `sources` for every vertex, by the distance from the source.

    Of sources that are equally far from a vertex, any may be listed. A source that is given twice
    counts once. For the distances to the sources, pass `Graph(A).transpose`.

    Examples
    --------
    >>> found = nearest([[0, 1, 0], [1, 0, 3], [0, 3, 0]], [0, 2], 2)
    >>> found.sources.tolist(), found.distances[1].tolist()
    ([[0, 2], [0, 2], [2, 0]], [1.0, 3.0])
    """
    batch, k = batch_for(A, "nearest", options), positive_integer("k", k)
    graph, positions = batch.graph, np.unique(batch.positions(sources, "source"))
    require_memory(40 * graph.n * k, f"{k:,} sources for each of {graph.n:,} vertices", "lower k")
    if inside(graph).numbers.tight:
        raise DistanceOverflowError("the distances may not fit 64 bits; scale the weights down")
    job = _NearestJob(graph, batch.format, k)
    with closing(batch.run(job, [positions], [len(positions)])) as results:
        ((distances, rows),) = results
    if distances.dtype.kind != "f":
        warn_if_rounded(distances[rows >= 0], "distance_matrix with dtype=numpy.int64 is exact")
    return Nearest(np.where(rows >= 0, distances, np.inf), np.append(positions, -1)[rows])


class _NearestJob(Job):
    """The searches prune one another, so a single task has all the sources."""

    def __init__(self, graph: Graph, format: Format, k: int) -> None:
        super().__init__(OneByOne(graph, None), format)
        self._k = k

    def run(self, task: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        graph = self.solver.graph
        with Searches(graph, inside(graph).labels.array_at(task), min_plus, direction="push") as S:
            best = _Best(graph.n, self._k, np.asarray(S.ceiling, inside(graph).numbers.dtype))
            # Many small searches waste more than one large search does, so their steps are shorter.
            delta = default_delta(graph) / 4
            # A float would round the sum of Δ and a large integer distance.
            _search(S, best, int(delta) if inside(graph).numbers.integral else delta)
        return best.in_order()


def _search(S: Searches, best: "_Best", delta: float) -> None:
    """The loop. D holds only the distances that are waiting to be passed on."""
    waiting, A, R = S.D, S.A, S.matrix()
    best.accept(S.sources)
    while Q := waiting[:, :]:
        F = Q <= Q.min() + delta
        R << min_plus(F @ A)
        waiting[F], offers = np.inf, R[:, :]
        R[offers] = np.where(best.accept(offers), offers.values, S.ceiling)
        waiting(min) << R


class _Best:
    """The k least distances at each vertex so far, and the row of the source of each.

    Both arrays have a row of k slots for each vertex, in no particular order.
    """

    def __init__(self, n: int, k: int, infinity: np.ndarray) -> None:
        self._distances, self._rows = np.full((n, k), infinity), np.full((n, k), -1, np.int32)
        #: For each vertex, the slot with the greatest distance, and that distance.
        self._worst, self._bound = np.zeros(n, np.int64), np.full(n, infinity)
        self._turn = np.empty(n, np.int32)

    def in_order(self) -> tuple[np.ndarray, np.ndarray]:
        """The distances and the rows of the sources, with the nearest first at each vertex."""
        order = self._distances.argsort(axis=1)
        distances = np.take_along_axis(self._distances, order, axis=1)
        return distances, np.take_along_axis(self._rows, order, axis=1)

    def accept(self, offers: Frontier) -> np.ndarray:
        """Enter the offers, and return which of them were among the k best at their vertex.

        Offers to different vertices are entered together, and those to one vertex take turns.
        """
        vertices, rows, values = offers.positions, offers.rows.astype(np.int32), offers.values
        is_accepted, pending = np.zeros(len(rows), bool), np.arange(len(rows), dtype=np.int32)
        for turn in count():
            is_promising = values.take(pending) < self._bound.take(vertices.take(pending))
            if not len(pending := pending.compress(is_promising)):
                break
            if turn == 1:
                # Let the least offer to a vertex win from now on, so that few turns follow.
                pending = pending.take(np.argsort(values.take(pending))[::-1])
            self._turn[at := vertices.take(pending)] = pending
            has_turn = self._turn.take(at) == pending
            now, pending = pending.compress(has_turn), pending.compress(~has_turn)
            is_accepted[now] = self._insert(vertices.take(now), rows.take(now), values.take(now))
        return is_accepted

    def _insert(self, vertices: np.ndarray, rows: np.ndarray, values: np.ndarray) -> np.ndarray:
        """Enter one offer at each vertex, in its source's own slot or else in the worst slot."""
        k = self._rows.shape[1]
        slots = self._worst.take(vertices)
        returning, own = np.divmod(np.flatnonzero(self._rows.take(vertices, 0) == rows[:, None]), k)
        slots[returning] = own
        cells = vertices * k + slots
        is_better = values < self._distances.take(cells)
        cells, vertices = cells.compress(is_better), vertices.compress(is_better)
        self._distances.put(cells, values.compress(is_better))
        self._rows.put(cells, rows.compress(is_better))
        self._worst[vertices] = worst = self._distances.take(vertices, 0).argmax(axis=1)
        self._bound[vertices] = self._distances.take(vertices * k + worst)
        return is_better
