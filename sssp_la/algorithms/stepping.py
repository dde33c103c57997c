"""The stepping framework: one loop, of which five algorithms are a choice of threshold.

    while the queue is not empty:
        θ = threshold(queue)
        f = the queued vertices with d ≤ θ, taken out
        d min= f min.+ A;  queue the vertices that improved

Any θ gives right distances, because a vertex that improves is always queued again. A low θ
wastes no relaxation and a high one needs few rounds. With a finish check, a step repeats at the
same θ until nothing at or below it improves. With bucket fusion, a small round feeds its own
output straight into the next product, and the queue is not read.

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
    """The loop. Returns its settings, for the statistics."""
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
    """Shortest paths from `s` by the stepping loop, with a threshold rule of your own.

    Parameters
    ----------
    threshold
        Called with the distances of the queued vertices, an array that is never empty, and
        returns θ. If θ is below them all, the least are taken anyway.
    finish
        Repeat each step until no distance at or below θ improves.
    queue
        "array" reads all queued vertices at each step; "tournament" reads only near those that
        it takes. "auto" starts with the first and changes when the second would have paid.
    fusion
        Let a small round continue from its own output. By default, only with `finish`.

    `A`, `s` and the other options are as for `shortest_paths`.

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
