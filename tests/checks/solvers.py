"""Right solvers as source text, and the small edits that make each of them wrong."""

_PLAIN = """
import heapq, math
from collections import deque

def out_edges(A):
    starts, heads, weights = A.indptr.tolist(), A.indices.tolist(), A.data.tolist()
    return [list(zip(heads[a:b], weights[a:b])) for a, b in zip(starts, starts[1:])]
"""

DIJKSTRA = f"""{_PLAIN}
def solve(A, s):
    out, d, parent, done = out_edges(A), [math.inf] * A.shape[0], [None] * A.shape[0], set()
    d[s], heap = 0, [(0, s)]
    while heap:
        _, u = heapq.heappop(heap)
        if u in done:
            continue
        done.add(u)
        for v, w in out[u]:
            if d[u] + w < d[v]:
                d[v], parent[v] = d[u] + w, u
                heapq.heappush(heap, (d[v], v))
    return d, parent
"""

BELLMAN_FORD = f"""{_PLAIN}
def solve(A, s):
    out, n = out_edges(A), A.shape[0]
    d = [math.inf] * n
    d[s] = 0
    for _ in range(n - 1):
        before = list(d)
        for u in range(n):
            for v, w in out[u]:
                d[v] = min(d[v], before[u] + w)
        if d == before:
            break
    if any(d[u] + w < d[v] for u in range(n) for v, w in out[u]):
        raise ValueError("a negative cycle")
    return d
"""

DELTA_STEPPING = f"""{_PLAIN}
def solve(A, s, delta):
    out, d, i = out_edges(A), {{s: 0}}, 0
    def relax(members, wanted):
        offers = [(v, d[u] + w) for u in members for v, w in out[u] if wanted(w)]
        better = {{v for v, x in offers if x < d.get(v, math.inf)}}
        for v, x in offers:
            d[v] = min(x, d.get(v, math.inf))
        return better
    def in_bucket(vertices):
        return {{v for v in vertices if i * delta <= d[v] < (i + 1) * delta}}
    while any(x >= i * delta for x in d.values()):
        seen = bucket = in_bucket(d)
        while bucket:
            bucket = in_bucket(relax(bucket, lambda w: w <= delta))
            seen = seen | bucket
        relax(seen, lambda w: w > delta)
        i += 1
    return d
"""

BFS = f"""{_PLAIN}
def solve(A, s):
    out, d, queue = out_edges(A), {{s: 0}}, deque([s])
    while queue:
        u = queue.popleft()
        for v, w in out[u]:
            if v not in d:
                d[v] = d[u] + 1
                queue.append(v)
    return d
"""

SP2 = f"""{_PLAIN}
def solve(A, s):
    out, n = out_edges(A), A.shape[0]
    into = [[] for _ in range(n)]
    for u in range(n):
        for v, w in out[u]:
            into[v].append(w)
    d, pred = [math.inf] * n, [len(weights) for weights in into]
    d[s], fixed, R = 0, {{s}}, [s]
    while R:
        for u in R:
            for v, w in out[u]:
                if v not in fixed:
                    d[v] = min(d[v], d[u] + w)
                    pred[v] -= 1
        waiting = [v for v in range(n) if v not in fixed and d[v] < math.inf]
        m = min((d[v] for v in waiting), default=0)
        R = [v for v in waiting if pred[v] == 0 or d[v] <= m + min(into[v])]
        fixed.update(R)
    return d
"""

GRAPHBLAS = """
from graphblas import Vector, binary, semiring

def solve(A, s):
    d = Vector(float, A.nrows)
    d[s] = 0
    while True:
        before = d.dup()
        d(binary.min) << semiring.min_plus(d @ A)
        if d.isequal(before):
            return d
"""

#: Each right solver, with the options under which it is checked.
RIGHT = {
    "dijkstra": (DIJKSTRA, {}),
    "bellman_ford": (BELLMAN_FORD, {"negative": True}),
    "delta": (DELTA_STEPPING, {}),
    "bfs": (BFS, {"unweighted": True}),
    "sp2": (SP2, {}),
    "graphblas": (GRAPHBLAS, {"kind": "graphblas"}),
}

