"""Bellman-Ford: relax everything that improved in the last round, until nothing does.

    repeat   d min= f min.+ A;   f = the entries of d that fell

After k rounds, d is right for every path of up to k edges. Without negative weights this is the
stepping loop with θ = inf. With them no distance is final before all are, so targets and a
cutoff save no work, and a cycle of negative length would let d fall for ever. Such a cycle soon
shows as a loop among the parents, which is looked for after rounds 4, 8, 16, … and n.
"""

import math
from typing import Any, Unpack

import numpy as np

from ..algebra.careful import Guarded, RoundingUp
from ..algebra.tentative import Tentative
from ..errors import DistanceOverflowError
from ..graph import Adjacency, GraphLike
from ..graph.adjacency import tree_matrix
from ..results.paths import ShortestPaths
from ..results.query import Options
from .cycles import RoundingCycle, parents_without_cycle
from .run import Run
from .stepping import step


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
    with Run("bellman_ford", A, s, options, signed=True) as run:
        if run.A.lightest >= 0:
            step(run, lambda pending: math.inf, "array")
            return run.result()
        guarded = run.numbers.tight and run.numbers.integral
        try:
            _relax_until_stable(run, run.A, Guarded if guarded else Tentative)
        except RoundingCycle:
            # Find the tree with sums rounded up, then add up along it as usual.
            parents = _relax_until_stable(run, run.A, RoundingUp)
            tree = Adjacency(tree_matrix(run.A, parents), run.A.lightest, run.A.heaviest)
            _relax_until_stable(run, tree, Tentative)
        run.continues(run.numbers.infinity, "fixed point")
        return run.result()


def _relax_until_stable(run: Run, A: Adjacency, arithmetic: type[Tentative]) -> np.ndarray:
    """The loop, from scratch. Returns the parents, if the weights are floats."""
    run.d.fill(run.ceiling)
    run.d[run.sources] = 0
    tentative = arithmetic(run.d, may_pull=False)
    frontier, improved_in, rounds, next_check = run.sources, np.zeros(A.n, np.int64), 0, 4
    while len(frontier) and not tentative.underflow:
        frontier = run.observe(tentative.relax(frontier, A), "d min= f min.+ A")
        improved_in[frontier] = rounds = rounds + 1
        if len(frontier) and rounds in (next_check, A.n):
            parents_without_cycle(run, A, tentative, improved_in)
            next_check *= 2
    # Integers that have stopped falling prove that there is no such cycle. Floats do not.
    if run.numbers.integral and not tentative.underflow:
        return frontier
    parents = parents_without_cycle(run, A, tentative, improved_in)
    if tentative.underflow or run.d.min() == -np.inf:
        raise DistanceOverflowError(
            "a distance is too far below 0 to fit 64 bits; scale the weights down"
        )
    return parents
