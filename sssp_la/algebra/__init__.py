"""The language in which every algorithm of the library is written.

    f = d(mask, accum) << semiring(f @ A)

This statement multiplies the frontier f by the matrix A, writes the product into the vector d, and
returns the entries of d that changed. It is spelt as in python-graphblas, and means the same.
`Search` has an example, and docs/algebra.md describes the whole language. Only the names in
`__all__` are public.
"""

from typing import TYPE_CHECKING, Any

from .._lazy import from_higher_layer
from .frontiers import Frontier
from .matrices import Matrix
from .queues import Queue
from .search import Search
from .searches import Searches
from .semirings import (
    Semiring,
    any_pair,
    max_min,
    max_times,
    min_first,
    min_max,
    min_plus,
    plus_first,
    plus_pair,
    plus_times,
)
from .tracing.formulas import Formulas
from .vectors import Vector

if TYPE_CHECKING:
    closure: Any

__all__ = [
    "Formulas",
    "Frontier",
    "Matrix",
    "Queue",
    "Search",
    "Searches",
    "Semiring",
    "Vector",
    "any_pair",
    "closure",
    "max_min",
    "max_times",
    "min_first",
    "min_max",
    "min_plus",
    "plus_first",
    "plus_pair",
    "plus_times",
]


def __getattr__(name: str) -> Any:
    """`closure` was released under this package's name, but is itself written in the algebra."""
    if name != "closure":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return from_higher_layer("many.closure", "closure")
