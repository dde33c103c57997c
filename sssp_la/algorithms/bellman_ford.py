"""Bellman-Ford expands every vertex that improved in the last round, until no vertex improves.

    f = the sources
    repeat   d min= f min.+ A
             f = the entries of d that have just become smaller

After k rounds, d[v] is the length of the shortest route to v that has at most k edges. That
argument holds for negative weights too, which most other methods cannot take. The price is that a
vertex may be expanded many times. Without negative weights, this is the loop of `stepping` with the
threshold θ = ∞.

With negative weights, no distance is known to be final until the loop ends, so targets and a cutoff
save no work. A cycle of negative length would lower d for ever, so the loop asks the search to look
for such a cycle as it goes.

Floats add a difficulty. In floats 0.1 + 0.7 - 0.7 < 0.1, so going round a cycle of length 0 can
appear to shorten a route. If that happens, the loop runs again with every sum rounded up, which
finds the right tree of routes. A third run then adds up the weights along that tree in the usual
way.

The argument for the loop does not depend on min and +. Over another semiring, the same loop finds
the widest paths or the most reliable paths, or counts all paths. With a matrix D in place of the
vector d, it searches from many sources at once.
"""

from typing import Any, Unpack

from ..algebra import Matrix, Search, Searches, Semiring, min_plus
from ..graph import GraphLike
from ..results.paths import ShortestPaths
from ..results.query import Options


def bellman_ford(A: GraphLike, s: Any, **options: Unpack[Options]) -> ShortestPaths:
    """Find the shortest paths from `s` by Bellman-Ford, which takes weights of either sign.

    Parameters
    ----------
    A, s, **options
        The graph, the source or sources, and the options, as for `shortest_paths`.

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
    """Run the loop. Stop and return False if rounding has lowered the distances around a cycle."""
    d, f = S.d, S.sources
    while S.open(f):
        f = d(min) << min_plus(f @ A)  # relax the edges of all that improved last round
        if has_cycles and not S.check_cycles(f):
            return False
    return True


def relax_all_rows(S: Searches) -> None:
    """Run the loop from many sources without a frontier, which is quicker if D is nearly full."""
    D, A = S.D, S.A
    while D(min) << min_plus(D @ A):  # one round of every search, from all that it has reached
        pass


def relax_rows(S: Searches, most_entries: float) -> bool:
    """Run the loop from many sources. Stop and return False if D could outgrow `most_entries`."""
    D, A, F = S.D, S.A, S.sources
    while F:
        if len(D[:]) + A.degrees[F.positions].sum() > most_entries:
            return False
        F = D(min) << min_plus(F @ A)  # one round of every search
    return True


def over(semiring: Semiring, A: GraphLike, s: Any, **options: Unpack[Options]) -> ShortestPaths:
    """Run Bellman-Ford's loop over any semiring."""
    with Search(A, s, semiring, name=bellman_ford.__name__, **options) as S:
        d, A, f = S.d, S.A, S.sources
        while S.open(f):
            f = d(semiring.add) << semiring(f @ A)  # pass on all that changed last round
        return S.result({"semiring": semiring.name})
