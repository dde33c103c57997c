"""What a single-source call asks for, and the checks on its arguments."""

import math
import os
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from numbers import Integral, Real
from typing import Any, TypedDict

import numpy as np

from .._cached import cached_property
from ..errors import NegativeWeightError, ParameterError
from ..graph import Adjacency, Graph, inside
from ..graph.reweighting import in_numbers, summed_by
from ..graph.through import ThroughRule, allowed_edges, has_closed_vertices
from .laws import MIN_PLUS, Laws
from .starts import checked_starts, numbers_for_offsets


class Options(TypedDict, total=False):
    """The keyword options that every single search takes."""

    #: One vertex or several. The run stops once their distances are final.
    targets: Any
    #: Vertices farther than this are left unreached.
    cutoff: float | None
    #: Count every edge as 1.
    unweighted: bool
    #: "push", "pull", or "auto" to choose for each product.
    direction: str
    #: The most threads that GraphBLAS may use.
    threads: int | None
    #: Record every step in the result's `trace`.
    trace: bool
    #: Show a progress bar.
    progress: bool


@dataclass(frozen=True)
class Query:
    """The checked arguments of a search. `hops` says that every edge counts as 1.

    The sources and the targets are sorted, distinct positions. In `Searches`, the sources are in
    the order of the rows instead.
    """

    graph: Graph
    sources: np.ndarray
    targets: np.ndarray | None = None
    cutoff: float | None = None
    hops: bool = False
    semiring: Laws = MIN_PLUS
    #: The value that each source starts with, if the caller or the loop gave such values.
    offsets: np.ndarray | None = None
    #: The caller's graph, if `graph` is another form of it, for the semiring or the offsets.
    given: Graph | None = None

    @property
    def original(self) -> Graph:
        return self.given or self.graph

    def edges(self, backward: bool = False, needed: np.ndarray | None = None) -> Adjacency:
        """The edges that the routes of this search may take. See `allowed_edges`."""
        return allowed_edges(self.graph, self.sources, backward, needed)

    @property
    def rule(self) -> ThroughRule:
        """Says which vertices the routes of this search may leave, and which they may enter."""
        return ThroughRule(self.graph, self.sources)

    @property
    def late_closed_sources(self) -> np.ndarray:
        """The closed sources that another source's route may reach before their own offset."""
        if self.offsets is None or not has_closed_vertices(self.graph):
            return self.sources[:0]
        best = self.offsets.max() if self.semiring.add == "max" else self.offsets.min()
        is_open = self.rule.may_enter(self.sources)
        return self.sources[~is_open & (self.offsets != best)]

    @cached_property
    def never_gains(self) -> bool:
        """Whether no edge can make a route better. Only then can a value be final early."""
        return self.semiring.never_gains(*((1, 1) if self.hops else self.graph.weight_range))

    @property
    def starts(self) -> Any:
        """The value of each source at the start, or the one value that they all have."""
        return self.semiring.one if self.offsets is None else self.offsets

    @property
    def has_offsets(self) -> bool:
        return bool(np.any(self.starts != self.semiring.one))

    def of_row(self, row: int) -> "Query":
        """The query of one of many searches, as a single search without a cutoff."""
        return Query(
            self.graph, self.sources[row : row + 1], hops=self.hops, semiring=self.semiring
        )

    def roots(self, d: np.ndarray) -> np.ndarray:
        """The sources that still have their starting value, and so begin routes."""
        return self.sources[d[self.sources] == self.starts]

    @classmethod
    def checked(cls, graph: Graph, s: Any, options: Options, semiring: Laws = MIN_PLUS) -> "Query":
        """Check the arguments of a single search from the vertex or vertices `s`."""
        check_keywords(options)
        sources, offsets = checked_starts(graph, s, semiring)
        query = cls.of_positions(graph, sources, options, semiring, offsets)
        if len(sources) == 1 or not semiring.selects:
            return query
        if not semiring.is_min_plus and len(query.late_closed_sources):
            raise ParameterError(
                f"under {semiring.name}, a closed source cannot have a worse offset than another "
                "source; search from each source alone"
            )
        if not query.never_gains and not query.rule.may_enter(sources).all():
            raise ParameterError(
                "where an edge can improve a route, a source that is closed to through traffic "
                "could both start one route and end a better one; search from each source alone"
            )
        return query

    @classmethod
    def of_positions(
        cls,
        graph: Graph,
        sources: np.ndarray,
        options: Options,
        semiring: Laws,
        offsets: np.ndarray | None = None,
    ) -> "Query":
        """Check the options, and check that the semiring allows the graph's weights."""
        check_keywords(options)
        targets, cutoff = options.get("targets"), options.get("cutoff")
        hops = bool(options.get("unweighted"))
        if targets is not None:
            targets = np.unique(inside(graph).labels.positions(targets, "target"))
        if semiring.is_min_plus:
            starts_below_0 = offsets is not None and offsets.min() < 0
            cutoff = checked_cutoff(
                cutoff, starts_below_0 or (not hops and graph.weight_range[0] < 0)
            )
        else:
            cutoff = _checked_limits(semiring, cutoff, targets)
        searched = graph_to_search(graph, semiring, hops, offsets)
        if not hops:
            check_weights(searched, semiring, in_floats=not semiring.is_min_plus)
        given = None if searched is graph else graph
        return cls(searched, sources, targets, cutoff, hops, semiring, offsets, given)


