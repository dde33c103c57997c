"""Replacements for the shortest-path functions of `scipy.sparse.csgraph`, run on GraphBLAS.

The functions take the same arguments as SciPy's, and return arrays of the same shapes and dtypes.
To use them, change only the import. docs/migrating.md lists the cases in which results differ.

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
