"""Bit-parallel DAWN: 64 breadth-first searches in one, with a bit for each in every vertex's word.

    push   f = (f bor.first A) and not seen
    pull   f = (Aᵀ bor.second seen) and not seen; a vertex stops reading once its word is full

An edge is then walked once for each level in which any of the searches is at its tail. In a
shallow graph that is three or four times, not 64.
"""

from functools import cache
from typing import Any

import numpy as np
from graphblas import binary, monoid, semiring

from ..graph import Adjacency, Graph, inside
from ..kernels.raw import Products
from .solver import Block, BlockMaker, Solver

_WORD, _FULL = 64, ~np.uint64(0)


class Bits(Solver):
    """For a graph whose weights are all equal."""

    width = grain = _WORD
    holds = "bytes"

    def __init__(self, graph: Graph, cutoff: float | None) -> None:
        super().__init__(graph, cutoff)
        _semirings()  # they must not be registered by two threads at once

    def aimed_at(self, targets: np.ndarray | None) -> BlockMaker:
        def rows(sources: np.ndarray) -> Block:
            parts = [
                self._search(sources[k : k + _WORD], targets) for k in range(0, len(sources), _WORD)
            ]
            return self._in_distances(parts)

        return rows

    def _search(self, sources: np.ndarray, targets: np.ndarray | None) -> np.ndarray:
        """One more than each hop count, and 0 where unreached."""
        A, columns = inside(self.graph).edges, slice(None) if targets is None else targets
        pushes, pulls = (Products(each, A.n) for each in _semirings())
        everyone, seen = np.uint64((1 << len(sources)) - 1), np.zeros(A.n, np.uint64)
        np.bitwise_or.at(seen, sources, np.uint64(1) << np.arange(len(sources), dtype=np.uint64))
        frontier = np.unique(sources)
        f, level = seen[frontier], 1
        distance: float = 0
        planes: list[np.ndarray] = []  # planes[b] holds bit b of every search's level
        while len(frontier):
            if level.bit_length() > len(planes):
                planes.append(np.zeros(A.n, np.uint64))
            for b in (b for b in range(len(planes)) if level >> b & 1):
                planes[b][frontier] |= f
            level, distance = level + 1, distance + A.lightest
            if distance >= self.ceiling or (targets is not None and _all(seen[targets], everyone)):
                break
            frontier, f = _advance(A, frontier, f, seen, pushes, pulls)
            seen[frontier] |= f
        return _unpacked([plane[columns] for plane in planes], len(sources))

    def _in_distances(self, parts: list[np.ndarray]) -> Block:
        levels = parts[0] if len(parts) == 1 else np.concatenate(parts)
        weight, numbers = inside(self.graph).edges.lightest, inside(self.graph).numbers
        if weight == 1:
            levels -= 1  # 0 wraps around to the largest value
            return Block(levels, np.iinfo(levels.dtype).max)
        # Adding one edge at a time rounds as a single search does.
        steps = np.full(int(levels.max(initial=1)) - 1, weight, numbers.dtype)
        lengths = np.array([numbers.infinity, 0, *steps.cumsum().tolist()], numbers.dtype)
        return Block(lengths[levels], self.ceiling)


def _all(words: np.ndarray, everyone: np.uint64) -> bool:
    return bool((words == everyone).all())


def _advance(
    A: Adjacency,
    frontier: np.ndarray,
    f: np.ndarray,
    seen: np.ndarray,
    pushes: Products,
    pulls: Products,
) -> tuple[np.ndarray, np.ndarray]:
    """The new frontier and its words, by one product. A pulled edge costs about half."""
    active, rows = np.bitwise_or.reduce(f), None
    if (work := A.edges_from(frontier)) > A.n:
        AT, filled = A.transposed(), seen | ~active  # a search that has ended holds up no vertex
        rows = np.flatnonzero((filled != _FULL) & AT.occupied)
    if rows is not None and AT.edges_from(rows) < 2 * work:
        frontier, f = pulls.pull(rows, AT.matrix, np.flatnonzero(seen & active), filled)
    else:
        frontier, f = pushes.push(frontier, f, A.matrix)
    f &= ~seen[frontier] & active
    new = np.flatnonzero(f)
    return frontier[new], f[new]


def _unpacked(planes: list[np.ndarray], count: int) -> np.ndarray:
    """The numbers whose bits the planes hold: one row for each search."""
    dtype = np.min_scalar_type((1 << len(planes)) - 1)
    levels = np.zeros((count, len(planes[0])), dtype)
    for plane in reversed(planes):
        octets = plane.astype("<u8", copy=False).view(np.uint8).reshape(-1, 8).T.copy()
        for k, row in enumerate(levels):
            row += row + (octets[k // 8] & (1 << k % 8)).astype(bool)
    return levels


@cache
def _semirings() -> tuple[Any, ...]:
    sides = binary.first, binary.second
    return tuple(semiring.register_anonymous(monoid.bor, side)[np.uint64] for side in sides)
