"""What `check_solver` says."""

import os
import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..display import html_table, one_line, text_table
from ..errors import ParameterError
from .case import Case
from .drawing import drawing, html_lines
from .report import numeral
from .syllabus import Skipped, save_case
from .worker import Reply

#: A counterexample with more vertices or edges than this is described, and not spelt out.
_MOST_SHOWN = 24


class Counterexample:
    """A call on which the solver fails, as small as it could be made."""

    def __init__(
        self, case: Case, reply: Reply, first_id: int, reproduction: Callable[[Case], str]
    ) -> None:
        self._case, self._first_id = case, first_id
        self._small = max(case.n, len(case.tails)) <= _MOST_SHOWN
        self.graph = case.graph(first_id)
        self.source = case.source + first_id
        #: None if the solver takes no Δ.
        self.delta = case.delta
        #: The true distances. None if the source reaches a negative cycle.
        self.expected: np.ndarray | None = None if case.has_negative_cycle else case.expected.copy()
        #: The solver's distances. If it gave none, `error` says what happened.
        self.got = reply.distances
        self.error = reply.text if reply.distances is None else None
        #: The graph that it was shrunk from, and the mistake that this aims at, if any.
        self.origin = case.name
        self.mistake = case.mistake
        #: Lines to paste that make the same call.
        self.code = reproduction(case)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the graph as Matrix Market, and the true distances beside it as .expected."""
        if Path(path).suffix.lower() != ".mtx":
            raise ParameterError(f"a counterexample is saved as .mtx; got {os.fspath(path)!r}")
        save_case(self._case, Path(path))

    def __repr__(self) -> str:
        return f"<Counterexample: {self.call}>"

    @property
    def call(self) -> str:
        """The graph, the source and Δ in a line."""
        case, first = self._case, self._first_id
        graph = f"{case.n:,} {'vertex' if case.n == 1 else 'vertices'}"
        if self._small and len(case.tails):
            edges = (f"{u + first}→{v + first} ({numeral(w)})" for u, v, w in case.edges())
            graph += f" with edges {', '.join(edges)}"
        else:
            graph += f" with {len(case.tails):,} edges"
        delta = "" if self.delta is None else f"; Δ = {numeral(self.delta)}"
        return f"{graph}; source {self.source}{delta}"

    def __str__(self) -> str:
        lines = [f"Counterexample: {self.call}"]
        if self._small:
            lines.append(textwrap.indent(text_table(*self._table()), "    "))
        lines += map(one_line, self._notes())
        return "\n".join([*lines, "To reproduce:", "", self.code] if self._small else lines)

    def _repr_html_(self) -> str:
        if not self._small:
            return html_lines([self.call, *self._notes()])
        picture = drawing(self._case, self.got, self._first_id)
        return (
            '<div style="display:flex;flex-wrap:wrap;gap:2em;align-items:center">'
            f"{picture}{html_table(self.call, *self._table())}</div>"
            f"{html_lines(self._notes(), self.code)}"
        )

    def _table(self) -> tuple[list[str], list[list[str]]]:
        columns = {"vertex": self.graph.labels, "expected": self.expected, "got": self.got}
        given = {name: values.tolist() for name, values in columns.items() if values is not None}
        return list(given), [list(map(numeral, row)) for row in zip(*given.values(), strict=True)]

    def _notes(self) -> list[str]:
        notes = [f"Likely mistake: {self.mistake}."] if self.mistake else []
        notes.append(f"Shrunk from the graph {self.origin}.")
        return notes if self._small else [*notes, "It is too large to show: save it as .mtx."]


@dataclass(frozen=True, repr=False)
class SolverReport:
    """True when all is right. Its text says what was checked, or what is wrong and where."""

    #: "right", "wrong", "error", "bad output", "changed input", "unstable", "timeout", "crash",
    #: "unusable" or "unchecked".
    verdict: str
    #: What went wrong, in a sentence.
    problem: str
    #: How many cases the solver passed, and on how many graphs.
    cases: int
    graphs: int
    #: The name of each graph that did not suit, with the reason.
    skipped: list[Skipped]
    counterexample: Counterexample | None = None

    def __bool__(self) -> bool:
        return self.verdict == "right"

    def __repr__(self) -> str:
        """One line, which is what pytest shows of a failed `assert`."""
        example = "" if self.counterexample is None else f" | on {self.counterexample.call}"
        skipped = f"; {len(self.skipped):,} skipped" if self.skipped else ""
        return f"<SolverReport: {self._headline()}{example}{skipped}>"

    def __str__(self) -> str:
        example = [] if self.counterexample is None else [str(self.counterexample)]
        return "\n".join([self._headline(), *map(one_line, self._skips()), *example])

    def _repr_html_(self) -> str:
        example = self.counterexample
        shown = "" if example is None else example._repr_html_()
        return html_lines([self._headline(), *self._skips()]) + shown

    def _headline(self) -> str:
        if self:
            return f"right in all {self.cases:,} cases, on {self.graphs:,} graphs"
        said = self.problem.startswith(self.verdict)
        return one_line(self.problem if said else f"{self.verdict}: {self.problem}")

    def _skips(self) -> list[str]:
        return [f"Skipped {name}: {reason}" for name, reason in self.skipped]
