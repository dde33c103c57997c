"""Bring the graph, the sources and the answer that a check receives into one standard form."""

import math
from typing import Any

import numpy as np
from scipy import sparse

from .._cached import cached_property
from ..errors import ParameterError
from ..graph import GraphLike, as_graph, inside
from ..results.laws import MIN_PLUS
from ..results.paths import ShortestPaths, answer_of
from ..results.query import Query, real_number
from ..results.starts import checked_starts
from .answers import EXACT, distances_in, parents_in
from .edges import Offers, offers
from .shares import held_edges, least_upstream_in

#: The relative error that is allowed if floats were added in another order, or can cancel.
TOLERANCE = 1e-12


class Claim:
    """An answer that is to be checked, together with the graph and the sources that it is for.

    `d` holds the claimed distances, with inf for a vertex that the answer leaves out. Its type is
    float64, or Python numbers if float64 would round the distances. `A` holds the edges that a
    route from these sources may use.
    """

    def __init__(
        self, A: GraphLike, s: Any, answer: Any, rtol: float | None = None, unweighted: bool = False
    ) -> None:
        counts_hops = isinstance(answer, ShortestPaths) and answer_of(answer).query.hops
        self.graph = graph = as_graph(A, counts_hops or unweighted)
        # Validate only the sources, because an input that sssp_la's own algorithms refuse can still
        # have a right answer.
        self.sources, offsets = checked_starts(graph, s, MIN_PLUS)
        offsets = np.zeros(len(self.sources), int) if offsets is None else offsets
        self._answer = answer
        self.result = answer if isinstance(answer, ShortestPaths) else None
        asked = Query(graph, self.sources) if self.result is None else answer_of(self.result).query
        self.targets, self.cutoff = asked.targets, asked.cutoff

        self.A, hops = held_edges(graph), asked.hops or unweighted
        lightest, heaviest = (1, 1) if hops else graph.weight_range
        if hops:
            self.A.data = np.ones(self.A.nnz, np.int8)
        self.signed, self.integral = lightest < 0, self.A.dtype.kind != "f"
        self.integral &= offsets.dtype.kind != "f"
        regrouped = self.result is not None and answer_of(self.result).regrouped
        usual = TOLERANCE if not self.integral and (self.signed or regrouped) else 0
        self.rtol = usual if rtol is None else checked_rtol(rtol)
        self.rounded = self.rtol > 0

        values, present = distances_in(answer, inside(graph).labels)
        self.d = np.where(present, values.astype(np.float64), np.inf)
        longest = graph.n * max(heaviest, -lightest)
        if not self.signed and self.targets is None:  # then the answer bounds every sum
            longest = min(longest, self.d[self.d < np.inf].max(initial=0).item() + heaviest)
        if self.integral and longest + int(np.abs(offsets).max()) >= EXACT and not self.rounded:
            self.d = np.where(present, _exact(values), np.inf)
        #: The distance that each source starts at, in the type of `d`.
        self.starts = offsets.astype(self.d.dtype)
        #: `late` holds the closed sources that a route from another source might reach at a
        #: distance below their offset. `arrived` holds their claimed distances, and `into_late`
        #: holds the edges that enter them. In `d`, these sources have their offsets.
        self.late = self.sources[:0]
        self.arrived, self.into_late = self.d[:0], self.A

        inside(graph).edges.agree("a check", self.sources, values, present, self.rtol, hops)
        if (closed := inside(graph).no_through) is not None:
            self._close(closed)

    def _close(self, closed: np.ndarray) -> None:
        """Remove the edges that enter a closed source or leave any other closed vertex."""
        edges, starts = self.A.tocoo(), np.isin(closed, self.sources)
        kept = ~np.isin(edges.col, closed[starts]) & ~np.isin(edges.row, closed[~starts])
        is_late = np.isin(self.sources, closed) & (self.starts > self.starts.min())
        self.late, self.arrived = self.sources[is_late], self.d[self.sources[is_late]]
        entering = np.isin(edges.col, self.late) & ~np.isin(edges.row, closed[~starts])
        self.A, self.into_late = (
            sparse.csr_array((edges.data[some], (edges.row[some], edges.col[some])), edges.shape)
            for some in (kept, entering)
        )
        offsets = np.where(self.starts[is_late] <= self.limit, self.starts[is_late], np.inf)
        self.d[self.late] = np.where(self.arrived < np.inf, offsets, np.inf)

    @cached_property
    def parents(self) -> np.ndarray | None:
        """The position of each vertex's parent, or -1. None if the answer has only distances."""
        if self.given_parents is None or not len(self.late):
            return self.given_parents
        return np.where(
            np.isin(np.arange(len(self.given_parents)), self.late), -1, self.given_parents
        )

    @cached_property
    def given_parents(self) -> np.ndarray | None:
        """The parents exactly as the answer gives them, including those of the `late` sources."""
        return parents_in(self._answer, inside(self.graph).labels, self.sources)

    @property
    def limit(self) -> float:
        """The cutoff, or inf."""
        return math.inf if self.cutoff is None else self.cutoff

    def not_numbers(self) -> np.ndarray:
        """The positions that hold NaN or -inf."""
        return np.flatnonzero(~(self.d.astype(np.float64) > -np.inf))

    def slack(self, d: np.ndarray) -> np.ndarray:
        """Return the absolute error that is allowed in each of these distances.

        The sum 1e6 + 0.1 - 1e6 is small, but has the rounding error of a number near 1e6. With
        negative weights, the allowed error is therefore relative to the largest absolute distance
        on any shortest route to the vertex.
        """
        if not self.rounded:
            return np.zeros(len(d), d.dtype)
        size = np.abs(np.where(d < np.inf, d, 0))
        if self.signed:
            most = self.rtol * size.max()

            def nearly_tight(edges: Offers) -> np.ndarray:
                return (edges.lengths - most <= d[edges.heads]) & (
                    d[edges.heads] <= edges.lengths + most
                )

            routes = offers(self.A, d, np.flatnonzero(d < np.inf), nearly_tight)
            sizes, rank = np.unique(-size, return_inverse=True)
            least = least_upstream_in(self.graph, routes, rank.astype(np.float64))
            size = -sizes[least.astype(np.int64)]
        return self.rtol * size

    def subject(self) -> str:
        parents = "" if self.parents is None else " and parents"
        return f"the distances{parents} of {self.graph.n:,} vertices"


def checked_rtol(rtol: Any) -> float:
    if not 0 <= (number := real_number("rtol", rtol)) < 1:
        raise ParameterError(f"rtol must be 0 or more, and less than 1; got {rtol!r}")
    return number


def _exact(values: np.ndarray) -> np.ndarray:
    """Whole numbers as Python integers, whose sums never round."""
    whole = (int(x) if math.isfinite(x) and x == int(x) else x for x in values.tolist())
    return np.fromiter(whole, dtype=object)
