"""The arrays that every reader returns, together with a record of how the input was read."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from ..display import one_line

_LISTED = 12
#: The bits of `Edges.ways`, for a link that goes from its tail to its head, and the other way.
FORTH, BACK = 1, 2


@dataclass(frozen=True)
class Reading:
    """The choices that a reader made, in words for the user.

    An empty string means that the format left nothing to choose.
    """

    format: str
    ends: str = ""
    weight: str = ""
    direction: str = ""
    passed_over: tuple[str, ...] = ()


@dataclass(frozen=True)
class Edges:
    """The links of an input, before they are validated and merged into the edges of a `Graph`.

    Link k goes from `tails[k]` to `heads[k]`, which are positions in `range(n)`. Several links may
    have the same two ends.
    """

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
    #: How the input was read. This is None for a matrix in memory, which leaves nothing to choose.
    reading: Reading | None = None
    #: Other names that the file gives to some vertices, with their positions.
    aliases: dict[Hashable, int] | None = None
    #: Which ways each link goes, as the bits `FORTH` and `BACK`. None if all go the same way.
    ways: np.ndarray | None = None
    #: The weights from head to tail, if the input gives separate weights for that direction. `ways`
    #: must then be set too.
    back_weights: np.ndarray | None = None
    #: The input's numeric columns or attributes by name, other than the ends and "weight".
    columns: Mapping[Hashable, np.ndarray] = field(default_factory=dict)

    def arcs(self) -> tuple["Edges", np.ndarray | slice]:
        """Split each link into one directed link for each direction in which the link goes.

        The second result is an index that gives, for each new link, the link that it came from.
        """
        if self.ways is None:
            return self, slice(None)
        forth, back = np.flatnonzero(self.ways & FORTH), np.flatnonzero(self.ways & BACK)
        tails = np.append(self.tails[forth], self.heads[back])
        heads = np.append(self.heads[forth], self.tails[back])
        if (weights := self.weights) is not None:
            returning = weights if self.back_weights is None else self.back_weights
            weights = np.append(weights[forth], returning[back])
        arcs = replace(self, tails=tails, heads=heads, weights=weights)
        return replace(arcs, ways=None, back_weights=None, columns={}), np.append(forth, back)

    def noted(self, *passed_over: str, **choices: str) -> Self:
        """Return a copy whose `reading` also records these ignored parts and these choices."""
        reading = self.reading or Reading("")
        more = reading.passed_over + passed_over
        return replace(self, reading=replace(reading, passed_over=more, **choices))

    def described(self, undirected: bool) -> str | None:
        """Return the line that tells the user how the input was read.

        `undirected` says whether the caller asked for an undirected graph, which overrides the
        input.
        """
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
