"""Floyd-Warshall: all pairs, by allowing one more vertex after another in the middle of a route.

    for each pivot k      D ⊕= D[:, k] ⊗ D[k, :]

After pivot k, D holds the best routes whose inner vertices are all among the pivots so far. This is
Gaussian elimination over a semiring, and its result is the closure A* = I ⊕ A ⊕ A² ⊕ ….

Written like that, every pivot reads and writes the whole of D. The pivots are therefore taken in
blocks. For a block K, the plain loop runs only on the columns of K. One large product then brings
all the other columns up to date:

    for each k in K       D[:, K] ⊕= D[:, k] ⊗ D[k, K]
    then                  D ⊕= D[:, K] ⊗ D[K, :]

It takes n³ steps however few edges there are, so it suits dense graphs. In an undirected graph the
rows of K are its columns, and a product of the form X ⊗ Xᵀ takes only half the steps.

Floyd, "Algorithm 97: Shortest Path". Lehmann, "Algebraic Structures for Transitive Closure".
"""

from .. import tuning
from ..algebra import Searches, Semiring
from ..errors import ParameterError


def floyd_warshall(S: Searches, semiring: Semiring) -> None:
    """Fill `S.D`, for searches from every vertex in order. Under min.+, no weight may be negative."""
    D, A, add, n = S.D, S.A, semiring.add, S.graph.n
    is_undirected = semiring.selects and A.is_symmetric
    may_diverge = not semiring.never_gains(*A.weights)
    # A sum over routes leaves the empty routes out until the end, or it would count routes twice.
    D(add if semiring.selects else None) << semiring(S.sources @ A)
    for start in range(0, n, tuning.PIVOT_BLOCK):
        K = slice(start, min(start + tuning.PIVOT_BLOCK, n))
        for k in range(K.start, K.stop):
            if may_diverge:
                _check_laps(S, semiring, k)
            D(add) << semiring(D[:, k] @ D[k, K])
        if is_undirected:
            D(add) << semiring(D[:, K] @ D[:, K].T)
        else:
            D(add) << semiring(D[:, K] @ D[K, : K.start])
            D(add) << semiring(D[:, K] @ D[K, K.stop :])
    D[S.sources] = semiring.one


def _check_laps(S: Searches, semiring: Semiring, k: int) -> None:
    """D[k, k] is the value of going round a cycle through k, which must change nothing."""
    laps = S.D[k, k]
    if laps and (not semiring.selects or laps != semiring.one):
        raise ParameterError(
            f"the closure under {semiring.name} does not converge: every lap of a cycle through "
            f"{S.graph.labels.item(k)!r} changes it"
        )
