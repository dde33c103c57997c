"""Marks the answer to an exercise."""

from collections.abc import Callable
from typing import Any

import numpy as np
from graphblas import Matrix, Vector

from ..checks import check_solver


def check(answer: Any, expected: Any) -> None:
    """Say whether an answer is the expected one. None is no answer yet."""
    if answer is None:
        print("Not answered yet.")
    elif _plain(answer) == _plain(expected):
        print("Correct.")
    else:
        print(f"Not right yet. Your answer was {_plain(answer)!r:.300}")


def check_function(solver: Callable[..., Any] | None, **options: Any) -> None:
    """Mark a solver by `check_solver`, which takes the options. None is no answer yet."""
    if solver is None:
        print("Not answered yet.")
    else:
        report = check_solver(solver, **options)
        print("Correct." if report else f"Not right yet: {report}")


def _plain(value: Any) -> Any:
    """A GraphBLAS object counts as the array that has `inf` wherever it has no entry."""
    if isinstance(value, Matrix | Vector):
        value = value.dup(float).to_dense(np.inf)
    if hasattr(value, "__array__"):
        return np.asarray(value).tolist()
    return list(map(_plain, value)) if isinstance(value, list | tuple) else value
