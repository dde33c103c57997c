"""When NetworkX may choose, the backend runs where it pays and declines elsewhere."""

import networkx as nx
import pytest

from sssp_la import generators
from sssp_la.compat.nx_backend import backend

pytestmark = pytest.mark.filterwarnings("ignore:Note. conversions to backend graphs")

LENGTHS, HOPS = "single_source_dijkstra_path_length", "single_source_shortest_path_length"


def network(A):
    return nx.from_scipy_sparse_array(A, create_using=nx.DiGraph)


GRAPHS = {
    "tiny": lambda: nx.path_graph(9),
    "wide": lambda: network(generators.uniform_random(3000, 10, directed=True)),
    "grid": lambda: network(generators.grid(100)),
    "path": lambda: network(generators.grid(1, 12_000)),
}


@pytest.fixture(scope="module")
def graphs():
    return {name: make() for name, make in GRAPHS.items()}


def verdicts(name, G, *args, **kwargs):
    """Those on three calls in a row."""
    G.__networkx_cache__.clear()
    return [backend.should_run(name, (G, *args), kwargs) for _ in range(3)]


@pytest.mark.parametrize(
    ("graph", "name", "args", "reason"),
    [
        ("tiny", LENGTHS, [0], "small"),
        ("tiny", "all_pairs_dijkstra", [], "small"),
        ("wide", "all_pairs_shortest_path", [], "lists"),
        ("path", LENGTHS, [0], "narrow"),
        ("path", HOPS, [0], "narrow"),
        ("wide", LENGTHS, [0, 30], "short"),
        ("wide", HOPS, [0, 2], "short"),
        ("wide", LENGTHS, ["absent"], "not a collection of nodes"),
        ("wide", "multi_source_dijkstra", [iter([0])], "not a collection of nodes"),
        ("wide", "has_path", [0, 1], "both ends"),
        ("wide", "shortest_path", [0, 1, "weight"], "near|both ends"),
        ("grid", "dijkstra_path", [0, 101], "near"),
        ("grid", "dijkstra_path", [0, []], "absent"),
        ("grid", "all_pairs_shortest_path_length", [2], "cutoff"),
    ],
)
def test_declines(graphs, graph, name, args, reason):
    for verdict in verdicts(name, graphs[graph], *args):
        assert any(words in verdict for words in reason.split("|"))


@pytest.mark.parametrize(
    ("graph", "name", "args", "from_call"),
    [
        ("wide", LENGTHS, [0], 1),
        ("wide", "shortest_path_length", [None, 0, "weight"], 1),
        ("wide", "multi_source_dijkstra", [{0, 1}], 1),
        ("wide", "bellman_ford_path", [0, 1], 1),
        ("wide", "negative_edge_cycle", [], 1),
        ("wide", "all_pairs_dijkstra_path_length", [], 1),
        ("wide", HOPS, [0], 3),
        ("wide", LENGTHS, [0, 1000], 3),
        ("grid", "shortest_path", [0, 9999, "weight"], 3),
    ],
)
def test_runs(graphs, graph, name, args, from_call):
    runs = [verdict is True for verdict in verdicts(name, graphs[graph], *args)]
    assert runs == [call >= from_call for call in (1, 2, 3)]


def test_a_view_is_left_to_networkx_because_its_graph_may_change(graphs):
    assert "view" in verdicts(LENGTHS, graphs["wide"].reverse(copy=False), 0)[0]


@pytest.mark.parametrize(("graph", "converted"), [("wide", True), ("path", False)])
def test_one_setting_moves_a_program_over(graphs, graph, converted):
    G = graphs[graph]
    G.__networkx_cache__.clear()
    expected = nx.shortest_path_length(G, 0, weight="weight")
    with nx.config(backend_priority=["sssp_la"]):
        assert nx.shortest_path_length(G, 0, weight="weight") == expected
    assert ("backends" in G.__networkx_cache__) == converted
