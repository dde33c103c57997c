"""The last sentences of a run, which say what the search found and whether that is right."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from ..graph import inside
from ..results.paths import answer_of
from .audit import Audit
from .frames import Frame, trace_of
from .reference import values_of
from .terms import Terms, counted

#: A sentence lists the vertices of a route or a cycle up to this many, and reports so many targets.
_LISTED, _TARGETS = 12, 4


def ending(audit: Audit, frame: Frame | None) -> Iterator[str]:
    terms = audit.terms
    if terms.cycle:
        yield from _cycle(terms)
        return
    query, reached = terms.query, answer_of(terms.result).reached
    if query.targets is not None:
        yield from (_target(audit, v) for v in query.targets[:_TARGETS].tolist())
        if (hidden := len(query.targets) - _TARGETS) > 0:
            yield f"The search has {counted(hidden, 'more target')}."
    within = "" if query.cutoff is None else f" within the cutoff of {terms.number(query.cutoff)}"
    yield f"The search ends, with {reached.sum():,} of {len(reached):,} vertices reached{within}."
    if frame and not frame.step.formula and (frame.before != frame.after)[~reached].any():
        if query.never_gains:
            yield f"The result leaves out the values that were not yet {terms.final}."
        else:
            yield "A route may pass the cutoff and come back, so the cutoff is applied only now."
    yield from _verdict(audit, frame)


def _verdict(audit: Audit, frame: Frame | None) -> Iterator[str]:
    terms, reference, trace = audit.terms, audit.reference, trace_of(audit.terms.result)
    pending = trace[-1].pending_count
    stopped = f"The loop stopped with {counted(pending, 'vertex', 'vertices')} still to pass on"
    if reference.values is None:
        declared = sum(sum(step.final_counts.values()) for step in trace)
        if pending and declared < answer_of(terms.result).reached.sum():
            yield f"{stopped}."
        yield "The player has not compared this result with a reference search."
        return
    if not (errors := reference.errors).any():
        way = " that also follows the edges backwards" * terms.is_backward
        yield f"The result agrees with a reference search{way}."
        return
    d = values_of(terms.result)
    if pending:
        is_known = frame is not None and frame.waiting.sum() == pending
        who = f": {terms.who(np.flatnonzero(frame.waiting))}" if frame and is_known else ""
        yield f"{stopped}{who}."
    yield f"The result is wrong at {audit.compared(np.flatnonzero(errors), d)}."
    if terms.laws.multiply == "plus" and (reference.values == -terms.laws.zero)[errors].any():
        yield "A cycle improves some routes on every lap, so none of them is the best."
    elif not pending and (edge := reference.unused_edge()) is not None:
        u, v, weight = edge
        offer = terms.offer(d[u], weight)
        if terms.is_backward:
            edge_words = f"The edge from {terms.one(v)} to {terms.one(u)}, followed backwards,"
        else:
            edge_words = f"The edge from {terms.one(u)} to {terms.one(v)}"
        yield f"{edge_words} still offers {offer}."


def _target(audit: Audit, v: int) -> str:
    terms, value = audit.terms, values_of(audit.terms.result)[v]
    name, is_reached = terms.one(v), value != terms.laws.zero
    if audit.reference.errors[v]:
        found = f"gives {name} the {terms.noun} {terms.number(value)}"
        return (
            f"The loop {found if is_reached else f'has not reached {name}'}, but {audit.truth(v)}."
        )
    way, is_true = "from" if terms.is_backward else "to", audit.reference.values is not None
    if not is_reached:
        cutoff = terms.query.cutoff
        within = "" if cutoff is None else f" within the cutoff of {terms.number(cutoff)}"
        return f"{'There is' if is_true else 'The loop found'} no route {way} {name}{within}."
    fact = f"The {terms.noun} {way} {name} is {terms.number(value)}"
    if not terms.laws.is_min_plus:
        fact = f"The {terms.noun} of the best route {way} {name} is {terms.number(value)}"
    if terms.laws.add == "any":
        fact = f"There is a route {way} {name}"
    if not is_true:
        fact = f"The loop gives {name} the {terms.noun} {terms.number(value)}"
    if len(route := terms.routes.get(v, [])) < 2:
        return f"{fact}."
    return f"{fact}. The route is {_listed(terms, route)}."


def _cycle(terms: Terms) -> Iterator[str]:
    cycle = np.array(terms.cycle)
    weights, _ = inside(terms.query.graph).look_up(cycle[:-1], cycle[1:])
    length = terms.number(float(max(sum(map(Fraction, weights)), Fraction(-1e308))))
    yield f"The search has found the cycle {_listed(terms, terms.cycle)}, whose length is {length}."
    yield (
        "Each lap of this negative cycle makes a route shorter, so the vertices that it reaches "
        "have no shortest route. The search stops with a NegativeCycleError."
    )


def _listed(terms: Terms, way: list[int]) -> str:
    if len(way) <= _LISTED:
        return " → ".join(terms.short(way))
    *start, end = terms.short([*way[:3], way[-1]])
    return f"{' → '.join(start)} → … → {end} ({len(way) - 1:,} edges)"
