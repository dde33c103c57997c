"""The relaxation step, d min= f min.+ A, as a push or as a pull."""

import math

import numpy as np
from graphblas import semiring

from ..graph import Adjacency
from .product import Product
from .raw import Entries, Products

#: A mask or a pull takes a pass over all vertices. It is considered only for a frontier with
#: this many edges, and with a quarter as many as there are vertices.
_LARGE = 1 << 15
#: Costs relative to pushing one edge: pulling one, and visiting a row in a pull.
_PULL_EDGE, _PULL_ROW = 0.4, 1.5


class Tentative:
    """A full vector `d` of tentative distances.

    An unreached vertex holds a ceiling, so a path of that length or more improves nothing. That
    is all there is to a cutoff.
    """

    #: Whether a sum has been too low for its type.
    underflow = False

    def __init__(self, d: np.ndarray, may_pull: bool) -> None:
        self.d, self._may_pull = d, may_pull
        self._products = Products(semiring.min_plus[d.dtype], len(d))
        self._large = max(_LARGE, len(d) // 4)

    def relax(
        self,
        frontier: np.ndarray,
        A: Adjacency,
        closed: np.ndarray | None = None,
        final: float = -math.inf,
    ) -> Product:
        """d⟨¬closed⟩ min= d⟨frontier⟩ min.+ A, in whichever direction costs less.

        Both directions give the same d. Distances up to `final` are known not to improve.
        """
        work = A.edges_from(frontier)
        if work < self._large or A.lightest < 0:
            return self.push(frontier, A, closed, work)
        if closed is None:  # only vertices beyond the frontier's reach can improve
            closed = self.d <= max(self.d[frontier].min().item() + A.lightest, final)
        if self._may_pull:
            AT = A.transposed()
            rows = np.flatnonzero(~closed & AT.occupied)
            if _PULL_ROW * len(rows) < work and self.pull_cost(rows, AT) < work:
                return self.pull(frontier, A, closed, rows)
        return self.push(frontier, A, closed, work)

    @staticmethod
    def pull_cost(rows: np.ndarray, AT: Adjacency) -> float:
        """What pulling into these rows costs, in pushed edges."""
        return _PULL_EDGE * AT.edges_from(rows) + _PULL_ROW * len(rows)

    def push(
        self, frontier: np.ndarray, A: Adjacency, closed: np.ndarray | None, work: int
    ) -> Product:
        """r⟨¬closed⟩ = f min.+ A, along the `work` edges that leave the frontier."""
        result = self.offers(frontier, A, closed)
        return Product("min.plus", "push", A, frontier, closed, result, self._lower(result), work)

    def pull(
        self, frontier: np.ndarray, A: Adjacency, closed: np.ndarray, rows: np.ndarray
    ) -> Product:
        """r⟨¬closed⟩ = Aᵀ min.+ f, along the edges that enter `rows`: the open vertices."""
        AT = A.transposed()
        result = self._products.pull(rows, AT.matrix, frontier, self.d)
        work = AT.edges_from(rows)
        return Product("min.plus", "pull", A, frontier, closed, result, self._lower(result), work)

    def offers(
        self, frontier: np.ndarray, A: Adjacency, closed: np.ndarray | None = None
    ) -> Entries:
        """r⟨¬closed⟩ = f min.+ A, and no change to d."""
        return self._products.push(frontier, self.d[frontier], A.matrix, closed)

    def _lower(self, result: Entries) -> np.ndarray:
        """d min= r. Returns the positions where r < d."""
        heads, lengths = result
        better = (lengths < self.d[heads]).nonzero()[0]
        improved: np.ndarray = heads[better]
        self.d[improved] = lengths[better]
        return improved
