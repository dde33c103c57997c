"""Checking that weights are real numbers, and converting them to integers or float64.

NaN, -inf, complex numbers and values that do not fit in 64 bits are refused.
"""

from collections.abc import Callable
from decimal import Decimal
from numbers import Integral, Real

import numpy as np

from ..errors import DistanceOverflowError, InvalidGraphError
from .numbers import INT64_MAX

#: Says which edge has the weight at an index, for error messages.
EdgeNamer = Callable[[int], str]


def checked_weights(values: np.ndarray, edge: EdgeNamer) -> np.ndarray:
    """The values as native integers or float64, perhaps `values` itself. `inf` is let through."""
    if values.dtype == object:
        values = _from_objects(values, edge)
    kind = values.dtype.kind
    if not len(values):
        return values.real.astype(np.int64 if kind in "biu" else np.float64)
    if kind == "c":
        k = int(np.argmax(values.imag != 0))
        raise InvalidGraphError(
            f"edge {edge(k)} has the complex weight {values[k]}; pass abs(A) or A.real, "
            "or weight=None to count hops"
        )
    if kind == "f":
        return _checked_floats(values, edge)
    if kind not in "biu":
        raise _not_a_number(values[0].item(), edge(0))
    if kind == "u" and int(values.max()) > INT64_MAX:
        raise _too_large(values.max(), edge(int(values.argmax())))
    return values if kind == "i" and values.dtype.isnative else values.astype(np.int64)


def _checked_floats(values: np.ndarray, edge: EdgeNamer) -> np.ndarray:
    if not values.min() > -np.inf:  # NumPy's minimum is NaN if any value is
        k = int(np.argmin(values > -np.inf))
        raise InvalidGraphError(
            f"edge {edge(k)} has weight {values[k]}; give it a number or remove the edge"
        )
    with np.errstate(over="ignore"):
        doubles = values.astype(np.float64, copy=False)
    if values.itemsize > doubles.itemsize and (lost := np.isinf(doubles) != np.isinf(values)).any():
        raise _too_large(values[lost][0], edge(int(lost.argmax())))
    return doubles


def _from_objects(values: np.ndarray, edge: EdgeNamer) -> np.ndarray:
    types = set(map(type, values))
    if strange := {t for t in types if not issubclass(t, Real | Decimal | np.bool_)}:
        k = next(k for k, value in enumerate(values) if type(value) in strange)
        raise _not_a_number(values[k], edge(k))
    integral = all(issubclass(t, Integral | np.bool_) for t in types)
    try:
        return values.astype(np.int64 if integral else np.float64)
    except OverflowError:
        k = int(np.argmax(np.abs(values)))
        raise _too_large(values[k], edge(k)) from None


def _not_a_number(value: object, edge: str) -> InvalidGraphError:
    return InvalidGraphError(
        f"edge {edge} has weight {value!r}, which is not a real number; "
        "convert the weights, or pass weight=None to count hops"
    )


def _too_large(value: object, edge: str) -> DistanceOverflowError:
    return DistanceOverflowError(
        f"edge {edge} has weight {value}, which does not fit 64 bits; scale the weights down"
    )
