"""Floyd-Warshall finds the distances between all pairs of vertices.

The matrix D starts with the routes of one edge. Each vertex k in turn, called the pivot, is then
allowed in the middle of a route. Here ⊕ and ⊗ are the semiring's sum and product, such as min and
+:

    for each pivot k      D ⊕= D[:, k] ⊗ D[k, :]

After pivot k, D holds the best routes whose inner vertices are all among the pivots so far. This is
Gaussian elimination over a semiring, and its result is the closure A* = I ⊕ A ⊕ A² ⊕ ….

Written like that, every pivot reads and writes the whole of D. The pivots are therefore taken in
blocks, so that nearly all the work is in one large product for each block K:

    D[K, K] = its own closure                        routes within the block
    D[:, K] ⊕= D[:, K] ⊗ D[K, K]                     routes that end in the block
    D ⊕= D[:, K] ⊗ D[K, :]                           routes that pass through the block

The method takes n³ steps however few edges there are, so it suits dense graphs. In an undirected
graph D[K, :] is the transpose of D[:, K]. The last product is then symmetric, and only half of it
needs to be computed.

Floyd, "Algorithm 97: Shortest Path". Lehmann, "Algebraic Structures for Transitive Closure".
"""

from .. import tuning
from ..algebra import Searches, Semiring
from ..errors import ParameterError


def floyd_warshall(S: Searches, semiring: Semiring) -> None:
    """Fill `S.D`, for searches from every vertex in order. Under min.+, weights must be ≥ 0."""
    D, A, add, n = S.D, S.A, semiring.add, S.graph.n
    is_undirected = semiring.selects and A.is_symmetric
    # A sum over routes leaves the empty routes out until the end, or it would count routes twice.
    D(add if semiring.selects else None) << semiring(S.sources @ A)
    for start in range(0, n, tuning.PIVOT_BLOCK):
        K = slice(start, min(start + tuning.PIVOT_BLOCK, n))
        others = slice(0, K.start), slice(K.stop, n)
        _close_block(S, semiring, K)
        for rows in others:
            D(add) << semiring(D[rows, K] @ D[K, K])
        if is_undirected:
            D(add) << semiring(D[:, K] @ D[:, K].T)
        else:
            for columns in others:
                D(add) << semiring(D[:, K] @ D[K, columns])
    D[S.sources] = semiring.one


def _close_block(S: Searches, semiring: Semiring, K: slice) -> None:
    """Let the routes within the block pass through any of its vertices."""
    D, add = S.D, semiring.add
    if semiring.selects:
        # It does no harm to find a route twice, so squaring can double the length of the routes.
        for _ in range((K.stop - K.start - 1).bit_length() + 1):
            _check_laps(S, semiring, K)
            if not D(add) << semiring(D[K, K] @ D[K, K]):
                break
    else:
        for k in range(K.start, K.stop):
            _check_laps(S, semiring, slice(k, k + 1))
            D(add) << semiring(D[K, k] @ D[k, K])


def _check_laps(S: Searches, semiring: Semiring, K: slice) -> None:
    """Raise an error if D[k, k], the value of a cycle through k, would change the closure."""
    if semiring.never_gains(*S.A.weights):
        return
    laps = S.D[K, K] & S.sources
    if semiring.selects:
        laps = laps != semiring.one
    if laps:
        raise ParameterError(
            f"the closure under {semiring.name} does not converge: every lap of a cycle through "
            f"{S.graph.labels.item(laps.positions.min())!r} changes it"
        )
