"""Δ-stepping: settle the vertices one bucket of distances, [iΔ, (i+1)Δ), at a time.

An edge is light if w ≤ Δ. Only light edges can land in the bucket that they start from, so only
they are relaxed again and again while the bucket empties. The heavy edges of its members are
relaxed once, after their distances are final:

    A = A_L ⊕ A_H
    repeat   f = pending⟨d < (i+1)Δ⟩;   d min= f min.+ A_L
    then     d min= d⟨bucket⟩ min.+ A_H

A small Δ wastes no work but needs many rounds, like Dijkstra. A large one needs few rounds and
relaxes edges many times; Δ = inf is Bellman-Ford. Empty buckets are jumped over.

Meyer and Sanders's algorithm, as set out in Mottez and Perrot, "Parallel shortest paths".
"""

import math
from fractions import Fraction
from typing import Any, Unpack

from ..algebra.queues import distinct
from ..graph import Adjacency, Graph, GraphLike, fact, inside
from ..graph.numbers import Numbers
from ..results.paths import ShortestPaths
from ..results.query import Options, positive_number
from .delta_choice import default_delta
from .run import Run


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
        `targets`, `cutoff`, `threads`, `trace` and `progress`: see `shortest_paths`.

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
    with Run("delta_stepping", A, s, options) as run:
        delta = default_delta(run.graph) if delta is None else positive_number("delta", delta)
        light, heavy = split(run.graph, run.numbers.at_most(delta))
        pending = run.queue("array")
        while run.continues(least := pending.lowest(), "bucket"):
            end = bucket_end(run.numbers, least, delta)
            touched = [frontier := pending.extract(end)]
            while len(frontier) and light is not None:
                touched.append(run.relax(frontier, light, "d min= f min.+ A_L", end))
                frontier = run.within(touched[-1], end)
            bucket = distinct(pending.absorb(touched, end))
            if heavy is not None:
                product = run.tentative.relax(bucket, heavy, final=end)
                formula = "d min= d⟨bucket⟩ min.+ A_H"
                pending.update(run.observe(product, formula, end, expands=light is None))
        return run.result({"delta": delta})


def bucket_end(numbers: Numbers, distance: float, delta: float) -> float:
    """The largest value in the bucket [iΔ, (i+1)Δ) of a distance. No heavy edge lands in it."""
    width: Any = delta
    if numbers.integral and isinstance(delta, float) and delta < math.inf:
        width = Fraction(delta)  # in floats, the end of a distant bucket would be rounded
    end: float = max(numbers.below(distance - distance % width + width), distance)
    return end


@fact
def split(graph: Graph, delta: float) -> tuple[Adjacency | None, Adjacency | None]:
    """A_L and A_H, or None for one that is empty. The graph keeps its latest split."""
    A = inside(graph).edges
    if delta >= A.heaviest:
        return A, None
    if delta < A.lightest:
        return None, A
    light = A.lighter(delta)
    # Copying a large graph to drop a few light edges costs more than scanning them again.
    if A.nvals > 1 << 20 and light.nvals < A.nvals / 4:
        return light, A
    return light, A.heavier(delta)
