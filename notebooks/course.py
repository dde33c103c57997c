"""Marks the exercises of the course."""

from typing import Any

import numpy as np
from graphblas import Vector


def check(answer: Any, expected: Any) -> None:
    """Say whether an answer is the expected one. None is no answer yet.

    A GraphBLAS vector counts as the array that has `inf` wherever the vector has no entry.
    """
    if answer is None:
        print("Not answered yet.")
    elif _plain(answer) == _plain(expected):
        print("Correct.")
    else:
        print(f"Not right yet. Your answer was {_plain(answer)!r:.300}")


def _plain(value: Any) -> Any:
    if isinstance(value, Vector):
        entries = value.to_dict()
        return [entries.get(k, np.inf) for k in range(value.size)]
    if hasattr(value, "__array__"):
        return np.asarray(value).tolist()
    return list(map(_plain, value)) if isinstance(value, list | tuple) else value
