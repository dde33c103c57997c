"""The first sentences of a round, which say how the loop chose its frontier.

A statement about the values in the frontier needs a `Frame`, against which it is checked. If there
is no frame, or if the check fails, the sentence says only what the loop did.
"""

import math

import numpy as np

from ..algorithms.eic.gaps import Gaps
from ..graph import inside
from ..results.loop import State
from ..results.trace import Step, describe_threshold
from .frames import Frame
from .terms import Terms, counted


def opening(terms: Terms, step: Step, last: Step, frame: Frame | None) -> str:
    first, state = step.products[0], step.state or State()
    again = state.best is not None and not state.is_fresh and step.threshold == last.threshold
    if bucket_of(terms, step):
        return _bucket(terms, step, frame, again)
    if state.rule == "window" and state.best is not None and step.threshold is not None:
        return _window(terms, step, frame)
    if has_threshold(step) and (step.frontier is None or _queued(step) is not None or step.phase):
        return _threshold(terms, step, last, frame, again)
    holds = _holds(terms, step)
    if step.phase:
        return f"In the phase “{step.phase}”, {holds}.{quoted(first.comment)}"
    if _same(step.frontier, np.concatenate([[], *(last.final or {}).values()])) and step.mask:
        if first.semiring == "any.pair" and step.mask == f"¬{first.target}":
            who = terms.who(step.frontier)
            return f"The latest level is {who}. A Boolean product finds the next level."
        if last.products:
            return f"The loop explores what it has just declared {terms.final}, so {holds}."
    if not last.products and _same(step.frontier, terms.query.sources):
        return f"At first {holds}, where the search starts."
    if _same(step.frontier, last.improved):
        return f"The loop passes on what {terms.improved} in the last round, so {holds}."
    if has_threshold(step):
        return f"The threshold θ is {_theta(terms, step)}, and {holds}.{quoted(first.comment)}"
    return f"In this round {holds}.{quoted(first.comment)}"


def quoted(comment: str) -> str:
    """A comment is its author's claim, so it is quoted and never stated as a fact."""
    return f" The code's comment says “{comment.rstrip('.')}”." if comment else ""


def bucket_of(terms: Terms, step: Step, value: float | None = None) -> str:
    """The number and range of a value's bucket, or of the step's. It is "" if there are none."""
    if (found := _bucket_range(terms, step, value)) is None:
        return ""
    k, start, end = found
    return f"bucket {k:,}, [{terms.number(start)}, {terms.number(end)})"


def has_threshold(step: Step) -> bool:
    """Whether the loop chose a threshold. The trace shows ∞ for a loop that takes everything."""
    found = step.state.variables if step.state else ()
    is_chosen = any(x.kind == "queue" or x.value == step.threshold for x in found)
    return step.threshold is not None and (abs(step.threshold) < math.inf or is_chosen)