_EDITS = {
    "dijkstra": {
        "first offer stays": ("d[u] + w < d[v]", "d[v] == math.inf"),
        "keyed by the edge": ("(d[v], v))", "(w, v))"),
        "keyed by whole numbers": ("(d[v], v))", "(int(d[v]), v))"),
        "a stack for a heap": ("heapq.heappop(heap)", "heap.pop()"),
        "zero is no edge": ("if d[u] + w <", "if w and d[u] + w <"),
        "ignores small gains": ("d[u] + w < d[v]", "d[u] + w < d[v] - 1e-9"),
        "a billion for infinity": ("d[u] + w < d[v]", "d[u] + w < min(d[v], 1e9)"),
        "always from 0": ("    d[s], heap", "    s = 0\n    d[s], heap"),
        "parents on ties": ("d[u] + w < d[v]", "d[u] + w <= d[v]"),
        "first parent stays": ("d[u] + w, u", "d[u] + w, u if parent[v] is None else parent[v]"),
        "ends when all are reached": ("while heap:", "while heap and math.inf in d:"),
    },
    "bellman_ford": {
        "a round short": ("range(n - 1)", "range(n - 2)"),
        "no test for cycles": ("raise ValueError", "ValueError"),
        "a tie is a cycle": ("any(d[u] + w < d[v]", "any(w < 0 and d[u] + w <= d[v]"),
        "skips loops": ("any(d[u] + w", "any(u != v and d[u] + w"),
        "finite infinity": ("[math.inf] * n", "[1e308] * n"),
        "no min within a round": ("min(d[v], before[u]", "min(before[v], before[u]"),
        "ends when none is new": ("d == before", "d.count(math.inf) == before.count(math.inf)"),
        "never below zero": ("before[u] + w)", "max(before[u] + w, 0))"),
    },
    "delta": {
        "heavy from the first members": ("seen = seen | bucket", "pass"),
        "heavy from the last members": ("seen = seen | bucket", "seen = bucket or seen"),
        "no min": ("d[v] = min(x, d.get(v, math.inf))", "d[v] = x if v in better else d[v]"),
        "integer distances": ("(v, d[u] + w)", "(v, int(d[u] + w))"),
        "delta is neither": ("w <= delta", "w < delta"),
        "open buckets": ("i * delta <= d[v]", "(i * delta < d[v] or v == s) and d[v]"),
        "ends at an empty bucket": ("any(x >= i * delta for x in d.values())", "in_bucket(d)"),
        "ends on a bucket's edge": ("x >= i * delta", "x > i * delta or not i"),
        "each member once": ("w <= delta))", "w <= delta)) - seen"),
        "whole bucket ends": ("< (i + 1) * delta", "< int((i + 1) * delta)"),
    },
    "bfs": {
        "depth first": ("popleft()", "pop()"),
        "source found again": ("v not in d", "not d.get(v)"),
        "zero is no edge": ("if v not in d", "if w and v not in d"),
        "adds weights": ("d[u] + 1", "d[u] + w"),
        "a level for each vertex": ("d[u] + 1", "len(d)"),
    },
    "sp2": {
        "one predecessor early": ("pred[v] == 0", "pred[v] <= 1"),
        "heaviest edge in": ("min(into[v])", "max(into[v])"),
        "edges out for edges in": (
            "into[v].append(w)",
            "into[v].append(max(x for _, x in out[u]))",
        ),
        "only by predecessors": (" or d[v] <= m + min(into[v])", ""),
        "waits by the last u": ("fixed and d[v] <", "fixed and d[u] <"),
        "m is the farthest": ("m = min(", "m = max("),
        "zeros left out": ("min(into[v])", "min((w for w in into[v] if w), default=0)"),
    },
    "graphblas": {
        "transposed": ("d @ A", "A @ d"),
        "float32": ("Vector(float", "Vector('FP32'"),
        "a mask of values": ("d(binary.min)", "d(~d.V, binary.min)"),
        "counts entries": ("d.isequal(before)", "d.nvals == before.nvals"),
    },
}


def edited(source, old, new):
    assert source.count(old) == 1, old
    return source.replace(old, new)


WRONG = {
    f"{family}: {name}": (edited(RIGHT[family][0], *edit), RIGHT[family][1])
    for family, edits in _EDITS.items()
    for name, edit in edits.items()
}


def function(source):
    """The solver as a notebook's cell would define it: in `__main__`, and in no file."""
    namespace = {"__name__": "__main__"}
    exec(source, namespace)
    return namespace["solve"]
