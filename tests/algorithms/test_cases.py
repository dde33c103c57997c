"""Small inputs that shortest-path libraries get wrong, for every method."""

from math import inf

import networkx as nx
import numpy as np
import pytest
from scipy import sparse
from support import (
    SIGNED,
    WEIGHTED,
    as_if_large,
    assert_routes,
    coo,
    every_method,
    every_signed,
    every_weighted,
)

import sssp_la
from sssp_la import Graph, generators

REPEATS = [(0, 1, 3), (0, 1, 5)]
ANSWERS = {
    "stored zero": (coo([(0, 1, 0), (1, 2, 4), (0, 2, 9)]), [0, 0, 4]),
    "tiny dense weight": ([[0, 1e-10, 1], [0, 0, 1e-10], [0, 0, 0]], [0, 1e-10, 2e-10]),
    "repeats in COO": (coo(REPEATS), [0, 3]),
    "repeats in CSR": (sparse.csr_array(([5, 3], [1, 1], [0, 2, 2]), shape=(2, 2)), [0, 3]),
    "multigraph": (nx.MultiDiGraph([(u, v, {"weight": w}) for u, v, w in REPEATS]), [0, 3]),
    "infinite edge": (coo([(0, 1, inf), (1, 2, 1)]), [0, inf, inf]),
    "narrow sums": (coo([(0, 1, 200), (1, 2, 100), (0, 2, 250)], dtype=np.uint8), [0, 200, 250]),
    "large integer": (coo([(0, 1, 2**53 + 1)]), [0, 2**53 + 1]),
    "largest integer": (coo([(0, 1, 2**62), (1, 2, 2**62 - 1)]), [0, 2**62, 2**63 - 1]),
    "overflowing detour": (coo([(0, 1, 2**62), (1, 2, 2**62), (0, 2, 5)]), [0, 2**62, 5]),
    "weight lost to rounding": (coo([(0, 1, 1e18), (1, 2, 1), (2, 1, 1)]), [0, 1e18, 1e18]),
    "one vertex": (coo([], 1), [0]),
    "no edges": (coo([], 3), [0, inf, inf]),
    "only zeros": (coo([(0, 1, 0), (1, 2, 0), (2, 0, 0)], 4), [0, 0, 0, inf]),
}


@every_weighted
@pytest.mark.parametrize("case", ANSWERS)
def test_answer(solve, case):
    A, answer = ANSWERS[case]
    r = solve(A, 0)
    assert list(r) == answer
    assert_routes(r, 0)


@every_weighted
@pytest.mark.parametrize("weights", [(2**62, 2**62), (2**62, 2**62 + 1), (1e308, 1.5e308)])
def test_a_distance_too_large_is_an_error(solve, weights):
    A = coo([(0, 1, weights[0]), (1, 2, weights[1])])
    with pytest.raises(sssp_la.DistanceOverflowError, match="vertex 2"):
        solve(A, 0)
    assert list(solve(A, 0, cutoff=weights[0])) == [0, weights[0], inf]


@every_method
@pytest.mark.parametrize("source", [3, -1, 1.0, "0", True, None, [], [0, 3], np.array([-1])])
def test_missing_source(solve, source):
    with pytest.raises(sssp_la.VertexError):
        solve(coo([(0, 1, 4)], 3), source)


@every_method
def test_empty_graph_has_no_source(solve):
    with pytest.raises(sssp_la.VertexError, match="no vertices"):
        solve(np.zeros((0, 0)), 0)


@every_weighted
def test_unreachable_target(solve):
    r = solve(coo([(0, 1, 4)], 3), 0, targets=[1, 2])
    assert (r[1], r[2]) == (4, inf)
    with pytest.raises(sssp_la.NoPathError, match="no path to 2"):
        r.path_to(2)


@every_method
def test_path_to_itself(solve):
    r = solve(coo([(0, 1, 6), (1, 1, 2)]), 1)
    assert (r.path_to(1), r[1], r.edges_to(1)) == ([1], 0, [])


