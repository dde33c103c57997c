"""The NetworkX backend beside NetworkX itself."""

import inspect
import subprocess
import sys
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from sssp_la import generators
from sssp_la.compat.nx_backend import backend
from sssp_la.compat.nx_info import FUNCTIONS

pytestmark = pytest.mark.filterwarnings("ignore:Note. conversions to backend graphs")

NODES = [3, "a", (0, 1), 0, frozenset({1}), -1, 2.5]
#: Sums of these are exact, so ties and cycles of length 0 are the same for everyone.
WEIGHTS = [st.integers(0, 3), st.sampled_from([0, 0.25, 1, 1.5]), st.sampled_from([1, 2**55 + 1])]
SIGNED = [*WEIGHTS, st.integers(-2, 6), st.sampled_from([-0.5, 0, 1.5, 2])]
KINDS = [nx.DiGraph, nx.Graph, nx.MultiDiGraph, nx.MultiGraph]


def parameters(function):
    return list(inspect.signature(function).parameters.values())


@st.composite
def calls(draw, name):
    """A graph, and arguments for the function `name`."""
    nodes = draw(st.permutations(NODES))[: draw(st.integers(1, len(NODES)))]
    G, node = draw(st.sampled_from(KINDS))(), st.sampled_from(nodes)
    method = draw(st.sampled_from(["dijkstra", "bellman-ford"]))
    is_signed = any(word in name for word in ("bellman", "negative", "johnson", "single_target"))
    is_signed |= name.startswith("shortest") and method != "dijkstra"
    data = st.fixed_dictionaries({"km": draw(st.sampled_from(SIGNED if is_signed else WEIGHTS))})
    G.add_nodes_from(nodes)
    G.add_edges_from(draw(st.lists(st.tuples(node, node, data | st.just({})), max_size=14)))
    end = st.sampled_from([*nodes, *nodes, "absent"])
    choices = {
        "source": end,
        "target": end,
        "sources": st.lists(end, max_size=2, unique=True),
        "cutoff": st.sampled_from([0, 1, 1.5, 3, np.inf]),
        "weight": st.sampled_from(["km", "km", "km", None, "unused"]),
    }
    options = {"method": method} if name.startswith("shortest") else {}
    for p in parameters(getattr(backend, name)):
        if p.name in choices and (
            p.default is p.empty or p.name == "weight" or draw(st.booleans())
        ):
            options[p.name] = draw(choices[p.name])
    return G, options


def outcome(name, G, options, backend):
    try:
        result = getattr(nx, name)(G, **options, backend=backend)
        return ("lazy", dict(result)) if isinstance(result, Iterator) else result
    except (nx.NetworkXException, ValueError) as error:
        return type(error)


def length_of(path, G, weight):
    assert type(path) is list
    rows = ([*G[u][v].values()] if G.is_multigraph() else [G[u][v]] for u, v in pairwise(path))
    return sum(min(data.get(weight, 1) for data in row) for row in rows)


def comparable(result, G, options):
    """The result with each path replaced by what all equally short ones have in common."""
    if isinstance(result, list):
        assert len(set(result)) == len(result)
        start = result[0] in options["sources"] if "sources" in options else result[0]
        return "path", start, result[-1], length_of(result, G, options.get("weight"))
    if isinstance(result, dict):
        return {key: comparable(value, G, options) for key, value in result.items()}
    if isinstance(result, tuple):
        return tuple(comparable(part, G, options) for part in result)
    assert type(result) in (int, float, bool, str, type)
    return result


def is_declined(name, G, options):
    """Whether the manual says that the backend hands this call back to NetworkX."""
    weights = {w for *_, w in G.edges(data="km", default=1) if options.get("weight") == "km"}
    if "betweenness" in name:
        return 0 in weights or (name.startswith("edge") and G.is_multigraph())
    return name == "eccentricity" and max(weights, default=0) > 2**53


def test_betweenness_with_a_weight_of_0_is_left_to_networkx():
    G = nx.DiGraph([(0, 1, {"km": 1}), (0, 2, {"km": 1}), (2, 1, {"km": 0}), (1, 3, {"km": 1})])
    with pytest.raises(NotImplementedError):
        nx.betweenness_centrality(G, weight="km", backend="sssp_la")


@pytest.mark.parametrize(
    "name", sorted(set(FUNCTIONS) - {"find_negative_cycle", "all_shortest_paths"})
)
@settings(max_examples=50)
@given(data=st.data())
def test_same_answers_and_errors(name, data):
    G, options = data.draw(calls(name))
    before = G.copy()
    assume(not is_declined(name, G, options))
    expected, found = (outcome(name, G.copy(), options, who) for who in ("networkx", "sssp_la"))
    if "centrality" in name and isinstance(expected, dict):
        assert found == pytest.approx(expected, rel=1e-12)
    else:
        assert comparable(found, G, options) == comparable(expected, G, options)
    outcome(name, G, options, "sssp_la")
    assert nx.utils.graphs_equal(G, before)


