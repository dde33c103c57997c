"""From a list of edges to rows with one entry an edge: the rules on repeats and direction."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from ..errors import DistanceOverflowError, InvalidGraphError
from ..io.edges import Edges
from .labels import Labels
from .numbers import INT64_MAX
from .weights import checked_weights

DUPLICATE_RULES = ("min", "sum", "error")


@dataclass(frozen=True)
class Rows:
    """Compressed sparse rows, sorted and free of repeats, with finite weights."""

    starts: np.ndarray
    heads: np.ndarray
    weights: np.ndarray
    #: For each entry, which of the parallel edges it is. None when there were none.
    keys: np.ndarray | None = None
    symmetric: bool = False

    def tails(self) -> np.ndarray:
        return np.repeat(np.arange(len(self.starts) - 1), np.diff(self.starts))


def rows_from_edges(
    edges: Edges, labels: Labels, keys: np.ndarray | None, duplicates: str, undirected: bool
) -> Rows:
    """Validate the weights, merge parallel edges, and mirror the edges that go both ways."""
    tails, heads = edges.tails, edges.heads
    weights = checked_weights(
        np.ones(len(tails), np.int8) if edges.weights is None else edges.weights,
        lambda k: str(tuple(labels.at([tails[k], heads[k]]))),
    )
    if not edges.directed:
        tails, heads = np.minimum(tails, heads), np.maximum(tails, heads)
    if edges.weights is None and duplicates == "sum":
        duplicates = "min"  # an edge is one hop, however often it is listed
    if weights.dtype.kind == "f" and weights.max(initial=0) == np.inf:
        if duplicates == "min":  # number the parallel edges while the infinite ones are there
            rows = _merged(labels, tails, heads, weights, keys, duplicates)
            tails, heads, weights, keys = rows.tails(), rows.heads, rows.weights, rows.keys
        finite = weights < np.inf
        tails, heads, weights = tails[finite], heads[finite], weights[finite]
        keys = None if keys is None else keys[finite]
    rows = _merged(labels, tails, heads, weights, keys, duplicates)
    return _mirrored(rows, labels) if undirected or not edges.directed else rows


def _mirrored(rows: Rows, labels: Labels) -> Rows:
    """A ⊕ Aᵀ: each edge goes both ways, and the lighter direction counts."""
    tails, heads = rows.tails(), rows.heads
    back = tails != heads
    both = _merged(
        labels,
        np.append(heads[back], tails),
        np.append(tails[back], heads),
        np.append(rows.weights[back], rows.weights),
        None if rows.keys is None else np.append(rows.keys[back], rows.keys),
        "min",
    )
    return replace(both, keys=None if rows.keys is None else both.keys, symmetric=True)


def _merged(
    labels: Labels,
    tails: np.ndarray,
    heads: np.ndarray,
    weights: np.ndarray,
    keys: np.ndarray | None,
    rule: str,
) -> Rows:
    n, count = labels.n, len(tails)
    if _in_row_order(tails, heads):
        return Rows(np.append(0, np.cumsum(_row_lengths(tails, n))), heads, weights, keys)
    # SciPy's bucket sort is the quickest at hand. It adds repeats up, which gives them away.
    carried = weights if keys is None else np.arange(count)
    sorter = sparse.csr_array((carried, (tails, heads)), shape=(n, n))
    if sorter.nnz == count:
        if keys is None:
            return Rows(sorter.indptr, sorter.indices, sorter.data)
        return Rows(sorter.indptr, sorter.indices, weights[sorter.data], keys[sorter.data])

    pairs = tails.astype(np.int64) * n + heads
    if n * n * count <= INT64_MAX:  # sorting numbers is several times as quick as sorting by them
        order = np.sort(pairs * count + np.arange(count)) % count
    else:
        order = np.argsort(pairs, kind="stable")
    opens = np.diff(pairs[order], prepend=-1) != 0
    first, weights = np.flatnonzero(opens), weights[order]
    if rule == "error":
        k = order[np.argmin(opens)]
        raise InvalidGraphError(
            f"edge {tuple(labels.at([tails[k], heads[k]]))} is listed more than once; "
            'pass duplicates="min" or "sum" to merge the repeats'
        )
    if rule == "sum":
        return Rows(sorter.indptr, sorter.indices, _sums(weights, first))
    least = np.minimum.reduceat(weights, first)
    is_least = weights == least[np.cumsum(opens) - 1]
    winner = np.minimum.reduceat(np.where(is_least, np.arange(count), count), first)
    chosen = (winner - first).astype(np.int32) if keys is None else keys[order[winner]]
    return Rows(sorter.indptr, sorter.indices, least, chosen)


def _in_row_order(tails: np.ndarray, heads: np.ndarray) -> bool:
    """Whether the edges are sorted and free of repeats already, as many files list them."""
    if (tails[1:] < tails[:-1]).any():
        return False
    return not ((tails[1:] == tails[:-1]) & (heads[1:] <= heads[:-1])).any()


def _row_lengths(tails: np.ndarray, n: int) -> np.ndarray:
    """`bincount` for sorted tails, without its 64-bit copy of them."""
    lengths = np.zeros(n, np.int64)
    if len(tails):
        ends = np.append(np.flatnonzero(tails[1:] != tails[:-1]), len(tails) - 1)
        lengths[tails[ends]] = np.diff(ends, prepend=-1)
    return lengths


def _sums(weights: np.ndarray, first: np.ndarray) -> np.ndarray:
    integral = weights.dtype.kind == "i"
    with np.errstate(over="ignore"):
        sums = np.add.reduceat(weights.astype(object) if integral else weights, first)
    if not np.abs(sums).max() <= (INT64_MAX if integral else np.finfo(np.float64).max):
        raise DistanceOverflowError(
            "the weights of some parallel edges add up to more than 64 bits hold; scale them down"
        )
    return sums.astype(np.int64) if integral else sums
