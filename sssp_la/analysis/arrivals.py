"""Routes that end at a closed source, and are shorter than that source's own offset.

A route may end at a closed vertex, but only the routes that start there may leave it. Such a source
therefore has two values: the offset that its own routes start from, and the distance at which
another source's route arrives. The search works with the first, and this module adds the second.
"""

from dataclasses import replace

import numpy as np

from ..errors import ParameterError
from ..graph import inside
from ..graph.adjacency import converted
from ..results.answer import Answer
from ..results.query import Query
from .offers import offers_from
from .parents import entries_at, least_tails


def with_arrivals(answer: Answer, has_stopped: bool) -> Answer:
    """The answer with those distances lowered. `has_stopped` says that the search ended early."""
    query, d = answer.query, answer.d
    if not len(late := query.late_closed_sources):
        return answer
    A, is_late = inside(query.graph).edges, np.isin(query.sources, late)
    if query.hops or A.dtype != d.dtype:
        A = converted(A, d.dtype, query.hops)
    if has_stopped:  # The routes to a source that is not final yet may not have been found.
        is_late &= answer.reached[query.sources]
    late = query.sources[is_late]
    d[late] = [min(offset, answer.ceiling) for offset in query.starts[is_late].tolist()]
    departing = replace(answer)
    tails = np.flatnonzero(departing.reached & query.rule.may_leave.by_vertex)
    heads, offers = offers_from(A, tails, d, "min.plus")
    is_lower = np.isin(heads, late) & (offers < d[heads])
    if not is_lower.any():
        return departing
    lowered, overtaken = d.copy(), heads[is_lower]
    lowered[overtaken] = offers[is_lower]
    last = least_tails(A, tails, d, entries_at(overtaken, lowered), np.arange(len(d)))
    arrivals = dict(zip(overtaken.tolist(), last[overtaken].tolist(), strict=True))
    return arriving(departing, lowered, arrivals)


def arriving(departing: Answer, d: np.ndarray, arrivals: dict[int, int]) -> Answer:
    """The answer with the distances d, which differ from `departing` only at the `arrivals`."""
    answer = replace(departing, d=d, departing=departing, arrivals=arrivals)
    answer.find_parents, answer.find_route, answer.find_ties = _parents, None, _no_ties
    return answer


def refuse_late_sources(query: Query, what: str) -> None:
    """Refuse work that would treat the offset of a closed source as its final distance."""
    if len(late := query.late_closed_sources):
        raise ParameterError(
            f"{what} cannot be used when a closed source, such as "
            f"{inside(query.graph).labels.at(late[0])!r}, has a greater offset than another "
            "source; use shortest_paths, or search from each source alone"
        )


def _parents(answer: Answer) -> np.ndarray:
    assert answer.departing is not None
    parents = answer.departing.parents.copy()
    parents[list(answer.arrivals)] = list(answer.arrivals.values())
    return parents


def _no_ties(answer: Answer) -> None:
    source = inside(answer.query.graph).labels.at(next(iter(answer.arrivals)))
    raise ParameterError(
        f"ties cannot be counted, because another source reaches the closed source {source!r} "
        "before its offset; search from each source alone"
    )
