"""The interface of a solver, which is one method of computing blocks of a table."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..graph import Graph, inside


class Cells(NamedTuple):
    """The finite cells of a block, in no particular order."""

    rows: np.ndarray
    columns: np.ndarray
    values: np.ndarray


class Block(NamedTuple):
    """Rows of a table in their exact type. A value of `ceiling` or more means not reached."""

    values: np.ndarray
    ceiling: float


#: From the positions of some sources to their block.
BlockMaker = Callable[[np.ndarray], Block | Cells]


class Solver(ABC):
    """Holds a graph and what was prepared for it. Threads share it, and it can be pickled."""

    #: The solver works best on blocks of `width` sources, and on a multiple of `grain`.
    width, grain = 1, 1
    #: How the solver stores a block: as "numbers", as "bytes", or as only its finite "cells".
    holds = "numbers"
    #: Whether the solver spends its time in long GraphBLAS calls, so that Python threads gain from
    #: running several blocks at once.
    spreads = True

    def __init__(self, graph: Graph, cutoff: float | None) -> None:
        self.graph, self.cutoff = graph, cutoff
        numbers = inside(graph).numbers
        self.ceiling = numbers.infinity if cutoff is None else numbers.above(cutoff)

    @abstractmethod
    def aimed_at(self, targets: np.ndarray | None) -> BlockMaker:
        """Return a function from sources to their block, with these columns. None means all."""
