"""The solvers that run one algorithm for a whole block of sources at once, in `Searches`."""

import math
from typing import Any

import numpy as np

from .. import tuning
from ..algebra import Searches, min_plus
from ..algebra.searches import exact_result
from ..algorithms.bellman_ford import relax_all_rows, relax_rows
from ..algorithms.dawn_all_pairs import search_all_levels
from ..algorithms.floyd_warshall import floyd_warshall
from ..graph import Graph, inside
from ..graph.csr import spans
from ..kernels.bits import WORD
from ..kernels.rows import split_cells
from ..kernels.tables import Bits, Table
from ..memory import require_memory
from .solver import Block, BlockMaker, Cells, Solver

#: A search checks whether it has reached its targets only if there are at most this many.
_FEW_TARGETS = 64


class BellmanFord(Solver):
    """Needs no preparation, so it suits a tiny graph, or a cutoff that few vertices are within.

    For such a cutoff, `reach` estimates how many vertices one source reaches.
    """

    def __init__(self, graph: Graph, cutoff: float | None, reach: int | None = None) -> None:
        super().__init__(graph, cutoff)
        if reach is None:
            self.width, self.grain, self.spreads = 256, 256, False
        else:
            self.width, self.holds = max(tuning.SPARSE_BLOCK_CELLS // max(reach, 16), 1), "cells"

    def aimed_at(self, targets: np.ndarray | None) -> BlockMaker:
        def rows(sources: np.ndarray) -> Block | Cells:
            if self.holds != "cells":
                with _searches(self.graph, sources, self.cutoff, "pull") as S:
                    relax_all_rows(S)
                    return _block(exact_result(S), targets)
            most = 8 * tuning.SPARSE_BLOCK_CELLS if len(sources) > 1 else math.inf
            if (D := relaxed(self.graph, sources, self.cutoff, most)) is not None:
                return _cells(D, targets)
            # These sources reach far more than was expected, so take half of them at a time.
            half = len(sources) // 2
            top, bottom = rows(sources[:half]), rows(sources[half:])
            assert isinstance(bottom, Cells)
            bottom = bottom._replace(rows=bottom.rows + half)
            halves: Any = zip(top, bottom, strict=True)
            return Cells(*map(np.concatenate, halves))

        return rows


class Dawn(Solver):
    """Suits a shallow graph whose weights are all equal."""

    width = grain = WORD
    holds = "bytes"

    def aimed_at(self, targets: np.ndarray | None) -> BlockMaker:
        awaited = (
            np.unique(targets) if targets is not None and len(targets) <= _FEW_TARGETS else None
        )

        return lambda sources: _block(self.table(sources, awaited), targets)

    def table(self, sources: np.ndarray, awaited: np.ndarray | None = None) -> Table:
        """The distances from these sources, in the form in which the searches hold them."""
        with _searches(self.graph, sources, self.cutoff) as S:
            search_all_levels(S, self.graph.weight_range[0], awaited)
            return exact_result(S)


class FloydWarshall(Solver):
    """Suits a dense graph. It works out all pairs at once, and then hands out their rows."""

    width = 256

    def __init__(self, graph: Graph, cutoff: float | None) -> None:
        super().__init__(graph, cutoff)
        what = f"the {graph.n:,} × {graph.n:,} distances of a closure and their copies"
        require_memory(24 * graph.n**2, what, "use distance_matrix, with fewer sources")
        with Searches(graph, None, min_plus) as S:
            floyd_warshall(S, min_plus)
            self._D = np.ascontiguousarray(exact_result(S).block().T)

    def aimed_at(self, targets: np.ndarray | None) -> BlockMaker:
        def rows(sources: np.ndarray) -> Block:
            D = self._D[sources] if targets is None else self._D[np.ix_(sources, targets)]
            return Block(D, self.ceiling)

        return rows


def relaxed(
    graph: Graph, sources: np.ndarray, cutoff: float | None, most_entries: float
) -> Table | None:
    """The distances from these sources, or None if there could be more than `most_entries`."""
    with _searches(graph, sources, cutoff, "push") as S:
        return exact_result(S) if relax_rows(S, most_entries) else None


def _searches(
    graph: Graph, sources: np.ndarray, cutoff: float | None, direction: str = "auto"
) -> Searches:
    return Searches(
        graph, inside(graph).labels.array_at(sources), min_plus, cutoff=cutoff, direction=direction
    )


def _block(D: Table, targets: np.ndarray | None) -> Block:
    columns = slice(None) if targets is None else targets
    if not isinstance(D.form, Bits):
        return Block(D.block()[columns].T, D.zero)
    codes, values = D.form.codes(columns), D.form.values
    if np.array_equal(values[1:], np.arange(len(values) - 1)):
        codes -= 1  # Code k + 1 stands for k hops, and code 0 wraps around to the largest number.
        return Block(codes, np.iinfo(codes.dtype).max)
    return Block(values[codes], D.zero)


def _cells(D: Table, targets: np.ndarray | None) -> Cells:
    cells = D.cells()
    (rows, vertices), values = split_cells(cells, D.shape[1]), D.take(cells)
    if targets is None:
        return Cells(rows, vertices, values)
    entries, columns = columns_of(vertices, targets)
    return Cells(rows[entries], columns, values[entries])


def columns_of(vertices: np.ndarray, targets: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """All pairs of an index into `vertices` and an index into `targets` with the same vertex."""
    order = np.argsort(targets)
    which, places = spans(
        *(targets.searchsorted(vertices, end, order) for end in ("left", "right"))
    )
    return which, order[places]
