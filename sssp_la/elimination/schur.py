"""The operations in one stage of elimination.

A stage chooses an independent set of vertices, replaces them with shortcuts, and then drops the
entries that a shorter path makes unnecessary. `factors` explains the method.
"""

from typing import NamedTuple

import numpy as np
from graphblas import Matrix, binary, dtypes, semiring

from ..graph.adjacency import row_counts, sample_values, select_values
from ..graph.bands import quantile
from ..kernels.raw import Products

#: Each round adds vertices to the independent set. After this many, few more would fit.
_ROUNDS = 5
#: With more entries a row than this, longer detours are common enough to look for.
_DENSE = 24
_CHOSEN, _EXCLUDED = -1, 2**62


class Blocks(NamedTuple):
    """The edges that leave an independent set I, those that enter it, and what replaces them."""

    A_IR: Matrix
    A_RI: Matrix
    complement: Matrix


def independent_set(sides: list[Matrix], candidates: np.ndarray, keys: np.ndarray) -> np.ndarray:
    """A mask of candidates no two of which are joined in any of `sides`. Lower keys go first.

    This is Luby's method: a vertex is chosen when its key is below those of all its neighbours.
    """
    key = np.full(len(keys), _EXCLUDED)
    key[candidates] = keys[candidates]
    products = Products(semiring.min_second[dtypes.INT64], len(key))
    least, present = np.empty_like(key), candidates
    for _ in range(_ROUNDS):
        least[candidates] = _EXCLUDED
        for side in sides:
            rows, found = products.pull(candidates, side, present, key)  # side min.second key
            least[rows] = np.minimum(least[rows], found)
        rival = least[candidates]
        wins, loses = key[candidates] < rival, rival == _CHOSEN
        key[candidates.compress(wins)], key[candidates.compress(loses)] = _CHOSEN, _EXCLUDED
        present, candidates = candidates.compress(~loses), candidates.compress(~(wins | loses))
    chosen: np.ndarray = key == _CHOSEN
    return chosen


def eliminate(A: Matrix, chosen: np.ndarray, infinity: float) -> Blocks:
    """A' = A_RR ⊕ A_RI min.+ A_IR, without its diagonal and without sums too large for the type."""
    independent, rest = np.flatnonzero(chosen), np.flatnonzero(~chosen)
    A_R, A_IR = A[rest, :].new(), A[independent, rest].new(name="A_IR")
    A_RR, A_RI = A_R[:, rest].new(), A_R[:, independent].new(name="A_RI")
    shortcuts = semiring.min_plus(A_RI @ A_IR).new(name="S").select("offdiag").new()
    return Blocks(
        A_IR, A_RI, binary.min(A_RR | select_values(shortcuts, "<", infinity)).new(name="A")
    )


def product_steps(A: Matrix) -> int:
    """About how many multiplications A min.+ A takes."""
    return int(np.square(row_counts(A), dtype=np.int64).sum())


def without_detours(A: Matrix, symmetric: bool, budget: int, ties: bool) -> Matrix:
    """Drop each entry of A for which a path of two entries is shorter: A⟨¬(A min.+ A < A)⟩.

    With `ties`, an entry is also dropped if such a path is equally long. If the product would take
    more than `budget` steps, only the lighter entries are used to form the paths.
    """
    if A.nvals <= (2 if symmetric else 1) * A.nrows:
        return A  # chains and trees have no detours
    steps, L = product_steps(A), A
    if steps > budget:
        L = select_values(A, "<=", quantile(sample_values(A), budget / steps))
    if 4 * L.nvals > 3 * A.nvals and steps > 4 * budget:
        return A  # so many weights are equal that none are the lighter ones
    upper, LT = (A.select("triu").new(name="A"), L) if symmetric else (A, L.T.new())
    detours = _detours(L, LT, upper, ties)
    kept = upper.dup(mask=~detours.S, name="A")
    if A.nvals > _DENSE * A.nrows:  # a detour has two edges, so this finds many paths of three
        kept = kept.dup(mask=~_detours(_whole(detours, symmetric), LT, kept, ties).S, name="A")
    return _whole(kept, symmetric)


def _detours(B: Matrix, CT: Matrix, A: Matrix, ties: bool) -> Matrix:
    """The entries of B min.+ C that beat those of A."""
    lengths = semiring.min_plus(B @ CT.T).new(name="detours", mask=A.S, axb_method="dot")
    return lengths.dup(mask=(binary.le if ties else binary.lt)(lengths & A).new().V)


def _whole(upper: Matrix, symmetric: bool) -> Matrix:
    return binary.min(upper | upper.T).new(name="A") if symmetric else upper
