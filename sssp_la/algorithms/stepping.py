"""The stepping loop, which becomes one of several algorithms by the choice of a threshold θ.

The queue holds the vertices whose distance has improved since they were last expanded.

    while the queue is not empty:
        θ = threshold(queue)
        f = the queued vertices with d ≤ θ, taken out of the queue
        d min= f min.+ A
        queue the vertices that improved

Any θ gives the right distances, because a vertex that improves is always queued again. The choice
only decides the cost. A low θ seldom expands a vertex twice but needs many rounds, and a high θ
needs few rounds but repeats work. The least queued distance gives Dijkstra's algorithm, and θ = ∞
gives Bellman-Ford. Δ*-stepping, ρ-stepping and radius-stepping lie between those two.

The loop has two options. With `finish`, it keeps the same θ until no distance at or below θ
improves. With `fusion`, a small round is followed at once by a round from the vertices that it has
just improved to θ or less, which saves reading the whole queue.

Dong, Gu, Sun and Zhang, "Efficient algorithms and implementations for parallel SSSP".
"""

import math
from collections.abc import Callable
from typing import Any, Unpack

import numpy as np

from ..algebra import Queue, Search, min_plus
from ..errors import ParameterError
from ..graph import GraphLike
from ..results.paths import ShortestPaths
from ..results.query import Options, real_number


def step(
    S: Search,
    threshold: Callable[[Queue], float],
    queue: str,
    fusion: bool | None = False,
    finish: bool = False,
    paced: bool | str = False,
) -> dict[str, Any]:
    """Run the stepping loop, and return its settings for the statistics."""
    fusion = finish if fusion is None else fusion
    if not isinstance(fusion, bool | np.bool_):
        raise ParameterError(f"fusion must be True, False or None; got {fusion!r}")
    d, A, Q = S.d, S.A, S.queue(queue, paced=paced)
    theta, small = -math.inf, 1024 + S.graph.n // 64 if fusion else 0
    while S.open(least := Q.min()):
        if not finish or least > theta:
            theta = max(threshold(Q), least)  # the minimum always goes, so the loop ends
        f = Q.pop(theta)
        stragglers = 0 if finish else len(f) // 6
        while f:
            Q.push(d(min) << min_plus(f @ A))  # expand the queued vertices with d ≤ θ
            f = Q.fuse(stragglers + 1, small)  # a small round may go on from its own output
    return {"queue": queue, "fusion": fusion}


def stepping(
    A: GraphLike,
    s: Any,
    threshold: Callable[[np.ndarray], float],
    *,
    finish: bool = False,
    queue: str = "auto",
    fusion: bool | None = None,
    **options: Unpack[Options],
) -> ShortestPaths:
    """Find the shortest paths from `s` by the stepping loop, with a threshold rule of your own.

    Parameters
    ----------
    A, s, **options
        The graph, the source or sources, and the options, as for `shortest_paths`.
    threshold
        A function that takes the distances of the queued vertices, as an array that is never empty,
        and returns a number θ. The step expands the queued vertices with d ≤ θ. If θ is below all
        the distances, the step expands the nearest vertices.
    finish
        True keeps each θ until no distance at or below θ improves.
    queue
        "array" reads every queued vertex at each step. "tournament" keeps a tree of minima, and
        reads only the parts that hold the vertices it takes. "auto" starts as an array, and changes
        to the tree when the tree would have been cheaper.
    fusion
        True follows a small round at once with a round from the vertices that it has improved to θ
        or less, without reading the queue. The default is the value of `finish`.

    Raises
    ------
    NegativeWeightError
        If any weight is negative.
    ParameterError
        If `threshold` returns NaN, or something that is not a number.

    Examples
    --------
    >>> A = [[0, 1, 4, 0, 0], [0, 0, 2, 7, 0], [0, 0, 0, 1, 0], [0, 0, 0, 0, 3], [0, 0, 0, 0, 0]]
    >>> stepping(A, 0, np.median).distances
    array([0., 1., 3., 4., 7.])
    """
    if not callable(threshold):
        raise ParameterError(f"threshold must be a function of an array; got {threshold!r}")

    def rule(Q: Queue) -> float:
        """θ comes from the caller's rule."""
        keys = Q.keys
        theta = threshold(keys if keys.dtype.kind == "f" else keys.astype(np.int64))
        return real_number("the value that threshold returns", theta)

    with Search(A, s, min_plus, signed=False, **options) as S:
        settings = step(S, rule, queue, fusion, finish)
        return S.result({"threshold": threshold, "finish": finish, **settings})
