"""What every reader returns: plain arrays, not yet validated as a graph, and how they were read."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ..display import one_line

_LISTED = 12


@dataclass(frozen=True)
class Reading:
    """The choices that a reader made, in words. An empty one was the format's own."""

    format: str
    ends: str = ""
    weight: str = ""
    direction: str = ""
    passed_over: tuple[str, ...] = ()


@dataclass(frozen=True)
class Edges:
    """The edges `tails[k] → heads[k]`, as positions in `range(n)`, repeats included."""

    n: int
    tails: np.ndarray
    heads: np.ndarray
    #: None when the input has no weights. Integers stay integers.
    weights: np.ndarray | None = None
    #: The name of each position (int64 or object), or None when vertices are just numbered.
    labels: np.ndarray | None = None
    #: The number that the file gives to position 0, when there are no labels.
    first_id: int = 0
    #: False when each listed edge stands for both directions.
    directed: bool = True
    #: The sorted positions that no route may pass through. None when there are none.
    no_through: np.ndarray | None = None
    #: None for a matrix, which leaves nothing to choose.
    reading: Reading | None = None

    def noted(self, *passed_over: str, **choices: str) -> Self:
        """The same edges, with more said about their reading."""
        reading = self.reading or Reading("")
        more = reading.passed_over + passed_over
        return replace(self, reading=replace(reading, passed_over=more, **choices))

    def described(self, undirected: bool) -> str | None:
        """The reading in one line. `undirected` is the caller's wish, which outranks the data."""
        if (reading := self.reading) is None:
            return None
        direction = reading.direction or ("directed" if self.directed else "undirected")
        weight = f"weight {reading.weight}" if reading.weight else "weights as written"
        parts = [
            f"read as {reading.format}",
            reading.ends,
            "undirected, as asked" if undirected else direction,
            "every edge counts as 1" if self.weights is None else weight,
            reading.passed_over and f"passed over {listed(reading.passed_over)}",
        ]
        return one_line("; ".join(part for part in parts if part))


def listed(things: tuple[str, ...] | list[str]) -> str:
    return ", ".join([*things[:_LISTED], *["…"] * (len(things) > _LISTED)])