def _bucket_range(
    terms: Terms, step: Step, value: float | None = None
) -> tuple[int, float, float] | None:
    state = step.state or State()
    delta = _numbers(step).get("delta", terms.result.stats.parameters.get("delta"))
    if not (state.rule == "bucket" or step.products[0].part) or not terms.laws.is_min_plus:
        return None
    if state.best is None or step.threshold is None or not delta:
        return None
    if not 0 <= max(state.best, value or 0) / delta < 2**53:
        return None
    if step.threshold > (state.best // delta + 1) * delta * (1 + 1e-12):
        return None
    k = int((state.best if value is None else value) // delta)
    return k, k and k * delta, (k + 1) * delta


def _bucket(terms: Terms, step: Step, frame: Frame | None, again: bool) -> str:
    bucket, part = bucket_of(terms, step), step.products[0].part
    who, edges = terms.who(step.frontier, step.frontier_size), f"{part} edges".lstrip()
    plain = f"The loop works on {bucket}, and relaxes the {edges} of {who}."
    if frame is None or (found := _bucket_range(terms, step)) is None:
        return plain
    is_member = (found[1] <= frame.before) & (frame.before < found[2])
    is_waiting, closed = frame.waited & is_member, inside(terms.result.graph).no_through
    if closed is not None and is_member[closed].any():
        return plain
    if part == "heavy":
        has_light_edge = (frame.weights[is_waiting] <= step.weights[0]).any()
        if has_light_edge or (frame.frontier != is_member).any():
            return plain
        cause = "has no light edge left to relax" if is_waiting.any() else "is empty"
        return f"B{bucket[1:]}, {cause}, so its heavy edges are relaxed. It held {who}."
    if (frame.frontier != is_waiting).any():
        return plain
    if again:
        their = "its" if step.frontier_size == 1 else "their"
        return f"B{bucket[1:]}, was refilled with {who}, so {their} {edges} are relaxed."
    if (frame.before[frame.waited] < found[1]).any():
        return plain
    return (
        f"B{bucket[1:]}, is the first that is not empty. It holds {who}, whose {edges} are "
        "relaxed and may refill it."
    )


def _window(terms: Terms, step: Step, frame: Frame | None) -> str:
    """A window is the range of distances that EIC makes final next."""
    assert step.state is not None
    assert step.state.best is not None
    assert step.threshold is not None
    start, (sign, end) = step.state.best, describe_threshold(step).split()
    window = f"window [{terms.number(start)}, {end}{')' if sign == '<' else ']'}"
    is_eic = {"alpha", "beta", "dynamic"} <= terms.result.stats.parameters.keys()
    parts = [f"The loop goes on in the {window}."]
    if step.state.is_fresh:
        parts = [f"The loop opens the {window}, the range of distances that it will finish next."]
        parts += [_width(terms, step, start, frame)] if is_eic else []
    if step.mask and is_eic:
        who = terms.who(step.frontier, step.frontier_size)
        how = "The unfinished vertices pull" if step.direction == "pull" else "The loop pushes"
        parts += ["Edges that were put off in earlier windows may end in this one."]
        return " ".join([*parts, f"{how} the offers of {who} along them."])
    parts.append(f"Here {_holds(terms, step)}.")
    if (heaviest := step.weights[1]) == math.inf:
        edges = (
            "EIC can put heavy edges off, which means to leave them for a later window, but this "
            "product uses edges of every weight."
        )
        return " ".join(parts + [edges] * (is_eic and step.state.is_fresh))
    heavier = f"Edges heavier than {terms.number(heaviest)}"
    if not is_eic:
        return " ".join([*parts, f"{heavier} are left out of the product."])
    if not step.state.is_fresh:
        return " ".join([*parts, f"{heavier} would end beyond it, and are put off until later."])
    return " ".join(parts) + (
        f" {heavier} would end beyond the window, so they are put off: the loop skips them now, "
        "and returns to them when it reaches a window in which some of them could end."
    )


def _width(terms: Terms, step: Step, start: float, frame: Frame | None) -> str:
    """Work out EIC's width again from the step, and explain it if it is the width that was used."""
    given, gap = terms.result.stats.parameters, _numbers(step).get("gap")
    if not given["dynamic"] and step.round > 1:
        return "It keeps the first window's width, because dynamic is False."
    general = "EIC makes a window narrower when the unfinished vertices have more edges"
    if frame is None or terms.query.hops:
        return f"{general}."
    gaps = Gaps(terms.query.graph, given["alpha"], given["beta"])
    gaps.settle(np.flatnonzero(frame.before < start))
    if gaps.gap() != gap or gap is None:
        return f"{general}."
    degree, width = counted(round(gaps.high_d), "outgoing edge"), terms.number(gap)
    if gaps.high_d <= given["alpha"]:
        return (
            f"Its width is {width}, the most that EIC allows, because a typical unfinished vertex "
            f"has {degree}, which is no more than alpha = {terms.number(given['alpha'])}."
        )
    weights = frame.weights[np.isfinite(frame.weights)]
    return (
        f"Its width is {width}, which {np.mean(weights < gap):.0%} of the weights lie below. EIC "
        f"chose that share because a typical unfinished vertex has {degree}; more edges would "
        "make the share smaller."
    )


def _threshold(terms: Terms, step: Step, last: Step, frame: Frame | None, again: bool) -> str:
    assert step.threshold is not None
    state, theta = step.state or State(), _theta(terms, step)
    values = np.zeros(0) if frame is None else frame.before[frame.frontier]
    is_within = len(values) and not terms.laws.beats(step.threshold, values).any()
    taken = f"Here {_holds(terms, step)}"
    if is_within:
        has, go = ("has", "goes") if len(values) == 1 else ("have", "go")
        within = "d ≥ θ" if terms.laws.add == "max" else "d ≤ θ"
        who, operand = terms.who(step.frontier), step.products[0].operand
        taken = f"{who[0].upper() if who.startswith('vert') else who[0]}{who[1:]} {has} {within}"
        taken += f" and {go} into {operand}"
    if waiting := _queued(step):
        taken += f", while {counted(waiting, 'vertex waits', 'vertices wait')} in the queue"
    if step.threshold == last.threshold and abs(step.threshold) < math.inf:
        if again:
            return f"θ stays at {theta}. {taken}."
        theta = f"{theta} again"
    for x in state.variables:
        if x.kind == "function" and "θ" in str(x.value):
            return f"The loop's rule is “{x.value.rstrip('.')}”, and θ is {theta}. {taken}."
    if frame is not None and step.threshold == state.best and _is_best_key(terms, step):
        noun = terms.noun if (values == step.threshold).all() else "key"
        return f"θ is the best {noun} in the queue, which is {theta}. {taken}."
    return f"The threshold θ is {theta}. {taken}."


def _is_best_key(terms: Terms, step: Step) -> bool:
    """Whether no key that is left in a queue beats θ. A key may be d, or a sum such as d + h."""
    queues = [x for x in (step.state or State()).variables if x.kind == "queue"]
    keys = [x.values for x in queues if x.values is not None]
    return len(keys) == 1 and not terms.laws.beats(keys[0], step.threshold).any()


def _holds(terms: Terms, step: Step) -> str:
    """The trace leaves closed vertices out of a frontier, since they make no offers."""
    who, operand = terms.who(step.frontier, step.frontier_size), step.products[0].operand
    if operand == "d" or inside(terms.result.graph).no_through is not None:
        return f"the offers come from {who}"
    return f"{operand} holds {who}"


def _theta(terms: Terms, step: Step) -> str:
    assert step.threshold is not None
    bound = describe_threshold(step)
    return f"just under {bound[2:]}" if bound.startswith("<") else terms.number(step.threshold)


def _queued(step: Step) -> int | None:
    """How many vertices the loop's queue holds, or None if the trace shows no queue."""
    found = step.state.variables if step.state else ()
    return next((int(x.value) for x in found if x.kind == "queue"), None)


def _numbers(step: Step) -> dict[str, float]:
    return {x.name: x.value for x in (step.state or State()).variables if x.kind == "number"}


def _same(a: np.ndarray | None, b: np.ndarray | None) -> bool:
    return a is not None and b is not None and np.array_equal(a, np.sort(b))