@every_weighted
def test_parents_do_not_loop(solve):
    r = solve(coo([(3, 1, 2), (1, 0, 0), (0, 1, 0), (0, 2, 1)]), 3)
    assert r.parents.tolist() == [1, 3, 0, -1]


NEGATIVE = coo([(0, 1, 2), (0, 2, 5), (2, 1, -4), (1, 3, 1)])


@pytest.mark.parametrize("name", sorted(WEIGHTED.keys() - SIGNED))
def test_negative_weight_is_refused(name):
    with pytest.raises(sssp_la.NegativeWeightError, match=r"edge \(2, 1\) has weight -4"):
        WEIGHTED[name](NEGATIVE, 0)


@every_signed
def test_negative_weight(solve):
    assert list(solve(NEGATIVE, 0)) == [0, 1, 5, 2]
    assert solve(NEGATIVE, 0, targets=1)[1] == 1
    beyond = solve(NEGATIVE, 0, cutoff=2)
    assert (list(beyond), beyond.path_to(3)) == ([0, 1, inf, 2], [0, 2, 1, 3])


@every_signed
def test_only_a_reachable_cycle_matters(solve):
    A = coo([(0, 1, 2), (2, 3, -1), (3, 2, -1)])
    assert list(solve(A, 0)) == [0, 2, inf, inf]
    with pytest.raises(sssp_la.NegativeCycleError):
        solve(A, 2)


@every_signed
def test_the_cycle_is_shown(solve):
    with pytest.raises(sssp_la.NegativeCycleError, match="length -1") as caught:
        solve(coo([(0, 1, 1), (1, 2, 2), (2, 1, -3), (2, 3, 0), (3, 4, 0), (4, 3, 0)]), 0)
    assert caught.value.cycle == [1, 2, 1]


@every_signed
def test_rounding_fakes_no_cycle(solve):
    r = solve(coo([(0, 1, 0.1), (1, 2, 0.7), (2, 1, -0.7)]), 0)
    assert (list(r), r.path_to(2)) == ([0, 0.1, 0.1 + 0.7], [0, 1, 2])


@pytest.mark.parametrize("method", [sssp_la.delta_stepping, sssp_la.delta_star_stepping])
@pytest.mark.parametrize("delta", [2, 5, 100, 0.5, 5e-324, 10**400, inf, np.float32(2.5)])
def test_bucket_sweep_reaches_the_end(method, delta):
    chain = coo([(k, k + 1, 5) for k in range(6)])
    assert list(method(chain, 0, delta)) == list(range(0, 35, 5))


@every_weighted
def test_lighter_direction_counts(solve):
    assert list(solve(Graph(coo([(0, 1, 7), (1, 0, 2), (2, 1, 1)]), directed=False), 0)) == [
        0,
        2,
        3,
    ]


@every_method
def test_a_hub_in_a_large_graph(solve):
    """GraphBLAS hangs here if a full mask is not complemented."""
    r = solve(coo([(0, v, 1 + v % 2) for v in range(1, 600)], 50_000), 0)
    assert np.isfinite(r.distances).sum() == 600


@pytest.mark.parametrize("method", [sssp_la.delta_stepping, sssp_la.dawn])
def test_a_long_path(method):
    A = generators.grid(1, 20_000, weights="constant")
    assert method(A, 0).path_to(19_999) == list(range(20_000))


@pytest.mark.parametrize("delta", [10, 10.0, 10.5, 1e-3])
def test_a_distant_bucket_ends_exactly(delta):
    far = 2**60 + 129
    with as_if_large():
        r = sssp_la.delta_stepping(coo([(0, 1, far), (0, 2, far + 50), (1, 2, 20)]), 0, delta)
    assert list(r) == [0, far, far + 20]


@every_weighted
def test_a_cutoff_is_not_rounded_up(solve):
    assert solve(coo([(0, 1, 2.0**53 + 4)]), 0, cutoff=2**53 + 3)[1] == np.inf


def test_in_is_refused():
    with pytest.raises(TypeError, match="vertex or a distance"):
        _ = 1 in sssp_la.dijkstra(coo([(0, 1, 5)]), 0)
