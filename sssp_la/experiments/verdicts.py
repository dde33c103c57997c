"""Judging what a method returned or raised, against the question that the comparison asked."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..algorithms.bellman_ford import bellman_ford
from ..checks import verify
from ..checks.answers import distances_in
from ..errors import NegativeCycleError, NegativeWeightError, SSSPError
from ..graph import Graph, inside
from ..results.paths import ShortestPaths, answer_of
from ..results.query import Query
from .table import Row

#: A function of the user's may add up floats in another order than Dijkstra's algorithm does.
_USERS_RTOL = 1e-9
#: The options that are part of the question.
_ASKED = "targets", "cutoff", "unweighted"


def verdict_on_answer(graph: Graph, source: Any, settings: Mapping[str, Any], answer: Any) -> Row:
    asked = {name: settings[name] for name in _ASKED if settings.get(name) is not None}
    try:
        problem = _fault(graph, source, asked, answer)
    except (SSSPError, OverflowError) as error:  # The answer is not distances at all.
        problem = str(error)
    return {"verdict": "right"} if problem is None else {"verdict": "wrong", "problem": problem}


def verdict_on_error(graph: Graph, source: Any, error: Exception, is_built_in: bool) -> Row:
    if isinstance(error, NegativeCycleError):
        if is_built_in or _reaches_negative_cycle(graph, source):
            return {"verdict": "negative cycle", "problem": str(error)}
        return {"verdict": "wrong", "problem": "it reported a negative cycle, but there is none"}
    if isinstance(error, SSSPError if is_built_in else NegativeWeightError):
        return {"verdict": "refused", "problem": str(error)}
    return {"verdict": "error", "problem": f"{type(error).__name__}: {error}"}


def _fault(graph: Graph, source: Any, asked: Any, answer: Any) -> str | None:
    hops, rtol = bool(asked.get("unweighted")), None
    if isinstance(answer, ShortestPaths):
        # `verify` checks a result against the result's own question, which must be the right one.
        if not _is_same(answer_of(answer).query, Query.checked(graph, source, asked)):
            return "the result is for another cutoff, other targets or another semiring"
    else:
        rtol = None if hops or inside(graph).numbers.integral else _USERS_RTOL
        if asked.keys() - {"unweighted"}:
            answer = _completed(graph, source, asked, answer)
    report = verify(graph, source, answer, rtol=rtol, unweighted=hops)
    return None if report else str(report)


def _is_same(given: Query, asked: Query) -> bool:
    def question(query: Query) -> tuple[Any, ...]:
        targets = None if query.targets is None else set(query.targets.tolist())
        return query.semiring.name, query.cutoff, targets

    return question(given) == question(asked)


def _completed(graph: Graph, source: Any, asked: Any, answer: Any) -> np.ndarray:
    """The given distances, with true ones at the vertices that the question leaves out."""
    query = Query.checked(graph, source, asked)
    truth = bellman_ford(graph, source, unweighted=query.hops).distances
    is_asked = truth <= (np.inf if query.cutoff is None else query.cutoff)
    if query.targets is not None:
        is_asked &= np.isin(np.arange(graph.n), query.targets)
    values, present = distances_in(answer, inside(graph).labels)
    return np.where(is_asked, np.where(present, values, np.inf), truth)


def _reaches_negative_cycle(graph: Graph, source: Any) -> bool:
    try:
        bellman_ford(graph, source)
    except SSSPError as error:
        return isinstance(error, NegativeCycleError)
    return False
