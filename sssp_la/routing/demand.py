"""Reading the demand that `loads` takes, which is the number of trips between vertices.

The demand may be an array, a sparse matrix, a DataFrame, or a TNTP trip table from `read_trips`.
"""

import os
import re
import warnings
from typing import IO, Any

import numpy as np
from scipy import sparse

from ..errors import ParameterError
from ..graph import Graph, inside
from ..graph.labels import Labels
from ..io.formats.trips import read_trip_table

_LAYOUT = "a row for each source, and a column for each vertex or for each source"


class Trips:
    """The number of trips between each pair of zones, as `read_trips` returns it.

    `numpy.asarray(trips)` gives a square array with a row for each origin and a column for each
    destination.

    Attributes
    ----------
    origins, destinations
        The ids of the zones, in the order of the rows and of the columns. The two arrays are equal.
    matrix
        The same table as a SciPy CSR array.
    """

    def __init__(self, zones: np.ndarray, matrix: sparse.csr_array) -> None:
        #: The ids of the zones, in the order of the rows and of the columns.
        self.origins = self.destinations = zones
        #: The trips from each zone to each zone.
        self.matrix = matrix

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> np.ndarray:
        return np.asarray(self.matrix.toarray(), dtype)

    def __repr__(self) -> str:
        return f"<Trips: {self.matrix.sum():,.1f} between {len(self.origins):,} zones>"


def read_trips(path: str | os.PathLike[str] | IO[Any]) -> Trips:
    """Read a table of trips in the TNTP format, which is used for transport networks.

    The file gives the number of trips between zones, which are the vertices where trips start and
    end. For the matching network G, `trees(G, trips.origins).loads(trips)` gives the flow on each
    edge. The call warns if the trips do not add up to the total that the file declares.

    Parameters
    ----------
    path
        The path of the file, or an open file.

    Returns
    -------
    Trips
        Its `origins` are the ids of the zones, and `numpy.asarray` converts it to a square table.

    Raises
    ------
    GraphFormatError
        If the file is not a valid trip table. The error gives the file, the line and the cause.

    Examples
    --------
    >>> from io import StringIO
    >>> trips = read_trips(StringIO("Origin 1\\n 2 : 30.5;\\nOrigin 2\\n 1 : 8;\\n"))
    >>> trips.origins.tolist(), np.asarray(trips).tolist()
    ([1, 2], [[0.0, 30.5], [8.0, 0.0]])
    """
    zones, rows, columns, trips = read_trip_table(path)
    return Trips(zones, sparse.csr_array((trips, (rows, columns)), (len(zones), len(zones))))


def demand_of_trees(demand: Any, graph: Graph, sources: np.ndarray) -> tuple[Any, Any]:
    """The demand as float64 with a row for each source, and the position of each of its columns.

    The demand is an array or compressed rows. The positions are distinct, or a slice for all.
    """
    labels, count = inside(graph).labels, len(sources)
    if isinstance(demand, Trips):
        zones = _zones_in(labels.as_in_file(), demand.origins)
        return _by_labels(demand.matrix, zones, zones, graph, sources)
    if hasattr(demand, "iloc") and demand.ndim == 2:
        return _from_frame(demand, graph, sources)
    if _shape_of(demand) == (count, count) and count != graph.n:
        square = checked_demand(demand, (count, count), _LAYOUT)
        return _with_distinct_columns(square, sources)
    return checked_demand(demand, (count, graph.n), _LAYOUT), slice(None)


def checked_demand(demand: Any, shape: tuple[int, ...], layout: str) -> Any:
    """The demand as float64. It is an array, or compressed rows if it was sparse."""
    if hasattr(demand, "to_csr"):  # It is a GraphBLAS matrix.
        demand = sparse.csr_array(demand.to_csr()[::-1], demand.shape)
    if sparse.issparse(demand) and len(shape) == 1:
        demand = demand.toarray()
    try:
        given = sparse.csr_array(demand) if sparse.issparse(demand) else np.ma.filled(demand, 0)
        if given.dtype.kind not in "biufO":
            raise TypeError
        given = given.astype(np.float64, copy=False)
    except (TypeError, ValueError):
        raise ParameterError(f"demand must hold real numbers: {layout}") from None
    values: Any = given.data if sparse.issparse(given) else given
    if not (values.min(initial=0) >= 0 and values.max(initial=0) < np.inf):
        raise ParameterError("demand must be finite, and 0 or more")
    if given.ndim == 0:
        return np.broadcast_to(given, shape)
    if given.shape != shape:
        raise ParameterError(f"demand has shape {given.shape}, but needs {shape}: {layout}")
    return given


def report_unrouted(graph: Graph, amount: float, pairs: int, first: tuple[int, int]) -> None:
    origin, destination = inside(graph).labels.at(first)
    warnings.warn(
        f"a demand of {amount:g} has no route and is on no edge; it belongs to {pairs:,} "
        f"pair{'s' * (pairs > 1)} of vertices, the first from {origin!r} to {destination!r}",
        RuntimeWarning,
        stacklevel=4,
    )


