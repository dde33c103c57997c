"""Statements whose meaning once depended on something that the loop's source did not show."""

import math

import numpy as np
import pytest
from support import coo, exact

import sssp_la
from sssp_la import Graph, NegativeCycleError, ParameterError, generators
from sssp_la.algebra import Search, Searches, min_plus

#: The cycle 1 → 2 → 1 has length 0, but a lap of it looks like a gain in floats.
ROUNDED = coo([(0, 1, 0.1), (1, 2, 0.7), (2, 1, -0.7), *((k, k + 1, 1.0) for k in range(2, 11))])
NEGATIVE_CYCLE = [(0, 1, 2), (1, 2, 1), (2, 1, -3), *((k, k + 1, 1) for k in range(2, 9))]


def best_walks(A, rounds):
    """The least length of a walk from vertex 0 that has at most so many edges."""
    d = [0] + [math.inf] * (A.shape[0] - 1)
    for _ in range(rounds):
        before = list(d)
        for u, v, w in zip(A.row, A.col, A.data.tolist(), strict=True):
            d[v] = min(d[v], before[u] + w)
    return d


def test_a_loop_of_three_products_runs_three_products():
    with Search(ROUNDED, 0, min_plus) as S:
        f = S.sources
        for _ in range(3):
            f = S.d(min) << min_plus(f @ S.A)
        r = S.result()
    assert list(r) == best_walks(ROUNDED, 3)
    assert (np.isfinite(r.distances).sum(), r.stats.rounds) == (4, 3)


@pytest.mark.parametrize("dtype", [int, float])
@pytest.mark.parametrize("rounds", [1, 4, 9, 10, 40])
def test_a_bounded_loop_gives_the_best_walks_despite_a_negative_cycle(rounds, dtype):
    A = coo(NEGATIVE_CYCLE, dtype=dtype)
    with Search(A, 0, min_plus) as S, Searches(A, [0], min_plus) as many:
        f, F = S.sources, many.sources
        for _ in range(rounds):
            f = S.d(min) << min_plus(f @ S.A)
            F = many.D(min) << min_plus(F @ many.A)
        assert list(S.result()) == many.result()[0].tolist() == best_walks(A, rounds)


@pytest.mark.parametrize("dtype", [int, float])
@pytest.mark.parametrize("kind", [Search, Searches])
def test_a_loop_without_a_bound_ends_at_a_negative_cycle(kind, dtype):
    with kind(coo(NEGATIVE_CYCLE, dtype=dtype), [5, 0], min_plus) as S:
        d, f = S.d if kind is Search else S.D, S.sources
        with pytest.raises(NegativeCycleError) as caught:  # noqa: PT012
            while f:
                f = d(min) << min_plus(f @ S.A)
    assert set(caught.value.cycle) == {1, 2}


@pytest.mark.parametrize("positions", [[3, 1, 0, 2], [3, 1]])
def test_assignment_puts_each_value_at_its_own_position(positions):
    with Search(np.ones((4, 4)), 0, min_plus) as S:
        S.d[[0, 1, 2, 3]] = np.array([0, 10, 20, 30])
        k, from_array, f = S.vector(), S.vector(), S.d[positions]
        k[f] = S.d[f]
        from_array[positions] = 10 * np.array(positions)
        assert k.to_dict() == from_array.to_dict() == {v: 10 * v for v in positions}


def test_a_union_keeps_the_value_of_each_entry_or_refuses_to_give_values():
    with Search(np.ones((3, 3)), 0, min_plus) as S:
        x = S.vector()
        x[[1]], S.d[[1]] = 7, 5
        assert (S.sources | x[:]).to_dict() == {0: 0, 1: 7}
        conflicting = S.d[:] | x[:]
        assert S.d[conflicting].to_dict() == {0: 0, 1: 5}
        with pytest.raises(ParameterError, match="conflict"):
            conflicting.to_dict()


