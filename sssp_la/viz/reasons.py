"""Says which values have become final in a step, and why.

A loop names the rule by which it declares a value final, but a wrong loop may name a rule that does
not hold. The rule is therefore given as the reason only after it has been checked against the step.
"""

from collections.abc import Iterator

import numpy as np

from ..results.trace import Step
from .audit import AT_REST, Audit
from .frames import Frame
from .terms import Terms, counted, joined

_REASONS = {
    "minimum": "no waiting vertex is {better}",
    "bucket": "the bucket is finished and every waiting vertex is farther",
    "window": "the window is finished and every waiting vertex is farther",
    "level": "everything that comes before {it} is finished",
    "core": "the search has crossed the core",
    "predecessors": "every edge into {it} has been relaxed",
    "in-weight": "no unexplored vertex can offer less, even along the lightest edge into {it}",
    "out-weight": "no unexplored vertex can offer less, even along its own lightest edge",
    "target": "no offer that is left at the end of the search can improve {it}",
    AT_REST: "no change is left to pass on",
}


def finality(audit: Audit, step: Step, frame: Frame | None, span: range) -> Iterator[str]:
    """A sentence for each rule of the step. The audit reports the claims that are false."""
    terms, wrong = audit.terms, audit.false_claims(span)
    for rule, count in step.final_counts.items():
        if rule == "source" or (rule == AT_REST and audit.reference.errors.any()):
            continue
        fixed, who = None, counted(count, "more vertex", "more vertices")
        if step.final:
            fixed = np.setdiff1d(step.final[rule], wrong)
            count, who = len(fixed), terms.who(fixed)
        if not count or (fixed is None and len(wrong)):
            continue
        better = "nearer" if terms.laws.is_min_plus else "better"
        reason = _REASONS.get(rule, "").format(it="it" if count == 1 else "them", better=better)
        fact = f"Now {who} {'is' if count == 1 else 'are'} {terms.final}"
        if not audit.is_checked:
            fact = f"The loop treats {who} as {terms.final}"
        if rule == AT_REST:
            yield f"{fact}, because {reason}."
        elif frame is None or fixed is None or not audit.is_checked:
            yield f"{fact}. The loop's reason is {f'that {reason}' if reason else f'“{rule}”'}."
        elif reason := _checked(terms, frame, rule, fixed, reason):
            yield f"{fact}, because {reason}."
        else:
            yield f"{fact}, as a reference search confirms. The loop names the rule “{rule}”."


def objection(terms: Terms, frame: Frame, wrong: np.ndarray) -> Iterator[str]:
    """Say why it was too early to declare these vertices final, if the step shows a reason."""
    if not len(wrong) or not terms.laws.selects:
        return
    if len(rivals := np.flatnonzero(_rivals(terms, frame, wrong))):
        values = frame.after[rivals]
        u = rivals[values.argmin() if terms.laws.add == "min" else values.argmax()]
        value = terms.number(frame.after[u])
        yield f"The better value {value} at {terms.one(u)} has not been passed on yet."
    elif not terms.query.never_gains:
        yield "An edge can improve a route here, so even the best waiting value may still improve."


def _rivals(terms: Terms, frame: Frame, fixed: np.ndarray) -> np.ndarray:
    """The waiting vertices whose value is better than that of some fixed vertex."""
    is_better = terms.laws.beats(frame.after[:, None], frame.after[fixed]).any(axis=1)
    rivals: np.ndarray = frame.waiting & is_better
    return rivals


def _checked(terms: Terms, frame: Frame, rule: str, fixed: np.ndarray, reason: str) -> str:
    """The reason, with its numbers if it has any. It is "" if the step does not bear it out."""
    is_elimination = frame.step.phase in ("up", "across", "down")
    if rule == "target" or (rule in ("core", "level") and is_elimination):
        return reason
    if rule == "predecessors":
        has_edge = np.isfinite(_loopless(frame)[:, fixed]).any(axis=1)
        return reason * bool(frame.explored[has_edge].all() and frame.step.weights[1] == np.inf)
    if not terms.query.never_gains:
        return ""
    if rule in ("minimum", "level"):
        return reason * (not _rivals(terms, frame, fixed).any())
    if not terms.laws.is_min_plus:
        return ""
    if rule in ("bucket", "window"):
        others = frame.after[frame.waiting & ~frame.final]
        return reason * bool((others > frame.after[fixed].max()).all())
    return _PROOFS[rule](terms, frame, fixed) if rule in _PROOFS else ""


def _by_in_weight(terms: Terms, frame: Frame, fixed: np.ndarray) -> str:
    """Check d[k] ≤ m + inWeight[k]. Relaxed edges are left out only if the check needs that."""
    d, weights, number = frame.after, _loopless(frame), terms.number
    m = d[~frame.explored | frame.waiting].min(initial=np.inf)
    unrelaxed = np.where((frame.explored & ~frame.waiting)[:, None], np.inf, weights)
    for edge, among in ("edge", weights), ("unrelaxed edge", unrelaxed):
        lightest = among.min(axis=0)
        if m < np.inf and _holds(d[fixed], m + lightest[fixed]):
            tests = [f"{number(d[k])} ≤ {number(m)} + {number(lightest[k])}" for k in fixed]
            return (
                f"the least unexplored d is {number(m)}, and no later offer can be below that plus "
                f"the lightest incoming {edge} ({joined(tests)})"
            )
    return ""


def _by_out_weight(terms: Terms, frame: Frame, fixed: np.ndarray) -> str:
    """Check d[k] ≤ min(d[u] + outWeight[u]) over the unexplored vertices u."""
    d, lightest = frame.after, _loopless(frame).min(axis=1)
    offers = np.where(frame.explored & ~frame.waiting, np.inf, d + lightest)
    u = offers.argmin()
    if offers[u] == np.inf:
        return "no edge leaves an unexplored vertex that has been reached"
    if not _holds(d[fixed], offers[u]):
        return ""
    return (
        f"no later offer can be below {terms.number(d[u])} + {terms.number(lightest[u])}, which is "
        f"the offer along the lightest edge out of {terms.one(int(u))}"
    )


def _loopless(frame: Frame) -> np.ndarray:
    return np.where(np.eye(len(frame.after), dtype=bool), np.inf, frame.weights)


def _holds(values: np.ndarray, bounds: np.ndarray) -> bool:
    return bool(((values <= bounds) | np.isclose(values, bounds, 1e-6, 0)).all())


_PROOFS = {"in-weight": _by_in_weight, "out-weight": _by_out_weight}
