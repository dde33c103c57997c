"""The kernels of `visited⟨¬visited⟩ = F any.pair A` with one bit for each search.

The searches are taken in groups of 64. A matrix has a row for each vertex, which holds a 64-bit
word for each group. A thread takes one segment of a vertex's edges and one group, so neighbouring
threads read the same edge and neighbouring words. A frontier has one more row, which says which
searches have any entry in it.

`closed` is true at the closed vertices, or is empty if there are none. `roots` then has the bit of
each search at its own source, which is the only closed vertex that the search may leave.
"""

from typing import Any

import numpy as np

from .runtime import cuda

#: Numba would turn a mixture of signed and unsigned 64-bit integers into floats.
NONE, ONE = np.uint64(0), np.uint64(1)
#: The places in `tally` of some counts, which only grow: the new entries, those of them that routes
#: may leave, the edges that leave their words, and the edges that have been walked.
ENTRIES, OPEN, EDGES, WALKED = range(4)


@cuda.jit(device=True)
def _leaving(word: Any, u: int, group: int, closed: Any, roots: Any) -> Any:
    """Those searches of a word that may leave the vertex u."""
    if len(closed) > 0 and closed[u]:
        return word & roots[u, group]
    return word


@cuda.jit(device=True)
def _entering(word: Any, v: int, group: int, closed: Any, roots: Any) -> Any:
    if len(closed) > 0 and closed[v]:
        return word & ~roots[v, group]
    return word


@cuda.jit(device=True)
def _add(
    word: Any, v: int, group: int, starts: Any, closed: Any, roots: Any, seen: Any, R: Any
) -> tuple[Any, Any, Any]:
    """Enter the unseen bits of a word in `seen` and in the result R, and return three counts."""
    if (word & ~seen[v, group]) == NONE:
        return 0, 0, 0
    new = word & ~cuda.atomic.or_(seen, (v, group), word)
    if new == NONE:
        return 0, 0, 0
    is_first = cuda.atomic.or_(R, (v, group), new) == NONE
    if (new & ~R[len(seen), group]) != NONE:
        cuda.atomic.or_(R, (len(seen), group), new)
    edges = int(starts[v + 1]) - int(starts[v]) if is_first else 0
    leaving = _leaving(new, v, group, closed, roots)
    return np.int64(cuda.popc(new)), np.int64(cuda.popc(leaving)), edges


@cuda.jit(device=True)
def _report(tally: Any, entries: int, leaving: int, edges: int, walked: int) -> None:
    if entries:
        cuda.atomic.add(tally, ENTRIES, entries)
        cuda.atomic.add(tally, OPEN, leaving)
        cuda.atomic.add(tally, EDGES, edges)
    if walked:
        cuda.atomic.add(tally, WALKED, walked)


@cuda.jit
def mark(cells: Any, starts: Any, closed: Any, roots: Any, seen: Any, R: Any, tally: Any) -> None:
    """Carry out `visited[cells] = True`."""
    for k in range(cuda.grid(1), len(cells), cuda.gridsize(1)):
        row, v = cells[k] // len(seen), cells[k] % len(seen)
        word = ONE << np.uint64(row % 64)
        entries, leaving, edges = _add(word, v, row // 64, starts, closed, roots, seen, R)
        _report(tally, entries, leaving, edges, 0)


@cuda.jit
def push(
    F: Any, owners: Any, bounds: Any, heads: Any,
    starts: Any, closed: Any, roots: Any, seen: Any, R: Any, tally: Any,
) -> None:  # fmt: skip
    """Offer each word of F along the edges that leave its vertex."""
    entries = leaving = edges = walked = 0
    groups = seen.shape[1]
    for k in range(cuda.grid(1), len(owners) * groups, cuda.gridsize(1)):
        segment, group = k // groups, k % groups
        word = _leaving(F[owners[segment], group], owners[segment], group, closed, roots)
        if word == NONE:
            continue
        for edge in range(bounds[segment], bounds[segment + 1]):
            v = heads[edge]
            offer = _entering(word, v, group, closed, roots)
            a, b, c = _add(offer, v, group, starts, closed, roots, seen, R)
            entries, leaving, edges, walked = entries + a, leaving + b, edges + c, walked + 1
    _report(tally, entries, leaving, edges, walked)


@cuda.jit
def pull(
    F: Any, owners: Any, bounds: Any, tails: Any,
    starts: Any, closed: Any, roots: Any, seen: Any, R: Any, tally: Any,
) -> None:  # fmt: skip
    """Collect the words of F along the edges into each vertex, until no search is missing there."""
    entries = leaving = edges = walked = 0
    groups = seen.shape[1]
    for k in range(cuda.grid(1), len(owners) * groups, cuda.gridsize(1)):
        segment, group = k // groups, k % groups
        v, word = owners[segment], NONE
        wanted = _entering(F[len(seen), group] & ~seen[v, group], v, group, closed, roots)
        for edge in range(bounds[segment], bounds[segment + 1]):
            if word == wanted:
                break
            u = tails[edge]
            word |= _leaving(F[u, group], u, group, closed, roots) & wanted
            walked += 1
        a, b, c = _add(word, v, group, starts, closed, roots, seen, R)
        entries, leaving, edges = entries + a, leaving + b, edges + c
    _report(tally, entries, leaving, edges, walked)


@cuda.jit
def assign(D: Any, F: Any, value: Any) -> None:
    """Carry out `D[F] = value`. Neighbouring threads write to neighbouring cells of D."""
    n = len(F) - 1
    for k in range(cuda.grid(1), n * F.shape[1], cuda.gridsize(1)):
        group, v = k // n, k % n
        word, row = F[v, group], 64 * group
        while word != NONE:
            if (word & ONE) != NONE:
                D[row * n + v] = value
            word, row = word >> ONE, row + 1
