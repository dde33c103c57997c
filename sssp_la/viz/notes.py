"""The small tables beside a step: the key to its symbols, the loop's state, the competing sums."""

import math
from collections.abc import Iterator
from itertools import groupby

import numpy as np

from ..results.loop import Variable
from ..results.trace import Operation, Step, describe_threshold, describe_weights
from .frames import Frame, is_weighted
from .openings import bucket_of, has_threshold
from .sentences import beyond_cutoff
from .terms import Terms, counted, joined

Row = tuple[str, str]

_GREEK = {"delta": "Δ", "rho": "ρ", "theta": "θ"}
_ALONG = {
    "plus": "add each edge's weight",
    "times": "multiply by each edge's weight",
    "min": "take the lesser of value and weight",
    "max": "take the greater of value and weight",
    "pair": "take 1 for each edge",
    "first": "take the left operand's value unchanged",
    "second": "take the right operand's value unchanged",
}
_AMONG = {"min": "keep the least", "max": "keep the greatest", "plus": "add up", "any": "keep any"}
_ACCUMULATORS = {
    "": ("=", "overwrite"),
    "min": ("min=", "keep the lesser of old and new"),
    "max": ("max=", "keep the greater of old and new"),
    "plus": ("+=", "add to the old value"),
    "minus": ("-=", "subtract from the old value"),
    "times": ("×=", "multiply the old value"),
    "any": ("any=", "keep either"),
}


def symbols(terms: Terms, step: Step, products: tuple[Operation, ...]) -> list[Row]:
    """What each symbol of the step's formula, sentence and title stands for."""
    known = {"d": f"each vertex's {terms.noun} so far", terms.number(terms.laws.zero): "no route"}
    if math.isinf(terms.laws.one):
        known[terms.number(terms.laws.one)] = "the value of a source, which no edge limits"
    if step.formula.startswith("d⟨s⟩"):
        known["⟨s⟩"] = "only at the sources"
    for product in products:
        for symbol, meaning in _symbols_of(product, step):
            known.setdefault(symbol, meaning)
    if products:
        known["relax"] = "offer a value along an edge, from row to column"
    for x in step.state.variables if step.state else ():
        if x.kind == "queue":
            known.setdefault(x.name, "the queue of waiting vertices")
    is_bucket = bool(step.products and bucket_of(terms, step))
    is_window = step.state is not None and step.state.rule == "window"
    if has_threshold(step) and not (is_bucket or is_window):
        known["θ"] = "the threshold up to which vertices leave the queue"
    parameters = terms.result.stats.parameters
    if "delta" in parameters:
        is_reach = terms.adapts and not is_bucket
        known["Δ"] = (
            "how far θ is from the best queued value" if is_reach else "the width of a bucket"
        )
    if "rho" in parameters:
        known["ρ"] = "about how many vertices a step takes"
    return list(known.items())


def earlier_offer(terms: Terms, frame: Frame) -> list[Row]:
    """The key to an arrow that shows a whole term, if the step has one."""
    is_stale = (frame.relaxed | frame.tree) & (frame.carried != frame.after[:, None])
    for way in [terms.cycle, *terms.routes.values()] if frame.is_last else ():
        is_stale[way[:-1], way[1:]] = False  # These arrows show only their weights.
    if frame.is_boolean or not is_weighted(terms.result) or not is_stale.any():
        return []
    pair = tuple(np.argwhere(is_stale)[0])
    term = terms.term(terms.laws.name, frame.carried[pair], frame.lengths[pair])
    return [(term, "on an arrow, the value that its tail offered at the time, and its weight")]


def _symbols_of(product: Operation, step: Step) -> Iterator[Row]:
    add, _, multiply = product.semiring.partition(".")
    written = "another vector of the loop"
    if product.semiring == "plus.pair" and product.accumulator == "minus":
        written = "a count that falls by 1 for each relaxed edge into a vertex"
    elif add == "any" and product.mask == f"¬{product.target}":
        written = "the vertices found so far"
    yield product.target, written
    yield product.operand, "the frontier, whose values are offered along the edges"
    yield product.matrix, _matrix(product, step)
    yield product.semiring.replace(".plus", ".+"), f"{_ALONG[multiply]}, then {_AMONG[add]}"
    yield _ACCUMULATORS[product.accumulator]
    if mask := product.mask:
        where = f"outside {mask[1:]}" if mask[0] == "¬" else f"in {mask}"
        yield f"⟨{mask}⟩", f"the mask: write only {f'where {mask}' if ' > ' in mask else where}"
    if product.edges is not None and step.phase in ("up", "across", "down"):
        yield "shortcut", "one edge that stands for a route through eliminated vertices"
    if product.backward:
        yield "ᵀ", "the transpose, which has every edge reversed"
    elif product.direction == "pull":
        yield "ᵀ", "a pull: the same product, column by column"


def _matrix(product: Operation, step: Step) -> str:
    if product.edges is not None and not product.backward:
        return "the edges that this product may use"
    kind = f"{product.part} ".lstrip()
    band = describe_weights(step) if step.products else ""
    return f"the {kind}edges{f', of weight {band}' * bool(band)}"


