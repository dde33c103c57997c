"""The errors that sssp_la raises. Each derives from `SSSPError` and from a fitting built-in."""

from collections.abc import Hashable, Sequence
from importlib import import_module
from types import ModuleType
from typing import Any

from .printable import printable


class SSSPError(Exception):
    """The base of every error that sssp_la raises."""

    def __str__(self) -> str:
        return printable(Exception.__str__(self))


class InvalidGraphError(SSSPError, ValueError):
    """The data does not describe a weighted graph."""


class GraphFormatError(InvalidGraphError):
    """A file is not in the expected format. `file` and `line` say where, or else are None."""

    def __init__(self, cause: str, file: str | None = None, line: int | None = None) -> None:
        super().__init__(cause, file, line)
        self.cause, self.file, self.line = cause, file, line

    def __str__(self) -> str:
        place = [self.file] if self.file else []
        if self.line is not None:
            place.append(f"line {self.line}")
        return printable(f"{', '.join(place)}: {self.cause}" if place else self.cause)


class ParameterError(SSSPError, ValueError):
    """An argument has a value that the call cannot use."""


class VertexError(SSSPError, IndexError, KeyError):
    """The graph has no such vertex."""


class NegativeWeightError(SSSPError, ValueError):
    """The graph has a negative weight, but the method needs weights of 0 or more."""


class NegativeCycleError(SSSPError, ValueError):
    """A route can reach a cycle of negative length, so some vertices have no shortest route.

    `cycle` lists the vertices of the cycle, with the first vertex repeated at the end. If a single
    search ran with `trace=True`, `trace` holds its rounds up to the error, and
    `sssp_la.viz.step_through(error)` plays them. Otherwise `trace` is None.
    """

    trace: Any = None

    def __init__(self, message: str, cycle: Sequence[Hashable] = ()) -> None:
        super().__init__(message)
        self.cycle = list(cycle)


class NoPathError(SSSPError, LookupError):
    """The search found no route to the vertex that was asked for."""


class DistanceOverflowError(SSSPError, OverflowError):
    """A distance is too large, or too far below 0, for the number type that holds it."""


class LimitError(SSSPError, MemoryError):
    """An input or a result is larger than a documented limit, or than memory."""


class MissingExtraError(SSSPError, ImportError):
    """A feature needs an optional dependency that is not installed."""


def not_on_gpu(what: str) -> ParameterError:
    """Make the error for an operation that was asked of a search on the GPU."""
    return ParameterError(
        f"{what} is not available on the GPU, which runs only DAWN's masked any_pair product; "
        "leave device out"
    )


def import_extra(module: str, extra: str) -> ModuleType:
    """Import an optional dependency, or say which extra installs it."""
    try:
        return import_module(module)
    except ImportError as error:
        raise MissingExtraError(
            f"this needs {module.partition('.')[0]}, which comes with sssp_la's '{extra}' extra: "
            f'run pip install ".[{extra}]" in a checkout of sssp_la'
        ) from error
