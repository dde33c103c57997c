"""Shortest paths as linear algebra: a few masked semiring operations on GraphBLAS.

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
