"""What every reader returns: plain arrays, not yet validated as a graph."""

from dataclasses import dataclass

import numpy as np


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
