"""A product on a matrix that several processes share: each does its part, and all get the whole.

Every process must go on with the same entries in the same order, or their loops would part ways.
"""

import numpy as np

from ..algebra.run import Run
from ..graph.adjacency import Adjacency, Entries
from .raw import Products


def own_part(
    run: Run,
    kernel: Products,
    f: tuple[np.ndarray, np.ndarray | None],
    A: Adjacency,
    rows: np.ndarray | None,
    closed: np.ndarray | None,
    relaxes: bool,
) -> Entries:
    """f ⊗ A.held, for the positions and the full array of f: pulled into `rows`, or else pushed."""
    at, source = f
    if rows is not None:
        return kernel.pull(A.own(rows), A.held_by_head().matrix, at, source)
    lent = at.compress(A.held.occupied.take(at))  # a copy, since GraphBLAS may sort it
    offered = None if source is None else source.take(lent)
    if relaxes and run.careful_push is not None:
        entries: Entries = run.careful_push(run, kernel, lent, offered, A, closed)
        return entries
    return kernel.push(lent, offered, A.held.matrix, closed)


def all_parts(
    run: Run, add: str, at: np.ndarray, A: Adjacency, part: Entries, relaxed: np.ndarray | None
) -> Entries:
    """The whole product. If it lowers the array `relaxed`, only its gains are sent."""
    heads, values = part
    if relaxed is not None:
        gains = (values < relaxed.take(heads)).nonzero()[0]
        heads, values = heads.take(gains), values.take(gains)
    return A.gathered((heads, values), add, run.products, len(at), int(at.sum()), A.nvals)
