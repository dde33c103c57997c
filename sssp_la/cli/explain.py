"""`sssp-la explain`: one search, as a player."""

from pathlib import PurePath
from typing import TYPE_CHECKING, Any

import click

import sssp_la

from . import options
from .exits import BadInput
from .printing import say

if TYPE_CHECKING:
    pass

from .search import search


@click.command(epilog=options.EPILOG)
@click.argument("file")
@options.query
@options.method
@options.output("The .html file to write.", required=True)
@options.reading
def explain(output: str, **arguments: Any) -> None:
    """Write a web page that plays a search one product at a time."""
    if PurePath(output).suffix.lower() not in (".html", ".htm"):
        raise BadInput(f"the player is a web page; end the name {output!r} with .html")
    result, _, _ = search(output, trace=True, **arguments)
    sssp_la.viz.step_through(result).save(output)
    say(f"wrote {output}; open it in a browser")
