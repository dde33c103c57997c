"""The sources of a search, and the values that they start from."""

import math
import warnings
from collections.abc import Mapping
from datetime import timedelta
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

import numpy as np
from graphblas import Vector

from ..errors import DistanceOverflowError, ParameterError, VertexError
from ..graph import Graph, inside
from ..graph.numbers import FLOATS, INT64_MAX, NARROW, Numbers, numbers_for
from .laws import Laws


def checked_starts(graph: Graph, s: Any, laws: Laws) -> tuple[np.ndarray, np.ndarray | None]:
    """The sorted positions of the sources, and their offsets if any source has one.

    The offsets are int64 if they are all whole numbers, and otherwise float64.
    """
    labels, offsets = inside(graph).labels, None
    if has_offsets(s):
        positions = labels.positions(list(s), "source")
        values = [_checked_offset(vertex, _unwrapped(x), laws) for vertex, x in s.items()]
        kept = [k for k in np.argsort(positions) if laws.beats(values[k], laws.zero)]
        sources, offsets = positions[kept], _as_array([values[k] for k in kept], laws)
    else:
        if isinstance(s, Vector):
            _warn_of_values(s)
        sources = labels.positions(s, "source")
        sources = np.unique(sources) if len(sources) > 1 else sources
    if not len(sources):
        raise VertexError("no source was given; pass a vertex, or a list of them")
    return sources, offsets


def numbers_for_offsets(graph: Graph, hops: bool, offsets: np.ndarray) -> Numbers:
    """The narrowest type in which every offset plus every path is exact."""
    parts, lowest, highest = inside(graph), offsets.min().item(), offsets.max().item()
    numbers, longest = (NARROW, graph.n) if hops else (parts.numbers, parts.longest)
    largest = max(highest, -lowest)
    if not numbers.integral:
        if offsets.dtype.kind == "i":
            _check_floats(offsets.tolist())
        return numbers_for(float(longest + largest), 0)
    if offsets.dtype.kind == "f":
        if longest + largest > 2**53:
            raise DistanceOverflowError(
                "a huge or fractional offset needs float64, which would round the integer "
                "distances of this search; use whole offsets below 2**63, or make the weights "
                "floats"
            )
        return FLOATS
    lightest = 1 if hops else graph.weight_range[0]
    needed = numbers_for(longest + largest, lightest)
    if needed.tight and (hops or lowest < 0 or highest >= needed.infinity):
        raise DistanceOverflowError(
            f"with offsets from {lowest} to {highest}, the distances may not fit 64-bit integers; "
            "subtract a constant from the offsets, or make the weights floats"
        )
    return needed


def has_offsets(s: Any) -> bool:
    """Whether `s` is a mapping whose values are meant as offsets, even if they are invalid."""
    return isinstance(s, Mapping) and any(
        _is_number(value) or isinstance(value, timedelta | np.timedelta64)
        for value in map(_unwrapped, s.values())
    )


def _unwrapped(value: Any) -> Any:
    return value[()] if isinstance(value, np.ndarray) else value


def _is_number(value: Any) -> bool:
    return isinstance(value, Real | Decimal) and not isinstance(value, bool | np.timedelta64)


def _checked_offset(vertex: Any, value: Any, laws: Laws) -> Any:
    """The offset as a Python number, which is an `int` if it is whole."""
    if laws.add == "any":
        raise ParameterError(f"{laws.name} has no offsets; pass the sources as a list")
    if not _is_number(value) or value != value:
        raise ParameterError(f"the offset of source {vertex!r} must be a number; got {value!r}")
    number = int(value) if isinstance(value, Integral) else float(value)
    if number in (-math.inf, math.inf) and number not in (laws.zero, laws.one):
        raise ParameterError(f"the offset of source {vertex!r} must be finite; got {value!r}")
    if laws.multiply == "times" and number < 0:
        raise ParameterError(f"{laws.name} needs offsets of 0 or more, but {vertex!r} has {value}")
    is_whole = isinstance(number, float) and number.is_integer() and abs(number) <= INT64_MAX
    return int(number) if is_whole else number


def _as_array(values: list[Any], laws: Laws) -> np.ndarray | None:
    if all(value == laws.one for value in values):
        return None
    if laws.is_min_plus and all(type(x) is int and abs(x) <= INT64_MAX for x in values):
        return np.array(values, np.int64)
    _check_floats(values)
    return np.array(values, np.float64)


def _check_floats(values: list[Any]) -> None:
    for value in values:
        if type(value) is int and (value.bit_length() > 1023 or float(value) != value):
            raise DistanceOverflowError(
                f"this search needs float64, which cannot hold the offset {value} exactly; pass it "
                "as a float if it may be rounded"
            )


def _warn_of_values(s: Vector) -> None:
    values = s.to_coo()[1]
    if values.dtype.kind != "b" and (values.any() and not (values == 1).all()):
        warnings.warn(
            "the indices of this Vector are taken as the sources, and its values are ignored; "
            "pass s.to_dict() to start each source at its value",
            RuntimeWarning,
            stacklevel=2,
        )
