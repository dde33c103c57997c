"""`distance_matrix`, `iter_distances` and `pair_distances`."""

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
    """The distance from each source to each target: an array with one row for each source.

    The method is chosen from the graph and the number of sources. Some regroup sums, so float
    distances may differ from Dijkstra's by 1e-12, relative, and so fall on either side of a cutoff.
    With negative floats, that is relative to the longest negative path. Integers are exact.

    Parameters
    ----------
    A
        A `Graph`, anything that `Graph` accepts, or a `Factorization`.
    sources, targets
        Vertices, in the order of the rows and of the columns. The default is all of them.
    unweighted
        Count hops.
    cutoff
        Greater distances count as unreached.
    dtype
        The default is float64, with `inf` for unreached. In an integer type, the largest value
        stands for unreached.
    out
        An array to fill and return, such as a `numpy.memmap`. It sets the dtype.
    sparse
        With a cutoff, return a SciPy CSR array of the distances within it, zeros included.
    client
        A `distributed.Client`, or a scheduler's address, to spread the sources over.
    threads
        The most threads to use; with `client`, for each task.
    progress
        By default a bar appears for long work in a terminal or a notebook.
    device
        "cuda" counts hops on an NVIDIA GPU.

    Raises
    ------
    LimitError
        At once, if the result cannot fit in memory.
    NegativeCycleError
        If a cycle of negative length can be reached from a source.
    DistanceOverflowError
        If a distance does not fit the dtype.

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
    """Yield `(sources, block)`: the rows of `distance_matrix` in order, in bounded memory.

    A block has `block_size` rows; by default it holds at most about 8 million cells. Two blocks
    for each thread are worked out ahead, and leaving the loop stops the work.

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
    """The distance from `origins[k]` to `destinations[k]`, for each k.

    The other arguments are as for `distance_matrix`.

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
