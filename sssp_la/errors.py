"""The errors that sssp_la raises. Each derives from `SSSPError` and from a fitting built-in."""

from collections.abc import Hashable, Sequence
from importlib import import_module
from types import ModuleType

from .printable import printable


class SSSPError(Exception):
    """The base of every error that sssp_la raises."""

    def __str__(self) -> str:
        return printable(Exception.__str__(self))


class InvalidGraphError(SSSPError, ValueError):
    """The data does not describe a weighted graph."""


class GraphFormatError(InvalidGraphError):
    """A file cannot be read. `file` and `line` say where, when they are known."""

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
    """The method needs non-negative weights."""


class NegativeCycleError(SSSPError, ValueError):
    """A cycle of negative length is reachable. `cycle` lists it, first vertex repeated last."""

    def __init__(self, message: str, cycle: Sequence[Hashable] = ()) -> None:
        super().__init__(message)
        self.cycle = list(cycle)


class NoPathError(SSSPError, LookupError):
    """The run found no path to the vertex."""


class DistanceOverflowError(SSSPError, OverflowError):
    """A distance does not fit the number type."""


class LimitError(SSSPError, MemoryError):
    """An input or a result is larger than a documented limit, or than memory."""


class MissingExtraError(SSSPError, ImportError):
    """A feature needs an optional dependency that is not installed."""


def import_extra(module: str, extra: str) -> ModuleType:
    """Import an optional dependency, or say which extra installs it."""
    try:
        return import_module(module)
    except ImportError as error:
        raise MissingExtraError(
            f"this needs {module.partition('.')[0]}, which comes with sssp_la's '{extra}' extra: "
            f'run pip install ".[{extra}]" in a checkout of sssp_la'
        ) from error
