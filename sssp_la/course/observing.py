"""Runs a student's function and notes how it works, so that a check can test more than its result.

These checks help a student to notice that an answer misses the point of an exercise. They do not
try to stop somebody who sets out to deceive them.
"""

import inspect
import sys
import time
from collections import Counter
from dataclasses import dataclass, field
from types import FrameType
from typing import Any

from ..algebra import Formulas
from ..checks import check_solver
from ..checks.debugging import described
from ..errors import ParameterError
from ..results.paths import ShortestPaths
from ..results.trace import Trace
from .answers import Mistake, require, wrong_form

#: The graphs are so small that a function which passes either limit is in an endless loop.
_MOST_PRODUCTS, _MOST_SECONDS = 500, 20
#: A call into one of these packages leaves the exercise to a ready-made solver.
_SOLVERS = (
    *("sssp_la.algorithms", "sssp_la.compat", "sssp_la.csgraph", "sssp_la.elimination"),
    *("sssp_la.many", "sssp_la.measures", "sssp_la.planning", "sssp_la.routing"),
    *("scipy.sparse.csgraph", "networkx.algorithms"),
)
_ENDLESS = (
    "Your loop does not end, because its frontier never becomes empty. The frontier must keep only "
    "the new entries of each round. Under a mask, that takes `replace=True`."
)


@dataclass
class Observation:
    """What one call of a student's function returned, and what it did."""

    value: Any = None
    #: How many products GraphBLAS computed.
    products: int = 0
    #: How often the student's code called each function, by module and name.
    calls: Counter[tuple[str, str]] = field(default_factory=Counter)

    def used(self, *packages: str) -> bool:
        return any(module.startswith(packages) for module, _ in self.calls)

    def calls_of(self, function: str) -> int:
        return sum(count for (_, name), count in self.calls.items() if name == function)


def observe(function: Any, *arguments: Any, **options: Any) -> Observation:
    """Call the function. Raises `Mistake` if it fails, never ends or calls a ready-made solver."""
    _require_function(function)
    seen, deadline, earlier = Observation(), time.monotonic() + _MOST_SECONDS, sys.getprofile()

    def note(frame: FrameType, event: str, called: Any) -> None:
        if event == "c_call" and _is_students(frame):
            seen.calls[getattr(called, "__module__", None) or "", called.__name__] += 1
        elif event == "call" and frame.f_back and _is_students(frame.f_back):
            if frame.f_code.co_name != "<module>":  # Importing a solver is not calling it.
                seen.calls[_module(frame), frame.f_code.co_name] += 1
        else:
            return
        if ran.counts.total() > _MOST_PRODUCTS or time.monotonic() > deadline:
            raise Mistake(_ENDLESS)

    with Formulas() as ran:
        sys.setprofile(note)
        try:
            seen.value = function(*arguments, **options)
        except Mistake:
            raise
        except Exception as error:
            raise Mistake(f"Your function raised {described(error)[0]}") from None
        finally:
            sys.setprofile(earlier)
    seen.products = ran.counts.total()
    require(
        not seen.used(*_SOLVERS),
        "Your function leaves the work to a ready-made solver. The exercise asks you to write the "
        "steps yourself.",
    )
    return seen


def observe_plain(function: Any, *arguments: Any) -> Observation:
    """As `observe`, for an exercise that asks for products in python-graphblas."""
    seen = observe(function, *arguments)
    require(
        not seen.used("sssp_la.algebra"),
        "Your function uses `sssp_la.algebra`. The exercise asks for python-graphblas alone, with "
        "its `Vector`, `Matrix` and `semiring`.",
    )
    require(
        seen.products,
        "Your function computes no GraphBLAS product. Follow the edges with a semiring and `@`.",
    )
    return seen


def trace_of(solver: Any, *arguments: Any) -> Trace:
    """The trace of a solver that is written in the algebra, on the graph in its arguments."""
    form = (
        "The check reads the trace of your loop. Let your function take `**options`, pass them on "
        "to `Search`, and return `S.result()`."
    )
    try:
        inspect.signature(solver).bind(*arguments, trace=True)
    except (TypeError, ValueError):
        observe(solver, *arguments)  # Any other fault of the call is the more useful hint.
        raise Mistake(form) from None
    result = observe(solver, *arguments, trace=True).value
    if not isinstance(result, ShortestPaths) or result.trace is None:
        raise Mistake(form)
    return result.trace


def require_right_distances(solver: Any, hint: str, **options: Any) -> None:
    """Run `check_solver`. Call this first, since it survives a solver that crashes or hangs."""
    _require_function(solver)
    try:
        report = check_solver(solver, **options)
    except ParameterError as error:
        raise Mistake(f"Your function could not be tested: {error}.") from None
    advice = {
        "wrong": hint,
        "timeout": f"Your loop does not end on the graph below. {hint}",
        "bad output": "Your function must return a distance for each vertex.",
        "changed input": "Your function changes A. Work on a copy instead.",
    }.get(report.verdict, "Your function failed on the graph below.")
    require(report, f"{advice}\n\n{report}")


def _require_function(answer: Any) -> None:
    if not callable(answer):
        raise wrong_form(answer, "a function, which you define with `def` and do not call")


def _module(frame: FrameType) -> str:
    return str(frame.f_globals.get("__name__"))


def _is_students(frame: FrameType) -> bool:
    """What the libraries call in their own work is not held against the student."""
    module = _module(frame)
    return module == __name__ or not module.startswith(("sssp_la.", "scipy.", "graphblas."))
