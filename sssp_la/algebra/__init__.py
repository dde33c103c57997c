"""The words that every algorithm here is written in, spelt as python-graphblas spells them.

    f = d(mask, accum) << semiring(f @ A)

runs one product into the vector d, and returns the entries that changed. `Search` has an example,
and docs/algebra.md the rest. The modules of this package are private.
"""

from .frontiers import Frontier
from .matrices import Matrix
from .queues import Queue
from .search import Search
from .semirings import (
    Semiring,
    any_pair,
    max_min,
    max_times,
    min_max,
    min_plus,
    plus_pair,
    plus_times,
)
from .star import closure
from .tracing.formulas import Formulas
from .vectors import Vector

__all__ = [
    "Formulas",
    "Frontier",
    "Matrix",
    "Queue",
    "Search",
    "Semiring",
    "Vector",
    "any_pair",
    "closure",
    "max_min",
    "max_times",
    "min_max",
    "min_plus",
    "plus_pair",
    "plus_times",
]
