"""Building hub labels from the factors, starting with the core.

A vertex is above another if it was eliminated later, or not at all. Each vertex v has a set of
hubs, which are v itself and some vertices above it. Row v of H holds the distances from v to its
hubs, and row v of G holds the distances from its hubs to v. Between any two vertices there is a
shortest path whose highest vertex is a hub of both, so the table of all distances is H min.+ Gᵀ.

The vertices of the core are first put in order of importance. The row of H for such a vertex holds
its distances to the more important vertices of the core. The stages follow, from the last one
eliminated to the first:

    H⟨stage⟩ = I ⊕ U min.+ H

In words, each vertex is its own hub, and inherits the hubs of its neighbours in the factor U. G is
computed in the same way from Lᵀ. An entry is then dropped if H min.+ Gᵀ gives an equally short path
through a higher hub.

H and G are stored as one matrix in which their rows alternate. If the graph is undirected, G equals
H and is not stored.

See Abraham, Delling, Goldberg and Werneck, "A Hub-Based Labeling Algorithm for Shortest Paths on
Road Networks".
"""

from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import numpy as np
from graphblas import Matrix, monoid, semiring
from scipy import sparse

from ..analysis.forests import TOLERANCE
from ..graph import inside
from ..graph.adjacency import select_values
from ..graph.csr import as_csr, as_matrix, find, passing, rows_of
from ..graph.numbers import Numbers
from ..memory import available_memory
from ..threads import thread_count, thread_limit
from .factors import Factors

#: The most bytes that hub labels may take. They never take more than half of the free memory.
BUDGET = 10**9
#: Hub labels are computed for this many vertices at a time.
_ROWS = 2048
#: Entries are dropped only for this fraction of the vertices, the highest ones. For the lower
#: vertices, the test costs much and drops few entries.
_PRUNED = 0.1
#: To order the core, `_SAMPLES` paths are sampled for each of its vertices, or fewer if they would
#: take more than `_SAMPLED_CELLS` cells.
_SAMPLES, _SAMPLED_CELLS = 64, 1 << 25


def upward_edges(F: Factors) -> sparse.csr_array:
    """Return a matrix in which the rows of U and Lᵀ alternate, or U alone if they are equal."""
    U, LT, n = as_csr(F.U.matrix), as_csr(F.LT.matrix), len(F.order)
    parts = (U.indptr, LT.indptr), (U.indices, LT.indices), (U.data, LT.data)
    if F.core.is_symmetric and all(np.array_equal(*pair) for pair in parts):
        return U
    return sparse.vstack([U, LT], format="csr")[np.arange(2 * n).reshape(2, n).T.ravel()]


