"""Distances from many sources, as a table or for a list of pairs.

A table has a row for each source and a column for each target. It is computed in blocks of rows.
`calls` has the public functions, `choice` picks the solver that computes a block, `blocks` divides
the sources into blocks, and `batch` runs the blocks on threads or on a Dask cluster.
"""

from .calls import distance_matrix, iter_distances, pair_distances

__all__ = ["distance_matrix", "iter_distances", "pair_distances"]
