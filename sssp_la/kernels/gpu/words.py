"""Many searches on the device: their Boolean matrices and frontiers, with a bit for each search."""

from typing import Any

import numpy as np

from ...graph import Adjacency
from ...graph.through import ThroughRule
from ..bits import WORD, Words, group_count
from . import word_kernels as kernels
from .arrays import Distances, OnDevice
from .rows import device_rows
from .runtime import empty, free_bytes, full, launch, set_all, upload

#: The searches hold at most this many matrices of words: visited, the roots, and three frontiers.
_MATRICES = 5
#: A batch leaves this share of the free memory alone.
_RESERVE = 1 / 4


def sources_that_fit(A: Adjacency, dtype: np.dtype, most: int) -> int:
    """How many sources to take at a time. It is a multiple of 64, and at most `most`."""
    _ = device_rows(A).segments, device_rows(A.transposed()).segments
    group_bytes = (A.n + 1) * (8 * _MATRICES + 2 * WORD * dtype.itemsize)  # D, and its columns
    return WORD * max(int(min(free_bytes() * (1 - _RESERVE) / group_bytes, most / WORD)), 1)


class FoundWords:
    """The cells that one write has added to a `VisitedWords`. Only their counts are on the host."""

    def __init__(self, words: Any, counts: list[int], spare: list[Any]) -> None:
        self.words, self._spare = words, spare
        #: Routes may leave `size` of the entries, and a push from them would walk `edges`.
        self._count, self.size, self.edges, self.walked = counts

    def __del__(self) -> None:
        """A later frontier can use the same memory, which is far quicker than a new allocation."""
        self._spare.append(self.words)

    def __len__(self) -> int:
        return self._count

    def cells(self) -> np.ndarray:
        return _cells(self.words.copy_to_host()[:-1])

    def commit(self) -> "FoundWords":
        return self

    def assign_to(self, values: Any, value: Any) -> None:
        launch(kernels.assign, self.words.size, values, self.words, value)


class VisitedWords(OnDevice):
    """A Boolean matrix that only gains entries, in the form that `word_kernels` describes."""

    def __init__(self, A: Adjacency, height: int, rule: tuple[Any, Any]) -> None:
        super().__init__((height, A.n), np.dtype(bool), False)
        self._A, self._rule = A, rule
        self._seen = full((A.n, group_count(height)), 0, np.uint64)
        self._tally, self._counts = upload(np.zeros(4, np.int64)), np.zeros(4, np.int64)
        self._spare: list[Any] = []
        self._marked: tuple[np.ndarray, FoundWords] | None = None

    def to_host(self) -> np.ndarray:
        flags = np.zeros(self.shape[0] * self.shape[1], bool)
        flags[_cells(self._seen.copy_to_host())] = True
        return flags

    def mark(self, cells: np.ndarray) -> FoundWords:
        """Set these distinct cells, and return those that are new."""
        found = self._write(kernels.mark, len(cells), upload(cells.astype(np.int64)))
        self._marked = (cells.copy(), found) if len(found) == len(cells) else None
        return found

    def frontier_of(self, cells: np.ndarray) -> FoundWords:
        """A frontier of the host, on the device. Usually it has just been marked in this matrix."""
        if self._marked is not None and np.array_equal(self._marked[0], cells):
            return self._marked[1]
        return VisitedWords(self._A, self.shape[0], self._rule).mark(cells)

    def advance(self, F: FoundWords, pulls: bool, D: Distances) -> tuple[FoundWords, int]:
        """Add the unvisited neighbours of F. Also return the number of edges that were walked."""
        rows = device_rows(self._A.transposed() if pulls else self._A)
        (owners, bounds), kernel = rows.segments, kernels.pull if pulls else kernels.push
        threads = len(owners) * self._seen.shape[1]
        found = self._write(kernel, threads, F.words, owners, bounds, rows.heads)
        return found, found.walked

    def _write(self, kernel: Any, threads: int, *given: Any) -> FoundWords:
        n, groups = self._seen.shape
        R = self._spare.pop() if self._spare else empty((n + 1, groups), np.uint64)
        set_all(R, 0)
        starts = device_rows(self._A).starts
        launch(kernel, threads, *given, starts, *self._rule, self._seen, R, self._tally)
        before, self._counts = self._counts, self._tally.copy_to_host()
        return FoundWords(R, (self._counts - before).tolist(), self._spare)


class ManySearches:
    """Makes the matrices of many searches."""

    def __init__(self, A: Adjacency, through: ThroughRule | None, sources: np.ndarray) -> None:
        self._A, self._height = A, len(sources)
        self._rule = empty(0, bool), empty((1, 1), np.uint64)
        if through is not None:
            roots = self.storage(np.dtype(bool), False)
            marked = roots.mark(np.arange(len(sources)) * A.n + sources)
            self._roots = marked  # Its words must not be used again while the searches last.
            self._rule = upload(~through.may_leave.by_vertex), marked.words

    def storage(self, dtype: np.dtype, zero: Any) -> Any:
        if dtype.kind == "b":
            return VisitedWords(self._A, self._height, self._rule)
        return Distances((self._height, self._A.n), dtype, zero)


def _cells(words: np.ndarray) -> np.ndarray:
    groups = [(np.flatnonzero(group), group[group != 0]) for group in words.T]
    return Words(groups, len(words)).cells()
