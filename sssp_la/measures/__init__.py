"""Measures of a whole network, each of which needs a search from many vertices.

The values and the defaults are those of NetworkX, except that weights count unless you pass
`unweighted=True`. A value for each vertex comes as an array by position. Every function takes a
`Graph`, anything that `Graph` accepts, or a `Factorization`, and has these keywords:

unweighted
    Count edges instead of adding up their weights.
client
    A `distributed.Client`, or the address of a Dask scheduler, to spread the sources over.
threads
    The most threads to use. With `client`, this is the number for each task.
progress
    Whether to show a progress bar. By default, long work shows one in a terminal or a notebook.
device
    "cuda" counts hops on an NVIDIA GPU. Betweenness and `nearest` do not run there.
"""

from .betweenness import betweenness, edge_betweenness
from .closeness import average_distance, closeness, eccentricity, harmonic
from .diameter import diameter
from .nearest import Nearest, nearest

__all__ = [
    "Nearest",
    "average_distance",
    "betweenness",
    "closeness",
    "diameter",
    "eccentricity",
    "edge_betweenness",
    "harmonic",
    "nearest",
]
