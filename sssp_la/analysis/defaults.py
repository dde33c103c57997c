"""The Δ and the ρ that the methods use when they are given none."""

import math

import numpy as np

from ..graph import Graph, fact, inside
from ..graph.bands import quantile, share_within
from .shape import has_hubs, is_shallow, is_small, rounds_dominate

#: Emptying a bucket costs about as much as making this many more edges light.
_BUCKET_COST = 4000
_GROUP = 16
#: A graph of up to this many vertices is there to be watched, so its steps are many and small.
_CLASSROOM = 128


def is_classroom(graph: Graph) -> bool:
    return graph.n <= _CLASSROOM


@fact
def default_delta(graph: Graph) -> float:
    """Wide buckets where rounds are the cost; else ones that leave a vertex a few light edges."""
    if is_classroom(graph):
        return _middle_weight(graph)
    if rounds_dominate(graph):
        return 10 * typical_weight(graph)
    # A bucket that only a few edges can span saves no relaxations.
    narrowest = max(weight_with(graph, 5), 5 * inside(graph).edges.lightest)
    leaves = int(np.count_nonzero(inside(graph).edges.degrees == 1))

    def cost(delta: float) -> float:
        # Once half of the edges are light, the rest cost little more.
        light = graph.nedges * min(share_within(inside(graph).sample, delta), 1 / 2)
        return light + _BUCKET_COST * _buckets(inside(graph).sample, leaves, delta)

    widest = max(narrowest, graph.weight_range[1])  # with that, every edge is light already
    return min((min(narrowest * 2**k, widest) for k in range(24)), key=cost)


def _buckets(sample: np.ndarray, leaves: int, delta: float) -> float:
    """A leaf cannot avoid its one edge, so a heavy tail scatters the leaves over many buckets."""
    spans = np.diff(np.append(sample[::_GROUP], sample[-1]).astype(np.float64))
    with np.errstate(over="ignore"):
        return float(np.minimum(spans / delta, leaves * _GROUP / len(sample)).sum())


def default_step(graph: Graph) -> float:
    """The Δ of Δ*-stepping."""
    return _middle_weight(graph) if is_classroom(graph) else quickest_step(graph)


@fact
def quickest_step(graph: Graph) -> float:
    """Where levels do not multiply, a step spans a few edges. A run then corrects it."""
    if not is_shallow(graph):
        return 5 * typical_weight(graph)
    return weight_with(graph, 6 if has_hubs(graph) else 1)  # hubs make every wide round a pull


def paces_steps(graph: Graph) -> bool:
    """Where levels multiply, a step of Δ*-stepping is over before its waste can be seen."""
    return not (is_classroom(graph) or is_shallow(graph))


def default_fusion(graph: Graph, has_delta: bool) -> bool:
    """On a deep graph, θ would run away from a search that is not fused."""
    return (
        not is_classroom(graph) and rounds_dominate(graph) and not (has_delta and is_small(graph))
    )


def default_rho(graph: Graph) -> int:
    """Enough vertices to outweigh a round's fixed cost, to start with."""
    if is_classroom(graph):
        return max(math.isqrt(graph.n) // 2, 2)
    return 256


def default_radius_rho(graph: Graph) -> int:
    """Finding the radii takes products of up to n·ρ² entries."""
    if is_classroom(graph):
        return default_rho(graph)
    return min(max(math.isqrt(2**24 // graph.n), 4), 16)


def _middle_weight(graph: Graph) -> float:
    return quantile(positive_weights(graph), 1 / 2)


def positive_weights(graph: Graph) -> np.ndarray:
    """A sorted sample of the weights above 0, or a lone 1 if it finds none."""
    positive: np.ndarray = inside(graph).sample[inside(graph).sample > 0]
    return positive if len(positive) else np.ones(1, positive.dtype)


def has_no_scale(graph: Graph) -> bool:
    """Whether the weights spread over so many powers of ten that no one Δ fits them."""
    weights = positive_weights(graph)
    return quantile(weights, 0.9) > 500 * quantile(weights, 0.1)


def weight_with(graph: Graph, light_edges: float) -> float:
    """The weight that about `light_edges` of an average vertex's positive edges do not exceed."""
    share = light_edges * np.count_nonzero(inside(graph).edges.occupied) / max(graph.nedges, 1)
    return quantile(positive_weights(graph), min(share, 1 / 2))


def typical_weight(graph: Graph) -> float:
    """The mean weight, with a heavy tail trimmed off. It is never 0."""
    positive = positive_weights(graph).astype(np.float64)
    mean = (np.minimum(positive, quantile(positive, 0.9)) / len(inside(graph).sample)).sum()
    return math.ceil(mean) if inside(graph).numbers.integral else max(float(mean), positive.item(0))
