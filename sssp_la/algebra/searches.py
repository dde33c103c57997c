"""`Searches`: many searches at once, with a row for each source."""

import sys
from time import perf_counter
from typing import Any, Unpack

import numpy as np

from ..analysis.overflow import check_overflow, may_overflow
from ..errors import ParameterError
from ..graph import GraphLike, inside
from ..kernels.tables import Table
from ..results.paths import warn_if_rounded
from ..results.query import Options, Query, refuse_negative_weights
from ..results.starts import has_offsets
from ..results.trace import Trace
from .semirings import Semiring, as_semiring
from .session import Session, graph_for
from .tracing.steps import StepRecorder
from .vectors import Vector


class Searches(Session):
    """A separate search from each of the `sources`. One product advances all the searches.

    Every vector of a `Search` becomes a matrix with a row for each source and a column for each
    vertex, and the statements stay the same. There are no queues. The library stores each matrix as
    sparse rows, as a full array or as bits, whichever suits the work. That choice never changes a
    result.

    Parameters
    ----------
    A, semiring, name, signed, device
        These are as for `Search`.
    sources
        The labels of the sources, in the order of the rows. None stands for every vertex.
    **options
        These are as for `Search`, except that there is no option `targets`.

    Raises
    ------
    ParameterError
        If `targets` is given. The other errors are as for `Search`.

    Examples
    --------
    >>> from sssp_la.algebra import min_plus
    >>> with Searches([[0, 2, 9], [0, 0, 3], [0, 0, 0]], [0, 1], min_plus) as S:
    ...     D, A, F = S.D, S.A, S.sources
    ...     while F:
    ...         F = D(min) << min_plus(F @ A)
    ...     S.result()
    array([[ 0.,  2.,  5.],
           [inf,  0.,  3.]])
    """

    #: The best value found so far from each source to each vertex.
    D: Vector

    def __init__(
        self,
        A: GraphLike,
        sources: Any,
        semiring: Semiring,
        *,
        name: str | None = None,
        signed: bool = True,
        device: str | None = None,
        **options: Unpack[Options],
    ) -> None:
        began, laws = perf_counter(), as_semiring(semiring)
        name = name or sys._getframe(1).f_code.co_name.replace("<module>", "searches")  # noqa: SLF001
        if options.get("targets") is not None:
            raise ParameterError("Searches takes no targets; pick those columns from its result")
        if has_offsets(sources):
            raise ParameterError("Searches takes no offsets; assign the starting values to S.D")
        graph = graph_for(A, options)
        labels = inside(graph).labels
        rows = np.arange(graph.n) if sources is None else labels.positions(sources, "source")
        query = Query.of_positions(graph, rows, options, laws)
        if not (signed or query.hops):
            refuse_negative_weights(graph, name)
        super().__init__(query, name, options, is_many=True, device=device)
        self.D = self._vector(self._values)
        self._recorder = StepRecorder(self._state, began) if options.get("trace") else None
        if self._recorder is not None:
            self._state.watch(self._recorder)

    def matrix(self, start: Any = None, name: str | None = None) -> Vector:
        """Make another matrix with a row for each source.

        The parameters and the errors are as for `Search.vector`. An array for `start` may have a
        number for each vertex, or a row of numbers for each source.
        """
        return self._new_vector(start, name)

    @property
    def trace(self) -> Trace | None:
        """With `trace=True`, the formula and the counts of each round so far. Otherwise None."""
        return None if self._recorder is None else self._recorder.finish(self._state)

    def result(self) -> np.ndarray:
        """End the searches, and return D as a NumPy array with a row for each source.

        The array is float64, or Boolean under `any_pair`. It holds the semiring's zero where there
        is no route, which is `inf` for distances. This warns if float64 rounds an integer distance,
        and raises `DistanceOverflowError` if a distance does not fit its number type.
        """
        run, exact = self._state, exact_result(self).block().T
        laws = run.query.semiring
        is_reached = laws.beats(exact, run.ceiling_at(run.query.cutoff))
        values = np.full(run.shape, laws.zero, bool if laws.add == "any" else np.float64)
        np.copyto(values, exact, where=is_reached)
        if exact.dtype.kind in "iu" and inside(run.graph).longest >= 2**53:
            warn_if_rounded(exact[is_reached], "S.D.to_dict() is exact")
        return values


def exact_result(S: Searches, checks_overflow: bool = True) -> Table:
    """End the searches, and return D in its own storage and number type, without rounding.

    Without `checks_overflow`, a distance that does not fit the number type is left as "unreached".
    """
    run, (height, n) = S._state, S._state.shape
    run.thread, run.has_ended = None, True
    if checks_overflow and may_overflow(run.query, run.numbers, run.ceiling, run.highest_start):
        for row in range(height):
            d = run.d.take(np.arange(row * n, (row + 1) * n))
            check_overflow(run.query.of_row(row), run.numbers, d, run.ceiling, run.highest_start)
    table: Table = run.d
    return table
