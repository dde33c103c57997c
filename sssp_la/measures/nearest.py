"""The k nearest sources of every vertex, without a whole table of distances.

This is Bellman-Ford from all the sources at once, in which a vertex keeps only its k best offers:

    repeat   R = F min.+ A;   F = the entries of R that are now among the k least at their vertex

Nothing is lost by that. If k other sources are nearer to a vertex than s is, they are also nearer
to everything that s could reach through that vertex. So each vertex passes on about k distances,
however many sources there are. As in Δ-stepping, the distances that are far beyond the least wait
for a later round, since they are likely to be replaced before then.
"""

from contextlib import closing
from typing import Any, NamedTuple, Unpack

import numpy as np

from ..algebra import Searches, min_plus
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
            _search(S, best, default_delta(graph))
        order = np.argsort(best.distances, axis=0, kind="stable")
        distances, rows = (np.take_along_axis(x, order, 0).T for x in (best.distances, best.rows))
        return distances, rows


def _search(S: Searches, best: "_Best", delta: float) -> None:
    waiting, A, R = S.D, S.A, S.matrix()
    best.accept(S.sources)
    while Q := waiting[:]:
        F = Q <= Q.min() + delta
        offers = (R << min_plus(F @ A)) < best.bound
        waiting[F] = np.inf
        R[offers] = np.where(best.accept(offers), offers.values, S.ceiling)
        waiting(min) << R[offers]


class _Best:
    """The k least distances at each vertex so far, with the row of the source of each."""

    def __init__(self, n: int, k: int, infinity: np.ndarray) -> None:
        self.distances, self.rows = np.full((k, n), infinity), np.full((k, n), -1, np.int32)
        self.bound = np.full(n, infinity)
        self._turn = np.empty(n, np.int64)

    def accept(self, offers: Any) -> np.ndarray:
        """Enter the offers of a frontier, and return which of them were good enough."""
        vertices, rows, values = offers.positions, offers.rows, offers.values
        is_accepted, pending = np.zeros(len(rows), bool), np.argsort(-values)
        while len(pending := pending[values[pending] < self.bound[vertices[pending]]]):
            self._turn[vertices[pending]] = (
                pending  # At each vertex, the least offer is written last.
            )
            has_turn = self._turn[vertices[pending]] == pending
            now, pending = pending[has_turn], pending[~has_turn]
            at, held = vertices[now], self.distances[:, vertices[now]]
            is_same = self.rows[:, at] == rows[now]
            slots = np.where(is_same.any(axis=0), is_same.argmax(axis=0), held.argmax(axis=0))
            is_accepted[now] = is_better = values[now] < self.distances[slots, at]
            now, at, slots = now[is_better], at[is_better], slots[is_better]
            self.distances[slots, at], self.rows[slots, at] = values[now], rows[now]
            self.bound[at] = self.distances[:, at].max(axis=0)
        return is_accepted
