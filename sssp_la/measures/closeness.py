"""Closeness, harmonic centrality, eccentricity and the average distance.

Each of these reduces the columns of the table D, in which D[s, v] is the distance from s to v:

    closeness[v] = (n - 1) / Σ D[s, v]          harmonic[v] = Σ 1 / D[s, v]

The table is never held whole. Each block of its rows is reduced as soon as it has been worked out,
so the memory does not grow with n². Hop counts are reduced while they are still packed as bits.
"""

from typing import Unpack

import numpy as np

from ..errors import DistanceOverflowError
from ..graph import GraphLike
from ..many.columns import reduce_columns
from ..results.paths import warn_if_rounded
from .common import Options, batch_for, require_connected


def closeness(A: GraphLike, **options: Unpack[Options]) -> np.ndarray:
    """For each vertex, 1 divided by the average distance to it from the other vertices.

    If only some of the other vertices can reach a vertex, the average is taken over those, and the
    result is multiplied by their share. That is the rule of Wasserman and Faust. A vertex that no
    other can reach gets 0. For the distances from each vertex, pass `Graph(A).transpose`.

    Examples
    --------
    >>> closeness([[0, 1, 0], [1, 0, 3], [0, 3, 0]]).round(2)
    array([0.4 , 0.5 , 0.29])
    """
    batch = batch_for(A, "closeness", options)
    reaching, total = reduce_columns(batch, "count", "sum")
    others = reaching - 1
    with np.errstate(over="ignore"):
        inverse = np.divide(others, total, out=np.zeros(len(total)), where=total > 0)
    if np.isinf(inverse).any():
        raise DistanceOverflowError("closeness passes the range of float64; rescale the weights")
    return inverse * (others / max(batch.graph.n - 1, 1))


def harmonic(A: GraphLike, **options: Unpack[Options]) -> np.ndarray:
    """For each vertex, the sum of 1 / distance over the other vertices that can reach it.

    A distance of 0 adds nothing.

    Examples
    --------
    >>> harmonic([[0, 1, 0], [1, 0, 3], [0, 3, 0]]).round(2)
    array([1.25, 1.33, 0.58])
    """
    (total,) = reduce_columns(batch_for(A, "harmonic", options), "reciprocals")
    return total


def eccentricity(A: GraphLike, **options: Unpack[Options]) -> np.ndarray:
    """For each vertex, the greatest distance from it to any other vertex.

    Raises
    ------
    NoPathError
        If some vertex cannot reach some other vertex.

    Examples
    --------
    >>> eccentricity([[0, 1, 0], [1, 0, 3], [0, 3, 0]])
    array([4., 3., 4.])
    """
    batch = batch_for(A, "eccentricity", options)
    if batch.graph.n:
        require_connected(batch)
    # The rows of the table are the columns of the reversed graph's table.
    (farthest,) = reduce_columns(batch.reversed(), "max")
    if farthest.dtype.kind != "f":
        warn_if_rounded(farthest, "diameter is exact")
    return farthest.astype(np.float64)


def average_distance(A: GraphLike, **options: Unpack[Options]) -> float:
    """The mean distance over all ordered pairs of different vertices. Weights may be negative.

    Raises
    ------
    NoPathError
        If some vertex cannot reach some other vertex.

    Examples
    --------
    >>> average_distance([[0, 1, 0], [1, 0, 2], [0, 2, 0]])
    2.0
    """
    batch = batch_for(A, "average_distance", options, signed=True)
    require_connected(batch)
    (total,), n = reduce_columns(batch, "sum"), batch.graph.n
    return float(total.sum()) / max(n * (n - 1), 1)
