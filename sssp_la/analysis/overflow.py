"""Finding out whether a distance was too large for its number type.

Such a sum is never stored, because it is no better than "unreached". It shows itself as an edge
from a reached vertex to an unreached one, along which no sum that fits is offered.
"""

import math

import numpy as np

from ..errors import DistanceOverflowError
from ..graph import inside
from ..graph.numbers import Numbers
from ..results.query import Query
from .offers import offers_from
from .reach import Reach, reachable


def may_overflow(query: Query, numbers: Numbers, ceiling: float, highest_start: float) -> bool:
    """Whether the check is needed. It is not under a cutoff, which drops large sums on purpose."""
    if not query.semiring.is_min_plus or query.hops or ceiling < numbers.infinity:
        return False
    return numbers.tight or highest_start + inside(query.graph).longest >= numbers.infinity


def check_overflow(
    query: Query, numbers: Numbers, d: np.ndarray, ceiling: float, highest_start: float
) -> None:
    if not may_overflow(query, numbers, ceiling, highest_start):
        return
    A, reached = query.edges(), np.flatnonzero(d < ceiling)
    beyond = Reach(A, reached).push(reached.copy())
    if len(beyond):  # The loop may simply have ended early, so look at the sums themselves.
        may_wrap = numbers.tight and numbers.integral and not query.never_gains
        heads, sums = offers_from(A, reached, d, "min.plus", may_wrap)
        beyond = np.setdiff1d(beyond, heads[sums < ceiling])
    if len(beyond):
        raise _too_far(query, numbers, beyond.min())


def check_targets(
    query: Query, numbers: Numbers, d: np.ndarray, ceiling: float, highest_start: float
) -> None:
    """The check for a search that stopped early, in which only the targets need a distance."""
    if query.targets is None or not may_overflow(query, numbers, ceiling, highest_start):
        return
    missed = query.targets[d[query.targets] >= ceiling]
    if len(missed) and (has_route := reachable(query.edges(), query.sources)[missed]).any():
        raise _too_far(query, numbers, missed[has_route].min())


def _too_far(query: Query, numbers: Numbers, position: int) -> DistanceOverflowError:
    if not numbers.tight:
        limit = f"{numbers.infinity - 1:,}, the most for this search's integers"
    elif numbers.integral:
        limit = f"2**63 - {2**63 - numbers.infinity + 1}"
    else:
        limit = f"{math.nextafter(math.inf, 0):.1e}"
    vertex = inside(query.graph).labels.at(position)
    return DistanceOverflowError(
        f"the distance to vertex {vertex!r} is more than {limit}; scale the weights down"
    )
