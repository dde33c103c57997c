"""The diameter, which is the greatest distance in a graph, usually from a few searches.

The eccentricity e[v] is the greatest distance from v. A search to and from one vertex p, called a
pivot, bounds every eccentricity from both sides, by the triangle inequality:

    max(d(v, p), e[p] - d(p, v))  ≤  e[v]  ≤  d(v, p) + e[p]

A vertex is ruled out once its upper bound is no more than the greatest distance found so far. The
pivots alternate between a central vertex, which gives tight upper bounds, and an outlying vertex,
which may give a greater distance. On a graph such as a ring, where all vertices are alike, the
bounds rule out nothing. The remaining vertices are then searched together.

Takes and Kosters, "Determining the Diameter of Small World Networks".
"""

from typing import Any, Unpack

import numpy as np

from ..graph import Graph, GraphLike, inside
from ..graph.through import is_open
from ..many.batch import Batch
from ..many.columns import reduce_columns
from ..planning.auto import shortest_paths
from ..progress import progress_bar
from ..results.paths import answer_of
from .common import Options, batch_for, require_connected

#: A search from a pivot costs about as much as this many searches in a block. The pivots stop once
#: they have cost more than a block of all the remaining vertices would, but not before this many.
_PATIENCE = 16


def diameter(A: GraphLike, **options: Unpack[Options]) -> float:
    """The greatest distance from any vertex to any other. It is an `int` if the weights are.

    Raises
    ------
    NoPathError
        If some vertex cannot reach some other vertex.

    Examples
    --------
    >>> diameter([[0, 1, 0], [1, 0, 3], [0, 3, 0]])
    4
    """
    batch = batch_for(A, "diameter", options)
    require_connected(batch)
    with batch.threads():
        greatest, remaining = _by_bounds(batch, options.get("progress"))
    if len(remaining):
        (farthest,) = reduce_columns(batch, "max", sources=remaining)
        greatest = max(greatest, farthest.max().item())
    return greatest


def _by_bounds(batch: Batch, progress: bool | None) -> tuple[float, np.ndarray]:
    """The greatest distance found, and the vertices from which there may still be a greater one."""
    graph, reverse = batch.graph, batch.reversed().graph
    may_pass, is_remaining = is_open(graph), np.ones(graph.n, bool)
    lower, upper = np.zeros(graph.n), np.full(graph.n, np.inf)
    # Bounds in float64 are exact only up to 2**53, so larger integers need a margin.
    margin = 1 + 1e-15 if inside(graph).longest > 2**52 else 1
    pivot, greatest, count = int(graph.out_degrees.argmax()), 0, 0
    with progress_bar(graph.n, "diameter", " vertices", progress) as bar:
        while count < _PATIENCE + np.count_nonzero(is_remaining) / _PATIENCE:
            away = _distances(graph, pivot, batch.device)
            back = away if reverse is graph else _distances(reverse, pivot, batch.device)
            eccentricity = away.max().item()
            greatest = max(greatest, eccentricity, back.max().item())
            lower = np.maximum(lower, np.maximum(back, eccentricity - away))
            if may_pass[pivot]:  # No route may pass through a closed pivot.
                # In a symmetric graph, a greater distance needs remaining vertices at both ends.
                onward = away[is_remaining].max() if reverse is graph else eccentricity
                upper = np.minimum(upper, back + float(onward))
            is_remaining &= upper * margin > greatest
            is_remaining[pivot], lower[pivot], count = False, np.inf, count + 1
            bar.update(graph.n - np.count_nonzero(is_remaining) - bar.n)
            if not is_remaining.any():
                break
            pivot = int(np.where(is_remaining, upper, -1).argmax() if count % 2 else lower.argmin())
    return greatest, np.flatnonzero(is_remaining)


def _distances(graph: Graph, position: int, device: str | None) -> np.ndarray:
    """The distances from one vertex, in the graph's own number type."""
    how: Any = {"method": "dawn", "unweighted": False, "device": device} if device else {}
    return answer_of(shortest_paths(graph, [inside(graph).labels.at(position)], **how)).d
