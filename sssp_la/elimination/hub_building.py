"""Building hub labels from the factors, from the top down.

Row v of H holds the distances from v to vertices above it, its hubs, and row v of G those from
its hubs to v. Some shortest path between any two vertices has its top in both, so D = H min.+ Gᵀ.

    the core      H = C*, each row cut to the vertices that rank higher
    each level    H⟨level⟩ = I ⊕ U min.+ H          and G likewise, from Lᵀ
    then          drop each entry that H min.+ Gᵀ matches by way of a higher hub

H and G are kept as one matrix, with their rows in turn. If the graph is undirected, G is H.

Abraham, Delling, Goldberg and Werneck, "A Hub-Based Labeling Algorithm for Shortest Paths on Road
Networks".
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

#: The most bytes that labels may take, if that is no more than half of the free memory.
BUDGET = 10**9
#: Labels are worked out for this many vertices at a time.
_ROWS = 2048
#: Entries are dropped only for this upper share of the vertices. Below, it costs much and few go.
_PRUNED = 0.1
#: The paths that are sampled for each vertex of the core, to rank them, if so many cells do.
_SAMPLES, _SAMPLED_CELLS = 64, 1 << 25


def upward_edges(F: Factors) -> sparse.csr_array:
    """The rows of U and of Lᵀ in turn, or U alone if they are the same."""
    U, LT, n = as_csr(F.U.matrix), as_csr(F.LT.matrix), len(F.order)
    parts = (U.indptr, LT.indptr), (U.indices, LT.indices), (U.data, LT.data)
    if F.core.is_symmetric and all(np.array_equal(*pair) for pair in parts):
        return U
    return sparse.vstack([U, LT], format="csr")[np.arange(2 * n).reshape(2, n).T.ravel()]


def build_labels(F: Factors, C: np.ndarray, up: sparse.csr_array) -> sparse.csr_array | None:
    """The labels, from the closure of the core. None as soon as they look set to pass `BUDGET`."""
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
    """Rows to fill in order. Memory that is never written is never taken, and nothing is copied."""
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
    """First comes the vertex on most of some sampled shortest paths, then on most of the rest."""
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
    """Without the entries that a way over a higher hub matches."""
    M, needed = _pointed_at_rows(new, (rows + 1) % sides, sides, labels.shape[0], "M")
    above = labels[needed]
    # The way over the hub itself does not count, but it gives every product an entry.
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
    """A with a column for each label that it names, on each row's side; and those labels' rows."""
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
