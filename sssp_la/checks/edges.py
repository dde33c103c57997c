"""Go through a graph's edges with NumPy, in blocks that are small enough for the CPU's cache."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

#: A block of this many edges stays in the cache.
_BLOCK = 1 << 17


class Offers(NamedTuple):
    """Some edges. `lengths` holds the offer of each edge, which is d[tail] + weight."""

    tails: np.ndarray
    heads: np.ndarray
    lengths: np.ndarray

    def where(self, kept: np.ndarray) -> "Offers":
        chosen = np.flatnonzero(kept)
        return Offers(self.tails[chosen], self.heads[chosen], self.lengths[chosen])


def offers(
    A: sparse.csr_array, d: np.ndarray, rows: np.ndarray, keep: Callable[[Offers], np.ndarray]
) -> Offers:
    """Return the edges that leave the vertices `rows` and that the function `keep` selects.

    The offers are computed in the dtype of `d`.
    """
    kept = [block.where(keep(block)) for block in _blocks(A, d, rows)]
    return kept[0] if len(kept) == 1 else Offers(*map(np.concatenate, zip(*kept, strict=True)))


def _blocks(A: sparse.csr_array, d: np.ndarray, rows: np.ndarray) -> Iterator[Offers]:
    starts = A.indptr[rows]
    degrees = A.indptr[rows + 1] - starts
    ends = degrees.cumsum()
    cuts = (np.flatnonzero(np.diff(ends // _BLOCK)) + 1).tolist()
    for low, high in zip([0, *cuts], [*cuts, len(rows)], strict=True):
        counts = degrees[low:high]
        entries = (starts[low:high] - counts.cumsum() + counts).repeat(counts)
        entries += np.arange(len(entries))
        tails, weights = rows[low:high].repeat(counts), A.data[entries].astype(d.dtype)
        with np.errstate(over="ignore"):
            lengths = d[tails] + weights
        yield Offers(tails, A.indices[entries], lengths)


def least_upstream(edges: Offers, keys: np.ndarray) -> np.ndarray:
    """Return for each vertex v the least key among v and the vertices that can reach v.

    A key is 0 or more, or inf. The result comes from one run of Dijkstra's algorithm from an extra
    vertex. That vertex has an edge to each vertex with the key as its weight, and every other edge
    has the weight 0.
    """
    n, keyed = len(keys), np.flatnonzero(keys < np.inf)
    starts = np.bincount(edges.tails, minlength=n).cumsum()  # the tails are sorted
    starts = np.concatenate([[0], starts, [starts[-1] + len(keyed)]]).astype(np.int32)
    heads = np.append(edges.heads, keyed).astype(np.int32)
    weights = np.append(np.zeros(len(edges.heads)), keys[keyed])
    extended = sparse.csr_array((weights, heads, starts), shape=(n + 1, n + 1))
    least: np.ndarray = csgraph.dijkstra(extended, indices=n)[:n]
    return least


def on_loops(parents: np.ndarray) -> np.ndarray:
    """Return the vertices that lie on a cycle of parents. A negative parent means no parent."""
    n, children = len(parents), np.flatnonzero(parents >= 0)
    links = sparse.csr_array((np.ones(len(children)), (children, parents[children])), shape=(n, n))
    _, component = csgraph.connected_components(links, connection="strong")
    return np.flatnonzero((np.bincount(component)[component] > 1) | (parents == np.arange(n)))
