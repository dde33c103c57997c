"""What a single-source call asks for, and the checks on its arguments."""

import math
import os
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from numbers import Integral, Real
from typing import Any, TypedDict

import numpy as np

from ..errors import NegativeWeightError, ParameterError, VertexError
from ..graph import Graph, inside
from ..graph.adjacency import select_values


class Options(TypedDict, total=False):
    """The keywords that every single-source call takes."""

    #: One vertex or several. The run stops once their distances are final.
    targets: Any
    #: Vertices farther than this are left unreached.
    cutoff: float | None
    #: The most threads that GraphBLAS may use.
    threads: int | None
    #: Record every step in the result's `trace`.
    trace: bool
    #: Show a progress bar.
    progress: bool


@dataclass(frozen=True)
class Query:
    """Sources and targets are sorted, distinct positions. `hops` counts every edge as 1."""

    graph: Graph
    sources: np.ndarray
    targets: np.ndarray | None = None
    cutoff: float | None = None
    hops: bool = False

    @classmethod
    def checked(cls, graph: Graph, s: Any, options: Options, hops: bool = False) -> "Query":
        check_keywords(options)
        sources = np.unique(inside(graph).labels.positions(s, "source"))
        if not len(sources):
            raise VertexError("no source was given; pass a vertex, or a list of them")
        targets = options.get("targets")
        if targets is not None:
            targets = np.unique(inside(graph).labels.positions(targets, "target"))
        signed = not hops and inside(graph).edges.lightest < 0
        return cls(graph, sources, targets, checked_cutoff(options.get("cutoff"), signed), hops)


def check_keywords(options: Mapping[str, Any], advice: str = "") -> None:
    if unknown := sorted(options.keys() - Options.__optional_keys__):
        raise TypeError(
            f"unexpected keyword argument {unknown[0]!r}; "
            f"the common options are {', '.join(Options.__annotations__)}{advice}"
        )


def checked_cutoff(cutoff: Any, signed: bool) -> float | None:
    """None for no cutoff. Only a graph with negative weights, `signed`, can use one below 0."""
    if cutoff is None:
        return None
    number = real_number("cutoff", cutoff)
    if number == -math.inf or (number < 0 and not signed):
        raise ParameterError(f"cutoff must be 0 or more; got {cutoff!r}")
    return None if number == math.inf else number


def checked_threads(threads: Any) -> int | None:
    # OpenMP ends the process when it cannot start the threads that it is asked for.
    most = 4 * (os.cpu_count() or 1)
    return None if threads is None else min(positive_integer("threads", threads), most)


def real_number(name: str, value: Any) -> float:
    """The value as a Python int or float, never NaN."""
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


def refuse_negative_weights(graph: Graph, method: str) -> None:
    if inside(graph).edges.lightest < 0:
        lightest = select_values(inside(graph).edges.matrix, "<=", inside(graph).edges.lightest)
        tails, heads, _ = lightest.to_coo()
        edge = tuple(inside(graph).labels.at([tails[0], heads[0]]))
        raise NegativeWeightError(
            f"{method} needs weights of 0 or more, but edge {edge} has weight "
            f"{inside(graph).edges.lightest}; use bellman_ford, or let shortest_paths choose"
        )
