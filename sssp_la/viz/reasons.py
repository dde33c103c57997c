"""Why a value has become final, with the numbers that prove it where the rule has any."""

from collections.abc import Iterator

import numpy as np

from ..results.trace import Step
from .frames import Frame
from .terms import Terms, counted, joined

_REASONS = {
    "minimum": "no waiting vertex is {better}",
    "bucket": "the bucket is closed, and all that still waits is farther",
    "window": "the window is closed, and all that still waits is farther",
    "level": "every earlier level is done",
    "core": "the core has been crossed",
    "predecessors": "every edge into {it} has been relaxed",
    "in-weight": "nothing unexplored can do better, even by the lightest edge into {it}",
    "out-weight": "whatever is explored next lands no lower",
    "fixed point": "nothing changes any more",
}


def finality(terms: Terms, step: Step, frame: Frame | None) -> Iterator[str]:
    """A sentence for each rule that made something final in this step."""
    better = "nearer" if terms.laws.is_min_plus else "better"
    for rule, count in step.final_counts.items():
        if rule == "source":
            continue
        who = counted(count, "more vertex", "more vertices")
        reason = _REASONS.get(rule, "").format(it="it" if count == 1 else "them", better=better)
        if step.final:
            who = terms.who(step.final[rule])
            if frame and terms.laws.is_min_plus and rule in _PROOFS:
                reason = _PROOFS[rule](terms, frame, step.final[rule])
        reason = f": {reason}" if reason else f", by the rule {rule}"
        yield f"Now {who} {'is' if count == 1 else 'are'} {terms.final}{reason}."


def _by_in_weight(terms: Terms, frame: Frame, fixed: np.ndarray) -> str:
    """d[k] ≤ m + inWeight[k]. Relaxed edges are left out only if that is needed."""
    d, weights, number = frame.after, _loopless(frame), terms.number
    m = d[~frame.explored].min(initial=np.inf)
    unrelaxed = np.where(frame.explored[:, None], np.inf, weights)
    for edge, among in ("edge", weights), ("unrelaxed edge", unrelaxed):
        lightest = among.min(axis=0)
        if m < np.inf and _holds(d[fixed], m + lightest[fixed]):
            tests = [f"{number(d[k])} ≤ {number(m)} + {number(lightest[k])}" for k in fixed]
            return (
                f"the least unexplored d is {number(m)}, and no later offer is below that plus the "
                f"lightest {edge} in ({joined(tests)})"
            )
    return ""


def _by_out_weight(terms: Terms, frame: Frame, fixed: np.ndarray) -> str:
    """d[k] ≤ min(d[u] + outWeight[u]) over the unexplored u."""
    d, lightest = frame.after, _loopless(frame).min(axis=1)
    offers = np.where(frame.explored, np.inf, d + lightest)
    u = offers.argmin()
    if offers[u] == np.inf:
        return "no edge leaves an unexplored vertex that has been reached"
    if not _holds(d[fixed], offers[u]):
        return ""
    return (
        f"no later offer is below {terms.number(d[u])} + {terms.number(lightest[u])}, by the "
        f"lightest edge out of {terms.who(np.array([u]))}"
    )


def _loopless(frame: Frame) -> np.ndarray:
    return np.where(np.eye(len(frame.after), dtype=bool), np.inf, frame.weights)


def _holds(values: np.ndarray, bounds: np.ndarray) -> bool:
    """A student's loop may claim a rule that does not hold, and is then given no proof."""
    return bool(((values <= bounds) | np.isclose(values, bounds, 1e-6, 0)).all())


_PROOFS = {"in-weight": _by_in_weight, "out-weight": _by_out_weight}
