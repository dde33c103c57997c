"""`Searches` gives what a `Search` from each source gives, in every form of storage."""

from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
from support import STORAGE, coo

import sssp_la
from sssp_la import Graph, ParameterError, generators, tuning
from sssp_la.algebra import Searches, any_pair, max_min, min_plus, plus_first
from sssp_la.threads import thread_count

ROADS = generators.road(90, one_way=0.3)
SOURCES = [3, 0, 3, *range(20, 84)]


@pytest.fixture(params=STORAGE)
def storage(request, monkeypatch):
    for name, value in STORAGE[request.param].items():
        monkeypatch.setattr(tuning, name, value)


def relax(S, semiring=min_plus):
    F = S.sources
    while F:
        F = S.D(semiring.add) << semiring(F @ S.A)
    return S.result()


@pytest.mark.parametrize("closed", [[], [3, 5, 21, 50]])
@pytest.mark.parametrize("options", [{}, {"cutoff": 400}, {"unweighted": True, "cutoff": 3}])
def test_each_row_is_a_search(storage, closed, options):
    graph = Graph(ROADS, no_through=closed)
    with Searches(graph, SOURCES, min_plus, **options) as S:
        table = relax(S)
    assert table.tolist() == [list(sssp_la.dijkstra(graph, s, **options)) for s in SOURCES]


@pytest.mark.parametrize("closed", [[], [3, 5, 21, 50]])
def test_the_loop_of_dawn(storage, closed):
    graph = Graph(ROADS, no_through=closed)
    with Searches(graph, SOURCES, min_plus, unweighted=True) as S:
        F, visited, level = S.sources, S.matrix(False), 0
        visited[F] = True
        while F:
            F = visited(~visited) << any_pair(F @ S.A)
            S.D[F] = level = level + 1
        assert S.result().tolist() == [list(sssp_la.dawn(graph, s)) for s in SOURCES]


@pytest.mark.parametrize("semiring", [max_min, any_pair])
def test_other_semirings(storage, semiring):
    with Searches(ROADS, None, semiring) as S:
        table = relax(S, semiring)
    assert table.tolist() == [
        list(sssp_la.shortest_paths(ROADS, s, semiring=semiring)) for s in range(90)
    ]


def test_brandes_can_be_written(storage):
    network = nx.gnp_random_graph(40, 0.08, seed=1, directed=True)
    with Searches(network, None, plus_first) as S:
        paths, back, share, A, levels = S.D, S.matrix(), S.matrix(1), S.A, [S.sources]
        while F := paths(~paths.S) << plus_first(levels[-1] @ A):
            levels.append(F)
        for far, near in pairwise(reversed(levels[1:])):
            W = back(near) << plus_first((share[far] / paths) @ A.T)
            share("+") << W * paths
        betweenness = (np.asarray(share) - 1).sum(axis=0)
    expected = nx.betweenness_centrality(network, normalized=False)
    assert betweenness == pytest.approx([expected[v] for v in network])


def test_a_trace_has_the_formula_of_each_round():
    with Searches(coo([(0, 1, 1), (1, 2, 1)]), [0, 1], min_plus, trace=True, direction="push") as S:
        D, F = S.D, S.sources
        while F:
            F = D(min) << min_plus(F @ S.A)
    rounds = [step for step in S.trace if step.products]
    assert [step.formula for step in rounds] == ["D min= F min.+ A"] * 3
    assert S.counts == (3, 5, 3)


def test_threads_hold_inside_the_block_only():
    before = thread_count()
    with Searches(ROADS, SOURCES, min_plus, threads=1):
        assert thread_count() == 1
    assert thread_count() == before


def test_progress_is_shown(capsys):
    with Searches(ROADS, SOURCES, min_plus, name="my table", progress=True) as S:
        relax(S)
    assert "my table" in capsys.readouterr().err


def test_no_sources_give_no_rows():
    with Searches(ROADS, [], min_plus) as S:
        assert relax(S).shape == (0, 90)


def test_mistakes_are_named():
    with pytest.raises(ParameterError, match="no targets"):
        Searches(ROADS, [0], min_plus, targets=[1])
    with Searches(ROADS, [0, 1], min_plus) as S:
        with pytest.raises(ParameterError, match="stands on the left"):
            S.A @ S.sources
        with pytest.raises(ParameterError, match="row for every vertex"):
            S.D.T  # noqa: B018


def test_offsets_are_refused_and_not_dropped():
    with pytest.raises(ParameterError, match="no offsets"):
        Searches([[0, 1], [1, 0]], {1: 2}, min_plus)
