"""The small language in which every algorithm of the library is written.

    f = d(mask, accum) << semiring(f @ A)

This statement multiplies the frontier f by the matrix A, and writes the product into the vector d.
The frontier is the sparse vector of the vertices that the product starts from. The semiring is the
pair of operations that the product uses, such as min and +. The optional mask says at which
positions d may be written, and the optional accumulator, such as `min`, combines each new value
with the old value.

The statement means what it means in python-graphblas, with two differences. It returns the entries
of d that changed, and a frontier is a view that always shows the present values of its vector.

`Search` has a complete example. docs/tutorial.md introduces the language, and docs/algebra.md is
its reference. Only the names in `__all__` are public.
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
    """Import `closure` on first use. It is written in the algebra, so it is in a higher layer."""
    if name != "closure":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return from_higher_layer("many.closure", "closure")
