"""The Δ and the ρ that the methods use when they are given none."""

import math

import numpy as np

from .. import tuning
from ..graph import Graph, fact, inside
from ..graph.bands import quantile, share_within
from .shape import has_hubs, is_shallow, is_small, rounds_dominate

#: The sample of weights is read in groups of this many.
_GROUP = 16
#: A graph of up to this many vertices is probably being studied, so it gets many small steps.
_CLASSROOM = 128


def is_classroom(graph: Graph) -> bool:
    return graph.n <= _CLASSROOM


@fact
def default_delta(graph: Graph) -> float:
    """A large Δ if rounds are the main cost, and else a Δ that leaves a vertex few light edges."""
    if is_classroom(graph):
        return _middle_weight(graph)
    if rounds_dominate(graph):
        return tuning.DEEP_DELTA_WEIGHTS * typical_weight(graph)
    # A bucket that only a few edges can span saves no relaxations.
    narrowest = max(weight_with(graph, tuning.LIGHT_EDGES), 5 * inside(graph).edges.lightest)
    leaves = int(np.count_nonzero(inside(graph).edges.degrees == 1))

    def cost(delta: float) -> float:
        # Once half of the edges are light, the rest cost little more.
        light = graph.nedges * min(share_within(inside(graph).sample, delta), 1 / 2)
        return light + tuning.BUCKET_COST * _buckets(inside(graph).sample, leaves, delta)

    widest = max(narrowest, graph.weight_range[1])  # At this width, every edge is light.
    return min((min(narrowest * 2**k, widest) for k in range(24)), key=cost)


def _buckets(sample: np.ndarray, leaves: int, delta: float) -> float:
    """Estimate the number of buckets that hold a vertex.

    A leaf can be reached only over its one edge, so widely spread weights scatter the leaves.
    """
    spans = np.diff(np.append(sample[::_GROUP], sample[-1]).astype(np.float64))
    with np.errstate(over="ignore"):
        return float(np.minimum(spans / delta, leaves * _GROUP / len(sample)).sum())


def default_step(graph: Graph) -> float:
    """The Δ of Δ*-stepping."""
    return _middle_weight(graph) if is_classroom(graph) else quickest_step(graph)


@fact
def quickest_step(graph: Graph) -> float:
    """The first Δ of Δ*-stepping. On a deep graph it spans a few edges, and is then adjusted."""
    if not is_shallow(graph):
        return 5 * typical_weight(graph)
    return weight_with(
        graph, 6 if has_hubs(graph) else 1
    )  # With hubs, a wide round is a cheap pull.


def paces_steps(graph: Graph) -> bool:
    """Whether to adjust Δ during a run. On a shallow graph the waste would show too late."""
    return not (is_classroom(graph) or is_shallow(graph))


def default_fusion(graph: Graph, has_delta: bool) -> bool:
    """Whether to fuse rounds. Without fusion, θ would run ahead of the search on a deep graph."""
    return (
        not is_classroom(graph) and rounds_dominate(graph) and not (has_delta and is_small(graph))
    )


def default_rho(graph: Graph) -> int:
    """The first ρ, which is enough vertices to outweigh the fixed cost of a round."""
    if is_classroom(graph):
        return max(math.isqrt(graph.n) // 2, 2)
    return tuning.DEFAULT_RHO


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
