"""The internal interface of a `ShortestPaths`: the exact values, by position, and their routes."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..errors import NoPathError
from ..graph import inside
from .query import Query


@dataclass(eq=False)
class Answer:
    """What `answer_of(result)` gives."""

    query: Query
    #: The value at each position, in the type that the search worked in.
    d: np.ndarray
    #: A value of `d` that is no better than this means unreached.
    ceiling: float
    #: Gives the position before each, or -1, for at least the reached. It must pickle.
    find_parents: Callable[["Answer"], np.ndarray]
    #: Whether shortcuts regrouped the sums, so that floats may differ in their last bits.
    regrouped: bool = False

    @cached_property
    def reached(self) -> np.ndarray:
        return self.d < self.ceiling

    @cached_property
    def parents(self) -> np.ndarray:
        return self.find_parents(self)

    def exact(self, positions: np.ndarray) -> np.ndarray:
        return self.d[positions].astype(np.float64 if self.d.dtype.kind == "f" else np.int64)

    def column(self, positions: np.ndarray) -> np.ndarray:
        """The values for a file: floats with `inf`, or exact integers masked where unreached."""
        values, reached = self.exact(positions), self.reached[positions]
        if values.dtype.kind == "f":
            return np.where(reached, values, np.inf)
        return np.ma.array(values, mask=~reached)

    def at(self, position: int) -> float:
        distance: float = self.d.item(position)
        return distance if distance < self.ceiling else math.inf

    def route(self, v: Any) -> np.ndarray:
        """The positions on the way to a vertex."""
        labels = inside(self.query.graph).labels
        route = [labels.position(v)]
        if not self.reached[route[0]]:
            raise NoPathError(f"no path to {labels.at(route[0])!r}{self._scope(route[0])}")
        while (parent := self.parents.item(route[-1])) >= 0:
            route.append(parent)
        return np.array(route[::-1])

    def summary(self, method: str) -> str:
        sources, d = self.query.sources, self.d[self.reached]
        origin = f"{len(sources):,} sources"
        if len(sources) == 1:
            origin = repr(inside(self.query.graph).labels.at(sources[0]))
        farthest = f", farthest {d.max().item()}" if len(d) else ""
        return (
            f"from {origin} by {method}: {len(d):,} of {len(self.d):,} vertices reached{farthest}"
        )

    def _scope(self, position: int) -> str:
        targets, cutoff = self.query.targets, self.query.cutoff
        if targets is not None and position not in targets:
            return " was found before the targets were; add it to the targets"
        return " exists" if cutoff is None else f" is within the cutoff of {cutoff}"


def ancestors(parents: np.ndarray) -> np.ndarray:
    """Where following the parents ends: at a root, or somewhere on a loop."""
    ancestor = np.where(parents < 0, np.arange(len(parents)), parents)
    for _ in range(len(parents).bit_length()):
        ancestor, last = ancestor[ancestor], ancestor
        if np.array_equal(ancestor, last):
            break
    return ancestor
