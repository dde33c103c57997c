"""Timing a call. `compare`, the plot of a sweep and the benchmark all use this."""

from collections.abc import Callable
from time import perf_counter
from typing import Any

#: A call is made a second time if the first took less than the first number of seconds, and a third
#: time if both together took less than the second number.
_PATIENCE = 2, 0.2


def timed(call: Callable[..., Any], *arguments: Any) -> tuple[Any, float]:
    """What the call returns, and the seconds that it took."""
    began = perf_counter()
    answer = call(*arguments)
    return answer, perf_counter() - began


def timed_warm(call: Callable[[], Any]) -> tuple[list[Any], float]:
    """Repeat a quick call, so that its time leaves out the work that a graph keeps.

    Return the answer of each repetition, and the seconds.
    """
    runs = [timed(call)]
    for limit in _PATIENCE:
        if sum(seconds for _, seconds in runs) < limit:
            runs.append(timed(call))
    return [answer for answer, _ in runs], min(seconds for _, seconds in runs[1:] or runs)
