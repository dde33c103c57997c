"""The masked Boolean product for many searches, with one bit for each search.

The rows are taken in groups of 64, and every vertex has a 64-bit word for each group. One product
with the bitwise "or" then advances all 64 breadth-first searches of a group:

    push   f = (f bor.first A) and not seen
    pull   f = (Aᵀ bor.second f) and not seen

An edge is walked once for each level in which any of the 64 searches is at its tail. In a shallow
graph that is three or four times, and not 64 times.
"""

from functools import cache
from threading import Lock
from typing import Any

import numpy as np
from graphblas import binary, dtypes, monoid, semiring

from .. import tuning
from ..graph.adjacency import Adjacency, Entries
from ..graph.through import Permission
from .raw import Products
from .rows import split_cells

WORD = 64
_ALL, _ONE = ~np.uint64(0), np.uint64(1)
_REGISTERING = Lock()


class Words:
    """A set of cells. For each group of 64 rows it has some distinct vertices, and their words."""

    __slots__ = ("_spread", "groups", "n")

    def __init__(self, groups: list[Entries], n: int) -> None:
        self.groups, self.n = groups, n
        self._spread: dict[int, np.ndarray] = {}

    @classmethod
    def of(cls, cells: np.ndarray, shape: tuple[int, int]) -> "Words":
        (height, n), groups = shape, []
        rows, vertices = split_cells(cells, n)
        for group in range(group_count(height)):
            is_member = rows // WORD == group
            distinct, which = np.unique(vertices[is_member], return_inverse=True)
            words = np.zeros(len(distinct), np.uint64)
            np.bitwise_or.at(words, which, _ONE << (rows[is_member] % WORD).astype(np.uint64))
            groups.append((distinct, words))
        return cls(groups, n)

    def __len__(self) -> int:
        return sum(int(np.bitwise_count(words).sum()) for _, words in self.groups)

    def __bool__(self) -> bool:
        return any(len(vertices) for vertices, _ in self.groups)

    def spread(self, group: int) -> np.ndarray:
        """The words of one group as a full array, with 0 at all other vertices."""
        if group not in self._spread:
            (vertices, words), full = self.groups[group], np.zeros(self.n, np.uint64)
            full[vertices] = words
            self._spread[group] = full
        return self._spread[group]

    def allowed_by(self, allows: Permission) -> "Words":
        """Return the cells at which the mask `allows` is true."""
        assert allows.exceptions is not None
        rows, groups = np.flatnonzero(allows.exceptions >= 0), []
        shape = len(allows.exceptions), self.n
        exceptions = Words.of(rows * self.n + allows.exceptions[rows], shape)
        for group, (vertices, words) in enumerate(self.groups):
            usual = _ALL * allows.by_vertex.take(vertices)
            allowed = words & (usual ^ exceptions.spread(group).take(vertices))
            kept = np.flatnonzero(allowed)
            groups.append((vertices.take(kept), allowed.take(kept)))
        return Words(groups, self.n)

    def cells(self) -> np.ndarray:
        parts = [np.empty(0, np.int64)]
        for group, (vertices, words) in enumerate(self.groups):
            rows, which = np.unpackbits(octets(words), axis=0, bitorder="little").nonzero()
            parts.append((group * WORD + rows) * self.n + vertices[which])
        return np.concatenate(parts)


def group_count(height: int) -> int:
    return -(-height // WORD)


def octets(words: np.ndarray) -> np.ndarray:
    """Row b of the result holds byte b of each word, the least significant byte first."""
    return np.ascontiguousarray(words, "<u8").view(np.uint8).reshape(-1, 8).T.copy()


class BitKernel:
    """Advances breadth-first searches on a graph with n vertices."""

    def __init__(self, n: int, direction: str) -> None:
        with _REGISTERING:
            pushing, pulling = _semirings()
        self._products, self._direction = Products(pushing, n, pulling), direction
        #: The arguments that the next call will have if this is a plain breadth-first search.
        self._expected: tuple[Any, ...] | None = None

    def advance(self, F: Words, A: Adjacency, table: Any) -> tuple[Words, int, bool]:
        """Compute F any.pair A at the cells that are not in `table`, which is a `tables.Bits`.

        The caller must then add the result to the table. Also return the number of entries that
        were scanned, and whether any group was pulled.
        """
        seen = table.occupied
        if self._expected is None:
            is_plain = all(np.array_equal(row, F.spread(group)) for group, row in enumerate(seen))
        else:
            is_plain = self._expected == (F, A, table, table.writes)
        groups, scanned, was_pulled = [], 0, False
        for group, (vertices, words) in enumerate(F.groups):
            # A search with an empty frontier is idle. It must not keep any vertex waiting.
            idle, work = ~np.bitwise_or.reduce(words), A.edges_from(vertices)
            if (rows := self._rows_to_pull(A, work, seen[group], idle)) is None:
                heads, offers = self._products.push(vertices.copy(), words.copy(), A.matrix)
            else:
                # A dot product stops as soon as its word is all ones. In a plain breadth-first
                # search, earlier levels offer nothing new, and offering them fills words sooner.
                AT, offered = A.transposed(), seen[group] if is_plain else F.spread(group)
                tails = np.flatnonzero(offered & ~idle != 0)
                heads, offers = self._products.pull(rows, AT.matrix, tails, offered | idle)
                work, was_pulled = AT.edges_from(rows), True
            offers &= ~(seen[group][heads] | idle)
            new = (offers != 0).nonzero()[0]
            groups.append((heads[new], offers[new]))
            scanned += work
        result = Words(groups, F.n)
        self._expected = (result, A, table, table.writes + 1) if is_plain else ()
        return result, scanned, was_pulled

    def close(self) -> None:
        self._products.close()

    def _rows_to_pull(
        self, A: Adjacency, work: int, seen: np.ndarray, idle: np.uint64
    ) -> np.ndarray | None:
        if self._direction == "push" or (self._direction == "auto" and work <= A.n):
            return None
        AT = A.transposed()
        rows = np.flatnonzero((seen | idle != _ALL) & AT.occupied)
        is_cheaper = tuning.BIT_PULL_EDGE_COST * AT.edges_from(rows) < work
        return rows if is_cheaper or self._direction == "pull" else None


@cache
def _semirings() -> tuple[Any, ...]:
    sides = binary.first, binary.second
    return tuple(semiring.register_anonymous(monoid.bor, side)[dtypes.UINT64] for side in sides)
