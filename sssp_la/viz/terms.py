"""The words and numbers in which one run is told, so that one thing has one name everywhere."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ..display import one_line
from ..graph import inside
from ..results.laws import SIGNS
from ..results.paths import ShortestPaths, answer_of
from ..results.trace import Step
from .shapes import DETAILED, short_name, short_number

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
_NAMED = 4


class Terms:
    def __init__(self, result: ShortestPaths) -> None:
        self.result, self.query = result, answer_of(result).query
        self.laws, self._labels = self.query.semiring, inside(result.graph).labels
        unknown = f"Paths over {self.laws.name}", "value"
        self.subject, self.noun = _SUBJECTS.get(self.laws.name, unknown)
        if self.query.hops and self.laws.is_min_plus:
            self.subject, self.noun = "Hop counts", "hop count"
        self.improved = "improved" if self.laws.selects else "changed"
        steps = result.trace or ()
        #: What the loop calls the vertices whose value cannot change any more.
        self.final = _name_of_final(steps)
        self._names: dict[int, str] = {}
        self._digits: dict[float, int] = {}
        if result.graph.n <= DETAILED:
            for last, step in pairwise(steps):
                self._compare(last.distances, step.distances, 0)
                self._compare(last.distances, step.product, 1e-9)

    def number(self, x: float) -> str:
        """Short, but with enough digits that every change of d shows."""
        return short_number(x, self._digits.get(x, 3))

    def equals(self, *numbers: float) -> str:
        """The sign for an equation among these numbers, as they are written."""
        return "=" if all(math.isclose(self._written(x), x) for x in numbers) else "≈"

    def term(self, semiring: str, value: float, weight: float) -> str:
        """value ⊗ weight."""
        multiply, a, b = semiring.partition(".")[2], self.number(value), self.number(weight)
        if multiply not in SIGNS:
            return f"{multiply}({a}, {b})"
        return f"{a} {SIGNS[multiply]} {f'({b})' if weight < 0 else b}"

    def name(self, position: int) -> str:
        if position not in self._names:
            self._names[position] = one_line(self._labels.at(position))
        return self._names[position]

    def who(self, positions: np.ndarray | None, count: int = 0) -> str:
        """Some vertices for a sentence, by name if they are known."""
        if positions is None:
            return counted(count, "vertex", "vertices")
        names = [short_name(v) for v in self._labels.at(positions)]
        if names and names[0].lstrip("-").isdigit():  # a bare number would read as a value
            names[0] = f"{'vertex' if len(names) == 1 else 'vertices'} {names[0]}"
        return joined(names) or "no vertex"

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
    """The name of a mask that shuts out just what is final whenever it is used, if one does."""
    agrees, final = dict[str, bool](), 0
    for step in steps:
        for x in step.state.variables if step.state else ():
            if x.kind == "mask" and step.mask == f"¬{x.name}":
                agrees[x.name] = agrees.get(x.name, True) and x.value == final
        final += sum(step.final_counts.values())
    return next((name for name, always in agrees.items() if always and name[-2:] == "ed"), "final")
