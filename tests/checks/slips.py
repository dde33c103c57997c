"""Whole solvers with one everyday slip each."""

import heapq
from collections import deque

import numpy as np


def out(A, u):
    row = slice(A.indptr[u], A.indptr[u + 1])
    return zip(A.indices[row].tolist(), A.data[row].tolist(), strict=True)


def start(A, s):
    d = [np.inf] * A.shape[0]
    d[s] = 0.0
    return d


def dijkstra_heap_skips_last_child(A, s):
    """A heap whose sift-down ignores a right child that is the last item."""
    d, heap, done = start(A, s), [(0.0, s)], set()
    while heap:
        heap[0], heap[-1] = heap[-1], heap[0]
        _, u = heap.pop()
        i = 0
        while (child := 2 * i + 1) < len(heap):
            if child + 1 < len(heap) - 1 and heap[child + 1] < heap[child]:
                child += 1
            if heap[i] <= heap[child]:
                break
            heap[i], heap[child], i = heap[child], heap[i], child
        if u in done:
            continue
        done.add(u)
        for v, w in out(A, u):
            if v not in done and d[u] + w < d[v]:
                d[v] = d[u] + w
                heapq.heappush(heap, (d[v], v))
    return np.array(d)


def dijkstra_decreases_key_in_place(A, s):
    """Lowers a queued key without sifting it up."""
    d, heap, entries, done = start(A, s), [[0.0, s]], {}, set()
    while heap:
        _, u = heapq.heappop(heap)
        done.add(u)
        for v, w in out(A, u):
            if v not in done and d[u] + w < d[v]:
                d[v] = d[u] + w
                if v in entries:
                    entries[v][0] = d[v]
                else:
                    entries[v] = [d[v], v]
                    heapq.heappush(heap, entries[v])
    return np.array(d)


def dijkstra_with_epsilon(A, s):
    """Ignores an improvement of less than 1e-9."""
    d, heap = start(A, s), [(0.0, s)]
    while heap:
        du, u = heapq.heappop(heap)
        for v, w in out(A, u) if du <= d[u] else ():
            if du + w < d[v] - 1e-9:
                d[v] = du + w
                heapq.heappush(heap, (d[v], v))
    return np.array(d)


def bellman_ford_stops_on_equal_sum(A, s):
    """Takes an unchanged total of the finite distances for convergence."""
    d, edges, total = np.array(start(A, s)), A.tocoo(), None
    for _ in range(A.shape[0]):
        np.minimum.at(d, edges.col, d[edges.row] + edges.data)
        total, before = d[np.isfinite(d)].sum(), total
        if total == before:
            break
    return d


def bellman_ford_counts_relaxations(A, s):
    """Takes a vertex that has improved n times for a sign of a negative cycle, and gives up."""
    n = A.shape[0]
    d, queue, count = start(A, s), deque([s]), [0] * n
    while queue:
        u = queue.popleft()
        for v, w in out(A, u):
            if d[u] + w < d[v]:
                d[v] = d[u] + w
                count[v] += 1
                if count[v] >= n:
                    return np.array(d)
                if v not in queue:
                    queue.append(v)
    return np.array(d)


def bellman_ford_relaxes_from_unreached(A, s):
    """Uses a large number for infinity, and lets a negative edge lower it."""
    big, edges = 2**200, A.tocoo()
    d = [big] * A.shape[0]
    d[s] = 0
    for _ in range(A.shape[0]):
        before = list(d)
        for u, v, w in zip(edges.row, edges.col, edges.data.tolist(), strict=True):
            d[v] = min(d[v], d[u] + (int(w) if w.is_integer() else w))
        if d == before:
            break
    return np.array([np.inf if x == big else x for x in d], float)


def delta_ring_one_short(A, s, delta):
    """A ring of ceil(L / delta) buckets, which empties a slot once it has been served."""
    size = max(2, int(np.ceil(A.data.max(initial=0) / delta)))
    d, ring, i = start(A, s), {0: {s}}, 0

    def relax(vertices, light):
        for u in vertices:
            for v, w in out(A, u):
                if (w <= delta) == light and d[u] + w < d[v]:
                    d[v] = d[u] + w
                    ring.setdefault(int(d[v] // delta) % size, set()).add(v)

    while ring:
        i, served = min(ring, key=lambda slot: (slot - i) % size), set()
        while i in ring:
            bucket = ring.pop(i)
            served |= bucket
            relax(bucket, light=True)
        relax(served, light=False)
        ring.pop(i, None)
    return np.array(d)


def delta_bucket_bounds_disagree(A, s, delta):
    """Finds the next bucket by division and its members by multiplication, which round apart."""
    d, i = np.array(start(A, s)), -1
    while (later := d[np.isfinite(d) & (np.floor(d / delta) > i)]).size:
        i = np.floor(later.min() / delta)
        todo = np.flatnonzero((d >= i * delta) & (d < i * delta + delta)).tolist()
        while todo:
            u = todo.pop(0)
            for v, w in out(A, u):
                if d[u] + w < d[v]:
                    d[v] = d[u] + w
                    if d[v] < i * delta + delta:
                        todo.append(v)
    return d


def bfs_counts_parents_in_a_byte(A, s):
    """Multiplies in uint8, so a vertex with 256 parents in the frontier is missed."""
    into = A.T.tocsr().astype(np.uint8)
    into.data[:] = 1
    d, level = np.array(start(A, s)), 0
    while (frontier := d == level).any():
        level += 1
        d[(into @ frontier.astype(np.uint8) != 0) & np.isinf(d)] = level
    return d


def sp2_second_lightest_in_edge(A, s):
    """The in-weight rule takes the second lightest edge into v for the lightest other edge."""
    into = A.tocsc()
    other = [
        [*sorted(into.data[a:b]), np.inf, np.inf][1]
        for a, b in zip(into.indptr[:-1], into.indptr[1:], strict=True)
    ]
    d, fixed, heap = start(A, s), set(), [(0.0, s)]
    while heap:
        least, first = heapq.heappop(heap)
        ready = [] if first in fixed else [first]
        fixed.add(first)
        for u in ready:
            for v, w in out(A, u):
                if v not in fixed and d[u] + w < d[v]:
                    d[v] = d[u] + w
                    heapq.heappush(heap, (d[v], v))
                    if d[v] <= least + other[v]:
                        fixed.add(v)
                        ready.append(v)
    return np.array(d)
