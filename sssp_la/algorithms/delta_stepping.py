"""Δ-stepping: settle the vertices one bucket of distances, [iΔ, (i+1)Δ), at a time.

An edge is light if w ≤ Δ. Only light edges can land in the bucket that they start from, so only
they are relaxed again and again while the bucket empties. The heavy edges of its members are
relaxed once, after their distances are final:

    A = A_L ⊕ A_H
    repeat   f = Q⟨d < (i+1)Δ⟩;   d min= f min.+ A_L
    then     d min= bucket min.+ A_H

A small Δ wastes no work but needs many rounds, like Dijkstra. A large one needs few rounds and
relaxes edges many times; Δ = inf is Bellman-Ford. Empty buckets are jumped over.

Unless the user gives Δ, the queue is paced: it hands out a crowded bucket nearest part first, so a
Δ that proves too wide costs little.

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
    """Shortest paths from `s` by Δ-stepping.

    Parameters
    ----------
    A
        A `Graph`, or anything that `Graph` accepts. `A[u, v]` is the edge u → v.
    s
        One vertex, or a list, set or array of them: distances are to the nearest.
    delta
        The width of a bucket, greater than 0. By default it is chosen from the graph.
    **options
        `targets`, `cutoff`, `direction`, `threads`, `trace` and `progress`: see `shortest_paths`.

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
