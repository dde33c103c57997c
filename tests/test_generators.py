"""The seeded graphs have the shapes and the weights that they promise."""

from functools import partial

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse import csgraph

from sssp_la import Graph, ParameterError, generators

#: Each with its number of vertices, and whether it is symmetric.
MAKERS = {
    "kronecker": (partial(generators.kronecker, 8), 256, True),
    "directed kronecker": (partial(generators.kronecker, 8, directed=True), 256, False),
    "uniform": (partial(generators.uniform_random, 200, 4), 200, True),
    "directed uniform": (partial(generators.uniform_random, 200, 4, directed=True), 200, False),
    "grid": (partial(generators.grid, 9, 11), 99, True),
    "road": (partial(generators.road, 300), 300, True),
    "one-way road": (partial(generators.road, 300, one_way=0.3), 300, False),
    "dag": (partial(generators.dag, 101, 5), 101, False),
}


def weights_of(weights):
    return generators.uniform_random(2000, 10, weights=weights, directed=True).data


@pytest.mark.parametrize("name", MAKERS)
def test_a_clean_matrix_that_depends_only_on_the_seed(name):
    make, n, symmetric = MAKERS[name]
    A = make()
    assert (type(A), A.shape, A.indices.dtype) == (sparse.csr_array, (n, n), np.int32)
    assert Graph(A, duplicates="error").is_symmetric == symmetric
    assert A.data.min() > 0
    assert not A.diagonal().any()
    assert (make(seed=0) != A).nnz == 0 < (make(seed=1) != A).nnz
    assert set(make(weights="constant").data) == {1}


@pytest.mark.parametrize(
    "make",
    [
        partial(generators.kronecker, 0),
        partial(generators.uniform_random, 1),
        partial(generators.grid, 1),
        partial(generators.road, 1),
    ],
)
def test_one_vertex(make):
    assert (make().shape, make().nnz) == ((1, 1), 0)


def test_vertex_numbers_beyond_the_square_root_of_int32():
    A = generators.kronecker(17, 1, directed=True).tocoo()
    assert min(A.row.max(), A.col.max()) > 2**17 - 1000


def test_kronecker_has_hubs_and_uniform_has_none():
    skewed, even = generators.kronecker(11), generators.uniform_random(2048)
    for A, low, high in [(skewed, 15, np.inf), (even, 1, 2.5)]:
        degrees = np.diff(A.indptr)
        assert low < degrees.max() / degrees.mean() < high
    assert even.nnz == pytest.approx(2 * 16 * 2048, rel=0.02)


def test_hops_in_a_grid_are_manhattan_distances():
    hops = csgraph.dijkstra(generators.grid(4, 7), indices=0, unweighted=True)
    assert hops.reshape(4, 7).tolist() == np.add.outer(range(4), range(7)).tolist()


def test_a_road_network_is_sparse_deep_and_mostly_connected():
    A = generators.road(5000)
    _, component = csgraph.connected_components(A)
    largest = component == np.bincount(component).argmax()
    assert 2.5 < A.nnz / 5000 < 3
    assert largest.mean() > 0.95
    assert csgraph.dijkstra(A, indices=largest.argmax(), unweighted=True)[largest].max() > 70


@pytest.mark.parametrize("share", [0, 0.3, 1])
def test_the_share_of_one_way_streets(share):
    A = generators.road(5000, one_way=share).astype(bool)
    assert (A != A.T).nnz / (A + A.T).nnz == pytest.approx(share, abs=0.02)


def test_each_edge_of_a_dag_goes_down_one_layer():
    A = generators.dag(101, 5, 3)
    layer = csgraph.dijkstra(A, indices=0, unweighted=True).astype(int)
    tails, heads = A.tocoo().coords
    assert np.bincount(layer).tolist() == [1, 20, 20, 20, 20, 20]
    assert set(layer[heads] - layer[tails]) == {1}
    assert np.bincount(heads).max() == 3


@pytest.mark.parametrize(
    ("weights", "kind", "low", "median", "high"),
    [
        ("uniform", "i", 1, 128, 255),
        ("float", "f", 0, 0.5, 1),
        ("normal", "f", 1, 100, 250),
        ("heavy", "f", 1, 2, np.inf),
        (generators.discretized(4), "i", 1, 8, 15),
        (generators.converged(0.2), "f", 0, 0.2, 1),
        (lambda rng, count: rng.integers(5, 8, count), "i", 5, 6, 7),
    ],
)
def test_weights(weights, kind, low, median, high):
    drawn = weights_of(weights)
    assert drawn.dtype.kind == kind
    assert low <= drawn.min() <= drawn.max() <= high
    assert np.median(drawn) == pytest.approx(median, rel=0.03)
    if kind == "i":
        assert set(drawn) == set(range(low, high + 1))


def test_converged_weights_crowd_around_the_pivot():
    assert np.mean(abs(weights_of(generators.converged(0.5)) - 0.5) < 0.05) > 0.3


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: generators.kronecker(-1), "scale must be an integer, 0 or more; got -1"),
        (lambda: generators.uniform_random(0), "n must be"),
        (lambda: generators.grid(3, 2.5), "columns must be an integer"),
        (lambda: generators.grid(3, weights="gauss"), "unknown weights 'gauss'; choose from"),
        (lambda: generators.road(9, one_way=2), "from 0 to 1; got 2"),
        (lambda: generators.dag(5, 5), "5 layers and a root need more than 5 vertices"),
        (lambda: generators.discretized(0), "power must be"),
        (lambda: generators.converged(1), "pivot must lie between 0 and 1"),
    ],
)
def test_bad_arguments(call, cause):
    with pytest.raises(ParameterError, match=cause):
        call()
