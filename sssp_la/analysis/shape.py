"""Cheap facts about a graph's shape, from which default parameters are chosen."""

import numpy as np

from .. import tuning
from ..graph import Graph, inside
from ..graph.cache import structural
from ..kernels.direction import pull_pays
from .reach import Reach

#: A search on a shallow graph meets a sixteenth of all edges within this many levels.
_PROBE_LEVELS = 24
#: A graph is thin if the levels around `_SEEDS` random vertices have at most `_THIN` edges for
#: each of those vertices.
_SEEDS, _THIN = 32, 48


@structural
def branching(graph: Graph) -> float:
    """Σ deg² / Σ deg: the degree found at the end of a random edge. Hubs make it large."""
    degrees = inside(graph).edges.degrees
    return float(np.einsum("i,i", degrees, degrees, dtype=np.float64)) / max(graph.nedges, 1)


def has_hubs(graph: Graph) -> bool:
    return branching(graph) * graph.n > 8 * graph.nedges


@structural
def _probe(graph: Graph) -> tuple[bool, bool]:
    """Whether a search from the largest degree spreads slowly, and whether its levels are small."""
    A = inside(graph).edges
    if not A.nvals:
        return False, False
    frontier = np.array([A.degrees.argmax()])
    reach, seen = Reach(A, frontier), 0
    for _ in range(_PROBE_LEVELS):
        seen += (work := A.edges_from(frontier))
        if seen > A.nvals / 16:
            return 3 * work < seen, work < tuning.SMALL_GRAPH_EDGES / 4
        frontier = reach.push(frontier)
    return len(frontier) > 0 or branching(graph) < 8, True


def spreads_slowly(graph: Graph) -> bool:
    """Whether the levels of a search stay about the same size, instead of multiplying."""
    return _probe(graph)[0]


def is_deep(graph: Graph) -> bool:
    """Whether rounds are many and small, as on roads and meshes."""
    return all(_probe(graph))


@structural
def depth(graph: Graph) -> int:
    """The number of levels of a search from the vertex of largest degree, up to a few thousand."""
    A = inside(graph).edges
    frontier = np.flatnonzero(A.degrees == A.degrees.max(initial=0))[:1]
    reach, levels, edges_left = Reach(A, frontier), 0, A.nvals
    while len(frontier) and levels < 4096:
        edges_left -= (work := A.edges_from(frontier))
        pulls = A.has_transpose and pull_pays(A, work, edges_left)
        frontier = reach.pull(frontier) if pulls else reach.push(frontier)
        levels += 1
    return levels


def is_small(graph: Graph) -> bool:
    return graph.nedges < tuning.SMALL_GRAPH_EDGES


def rounds_dominate(graph: Graph) -> bool:
    """Whether it pays to run fewer rounds, even if edges are then relaxed several times."""
    return is_small(graph) or is_deep(graph)


def is_shallow(graph: Graph) -> bool:
    """Whether a search takes a few large levels, which multiply in size."""
    return not (rounds_dominate(graph) or spreads_slowly(graph))


@structural
def is_thin(graph: Graph) -> bool:
    """Whether most of the graph is chains and narrow strips, judged from scattered vertices."""
    A = inside(graph).edges
    frontier = seeds = np.unique(np.random.default_rng(0).integers(0, A.n, _SEEDS))
    reach = Reach(A, frontier)
    for _ in range(_PROBE_LEVELS):
        if A.edges_from(frontier := reach.push(frontier)) > _THIN * len(seeds):
            return False
    return 2 * len(frontier) > len(seeds)
