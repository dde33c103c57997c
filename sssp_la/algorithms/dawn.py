"""DAWN: hop counts, one level of a breadth-first search for each Boolean product.

    push (SOVM)   f⟨¬visited⟩ = f any.pair A       walks the edges that leave the frontier
    pull (BOVM)   f⟨¬visited⟩ = Aᵀ any.pair f      each unvisited vertex stops at its first hit

A push never leaves the source's component. A pull looks at every unvisited vertex, and wins in
the few levels of a shallow graph whose frontier holds most of the edges. The mask is a set of
its own: marking the unvisited by distance 0 would find the source again on a cycle.

Feng, Wang, Zhu, Liu, Lu and Liu, "DAWN: Matrix Operation-Optimized Algorithm for Shortest Paths
Problem on Unweighted Graphs".
"""

from typing import Any, Unpack

from ..algebra.reach import Reach
from ..errors import ParameterError
from ..graph import GraphLike
from ..results.paths import ShortestPaths
from ..results.query import Options
from .run import Run

_FORMULAS = {"push": "f⟨¬visited⟩ = f any.pair A", "pull": "f⟨¬visited⟩ = Aᵀ any.pair f"}


def dawn(
    A: GraphLike, s: Any, direction: str = "auto", **options: Unpack[Options]
) -> ShortestPaths:
    """The number of edges on a shortest path from `s`. Weights are ignored, negative ones too.

    `direction` is "push", "pull", or "auto" to choose at each level by counting edges. A cutoff
    is in hops. The rest is as for `shortest_paths`.

    Examples
    --------
    >>> A = [[0, 1, 4, 0, 0], [0, 0, 2, 7, 0], [0, 0, 0, 1, 0], [0, 0, 0, 0, 3], [0, 0, 0, 0, 0]]
    >>> r = dawn(A, 0)
    >>> r.distances, r.path_to(4)
    (array([0., 1., 1., 2., 3.]), [0, 1, 3, 4])
    """
    if direction not in ("auto", "push", "pull"):
        raise ParameterError(f"direction must be 'auto', 'push' or 'pull'; got {direction!r}")
    with Run("dawn", A, s, options, hops=True) as run:
        return search_levels(run, direction, weight=1)


def search_levels(run: Run, direction: str, weight: float) -> ShortestPaths:
    """The loop, for edges that all have this weight."""
    reach, frontier, edges_left = Reach(run.A, run.sources), run.sources, run.A.nvals
    level: float = 0
    while len(frontier) and run.continues(level, "level"):
        if (level := level + weight) >= run.ceiling:
            break
        edges_left -= (work := run.A.edges_from(frontier))
        pays = run.may_pull and reach.pull_pays(work, edges_left)
        if direction == "pull" or (direction == "auto" and pays):
            product = reach.pull(frontier)
        else:
            product = reach.push(frontier, work)
        run.d[product.improved] = level
        frontier = run.observe(product, _FORMULAS[product.direction])
    return run.result({"direction": direction})
