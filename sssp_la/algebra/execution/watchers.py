"""The one place at which anything can observe a search.

The trace, the progress bar, the guards against endless loops and the judge of the automatic choice
are all watchers. A watcher may raise an exception, but it never changes a vector or a frontier.
"""

from typing import Any, NamedTuple

import numpy as np

from ...kernels.direction import Plan
from ...results.laws import Laws


class Statement(NamedTuple):
    """A product that GraphBLAS has computed, with everything that went into it."""

    #: The `Store` that it is written to, the `Region` of its mask or None, and its accumulator.
    target: Any
    mask: Any
    accum: str | None
    #: The name of the semiring as it applies with the frontier on the left.
    semiring: str
    laws: Laws
    #: The `Selection` as it was written, and the part of it that closed vertices leave.
    frontier: Any
    offered: Any
    #: The `Operand` that was read, and whether its edges were walked from head to tail.
    matrix: Any
    backward: bool
    plan: Plan
    result: Any
    #: False if it multiplies the same frontier as the last product, into another vector.
    begins_round: bool


class Watcher:
    """Every method does nothing, so a subclass overrides only those that it needs.

    `run` is the `Run`. A watcher does not keep it, since a cycle would delay freeing the graph.
    """

    #: The watcher is told of products only once the search has run this many.
    wake_at: float = 0

    def computed(self, run: Any, statement: Statement) -> None:
        """A product has been computed, but has not yet been written to its target."""

    def written(self, run: Any, statement: Statement, changed: Any) -> None:
        """The product has been written, which changed the entries in this `Selection`."""

    def assigned(self, run: Any, store: Any, where: Any) -> None:
        """The entries in the `Selection` have been set without a product."""

    def started(self, run: Any, phase: str | None) -> None:
        """d holds new starting values. `phase` names a restart, and is otherwise None."""

    def settled(self, run: Any, best: Any, rule: str) -> None:
        """Every value of d that is as good as `best` is final."""

    def fixed(self, run: Any, positions: np.ndarray, rule: str) -> None:
        """The values of d at these positions are final."""

    def checked_for_cycles(self, run: Any) -> None:
        """The search has looked for a negative cycle, which took a product of its own."""

    def renumbered(self, run: Any, number: np.ndarray, vertex: np.ndarray) -> None:
        """d now holds vertex v at `number[v]`, and `vertex[i]` is the vertex at position i."""

    def ended(self, run: Any) -> None:
        """The `with` block has ended."""
