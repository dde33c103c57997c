"""`Share`, an adjacency matrix whose entries are divided among the ranks.

A `Share` gives the same answers as the whole matrix would. Every rank keeps full copies of the
vectors and runs the same code on them. Only the work on edges is divided, and its results are then
gathered on all ranks.
"""

from contextlib import AbstractContextManager
from typing import Any, NoReturn
from weakref import ref

import numpy as np
from graphblas import Matrix

from ..errors import ParameterError
from ..graph.adjacency import Adjacency, Entries, equal
from ..graph.cache import HasFacts, fact
from ..graph.parts import Parts
from .layout import Layout

_SUMS: dict[str, np.ufunc] = {
    "min": np.minimum,
    "max": np.maximum,
    "any": np.maximum,
    "plus": np.add,
}


class Share(Adjacency):
    """`degrees`, `nvals` and the range of weights are those of all ranks' edges together."""

    is_shared = True

    def __init__(self, held: Adjacency, layout: Layout, symmetric: bool = False) -> None:
        HasFacts.__init__(self)
        self._held, self._layout, self._team = held, layout, layout.team
        self.n, self.dtype, self.span, self._whole = held.n, held.dtype, held.span, None
        self.lightest, self.heaviest, self.symmetric = held.lightest, held.heaviest, symmetric
        self.nvals = sum(self.collected(held.nvals))
        counts = held.degrees.astype(np.int32 if self.nvals < 2**31 else np.int64)
        self.degrees = self.combined(counts, "plus")
        self.occupied, self.widest = self.degrees > 0, int(self.degrees.max(initial=0))
        self._is_cut = layout.is_cut
        #: A rank holds whole columns of A, and therefore whole rows of the transpose.
        self._holds_rows = False
        #: For a band, the band that it was selected from.
        self._wider: Share | None = None

    @property
    def matrix(self) -> NoReturn:
        self.require_whole("this")

    def require_whole(self, what: str) -> NoReturn:
        raise ParameterError(
            f"{what} needs the whole graph in one process, and this graph is partitioned; it "
            "serves single-source searches and their checks. For the rest, use a Graph"
        )

    def lighter(self, limit: float) -> Adjacency:
        part = Share(self.held.lighter(limit), self._layout)
        part._wider = self if self._whole else None
        return self._part(part, (-np.inf, limit))

    def heavier(self, limit: float) -> Adjacency:
        return self._part(Share(self.held.heavier(limit), self._layout), (limit, np.inf))

    def between(self, is_tail: np.ndarray, is_head: np.ndarray) -> Adjacency:
        return Share(self.held.between(is_tail, is_head), self._layout)

    def is_within(self, whole: Adjacency) -> bool:
        return self.held.is_within(whole.held)

    @fact
    def _transpose(self) -> Adjacency | None:
        transposed = Share(self.held_by_head(), self._layout)
        transposed._original, transposed._holds_rows = ref(self), True
        transposed._is_cut = np.broadcast_to(True, self.n)
        if not self._whole and np.array_equal(transposed.degrees, self.degrees):
            self.symmetric = all(self.collected(self._has_its_mirror()))
        return None if self.symmetric else transposed

    def _has_its_mirror(self) -> bool:
        tails, heads, weights = self.held.matrix.to_coo()
        mirror = self._layout.sent([heads.astype(np.int32), tails.astype(np.int32), weights])
        del tails, heads, weights
        M = Matrix.from_coo(*mirror, nrows=self.n, ncols=self.n)
        return M.nvals == self.held.nvals and equal(M, self.held.matrix)

    def edge_with(self, weight: float) -> tuple[int, int] | None:
        return min(filter(None, self.collected(self.held.edge_with(weight))), default=None)

    @property
    def held(self) -> Adjacency:
        return self._held

    @fact
    def held_by_head(self) -> Adjacency:
        """Return the transpose of this rank's edges.

        For a band of light edges, it is selected from the transpose of the next wider band, which
        has fewer entries to read than the whole matrix.
        """
        if self._wider is None or self._team.size == 1:
            return self.held.transposed()
        return self._wider.held_by_head().lighter(self.span[1])

    def own(self, heads: np.ndarray) -> np.ndarray:
        return heads if self._holds_rows else heads[slice(*heads.searchsorted(self._layout.heads))]

    def holding(self, held: Adjacency) -> Adjacency:
        return Share(held, self._layout, self.symmetric)

    def combined(self, values: np.ndarray, add: str) -> np.ndarray:
        return self._team.combine(values, add)

    def gathered(self, entries: Entries, add: str, *tag: Any) -> Entries:
        """The ranks' entries one after another, so that sorted ones stay sorted."""
        heads, values = entries
        width = values.itemsize
        message = np.concatenate([values.view(np.uint8), heads.astype(np.int32).view(np.uint8)])
        messages = self._team.gather(message, add, width, *tag)
        parts = [(part, len(part) // (width + 4) * width) for part in messages]
        heads = np.concatenate([part[k:].view(np.int32) for part, k in parts], dtype=np.int64)
        values = np.concatenate([part[:k] for part, k in parts]).view(values.dtype)
        if self._is_cut is None or len(cut := np.flatnonzero(self._is_cut[heads])) < 2:
            return heads, values
        cut = cut[np.argsort(heads[cut], kind="stable")]
        opens = np.diff(heads[cut], prepend=-1) > 0
        with np.errstate(over="ignore"):
            values[cut[opens]] = _SUMS[add].reduceat(values[cut], np.flatnonzero(opens))
        return np.delete(heads, cut[~opens]), np.delete(values, cut[~opens])

    def collected(self, thing: Any) -> list[Any]:
        return self._team.collect(thing)

    def agree(self, *tag: Any) -> None:
        self._team.agree(self.n, self.nvals, self.heaviest, *tag)

    def together(self) -> AbstractContextManager[None]:
        return self._team.together()

    def traffic(self) -> dict[str, int]:
        return {"exchanges": self._team.exchanges, "bytes_exchanged": self._team.bytes}


class SharedParts(Parts):
    """The parts of a partitioned graph. Its `keys` cover only the edges that this rank holds."""

    def look_up(self, tails: np.ndarray, heads: np.ndarray) -> tuple[list[Any], list[Any]]:
        A, held = self.edges, self.edges.held
        with A.together():
            A.agree("edges", tails, heads)
            wanted = Matrix.from_coo(tails, heads, True, nrows=A.n, ncols=A.n)
            here = [ends.view(np.int64) for ends in held.matrix.dup(mask=wanted.S).to_coo()[:2]]
            alone = Parts(self.labels, held, self.numbers, self.longest, self.sample, self.keys)
            found = A.collected(
                dict(
                    zip(
                        here[0].tolist(),
                        zip(*alone.look_up(here[0], here[1]), strict=True),
                        strict=True,
                    )
                )
            )
        edges = {tail: edge for part in found for tail, edge in part.items()}
        return [edges[u][0] for u in tails.tolist()], [edges[u][1] for u in tails.tolist()]
