"""What a trace keeps of the loop that ran: its code, its variables, and a log of its vertices."""

from array import array
from typing import Any, NamedTuple

import numpy as np


class Listing(NamedTuple):
    """The source code around a product: a function, or a statement of a notebook cell or script."""

    #: The function's name; "" for a statement.
    name: str
    #: Each line's number and text, without the docstring and the common indent.
    lines: tuple[tuple[int, str], ...]
    #: The first and the last line of the outermost loop around the product.
    loop: tuple[int, int]
    #: The variables that the loop uses, except those that it sets only after the product.
    names: frozenset[str]
    #: The variables that the loop reads only after the product.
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
    """The state of the loop just before the first product of a round."""

    variables: tuple[Variable, ...] = ()
    #: `best` and `rule` are the arguments of the latest `S.open`. `is_fresh` says whether that
    #: call came after the previous round.
    best: float | None = None
    rule: str = ""
    is_fresh: bool = False


class Log:
    """Records the vertices that each step expanded, improved and made final, in two bytes each."""

    KINDS = ("frontier", "improved", "final")
    #: The most vertices that a graph may have, for its positions to fit the log's entries.
    VERTICES = 5_000
    #: Past this many entries, only vertices that are first reached or made final are recorded.
    _ROOM = 1_000_000

    def __init__(self) -> None:
        self._entries, self._starts = array("H"), array("I")
        #: The first step whose record is incomplete because the log was full, or None.
        self.thinned_from: int | None = None

    def begin(self) -> None:
        """Start the record of the next step."""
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
