"""`sssp-la explain`: one search, as a player."""

from typing import Any

import click

from ..errors import NegativeCycleError
from . import options
from .printing import say
from .search import search


@click.command(epilog=options.EPILOG)
@click.argument("file")
@options.query
@options.method
@options.output(
    "The file to write: a web page, .pdf with a page a step, .gif, or one step as .svg or .tex.",
    required=True,
)
@click.option("--step", type=int, metavar="K", help="The step for a .svg, .tex or .pdf file.")
@click.option(
    "--pos",
    type=click.Path(exists=True, dir_okay=False),
    metavar="PATH",
    help="Where to draw the vertices: a DIMACS .co file, with lines 'v ID X Y'.",
)
@options.reading
def explain(output: str, step: int | None, pos: str | None, **arguments: Any) -> None:
    """Write a web page, or slides, that play a search one product at a time.

    If the search finds a negative cycle, the file shows the rounds up to that point and marks the
    cycle. The command then reports the cycle and ends with status 1.
    """
    from ..viz.player import format_of, step_through
    from .inputs import check_output

    kind = format_of(output, step)
    if pos is not None:
        check_output(output, pos)

    def write(run: Any) -> None:
        step_through(run, pos=pos).save(output, step)
        say(f"wrote {output}" + "; open it in a browser" * (kind == "html"))

    try:
        result, _, _ = search(output, trace=True, **arguments)
    except NegativeCycleError as error:
        if error.trace is not None:
            write(error)
        raise
    write(result)
