"""Bellman-Ford: relax everything that improved in the last round, until nothing does.

    repeat   d min= f min.+ A;   f = the entries of d that fell

After k rounds, d is right for every path of up to k edges. Without negative weights, this is the
stepping loop with θ = ∞. With negative weights no distance is final before all are, so targets and
a cutoff save no work. A cycle of negative length would let d fall for ever, so the loop asks the
search to look for such a cycle as it goes.

Floats add a difficulty. In floats 0.1 + 0.7 - 0.7 < 0.1, so a lap of a cycle of length 0 can look
like a gain. If that happens, the loop runs again with every sum rounded up, which finds the right
tree of routes. A third run then adds up the weights along that tree in the usual way.

The argument for the loop needs neither min nor +. Over another semiring, the same loop finds the
widest paths or the most reliable ones, or counts all paths. With a matrix in place of the vector
d, it searches from many sources at once.
"""

from typing import Any, Unpack

from ..algebra import Matrix, Search, Searches, Semiring, min_plus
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
        if not relax(S, S.A):
            S.restart("restart, with sums rounded up", round_up=True)
            relax(S, S.A)
            T = S.tree()
            S.restart("restart, along the tree")
            relax(S, T, has_cycles=False)
        return S.result()


def relax(S: Search, A: Matrix, has_cycles: bool = True) -> bool:
    """The loop. It returns False, unfinished, if rounding has lowered distances around a cycle."""
    d, f = S.d, S.sources
    while S.open(f):
        f = d(min) << min_plus(f @ A)  # relax the edges of all that improved last round
        if has_cycles and not S.check_cycles(f):
            return False
    return True


def relax_all_rows(S: Searches) -> None:
    """The loop from many sources without a frontier, which is quicker once D is nearly full."""
    D, A = S.D, S.A
    while D(min) << min_plus(D @ A):  # one round of every search, from all that it has reached
        pass


def relax_rows(S: Searches, most_entries: float) -> bool:
    """The loop from many sources. It returns False if D could outgrow `most_entries`."""
    D, A, F = S.D, S.A, S.sources
    while F:
        if len(D[:]) + A.degrees[F.positions].sum() > most_entries:
            return False
        F = D(min) << min_plus(F @ A)  # one round of every search
    return True


def over(semiring: Semiring, A: GraphLike, s: Any, **options: Unpack[Options]) -> ShortestPaths:
    """The same loop over any semiring."""
    with Search(A, s, semiring, name=bellman_ford.__name__, **options) as S:
        d, A, f = S.d, S.A, S.sources
        while S.open(f):
            f = d(semiring.add) << semiring(f @ A)  # pass on all that changed last round
        return S.result({"semiring": semiring.name})
