"""DAWN: hop counts, one level of a breadth-first search for each Boolean product.

    push (SOVM)   visited⟨¬visited⟩ = f any.pair A     walks the edges that leave the frontier
    pull (BOVM)   visited⟨¬visited⟩ = Aᵀ any.pair f    each unvisited vertex stops at its first hit

A push never leaves the source's component. A pull looks at every unvisited vertex, and wins in
the few levels of a shallow graph whose frontier holds most of the edges. The visited
vertices are kept in a vector of their own. If a distance of 0 meant "unvisited", a cycle would lead
the search back to the source.

Feng, Wang, Zhu, Liu, Lu and Liu, "DAWN: Matrix Operation-Optimized Algorithm for Shortest Paths
Problem on Unweighted Graphs".
"""

from typing import Any

from ..algebra import Search, any_pair, min_plus
from ..errors import ParameterError
from ..graph import GraphLike
from ..results.paths import ShortestPaths


def dawn(A: GraphLike, s: Any, direction: str = "auto", **options: Any) -> ShortestPaths:
    """The number of edges on a shortest path from `s`. All weights are ignored, even negative ones.

    `direction` is "push", "pull", or "auto" to choose at each level by counting edges. A cutoff is
    a number of edges. This is the only method for which `unweighted` is True by default. If all
    weights are equal, `unweighted=False` gives distances in those weights. `device="cuda"` runs the
    search on an NVIDIA GPU. The other arguments are as for `shortest_paths`.

    Examples
    --------
    >>> A = [[0, 1, 4, 0, 0], [0, 0, 2, 7, 0], [0, 0, 0, 1, 0], [0, 0, 0, 0, 3], [0, 0, 0, 0, 0]]
    >>> r = dawn(A, 0)
    >>> r.distances, r.path_to(4)
    (array([0., 1., 1., 2., 3.]), [0, 1, 3, 4])
    """
    unweighted = bool(options.setdefault("unweighted", True))
    with Search(A, s, min_plus, signed=False, direction=direction, **options) as S:
        weight, heaviest = S.A.weights
        if weight != heaviest:
            raise ParameterError(
                f"dawn can use weights only if they are all equal, but these range from {weight} "
                f"to {heaviest}; leave unweighted out to count edges, or use shortest_paths"
            )
        has_offsets = S.sources.values.any()
        (search_levels_from_offsets if has_offsets else search_levels)(S, weight)
        result = S.result({"direction": direction, "unweighted": unweighted})
    if unweighted:  # That is this method's default, so it need not be reported.
        del result.stats.parameters["unweighted"]
    return result


def search_levels(S: Search, weight: float) -> None:
    """The loop, for edges that all have this weight."""
    d, A, f, visited = S.d, S.A, S.sources, S.vector(False)
    visited[f] = True
    level: float = 0
    while f and S.open(level, "level") and (level := level + weight) < S.ceiling:
        f = visited(~visited) << any_pair(f @ A)  # the next level: all unvisited neighbours
        d[f] = level


def search_levels_from_offsets(S: Search, weight: float) -> None:
    """The loop for sources that start at different distances, and so join it at different levels.

    A queue hands out the levels in rising order, so the first edge to reach a vertex is the best.
    """
    d, A, Q, visited, arrival = S.d, S.A, S.queue(), S.vector(False), S.vector()
    while S.open(level := Q.min(), "level"):
        f = visited(~visited) << any_pair(Q.pop() @ A)  # all neighbours that no edge has reached
        if level + weight < S.ceiling:
            arrival[f] = level + weight
            Q.push(d(min) << arrival[f])
