"""Collect information that helps a user to debug a solver.

That information is the text that the solver printed, the line that raised an exception, and the
name of a variable that cannot be pickled.
"""

import ctypes
import dis
import io
import os
import sys
import sysconfig
import traceback
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from types import CodeType, FunctionType
from typing import Any

import cloudpickle

from ..errors import SSSPError

#: How much of a solver's printed text is kept, and how much of an exception's message.
PRINTED_BYTES, _LONGEST_MESSAGE = 2000, 300
_LIBRARY_FOLDERS = (
    *map(sysconfig.get_path, ("stdlib", "purelib", "platlib")),
    f"{Path(__file__).parents[1]}{os.sep}",
    "<frozen ",
)


class Printed(io.RawIOBase):
    """A stream that keeps the beginning of what a solver prints.

    The text is stored in shared memory, so it can still be read after the solver has crashed.
    """

    def __init__(self, memory: Any) -> None:
        self._memory, self._length = memory, 0

    def capture(self) -> None:
        """Redirect this process's `sys.stdout` and `sys.stderr` to this stream."""
        stream: Any = self
        sys.stdout = sys.stderr = io.TextIOWrapper(stream, "utf-8", "replace", write_through=True)

    def clear(self) -> None:
        ctypes.memset(self._memory, 0, len(self._memory))
        self._length = 0

    def write(self, data: Any) -> int:
        kept = bytes(data).replace(b"\0", b" ")[: len(self._memory) - self._length]
        self._memory[self._length : self._length + len(kept)] = kept
        self._length += len(kept)
        return len(data)

    def writable(self) -> bool:
        return True

    def fileno(self) -> int:
        return 1


def printed_text(data: bytes) -> str:
    """Decode what a solver printed, and add an ellipsis if the text may have been cut off."""
    text = data[:PRINTED_BYTES].decode(errors="replace").replace("\r\n", "\n").rstrip()
    return text + "…" * (len(data) >= PRINTED_BYTES)


def is_library(file: str) -> bool:
    """Whether a file belongs to Python, to an installed package or to sssp_la."""
    is_installed = not {"site-packages", "dist-packages"}.isdisjoint(Path(file).parts)
    return is_installed or file.startswith(_LIBRARY_FOLDERS)


def described(error: BaseException) -> tuple[str, str]:
    """Return a description of the exception, and the innermost line of the user's own code."""
    text = f"{type(error).__name__}: {error}".removesuffix(": ")[:_LONGEST_MESSAGE]
    checker = os.path.dirname(__file__)
    frames = traceback.extract_tb(error.__traceback__)
    frames[:] = [frame for frame in frames if os.path.dirname(frame.filename) != checker]
    # Compiled extensions list their source files in a traceback, by relative paths.
    own = [f for f in frames if not is_library(f.filename) and not f.filename.endswith(".pyx")]
    if not own and not isinstance(error, SSSPError):  # The solver is itself in a library.
        own = [frame for frame in frames if frame.filename == frames[0].filename]
    if not own:
        return text, ""
    last = own[-1]
    file = "" if last.filename == own[0].filename else f" of {os.path.basename(last.filename)}"
    place = f"line {last.lineno}{file}, in {last.name}"
    return f"{text} ({place})", place


def unpicklable_name(solver: Any, seen: frozenset[int] = frozenset()) -> str | None:
    """Return the name of a global or enclosing variable that cannot be pickled, or None.

    The search covers the variables that the solver uses, and those of the functions it refers to.
    """
    function = getattr(solver, "func", solver)
    if not isinstance(function, FunctionType) or id(function) in seen:
        return None
    for name, value in _outer_variables(function):
        try:
            cloudpickle.dumps(value)
        except Exception:
            if not isinstance(value, FunctionType):
                return name
            if inner := unpicklable_name(value, seen | {id(function)}):
                return inner
    return None


def _outer_variables(function: FunctionType) -> Iterator[tuple[str, Any]]:
    codes = [function.__code__]
    for code in codes:
        codes += [inner for inner in code.co_consts if isinstance(inner, CodeType)]
        for name in (i.argval for i in dis.get_instructions(code) if i.opname == "LOAD_GLOBAL"):
            yield name, function.__globals__.get(name)
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):  # The variable has no value yet.
            yield name, cell.cell_contents
