"""What one matrix-vector product did."""

from typing import NamedTuple

import numpy as np

from ..graph import Adjacency
from .raw import Entries


class Product(NamedTuple):
    """The one record from which statistics, progress and traces are all made."""

    semiring: str
    #: "push" walks the rows of the frontier; "pull" walks the columns of the mask.
    direction: str
    matrix: Adjacency
    frontier: np.ndarray
    #: The mask's complement: True where the result may have no entry. None for no mask.
    closed: np.ndarray | None
    result: Entries
    improved: np.ndarray
    #: The number of entries in the rows that were walked.
    scanned: int
