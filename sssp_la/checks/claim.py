"""The question and the answer that a check is given, in one form whatever their types."""

import math
import warnings
from copy import copy
from numbers import Real
from typing import Any

import numpy as np
from graphblas import Vector

from ..errors import ParameterError
from ..graph import GraphLike, as_graph
from ..results.paths import ShortestPaths, answer_of
from ..results.query import Query
from .edges import Offers, least_upstream, offers

#: The relative error allowed where sums of floats are regrouped or cancel.
TOLERANCE = 1e-12
#: float64 holds every integer below this.
_EXACT = 2**53


class Claim:
    """`d` is the answer, inf where absent: float64, or Python numbers if float64 would round."""

    def __init__(self, A: GraphLike, s: Any, answer: Any) -> None:
        self.graph = graph = as_graph(A)
        self.sources = Query.checked(graph, s, {}).sources
        self.result = answer if isinstance(answer, ShortestPaths) else None
        asked = Query(graph, self.sources) if self.result is None else answer_of(self.result).query
        self.targets, self.cutoff = asked.targets, asked.cutoff

        self.A = graph.to_scipy()
        lightest, heaviest = (1, 1) if asked.hops else graph.weight_range
        if asked.hops:
            self.A.data = np.ones(self.A.nnz, np.int8)
        self.signed, self.integral = lightest < 0, self.A.dtype.kind != "f"
        regrouped = self.result is not None and answer_of(self.result).regrouped
        self.rounded = not self.integral and (self.signed or regrouped)

        values, present = _values_of(answer, graph.n)
        self.d = np.where(present, values.astype(np.float64), np.inf)
        longest = graph.n * max(heaviest, -lightest)
        if not self.signed and self.targets is None:  # then the answer bounds every sum
            longest = min(longest, self.d[self.d < np.inf].max(initial=0).item() + heaviest)
        if self.integral and longest >= _EXACT:
            self.d = np.where(present, _exact(values), np.inf)

    @property
    def limit(self) -> float:
        """The cutoff, or inf."""
        return math.inf if self.cutoff is None else self.cutoff

    def not_numbers(self) -> np.ndarray:
        """The positions that hold NaN or -inf."""
        return np.flatnonzero(~(self.d.astype(np.float64) > -np.inf))

    def slack(self, d: np.ndarray) -> np.ndarray:
        """How far a right answer may lie from each of these distances.

        1e6 + 0.1 - 1e6 keeps the rounding error of 1e6. So with negative weights the error is
        relative to the largest distance on any shortest route to the vertex.
        """
        if not self.rounded:
            return np.zeros(len(d), d.dtype)
        size = np.abs(np.where(d < np.inf, d, 0))
        if self.signed:
            most = TOLERANCE * size.max()

            def nearly_tight(edges: Offers) -> np.ndarray:
                return (edges.lengths - most <= d[edges.heads]) & (
                    d[edges.heads] <= edges.lengths + most
                )

            routes = offers(self.A, d, np.flatnonzero(d < np.inf), nearly_tight)
            sizes, rank = np.unique(-size, return_inverse=True)
            size = -sizes[least_upstream(routes, rank.astype(np.float64)).astype(np.int64)]
        return TOLERANCE * size

    def subject(self) -> str:
        parents = "" if self.result is None else " and parents"
        return f"the distances{parents} of {self.graph.n:,} vertices"


def _values_of(answer: Any, n: int) -> tuple[np.ndarray, np.ndarray]:
    """The distances, unrounded, and which of them are given."""
    if isinstance(answer, ShortestPaths):
        answer = _as_shown(answer)
    elif isinstance(answer, Vector) and answer.size == n:
        given, numbers = answer.to_coo()
        answer = np.ma.array(np.zeros(n, numbers.dtype), mask=True)
        answer[given] = numbers
    elif not isinstance(answer, Vector) and not hasattr(answer, "__array__"):
        answer = np.array(answer, dtype=object)  # as floats, large integers would round
    shape = answer.shape if isinstance(answer, Vector) else np.shape(answer)
    if shape != (n,):
        raise ParameterError(
            f"the answer must hold one distance for each of the {n:,} vertices; "
            f"its shape is {shape}"
        )
    values, present = np.asarray(answer), ~np.ma.getmaskarray(answer)
    if values.dtype.kind not in "iuf":
        for value in values[present].tolist():
            if not isinstance(value, Real) or isinstance(value, bool):
                raise ParameterError(f"a distance must be a number, or inf; got {value!r}")
        values = np.where(present, values, 0)
    return values, present


def _as_shown(result: ShortestPaths) -> np.ndarray:
    """`result.distances`, edits included, with the exact integer wherever it has been rounded."""
    shown = vars(result).get("distances")
    if shown is None:
        with warnings.catch_warnings(action="ignore"):
            shown = copy(result).distances  # the user's own first look must still warn
    shown, exact = np.asarray(shown), answer_of(result).d
    if exact.dtype.kind == "f" or shown.shape != exact.shape or shown.dtype.kind != "f":
        return shown
    rounded = (np.abs(shown) >= _EXACT) & (shown == exact.astype(np.float64))
    return np.where(rounded, exact.astype(object), shown) if rounded.any() else shown


def _exact(values: np.ndarray) -> np.ndarray:
    """Whole numbers as Python integers, whose sums never round."""
    whole = (int(x) if math.isfinite(x) and x == int(x) else x for x in values.tolist())
    return np.fromiter(whole, dtype=object)
