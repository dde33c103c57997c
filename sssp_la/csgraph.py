"""The shortest-path functions of `scipy.sparse.csgraph`, computed on GraphBLAS.

Signatures, shapes and sentinels are SciPy's. docs/migrating.md lists what differs.

>>> from sssp_la.csgraph import dijkstra
>>> dijkstra([[0, 2, 9], [0, 0, 3], [0, 0, 0]], indices=0, return_predecessors=True)
(array([0., 2., 5.]), array([-9999,     0,     1], dtype=int32))
"""

from .compat.scipy_functions import (
    NegativeCycleError,
    bellman_ford,
    dijkstra,
    floyd_warshall,
    johnson,
    shortest_path,
)

__all__ = [
    "NegativeCycleError",
    "bellman_ford",
    "dijkstra",
    "floyd_warshall",
    "johnson",
    "shortest_path",
]
