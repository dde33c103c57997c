"""Dropping the edges that no shortest path uses.

With h the distances to a hub and g those from it, u → hub → v is a way round the edge u → v:

    A⟨A ≤ h + gᵀ⟩          keeps every edge that this way does not beat

Where all is near a hub, that leaves a small share of the edges, and degrees that are low enough for
elimination. Ties stay. Only distances may rely on the result: hop counts and other semirings need
every edge.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from graphblas import Matrix, binary, semiring, ss

from ..algebra.judge import Losing, judged_by
from ..algorithms.eic import eic
from ..analysis.shape import is_shallow
from ..graph import Adjacency, Graph, fact, graph_of, inside
from ..graph.adjacency import full_vector
from ..graph.labels import Labels
from ..results.paths import answer_of

#: A float sum is taken to be this much longer, which is far more than rounding makes up.
_MARGIN = 1 + 1e-6
#: The gain is estimated from about this many rows, and is too small if this share is kept.
_ROWS, _TOO_MANY = 4096, 0.9
#: A search from the hub that takes more rounds, or expands each vertex more often, is given up.
_ROUNDS, _TIMES = 512, 8


class Detours(NamedTuple):
    """The two halves of the way round, h and g, by vertex."""

    to_hub: np.ndarray
    from_hub: np.ndarray
    #: The true distances from the hub. Searches meet vertices in much the same order.
    remoteness: np.ndarray


@fact
def detours_of(graph: Graph) -> Detours | None:
    """None if they would beat too few edges. Finding that out takes a search or two."""
    parts, A = inside(graph), inside(graph).edges
    if A.is_shared or A.lightest == A.heaviest or parts.numbers.tight or not is_shallow(graph):
        return None
    AT = A.transposed()
    hub = int((A.degrees.astype(np.int64) * AT.degrees).argmax())
    try:
        g = h = _from_hub(graph, hub, pull=True)
        if AT is not A:
            reverse = graph_of(replace(parts, labels=Labels(A.n), edges=AT, keys=None))
            h = _from_hub(reverse, hub, pull=False)
    except Losing:
        return None
    # No edge is heavier than these bounds, and two of them add up without overflow.
    margin = 1 if parts.numbers.integral else _MARGIN
    detours = Detours(np.minimum(h, A.heaviest) * margin, np.minimum(g, A.heaviest) * margin, g)
    sample = np.unique(np.random.default_rng(0).integers(0, A.n, _ROWS))
    return detours if _within(A, detours, sample).nvals < _TOO_MANY * A.edges_from(sample) else None


def needed(A: Adjacency, detours: Detours) -> Matrix:
    """The edges that no detour beats, without self-loops."""
    kept = _within(A, detours, np.arange(A.n))
    kept << kept.select("offdiag")
    return kept


def _from_hub(graph: Graph, hub: int, pull: bool) -> np.ndarray:
    with judged_by(lambda work: work.rounds > _ROUNDS or work.expansions > _TIMES * graph.n):
        return answer_of(eic(graph, [inside(graph).labels.at(hub)], pull=pull)).d


def _within(A: Adjacency, detours: Detours, rows: np.ndarray) -> Matrix:
    """These rows of A⟨A ≤ h + gᵀ⟩."""
    G, blocks = full_vector(detours.from_hub).diag(name="diag(g)"), []
    for some, block in A.blocks(rows):
        H = full_vector(detours.to_hub[some]).diag(name="diag(h)")
        bounds = semiring.min_first[A.dtype](H @ block).new(name="B")
        bounds << semiring.min_plus[A.dtype](bounds @ G)
        is_needed = binary.le(block & bounds).new()
        blocks.append([block.dup(mask=is_needed.V)])
        bounds.clear()
        is_needed.clear()
    kept = ss.concat(blocks, name="A")
    for (block,) in blocks:
        block.clear()
    return kept
