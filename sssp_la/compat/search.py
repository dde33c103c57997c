"""A search whose sources are positions, which the SciPy and NetworkX interfaces both need."""

from typing import Any

import numpy as np

from ..algorithms.dawn import dawn
from ..graph import Graph, inside
from ..planning.auto import shortest_paths
from ..results.paths import ShortestPaths


def search(graph: Graph, sources: np.ndarray, hops: bool, **options: Any) -> ShortestPaths:
    """Run one search from the vertices at these positions. With `hops`, ignore the weights."""
    starts = sources if inside(graph).labels.names is None else inside(graph).labels.at(sources)
    return dawn(graph, starts, **options) if hops else shortest_paths(graph, starts, **options)
