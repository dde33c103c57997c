"""`Parts`, the internal data of a `Graph`, which the library reaches by `inside(graph)`."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from ..io import Edges
from .adjacency import Adjacency
from .bands import sorted_sample
from .canonical import Rows
from .importing import imported
from .labels import Labels
from .links import Links
from .numbers import Numbers, longest_path, numbers_for


@dataclass(eq=False)
class Parts:
    """What `inside(graph)` gives. Only `used` ever changes."""

    labels: Labels
    edges: Adjacency
    #: The type that sums are made in, and a bound on their size.
    numbers: Numbers
    longest: float
    #: A sorted sample of the weights.
    sample: np.ndarray
    #: For each entry, which of the parallel edges it is. None when there were none.
    keys: np.ndarray | None = None
    #: The sorted positions that no route may pass through. None when there are none.
    no_through: np.ndarray | None = None
    #: Whether a search has used this graph. Extra preparation is done only for a graph that is
    #: searched again.
    used: bool = False
    #: How a file or a table was read, in a line. None for a matrix.
    reading: str | None = None
    #: The links of the input. None if they are just the entries of the matrix, which are then
    #: listed by rows, or by columns if `is_listed_by_column` is true.
    links: Links | None = None
    is_listed_by_column: bool = False
    #: Whether links were merged by the default rule and then not kept, as on MPI.
    has_lost_links: bool = False

    @classmethod
    def of(
        cls,
        rows: Rows,
        labels: Labels,
        no_through: np.ndarray | None = None,
        reading: str | None = None,
        links: Links | None = None,
        is_listed_by_column: bool = False,
    ) -> Self:
        weights = rows.weights if len(rows.weights) else np.zeros(1, rows.weights.dtype)
        lightest, heaviest = weights.min().item(), weights.max().item()
        longest = longest_path(labels.n, weights, lightest, heaviest)
        numbers = numbers_for(longest, lightest)
        matrix = imported(rows, numbers.dtype, uniform=lightest == heaviest)
        edges = Adjacency(matrix, lightest, heaviest, rows.symmetric)
        sample = sorted_sample(weights)
        parts = cls(labels, edges, numbers, longest, sample, rows.keys, no_through, reading=reading)
        parts.links, parts.is_listed_by_column = links, is_listed_by_column
        return parts

    def all_links(self) -> Links:
        """The links that are kept, or else those that the matrix shows."""
        if self.links is not None:
            return self.links
        edges, keys = self.as_edges(), self.keys
        if self.is_listed_by_column:
            assert edges.weights is not None
            order = np.argsort(edges.heads, kind="stable")
            edges = Edges(edges.n, edges.tails[order], edges.heads[order], edges.weights[order])
        return Links.of(edges, self.labels, keys)

    @property
    def described(self) -> str:
        """The reading, and how many vertices are closed."""
        closed = (
            self.no_through is not None and f"{len(self.no_through):,} closed to through traffic"
        )
        return "; ".join(part for part in (self.reading, closed) if part)

    def as_rows(self) -> Rows:
        starts, heads, weights = self.edges.matrix.to_csr()
        rows = Rows(starts.view(np.int64), heads.view(np.int64), weights, self.keys)
        return replace(rows, symmetric=self.edges.symmetric)

    def as_edges(self) -> Edges:
        rows, labels = self.as_rows(), self.labels
        weights = rows.weights.astype(self.numbers.public, copy=False)
        return Edges(labels.n, rows.tails(), rows.heads, weights, labels.names, labels.first_id)

    def look_up(self, tails: np.ndarray, heads: np.ndarray) -> tuple[list[Any], list[Any]]:
        """The weights and keys of edges that exist and have distinct tails."""
        if not len(tails):
            return [], []
        starts, columns, weights = self.edges.matrix[tails, :].new().to_csr()
        degrees = self.edges.degrees
        found = np.flatnonzero(columns.view(np.int64) == np.repeat(heads, degrees[tails]))
        if self.keys is None:
            return weights[found].tolist(), [0] * len(found)
        row_starts = (np.cumsum(degrees, dtype=np.int64) - degrees)[tails]
        keys = self.keys[row_starts + found - starts.view(np.int64)[:-1]]
        return weights[found].tolist(), keys.tolist()
