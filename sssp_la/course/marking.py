"""Marks the answer to an exercise, and prints the verdict."""

from collections.abc import Callable
from typing import Any

import numpy as np
from graphblas import Matrix, Vector

from ..checks import check_solver
from ..errors import ParameterError
from .answers import Mistake
from .exercises import EXERCISES


def mark(exercise: str, answer: Any, *given: Any) -> None:
    """Print whether the answer to an exercise is right, with a hint if it is wrong.

    `exercise` is the name of the variable that the exercise asks for, and an `answer` of None means
    that there is no answer yet. `given` holds the graphs and functions from the notebook that the
    exercise is about. Raises `ParameterError` if the course has no such exercise.

    Examples
    --------
    >>> mark("products", 19)
    Not right yet. After 19 products every vertex has been reached, but ...
    >>> mark("products", 20)
    Correct.
    """
    if exercise not in EXERCISES:
        raise ParameterError(f"the course has no exercise {exercise!r}")
    if answer is None:
        print("Not answered yet.")
        return
    try:
        EXERCISES[exercise](answer, *given)
    except Mistake as mistake:
        print(f"Not right yet. {mistake}")
    else:
        print("Correct.")


def check(answer: Any, expected: Any, hint: str = "") -> None:
    """Print whether an answer equals the expected value, and print `hint` if it does not.

    An `answer` of None means that there is no answer yet.
    """
    if answer is None:
        print("Not answered yet.")
    elif _plain(answer) == _plain(expected):
        print("Correct.")
    else:
        print(f"Not right yet. Your answer was {_plain(answer)!r:.300}. {hint}".rstrip())


def check_function(solver: Callable[..., Any] | None, **options: Any) -> None:
    """Print whether a solver passes `check_solver`, to which the options are passed on.

    A `solver` of None means that there is no answer yet.
    """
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
