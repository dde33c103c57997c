"""The public calls that give distances from many sources.

`distance_matrix` returns a whole table, `iter_distances` yields the same table in blocks of rows,
and `pair_distances` returns the distances of listed pairs. docs/scaling.md is their guide.
"""

from collections.abc import Iterator
from contextlib import closing
from typing import Any

import numpy as np

from ..errors import ParameterError
from ..graph import GraphLike
from ..memory import require_memory
from ..results.query import positive_integer
from .batch import Batch
from .blocks import Blocks, fill_table, listed_pairs, sparse_table, stream_table
from .output import ALTERNATIVES, allocated


def distance_matrix(
    A: GraphLike,
    sources: Any = None,
    targets: Any = None,
    *,
    unweighted: bool = False,
    cutoff: float | None = None,
    dtype: Any = None,
    out: np.ndarray | None = None,
    sparse: bool = False,
    client: Any = None,
    threads: int | None = None,
    progress: bool | None = None,
    device: str | None = None,
) -> Any:
    """Return a table of distances, with a row for each source and a column for each target.

    The method is chosen from the graph and from the number of sources. Distances are exact if the
    weights are integers. With float weights, some methods add the weights in another order than
    Dijkstra's algorithm does. The distances may then differ from Dijkstra's by a relative error of
    1e-12, so a distance that equals the cutoff may fall on either side of it. With negative float
    weights, that error is relative to the length of the most negative path.

    Parameters
    ----------
    A
        A `Graph`, anything that `Graph` accepts, or a `Factorization`. Weights may be negative.
    sources, targets
        Lists or arrays of vertices, in the order of the rows and of the columns. A vertex may be
        repeated. The default is all vertices.
    unweighted
        If True, every edge counts as 1.
    cutoff
        A number. A target whose distance is greater counts as not reached. The cutoff may be
        negative only if some weight is negative.
    dtype
        The NumPy type of the result. The default is float64. In a float type, `inf` means that the
        target is not reached. An integer type needs integer weights, and its largest value means
        that the target is not reached.
    out
        An array to fill and return, such as a `numpy.memmap`. It must have the shape of the table,
        and its type is used as `dtype`.
    sparse
        If True, return a SciPy CSR array that stores only the distances within the cutoff,
        including distances of 0. This needs a `cutoff`, and cannot be combined with `out`.
    client
        A Dask `distributed.Client`, or the address of a Dask scheduler. The sources are then
        divided among the cluster's workers.
    threads
        The largest number of threads to use. With `client`, it applies to each task, and the
        default is 1.
    progress
        True shows a progress bar and False hides it. By default, long work shows a bar in a
        terminal or a notebook.
    device
        "cpu", which is the default, or "cuda" for an NVIDIA GPU. The GPU needs `unweighted=True`,
        or a graph whose weights are all equal and not negative.

    Raises
    ------
    VertexError
        If a source or a target is not in the graph.
    ParameterError
        If an argument has a value that is not allowed, or the graph is partitioned over MPI.
    LimitError
        If the result does not fit in memory. For a dense table, this is raised before any search.
    NegativeCycleError
        If a cycle of negative length can be reached from a source.
    DistanceOverflowError
        If a distance does not fit `dtype`.

    Examples
    --------
    >>> A = [[0, 1, 4, 0, 0], [0, 0, 2, 7, 0], [0, 0, 0, 1, 0], [0, 0, 0, 0, 3], [0, 0, 0, 0, 0]]
    >>> distance_matrix(A, [0, 2], [4, 1])
    array([[ 7.,  1.],
           [ 4., inf]])
    """
    _check_output(dtype, out, sparse, cutoff)
    dtype = out.dtype if out is not None else dtype
    batch = Batch(A, unweighted, cutoff, dtype, client, threads, progress, device=device)
    rows, columns = batch.positions(sources, "source"), batch.positions(targets, "target")
    shape, wanted = (len(rows), len(columns)), None if targets is None else columns
    if sparse:
        return sparse_table(batch, rows, wanted)
    if out is None:
        out = allocated(shape, batch.format.dtype)
    elif out.shape != shape:
        raise ParameterError(f"out has shape {out.shape}, but the table has shape {shape}")
    fill_table(batch, rows, wanted, out)
    return out


