"""Shortest paths in graphs, computed with sparse linear algebra on SuiteSparse:GraphBLAS.

A graph is a matrix A, in which `A[u, v]` is the weight of the edge from u to v. Every algorithm is
a short loop around the min-plus product, `(d min.+ A)[v] = min over u of d[u] + A[u, v]`, where d
holds the distances that have been found so far.

`shortest_paths` chooses an algorithm for you, and functions such as `delta_stepping` run a
particular algorithm. `verify` checks a result against an independent solver. To write an algorithm
of your own, see `sssp_la.algebra`.

This example searches from vertex 0 by Δ-stepping with Δ = 4. In a list of lists, 0 means no edge.

>>> import sssp_la
>>> A = [[0, 2, 9], [0, 0, 3], [0, 0, 0]]
>>> r = sssp_la.delta_stepping(A, 0, 4)
>>> r.distances, r.path_to(2), bool(sssp_la.verify(A, 0, r))
(array([0., 2., 5.]), [0, 1, 2], True)
"""

from ._lazy import load_on_first_use as _load_on_first_use
from ._pickles import provide_moved_modules as _provide_moved_modules
from ._printing import mend_printing as _mend_printing

__version__ = "0.3.0"

_load_on_first_use(globals())
_mend_printing()
_provide_moved_modules()
