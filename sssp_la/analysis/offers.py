"""One push that only asks a question about an answer. It changes no vector of a search."""

import numpy as np

from ..graph.adjacency import Adjacency, Entries
from ..kernels.direction import PLAIN_PUSH
from ..kernels.shares import kernel_for


def offers_from(
    A: Adjacency, tails: np.ndarray, d: np.ndarray, semiring: str, may_wrap: bool = False
) -> Entries:
    """The best offer that these tails make to each of their neighbours, given their values in d."""
    kernel = kernel_for(A, semiring, d.dtype, A.n, may_wrap)
    return kernel.multiply(tails.copy(), d, A, PLAIN_PUSH)