@pytest.mark.parametrize("seed", range(6))
def test_a_queue_with_other_keys_leaves_every_distance_final_or_absent(seed):
    A, rng = generators.road(400, seed=seed), np.random.default_rng(seed)
    target, truth = 399, sssp_la.dijkstra(A, 0).distances
    h = np.floor(sssp_la.dijkstra(A.T, target).distances * rng.random(400))
    with Search(A, 0, min_plus, targets=[target]) as S:
        d, key = S.d, S.vector()
        key[S.sources] = S.sources + h
        Q = S.queue(keys=key)
        while S.open(Q.min()):
            f = d(min) << min_plus(Q.pop() @ S.A)
            key[f] = f + h
            Q.push(f)
        r = S.result()
    is_given = np.isfinite(r.distances)
    assert r[target] == truth[target]
    assert np.array_equal(r.distances[is_given], truth[is_given])


def from_offsets(graph, offsets):
    with Search(graph, list(offsets), min_plus) as S:
        by_position = {S.graph.labels.tolist().index(v): x for v, x in offsets.items()}
        S.d[S.sources] = np.array([by_position[k] for k in S.sources.positions])
        f = S.sources
        while f:
            f = S.d(min) << min_plus(f @ S.A)
        return S.result()


def assert_routes_from_offsets(graph, offsets):
    r = from_offsets(graph, offsets)
    alone = [sssp_la.dijkstra(graph, s).distances + x for s, x in offsets.items()]
    assert r.distances == pytest.approx(np.min(alone, axis=0))
    for position, v in enumerate(graph.labels.tolist()):
        start = r.path_to(v)[0]
        assert graph.labels[r.nearest[position]] == start
        assert offsets[start] + sum(edge.weight for edge in r.edges_to(v)) == pytest.approx(r[v])


def test_starting_values_keep_the_routes_right():
    assert_routes_from_offsets(Graph(generators.grid(8)), {0: 0, 1: 500, 40: 20, 63: 3})


def test_starting_values_on_a_network_with_free_links(data):
    graph = sssp_la.read_graph(data / "transport/ChicagoSketch_net.tntp")
    assert_routes_from_offsets(graph, {450: 0, 600: 5, 800: 2})


def test_a_backward_search_gives_the_distances_to_a_vertex():
    A = generators.road(60, one_way=0.4)
    for product in (lambda f, A: A @ f), (lambda f, A: f @ A.T):
        with Search(A, 7, min_plus) as S:
            f = S.sources
            while f:
                f = S.d(min) << min_plus(product(f, S.A))
            assert list(S.d) == exact(A.T, 7)


def test_a_matrix_without_edges_can_be_shown():
    graph = Graph(np.zeros((2, 2)))
    with Search(graph, 0, min_plus) as S:
        assert repr(S.A).count("·") == 4
        assert "<table" in S.A._repr_html_()
    assert "<table" in graph._repr_html_()


def test_a_sum_with_a_vector_keeps_the_values_that_it_was_made_from():
    with Search([[0, 2, 9], [0, 0, 3], [0, 0, 0]], 0, min_plus) as S:
        S.d(min) << min_plus(S.d @ S.A)
        plus, minus = S.d + 1, S.d - (-1)
        S.d(min) << min_plus(S.d @ S.A)
        assert plus.to_dict() == minus.to_dict() == {0: 1, 1: 3, 2: 10}
        assert (S.d + 1 < plus).to_dict() == {2: 6}


def test_a_vector_of_counts_has_a_number_at_every_position():
    with Search(np.ones((4, 4)), 0, min_plus) as S:
        v = S.vector([0, 1, 0, 2])
        assert (v + -1).to_dict() == (v - 1).to_dict() == {0: -1, 1: 0, 2: -1, 3: 1}
        assert (1 - v)[S.sources].to_dict() == (1 + v)[S.sources].to_dict() == {0: 1}
        assert (list((v == 0).positions), list((v > 1).positions)) == ([0, 2], [3])
        S.d[[1, 3]] = 5
        assert sorted(S.queue(holding=v).waiting.positions) == [1, 3]


@pytest.mark.parametrize(
    "mistake",
    [
        "S.sources + math.nan",
        "S.sources / 0",
        "S.vector(math.nan)",
        "S.queue().remove([0])",
        "S.open(S.d)",
        "S.bucket_end(3, 0)",
        "S.bucket_end(math.inf, 2)",
        "S.result(rounds=3)",
        "min_plus(S.d @ S.A) + 1",
    ],
)
def test_mistakes_are_named(mistake):
    with Search(np.ones((2, 2)), 0, min_plus) as S, pytest.raises(ParameterError):
        exec(mistake, {"S": S, "math": math, "min_plus": min_plus})
