"""Small graphs, an independent oracle, and the list of methods, for all suites."""

import math
from contextlib import contextmanager
from functools import partial

import graphblas
import numpy as np
import pytest
from hypothesis import strategies as st
from scipy import sparse

import sssp_la
from sssp_la import tuning
from sssp_la.elimination.factorization import factors_in
from sssp_la.planning.methods import METHODS
from sssp_la.results.paths import answer_of


def without_closure(A):
    """A factorization whose core is crossed as a large one is."""
    F = sssp_la.factorize(sssp_la.Graph(A))
    vars(factors_in(F))["closure"] = None
    return F


#: Every way to get weighted distances, as a function of (A, s, **options).
WEIGHTED = {name: method.function for name, method in METHODS.items() if not method.hops} | {
    "auto": sssp_la.shortest_paths,
    "prepared": lambda A, s, **options: sssp_la.shortest_paths(sssp_la.prepare(A), s, **options),
    "elimination": lambda A, s, **options: sssp_la.factorize(A).solve(s, **options),
    "core_by_stepping": lambda A, s, **options: without_closure(A).solve(s, **options),
    "stepping": partial(sssp_la.stepping, threshold=lambda d: d.max() // 2),
    "tournament": partial(sssp_la.rho_stepping, rho=2, queue="tournament", fusion=True),
    "out_version": partial(sssp_la.sp2, out_version=True),
    "papers_sp2": partial(sssp_la.sp2, in_version=False),
    "plain_eic": partial(sssp_la.eic, alpha=0, dynamic=False, pull=False),
    "narrow_eic": partial(sssp_la.eic, alpha=0, beta=0.1),
}
SIGNED = ("bellman_ford", "auto", "prepared")
#: Settings that force each form of storage in `Searches` on a small graph.
STORAGE = {
    "sparse rows": {
        "FULL_TABLE_SHARE": 9,
        "BLOCK_SPEEDUP": 0,
        "BLOCK_HEAD_START": 0,
        "FREE_WORDS": -1e9,
    },
    "full block": {"FULL_TABLE_SHARE": 0, "FREE_WORDS": -1e9, "SYMMETRIC_BAND": 2},
    "bits": {"FULL_TABLE_SHARE": 9, "BLOCK_SPEEDUP": 0, "BLOCK_HEAD_START": 0},
    "mixed": {"FULL_TABLE_SHARE": 0.3, "BLOCK_SPEEDUP": 4, "BLOCK_HEAD_START": 0},
}

every_weighted = pytest.mark.parametrize("solve", WEIGHTED.values(), ids=WEIGHTED)
every_method = pytest.mark.parametrize(
    "solve", [*WEIGHTED.values(), sssp_la.dawn], ids=[*WEIGHTED, "dawn"]
)
every_signed = pytest.mark.parametrize("solve", [WEIGHTED[name] for name in SIGNED], ids=SIGNED)


def coo(edges, n=None, dtype=None):
    """A matrix from (tail, head, weight) triples, repeats and zeros kept."""
    tails, heads, weights = zip(*edges, strict=True) if edges else ((), (), ())
    n = max(tails + heads) + 1 if n is None else n
    ends = np.array(tails, np.int32), np.array(heads, np.int32)
    return sparse.coo_array((np.array(weights, dtype), ends), shape=(n, n))


def exact(A, sources, hops=False):
    """Distances in Python's own numbers, or None if a negative cycle is reachable."""
    A, d = A.tocoo(), [math.inf] * A.shape[0]
    edges = list(zip(A.row.tolist(), A.col.tolist(), A.data.tolist(), strict=True))
    for s in np.atleast_1d(sources):
        d[s] = 0
    for _ in range(len(d)):
        before = list(d)
        for u, v, w in edges:
            d[v] = min(d[v], d[u] + (1 if hops else w))
        if d == before:
            return d
    return None


def assert_routes(r, sources):
    """Each reached vertex has a route from a source whose edges add up to its distance."""
    for v, distance in enumerate(r):
        if distance == math.inf:
            assert r.parents[v] == r.nearest[v] == -1
            continue
        path, length = r.path_to(v), 0
        for edge in r.edges_to(v):
            length += 1 if answer_of(r).query.hops else edge.weight
        assert path[0] in np.atleast_1d(sources)
        assert (path[0], path[-1]) == (r.nearest[v], v)
        assert length == (pytest.approx(distance, rel=1e-12, abs=0) if regroups(r) else distance)


def regroups(r):
    return r.stats.method == "elimination" and r.vector.dtype == "FP64"


WEIGHTS = {
    np.int64: st.integers(0, 9) | st.sampled_from([0, 1, 2**40, 2**53 + 1, 2**59]),
    np.int32: st.integers(0, 3),
    np.uint8: st.integers(0, 255),
    np.bool_: st.booleans(),
    np.float32: st.floats(0, 100, width=32),
    np.float64: st.floats(0, 10) | st.sampled_from([0.0, 0.1, 0.2, 0.3, 1e-300, 1e18, 1e300]),
}


@st.composite
def problems(draw, weights=None):
    """A matrix with ties, zeros, loops, repeats and stray vertices, and some sources."""
    dtype = None if weights is not None else draw(st.sampled_from(list(WEIGHTS)))
    n = draw(st.integers(1, 12))
    vertex = st.integers(0, n - 1)
    edge = st.tuples(vertex, vertex, WEIGHTS[dtype] if weights is None else weights)
    edges = draw(st.lists(edge, min_size=draw(st.integers(0, 2 * n)), max_size=4 * n))
    if draw(st.booleans()):
        edges += [(v, u, w) for u, v, w in edges]
    return coo(edges, n, dtype), draw(st.lists(vertex, min_size=1, max_size=2))


@contextmanager
def as_if_large():
    """Threads really start, and masks and pulls are used, however small the graph."""
    chunk, graphblas.ss.config["chunk"] = graphblas.ss.config["chunk"], 1
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tuning, "LARGE_FRONTIER", 0)
        try:
            yield
        finally:
            graphblas.ss.config["chunk"] = chunk