def _shape_of(demand: Any) -> tuple[int, ...] | None:
    try:
        return tuple(np.shape(demand))
    except ValueError:  # It is a ragged list, which `checked_demand` refuses.
        return None


def _zones_in(labels: Labels, zones: np.ndarray) -> np.ndarray:
    return labels.positions(zones, "the demand's zone")


def _from_frame(frame: Any, graph: Graph, sources: np.ndarray) -> tuple[Any, Any]:
    """Read a DataFrame by the vertices that its index and its columns name.

    An axis of full length that pandas numbered by itself is read by position instead.
    """
    labels = inside(graph).labels

    def is_numbered(axis: Any, length: int) -> bool:
        """Whether pandas made up this axis as 0, 1, 2, … and it has this length.

        pandas also turns a real column that holds 0, 1, 2, … into a range, but that keeps its name.
        """
        is_default = type(axis).__name__ == "RangeIndex" and axis.name is None
        return is_default and axis.tolist() == list(range(length))

    def positions(axis: Any, role: str) -> np.ndarray:
        return labels.positions([_vertex(labels, name) for name in axis.tolist()], role)

    names = frame.columns.tolist()
    has_index_column = len(names) > 1 and isinstance(names[0], str)
    if (
        has_index_column
        and is_numbered(frame.index, len(frame))
        and _vertex(labels, names[0]) not in labels
    ):
        frame = frame.set_index(names[0])  # `read_csv` was not given `index_col`.
    # `read_csv` gives the zones of a square as text along the top, and as numbers down the side.
    top = [_vertex(labels, name) for name in frame.columns if isinstance(name, str)]
    by_position = is_numbered(frame.index, len(sources)) and top != frame.index.tolist()
    origins = sources if by_position else positions(frame.index, "the demand's origin")
    is_bare_square = by_position and is_numbered(frame.columns, len(sources))
    if is_bare_square and len(sources) < graph.n and labels.at(sources) != frame.columns.tolist():
        warnings.warn(
            "the columns 0, 1, 2, … of the demand are taken for those vertices; if they stand for "
            "the sources in their order, pass demand.to_numpy()",
            RuntimeWarning,
            stacklevel=5,
        )
    columns = (
        np.arange(graph.n)
        if is_numbered(frame.columns, graph.n)
        else positions(frame.columns, "the demand's destination")
    )
    cells = np.ma.array(frame.to_numpy(), mask=frame.isna().to_numpy())
    # A table with gaps, as from `pivot`, has no row for a source that has no trips.
    if not np.ma.is_masked(cells) and len(origins) < len(sources):
        raise ParameterError(
            f"the demand's index must list the sources, but it has {len(origins):,} of the "
            f"{len(sources):,}; add the others with reindex(sources, fill_value=0)"
        )
    return _by_labels(checked_demand(cells, frame.shape, _LAYOUT), origins, columns, graph, sources)


def _vertex(labels: Labels, name: Any) -> Any:
    """`read_csv` leaves the names of columns as text, even if they are numbers."""
    is_numeral = isinstance(name, str) and re.fullmatch(r"\s*-?[0-9]{1,30}(\.0*)?\s*", name)
    if name in labels or not (is_numeral or (isinstance(name, float) and name.is_integer())):
        return name
    return int(name.partition(".")[0] if is_numeral else name)


def _by_labels(
    table: Any, origins: np.ndarray, columns: np.ndarray, graph: Graph, sources: np.ndarray
) -> tuple[Any, Any]:
    """Give each row of the table to its source. A source without a row has no demand."""
    if not np.array_equal(origins, sources):
        free: dict[int, list[int]] = {}
        for row, source in enumerate(sources.tolist()):
            free.setdefault(source, []).append(row)
        rows, kept = [], []
        for k, (origin, total) in enumerate(zip(origins.tolist(), table.sum(axis=1), strict=True)):
            if free.get(origin):
                rows.append(free[origin].pop(0))
                kept.append(k)
            elif total:
                raise ParameterError(
                    f"the demand's index must list the sources, each as often as trees was given "
                    f"it, but it has trips from {inside(graph).labels.at(origin)!r} that no tree "
                    "would carry"
                )
        table = (
            sparse.csr_array((np.ones(len(rows)), (rows, kept)), (len(sources), len(origins)))
            @ table
        )
    return _with_distinct_columns(table, columns)


def _with_distinct_columns(table: Any, positions: np.ndarray) -> tuple[Any, np.ndarray]:
    """Add up the columns that stand for the same vertex."""
    distinct, which = np.unique(positions, return_inverse=True)
    if len(distinct) == len(positions):
        return table, positions
    each = np.arange(len(which))
    return table @ sparse.csr_array((np.ones(len(which)), (each, which))), distinct
