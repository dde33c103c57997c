"""What every way of filling a table has in common."""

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
    """A block in its exact type, one row a source. `ceiling` or more means unreached."""

    values: np.ndarray
    ceiling: float


#: From the positions of some sources to their block.
BlockMaker = Callable[[np.ndarray], Block | Cells]


class Solver(ABC):
    """Holds a graph and what was prepared for it. Threads share it, and it can be pickled."""

    #: Blocks of this many sources make good use of it, and they are best a multiple of `grain`.
    width, grain = 1, 1
    #: How it holds a block: as "numbers", as "bytes", or as only its finite "cells".
    holds = "numbers"
    #: Whether its time goes into long calls, so that Python threads can run side by side.
    spreads = True

    def __init__(self, graph: Graph, cutoff: float | None) -> None:
        self.graph, self.cutoff = graph, cutoff
        numbers = inside(graph).numbers
        self.ceiling = numbers.infinity if cutoff is None else numbers.above(cutoff)

    @abstractmethod
    def aimed_at(self, targets: np.ndarray | None) -> BlockMaker:
        """The function that gives these columns; all of them for None."""
