"""Deciding which rank holds each edge.

Each edge is first sent to its home, which is a rank that is computed from the edge's two ends. All
repeats of an edge, and its reverse, have the same home, so they can be merged there. The merged
edges are then sorted by head and by tail, and cut into one run of nearly equal length for each
rank. A rank therefore holds whole columns of A. A column is divided between ranks only if its
vertex has a very high degree.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from .._cached import cached_property
from .team import Team

#: Edges travel this many at a time, which bounds the temporaries.
_BATCH = 1 << 20
#: A column is cut if it has more than this part of a rank's edges.
_HUB = 1 / 16

Columns = Sequence[np.ndarray]


def sent_home(team: Team, columns: Columns) -> list[np.ndarray]:
    """Send each edge to its home rank, and return the columns of the edges that arrive here.

    The first two columns are the tails and the heads.
    """

    def home(tails: np.ndarray, heads: np.ndarray) -> np.ndarray:
        mixed = np.minimum(tails, heads).astype(np.uint32) * np.uint32(0x9E3779B1)
        mixed ^= np.maximum(tails, heads).astype(np.uint32)
        mixed *= np.uint32(0x85EBCA6B)
        return (mixed >> 12) % team.size

    return _sent(team, home, columns)


@dataclass(frozen=True)
class Layout:
    """Rank r holds the edges with cuts[r] ≤ head · n + tail < cuts[r + 1]."""

    team: Team
    n: int
    cuts: np.ndarray

    @classmethod
    def balanced(cls, team: Team, n: int, tails: np.ndarray, heads: np.ndarray) -> Self:
        """Compute a layout with equal shares. Each rank passes any part of the distinct edges."""
        degrees = team.combine(np.bincount(heads, minlength=n), "plus")
        ends, total, cuts = degrees.cumsum(), int(degrees.sum()), [0]
        for rank in range(1, team.size):
            before = total * rank // team.size
            head = int(np.searchsorted(ends, before, side="right"))
            cuts.append(head * n)
            if head < n and degrees[head] > _HUB * total / team.size:
                column = np.sort(np.concatenate(team.gather(tails[heads == head], "a hub")))
                if inside := before - (ends[head] - degrees[head]):
                    cuts[-1] += int(column[inside])
        return cls(team, n, np.array([*cuts, n * n]))

    @cached_property
    def heads(self) -> tuple[int, int]:
        """The range of the heads of this rank's edges."""
        first, end = self.cuts[self.team.rank :][:2].tolist()
        return first // max(self.n, 1), -(-end // max(self.n, 1))

    @cached_property
    def is_cut(self) -> np.ndarray | None:
        """A mask of the columns that lie on several ranks; None if none does."""
        heads, tails = np.divmod(self.cuts, max(self.n, 1))
        return np.isin(np.arange(self.n), heads[tails > 0]) if tails.any() else None

    def sent(self, columns: Columns) -> list[np.ndarray]:
        """Send each edge to the rank that holds it, and return the columns that arrive here."""

        def holder(tails: np.ndarray, heads: np.ndarray) -> np.ndarray:
            places = heads.astype(np.int64) * self.n + tails
            return np.searchsorted(self.cuts[1:-1], places, side="right")

        return _sent(self.team, holder, columns)


def _sent(team: Team, where: Callable[..., np.ndarray], columns: Columns) -> list[np.ndarray]:
    """Send each edge to the rank `where(tails, heads)`.

    The ranks' columns may differ in type, so they are converted to a common type. A rank without
    edges does not affect that type.
    """
    found = team.collect((len(columns[0]), [column.dtype for column in columns]))
    kinds = [kinds for count, kinds in found if count] or [found[0][1]]
    types = [np.result_type(*each) for each in zip(*kinds, strict=True)]
    if team.size == 1:
        return list(columns)
    arrived = [[np.empty(0, kind)] for kind in types]
    for start in range(0, max(count for count, _ in found), _BATCH):
        batch = [c[start : start + _BATCH].astype(t) for c, t in zip(columns, types, strict=True)]
        for parts, part in zip(arrived, team.deliver(where(*batch[:2]), batch), strict=True):
            parts.append(part)
    return [np.concatenate(arrived.pop(0)) for _ in types]
