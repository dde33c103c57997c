"""DAWN counts the edges on shortest paths, by a breadth-first search made of Boolean products.

Level k of the search is the set of vertices that are k edges away from the source. If the frontier
f is one level, then the next level is the set of unvisited vertices that have an edge from f. The
semiring any.pair finds the vertices with such an edge, and the mask ¬visited keeps the new ones.
The product can be computed in two directions, which give the same result:

    push (SOVM)   visited⟨¬visited⟩ = f any.pair A     walk the edges that leave the frontier
    pull (BOVM)   visited⟨¬visited⟩ = Aᵀ any.pair f    walk the edges that enter unvisited vertices

The paper calls these the sparse optimized Boolean vector-matrix operation (SOVM) and the Boolean
vector-matrix operation (BOVM). A push reads only edges that the source can reach. A pull looks at
every unvisited vertex, but leaves each vertex as soon as it finds one edge from the frontier. A
pull is therefore cheaper in the few levels of a shallow graph whose frontier has most of the edges.

The visited vertices are kept in a vector of their own. If a distance of 0 meant "unvisited", a
cycle would lead the search back to the source.

Feng, Wang, Zhu, Liu, Lu and Liu, "DAWN: Matrix Operation-Optimized Algorithm for Shortest Paths
Problem on Unweighted Graphs".
"""

from typing import Any

from ..algebra import Search, any_pair, min_plus
from ..errors import ParameterError
from ..graph import GraphLike
from ..results.paths import ShortestPaths


def dawn(A: GraphLike, s: Any, direction: str = "auto", **options: Any) -> ShortestPaths:
    """Count the fewest edges from `s` to each vertex. Weights are ignored, even negative ones.

    Parameters
    ----------
    A, s
        The graph and the source or sources, as for `shortest_paths`.
    direction
        "push", "pull", or "auto", which chooses at each level by counting edges.
    unweighted
        This is True by default, unlike in every other method, and a `cutoff` is then a number of
        edges. If all weights are equal, False gives the distances in those weights.
    device
        "cuda" runs the search on an NVIDIA GPU. None, the default, and "cpu" do not.
    **options
        The other options of `shortest_paths`.

    Raises
    ------
    ParameterError
        If `unweighted` is False and the weights are not all equal.
    NegativeWeightError
        If `unweighted` is False and a weight is negative.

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
    """Run the breadth-first search on a graph whose edges all have this weight."""
    d, A, f, visited = S.d, S.A, S.sources, S.vector(False)
    visited[f] = True
    level: float = 0
    while f and S.open(level, "level") and (level := level + weight) < S.ceiling:
        f = visited(~visited) << any_pair(f @ A)  # the next level: all unvisited neighbours
        d[f] = level


def search_levels_from_offsets(S: Search, weight: float) -> None:
    """Run the search from sources that have offsets, and so join it at different levels.

    A queue hands out the levels in rising order, so the first edge to reach a vertex is the best.
    """
    d, A, Q, visited, arrival = S.d, S.A, S.queue(), S.vector(False), S.vector()
    while S.open(level := Q.min(), "level"):
        f = visited(~visited) << any_pair(Q.pop() @ A)  # all neighbours that no edge has reached
        if level + weight < S.ceiling:
            arrival[f] = level + weight
            Q.push(d(min) << arrival[f])