def graph_to_search(
    graph: Graph, semiring: Laws, hops: bool = False, offsets: np.ndarray | None = None
) -> Graph:
    """Return the form of the graph that this search needs.

    Parallel links are combined by the semiring's sum, and the number type can hold the offsets.
    """
    adds_weights = semiring.add == "plus" and semiring.multiply == "times" and not hops
    if semiring.add == "max" or adds_weights:
        return summed_by(graph, semiring.add)
    if offsets is None or hops or not semiring.is_min_plus:
        return graph
    numbers = numbers_for_offsets(graph, hops, offsets)
    return graph if numbers == inside(graph).numbers else in_numbers(graph, numbers)


def _checked_limits(semiring: Laws, cutoff: Any, targets: Any) -> float | None:
    if targets is not None and not semiring.selects:
        raise ParameterError(
            f"under {semiring.name} a value sums all routes, and is not final before the search "
            "ends; leave targets out"
        )
    if cutoff is None:
        return None
    if semiring.add not in ("min", "max"):
        raise ParameterError(f"{semiring.name} ranks no route above another; leave the cutoff out")
    if semiring.beats(number := real_number("cutoff", cutoff), semiring.one):
        raise ParameterError(f"under {semiring.name}, a cutoff of {cutoff} shuts out the source")
    return number


def checked_direction(direction: Any) -> str:
    if direction is not None and direction not in ("auto", "push", "pull"):
        raise ParameterError(f"direction must be 'auto', 'push' or 'pull'; got {direction!r}")
    return direction or "auto"


def check_keywords(options: Mapping[str, Any], advice: str = "") -> None:
    if unknown := sorted(options.keys() - Options.__optional_keys__):
        raise TypeError(
            f"unexpected keyword argument {unknown[0]!r}; "
            f"the common options are {', '.join(Options.__annotations__)}{advice}"
        )


def checked_cutoff(cutoff: Any, signed: bool) -> float | None:
    """Return None for no cutoff. A cutoff below 0 needs a `signed` graph, with negative weights."""
    if cutoff is None:
        return None
    number = real_number("cutoff", cutoff)
    if number == -math.inf or (number < 0 and not signed):
        raise ParameterError(f"cutoff must be 0 or more; got {cutoff!r}")
    return None if number == math.inf else number


def checked_threads(threads: Any) -> int | None:
    if threads is None:
        return None
    # OpenMP ends the process when it cannot start the threads that it is asked for.
    return min(positive_integer("threads", threads), 4 * (os.cpu_count() or 1))


def real_number(name: str, value: Any) -> float:
    """Return the value as a Python int or float. Refuse NaN, and anything but a number."""
    if type(value) in (int, float) and abs(value) < 1e300:  # Loops call this in every round.
        return value
    if isinstance(value, np.ndarray) and value.size == 1:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, Real | Decimal) or value != value:
        raise ParameterError(f"{name} must be a number; got {value!r}")
    if not isinstance(value, Integral):
        return float(value)
    whole = int(value)
    return whole if whole.bit_length() < 1024 else math.inf if whole > 0 else -math.inf


def positive_number(name: str, value: Any) -> float:
    if (number := real_number(name, value)) <= 0:
        raise ParameterError(f"{name} must be greater than 0; got {value!r}")
    return number


def positive_integer(name: str, value: Any) -> int:
    number = real_number(name, value)
    if not 1 <= number < math.inf or number != int(number):
        raise ParameterError(f"{name} must be a whole number, 1 or more; got {value!r}")
    return int(number)


def refuse_negative_weights(
    graph: Graph, method: str, advice: str = "use bellman_ford, or let shortest_paths choose"
) -> None:
    if (lightest := graph.weight_range[0]) < 0:
        raise NegativeWeightError(
            f"{method} needs weights of 0 or more, but {_edge_with(graph, lightest)}; {advice}"
        )


def check_weights(graph: Graph, semiring: Laws, in_floats: bool) -> None:
    (least, greatest), is_integer = semiring.weights, inside(graph).numbers.integral
    for weight in (
        graph.weight_range if graph.nedges and semiring.multiply not in ("pair", "first") else ()
    ):
        if not least <= weight <= greatest:
            error = NegativeWeightError if weight < 0 == least else ParameterError
            span = f"of {least} or more" if greatest == math.inf else f"from {least} to {greatest}"
            raise error(f"{semiring.name} needs weights {span}, but {_edge_with(graph, weight)}")
        if in_floats and is_integer and abs(weight) > 2**53:
            raise ParameterError(
                f"{semiring.name} works in float64 here, which rounds integers past 2**53, and "
                f"{_edge_with(graph, weight)}; scale the weights down, or make them floats"
            )


def require_route_values(semiring: Laws) -> None:
    """Refuse the semirings that serve for single products, but give no value to a whole route."""
    if semiring.multiply == "second":
        raise ParameterError(
            f"{semiring.name} keeps only the weight of the last edge, so it gives no value to a "
            "route; write a loop with sssp_la.algebra"
        )
    if semiring.multiply == "pair" and not semiring.selects:
        raise ParameterError(
            f"{semiring.name} counts the edges from one frontier, and not routes; to count "
            "routes, use plus_times on Graph(A, weight=None)"
        )


def _edge_with(graph: Graph, weight: float) -> str:
    parts = inside(graph)
    return f"edge {tuple(parts.labels.at(parts.edges.edge_with(weight)))} has weight {weight}"