def iter_distances(
    A: GraphLike,
    sources: Any = None,
    targets: Any = None,
    *,
    unweighted: bool = False,
    cutoff: float | None = None,
    dtype: Any = None,
    sparse: bool = False,
    block_size: int | None = None,
    client: Any = None,
    threads: int | None = None,
    progress: bool | None = None,
    device: str | None = None,
) -> Iterator[tuple[np.ndarray, Any]]:
    """Yield the table of `distance_matrix` in blocks of rows, without holding all of it.

    Each item is a pair `(sources, block)`. `block` holds some consecutive rows of the table, and
    `sources` is an array of the vertices that those rows belong to. The blocks come in order. Up to
    two blocks for each thread are computed ahead of your loop, and leaving the loop stops the work.

    Parameters
    ----------
    A, sources, targets, unweighted, cutoff, dtype, sparse, client, threads, progress, device
        These are the same as for `distance_matrix`.
    block_size
        The number of rows in a block, which must be a positive integer. By default, a block holds
        at most about 8 million distances, or one row if a row is longer than that.

    Raises
    ------
    LimitError
        If a block of `block_size` rows does not fit in memory.
    VertexError, ParameterError, NegativeCycleError, DistanceOverflowError
        For the same reasons as in `distance_matrix`. The last two are raised during the loop.

    Examples
    --------
    >>> for sources, block in iter_distances([[0, 2, 9], [0, 0, 3], [0, 0, 0]], block_size=2):
    ...     print(sources, block.tolist())
    [0 1] [[0.0, 2.0, 5.0], [inf, 0.0, 3.0]]
    [2] [[inf, inf, 0.0]]
    """
    _check_output(dtype, None, sparse, cutoff)
    size = None if block_size is None else positive_integer("block_size", block_size)
    batch = Batch(A, unweighted, cutoff, dtype, client, threads, progress, device=device)
    rows, columns = batch.positions(sources, "source"), batch.positions(targets, "target")
    if size is not None and not sparse:
        cells = min(size, len(rows)) * len(columns)
        require_memory(
            cells * batch.format.dtype.itemsize, f"blocks of {size:,} rows", ALTERNATIVES
        )
    blocks = stream_table(batch, rows, None if targets is None else columns, sparse, size)
    return _labelled(blocks, batch.graph.labels[rows])


def pair_distances(
    A: GraphLike,
    origins: Any,
    destinations: Any,
    *,
    unweighted: bool = False,
    cutoff: float | None = None,
    dtype: Any = None,
    client: Any = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> np.ndarray:
    """Return an array whose entry k is the distance from `origins[k]` to `destinations[k]`.

    If you will make many such calls on a road network, call `prepare(A, pairs=True)` first and pass
    its result as `A`.

    Parameters
    ----------
    origins, destinations
        Two lists or arrays of vertices, of the same length. Sets are refused, because they have no
        order.
    A, unweighted, cutoff, dtype, client, threads, progress
        These are the same as for `distance_matrix`. By default the result is float64, with `inf`
        where there is no path.

    Raises
    ------
    ParameterError
        If the two lists differ in length, or another argument has a value that is not allowed.
    VertexError, NegativeCycleError, DistanceOverflowError
        For the same reasons as in `distance_matrix`.

    Examples
    --------
    >>> pair_distances([[0, 2, 9], [0, 0, 3], [0, 0, 0]], [0, 1, 2], [2, 2, 0])
    array([ 5.,  3., inf])
    """
    batch = Batch(A, unweighted, cutoff, dtype, client, threads, progress)
    return listed_pairs(batch, *batch.pairs(origins, destinations))


def _labelled(blocks: Blocks, labels: np.ndarray) -> Iterator[tuple[np.ndarray, Any]]:
    with closing(blocks):
        yield from ((labels[which], block) for which, block in blocks)


def _check_output(dtype: Any, out: Any, sparse: bool, cutoff: float | None) -> None:
    if sparse and (cutoff is None or out is not None):
        raise ParameterError("sparse=True needs a cutoff, and cannot write to out")
    if sparse and dtype is not None and not _is_sparse_type(dtype):
        raise ParameterError(f"SciPy's sparse arrays cannot hold {dtype!r}; choose another dtype")
    if out is not None and not (isinstance(out, np.ndarray) and out.flags.writeable):
        raise ParameterError("out must be a NumPy array or memmap that can be written to")
    if out is not None and dtype is not None and out.dtype != dtype:
        raise ParameterError(f"out holds {out.dtype}, but dtype is {dtype!r}; leave dtype out")


def _is_sparse_type(dtype: Any) -> bool:
    try:
        return bool(np.dtype(dtype).isnative and np.dtype(dtype) != np.float16)
    except TypeError:
        return False
