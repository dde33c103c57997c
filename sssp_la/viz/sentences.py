"""What happened in a step and why, in plain words.

The loop that ran may be wrong. Every sentence is therefore either checked against the trace and the
true values, or worded as the loop's own claim.
"""

from collections.abc import Iterator

import numpy as np

from ..graph import inside
from ..results.trace import Step
from .audit import Audit
from .endings import ending
from .frames import Frame, is_restart, levels, passed_over
from .openings import opening, quoted
from .reasons import finality, objection
from .terms import Terms, counted, joined

#: What `bellman_ford` does in each of its restarts, by the name of the phase.
_RESTARTS = {
    "restart, with sums rounded up": "rounds every sum up, which finds the right tree of routes",
    "restart, along the tree": "adds up the weights along that tree in the usual way",
}
#: A sentence lists this many changes or offers, and counts the rest.
_LISTED = 3


def sentence(
    audit: Audit, step: Step, last: Step | None, frame: Frame | None, span: range, ends: bool
) -> tuple[str, str]:
    """Return why a step ran, and what came of it.

    `last` is the step before, and `span` holds the indices in the trace that the step stands for.
    Only a step on a small graph has a `frame`.
    """
    terms, parts = audit.terms, list[str]()
    if last is None:
        parts += _start(terms)
    elif is_restart(step) and len(span) == 1:
        parts += [_restart(terms, step)]
    elif step.formula:
        parts += [opening(terms, step, last, frame) if step.products else _rounds(step, last)]
        parts += _effects(terms, frame) if frame else _counts(terms, step)
    parts += finality(audit, step, frame, span)
    parts += audit.findings(span)
    if frame:
        parts += objection(terms, frame, audit.false_claims(span))
    if ends:
        parts += ending(audit, frame)
    return parts[0], " ".join(parts[1:])


def _start(terms: Terms) -> Iterator[str]:
    query, number = terms.query, terms.number
    if query.has_offsets:
        offsets = [number(x) for x in query.starts[: _LISTED + 1].tolist()]
        starts = [
            f"{terms.one(v)} with d = {x}" for v, x in zip(query.sources, offsets, strict=False)
        ]
        if (hidden := len(query.sources) - len(starts)) > 0:
            starts.append(counted(hidden, "more source"))
        yield f"The search starts at {joined(starts)}."
    else:
        who = terms.who(query.sources)
        yield f"The search starts at {who}, where d is {number(terms.laws.one)}."
    if len(query.sources) < query.graph.n:
        yield f"Everywhere else d is {number(terms.laws.zero)}, because no route is known yet."
    if terms.is_backward:
        yield (
            "The loop follows the edges backwards, so it finds routes that end at the source, and "
            "not routes that start there."
        )
    if levels(terms.result):
        yield (
            "The vertices have been eliminated in stages, until only a core was left. Shortcuts "
            "stand for the routes through the eliminated vertices. The search goes up through the "
            "stages, crosses the core, and comes down again."
        )
    if query.hops:
        yield "It counts hops, so every edge counts as 1, whatever its weight."
    if query.cutoff is not None:
        yield f"Any vertex beyond the cutoff of {number(query.cutoff)} is left unreached."
    if query.targets is not None and query.never_gains and len(query.targets):
        verb = "is" if len(query.targets) == 1 else "are"
        yield f"It may stop once {terms.who(query.targets)} {verb} {terms.final}."
    if not terms.laws.selects:
        yield "Every route adds to d, so a value is complete only when all its routes are counted."
    elif not query.never_gains:
        yield "An edge can improve a route here, so even the best value so far may still improve."


def _restart(terms: Terms, step: Step) -> str:
    if step.phase in _RESTARTS and terms.result.stats.method == "bellman_ford":
        return (
            "Rounding has made a cycle of length 0 look negative, so the search starts again. This "
            f"time it {_RESTARTS[step.phase]}."
        )
    return f"The loop gives d its starting values again, and begins the phase “{step.phase}”."


def _rounds(step: Step, last: Step) -> str:
    return (
        f"The run is long, so this step shows {counted(step.round - last.round, 'round')} "
        f"together. The frontiers hold {counted(step.frontier_size, 'vertex', 'vertices')} in all."
    )


