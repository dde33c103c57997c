"""A run as a list of scenes. A scene holds all that the player or a slide shows of one step."""

import textwrap
from collections.abc import Iterator
from itertools import accumulate, islice, repeat
from typing import Any, NamedTuple

from ..results.loop import Listing, Log
from ..results.paths import ShortestPaths
from ..results.trace import Step, describe_parameters, log_of
from . import notes
from .audit import Audit
from .frames import Frame, checked_step, closing, frames, is_detailed, levels, trace_of
from .matrix import Matrix
from .network import Searched
from .sentences import sentence
from .shapes import DETAILED, Picture
from .spread import Spread
from .summary import History, counts, grouped
from .terms import Terms, counted

#: Up to this many vertices, the whole matrix is legible beside the graph and the code.
_WHOLE = 16


class Scene(NamedTuple):
    round: str
    formula: str
    #: How the product ran.
    facts: str
    #: Why the step ran, and what came of it.
    sentence: tuple[str, str]
    #: The graph and the product; or for a larger graph, what stands in for them.
    pictures: dict[str, Picture]
    listing: Listing | None
    #: The lines of the listing that ran this step's products.
    marked: list[int]
    state: list[notes.Row]
    sums: list[tuple[int, str, str, str]]
    symbols: list[notes.Row]
    frame: Frame | None

    @property
    def loop(self) -> list[tuple[bool, str]]:
        """Each line of the loop alone, and whether it is marked."""
        if self.listing is None:
            return []
        first, last = self.listing.loop
        numbered = [(k, line) for k, line in self.listing.lines if first <= k <= last]
        lines = textwrap.dedent("\n".join(line for _, line in numbered)).split("\n")
        return [(k in self.marked, x) for (k, _), x in zip(numbered, lines, strict=True)]


