"""Converting a list of links to compressed sparse rows, with one entry for each edge.

This is where parallel links are merged, and where an undirected link becomes two edges.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from ..errors import DistanceOverflowError, InvalidGraphError, ParameterError
from ..io.edges import Edges
from .labels import Labels
from .numbers import INT64_MAX
from .weights import checked_weights

DUPLICATE_RULES = ("min", "max", "sum", "error")


@dataclass(frozen=True)
class Rows:
    """Compressed sparse rows, sorted and free of repeats."""

    starts: np.ndarray
    heads: np.ndarray
    weights: np.ndarray
    #: For each entry, which of the parallel edges it is. None when there were none.
    keys: np.ndarray | None = None
    symmetric: bool = False

    def tails(self) -> np.ndarray:
        return np.repeat(np.arange(len(self.starts) - 1), np.diff(self.starts))


def check_duplicates(duplicates: str | None) -> None:
    if duplicates is not None and duplicates not in DUPLICATE_RULES:
        raise ParameterError(f"duplicates must be one of {DUPLICATE_RULES}; got {duplicates!r}")


def rows_from_edges(
    edges: Edges,
    labels: Labels,
    keys: np.ndarray | None,
    duplicates: str,
    undirected: bool,
    widest: bool = False,
    is_sorted: bool = False,
) -> Rows:
    """Validate the weights, merge parallel edges, and mirror the edges that go both ways.

    `widest` says that the rows are for a semiring whose addition is max. An infinite weight is then
    a real edge, and otherwise it is no edge. `is_sorted` says that `in_row_order` is known to hold.
    """
    tails, heads = edges.tails, edges.heads
    weights = checked_weights(
        np.ones(len(tails), np.int8) if edges.weights is None else edges.weights,
        lambda k: str(tuple(labels.at([tails[k], heads[k]]))),
    )
    if not edges.directed:
        tails, heads = np.minimum(tails, heads), np.maximum(tails, heads)
    if edges.weights is None and duplicates == "sum":
        duplicates = "min"  # an edge is one hop, however often it is listed
    if weights.dtype.kind == "f" and weights.max(initial=0) == np.inf and not widest:
        if duplicates in ("min", "max"):  # Number the parallel edges before any are dropped.
            if duplicates == "max":
                weights = np.where(weights < np.inf, weights, -np.inf)
            rows = _merged(labels, tails, heads, weights, keys, duplicates)
            tails, heads, weights, keys = rows.tails(), rows.heads, rows.weights, rows.keys
        finite = np.isfinite(weights)
        tails, heads, weights = tails[finite], heads[finite], weights[finite]
        keys = None if keys is None else keys[finite]
    rows = _merged(labels, tails, heads, weights, keys, duplicates, is_sorted)
    if edges.directed and not undirected:
        return rows
    takes_heavier = duplicates == "max" or (widest and duplicates != "min")
    return mirrored(rows, labels, "max" if takes_heavier else "min")


def mirrored(rows: Rows, labels: Labels, add: str = "min") -> Rows:
    """A ⊕ Aᵀ, in which each edge goes both ways. In a tie, an edge keeps its own key."""
    tails, heads = rows.tails(), rows.heads
    back = tails != heads
    both = _merged(
        labels,
        np.append(tails, heads[back]),
        np.append(heads, tails[back]),
        np.append(rows.weights, rows.weights[back]),
        None if rows.keys is None else np.append(rows.keys, rows.keys[back]),
        add,
    )
    return replace(both, keys=None if rows.keys is None else both.keys, symmetric=True)


def _merged(
    labels: Labels,
    tails: np.ndarray,
    heads: np.ndarray,
    weights: np.ndarray,
    keys: np.ndarray | None,
    rule: str,
    is_sorted: bool = False,
) -> Rows:
    n, count = labels.n, len(tails)
    if is_sorted or in_row_order(tails, heads):
        return Rows(np.append(0, np.cumsum(_row_lengths(tails, n))), heads, weights, keys)
    # SciPy's conversion to CSR is the quickest sort available. It adds repeated entries together,
    # so fewer entries than links means that there are repeats.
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
            'pass duplicates="min", "max" or "sum" to merge the repeats'
        )
    if rule == "sum":
        return Rows(sorter.indptr, sorter.indices, _sums(weights, first))
    best = (np.maximum if rule == "max" else np.minimum).reduceat(weights, first)
    is_best = weights == best[np.cumsum(opens) - 1]
    winner = np.minimum.reduceat(np.where(is_best, np.arange(count), count), first)
    chosen = (winner - first).astype(np.int32) if keys is None else keys[order[winner]]
    return Rows(sorter.indptr, sorter.indices, best, chosen)


def in_row_order(tails: np.ndarray, heads: np.ndarray) -> bool:
    """Whether the edges are sorted and free of repeats already, as many files list them."""
    if (np.diff(tails[:1000].astype(np.int64)) < 0).any() or (tails[1:] < tails[:-1]).any():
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
    has_no_limit = np.logical_or.reduceat(weights == np.inf, first)
    largest = INT64_MAX if integral else np.finfo(np.float64).max
    if not np.abs(sums[~has_no_limit]).max(initial=0) <= largest:
        raise DistanceOverflowError(
            "the weights of some parallel edges add up to more than 64 bits hold; scale them down"
        )
    return sums.astype(np.int64) if integral else sums
