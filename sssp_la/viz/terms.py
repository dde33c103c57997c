"""The words and numbers that describe a run, so that each thing has the same name everywhere."""

import math
from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise
from typing import Any

import numpy as np

from .._cached import cached_property
from ..display import one_line
from ..errors import SSSPError
from ..graph import inside
from ..results.laws import SIGNS
from ..results.paths import ShortestPaths, answer_of
from ..results.trace import Step
from .reference import extended, is_backward
from .shapes import DETAILED, short_names, short_number

#: What a search over each semiring finds, and what one of its values is called.
_SUBJECTS = {
    "min.plus": ("Shortest paths", "distance"),
    "max.min": ("Widest paths", "width"),
    "min.max": ("Minimax paths", "heaviest edge"),
    "max.times": ("Most reliable paths", "reliability"),
    "max.plus": ("Longest paths", "length"),
    "any.pair": ("Reachability", "reachability"),
    "plus.times": ("Sums over all routes", "sum"),
}
#: A sentence names this many vertices, and counts the rest.
_NAMED = 4
#: Up to this many vertices, a shortened name is compared with the names of all the others.
_COMPARED = 5_000


class Terms:
    def __init__(self, result: ShortestPaths) -> None:
        self.result, self.query = result, answer_of(result).query
        self.laws, self._labels = self.query.semiring, inside(result.graph).labels
        unknown = f"Paths over {self.laws.name}", "value"
        self.subject, self.noun = _SUBJECTS.get(self.laws.name, unknown)
        if self.query.hops and self.laws.is_min_plus:
            self.subject, self.noun = "Hop counts", "hop count"
        steps = result.trace or ()
        #: The verb for a change of d. Counts alone do not show whether an overwrite was a gain.
        self.improved = "improved"
        is_counted = result.graph.n > DETAILED or any(step.improved is None for step in steps)
        if not self.laws.selects or (is_counted and any(map(self._may_worsen, steps))):
            self.improved = "changed"
        #: Whether the loop follows the edges backwards, so that its routes lead to the sources.
        self.is_backward = is_backward(result)
        #: The positions on the negative cycle that ended the search, if one did.
        self.cycle: list[int] = []
        if steps and steps[-1].cycle is not None:
            self.cycle = steps[-1].cycle.tolist()
        #: What the loop calls the vertices whose value cannot change any more.
        self.final = _name_of_final(steps)
        self._names: dict[int, str] = {}
        self._digits: dict[float, int] = {}
        if result.graph.n <= DETAILED:
            for last, step in pairwise(steps):
                self._compare(last.distances, step.distances, 0)
                self._compare(last.distances, step.product, 1e-9)

    @cached_property
    def short_names(self) -> list[str]:
        """The name of each vertex, as the pictures write it."""
        return short_names(self.result.graph.labels.tolist())

    @cached_property
    def routes(self) -> dict[int, list[int]]:
        """The result's route to each of the first few targets, for those that have a route."""
        answer, found = answer_of(self.result), {}
        if self.query.targets is not None and not self.cycle and not self.is_backward:
            for target in self.query.targets[:_NAMED].tolist():
                with suppress(SSSPError):  # The target is unreached, or no route has its value.
                    found[target] = answer.route(self._labels.at(target)).tolist()
        return found

    @cached_property
    def adapts(self) -> bool:
        """Whether Δ or ρ changes during the run, so that the parameter describes no one step."""
        states = (step.state for step in self.result.trace or () if step.state)
        own = {x.value for s in states for x in s.variables if x[:2] == ("delta", "number")}
        return len(own) > 1 or (not own and bool(self.result.stats.get("adaptive")))

    def short(self, positions: Any) -> list[str]:
        """The shortened names of the vertices at these positions."""
        if self.result.graph.n <= _COMPARED:
            return [self.short_names[k] for k in positions]
        return short_names(self._labels.at(np.asarray(positions, np.int64)))

    def one(self, position: int) -> str:
        """The name of one vertex, for use in a sentence."""
        return self.who(np.array([position]))

    def number(self, x: float) -> str:
        """Write a number briefly, but with enough digits that every change of d shows."""
        return short_number(x, self._digits.get(x, 3))

    def equals(self, *numbers: float) -> str:
        """The sign for an equation among these numbers, as they are written."""
        return "=" if all(math.isclose(self._written(x), x) for x in numbers) else "≈"

    def term(self, semiring: str, value: float, weight: float) -> str:
        """Write the offer along one edge, such as "5 + 3"."""
        multiply, a, b = semiring.partition(".")[2], self.number(value), self.number(weight)
        if multiply not in SIGNS:
            return f"{multiply}({a}, {b})"
        return f"{a} {SIGNS[multiply]} {f'({b})' if weight < 0 else b}"

    def offer(self, value: float, weight: float) -> str:
        """Write an offer with its result, such as "5 + 3 = 8"."""
        result = float(extended(self.laws.multiply, value, weight))
        sign = self.equals(value, weight, result)
        return f"{self.term(self.laws.name, value, weight)} {sign} {self.number(result)}"

    def name(self, position: int) -> str:
        if position not in self._names:
            self._names[position] = one_line(self._labels.at(position))
        return self._names[position]

    def who(self, positions: np.ndarray | None, count: int = 0) -> str:
        """Name some vertices for a sentence, or give their count if the positions are unknown."""
        if positions is None:
            return counted(count, "vertex", "vertices")
        names = self.short(positions[: _NAMED + 1])
        if len(positions) > len(names):
            names[_NAMED] = f"{len(positions) - _NAMED:,} more"
        if names and names[0].lstrip("-").isdigit():  # a bare number would read as a value
            names[0] = f"{'vertex' if len(names) == 1 else 'vertices'} {names[0]}"
        return joined(names) or "no vertex"

    def _may_worsen(self, step: Step) -> bool:
        """Whether the step may have made d worse, by an overwrite or by an assignment."""
        accumulators = {p.accumulator for p in step.products if p.target == "d"}
        if step.worsened is not None or accumulators - {self.laws.add}:
            return True
        is_assigned = bool(step.products and step.improved_count and not accumulators)
        return is_assigned and step.improved is None

    def _compare(self, old: np.ndarray | None, new: np.ndarray | None, noise: float) -> None:
        """Give each two numbers that differ the digits that put them in the right order."""
        if old is None or new is None:
            return
        for k in np.flatnonzero(~np.isclose(old, new, noise, 0)):
            low, high = sorted((old.item(k), new.item(k)))
            for digits in range(4, 18):
                if self._written(low) < self._written(high):
                    break
                self._digits |= {x: max(self._digits.get(x, 3), digits) for x in (low, high)}

    def _written(self, x: float) -> float:
        return float(self.number(x).replace("∞", "inf"))


def counted(count: int, one: str, several: str = "") -> str:
    return f"{count:,} {one if count == 1 else several or one + 's'}"


def joined(items: Sequence[str], most: int = _NAMED) -> str:
    if len(items) > most + 1:
        items = [*items[:most], f"{len(items) - most:,} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def _name_of_final(steps: Sequence[Step]) -> str:
    """The name of a mask that always forbids exactly the final vertices, or else "final" itself."""
    agrees, final = dict[str, bool](), 0
    for step in steps:
        for x in step.state.variables if step.state else ():
            if x.kind == "mask" and step.mask == f"¬{x.name}":
                agrees[x.name] = agrees.get(x.name, True) and x.value == final
        final += sum(step.final_counts.values())
    return next((name for name, always in agrees.items() if always and name[-2:] == "ed"), "final")
