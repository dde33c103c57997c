"""Tables of distances and lists of pairs, worked out one block of sources at a time."""

from .calls import distance_matrix, iter_distances, pair_distances

__all__ = ["distance_matrix", "iter_distances", "pair_distances"]
