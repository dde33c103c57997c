"""DAWN from many sources at once is the loop of `dawn`, with a matrix row for each source.

    repeat   F = the new entries of   visited⟨¬visited⟩ = F any.pair A
             D⟨F⟩ = the number of the next level

The product is Boolean, so `Searches` can store each matrix with one bit for each source. One
operation on a 64-bit word then takes 64 searches along an edge. That pays on a shallow graph, where
many searches cross an edge in the same level. On a deep graph they seldom do, and elimination is
quicker.

Feng, Wang, Zhu, Liu, Lu and Liu, "DAWN: Matrix Operation-Optimized Algorithm for Shortest Paths
Problem on Unweighted Graphs".
"""

import numpy as np

from ..algebra import Searches, any_pair


def search_all_levels(S: Searches, weight: float, targets: np.ndarray | None = None) -> None:
    """Fill `S.D` for a graph whose edges all have this weight. Stop once it has all `targets`."""
    D, A, F, visited = S.D, S.A, S.sources, S.matrix(False)
    visited[F] = True
    level: float = 0
    while F and (level := level + weight) < S.ceiling:
        F = visited(~visited) << any_pair(F @ A)  # the next level of every search
        D[F] = level
        if targets is not None and len(visited[:, targets]) == len(S.sources) * len(targets):
            return
