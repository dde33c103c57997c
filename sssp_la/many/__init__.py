"""Many sources at once: tables of distances, routes and trees, in blocks."""

from .calls import distance_matrix, iter_distances, pair_distances
from .forest import trees
from .routing import routes

__all__ = ["distance_matrix", "iter_distances", "pair_distances", "routes", "trees"]
