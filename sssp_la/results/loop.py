"""What a trace keeps of the loop that ran: its text, its variables, and a log of its vertices."""

from array import array
from typing import Any, NamedTuple

import numpy as np


class Listing(NamedTuple):
    """The function, or the statement of a cell or a script, that holds a product."""

    #: The function's name; "" for a statement.
    name: str
    #: Each line's number and text, without the docstring and the common indent.
    lines: tuple[tuple[int, str], ...]
    #: The first and the last line of the outermost loop around the product.
    loop: tuple[int, int]
    #: The variables that this loop uses, but for those that it sets only after the product.
    names: frozenset[str]
    #: Those that it reads, but only after the product.
    later: frozenset[str]


class Variable(NamedTuple):
    name: str
    #: "number", "queue", "frontier", "mask", "vector" or "function".
    kind: str
    #: The number, the count of entries, or the first line of the function's docstring.
    value: Any
    #: The entries, on a small graph. A queue's values are its keys, best first.
    positions: np.ndarray | None = None
    values: np.ndarray | None = None


class State(NamedTuple):
    """The loop as it reached a round's first product."""

    variables: tuple[Variable, ...] = ()
    #: What the latest `S.open` was given, and whether that was since the last round.
    best: float | None = None
    rule: str = ""
    is_fresh: bool = False


class Log:
    """Which vertices each step offered, changed and made final, at two bytes for each."""

    KINDS = ("frontier", "improved", "final")
    #: The most vertices that it can tell apart.
    VERTICES = 5_000
    #: Past this many entries, it takes only what is reached for the first time or made final.
    _ROOM = 1_000_000

    def __init__(self) -> None:
        self._entries, self._starts = array("H"), array("I")
        #: The first step that was too late for a complete record, if any was.
        self.thinned_from: int | None = None

    def begin(self) -> None:
        """The next step begins."""
        if self.thinned_from is None and len(self._entries) > self._ROOM:
            self.thinned_from = len(self._starts)
        self._starts.append(len(self._entries))

    def add(self, kind: str, positions: np.ndarray) -> None:
        coded = positions + self.KINDS.index(kind) * self.VERTICES
        self._entries.frombytes(coded.astype(np.uint16).tobytes())

    def read(self, first: int, stop: int) -> dict[str, np.ndarray]:
        """The distinct positions of each kind in a range of steps."""
        end = self._starts[stop] if stop < len(self._starts) else len(self._entries)
        coded = np.unique(np.array(self._entries[self._starts[first] : end], np.int64))
        kinds, positions = np.divmod(coded, self.VERTICES)
        return {kind: positions[kinds == k] for k, kind in enumerate(self.KINDS)}
