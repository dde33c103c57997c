"""Δ-stepping finds the distances one bucket at a time. Bucket i is the range [iΔ, (i+1)Δ).

An edge is light if its weight is at most Δ, and heavy otherwise. The matrix A_L holds the light
edges, and A_H holds the heavy ones. A heavy edge always leads beyond the bucket in which it starts,
so only light edges can change the distances within a bucket. The loop relaxes light edges until the
bucket's distances are final, and then relaxes the bucket's heavy edges just once:

    for each bucket that holds a queued vertex, nearest first:
        repeat   f = the queued vertices in the bucket, taken out of the queue
                 d min= f min.+ A_L
        then     d min= bucket min.+ A_H          bucket: all the vertices that were in some f

Every vertex that improves is queued again. A small Δ behaves like Dijkstra's algorithm, which
relaxes each edge once but needs many rounds. A large Δ needs few rounds but relaxes edges many
times, and Δ = ∞ is Bellman-Ford.

Unless the user gives Δ, the queue is paced. A paced queue hands out a crowded bucket in parts,
nearest part first, so a Δ that proves too wide costs little.

Meyer and Sanders's algorithm, as set out in Mottez and Perrot, "Parallel shortest paths".
"""

from typing import Any, Unpack

from ..algebra import Search, min_plus
from ..analysis.defaults import default_delta
from ..graph import GraphLike
from ..results.paths import ShortestPaths
from ..results.query import Options, positive_number


def delta_stepping(
    A: GraphLike, s: Any, delta: float | None = None, **options: Unpack[Options]
) -> ShortestPaths:
    """Find the shortest paths from `s` by Δ-stepping.

    Parameters
    ----------
    A
        A `Graph`, or anything that `Graph` accepts. `A[u, v]` is the weight of the edge u → v.
    s
        The source vertex. With a list, set or array of sources, each distance is measured from the
        nearest source. A dict gives each source the distance at which it starts.
    delta
        The width of a bucket, which is a number greater than 0. By default it is chosen from the
        graph.
    **options
        `targets`, `cutoff`, `unweighted`, `direction`, `threads`, `trace` and `progress`, as for
        `shortest_paths`.

    Raises
    ------
    NegativeWeightError
        If any weight is negative.

    Examples
    --------
    >>> A = [[0, 1, 4, 0, 0], [0, 0, 2, 7, 0], [0, 0, 0, 1, 0], [0, 0, 0, 0, 3], [0, 0, 0, 0, 0]]
    >>> r = delta_stepping(A, 0, delta=3)
    >>> r.distances, r.path_to(4)
    (array([0., 1., 3., 4., 7.]), [0, 1, 2, 3, 4])
    """
    with Search(A, s, min_plus, signed=False, **options) as S:
        Q = S.queue(paced=delta is None)
        delta = default_delta(S.graph) if delta is None else positive_number("delta", delta)
        d, (A_L, A_H) = S.d, S.A.split(delta)
        while S.open(least := Q.min(), "bucket"):
            end = S.bucket_end(least, delta)
            bucket = f = Q.pop(end)
            while f:
                Q.push(d(min) << min_plus(f @ A_L))  # light edges may refill the bucket
                bucket |= (f := Q.pop(end))
            Q.push(d(min) << min_plus(bucket @ A_H))  # it is empty: heavy edges, once
        return S.result({"delta": delta})
