"""What happened in a step and why, in plain words. It is all read from the trace."""

import math
from collections.abc import Iterator

import numpy as np

from ..graph import inside
from ..results.loop import State
from ..results.paths import answer_of
from ..results.trace import Step, describe_threshold
from .frames import Frame, levels
from .reasons import finality
from .terms import Terms, counted, joined


def sentence(
    terms: Terms, step: Step, last: Step | None, frame: Frame | None, ends: bool
) -> tuple[str, str]:
    """Why, and what came of it. `last` is the step before. Only a small graph has a `frame`."""
    if last is None:
        parts = [*_start(terms)]
    elif not step.formula:
        parts = [_dropped(terms)]
    elif not step.semiring and step.phase:
        parts = [
            "Rounding has made a cycle of length 0 look negative, so d is set back to the "
            f"sources: a {step.phase}."
        ]
    else:
        why = _why(terms, step, last) if step.products else _rounds(step, last)
        parts = [why, *(_effects(terms, frame) if frame else [_counts(terms, step)])]
    parts += finality(terms, step, frame)
    return parts[0], " ".join(parts[1:] + [_end(terms)] * ends)


def bucket_of(terms: Terms, step: Step, value: float | None = None) -> str:
    """The number and the range of the bucket of a value, by default the open one; "" for none."""
    state = step.state or State()
    numbers = {x.name: x.value for x in state.variables if x.kind == "number"}
    delta = numbers.get("delta", terms.result.stats.parameters.get("delta"))
    if not (state.rule == "bucket" or step.products[0].part) or not terms.laws.is_min_plus:
        return ""
    if state.best is None or step.threshold is None or not delta:
        return ""
    if not 0 <= max(state.best, value or 0) / delta < 2**53:
        return ""
    if step.threshold > (state.best // delta + 1) * delta * (1 + 1e-12):
        return ""
    k = int((state.best if value is None else value) // delta)
    return f"bucket {k:,}, [{terms.number(k and k * delta)}, {terms.number((k + 1) * delta)})"


def has_threshold(step: Step) -> bool:
    """Whether the loop chose a threshold. One that takes all that it has gets ∞ in the trace."""
    found = step.state.variables if step.state else ()
    is_chosen = any(x.kind == "queue" or x.value == step.threshold for x in found)
    return step.threshold is not None and (abs(step.threshold) < math.inf or is_chosen)


def _start(terms: Terms) -> Iterator[str]:
    query, number = terms.query, terms.number
    yield f"The search starts at {terms.who(query.sources)}, where d is {number(terms.laws.one)}."
    yield f"Everywhere else d is {number(terms.laws.zero)}: no route is known yet."
    if levels(terms.result):
        yield (
            "The vertices have been eliminated level by level, down to a core, and shortcuts stand "
            "for the routes through them. The search climbs to the core, crosses it and comes down."
        )
    if query.hops:
        yield "It counts hops: every edge is 1, whatever its weight."
    if query.cutoff is not None:
        yield f"Whatever lies beyond the cutoff of {number(query.cutoff)} is left unreached."
    if query.targets is not None and query.never_gains and len(query.targets):
        yield f"It may stop once {_do(terms, query.targets, 'is', 'are')} {terms.final}."
    if not query.never_gains:
        cause = "An edge can improve a route" if terms.laws.selects else "Every route adds to d"
        yield f"{cause}, so nothing is {terms.final} before the end."


def _why(terms: Terms, step: Step, last: Step) -> str:
    first, state = step.products[0], step.state or State()
    who, many = terms.who(step.frontier, step.frontier_size), step.frontier_size != 1
    their, holds = "their" if many else "its", f"{first.operand} holds {who}"
    again = state.best is not None and not state.is_fresh and step.threshold == last.threshold
    if bucket := bucket_of(terms, step):
        if first.part == "heavy":
            cause = "is empty" if again else "has no light edge to relax"
            return f"B{bucket[1:]}, {cause}, so its heavy edges are relaxed once. It held {who}."
        edges = f"{first.part} edges".lstrip()
        if again:
            return f"B{bucket[1:]}, was refilled with {who}, so {their} {edges} are relaxed."
        return (
            f"B{bucket[1:]}, is the first that is not empty. It holds {who}, whose {edges} are "
            "relaxed and may refill it."
        )
    if state.rule == "window" and state.best is not None and step.threshold is not None:
        return _window(terms, step, state.best, again and not last.mask)
    if has_threshold(step):
        return _threshold(terms, step, last, again)
    if step.phase:
        purpose = first.comment or "pass values on"
        return f"{_capital(step.phase)}: {purpose}. The offers come from {who}."
    if _same(step.frontier, np.concatenate([[], *(last.final or {}).values()])) and step.mask:
        if first.semiring == "any.pair":
            return f"The latest level is {who}. One Boolean product finds the next, one edge on."
        return f"Only what has just become {terms.final} is explored, and only once: {holds}."
    if not last.products and step.frontier_size == last.improved_count:
        return f"At first {holds}, where the search starts."
    if _same(step.frontier, last.improved):
        return f"What {terms.improved} in the last round must be passed on, so {holds}."
    return (
        f"{_capital(first.comment).rstrip('.')}. Here {holds}."
        if first.comment
        else f"Now {holds}."
    )


def _window(terms: Terms, step: Step, start: float, again: bool) -> str:
    sign, end = describe_threshold(step).split()
    window = f"window [{terms.number(start)}, {end}{')' if sign == '<' else ']'}"
    who = terms.who(step.frontier, step.frontier_size)
    if step.mask:
        how = "pulled by the others" if step.direction == "pull" else "pushed"
        return (
            f"The {window} opens. Edges that were put off at {who}, {terms.final} earlier, could "
            f"land in it, so they are now {how}."
        )
    edges = "No edge is heavy enough to be put off"
    if step.weights[1] < math.inf:
        heaviest = terms.number(step.weights[1])
        edges = f"Edges heavier than {heaviest} cannot land in it, and are put off"
    return f"The {window} {'was refilled with' if again else 'holds'} {who}. {edges}."


def _threshold(terms: Terms, step: Step, last: Step, again: bool) -> str:
    assert step.threshold is not None
    state, theta = step.state or State(), terms.number(step.threshold)
    within = "d ≥ θ" if terms.laws.add == "max" else "d ≤ θ"
    if (bound := describe_threshold(step)).startswith("<"):
        theta, within = f"just under {bound[2:]}", "d ≤ θ"
    found = state.variables
    if step.frontier is not None and not any(x.kind == "queue" for x in found) and not step.phase:
        first = step.products[0]  # nothing says that θ chose these
        opening = _capital(first.comment).rstrip(".") or f"The threshold θ is {theta}"
        return f"{opening}. Here {first.operand} holds {terms.who(step.frontier)}."
    has = _do(terms, step.frontier, "has", "have", step.frontier_size)
    if step.threshold == last.threshold and abs(step.threshold) < math.inf:
        if again:
            return f"θ stays at {theta}, and now {has} {within}, to be expanded at once."
        theta = f"{theta} again"
    rules = [str(x.value) for x in found if x.kind == "function" and "θ" in str(x.value)]
    if not rules and step.threshold == state.best:
        rules = [f"θ is the best {terms.noun} in the queue."]
    waiting = next((int(x.value) for x in found if x.kind == "queue"), 0)
    rest = f", while {counted(waiting, 'other waits', 'others wait')}" * bool(waiting)
    go = "go" if step.frontier_size != 1 else "goes"
    opening = f"{rules[0]} Here it is {theta}" if rules else f"The threshold θ is {theta}"
    return f"{opening}: {has} {within} and {go} into {step.products[0].operand}{rest}."


def _rounds(step: Step, last: Step) -> str:
    return (
        f"These {step.round - last.round:,} rounds are shown as one, as the run is long. Their "
        f"frontiers hold {counted(step.frontier_size, 'vertex', 'vertices')} in all."
    )


def _counts(terms: Terms, step: Step) -> str:
    changes = counted(step.improved_count, "entry of d is", "entries of d are")
    return (
        f"{counted(step.edges_scanned, 'edge is', 'edges are')} scanned, and {changes} "
        f"{terms.improved}."
    )


def _effects(terms: Terms, frame: Frame) -> Iterator[str]:
    step, number = frame.step, terms.number
    changes = [
        f"{terms.who(np.array([k]))} ({number(frame.before[k])} → {number(frame.after[k])})"
        for k in np.flatnonzero(frame.before != frame.after)
    ]
    relaxing = f"Relaxing {counted(int(frame.relaxed.sum()), 'edge')}"
    if changes:
        is_worse = terms.laws.beats(frame.before, frame.after).any()
        verb = "changed" if is_worse else terms.improved
        yield f"{relaxing} has {verb} d at {joined(changes, 3)}."
    elif frame.relaxed.any():
        yield f"{relaxing} leaves d as it is."
    elif frame.band[frame.frontier].any():
        yield "The mask shuts out all edges from there."
    else:
        yield f"{step.products[0].matrix} has no edge from there."
    if frame.relaxed.any() and (shut := int(frame.band[frame.frontier][:, frame.masked].sum())):
        yield f"The mask shuts out {counted(shut, 'other edge')}."
    if len(beyond := np.flatnonzero(beyond_cutoff(terms, frame))):
        assert terms.query.cutoff is not None
        yield (
            f"The offer to {terms.who(beyond)} lies beyond the cutoff of "
            f"{number(terms.query.cutoff)}, and is dropped."
        )
    closed = inside(terms.result.graph).no_through
    if closed is not None and len(ends := closed[frame.improved[closed]]):
        yield f"No route may pass through {terms.who(ends)}."
    for later in step.products[1:]:
        if frame.relaxed.any():
            purpose = f": {later.comment}" * bool(later.comment)
            yield f"Another product updates {later.target}{purpose}."


def beyond_cutoff(terms: Terms, frame: Frame) -> np.ndarray:
    """Where the product has an entry that only the cutoff keeps out of d."""
    cutoff, laws = terms.query.cutoff, terms.laws
    unreached: np.ndarray = frame.entries & (frame.after == laws.zero)
    if cutoff is None or frame.is_boolean:
        return np.zeros_like(unreached)
    return unreached & laws.beats(cutoff, frame.product)


def _dropped(terms: Terms) -> str:
    query = terms.query
    if query.never_gains and query.targets is not None:
        return (
            f"The search was asked only for {terms.who(query.targets)}, and has the answer. "
            f"What is not {terms.final} by now is left out of the result."
        )
    return "An edge could have led back within the cutoff, so the cutoff is applied only now."


def _end(terms: Terms) -> str:
    reached, cutoff = answer_of(terms.result).reached, terms.query.cutoff
    within = "" if cutoff is None else f" within the cutoff of {terms.number(cutoff)}"
    return f"The search ends, with {reached.sum():,} of {len(reached):,} vertices reached{within}."


def _do(terms: Terms, positions: np.ndarray | None, one: str, several: str, count: int = 0) -> str:
    """Some vertices, and a verb that agrees with them."""
    is_one = (count if positions is None else len(positions)) == 1
    return f"{terms.who(positions, count)} {one if is_one else several}"


def _same(a: np.ndarray | None, b: np.ndarray | None) -> bool:
    return a is not None and b is not None and np.array_equal(a, np.sort(b))


def _capital(words: str) -> str:
    return words[:1].upper() + words[1:]
