"""One route from a search's distances, by walking back from its end.

After elimination, finding all the parents takes about ten times as long as the search itself. This
walk looks only at the edges that enter the route. It chooses among them exactly as the parents
would: it takes the heavy tight edge with the least tail, or else the fewest light tight edges.
`forests` explains what makes an edge heavy or light.
"""

from collections.abc import Iterator

from ..results.answer import Answer
from .forests import MOST_EDGES, TOLERANCE, in_edges, light_limit

#: Walks that have looked at this share of the edges have cost as much as all the parents would.
_SHARE = 1 / 16


class _Enough(Exception):
    """Ends a walk when finding all the parents has become the cheaper way."""


class Backtrack:
    """An answer's `find_route`. It keeps count of the edges that it has looked at."""

    looked_at = 0

    def __call__(self, answer: Answer, end: int) -> list[int] | None:
        if answer.query.graph.nedges > MOST_EDGES:
            return None
        walk, route = _Walk(answer, self), [end]
        try:
            while route[-1] not in walk.sources:
                parent = walk.heavy_parent(route[-1])
                route += walk.over_light_edges(route[-1]) if parent is None else [parent]
        except _Enough:
            return None
        return route[::-1]


class _Walk:
    def __init__(self, answer: Answer, tally: Backtrack) -> None:
        graph, d, into = answer.query.graph, answer.d, in_edges(answer.query.graph)
        self._starts, self._tails, self._weights = (a.data for a in into[:3])
        self._d, self._ceiling = d.data, answer.ceiling
        self.sources = set(answer.query.sources.tolist())
        self._may_leave = answer.query.rule.may_leave.by_vertex.data
        self._tally, self._most = tally, _SHARE * graph.nedges + 4096
        self._slack = 1 + TOLERANCE if answer.regrouped else 1
        self._limit = light_limit(
            graph, d.max(where=answer.reached, initial=0) if answer.regrouped else 0
        )

    def _tight(self, v: int) -> Iterator[tuple[int, float]]:
        edges, d = range(self._starts[v], self._starts[v + 1]), self._d
        self._tally.looked_at += len(edges)
        if self._tally.looked_at > self._most:
            raise _Enough
        goal = d[v] * self._slack
        for edge in edges:
            u, weight = self._tails[edge], self._weights[edge]
            if d[u] + weight <= goal and d[u] < self._ceiling and self._may_leave[u]:
                yield u, weight

    def heavy_parent(self, v: int) -> int | None:
        for u, weight in self._tight(v):
            if weight > self._limit:
                return u
        return None

    def over_light_edges(self, v: int) -> list[int]:
        """The way back to the nearest vertex that is a source or has a heavy parent."""
        layers, seen, good = [], {v}, set[int]()
        frontier = [v]
        while not good:
            layers.append({x: [u for u, _ in self._tight(x)] for x in frontier})
            frontier = list({u for tails in layers[-1].values() for u in tails} - seen)
            if not frontier:  # Rounding has left no tight edge.
                raise _Enough
            seen.update(frontier)
            good = {u for u in frontier if u in self.sources or self.heavy_parent(u) is not None}
        parents: dict[int, int] = {}
        for layer in reversed(layers):
            step = {x: min(us) for x, tails in layer.items() if (us := good.intersection(tails))}
            parents, good = parents | step, set(step)
        way = [parents[v]]
        while way[-1] in parents:
            way.append(parents[way[-1]])
        return way
