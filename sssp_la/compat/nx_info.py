"""The description of the backend that NetworkX asks for, with the names of its functions.

Every `import networkx` runs this module, so the module must not import anything.
"""

PATHS = (
    "all_pairs_bellman_ford_path",
    "all_pairs_bellman_ford_path_length",
    "all_pairs_dijkstra",
    "all_pairs_dijkstra_path",
    "all_pairs_dijkstra_path_length",
    "all_pairs_shortest_path",
    "all_pairs_shortest_path_length",
    "all_shortest_paths",
    "bellman_ford_path",
    "bellman_ford_path_length",
    "bidirectional_dijkstra",
    "bidirectional_shortest_path",
    "dijkstra_path",
    "dijkstra_path_length",
    "find_negative_cycle",
    "has_path",
    "johnson",
    "multi_source_dijkstra",
    "multi_source_dijkstra_path",
    "multi_source_dijkstra_path_length",
    "negative_edge_cycle",
    "shortest_path",
    "shortest_path_length",
    "single_source_bellman_ford",
    "single_source_bellman_ford_path",
    "single_source_bellman_ford_path_length",
    "single_source_dijkstra",
    "single_source_dijkstra_path",
    "single_source_dijkstra_path_length",
    "single_source_shortest_path",
    "single_source_shortest_path_length",
    "single_target_shortest_path",
    "single_target_shortest_path_length",
)
MEASURES = (
    "average_shortest_path_length",
    "betweenness_centrality",
    "closeness_centrality",
    "diameter",
    "eccentricity",
    "edge_betweenness_centrality",
    "harmonic_centrality",
)
FUNCTIONS = (*PATHS, *MEASURES)


def get_info() -> dict[str, object]:
    return {
        "backend_name": "sssp_la",
        "project": "sssp_la",
        "package": "sssp_la",
        "short_summary": "Shortest paths as linear algebra, on SuiteSparse:GraphBLAS.",
        "functions": {name: {} for name in FUNCTIONS},
    }
