"""The pickled state of a `ShortestPaths`.

Version 3 holds a `Graph`, arrays and built-in types, and nothing else. Versions 1 and 2 are the
attributes that the object had in those releases.
"""

from dataclasses import fields
from itertools import pairwise
from typing import Any

import numpy as np

from .._pickles import PICKLE_VERSION, check_pickle_version
from ..algebra.search import new_answer
from ..algebra.semirings import Semiring
from ..analysis.arrivals import arriving
from ..analysis.backtrack import Backtrack
from ..analysis.forests import regrouped_parents
from ..analysis.parents import parents_of
from ..graph import inside
from ..results.loop import Listing, Log, State, Variable
from ..results.paths import ShortestPaths, answer_of
from ..results.query import Query
from ..results.stats import Stats, storable
from ..results.trace import Operation, Step, Trace, log_of

#: The records that a trace is made of, by the names under which they are stored.
_RECORDS = {kind.__name__: kind for kind in (Step, Operation, State, Variable, Listing)}


def state_of(result: ShortestPaths) -> dict[str, Any]:
    answer, trace = answer_of(result), result.trace
    arrivals, answer = answer.arrivals, answer.departing or answer
    query, laws = answer.query, answer.query.semiring
    state = {
        "version": PICKLE_VERSION,
        "query": {field.name: getattr(query, field.name) for field in fields(query)},
        "answer": {"d": answer.d, "ceiling": answer.ceiling, "regrouped": answer.regrouped},
        "arrivals": (answer_of(result).d, arrivals) if arrivals else None,
        "walks_back": answer.find_route is not None,
        "stats": storable(result.stats),
        "others": {k: x for k, x in vars(result).items() if k not in ("_answer", "stats", "trace")},
    }
    state["query"] |= {"semiring": (laws.add, laws.multiply, laws.weights)}  # type: ignore[operator]
    if answer.find_parents not in (parents_of, regrouped_parents):
        state["parents"] = answer.parents  # They cannot be worked out from the distances.
    if trace is not None:
        log = log_of(trace)
        state["trace"] = _plain(tuple(trace), {}), None if log is None else dict(vars(log))
    return state


def attributes_from(state: dict[str, Any]) -> dict[str, Any]:
    """The attributes of a result, from a state of any version."""
    if "_query" in state:
        return _from_version_1(state)
    if "_answer" in state:
        old = state["_answer"]
        old.search_again = new_answer(old.query, old.d, old.ceiling).search_again
        return state
    check_pickle_version(state)
    add, multiply, weights = state["query"]["semiring"]
    query = Query(**state["query"] | {"semiring": Semiring(add, multiply, weights=weights)})
    answer = new_answer(query, **state["answer"])
    answer.find_route = Backtrack() if state["walks_back"] else None
    if "parents" in state:
        answer.find_parents = lambda _: state["parents"]
    if state["arrivals"] is not None:
        answer = arriving(answer, *state["arrivals"])
    trace = None
    if "trace" in state:
        (steps, logged), log = state["trace"], Log()
        vars(log).update(logged or {})
        trace = Trace(
            list(_records(steps, {})), inside(query.graph).labels, None if logged is None else log
        )
    return {
        "_answer": answer,
        "stats": Stats(dict, **state["stats"]),
        "trace": trace,
        **state["others"],
    }


def _from_version_1(state: dict[str, Any]) -> dict[str, Any]:
    regrouped = state["_summed_in_order"] is not None
    answer = new_answer(state["_query"], state["_d"], state["_ceiling"], regrouped)
    for last, step in pairwise(state["trace"] or ()):
        if step.semiring and not step.products:
            step.products = (_operation_of(step, last),)
    return {"_answer": answer} | {name: x for name, x in state.items() if name[0] != "_"}


def _operation_of(step: Step, last: Step) -> Operation:
    """Version 1 describes the product of a step only by its formula. The player needs the parts."""
    matrix = next((name for name in ("A_L", "A_H") if name in step.formula), "A")
    names = "d", step.mask, "min", step.semiring, "f", matrix, step.direction
    operation = Operation(step.formula, *names, file="", line=0, result=step.product)
    if step.frontier is not None and last.distances is not None:
        operation.offered = np.full(len(last.distances), np.inf)
        operation.offered[step.frontier] = last.distances[step.frontier]
    return operation


def _summed_in_order() -> None:
    """Version 1 names this function to say that sums were regrouped. It is never called."""


def _plain(thing: Any, done: dict[int, Any]) -> Any:
    """Replace each record by a list of its kind and its fields. Shared records stay shared."""
    if type(thing) is tuple:
        return tuple(_plain(part, done) for part in thing)
    if _RECORDS.get(type(thing).__name__) is not type(thing):
        return thing
    if id(thing) not in done:
        names = thing._fields if isinstance(thing, tuple) else [x.name for x in fields(thing)]
        done[id(thing)] = [
            type(thing).__name__,
            {k: _plain(getattr(thing, k), done) for k in names},
        ]
    return done[id(thing)]


def _records(thing: Any, done: dict[int, Any]) -> Any:
    """The inverse of `_plain`. No field of a record is itself a list."""
    if type(thing) is tuple:
        return tuple(_records(part, done) for part in thing)
    if type(thing) is not list:
        return thing
    if id(thing) not in done:
        done[id(thing)] = _RECORDS[thing[0]](**{k: _records(x, done) for k, x in thing[1].items()})
    return done[id(thing)]
