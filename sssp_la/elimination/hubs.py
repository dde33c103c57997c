"""Distances and routes from hub labels.

Hub labels are two sparse matrices, H and G, whose product H min.+ Gᵀ is the table of all distances.
`hub_building` defines and builds them. A smaller table is that product for some of the rows, and a
list of pairs is that product under a mask. H and G are stored as SciPy matrices with 32-bit
indices. GraphBLAS uses 64-bit indices, so only the rows that a query needs are converted.

To find a route, both of its ends move up toward their best shared hub. Each move follows the edge
of the factors from which the hub's entry was inherited. Within the core, the route follows stored
shortest-path trees. Finally, each shortcut is replaced with the edges that it stands for.
"""

from collections.abc import Callable

import numpy as np
from graphblas import Matrix, binary, semiring
from scipy import sparse

from ..algorithms.delta_star_stepping import delta_star_stepping
from ..analysis.forests import Forests, tails_of
from ..errors import GraphFormatError
from ..graph import Graph, fact, inside, is_known
from ..graph.adjacency import finished
from ..graph.csr import (
    as_matrix,
    find,
    firsts,
    least_in_groups,
    passing,
    rows_as_matrix,
    spans,
)
from .cores import all_distances
from .factors import Factors, factors_of
from .hub_building import build_labels, upward_edges
from .shortcuts import Shortcuts
from .walks import Walks

#: Some steps of some routes: each one's route, its place in that route, its tail and its head.
_Steps = tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]
#: The steps of a route are sorted by a key. The keys of the upward steps count up from 0. The steps
#: across the core and the downward steps are found in reverse, so their keys count down from
#: `_ACROSS` and from `_DOWN`.
_ACROSS, _DOWN = 1 << 30, 1 << 31
#: A core of up to this many vertices gets a closure here, if the factors have none.
_CORE = 1024


