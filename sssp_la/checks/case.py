"""A test case for a solver, which consists of a graph, a source and perhaps a value of Δ."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from .._cached import cached_property
from ..graph import Graph
from ..io import Edges
from .claim import Claim
from .oracle import NegativeCycle, true_distances
from .report import numeral


@dataclass(frozen=True, eq=False)
class Case:
    """One call that a solver must get right.

    The vertices are positions, and the weights are floats. No edge is repeated, and the edges are
    sorted by tail and then by head.
    """

    n: int
    tails: np.ndarray
    heads: np.ndarray
    weights: np.ndarray
    source: int = 0
    delta: float | None = None
    #: Whether the answer counts hops.
    hops: bool = False
    name: str = ""
    #: The mistake that the case is designed to catch, or "" if there is no particular mistake.
    mistake: str = ""
    #: Whether a solver may take too long on this case and still be right, because it is so large.
    may_time_out: bool = False

    @classmethod
    def of(cls, edges: Iterable[tuple[int, int, float]], n: int, **fields: Any) -> Self:
        tails, heads, weights = np.array(list(edges), np.float64).reshape(-1, 3).T
        ends = tails.astype(np.int64), heads.astype(np.int64)
        return cls(n, *ends, weights, **fields).with_edges(*ends, weights)

    def with_edges(self, tails: np.ndarray, heads: np.ndarray, weights: np.ndarray) -> Self:
        """Return the same case with these edges. Of repeated edges, the lightest is kept."""
        order = np.lexsort((weights, heads, tails))
        kept = order[np.diff((tails * self.n + heads)[order], prepend=-1) > 0]
        return replace(self, tails=tails[kept], heads=heads[kept], weights=weights[kept])

    def mirrored(self) -> Self:
        """Return the same case with every edge in both directions."""
        ends = np.append(self.tails, self.heads), np.append(self.heads, self.tails)
        return self.with_edges(*ends, np.tile(self.weights, 2))

    @cached_property
    def in_use(self) -> np.ndarray:
        """The source and the ends of all edges. Every other vertex is called isolated."""
        return np.unique(np.concatenate([[self.source], self.tails, self.heads]))

    def edges(self) -> list[tuple[int, int, float]]:
        columns = self.tails.tolist(), self.heads.tolist(), self.weights.tolist()
        return list(zip(*columns, strict=True))

    def graph(self, first_id: int = 0) -> Graph:
        labels = np.arange(self.n) + first_id if first_id else None
        return Graph(Edges(self.n, self.tails, self.heads, self.weights, labels))

    @cached_property
    def expected(self) -> np.ndarray:
        """The true distances.

        If the source reaches a negative cycle, the vertices of that cycle have -inf, and all other
        vertices have NaN.
        """
        claim = Claim(self.graph(), self.source, np.zeros(self.n), unweighted=self.hops)
        try:
            return true_distances(claim)[0]
        except NegativeCycle as cycle:
            return np.where(np.isin(np.arange(self.n), cycle.args[0]), -np.inf, np.nan)

    @property
    def has_negative_cycle(self) -> bool:
        return bool((self.expected == -np.inf).any())

    @property
    def farthest(self) -> float:
        return float(np.abs(self.expected[np.isfinite(self.expected)]).max(initial=0))

    @property
    def buckets(self) -> float:
        """How many buckets lie between the source and the farthest vertex."""
        return 0 if self.delta is None else self.farthest / self.delta

    def matrix_market(self, comments: bool = True) -> str:
        """Return the graph in the simplest form of Matrix Market, which is easy to parse."""
        lines = ["%%MatrixMarket matrix coordinate real general"]
        if comments:
            lines.append(f"% source: {self.source + 1}")
            lines += [] if self.delta is None else [f"% delta: {numeral(self.delta)}"]
            lines += [f"% catches: {self.mistake}"] if self.mistake else []
        lines.append(f"{self.n} {self.n} {len(self.tails)}")
        lines += [f"{u + 1} {v + 1} {numeral(w)}" for u, v, w in self.edges()]
        return "\n".join(lines) + "\n"
