"""The internal interface of a `ShortestPaths`: the exact values, by position, and their routes."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._cached import cached_property
from ..errors import NoPathError, ParameterError
from ..graph import inside
from .query import Query


@dataclass(eq=False)
class Answer:
    """The exact values behind a `ShortestPaths`. Other packages get it from `answer_of(result)`."""

    query: Query
    #: The value at each position, in the type that the search worked in.
    d: np.ndarray
    #: A vertex is unreached if its value in `d` is no better than this.
    ceiling: float
    #: Gives the position of each reached vertex's parent, or -1 if the vertex has none.
    find_parents: Callable[["Answer"], np.ndarray]
    #: Whether shortcuts regrouped the sums, so that floats may differ in their last bits.
    regrouped: bool = False
    #: Gives the same route as the parents would, but more cheaply. It may give up and return None.
    find_route: Callable[["Answer", int], list[int] | None] | None = None
    #: Gives the `Ties` of `analysis.ties`.
    find_ties: Callable[["Answer"], Any] | None = None
    #: Gives the answer of a plain search from the same sources, which has no targets and makes its
    #: sums in order. That search goes at least as far as this one did.
    search_again: Callable[["Answer"], "Answer"] | None = None
    #: For each closed source that a route reaches before its offset, the vertex before it on that
    #: route. `departing` is then the answer in which those sources have their offsets instead.
    arrivals: dict[int, int] = field(default_factory=dict)
    departing: "Answer | None" = None

    @cached_property
    def reached(self) -> np.ndarray:
        reached: np.ndarray = self.query.semiring.beats(self.d, self.ceiling)
        return reached

    @cached_property
    def parents(self) -> np.ndarray:
        if not (laws := self.query.semiring).selects:
            raise ParameterError(f"under {laws.name} a value sums many routes, so none is its own")
        return self.find_parents(self)

    @cached_property
    def ties(self) -> Any:
        if self.find_ties is None:
            raise ParameterError("this result keeps no ties; ask shortest_paths for one that does")
        return self.find_ties(self)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """An answer that the second release pickled lacks the later fields."""
        vars(self).update({"arrivals": {}} | state)

    def exact(self, positions: np.ndarray) -> np.ndarray:
        return self.d[positions].astype(
            {"f": np.float64, "b": bool}.get(self.d.dtype.kind, np.int64)
        )

    def column(self, positions: np.ndarray) -> np.ndarray:
        """The values for a file: floats with `inf`, or exact integers masked where unreached."""
        values, reached = self.exact(positions), self.reached[positions]
        if not (laws := self.query.semiring).is_min_plus or values.dtype.kind == "f":
            return np.where(reached, values, np.float64(laws.zero))
        return np.ma.array(values, mask=~reached)

    def at(self, position: int) -> float:
        value: float = self.d.item(position)
        if not (laws := self.query.semiring).beats(value, self.ceiling):
            return laws.zero
        is_whole = type(value) is float and inside(self.query.graph).numbers.integral
        return int(value) if is_whole and abs(value) <= 2**53 and value % 1 == 0 else value

    def end(self, v: Any) -> int:
        """Return the position of the vertex v. Raises `NoPathError` if v was not reached."""
        labels = inside(self.query.graph).labels
        if not self.query.semiring.beats(self.d[end := labels.position(v)], self.ceiling):
            raise NoPathError(f"no path to {labels.at(end)!r}{self._scope(end)}")
        return end

    def route(self, v: Any) -> np.ndarray:
        """Return the positions on the route to the vertex v, with the source first."""
        route = [self.end(v)]
        if self.departing is not None:
            last = self.arrivals.get(route[0], route[0])
            before = self.departing.route(inside(self.query.graph).labels.at(last))
            return before if last == route[0] else np.append(before, route)
        if (
            self.find_route
            and "parents" not in vars(self)
            and (way := self.find_route(self, route[0]))
        ):
            return np.array(way)
        while (parent := self.parents.item(route[-1])) >= 0:
            route.append(parent)
        if route[-1] not in self.query.sources:
            raise self.unfinished(route[-1])
        return np.array(route[::-1])

    def origins(self) -> np.ndarray:
        """The position at which the route to each vertex starts."""
        if self.departing is None:
            return ancestors(self.parents)
        origins = ancestors(self.departing.parents)
        origins[list(self.arrivals)] = origins[list(self.arrivals.values())]
        return origins

    def unfinished(self, position: int) -> ParameterError:
        return ParameterError(
            f"no route gives {inside(self.query.graph).labels.at(position)!r} its value, so the "
            "search ended before its values were final; run its loop until nothing changes"
        )

    def summary(self, method: str) -> str:
        sources, d = self.query.sources, self.d[self.reached]
        origin = f"{len(sources):,} sources"
        if len(sources) == 1:
            origin = repr(inside(self.query.graph).labels.at(sources[0]))
        farthest = f", farthest {d.max().item()}" if len(d) else ""
        if not (laws := self.query.semiring).is_min_plus:
            method, farthest = f"{method} over {laws.name}", ""
        return (
            f"from {origin} by {method}: {len(d):,} of {len(self.d):,} vertices reached{farthest}"
        )

    def _scope(self, position: int) -> str:
        targets, cutoff = self.query.targets, self.query.cutoff
        if targets is not None and position not in targets:
            return " was found before the targets were; add it to the targets"
        return " exists" if cutoff is None else f" is within the cutoff of {cutoff}"


def ancestors(parents: np.ndarray) -> np.ndarray:
    """Follow the parents from each vertex to its root, or to some vertex on a cycle of parents."""
    ancestor = np.where(parents < 0, np.arange(len(parents)), parents)
    for _ in range(len(parents).bit_length()):
        ancestor, last = ancestor[ancestor], ancestor
        if np.array_equal(ancestor, last):
            break
    return ancestor
