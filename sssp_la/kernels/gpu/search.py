"""One search on the device: its Boolean vectors, their frontiers, and launching the product."""

from typing import Any

import numpy as np

from ...graph import Adjacency
from ...graph.through import ThroughRule
from . import search_kernels as kernels
from .arrays import Distances, OnDevice, scatter
from .rows import device_rows
from .runtime import BLOCK, empty, full, launch, upload


class Found:
    """The vertices that one write has added to a `Visited`. Only their counts are on the host."""

    def __init__(self, owner: "Visited", stamp: int, before: list[int], after: list[int]) -> None:
        self.owner, self.stamp = owner, stamp
        #: Where the vertices start and end in the owner's `order`, and likewise in its `pieces`.
        self.listed = before[kernels.LISTED], after[kernels.LISTED]
        self.pieces = before[kernels.PIECES], after[kernels.PIECES]
        self._count, _, closed, edges, pulled = (b - a for a, b in zip(before, after, strict=True))
        #: How many of the vertices routes may leave, and how many edges leave those.
        self.size, self.edges = self._count - closed, edges
        #: If a pull found them, the entries in the rows that it visited.
        self.pulled = pulled

    def __len__(self) -> int:
        return self._count

    @property
    def vertices(self) -> Any:
        return self.owner.order[slice(*self.listed)]

    def cells(self) -> np.ndarray:
        found = self.vertices.copy_to_host() if self._count else ()
        return np.sort(np.asarray(found, np.int64))

    def commit(self) -> "Found":
        """Let the host see these entries. Before that, a trace can record the old vector."""
        self.owner.visible = self.stamp
        return self

    def assign_to(self, values: Any, value: Any) -> None:
        if self._count:
            launch(scatter, self._count, values, self.vertices, value)


class Visited(OnDevice):
    """A Boolean vector that only gains entries, in the form that `search_kernels` describes."""

    def __init__(self, A: Adjacency, rule: Any) -> None:
        super().__init__((1, A.n), np.dtype(bool), False)
        self._A, self._rule, self._rows = A, rule, device_rows(A)
        self.stamps, self.order = full(A.n, 0, np.int32), empty(A.n, np.int32)
        self.pieces = empty((A.nvals // kernels.HEAVY + 1, 2), self._rows.index)
        self._tally, self._counts = upload(np.zeros(5, np.int64)), [0] * 5
        #: The number of the last write, and of the last that the host may see.
        self._stamp = self.visible = 0
        #: The vertices that the host set last, and the two ends of their place in the lists.
        self._marked: tuple[np.ndarray, tuple[Any, ...]] | None = None

    def to_host(self) -> np.ndarray:
        stamps: np.ndarray = self.stamps.copy_to_host()
        return (stamps > 0) & (stamps <= self.visible)

    def mark(self, cells: np.ndarray) -> Found:
        """Set these distinct vertices, and return those that are new."""
        before = self._counts
        found = self._write(kernels.mark, len(cells), upload(cells.astype(np.int32))).commit()
        is_whole = len(found) == len(cells)
        self._marked = (cells.copy(), (found.stamp, before, self._counts)) if is_whole else None
        return found

    def frontier_of(self, cells: np.ndarray) -> Found:
        """A frontier of the host, on the device. Usually it has just been marked in this vector."""
        if self._marked is not None and np.array_equal(self._marked[0], cells):
            return Found(self, *self._marked[1])
        return Visited(self._A, self._rule).mark(cells)

    def advance(self, f: Found, pulls: bool, d: Distances) -> tuple[Found, int]:
        """Add the unvisited neighbours of f. Also return how many entries were scanned."""
        assignment = d.hand_over(f)
        if not pulls:
            threads = max(kernels.LANES * len(f), BLOCK * (f.pieces[1] - f.pieces[0]))
            lists = f.owner.order, *f.listed, f.owner.pieces, *f.pieces
            return self._write(
                kernels.push, threads, *lists, *assignment, self._rows.heads
            ), f.edges
        AT = device_rows(self._A.transposed())
        given = f.owner.stamps, np.int32(f.stamp), *assignment, AT.starts, AT.heads
        found = self._write(kernels.pull, self._A.n, *given)
        return found, found.pulled

    def _write(self, kernel: Any, threads: int, *given: Any) -> Found:
        """Launch one kernel, and copy back the five counts. A level needs nothing else."""
        self._stamp += 1
        own = self.stamps, np.int32(self._stamp), self.order, self.pieces, self._tally
        launch(kernel, threads, *given, self._rows.starts, self._rule, *own)
        before, self._counts = self._counts, self._tally.copy_to_host().tolist()
        return Found(self, self._stamp, before, self._counts)


class OneSearch:
    """Makes the vectors of one search."""

    def __init__(self, A: Adjacency, through: ThroughRule | None) -> None:
        self._A, rule = A, np.zeros(0, np.uint8)
        if through is not None:
            rule = kernels.NO_EXIT * ~through.may_leave.by_vertex
            rule = (rule + kernels.NO_ENTRY * ~through.may_enter.by_vertex).astype(np.uint8)
        self._rule = upload(rule)

    def storage(self, dtype: np.dtype, zero: Any) -> OnDevice:
        if dtype.kind == "b":
            return Visited(self._A, self._rule)
        return Distances((1, self._A.n), dtype, zero)