class HubLabels:
    """The hub labels of a graph. The public methods take positions. Threads may share them."""

    def __init__(
        self, F: Factors, C: np.ndarray, H: sparse.csr_array, shortcuts: Shortcuts
    ) -> None:
        self.factors, self.H, self._shortcuts = F, H, shortcuts
        self._up, self._sides = upward_edges(F), H.shape[0] // H.shape[1]
        self._numbers, self._core_parents = inside(F.core).numbers, _core_parents(F.core, C)

    @property
    def nbytes(self) -> int:
        """The bytes that the hub labels take, in addition to the graph and its factors."""
        rows = sum(A.data.nbytes + A.indices.nbytes + A.indptr.nbytes for A in (self.H, self._up))
        return int(rows + self._shortcuts.nbytes + self._core_parents.nbytes)

    def _indices(self, numbers: np.ndarray, name: str) -> np.ndarray:
        """Return the indices in `self.H` of the rows of "H" or of "G" that have these numbers."""
        return numbers * self._sides + (self._sides - 1) * (name == "G")

    def _rows(self, numbers: np.ndarray, name: str) -> Matrix:
        return rows_as_matrix(self.H, self._indices(numbers, name), name)

    def _numbers_of(self, s: np.ndarray, t: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the numbers at which the routes from s to t start, and those at which they end.

        A route from a vertex to itself does not leave the vertex, so it starts where it ends.
        """
        ends = self.factors.number[t]
        return np.where(s == t, ends, self.factors.departure[s]), ends

    def pairs(self, s: np.ndarray, t: np.ndarray) -> np.ndarray:
        """D⟨I⟩ = H min.+ Gᵀ, with a row of each for every pair of a source s and a target t."""
        starts, ends = self._numbers_of(s, t)
        H, G, each = self._rows(starts, "H"), self._rows(ends, "G"), np.arange(len(starts) + 1)
        pairs = Matrix.from_csr(each, each[:-1], np.ones(len(starts), bool), name="I")
        D = semiring.min_plus(H @ G.T).new(mask=pairs.S, axb_method="dot", name="D")
        found, _, values = D.to_coo(columns=False)
        distances = np.full(len(starts), self._numbers.infinity, self._numbers.dtype)
        distances[found] = values
        return distances

    def table(self, targets: np.ndarray) -> Callable[[np.ndarray], np.ndarray]:
        """The function from some sources to their rows of D = H min.+ Gᵀ."""
        F = self.factors
        by_hub = self.H[self._indices(F.number[targets], "G")].T.tocsr()
        is_hub, numbers = np.diff(by_hub.indptr) > 0, self._numbers

        def rows(sources: np.ndarray) -> np.ndarray:
            # With a bitmap H and a full D, GraphBLAS works in place, which is quicker.
            labels = self.H[self._indices(F.departure[sources], "H")]
            shared = np.flatnonzero(
                is_hub & (np.bincount(labels.indices, minlength=len(is_hub)) > 0)
            )
            H, GT = as_matrix(labels[:, shared], "H"), rows_as_matrix(by_hub, shared, "Gᵀ")
            H.ss.config["sparsity_control"] = "bitmap"
            D = passing(Matrix(numbers.dtype, len(sources), len(targets), name="D"))
            D[:, :] = numbers.dtype.type(numbers.infinity)
            D(binary.min) << semiring.min_plus(H @ finished(GT))
            table = np.asarray(D.to_coo(rows=False, columns=False)[2]).reshape(D.shape)
            # A row that starts at a copy lacks the empty route from its source to itself.
            lacking = np.flatnonzero(F.departure[sources] != F.number[sources])
            table[lacking] = np.where(sources[lacking, None] == targets, 0, table[lacking])
            return table

        return rows

    def routes(self, graph: Graph, s: np.ndarray, t: np.ndarray, ceiling: float) -> Walks:
        """The routes from the sources s to the targets t that are shorter than the ceiling."""
        starts, ends = self._numbers_of(s, t)
        over_each_hub = binary.plus(self._rows(starts, "H") & self._rows(ends, "G"))
        pairs, hubs, sums = passing(over_each_hub.new()).to_coo()
        best = least_in_groups(pairs, sums)
        best = best[sums[best] < ceiling]
        found, lengths = pairs[best].view(np.int64), np.full(len(s), ceiling, sums.dtype)
        lengths[found] = sums[best]
        ends = np.concatenate((starts[found], ends[found]))
        steps = self._climb(ends, hubs[np.concatenate((best, best))].astype(np.int32))
        steps += self._cross(ends[: len(found)], ends[len(found) :])
        route, place, tails, heads = map(np.concatenate, zip(*steps, strict=True))
        order, route = np.lexsort((place, route)), found[route]
        edges, bounds = self._shortcuts.unpack(tails[order], heads[order])
        bounds = bounds[route[order].searchsorted(np.arange(len(s) + 1))]
        return Walks(lengths, bounds, edges).without_loops(graph)

    def _climb(self, at: np.ndarray, hubs: np.ndarray) -> list[_Steps]:
        """Move the starts, then as many ends, up to their hubs or into the core."""
        H, up, count, core = self.H, self._up, len(at) // 2, self.factors.core.n
        who = ((at != hubs) & (at >= core)).nonzero()[0]
        sides = (self._sides - 1) * (np.arange(len(at)) >= count)
        left = H.data[find(H, at[who] * self._sides + sides[who], hubs[who])]
        moves = [(who[:0], who[:0], who[:0], who[:0])]
        while len(who):
            below, side, hub = at[who], sides[who], hubs[who]
            rows = below * self._sides + side
            owner, edges = spans(up.indptr[rows], up.indptr[rows + 1])
            above = up.indices[edges]
            entries = find(H, above * self._sides + side[owner], hub[owner])
            rest = H.data[entries]
            fits = ((up.data[edges] + rest == left[owner]) & (entries >= 0)).nonzero()[0]
            fits = fits[firsts(owner[fits])]
            at[who] = above = above[fits] if len(fits) == len(who) else below
            if (above >= below).any():
                raise GraphFormatError("the hub labels do not belong to these factors")
            moves.append((who, np.full(len(who), len(moves)), below, above))
            goes_on = (above != hub) & (above >= core)
            who, left = who[goes_on], rest[fits[goes_on]]
        who, step, below, above = map(np.concatenate, zip(*moves, strict=True))
        rise, fall = who < count, who >= count
        return [
            (who[rise], step[rise], below[rise], above[rise]),
            (who[fall] - count, _DOWN - step[fall], above[fall], below[fall]),
        ]

    def _cross(self, entries: np.ndarray, exits: np.ndarray) -> list[_Steps]:
        route, steps = (entries != exits).nonzero()[0], list[_Steps]()
        entries, heads = entries[route], exits[route]
        while len(route):
            tails = self._core_parents[entries, heads]
            if tails.min() < 0:
                raise GraphFormatError("the hub labels do not belong to these factors")
            steps.append((route, np.full(len(route), _ACROSS - len(steps)), tails, heads))
            goes_on = tails != entries
            route, entries, heads = route[goes_on], entries[goes_on], tails[goes_on]
        return steps


def _core_parents(core: Graph, C: np.ndarray) -> np.ndarray:
    infinity = inside(core).numbers.infinity
    via, failed = Forests(core, False).last_edges(C, infinity, np.arange(core.n)[:, None])
    parents = tails_of(core, via)
    for source in np.flatnonzero(failed):
        parents[source] = delta_star_stepping(core, source).parents
    return parents


@fact
def labels_of(graph: Graph) -> HubLabels | None:
    """Build the hub labels, or return None if the graph cannot have any.

    A graph cannot have any if a weight is negative, if its sums may overflow, if its core is too
    large for a table of all its distances, or if the hub labels would exceed their memory budget.
    """
    if not graph.n or graph.weight_range[0] < 0 or inside(graph).numbers.tight:
        return None
    return labels_from(graph, factors_of(graph), None)


def labels_from(graph: Graph, F: Factors, H: sparse.csr_array | None) -> HubLabels | None:
    """Return the hub labels with the matrix H, which is built if it is None."""
    if F.closure is None and F.core.n > _CORE:
        return None
    C = all_distances(F.core) if F.closure is None else F.closure
    if H is None and (H := build_labels(F, C, upward_edges(F))) is None:
        return None
    shortcuts = Shortcuts(graph, F)
    return HubLabels(F, C, H, shortcuts) if shortcuts.is_complete else None


def known_labels(graph: Graph) -> HubLabels | None:
    """Return the hub labels if they have already been built, and None otherwise."""
    return labels_of(graph) if is_known(labels_of, graph) else None
