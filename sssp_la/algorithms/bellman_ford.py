"""Bellman-Ford: relax everything that improved in the last round, until nothing does.

    repeat   d min= f min.+ A;   f = the entries of d that fell

After k rounds, d is right for every path of up to k edges. Without negative weights this is the
stepping loop with θ = inf. With them no distance is final before all are, so targets and a
cutoff save no work, and a cycle of negative length would let d fall for ever. The search itself
watches for that, in this loop as in any other.

Nothing in the argument needs min or +. Over another semiring the same two lines find the widest
paths, or the most reliable, or count them all.
"""

from typing import Any, Unpack

from ..algebra import Search, Semiring, min_plus
from ..graph import GraphLike
from ..results.paths import ShortestPaths
from ..results.query import Options


def bellman_ford(A: GraphLike, s: Any, **options: Unpack[Options]) -> ShortestPaths:
    """Shortest paths from `s`, with weights of either sign. Arguments are as for `shortest_paths`.

    Raises
    ------
    NegativeCycleError
        If a cycle of negative length can be reached from `s`. Its `cycle` lists the vertices.

    Examples
    --------
    >>> bellman_ford([[0, 2, 5, 0], [0, 0, 0, 1], [0, -4, 0, 0], [0, 0, 0, 0]], 0).distances
    array([0., 1., 5., 2.])
    >>> bellman_ford([[0, 1, 0], [0, 0, 2], [0, -3, 0]], 0)
    Traceback (most recent call last):
    sssp_la.errors.NegativeCycleError: the cycle 1 → 2 → 1 has length -1, ...
    """
    with Search(A, s, min_plus, **options) as S:
        d, A, f = S.d, S.A, S.sources
        while S.open(f):
            f = d(min) << min_plus(f @ A)  # relax the edges of all that improved last round
        return S.result()


def over(semiring: Semiring, A: GraphLike, s: Any, **options: Unpack[Options]) -> ShortestPaths:
    """The same loop over any semiring."""
    with Search(A, s, semiring, name=bellman_ford.__name__, **options) as S:
        d, A, f = S.d, S.A, S.sources
        while S.open(f):
            f = d(semiring.add) << semiring(f @ A)  # pass on all that changed last round
        return S.result({"semiring": semiring.name})
