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
            _search(S, best, default_delta(graph) / 4)
        return best.distances, best.rows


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

    Both arrays have a row for each vertex, in which the distances rise.
    """

    def __init__(self, n: int, k: int, infinity: np.ndarray) -> None:
        self.distances, self.rows = np.full((n, k), infinity), np.full((n, k), -1, np.int32)
        self._bound, self._turn = np.full(n, infinity), np.empty(n, np.int32)

    def accept(self, offers: Frontier) -> np.ndarray:
        """Enter the offers, and return which of them were among the k best at their vertex.

        Offers to different vertices are entered together, and those to one vertex take turns.
        """
        vertices, rows, values = offers.positions, offers.rows.astype(np.int32), offers.values
        is_accepted, pending = np.zeros(len(rows), bool), np.arange(len(rows), dtype=np.int32)
        for turn in count():
            pending = pending.compress(
                values.take(pending) < self._bound.take(vertices.take(pending))
            )
            if not len(pending):
                break
            if (
                turn == 1
            ):  # Let the least offer to a vertex win from now on, so that few turns follow.
                pending = pending.take(np.argsort(values.take(pending))[::-1])
            self._turn[at := vertices.take(pending)] = pending
            has_turn = self._turn.take(at) == pending
            now, pending = pending.compress(has_turn), pending.compress(~has_turn)
            is_accepted[now] = self._insert(vertices.take(now), rows.take(now), values.take(now))
        return is_accepted

    def _insert(self, vertices: np.ndarray, rows: np.ndarray, values: np.ndarray) -> np.ndarray:
        """Insert one offer at each vertex, unless its source has one as good there already."""
        held, holders = (x.take(vertices, axis=0).T.copy() for x in (self.distances, self.rows))
        is_same = holders == rows
        is_new = ~(is_same & (held <= values)).any(axis=0)
        # The worse distances move up by one, until the source's own earlier entry is overwritten.
        is_moving = is_new.copy()
        for distances, sources, was_same in zip(held, holders, is_same, strict=True):
            swaps = is_moving & (values <= distances)
            values, distances[:] = (
                np.where(swaps, distances, values),
                np.where(swaps, values, distances),
            )
            rows, sources[:] = np.where(swaps, sources, rows), np.where(swaps, rows, sources)
            is_moving &= ~was_same
        self.distances[vertices], self.rows[vertices], self._bound[vertices] = (
            held.T,
            holders.T,
            held[-1],
        )
        return is_new