def build_labels(F: Factors, C: np.ndarray, up: sparse.csr_array) -> sparse.csr_array | None:
    """Build the hub labels, given the distances C within the core.

    Return None as soon as their estimated size exceeds `BUDGET`.
    """
    n, numbers = len(F.order), inside(F.core).numbers
    sides = up.shape[0] // n
    budget = int(min(BUDGET, available_memory() / 2))
    most = min(budget // (4 + numbers.dtype.itemsize), sides * n * n)
    labels, has_edges = _room(up.shape, most, numbers.dtype), np.diff(up.indptr) > 0

    def labelled(rows: np.ndarray) -> sparse.csr_array:
        with thread_limit(1):
            new = _inherited(up[rows], rows % sides, labels, sides, numbers)
            if rows[0] < max(_PRUNED * up.shape[0], _ROWS):
                new = _pruned(new, rows, labels, sides, numbers)
            return _with_own(new, rows // sides)

    def added(rows: np.ndarray, new: sparse.csr_array) -> bool:
        count, stop = int(labels.indptr[rows[0]]), rows[-1] + 1
        if count + new.nnz * (1 + np.count_nonzero(has_edges[stop:]) / len(rows) / 2) > most:
            return False
        labels.data[count : count + new.nnz] = new.data
        labels.indices[count : count + new.nnz] = new.indices
        labels.indptr[rows + 1] = count + new.indptr[1:]
        return True

    if len(rows := np.arange(sides * len(C))):
        top = _ranked_closure(C, sides, numbers, n)
        top = _pruned(top, rows, _with_own(top, rows // sides), sides, numbers)
        if not added(rows, _with_own(top, rows // sides)):
            return None
    with ThreadPoolExecutor(threads := thread_count(), "sssp_la") as pool:
        for start, stop in pairwise(sides * bound for bound in sorted(set(F.bounds))):
            waves = np.array_split(np.arange(start, stop), -((start - stop) // (threads * _ROWS)))
            for wave in waves:
                parts = np.array_split(wave, threads if len(wave) > 32 * threads else 1)
                if not all(map(added, parts, pool.map(labelled, parts))):
                    return None
    for array in labels.data, labels.indices:
        array.resize(labels.indptr[-1], refcheck=False)
    return sparse.csr_array((labels.data, labels.indices, labels.indptr), labels.shape)


def _room(shape: tuple[int, int], entries: int, dtype: np.dtype) -> sparse.csr_array:
    """Allocate a matrix with space for this many entries, whose rows are then filled in order.

    The operating system provides only the memory that is written, and nothing has to be copied as
    the matrix grows.
    """
    room = sparse.csr_array(shape, dtype=dtype)
    room.data, room.indices = np.empty(entries, dtype), np.empty(entries, np.int32)
    return room


def _ranked_closure(C: np.ndarray, sides: int, numbers: Numbers, n: int) -> sparse.csr_array:
    rank = _ranks(C, numbers)
    both = np.stack([C, C.T][:sides], axis=1).reshape(-1, len(C))
    kept = (rank < rank.repeat(sides)[:, None]) & (both < numbers.infinity)
    starts = np.append(0, kept.sum(axis=1).cumsum())
    return sparse.csr_array((both[kept], kept.nonzero()[1], starts), (len(both), n))


def _ranks(C: np.ndarray, numbers: Numbers) -> np.ndarray:
    """Return the place of each vertex of the core in the order of importance.

    Some shortest paths are sampled. The vertex that lies on most of them comes first, then the
    vertex that lies on most of the remaining paths, and so on.
    """
    size, CT = len(C), np.ascontiguousarray(C.T)
    shape = min(_SAMPLES, _SAMPLED_CELLS // size**2 + 1), 2, size
    ends = np.random.default_rng(0).integers(size, size=shape)
    on_path = np.empty((len(ends), size, size), bool)
    for sample, (s, t) in zip(on_path, ends, strict=True):
        length = _or_a_little_more(C[s, t], numbers)[:, None]
        sample[...] = (length < numbers.infinity) & (C[s] <= length) & (CT[t] <= length)
        with np.errstate(over="ignore"):
            sample &= C[s] + CT[t] <= length
    paths = on_path.reshape(-1, size)
    counts, is_open, rank = paths.sum(axis=0), np.arange(len(paths)), np.empty(size, np.int64)
    for place in range(size):
        rank[best := counts.argmax()] = place
        covered = paths[is_open, best]
        counts -= paths[is_open[covered]].sum(axis=0)
        counts[best], is_open = -1, is_open[~covered]
    return rank


def _or_a_little_more(lengths: np.ndarray, numbers: Numbers) -> np.ndarray:
    return lengths if numbers.integral else lengths * (1 + TOLERANCE)


def _inherited(
    edges: sparse.csr_array,
    side: np.ndarray,
    labels: sparse.csr_array,
    sides: int,
    numbers: Numbers,
) -> sparse.csr_array:
    """U min.+ H, for these rows of U."""
    U, needed = _pointed_at_rows(edges, side, sides, labels.shape[0], "U")
    H = passing(semiring.min_plus(U @ as_matrix(labels[needed], "H")).new(name="H"))
    infinity = numbers.infinity
    if H.reduce_scalar(monoid.max).new().get(0) >= infinity:  # such a sum is no distance
        H = passing(select_values(H, "<", infinity))
    return as_csr(H)


def _pruned(
    new: sparse.csr_array, rows: np.ndarray, labels: sparse.csr_array, sides: int, numbers: Numbers
) -> sparse.csr_array:
    """Drop each entry of `new` for which a path through a higher hub is just as short."""
    M, needed = _pointed_at_rows(new, (rows + 1) % sides, sides, labels.shape[0], "M")
    above = labels[needed]
    # The path through the hub itself must not count. Its entry is set to infinity instead of being
    # removed, so that the product has an entry everywhere in the mask.
    above.data[find(above, np.arange(len(needed)), needed // sides)] = numbers.infinity
    H, G = as_matrix(new, "H"), as_matrix(above, "G")
    detours = as_csr(
        passing(semiring.min_plus(H @ G.T).new(mask=M.S, axb_method="dot", name="detours"))
    )
    kept = detours.data > _or_a_little_more(new.data, numbers)
    starts = np.append(0, kept.cumsum())[new.indptr]
    return sparse.csr_array((new.data[kept], new.indices[kept], starts), new.shape)


def _pointed_at_rows(
    A: sparse.csr_array, side: np.ndarray, sides: int, height: int, name: str
) -> tuple[Matrix, np.ndarray]:
    """Renumber the columns of A for a product with only the needed rows of the hub labels.

    `side` says for each row of A whether it needs rows of H or of G. Return the renumbered matrix,
    and the indices of the needed rows.
    """
    named = A.indices if sides == 1 else A.indices * sides + side.repeat(np.diff(A.indptr))
    is_needed = np.zeros(height, bool)
    is_needed[named] = True
    needed, columns = np.flatnonzero(is_needed), (is_needed.cumsum() - 1)[named]
    pointed = Matrix.from_csr(A.indptr, columns, A.data, ncols=len(needed), name=name)
    return passing(pointed), needed


def _with_own(A: sparse.csr_array, own: np.ndarray) -> sparse.csr_array:
    """I ⊕ A: each vertex is a hub of its own."""
    count = A.shape[0]
    places = A.indptr[1:]
    if own[0] == 0:  # only in the core can a hub have a higher number
        below = np.append(0, (A.indices < own[rows_of(A)]).cumsum())
        places = A.indptr[:-1] + np.diff(below[A.indptr])
    parts = np.insert(A.data, places, 0), np.insert(A.indices, places, own)
    return sparse.csr_array((*parts, A.indptr + np.arange(count + 1, dtype=np.int32)), A.shape)