@settings(max_examples=150)
@given(calls("find_negative_cycle"))
def test_find_negative_cycle(call):
    G, options = call
    found = outcome("find_negative_cycle", G, options, "sssp_la")
    lengths = outcome("single_source_bellman_ford_path_length", G, options, "networkx")
    if lengths is not nx.NetworkXUnbounded:
        assert found is (nx.NetworkXError if isinstance(lengths, dict) else lengths)
        return
    assert found[0] == found[-1]
    assert length_of(found, G, options["weight"]) < 0
    assert nx.has_path(G, options["source"], found[0])


@pytest.mark.parametrize("size", [1, 2, 3, 6])
def test_a_lone_negative_cycle_opens_where_networkx_opens_it(size):
    G = nx.cycle_graph(size, nx.DiGraph)
    nx.set_edge_attributes(G, -1, "weight")
    G.add_edge("outside", size // 2)
    for source in G:
        found, expected = (
            nx.find_negative_cycle(G, source, backend=b) for b in ("sssp_la", "networkx")
        )
        assert found == expected


@settings(max_examples=80)
@given(calls("all_shortest_paths"))
def test_all_shortest_paths(call):
    def paths(backend):
        try:  # NetworkX can repeat a path where an edge has length 0
            return set(
                map(tuple, nx.all_shortest_paths(call[0].copy(), **call[1], backend=backend))
            )
        except nx.NetworkXException as error:
            return type(error)

    assert paths("sssp_la") == paths("networkx")


@pytest.mark.parametrize("name", FUNCTIONS)
def test_signature_is_networkxs(name):
    ours, theirs = parameters(getattr(backend, name)), parameters(getattr(nx, name).orig_func)
    assert [(p.name, p.default) for p in ours] == [(p.name, p.default) for p in theirs]
    assert "sssp_la" in getattr(nx, name).backends


def test_without_ties_results_are_equal_and_in_the_same_order():
    A = generators.uniform_random(300, 4, weights="float", directed=True)
    G = nx.from_scipy_sparse_array(A, create_using=nx.DiGraph)
    found, expected = (nx.single_source_dijkstra(G, 0, backend=b) for b in ("sssp_la", "networkx"))
    assert [list(part.items()) for part in found] == [list(part.items()) for part in expected]


def test_integer_weights_give_python_integers():
    G = nx.DiGraph([(0, 1, {"weight": np.int8(100)}), (1, 2, {"weight": np.int8(100)})])
    one = nx.single_source_dijkstra_path_length(G, 0, backend="sssp_la")
    every = dict(nx.all_pairs_dijkstra_path_length(G, backend="sssp_la"))
    assert repr(one) == repr(every[0]) == "{0: 0, 1: 100, 2: 200}"


def test_the_conversion_is_kept_until_the_graph_changes():
    G = nx.DiGraph([(0, 1, {"weight": 5}), (1, 2, {"weight": 5})])
    assert nx.dijkstra_path_length(G, 0, 2, backend="sssp_la") == 10
    with pytest.warns(UserWarning, match="cached graph is being used"):
        assert nx.shortest_path_length(G, 0, 2, backend="sssp_la") == 2
    G.add_edge(0, 2, weight=7)
    assert nx.dijkstra_path_length(G, 0, 2, backend="sssp_la") == 7


@pytest.mark.parametrize(
    ("weights", "options"),
    [
        ([1, -1], {}),
        ([1, None], {}),
        ([1, np.inf], {}),
        ([1, np.nan], {}),
        ([1, Fraction(1, 3)], {}),
        ([1, Decimal("0.1")], {}),
        ([1, 2**70], {}),
        ([2**62, 2**62], {}),
        ([1e308, 1e308], {}),
        ([2**53 + 1, 0.5], {}),
        ([1, 2], {"weight": lambda u, v, data: 7}),
        ([1, 2], {"cutoff": -1}),
        ([1, 2], {"cutoff": Fraction(3, 2)}),
    ],
)
def test_what_it_cannot_do_goes_to_networkx(monkeypatch, weights, options):
    G = nx.DiGraph([(k, k + 1, {"weight": w}) for k, w in enumerate(weights)])
    expected = repr(dict(nx.all_pairs_dijkstra_path_length(G, **options)))
    with pytest.raises(NotImplementedError):
        nx.all_pairs_dijkstra_path_length(G, **options, backend="sssp_la")
    monkeypatch.setattr(backend, "should_run", lambda *_: True)
    with nx.config(backend_priority=["sssp_la"]):
        assert repr(dict(nx.all_pairs_dijkstra_path_length(G, **options))) == expected
    assert nx.shortest_path_length(G, 0, backend="sssp_la") == {0: 0, 1: 1, 2: 2}


def test_importing_networkx_loads_no_numerical_library():
    script = "import sys, networkx; print(*networkx.dijkstra_path.backends); print(*sys.modules)"
    run = subprocess.run([sys.executable, "-W", "error", "-c", script], capture_output=True)
    backends, modules = (set(line.split()) for line in run.stdout.decode().splitlines())
    assert "sssp_la" in backends
    assert not modules & {"graphblas", "numpy", "scipy"}
