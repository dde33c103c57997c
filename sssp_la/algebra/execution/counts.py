"""The work that a search has done so far."""

from collections import defaultdict

import numpy as np

from ... import tuning
from ...graph import Adjacency


class Counts:
    __slots__ = ("_room", "_scanned", "_uncounted", "expansions", "products", "rounds")

    def __init__(self) -> None:
        #: A round is one frontier multiplied. It has two products if they write to two vectors.
        self.products = self.rounds = 0
        #: How often an entry of a frontier has offered a new value to its neighbours.
        self.expansions = 0
        self._scanned = 0
        #: Counting the edges of one small frontier costs as much as counting those of many. Such
        #: frontiers therefore wait here, for each matrix, until `_room` is used up.
        self._uncounted: dict[Adjacency, list[np.ndarray]] = defaultdict(list)
        self._room = tuning.COUNTING_BATCH

    def add_scanned(self, entries: int) -> None:
        self._scanned += entries

    def add_push(self, A: Adjacency, frontier: np.ndarray) -> None:
        """Note that these rows of A have been walked."""
        self._uncounted[A].append(frontier)
        self._room -= len(frontier) + 16
        if self._room < 0:
            self.scanned()

    def scanned(self) -> int:
        """The number of entries in all the rows that the products have walked."""
        while self._uncounted:
            A, frontiers = self._uncounted.popitem()
            self._scanned += int(A.degrees.take(np.concatenate(frontiers), mode="clip").sum())
        self._room = tuning.COUNTING_BATCH
        return self._scanned
