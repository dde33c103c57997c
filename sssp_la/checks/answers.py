"""Convert distances and parents from any form that a solver may return to arrays by position."""

import math
import reprlib
import sys
import warnings
from collections.abc import Mapping
from copy import copy
from numbers import Real
from typing import Any

import numpy as np
from graphblas import Vector

from ..errors import ParameterError
from ..graph.labels import Labels, object_array
from ..results.paths import ShortestPaths, answer_of

#: float64 holds every integer below this.
EXACT = 2**53


def distances_in(answer: Any, labels: Labels) -> tuple[np.ndarray, np.ndarray]:
    """Return the answer's distances without rounding them, and a mask of the vertices it covers."""
    if _is_pair(answer):
        answer = answer[0]
    if isinstance(answer, ShortestPaths):
        answer = _as_shown(answer)
    values, present = _by_position(answer, labels, "distance")
    if values.dtype.kind not in "iuf":
        given = present & np.array([value is not None for value in values.tolist()], bool)
        present = given if given.any() else present  # nothing but None is no answer
        for value in values[present].tolist():
            if not isinstance(value, Real) or isinstance(value, bool):
                raise ParameterError(
                    f"a distance must be a number, or inf; got {reprlib.repr(value)}"
                )
        values = np.where(present, values, 0)
    return values, present


def parents_in(answer: Any, labels: Labels, sources: np.ndarray) -> np.ndarray | None:
    """Return the position of each vertex's parent, with -1 for a vertex that has no parent.

    A solver may mark a missing parent by None, NaN, a negative number, the vertex itself, or no
    entry at all. The result is None if the answer holds only distances.
    """
    if isinstance(answer, ShortestPaths):
        return np.asarray(answer.parents)
    if not _is_pair(answer):
        return None
    values, present = _by_position(answer[1], labels, "parent")
    named = labels if _is_labelled(answer[1], labels) else Labels(labels.n)
    parents = np.full(labels.n, -1)
    if values.dtype.kind == "i" and named.names is None and values.max(initial=0) < labels.n:
        parents[present] = values[present].astype(np.int64).clip(min=-1)
    else:
        given = zip(np.flatnonzero(present).tolist(), values[present].tolist(), strict=True)
        parents[present] = [_parent(v, value, named) for v, value in given]
    distances, reached = distances_in(answer, labels)
    rootless = ~reached | (distances == np.inf)
    rootless[sources] |= distances[sources] == 0
    return np.where(rootless & (parents == np.arange(labels.n)), -1, parents)


def _parent(v: int, value: Any, labels: Labels) -> int:
    if isinstance(value, list):  # a whole path, as NetworkX gives
        if value and value[-1] != labels.at(v):
            raise ParameterError(
                f"a list in place of a parent must be a path that ends at its vertex; "
                f"vertex {labels.at(v)!r} has {reprlib.repr(value)}"
            )
        value = value[-2] if len(value) > 1 else None
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    try:
        return labels.position(value, "the parent")
    except LookupError:
        if value is None or (isinstance(value, int | float) and not 0 <= value < math.inf):
            return -1
        raise


def _is_pair(answer: Any) -> bool:
    """Whether it is (distances, parents), and not the distances of two vertices."""
    two = isinstance(answer, tuple) and len(answer) == 2
    return two and not isinstance(answer[0], Real | None)


def _is_labelled(answer: Any, labels: Labels) -> bool:
    """Whether the answer is indexed by label, as a dict is, and not by position.

    A Series with the default index 0, 1, … counts as indexed by position, unless those numbers are
    the graph's labels.
    """
    pandas = sys.modules.get("pandas")
    if pandas is None or not isinstance(answer, pandas.Series):
        return isinstance(answer, Mapping)
    if labels.names is None or not answer.index.equals(pandas.RangeIndex(labels.n)):
        return True
    return set(labels.names.tolist()) == set(range(labels.n))


def _by_position(answer: Any, labels: Labels, what: str) -> tuple[np.ndarray, np.ndarray]:
    n, given = labels.n, answer
    if getattr(type(answer), "output_type", None) is Vector:  # an expression, not yet computed
        answer = answer.new()
    if _is_labelled(answer, labels):
        answer = _scattered(*_entries(answer, labels, what), n)
    elif isinstance(answer, Vector) and answer.size == n:
        positions, values = answer.to_coo()
        answer = _scattered(positions, values, n)
    elif isinstance(answer, list | tuple) and what == "parent":
        answer = object_array(answer)
    elif not isinstance(answer, Vector) and not hasattr(answer, "__array__"):
        answer = np.array(answer, dtype=object)  # as floats, large integers would round
    shape = answer.shape if isinstance(answer, Vector) else np.shape(answer)
    if shape != (n,):
        found = f"its shape is {shape}" if shape else f"got {reprlib.repr(given)}"
        raise ParameterError(
            f"the answer must hold one {what} for each of the {n:,} vertices; {found}"
        )
    return np.asarray(answer), ~np.ma.getmaskarray(answer)


def _entries(answer: Any, labels: Labels, what: str) -> tuple[np.ndarray, np.ndarray]:
    """The positions and the values in a dict or a Series."""
    if not isinstance(answer, Mapping) and not isinstance(answer.dtype, np.dtype):
        answer = answer.dropna()  # pandas's own types have NA for absence
    items = list(answer.items())
    positions = np.array([labels.position(v, "the answer's vertex") for v, _ in items], np.int64)
    if (counts := np.bincount(positions)).max(initial=0) > 1:
        raise ParameterError(
            f"the answer has more than one {what} for vertex {labels.at(counts.argmax())!r}"
        )
    return positions, object_array(value for _, value in items)


def _scattered(positions: np.ndarray, values: np.ndarray, n: int) -> np.ndarray:
    spread = np.ma.array(np.zeros(n, values.dtype), mask=True)
    spread[positions] = values
    return spread


def _as_shown(result: ShortestPaths) -> np.ndarray:
    """Return `result.distances` with any changes that the user has made to that array.

    Where float64 has rounded an integer distance, the exact integer is put back.
    """
    shown = vars(result).get("distances")
    if shown is None:
        with warnings.catch_warnings(action="ignore"):
            shown = copy(result).distances  # the user's own first look must still warn
    shown, exact = np.asarray(shown), answer_of(result).d
    if exact.dtype.kind == "f" or shown.shape != exact.shape or shown.dtype.kind != "f":
        return shown
    rounded = (np.abs(shown) >= EXACT) & (shown == exact.astype(np.float64))
    return np.where(rounded, exact.astype(object), shown) if rounded.any() else shown
