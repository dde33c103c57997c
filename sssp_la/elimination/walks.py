"""`Walks`, which stores many routes as one flat array of edge numbers."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..analysis.forests import light_limit, tails_of
from ..graph import Graph, inside
from ..graph.csr import edge_list, spans


class Walks(NamedTuple):
    """Route k is `edges[bounds[k] : bounds[k + 1]]`, by their numbers in `edge_list(graph)`."""

    #: In the graph's own number type. A ceiling or more means that there is no route.
    lengths: np.ndarray
    bounds: np.ndarray
    edges: np.ndarray

    @staticmethod
    def joined(parts: Sequence["Walks"]) -> "Walks":
        if len(parts) == 1:
            return parts[0]
        lengths, edges = (np.concatenate([part[k] for part in parts]) for k in (0, 2))
        return Walks(lengths, bounds_for(np.concatenate([np.diff(p.bounds) for p in parts])), edges)

    def reordered(self, order: np.ndarray) -> "Walks":
        starts, stops = self.bounds[order], self.bounds[order + 1]
        edges = self.edges[spans(starts, stops)[1]]
        return Walks(self.lengths[order], bounds_for(stops - starts), edges)

    def without_loops(self, graph: Graph) -> "Walks":
        """Remove the cycles from the routes, so that no route visits a vertex twice.

        A shortest walk can contain a cycle whose length is 0, or is so small that rounding hides
        it.
        """
        limit = light_limit(graph, self.lengths[np.diff(self.bounds) > 0].max(initial=0))
        if inside(graph).edges.lightest > limit:
            return self
        A, bounds, edges = edge_list(graph), self.bounds, self.edges
        while len(light := np.flatnonzero(A.data[edges] <= limit)):
            route = graph.n * bounds.searchsorted(light, "right")
            leaves, enters = route + tails_of(graph, edges[light]), route + A.indices[edges[light]]
            order = np.argsort(enters, kind="stable")
            last = order[enters.searchsorted(leaves, "right", order) - 1]  # the last way back
            loops = (enters[last] == leaves) & (light[last] >= light)
            if not loops.any():
                break
            starts, stops = light[loops], light[last[loops]] + 1
            apart = starts >= np.append(0, np.maximum.accumulate(stops)[:-1])
            cut = spans(starts[apart], stops[apart])[1]
            bounds, edges = bounds - cut.searchsorted(bounds), np.delete(edges, cut)
        return Walks(self.lengths, bounds, edges)


def bounds_for(counts: np.ndarray) -> np.ndarray:
    return np.append(0, counts.cumsum())
