"""Cheap facts about a graph's shape, from which default parameters are chosen."""

import math

import numpy as np

from ..algebra.reach import Reach
from ..graph import Graph, fact
from ..graph.bands import quantile

#: A search on a shallow graph meets a sixteenth of all edges within this many levels.
_PROBE_LEVELS = 24
#: Below this many edges a round's fixed cost outweighs all its work, whatever the shape.
_SMALL = 20_000


@fact
def branching(graph: Graph) -> float:
    """Σ deg² / Σ deg: the degree found at the end of a random edge. Hubs make it large."""
    degrees = graph._edges.degrees.astype(np.float64)
    return float(np.square(degrees).sum()) / max(graph.nedges, 1)


def has_hubs(graph: Graph) -> bool:
    return branching(graph) * graph.n > 8 * graph.nedges


@fact
def is_deep(graph: Graph) -> bool:
    """Whether searches spread slowly, as on roads and meshes, so that rounds are many and small."""
    A = graph._edges
    if not A.nvals:
        return False
    frontier = np.array([A.degrees.argmax()])
    reach, seen = Reach(A, frontier), 0
    for _ in range(_PROBE_LEVELS):
        seen += (work := A.edges_from(frontier))
        if seen > A.nvals / 16:
            return 3 * work < seen and work < _SMALL / 4  # it got there by small, even steps
        frontier = reach.push(frontier, work).improved
    return len(frontier) > 0 or branching(graph) < 8


def is_small(graph: Graph) -> bool:
    return graph.nedges < _SMALL


def rounds_dominate(graph: Graph) -> bool:
    """Whether it pays to run fewer rounds, even if edges are then relaxed several times."""
    return is_small(graph) or is_deep(graph)


def weight_with(graph: Graph, light_edges: float) -> float:
    """The positive weight that about `light_edges` of an average vertex's edges do not exceed."""
    share = light_edges * np.count_nonzero(graph._edges.occupied) / max(graph.nedges, 1)
    weight = quantile(graph._sample, min(share, 1 / 2))
    positive = graph._sample[graph._sample > 0]
    return max(weight, positive.item(0)) if len(positive) else 1


def typical_weight(graph: Graph) -> float:
    """The mean weight, with a heavy tail trimmed off."""
    sample = graph._sample
    positive = sample[sample > 0].astype(np.float64)
    if not len(positive):
        return 1
    mean = (np.minimum(positive, quantile(positive, 0.9)) / len(sample)).sum()
    return math.ceil(mean) if graph._numbers.integral else max(float(mean), positive.item(0))