class Scenes:
    def __init__(self, result: ShortestPaths, pos: Any) -> None:
        trace, log = trace_of(result), log_of(trace_of(result))
        self.terms = terms = Terms(result)
        self._audit = audit = Audit(terms)
        way = "to" if terms.is_backward else "from"
        self.title = f"{terms.subject} {way} {_origin(terms)} by {result.stats.method}"
        if parameters := describe_parameters(result.stats.parameters):
            changing = f"{parameters[0]} changes during the run"
            self.title += f" ({changing if terms.adapts else parameters})"
        #: Which pictures there are, and why they are no more detailed than that.
        self.layout, self.note = "small" if result.graph.n <= _WHOLE else "crowded", ""
        self._steps, self._stops, self._levels = list(trace), list[int](), list[notes.Row]()
        if is_detailed(result):
            self._views: Any = Searched(terms, pos), Matrix(terms, _WHOLE)
            for name, members in levels(result).items():
                self._levels.append((name, ", ".join(map(terms.name, members.tolist()))))
        else:
            self._steps, self._stops = grouped(trace)
            self._views = None if log is None else Spread(terms, log, pos, audit)
            self.layout, self.note = "counts" if log is None else "map", _note(result, log)
        if self.layout != "counts":
            self._steps += closing(result)
        #: The index of the first scene in which the loop goes wrong, or None if there is none.
        self.first_mistake: int | None = None
        if audit.first_mistake is not None:
            k = next((k for k in range(len(self)) if audit.first_mistake in self._span(k)), None)
            self.first_mistake = k = len(self) - 1 if k is None else k
            warning = "This loop ends with a wrong result."
            if audit.first_mistake < len(trace):
                when = f"in round {trace[audit.first_mistake].round:,}"
                warning = f"This loop first goes wrong {when}."
                if self._stops:  # A large run gets fewer checks, which may miss an earlier mistake.
                    warning = f"The first mistake that the player finds is {when}."
            self.note = f"{warning} {self.note}".rstrip()

    def _span(self, k: int) -> range:
        """The steps of the trace that a scene shows."""
        if 0 < k < len(self._stops):
            return range(self._stops[k - 1], self._stops[k])
        return range(0) if k and self._stops else range(k, k + 1)

    def __len__(self) -> int:
        return len(self._steps)

    def __getitem__(self, step: Any) -> Scene:
        return next(islice(self, checked_step(step, len(self)), None))

    def __iter__(self) -> Iterator[Scene]:
        terms, steps = self.terms, self._steps
        products = (product for step in trace_of(terms.result) for product in step.products)
        listing = next((product.listing for product in products), None)
        for k, (step, (frame, pictures)) in enumerate(zip(steps, self._drawn(), strict=False)):
            last = steps[k - 1] if k else None
            ran = step.products or self._products_of_group(k)
            listing = ran[0].listing if ran else listing
            symbols = notes.symbols(terms, step, ran)
            is_last, is_mistake = k == len(steps) - 1, k == self.first_mistake
            why, what = sentence(self._audit, step, last, frame, self._span(k), is_last)
            if is_mistake and self._audit.first_mistake == len(trace_of(terms.result)):
                why = f"The loop ends here with a wrong result. {why}"
            elif is_mistake and self._stops:
                why = f"The loop makes a mistake in this step. {why}"
            elif is_mistake:
                why = f"The loop first goes wrong in this step. {why}"
            yield Scene(
                _round(step, last, terms.result.stats.rounds) + ": first mistake" * is_mistake,
                step.formula,
                _facts(step) if ran else "",
                (why, what),
                pictures,
                listing,
                sorted(
                    {product.line for product in ran if _lines(product.listing) == _lines(listing)}
                ),
                notes.state(terms, step) + self._levels,
                notes.sums(terms, frame) if frame else [],
                symbols + notes.earlier_offer(terms, frame) if frame else symbols,
                frame,
            )

    def _products_of_group(self, k: int) -> tuple[Any, ...]:
        if not 0 < k < len(self._stops):
            return ()
        group = trace_of(self.terms.result)[self._stops[k - 1] : self._stops[k]]
        return tuple({p.formula: p for step in group for p in step.products}.values())

    def _drawn(self) -> Iterator[tuple[Frame | None, dict[str, Picture]]]:
        result, steps = self.terms.result, self._steps[: len(self._stops)]
        if not self._stops:
            network, matrix = self._views
            for frame in frames(result):
                yield frame, {"graph": network.during(frame), "product": matrix.during(frame)}
            return
        history = History(result.graph, steps, self.terms.final)
        if self._views is None:
            final = accumulate(sum(step.final_counts.values()) for step in steps)
            name, pictures = "counts", map(counts, repeat(result.graph), steps, final)
        else:
            name, pictures = "map", self._views.pictures([*self._stops, self._stops[-1] + 1])
        for k, picture in enumerate(pictures):
            yield None, {name: picture, "history": history.at(min(k, len(steps) - 1))}


def _facts(step: Step) -> str:
    way = {"push": ", row by row", "pull": ", column by column"}.get(step.direction, "")
    return f"{step.direction}: {counted(step.edges_scanned, 'edge')} scanned{way}"


def _lines(listing: Listing | None) -> Any:
    return listing and listing.lines


def _origin(terms: Terms) -> str:
    sources = terms.query.sources
    return terms.name(sources[0]) if len(sources) == 1 else f"{len(sources):,} sources"


def _round(step: Step, last: Step | None, rounds: int) -> str:
    if not step.formula:
        return "Result"
    if last is None or step.round <= last.round + 1:
        return f"Round {step.round:,} of {rounds:,}"
    return f"Rounds {last.round + 1:,}–{step.round:,} of {rounds:,}"


def _note(result: ShortestPaths, log: Log | None) -> str:
    n = result.graph.n
    if log is None:
        return (
            f"This graph has {n:,} vertices. A trace keeps the vertices of each step only up to "
            f"{Log.VERTICES:,}, so this page shows counts."
        )
    cause = f"Past {DETAILED} vertices" if n > DETAILED else "In so long a run"
    note = f"{cause}, each vertex is a dot, and the matrix is left out."
    if log.thinned_from is not None:
        late = trace_of(result)[log.thinned_from].round
        note += f" From round {late:,} on, the trace has room only for what is new or final."
    return note
