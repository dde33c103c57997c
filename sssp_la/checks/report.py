"""The report that `verify` and `certify` return."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..graph import Graph, inside
from ..printable import printable

_NAMED = 5


@dataclass(frozen=True, repr=False)
class Report:
    """The outcome of `verify` or `certify`, which counts as true if the answer is right.

    Printing the report says what was checked, or which vertices are wrong and why.

    Attributes
    ----------
    count
        The number of vertices that fail the check.
    vertices
        The labels of the first five vertices that fail the check.
    """

    #: How many vertices fail the check.
    count: int
    #: The labels of the first few vertices that fail the check.
    vertices: list[Hashable]
    _text: str

    def __bool__(self) -> bool:
        return not self.count

    def __str__(self) -> str:
        return printable(self._text)

    def __repr__(self) -> str:
        return f"<Report: {self._text}>"


def passed(text: str) -> Report:
    return Report(0, [], text)


def failed(
    graph: Graph, what: str, wrong: np.ndarray, why: Callable[[int], str], note: str = ""
) -> Report:
    """Make the report for the wrong vertices, whose positions are in `wrong`.

    `why(v)` must return the words that complete the sentence "vertex v …".
    """
    first = wrong[:_NAMED].tolist()
    vertices = inside(graph).labels.at(first)
    reasons = [f"vertex {vertex!r} {why(k)}" for vertex, k in zip(vertices, first, strict=True)]
    more = ["…"] if len(wrong) > _NAMED else []
    heading = f"wrong {what} at {len(wrong):,} of {graph.n:,} vertices"
    return Report(len(wrong), vertices, f"{heading}: {'; '.join(reasons + more)}{note}")


def numeral(value: Any) -> str:
    """The shortest text that reads back as the value."""
    return str(value).removesuffix(".0")
