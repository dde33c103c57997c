"""An acyclic graph in topological order: each vertex is expanded once, whatever the signs.

A vertex is final when every edge into it has been relaxed. This is SP1's first rule, with the
edges counted only from vertices that the source reaches, so that no other rule is ever needed:

    d min= R min.+ A          pred -= R plus.pair A          R: those whose count is 0

Bellman-Ford may expand a vertex once for each edge of its best path. `shortest_paths` changes to
this loop when that happens on a graph with no cycle.
"""

from typing import Any, Unpack

from ..algebra import Search, any_pair, min_plus, plus_pair
from ..errors import ParameterError
from ..graph import GraphLike
from ..results.paths import ShortestPaths
from ..results.query import Options


def topological_order(A: GraphLike, s: Any, **options: Unpack[Options]) -> ShortestPaths:
    """Shortest paths from `s`, from which no cycle may be reachable."""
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
