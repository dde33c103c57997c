"""Generating a Kronecker graph in parts, so that no process has to hold all its edges."""

from numbers import Integral
from typing import Any

import numpy as np
from scipy import sparse

from ..errors import ParameterError
from ..generators import draw_weights, kronecker_ends
from ..graph.matrices import side_of

#: Each run of this many edges has a random stream of its own.
_RUN = 1 << 12


def kronecker_share(
    scale: int,
    rank: int,
    size: int,
    edge_factor: int = 16,
    *,
    weights: Any = "uniform",
    seed: int = 0,
) -> sparse.coo_array:
    """Generate one rank's part of the edges of a random Kronecker graph, for `partition`.

    The parts of all ranks together form the same graph, whatever the number of ranks. The graph
    comes from the same distribution as that of `generators.kronecker`, but from other random
    numbers. Self-loops are dropped, and repeated edges are left for `partition` to merge. If you
    pass `directed=False` to `partition`, the graph is of the kind that the Graph500 benchmark uses.

    Parameters
    ----------
    scale
        The graph has 2**scale vertices.
    rank, size
        The number of this part, from 0 to `size - 1`, and the number of parts.
    edge_factor
        The number of edges that are drawn for each vertex.
    weights
        "uniform" gives integers from 1 to 255. The other names are "float", "normal", "constant"
        and "heavy", as in `generators`. A function `weights(rng, count)` may also draw them.
    seed
        The seed of the random numbers. All ranks must pass the same seed.

    Returns
    -------
    scipy.sparse.coo_array
        This rank's edges, in a matrix with the shape of the whole graph.

    Raises
    ------
    ParameterError
        If a number is negative or not an integer, if `rank` is not less than `size`, or if the name
        of the weights is unknown.
    LimitError
        If 2**scale exceeds the library's limit on vertices.

    Examples
    --------
    >>> shares = [kronecker_share(10, rank, 2) for rank in range(2)]
    >>> shares[0].shape, shares[0].nnz + shares[1].nnz == kronecker_share(10, 0, 1).nnz
    ((1024, 1024), True)
    """
    counts = scale, rank, size, edge_factor, seed
    if not all(isinstance(count, Integral) and count >= 0 for count in counts) or rank >= size:
        raise ParameterError(
            "scale, rank, size, edge_factor and seed must be integers, 0 or more, with rank less "
            f"than size; got {counts}"
        )
    n = side_of((1 << scale, 1 << scale))
    shuffle, count = np.random.default_rng(seed).permutation(n).astype(np.int32), n * edge_factor
    runs = -(-count // _RUN)
    parts = [(shuffle[:0], shuffle[:0], draw_weights(weights, np.random.default_rng(seed), 0))]
    for run in range(runs * rank // size, runs * (rank + 1) // size):
        rng = np.random.default_rng([seed, run + 1])
        tails, heads = kronecker_ends(scale, min(_RUN, count - run * _RUN), rng)
        tails, heads = tails[kept := tails != heads], heads[kept]
        parts.append((shuffle[tails], shuffle[heads], draw_weights(weights, rng, len(tails))))
    tails, heads, values = map(np.concatenate, zip(*parts, strict=True))
    return sparse.coo_array((values, (tails, heads)), shape=(n, n))
