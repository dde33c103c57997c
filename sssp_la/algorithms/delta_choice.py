"""The Δ that `delta_stepping` uses when it is given none."""

import numpy as np

from ..algebra.shape import rounds_dominate, typical_weight, weight_with
from ..graph import Graph, fact, inside
from ..graph.bands import share_within

#: Emptying a bucket costs about as much as making this many more edges light.
_BUCKET_COST = 4000
_GROUP = 16


@fact
def default_delta(graph: Graph) -> float:
    """Wide buckets where rounds are the cost; else ones that leave a vertex a few light edges."""
    if rounds_dominate(graph):
        return 10 * typical_weight(graph)
    # A bucket that only a few edges can span saves no relaxations.
    narrowest = max(weight_with(graph, 5), 5 * inside(graph).edges.lightest)
    leaves = int(np.count_nonzero(inside(graph).edges.degrees == 1))

    def cost(delta: float) -> float:
        # Once half of the edges are light, the rest cost little more.
        light = graph.nedges * min(share_within(inside(graph).sample, delta), 1 / 2)
        return light + _BUCKET_COST * _buckets(inside(graph).sample, leaves, delta)

    return min((narrowest * 2**k for k in range(8)), key=cost)


def _buckets(sample: np.ndarray, leaves: int, delta: float) -> float:
    """A leaf cannot avoid its one edge, so a heavy tail scatters the leaves over many buckets."""
    spans = np.diff(np.append(sample[::_GROUP], sample[-1]).astype(np.float64))
    with np.errstate(over="ignore"):
        return float(np.minimum(spans / delta, leaves * _GROUP / len(sample)).sum())
