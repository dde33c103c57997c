"""`partition`, which makes a `Graph` whose edges are divided among MPI processes."""

import os
from typing import Any

import numpy as np
from scipy import sparse

from ..errors import ParameterError
from ..graph import Adjacency, Graph, graph_of, inside
from ..graph.bands import sample_places
from ..graph.canonical import Rows, check_duplicates, rows_from_edges
from ..graph.graph import closed_vertices, said
from ..graph.importing import imported
from ..graph.labels import Labels
from ..graph.matrices import edges_from_scipy
from ..graph.numbers import longest_path, numbers_for
from ..graph.weights import checked_weights
from ..io import Edges, Request
from .layout import Layout, sent_home
from .process import team_of
from .reading import read_share
from .share import Share, SharedParts
from .team import Team


def partition(
    data: Any,
    comm: Any = None,
    *,
    directed: Any = ...,
    weight: Any = ...,
    duplicates: str | None = None,
    no_through: Any = None,
) -> Graph:
    """Make a `Graph` whose edges are divided equally among several MPI processes, or ranks.

    Use this for a graph that does not fit in the memory of one machine. Every rank must call
    `partition`, and must then make the same single-source calls on the result, with the same
    arguments. Every rank gets the whole answer. Calls that need all the edges in one process, such
    as `distance_matrix` and `factorize`, are refused. docs/scaling.md has an example and the
    details.

    Parameters
    ----------
    data
        The path of a Matrix Market coordinate file or a DIMACS file, plain or compressed, that all
        ranks can read. Alternatively, each rank passes any part of the edges, as a SciPy sparse
        matrix with the shape of the whole graph.
    comm
        An mpi4py communicator. The default is `MPI.COMM_WORLD`, which has all ranks of the job.
    directed
        False makes every edge go both ways. By default, the data says which way the edges go.
    weight
        None counts every edge as 1. Leave it out to use the weights in the data.
    duplicates
        How to merge repeated edges, including an edge that several ranks pass. "min", which is the
        default, keeps the lightest, "max" keeps the heaviest, "sum" adds them, and "error" refuses
        them.
    no_through
        The vertices at which a route may start or end, but which it may not pass through.

    Raises
    ------
    MissingExtraError
        If the `mpi` extra is not installed.
    GraphFormatError, InvalidGraphError, LimitError, ParameterError
        If the file is malformed, the graph is invalid or too large, or an argument is not allowed
        or differs between the ranks. All ranks raise the error, whichever rank found it.
    """
    team = team_of(comm)
    with team.together():
        check_duplicates(duplicates)
        if weight is not ... and weight is not None:
            raise ParameterError(f"a matrix has no column {weight!r}; leave weight out")
        team.agree("partition", said(directed), weight, duplicates)
        return shared_graph(
            team, _edges_of(team, data, weight), said(directed) is False, duplicates, no_through
        )


def shared_graph(
    team: Team, edges: Edges, undirected: bool, duplicates: str | None, no_through: Any
) -> Graph:
    """Build the partitioned graph from edges that have been sent to their home ranks.

    Each array is deleted as soon as it has been used, to keep the peak memory low.
    """
    labels, reading = Labels(edges.n, edges.labels, edges.first_id), edges.described(undirected)
    closed = edges.no_through if no_through is None else closed_vertices(labels, no_through)
    rows = rows_from_edges(edges, labels, None, duplicates or "min", undirected)
    has_lost_links = any(team.collect(_loses_links(edges, rows, duplicates)))
    del edges
    symmetric, has_keys = rows.symmetric, any(team.collect(rows.keys is not None))
    columns = [rows.tails().astype(np.int32), rows.heads.astype(np.int32, copy=False), rows.weights]
    if has_keys:
        columns.append(np.zeros(len(rows.heads), np.int32) if rows.keys is None else rows.keys)
    del rows
    layout = Layout.balanced(team, labels.n, *columns[:2])
    columns = layout.sent(columns)
    keys = columns.pop() if has_keys else None
    rows = rows_from_edges(_listed(labels.n, columns), labels, keys, "min", undirected=False)
    del columns, keys

    lightest, heaviest, longest = _bounds(team, labels.n, rows.weights)
    numbers = numbers_for(longest, lightest)
    matrix = imported(rows, numbers.dtype, uniform=lightest == heaviest)
    held = Adjacency(matrix, lightest, heaviest, symmetric and team.size == 1)
    A = Share(held, layout, symmetric)
    A.agree("closed vertices", closed)
    sample = _sample(team, A, rows)
    graph = graph_of(
        SharedParts(labels, A, numbers, longest, sample, rows.keys, closed, reading=reading)
    )
    inside(graph).has_lost_links = has_lost_links
    team.owners |= {A, graph}
    return graph


def _loses_links(edges: Edges, rows: Rows, duplicates: str | None) -> bool:
    """Whether another semiring could need a link that the rows leave out."""
    if edges.weights is None:
        return False
    arcs = len(edges.tails) + rows.symmetric * np.count_nonzero(edges.tails != edges.heads)
    is_merged = duplicates is None and len(rows.heads) < arcs
    return bool(is_merged or edges.weights.max(initial=0) == np.inf)


def _edges_of(team: Team, data: Any, weight: Any) -> Edges:
    if isinstance(data, str | os.PathLike):
        return read_share(team, data, Request(weight))
    if not sparse.issparse(data):
        raise ParameterError(
            "partition takes a path, or this rank's edges as a SciPy sparse matrix of the whole "
            f"graph's shape; got a {type(data).__name__}"
        )
    edges = edges_from_scipy(data)
    if len(sides := set(team.collect(edges.n))) > 1:
        raise ParameterError(
            f"each rank's matrix must have the whole graph's shape, but they have {min(sides):,} "
            f"to {max(sides):,} rows"
        )
    columns = [edges.tails, edges.heads]
    if weight is ... and edges.weights is not None:
        columns.append(
            checked_weights(edges.weights, lambda k: f"({edges.tails[k]}, {edges.heads[k]})")
        )
    return _listed(edges.n, sent_home(team, columns))


def _listed(n: int, columns: list[np.ndarray]) -> Edges:
    return Edges(n, columns[0], columns[1], columns[2] if len(columns) > 2 else None)


def _bounds(team: Team, n: int, weights: np.ndarray) -> tuple[float, float, float]:
    """The lightest and the heaviest weight of all ranks, and a bound on every path's length."""
    own = [weights.min().item(), weights.max().item()] if len(weights) else []
    ends = [w for each in team.collect(own) for w in each] or [weights.dtype.type(0).item()]
    lightest, heaviest = min(ends), max(ends)
    part = longest_path(n, weights, lightest, heaviest) if len(weights) else 0
    return lightest, heaviest, min(n * max(heaviest, -lightest), sum(team.collect(part)))


def _sample(team: Team, A: Share, rows: Rows) -> np.ndarray:
    """The weights that one process would draw, so that every default comes out the same.

    In each row of the whole matrix, the entries of one rank come before those of the next.
    """
    places, ends = sample_places(A.nvals), A.degrees.cumsum(dtype=np.int64)
    row = np.searchsorted(ends, places, side="right")
    lengths = team.gather(A.held.degrees[row].astype(np.int64), "a sample")
    offset = places - (ends[row] - A.degrees[row]) - sum(lengths[: team.rank])
    here = (offset >= 0) & (offset < lengths[team.rank])
    drawn = np.concatenate(team.collect(rows.weights[rows.starts[row[here]] + offset[here]]))
    return np.sort(drawn) if len(drawn) else np.zeros(1, drawn.dtype)
