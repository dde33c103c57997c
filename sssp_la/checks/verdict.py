"""The report that `check_solver` returns, and the counterexamples in that report."""

import os
import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..display import html_table, one_line, text_table
from ..errors import ParameterError
from ..printable import printable
from .case import Case
from .drawing import drawing, html_lines
from .report import numeral
from .syllabus import Skipped, save_case
from .worker import Reply

#: A counterexample with more vertices or edges than this is summarized, and not listed in full.
_MOST_SHOWN = 24


class Counterexample:
    """A call on which a solver fails, with a graph that has been made as small as possible.

    Printing a counterexample shows the graph, the true and the wrong distances, and code that
    repeats the call. A notebook also draws the graph.

    Attributes
    ----------
    graph, source, delta
        The `Graph`, the source and the Δ of the call. `delta` is None if the solver takes no Δ.
    expected
        The true distances, or None if the source reaches a negative cycle.
    got, error
        The solver's distances. If it returned none, `got` is None and `error` says what happened.
    verdict, problem
        How the solver failed on this call, in the same form as in a `SolverReport`.
    printed
        The beginning of what the solver printed during the call.
    origin, mistake
        The name of the graph before it was made smaller, and the mistake that this graph is
        designed to catch. `mistake` is only a hint, and may be empty.
    code
        Lines that you can paste to repeat the call.
    """

    def __init__(
        self, case: Case, reply: Reply, first_id: int, reproduction: Callable[[Case], str]
    ) -> None:
        self._case, self._first_id = case, first_id
        self._small = max(len(case.in_use), len(case.tails)) <= _MOST_SHOWN
        #: How the solver fails here, as in the `verdict` and the `problem` of a report.
        self.verdict, self.problem = reply.fault, reply.text
        #: The start of what the solver printed during this call.
        self.printed = reply.printed
        self.graph = case.graph(first_id)
        self.source = case.source + first_id
        #: None if the solver takes no Δ.
        self.delta = case.delta
        #: The true distances. None if the source reaches a negative cycle.
        self.expected: np.ndarray | None = None if case.has_negative_cycle else case.expected.copy()
        #: The solver's distances. If it gave none, `error` says what happened.
        self.got = reply.distances
        self.error = reply.text if reply.distances is None else None
        #: The name of the graph before shrinking, and the mistake that this graph should catch.
        self.origin = case.name
        self.mistake = case.mistake
        #: Lines to paste that make the same call.
        self.code = reproduction(case)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the graph to `path` as a Matrix Market file.

        The true distances go into a file of the same name that ends with .expected. The method
        raises `ParameterError` if `path` does not end with .mtx.
        """
        if Path(path).suffix.lower() != ".mtx":
            raise ParameterError(f"a counterexample is saved as .mtx; got {os.fspath(path)!r}")
        save_case(self._case, Path(path))

    def __repr__(self) -> str:
        return f"<Counterexample: {self.call}>"

    @property
    def call(self) -> str:
        """The graph, the source and Δ, described in one line of text."""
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
        if self.printed:
            lines += ["The solver printed:", *(f"    {line}" for line in self._printed_lines())]
        lines += ["To reproduce:", "", self.code] if self._small else []
        return printable("\n".join(lines))

    def _repr_html_(self) -> str:
        printed = html_lines(["The solver printed:"], self.printed) if self.printed else ""
        if not self._small:
            return html_lines([self.call, *self._notes()]) + printed
        is_drawn = self._case.n <= _MOST_SHOWN
        picture = drawing(self._case, self.got, self._first_id) if is_drawn else ""
        return (
            '<div style="display:flex;flex-wrap:wrap;gap:2em;align-items:center">'
            f"{picture}{html_table(self.call, *self._table())}</div>"
            f"{printed}{html_lines(self._notes(), self.code)}"
        )

    def _printed_lines(self) -> list[str]:
        return [one_line(line.expandtabs()) for line in self.printed.splitlines()]

    def _table(self) -> tuple[list[str], list[list[str]]]:
        """A large graph has no rows for its isolated vertices."""
        rows = self._case.in_use if self._case.n > _MOST_SHOWN else slice(None)
        columns = {"vertex": self.graph.labels, "expected": self.expected, "got": self.got}
        given = {name: cells[rows].tolist() for name, cells in columns.items() if cells is not None}
        return list(given), [list(map(numeral, row)) for row in zip(*given.values(), strict=True)]

    def _notes(self) -> list[str]:
        notes = [f"Likely mistake: {self.mistake}."] if self.mistake else []
        notes.append(f"Shrunk from the graph {self.origin}.")
        return notes if self._small else [*notes, "It is too large to show: save it as .mtx."]


@dataclass(frozen=True, repr=False)
class SolverReport:
    """The outcome of `check_solver`, which counts as true if the solver passed.

    Printing the report says how many cases were tried, or shows the counterexamples. A case is one
    call of the solver, with a particular graph, source and Δ.

    Attributes
    ----------
    verdict
        "right", "wrong", "error", "bad output", "changed input", "unstable", "timeout", "crash",
        "unusable" or "unchecked". docs/verification.md explains each verdict.
    problem
        A sentence that describes the first failure, or "" if the solver passed.
    cases, graphs, largest
        The number of cases that the solver passed before any failure, the number of graphs in those
        cases, and the number of vertices in the largest of those graphs.
    skipped
        The name of each graph that could not be used, together with the reason.
    counterexamples
        A `Counterexample` for each of up to three different failures.
    counterexample
        The first of the `counterexamples`, or None.
    """

    #: "right", "wrong", "error", "bad output", "changed input", "unstable", "timeout", "crash",
    #: "unusable" or "unchecked".
    verdict: str
    #: What went wrong, in a sentence.
    problem: str
    #: How many cases the solver passed before any failure, and on how many graphs.
    cases: int
    graphs: int
    #: The name of each graph that did not suit, with the reason.
    skipped: list[Skipped]
    #: The first failure.
    counterexample: Counterexample | None = None
    #: A counterexample for each different failure, beginning with `counterexample`.
    counterexamples: tuple[Counterexample, ...] = ()
    #: The number of vertices in the largest graph that the solver passed.
    largest: int = 0

    def __bool__(self) -> bool:
        return self.verdict == "right"

    def __repr__(self) -> str:
        """One line, which is what pytest shows of a failed `assert`."""
        example = "" if self.counterexample is None else f" | on {self.counterexample.call}"
        more = f"; {len(self.counterexamples)} kinds of failure" if self.counterexamples[1:] else ""
        skipped = f"; {len(self.skipped):,} skipped" if self.skipped else ""
        return f"<SolverReport: {self._headline()}{example}{more}{skipped}>"

    def __str__(self) -> str:
        lines = [self._headline(), *map(one_line, self._skips())]
        for k, example in enumerate(self.counterexamples):
            lines += ["", _another(example), str(example)] if k else [str(example)]
        return printable("\n".join(lines))

    def _repr_html_(self) -> str:
        parts = [html_lines([self._headline(), *self._skips()])]
        for k, example in enumerate(self.counterexamples):
            parts += [html_lines([_another(example)]) if k else "", example._repr_html_()]
        return "".join(parts)

    def _headline(self) -> str:
        if not self:
            return _failure_line(self.verdict, self.problem)
        graphs = f"{self.graphs:,} graphs of up to {self.largest:,} vertices"
        return f"right in all {self.cases:,} cases, on {graphs}"

    def _skips(self) -> list[str]:
        return [f"Skipped {name}: {reason}" for name, reason in self.skipped]


def _failure_line(verdict: str, problem: str) -> str:
    return one_line(problem if problem.startswith(verdict) else f"{verdict}: {problem}")


def _another(example: Counterexample) -> str:
    return f"Another failure: {_failure_line(example.verdict, example.problem)}"
