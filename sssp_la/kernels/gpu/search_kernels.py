"""The kernels of `visited⟨¬visited⟩ = f any.pair A` for one search. A level takes one launch.

The Boolean vector `visited` is held as `stamps`, which has 0 for no entry, and otherwise the number
of the write that made the entry. A vertex is thus in a frontier if it has that frontier's number.
Each new vertex is also appended to the list `order`, so a frontier is a slice of that list too.

A vertex with many edges would keep one thread busy for long. Its edges are therefore cut into
pieces when it is found, and a whole block of threads later takes each piece.

`rule` has the bits `NO_EXIT` and `NO_ENTRY` for each vertex, or is empty if no vertex is closed.
"""

from typing import Any

from .runtime import cuda

#: This many threads share the edges of an ordinary vertex.
LANES = 8
#: A vertex with more edges than this is cut into pieces, which have up to `PIECE` edges.
HEAVY, PIECE = 64, 1024
NO_EXIT, NO_ENTRY = 1, 2
#: The places in `tally` of some counts. They only grow, so nothing has to reset them: the vertices
#: in `order`, the `pieces`, the listed vertices that routes may not leave, the edges that leave the
#: others, and the entries in the rows that pulls have visited.
LISTED, PIECES, CLOSED, EDGES, PULLED = range(5)


@cuda.jit(device=True)
def _forbids(rule: Any, v: int, bit: int) -> Any:
    return len(rule) > 0 and (rule[v] & bit) != 0


@cuda.jit(device=True)
def _append(v: int, starts: Any, rule: Any, order: Any, pieces: Any, tally: Any) -> Any:
    """List a new vertex, and return how many edges the next push would walk from it."""
    order[cuda.atomic.add(tally, LISTED, 1)] = v
    if _forbids(rule, v, NO_EXIT):
        cuda.atomic.add(tally, CLOSED, 1)
        return 0
    first, end = int(starts[v]), int(starts[v + 1])
    if end - first > HEAVY:
        count = (end - first + PIECE - 1) // PIECE
        at = cuda.atomic.add(tally, PIECES, count)
        for k in range(count):
            pieces[at + k, 0] = first + k * PIECE
            pieces[at + k, 1] = min(first + (k + 1) * PIECE, end)
    return end - first


@cuda.jit(device=True)
def _claims(v: int, stamps: Any, stamp: int) -> Any:
    """Of all the threads that reach an unvisited vertex, exactly one gets True."""
    return stamps[v] == 0 and cuda.atomic.exch(stamps, v, stamp) == 0


@cuda.jit
def mark(
    vertices: Any,
    starts: Any,
    rule: Any,
    stamps: Any,
    stamp: int,
    order: Any,
    pieces: Any,
    tally: Any,
) -> None:
    """Carry out `visited[vertices] = True`."""
    for k in range(cuda.grid(1), len(vertices), cuda.gridsize(1)):
        if _claims(vertices[k], stamps, stamp):
            cuda.atomic.add(tally, EDGES, _append(vertices[k], starts, rule, order, pieces, tally))


@cuda.jit
def push(
    f_order: Any, first: int, end: int, f_pieces: Any, first_piece: int, end_piece: int,
    d: Any, level: Any, assigns: bool, heads: Any,
    starts: Any, rule: Any, stamps: Any, stamp: int, order: Any, pieces: Any, tally: Any,
) -> None:  # fmt: skip
    """SOVM: walk the edges that leave the frontier f. If `assigns`, also set d[f] = level."""
    edges, lane = 0, cuda.grid(1) % LANES
    for k in range(first + cuda.grid(1) // LANES, end, cuda.gridsize(1) // LANES):
        u = f_order[k]
        if assigns and lane == 0:
            d[u] = level
        if starts[u + 1] - starts[u] <= HEAVY and not _forbids(rule, u, NO_EXIT):
            for edge in range(starts[u] + lane, starts[u + 1], LANES):
                v = heads[edge]
                if not _forbids(rule, v, NO_ENTRY) and _claims(v, stamps, stamp):
                    edges += _append(v, starts, rule, order, pieces, tally)
    for k in range(first_piece + cuda.blockIdx.x, end_piece, cuda.gridDim.x):
        for edge in range(f_pieces[k, 0] + cuda.threadIdx.x, f_pieces[k, 1], cuda.blockDim.x):
            v = heads[edge]
            if not _forbids(rule, v, NO_ENTRY) and _claims(v, stamps, stamp):
                edges += _append(v, starts, rule, order, pieces, tally)
    if edges:
        cuda.atomic.add(tally, EDGES, edges)


@cuda.jit
def pull(
    f_stamps: Any, f_stamp: int, d: Any, level: Any, assigns: bool, in_starts: Any, tails: Any,
    starts: Any, rule: Any, stamps: Any, stamp: int, order: Any, pieces: Any, tally: Any,
) -> None:  # fmt: skip
    """BOVM: each unvisited vertex walks the edges that enter it, until one comes from f."""
    edges = pulled = 0
    for v in range(cuda.grid(1), len(stamps), cuda.gridsize(1)):
        if assigns and f_stamps[v] == f_stamp:
            d[v] = level
        if stamps[v] != 0:
            continue
        pulled += int(in_starts[v + 1]) - int(in_starts[v])
        if _forbids(rule, v, NO_ENTRY):
            continue
        for edge in range(in_starts[v], in_starts[v + 1]):
            u = tails[edge]
            if f_stamps[u] == f_stamp and not _forbids(rule, u, NO_EXIT):
                stamps[v] = stamp
                edges += _append(v, starts, rule, order, pieces, tally)
                break
    if pulled:
        cuda.atomic.add(tally, PULLED, pulled)
    if edges:
        cuda.atomic.add(tally, EDGES, edges)
