"""Convert a matrix and its `indices` by the same conventions as `scipy.sparse.csgraph`."""

from typing import Any

import numpy as np
from graphblas import Matrix
from scipy import sparse

from ..errors import ParameterError
from ..graph import Graph
from ..graph.matrices import side_of
from ..io import Edges


def graph_from(csgraph: Any, directed: Any) -> Graph:
    if isinstance(csgraph, Graph) and (directed or csgraph.is_symmetric):
        return csgraph
    if np.ma.isMaskedArray(csgraph):
        csgraph = _unmasked_cells(csgraph)
    elif not (sparse.issparse(csgraph) or isinstance(csgraph, Graph | Matrix)):
        csgraph = _without_nan(csgraph)
    return Graph(csgraph, directed=bool(directed))


def positions_from(indices: Any, n: int) -> np.ndarray:
    """Return the sources as positions, in the shape of `indices`.

    A negative index counts from the last vertex, and None stands for every vertex.
    """
    given = np.arange(n) if indices is None else np.asarray(indices)
    if given.dtype.kind not in "iuf" or (given != np.round(given)).any():
        raise ParameterError(f"indices must be a whole number or an array of them; got {indices!r}")
    if (outside := (given < -n) | (given >= n)).any():
        raise ParameterError(
            f"indices out of range: got {given[outside][0]}, and the graph has {n:,} vertices"
        )
    positions = given.astype(np.int64)
    return np.where(positions < 0, positions + n, positions)


def _unmasked_cells(cells: np.ma.MaskedArray) -> Edges:
    """Make every unmasked cell an edge. This is how SciPy allows a dense weight of 0."""
    n, weights = side_of(cells.shape), np.asarray(cells.data)
    tails, heads = np.nonzero(~np.ma.getmaskarray(cells) & (weights == weights))
    return Edges(n, tails, heads, weights[tails, heads])


def _without_nan(cells: Any) -> Any:
    """In a dense array SciPy takes NaN for no edge. A DataFrame is a dense array too."""
    try:
        array = np.asarray(cells)
    except ValueError:
        return cells  # ragged rows, which `Graph` explains
    if array.dtype.kind == "f" and (gaps := np.isnan(array)).any():
        return np.where(gaps, 0, array)
    return array if array.ndim else cells
