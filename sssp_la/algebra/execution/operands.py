"""The matrices that a product can read."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ... import tuning
from ...analysis.weight_ranges import heavier, lighter
from ...graph import Adjacency, inside
from ...graph.adjacency import converted
from ...graph.numbers import NARROW
from ...kernels.vectors import VectorKernel
from .run import Run


@dataclass(frozen=True, slots=True)
class Spelling:
    """Which of `f @ A`, `A.T @ f`, `f @ A.T` and `A @ f` was written."""

    backward: bool
    matrix_first: bool


class Operand:
    """The state of a `Matrix`: the graph's edges, some of them, or edges of another kind.

    Elimination makes operands that hold a `block` from `kernels.blocks` and have no `edges`.
    """

    def __init__(self, run: Run, edges: Adjacency | None, name: str, block: Any = None) -> None:
        self.run, self.name, self.block, self._edges = run, name, block, edges
        #: Whether its products are those of `many_searches`.
        self.is_for_many = run.is_many or block is not None
        #: After a split, a product with A_H may read all of A instead, as `HeavyEdges` explains.
        #: If that is allowed, both A_L and A_H hold the edges of A_L here. Otherwise this is None.
        self.light: Adjacency | None = None
        self._prepared: dict[tuple[VectorKernel, bool], Adjacency] = {}

    @property
    def edges(self) -> Adjacency:
        assert self._edges is not None
        return self._edges

    def weighted(self) -> Adjacency:
        """The edges with the weights that the search uses, which are all 1 if it counts hops."""
        edges, run = self.edges, self.run
        if not run.query.hops:
            return edges
        dtype = (run.numbers if run.query.semiring.is_min_plus else NARROW).dtype
        is_unit = edges.lightest == edges.heaviest == 1 and edges.dtype == dtype
        return edges if is_unit else converted(edges, dtype, True)

    def edges_for(self, kernel: VectorKernel, backward: bool) -> Adjacency:
        """The edges in the kernel's number type, transposed for a backward product."""
        if (edges := self._prepared.get((kernel, backward))) is None:
            edges = self.weighted() if kernel.reads_weights else self.edges
            if kernel.reads_weights and edges.dtype != kernel.dtype:
                edges = converted(edges, kernel.dtype, False)
            edges = self._prepared[kernel, backward] = edges.transposed() if backward else edges
        return edges

    def split(self, delta: float) -> tuple["Operand", "Operand"]:
        run, whole = self.run, self.weighted()
        limit = (NARROW if run.query.hops else inside(run.graph).numbers).at_most(delta)
        light = Operand(run, lighter(whole, limit), f"{self.name}_L")
        heavy = HeavyEdges(self, limit)
        is_worth_sparing = (
            whole.nvals > tuning.STAND_IN_EDGES and 0 < 4 * light.edges.nvals < whole.nvals
        )
        if is_worth_sparing and run.directions.option != "push":
            light.light = heavy.light = light.edges
        return light, heavy

    def stand_in(self, at: np.ndarray) -> tuple["Operand", float | None]:
        """The operand to read for `d min= f min.+ self`, where f is d at the positions `at`.

        Also return a bound on the weights that can matter, if that is not the lightest weight.
        This operand is the A_L of a split, so it notes the distances that are being relaxed.
        """
        recent, d = self.run.recent, self.run.d
        if recent.relaxed is None or recent.relaxed[0] is not self.light:
            recent.relaxed = self.light, np.full(len(d), self.run.numbers.infinity, d.dtype)
        recent.relaxed[1][at] = d.take(at)
        return self, None


class HeavyEdges(Operand):
    """A_H, the edges above a limit. They are copied out of A only if they are really needed."""

    def __init__(self, whole: Operand, limit: float) -> None:
        super().__init__(whole.run, None, f"{whole.name}_H")
        self._whole, self._limit = whole, limit

    @property
    def edges(self) -> Adjacency:
        if self._edges is None:
            self._edges = heavier(self._whole.weighted(), self._limit)
        return self._edges

    def stand_in(self, at: np.ndarray) -> tuple[Operand, float | None]:
        """Copying a large graph to drop a few light edges costs more than scanning them again.

        A gives the same result as A_H if every light edge of the frontier has already been relaxed
        from the present distance, and no distance has risen since.
        """
        relaxed = self.run.recent.relaxed
        if relaxed is None or relaxed[0] is not self.light:
            return self, None
        is_same = np.array_equal(relaxed[1].take(at), self.run.d.take(at))
        return (self._whole, self._limit) if is_same else (self, None)
