"""Many sources at once: tables of distances, in blocks of rows."""

from .calls import distance_matrix, iter_distances, pair_distances

__all__ = ["distance_matrix", "iter_distances", "pair_distances"]