def _counts(terms: Terms, step: Step) -> Iterator[str]:
    scanned = counted(step.edges_scanned, "edge")
    changes = counted(step.improved_count, "value of d has", "values of d have")
    is_exact = step.improved is not None and terms.laws.selects  # Worse values are not counted.
    verb = "improved" if is_exact else terms.improved
    yield f"The loop has scanned {scanned}, and {changes} {verb}."
    if step.worsened is not None:
        yield f"It has made d worse at {terms.who(step.worsened)}."


def _effects(terms: Terms, frame: Frame) -> Iterator[str]:
    step, first = frame.step, frame.step.products[0]
    edges, is_into_d = counted(int(frame.relaxed.sum()), "edge"), first.target == "d"
    gains = (frame.before != frame.after) & ~frame.worse
    if not frame.relaxed.any():
        if frame.band[frame.frontier][:, frame.masked].any():
            yield "The mask forbids every offer."
        elif first.backward:
            yield f"The matrix {first.matrix} has no edge by which a route can arrive there."
        else:
            yield f"The matrix {first.matrix} has no edge that a route can take from there."
    elif gains.any() and is_into_d and frame.won[:, gains].any(axis=0).all():
        yield f"Relaxing {edges} has {terms.improved} d at {_changes(terms, frame, gains)}."
        gains[:] = False
    elif gains.any() or frame.worse.any() or not is_into_d:
        yield f"The product relaxes {edges}, and writes to {first.target}."
    else:
        yield f"Relaxing {edges} leaves d as it is."
    if gains.any():
        yield f"The loop has {terms.improved} d at {_changes(terms, frame, gains)}."
    if frame.worse.any():
        yield f"This step has made d worse at {_changes(terms, frame, frame.worse)}."
        if is_into_d and not first.accumulator:
            yield "The statement has no accumulator, so the product replaces the old values of d."
    if len(kept := np.flatnonzero(passed_over(frame, terms.laws))):
        v = int(kept[0])
        yield (
            f"The accumulator {first.accumulator} keeps {terms.number(frame.after[v])} at "
            f"{terms.one(v)}, although the offer {terms.number(frame.product[v])} is better."
        )
    yield from _masked(terms, frame)
    if len(beyond := np.flatnonzero(beyond_cutoff(terms, frame))):
        assert terms.query.cutoff is not None
        yield (
            f"The cutoff of {terms.number(terms.query.cutoff)} drops the "
            f"{'offer' if len(beyond) == 1 else 'offers'} to {terms.who(beyond)}."
        )
    closed = inside(terms.result.graph).no_through
    if closed is not None and len(ends := closed[frame.improved[closed]]):
        yield f"No route may pass through {terms.who(ends)}."
    for later in step.products[1:]:
        if frame.relaxed.any():
            yield f"Another product writes to {later.target}.{quoted(later.comment)}"


def _masked(terms: Terms, frame: Frame) -> Iterator[str]:
    if len(refused := np.argwhere(frame.refused).tolist()):
        u, v = refused[0]
        yield (
            f"The mask throws away the offer {terms.offer(frame.offered[u], frame.weights[u, v])} "
            f"from {terms.one(u)} to {terms.one(v)}, which is better than the "
            f"{terms.number(frame.after[v])} that d holds there."
        )
        if len(refused) > 1:
            yield f"It throws away {counted(len(refused) - 1, 'other better offer')} too."
    elif frame.relaxed.any() and (count := int(frame.band[frame.frontier][:, frame.masked].sum())):
        yield f"The mask forbids {counted(count, 'other offer')}."


def _changes(terms: Terms, frame: Frame, chosen: np.ndarray) -> str:
    changes = [
        f"{terms.one(k)} ({terms.number(frame.before[k])} → {terms.number(frame.after[k])})"
        for k in np.flatnonzero(chosen).tolist()
    ]
    return joined(changes, _LISTED)


def beyond_cutoff(terms: Terms, frame: Frame) -> np.ndarray:
    """Where the product has an entry that only the cutoff keeps out of d."""
    cutoff, laws = terms.query.cutoff, terms.laws
    unreached: np.ndarray = frame.entries & (frame.after == laws.zero)
    if cutoff is None or frame.step.semiring != laws.name or not terms.query.never_gains:
        return np.zeros_like(unreached)
    return unreached & laws.beats(cutoff, frame.product)