def state(terms: Terms, step: Step) -> list[Row]:
    """The loop's variables as it reached the marked line, after the run's parameters.

    A number that the loop reads only below that line has no part in the step, and is left out.
    """
    listing = step.products[0].listing if step.products else None
    idle = listing.later.difference(_GREEK) if listing else ()
    found = step.state.variables if step.state else ()
    numbers = _parameters(terms, step)
    numbers |= {x.name: x.value for x in found if x.kind == "number" and x.name not in idle}
    rows = [("", ", ".join(_number(terms, step, *both) for both in numbers.items()))]
    for x in found:
        if x.kind not in ("number", "function"):
            rows += _entries(terms, step, x)
    return [row for row in rows if row[1]]


def _parameters(terms: Terms, step: Step) -> dict[str, float]:
    """Δ or ρ. If the queue adapts its steps, Δ is read from this step, and ρ is left out."""
    given = {k: x for k, x in terms.result.stats.parameters.items() if k in _GREEK}
    if not terms.adapts:
        return given
    best = step.state.best if step.state else None
    if "delta" not in given or best is None or step.threshold is None:
        return {}
    return {"delta": step.threshold - best}


def _number(terms: Terms, step: Step, name: str, x: float) -> str:
    name = f"{name} ({_GREEK[name]})" if name in _GREEK else name
    if x == step.threshold and (bound := describe_threshold(step)).startswith("<"):
        return f"{name} = just under {bound[2:]}"
    return f"{name} = {terms.number(x)}"


def _entries(terms: Terms, step: Step, x: Variable) -> list[Row]:
    if not x.value:
        return [(x.name, "empty" if x.kind != "vector" else "no entries")]
    if x.positions is None:
        return [(x.name, counted(int(x.value), "vertex", "vertices"))]
    names = [terms.name(k) for k in x.positions]
    if x.values is None:
        return [(x.name, ", ".join(names))]
    entries = [
        (f"{name}: {terms.number(v)}", v) for name, v in zip(names, x.values.tolist(), strict=True)
    ]
    groups = groupby(entries, lambda e: bucket_of(terms, step, e[1]) if x.kind == "queue" else "")
    return [
        (x.name * (k == 0), f"{bucket} – " * bool(bucket) + ", ".join(words for words, _ in some))
        for k, (bucket, some) in enumerate(groups)
    ]


def sums(terms: Terms, frame: Frame) -> list[tuple[int, str, str, str]]:
    """For each entry of the product: its position and name, its terms, and what became of it.

    Better offers that the mask threw away come first. The entries that changed d follow, and among
    those the entries with the most terms come first.
    """
    counts, beyond = frame.relaxed.sum(axis=0), beyond_cutoff(terms, frame)
    order = sorted(np.flatnonzero(counts).tolist(), key=lambda v: (~frame.improved[v], -counts[v]))
    return [_refusal(terms, frame, u, v) for u, v in np.argwhere(frame.refused).tolist()] + [
        (v, terms.name(v), _equation(terms, frame, v), _verdict(terms, frame, v, beyond[v]))
        for v in order
    ]


def _refusal(terms: Terms, frame: Frame, u: int, v: int) -> tuple[int, str, str, str]:
    outcome = f"the mask forbids it, so d stays {terms.number(frame.after[v])}"
    offer = terms.offer(frame.offered[u], frame.weights[u, v])
    return v, terms.name(v), offer, f"from {terms.name(u)}; {outcome}"


def _equation(terms: Terms, frame: Frame, v: int) -> str:
    semiring, tails = frame.step.semiring, np.flatnonzero(frame.relaxed[:, v])
    add, values, weights = semiring.partition(".")[0], frame.offered[tails], frame.weights[tails, v]
    if frame.is_boolean:
        parts, sign = ["1"] * len(tails), "="
    else:
        parts = [terms.term(semiring, *both) for both in zip(values, weights, strict=True)]
        sign = terms.equals(*values, *weights, frame.product[v])
    if _offers_to_itself(frame, v):
        parts.append(terms.term(semiring, frame.before[v], 0))
    is_bare = add == "plus" or (len(parts) == 1 and not frame.is_boolean)
    whole = " + ".join(parts) if is_bare else f"{add}({', '.join(parts)})"
    return f"{whole} {sign} {terms.number(frame.product[v])}"


def _offers_to_itself(frame: Frame, v: int) -> bool:
    """Whether the winning term is on the diagonal of a closure, which the pictures leave out."""
    edges = frame.step.products[0].edges
    if edges is None or frame.step.phase != "across" or frame.product[v] != frame.before[v]:
        return False
    return bool(((edges[0] == v) & (edges[1] == v) & (edges[2] == 0)).any())


def _verdict(terms: Terms, frame: Frame, v: int, is_beyond: bool) -> str:
    names = [terms.name(u) for u in np.flatnonzero(frame.relaxed[:, v]).tolist()]
    tails = joined(names + ["itself"] * _offers_to_itself(frame, v), 8)
    old, new = terms.number(frame.before[v]), terms.number(frame.after[v])
    outcome = f"d: {old} → {new}" if frame.improved[v] or frame.worse[v] else f"d stays {old}"
    outcome += ", which is worse" * bool(frame.worse[v])
    return f"from {tails}; {'beyond the cutoff, so ' * bool(is_beyond)}{outcome}"
