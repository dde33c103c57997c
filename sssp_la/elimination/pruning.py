"""Dropping edges that no shortest path uses, before a shallow graph is eliminated.

Choose one vertex c of high degree. Let h hold the distances to c, and let g hold the distances from
c. The path u → c → v is then a detour around the edge u → v, and has the length h[u] + g[v]. An
edge is kept only if its detour is not shorter:

    A⟨A ≤ h + gᵀ⟩

If every vertex is near c, few edges remain, and the degrees become low enough for elimination. An
edge that ties with its detour is kept. The result is valid only for distances, because counts of
edges and other semirings need every edge. The code calls c the `hub`, which has nothing to do with
hub labels.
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

#: A float detour is lengthened by this factor, so that rounding cannot drop a needed edge.
_MARGIN = 1 + 1e-6
#: The gain is estimated from about `_ROWS` rows. It is too small if the fraction `_TOO_MANY` of
#: their edges is kept.
_ROWS, _TOO_MANY = 4096, 0.9
#: The search from the central vertex is abandoned if it takes more than `_ROUNDS` rounds, or
#: expands the vertices more than `_TIMES` times each on average.
_ROUNDS, _TIMES = 512, 8


class Detours(NamedTuple):
    """The two halves of each detour, h and g, with an entry for each vertex."""

    to_hub: np.ndarray
    from_hub: np.ndarray
    #: The exact distances from the central vertex. Most searches reach the vertices in about this
    #: order.
    remoteness: np.ndarray


@fact
def detours_of(graph: Graph) -> Detours | None:
    """Return the detours, or None if they would drop too few edges.

    Finding that out takes one search, or two if the graph is directed.
    """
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
