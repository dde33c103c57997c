"""Shortest paths in an acyclic graph, with each vertex expanded once and weights of either sign.

A distance is final when every edge into its vertex has been relaxed. The loop first finds the
vertices that the sources reach, and lets pred count the edges from those vertices into each vertex.
It then expands the vertices in topological order:

    repeat   R = the vertices whose count has just reached 0
             d min= R min.+ A
             pred -= R plus.pair A

This is SP1's first rule. No other rule is needed, because edges from unreachable vertices are not
counted, and without a cycle some count always reaches 0.

Bellman-Ford may expand a vertex once for each edge of its shortest path. `shortest_paths` changes
to this loop when Bellman-Ford repeats itself on a graph with no cycle.
"""

from typing import Any, Unpack

from ..algebra import Search, any_pair, min_plus, plus_pair
from ..errors import ParameterError
from ..graph import GraphLike
from ..results.paths import ShortestPaths
from ..results.query import Options


def topological_order(A: GraphLike, s: Any, **options: Unpack[Options]) -> ShortestPaths:
    """Find the shortest paths from `s`. Raises `ParameterError` if `s` can reach a cycle."""
    with Search(A, s, min_plus, **options) as S:
        d, A, f = S.d, S.A, S.sources
        reached, pred = S.vector(False), S.vector(0)
        reached[f] = True
        while f:
            f = reached(~reached) << any_pair(f @ A)
        pred("+") << plus_pair(reached @ A)
        R = S.sources & ~pred
        while R:
            d(min) << min_plus(d[R] @ A)  # all edges into these have been relaxed
            R = (pred("-") << plus_pair(R @ A)) == 0
        if pred[:]:
            raise ParameterError("topological_order needs a graph with no cycle that `s` can reach")
        return S.result()
