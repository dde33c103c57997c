"""Reads a student's answer in any reasonable form, and compares it with the right answer."""

import reprlib
from collections.abc import Mapping, Sequence
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd
from graphblas import Matrix, Scalar, Vector
from scipy import sparse

from ..checks.answers import distances_in
from ..graph import Graph, inside


class Mistake(Exception):
    """The answer is wrong. The message is the hint that the student reads."""


def require(condition: Any, hint: str) -> None:
    if not condition:
        raise Mistake(hint)


def wrong_form(answer: Any, form: str) -> Mistake:
    """GraphBLAS objects are named by their type, because they cannot always be printed."""
    if answer is None:
        return Mistake(f"Your function returned None. It needs a `return` that gives {form}.")
    is_plain = isinstance(answer, str | Real)
    given = reprlib.repr(answer) if is_plain else f"of the type {type(answer).__name__}"
    return Mistake(f"The answer should be {form}, but yours is {given}.")


def number(answer: Any) -> float:
    value = _computed(answer)
    if isinstance(value, Scalar):
        value = value.value
    elif isinstance(value, np.ndarray) and value.size == 1:
        value = value.item()
    if isinstance(value, Real | str) and not isinstance(value, bool):
        try:
            return float(value)
        except ValueError:
            pass
    raise wrong_form(answer, "a single number")


def require_number(answer: Any, right: float, slips: Mapping[Any, str], otherwise: str) -> None:
    """`slips` has the hint for each likely wrong number, and `otherwise` is for all the rest."""
    value = number(answer)
    require(value == right, slips.get(value, otherwise))


def vector(answer: Any, graph: Graph, absent: float = np.inf) -> np.ndarray:
    """The answer as an array by position, with `absent` where it has no entry."""
    if isinstance(answer, pd.DataFrame) and "distance" in answer:
        answer = answer["distance"]
    names = graph.labels.tolist()
    if isinstance(answer, Mapping) and all(_is_position(key, graph.n) for key in answer):
        answer = {names[key]: value for key, value in answer.items()}
    try:
        values, present = distances_in(answer, inside(graph).labels)
    except LookupError as error:
        raise Mistake(f"The keys of your answer should be vertices, but {error}") from None
    except (TypeError, ValueError):
        form = f"one number for each of the {graph.n} vertices, as an array, a dict or a vector"
        raise wrong_form(answer, form) from None
    return np.where(present, values.astype(float), absent)


def matrix(answer: Any, shape: tuple[int, int]) -> np.ndarray:
    """The answer as a full array, with `inf` where it has no entry."""
    value, form = _computed(answer), f"a matrix of {shape[0]} rows and {shape[1]} columns"
    if sparse.issparse(value):
        entries = value.tocoo()
        value = np.full(value.shape, np.inf)
        value[entries.row, entries.col] = entries.data
    elif isinstance(value, Matrix):
        value = value.dup(float).to_dense(np.inf)
    try:
        array = np.asarray(value, float)
    except (TypeError, ValueError):
        raise wrong_form(answer, form) from None
    if array.ndim != 2:
        raise wrong_form(answer, form)
    require(array.shape == shape, f"The answer should be {form}, but its shape is {array.shape}.")
    return array


def same(got: np.ndarray, expected: Any) -> bool:
    return bool(np.allclose(got, expected))


def require_same(
    got: np.ndarray, expected: np.ndarray, graph: Graph, hint: str, sources: Sequence[Any] = ()
) -> None:
    """Name the first entry that is wrong. `sources` names the rows if they are not all vertices."""
    wrong = np.argwhere(~np.isclose(got, expected))
    if len(wrong):
        at, names = tuple(wrong[0]), graph.labels.tolist()
        start = f"from {(sources or names)[at[0]]!r} to" if got.ndim == 2 else "for the vertex"
        raise Mistake(
            f"Your value {start} {names[at[-1]]!r} is {got[at]:g}, but it should be "
            f"{expected[at]:g}. {hint}"
        )


def _is_position(key: Any, n: int) -> bool:
    return isinstance(key, Integral) and 0 <= int(key) < n


def _computed(answer: Any) -> Any:
    """A python-graphblas expression is computed, as if the student had written `.new()`."""
    kinds = Matrix, Vector, Scalar
    is_pending = type(answer).__module__.startswith("graphblas.") and hasattr(answer, "new")
    return answer.new() if is_pending and not isinstance(answer, kinds) else answer
