"""Print results on standard output, and all other messages on standard error."""

import math
import sys
from collections.abc import Sequence
from typing import Any

import click

from ..display import Lines, text_table

#: A terminal shows no more of a result than this.
ROWS_SHOWN, COLUMNS_SHOWN = 25, 8
_END_STOPS = 4


def say(text: str) -> None:
    click.echo(text, err=True)


def on_terminal() -> bool:
    return sys.stdout.isatty()


def show(header: Sequence[Any], rows: Lines) -> None:
    """Print a table, with aligned columns on a terminal and as CSV anywhere else."""
    if on_terminal():
        cells = [[readable(cell) for cell in row] for row in [header, *rows]]
        click.echo(text_table(cells[0], cells[1:]))
    else:
        from ..io.results import write_rows

        write_rows(sys.stdout, header, list(rows))


def say_more(shown: int, total: int, what: str) -> None:
    if shown < total:
        say(f"… {total - shown:,} more {what}; use --output or a pipe to get them all")


def readable(value: Any) -> str:
    """Return a value as text, with any characters that could control the terminal escaped."""
    if isinstance(value, float):
        return "unreached" if value == math.inf else repr(value).removesuffix(".0")
    return str(value) if str(value).isprintable() else repr(value)


def route(path: Sequence[Any]) -> str:
    """A path, with the middle of a long one left out."""
    stops = [readable(vertex) for vertex in path]
    if len(stops) > 2 * _END_STOPS + 1:
        stops[_END_STOPS:-_END_STOPS] = [f"({len(stops) - 2 * _END_STOPS:,} more)"]
    return " → ".join(stops)
