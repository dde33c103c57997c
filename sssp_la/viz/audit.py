"""Compares a run with the true values, and finds the first step at which its loop goes wrong."""

from collections.abc import Iterator

import numpy as np

from ..results.trace import Step, log_of
from .frames import frames, is_detailed, is_restart, passed_over, trace_of
from .reference import Reference, values_of
from .terms import Terms, joined

#: The trace adds this rule when a search ends, so it is not a claim that the loop has made.
AT_REST = "fixed point"
_EXAMPLES = 3


class Audit:
    """A loop goes wrong in a step if it declares a wrong value final, makes a value worse, writes
    a value that no route has, loses an offer that its result needs to a mask or an accumulator, or
    drops a vertex whose value it needs to pass on. If it does none of these things and its result
    is still wrong, it goes wrong by stopping.

    Steps are given by their index in the trace.
    """

    def __init__(self, terms: Terms) -> None:
        self.terms, self.reference = terms, Reference(terms.result)
        self._trace = trace_of(terms.result)
        #: Whether each value that the loop declared final has been compared with the true value.
        self.is_checked = self.reference.values is not None
        #: For each step, the vertices that it wrongly declared final, and those to which it first
        #: gave a value that no route has.
        self._claims: dict[int, np.ndarray] = {}
        self._impossible: dict[int, np.ndarray] = {}
        #: A step that improved a vertex whose new value the loop needed but never passed on.
        self._dropped: dict[int, int] = {}
        if self.is_checked and self._trace[-1].distances is not None:
            self._check_values()
        elif self.is_checked:
            self._check_log()
        mistakes = [*self._claims, *self._impossible]
        mistakes += [k for k, step in enumerate(self._trace) if step.worsened is not None]
        if (errors := self.reference.errors).any():
            mistakes.append(len(self._trace))
            if is_detailed(terms.result):
                for k, frame in enumerate(frames(terms.result)):
                    is_lost = frame.refused.any(axis=0) | passed_over(frame, terms.laws)
                    # The steps that an earlier release pickled do not record `worsened`.
                    if is_lost[errors].any() or frame.worse.any():
                        mistakes.append(k)
                self._find_dropped()
                mistakes += self._dropped
        #: The first wrong step. It is the length of the trace if the loop only stops too early.
        self.first_mistake = min(mistakes, default=None)

    def false_claims(self, steps: range) -> np.ndarray:
        """The vertices that these steps wrongly declared final."""
        found = [self._claims[k] for k in steps if k in self._claims]
        return np.concatenate([np.zeros(0, np.int64), *found])

    def findings(self, steps: range) -> Iterator[str]:
        """Sentences about the first impossible values and the first false claims in these steps."""
        terms = self.terms
        for v in (self._dropped[k] for k in steps if k in self._dropped):
            yield f"The loop never passes on this new value of {terms.one(v)}, though it is needed."
        if (k := next((k for k in steps if k in self._impossible), None)) is not None:
            values = self.compared(self._impossible[k], self._trace[k].distances)
            yield f"No route is as good as what d now holds at {values}."
        if (k := next((k for k in steps if k in self._claims), None)) is None:
            return
        wrong, d = self._claims[k], self._trace[k].distances
        claim = f"The loop declares {terms.who(wrong)} {terms.final}"
        if d is None:
            yield f"{claim}, but d changes there later or ends with a wrong {terms.noun}."
        elif len(wrong) == 1:
            truth = self.truth(int(wrong[0]))
            yield f"{claim} at {self.pair(int(wrong[0]), d)[0]}, but {truth}."
        else:
            yield f"{claim}, but d is wrong at {self.compared(wrong, d)}."

    def truth(self, v: int) -> str:
        """A clause that gives the true value of a vertex."""
        assert self.reference.values is not None
        terms, value = self.terms, self.reference.values[v]
        if value == terms.laws.zero and terms.laws.selects:
            return "no route reaches it"
        return f"its true {terms.noun} is {self.pair(v, values_of(terms.result))[1]}"

    def compared(self, positions: np.ndarray, d: np.ndarray | None) -> str:
        """List some vertices with their values in d and their true values, best first."""
        assert self.reference.values is not None
        assert d is not None
        terms = self.terms
        order = np.argsort(
            self.reference.values[positions] * (1 if terms.laws.add == "min" else -1)
        )
        items = [
            "{} ({} instead of {})".format(terms.one(v), *self.pair(v, d))
            for v in positions[order[:_EXAMPLES]].tolist()
        ]
        hidden = len(positions) - len(items)
        return joined(items + [f"{hidden:,} more"] * bool(hidden))

    def pair(self, v: int, d: np.ndarray) -> tuple[str, str]:
        """d[v] and the true value, with enough digits to tell the two apart."""
        assert self.reference.values is not None
        ours, true = d.item(v), self.reference.values.item(v)
        if ours != true and self.terms.number(ours) == self.terms.number(true):
            return f"{ours:.15g}", f"{true:.15g}"
        return self.terms.number(ours), self.terms.number(true)

    def _find_dropped(self) -> None:
        """A vertex that is still queued, or that improved in the last round, was not dropped."""
        if (edge := self.reference.unused_edge()) is None:
            return
        v, state = edge[0], self._trace[-1].state
        queues = (x.positions for x in (state.variables if state else ()) if x.kind == "queue")
        if any(queued is not None and v in queued for queued in queues):
            return
        for k, step in reversed([*enumerate(self._trace)]):
            if step.improved is not None and v in step.improved:
                self._dropped = {k: v} if 0 < k < len(self._trace) - 1 else {}
                return
            if step.frontier is not None and v in step.frontier:
                return

    def _check_values(self) -> None:
        laws, true = self.terms.laws, self.reference.values
        was_impossible = np.zeros(self.terms.result.graph.n, bool)
        for k, step in enumerate(self._trace):
            assert step.distances is not None
            differs = self.reference.differs(step.distances)
            if differs[claimed := _claimed(step)].any():
                self._claims[k] = claimed[differs[claimed]]
            is_impossible = differs & laws.beats(step.distances, true) & laws.selects
            if (new := is_impossible & ~was_impossible).any():
                self._impossible[k] = np.flatnonzero(new)
            was_impossible = is_impossible

    def _check_log(self) -> None:
        """The log has no values. A claim holds if d never changes there again, and ends right."""
        log, last = log_of(self._trace), len(self._trace) - 1
        if log is None or log.thinned_from is not None:
            self.is_checked = False
            return
        is_unsafe = self.reference.errors.copy()
        for k in range(last, -1, -1):
            events = log.read(k, k + 1)
            wrong = events["final"][is_unsafe[events["final"]]]
            if len(wrong) and k and not (k == last and AT_REST in self._trace[k].final_counts):
                self._claims[k] = wrong
            if is_restart(self._trace[k]):
                is_unsafe[:] = False
            else:
                is_unsafe[events["improved"]] = True


def _claimed(step: Step) -> np.ndarray:
    claims = [fixed for rule, fixed in (step.final or {}).items() if rule != AT_REST]
    return np.concatenate([np.zeros(0, np.int64), *claims])
