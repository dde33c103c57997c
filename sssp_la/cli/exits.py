"""Turn every error of a command into a message and an exit status, without a traceback."""

import io
import os
import re
import sys
import warnings
from typing import Any

import click

from ..errors import NegativeCycleError, NoPathError, SSSPError

FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130

#: The library's advice names Python's keywords. These are the options that mean the same.
_AS_OPTIONS = {
    r"\bweight=None\b": "--unweighted",
    r"\bdirected=True\b": "--directed",
    r"\bdirected=False\b": "--undirected",
    r"(?<=[0-9\"]), (?=target_column=)": " ",
    r"\bunweighted=True\b": "--unweighted",
    r"\bdevice=\"cuda\"": "--device cuda",
    r"\bleave (format|member|device) out": r"leave --\1 out",
    r"\buse with_weights\(abs\)": "pass --abs",
    r"\bor (ignore the weights|count hops)$": "or pass --unweighted",
    r"\bwith weight(?=,|$)": "with --weight",
    r"(?<![\w'])(source|target|direction)_column(?=[= ]|$)": r"--\1-column",
    r"(?<![\w'])(weight|format|member|duplicates)=": r"--\1=",
    r"use bellman_ford, or let shortest_paths choose": (
        "use --method bellman_ford, or auto, or pass --abs"
    ),
}


class Failure(click.ClickException):
    """The input was valid, but a check failed or the requested result does not exist."""

    exit_code = FAILED


class BadInput(click.ClickException):
    exit_code = BAD_INPUT


class Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        if isinstance(sys.stdout, io.TextIOWrapper):
            encoding = None if sys.stdout.isatty() else "utf-8"
            sys.stdout.reconfigure(encoding=encoding, errors="backslashreplace")
        try:
            with warnings.catch_warnings():
                warnings.showwarning = _show_warning
                try:
                    return super().invoke(ctx)
                finally:
                    sys.stdout.flush()
        except (click.ClickException, click.exceptions.Exit):
            raise
        except KeyboardInterrupt:
            click.echo("\nInterrupted.", err=True)
            ctx.exit(INTERRUPTED)
        except BrokenPipeError:
            _discard_output()
            ctx.exit()
        except NegativeCycleError as error:
            advice = "or pass --abs to use the absolute value of each weight"
            raise Failure(f"{in_own_words(error)}, {advice}") from None
        except NoPathError as error:
            raise Failure(in_own_words(error)) from None
        except SSSPError as error:
            raise BadInput(in_own_words(error)) from None
        except OSError as error:
            _discard_output()
            place = f"{error.filename}: " if error.filename else ""
            raise BadInput(f"{place}{error.strerror or error}") from None
        except Exception as error:
            if sys.flags.dev_mode:
                raise
            raise BadInput(_unexpected(error)) from None


def in_own_words(error: SSSPError | Warning | str) -> str:
    message = str(error)
    for keyword, option in _AS_OPTIONS.items():
        message = re.sub(keyword, option, message)
    return message


def _unexpected(error: Exception) -> str:
    if isinstance(error, MemoryError) or type(error).__name__ == "OutOfMemory":  # GraphBLAS's
        return "there is not enough memory for this graph"
    return f"unexpected {type(error).__name__}: {error}; set PYTHONDEVMODE=1 to see where"


def _show_warning(message: Warning | str, *details: Any, **more: Any) -> None:
    click.echo(f"Warning: {in_own_words(message)}", err=True)


def _discard_output() -> None:
    """If standard output is broken, keep Python from complaining when it flushes at exit."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
