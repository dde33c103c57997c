"""The options that several commands share."""

from collections.abc import Callable
from typing import Any

import click

from ..planning import methods

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]

# The library's own lists cannot be imported without loading it. A test keeps these equal to them.
FORMATS = (
    *("mtx", "dimacs", "metis", "tntp", "npz", "edgelist", "csv", "counted", "headed"),
    *("adjacency", "graphml", "gml", "gexf", "pajek", "parquet"),
)
METHODS = ("auto", *methods.METHODS)
SEMIRINGS = ("min_plus", "max_min", "min_max", "max_times", "any_pair", "plus_times")


class Name(click.Choice[str]):
    """A choice in any letter case, with hyphens or underscores."""

    def normalize_choice(self, choice: object, ctx: click.Context | None) -> str:
        return str(choice).lower().replace("-", "_").replace(".", "_")


class Number(click.ParamType):
    """A whole number stays exact."""

    name = "number"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        try:
            return int(value)
        except ValueError:
            return click.FLOAT.convert(value, param, ctx)


def together(*decorators: Decorator) -> Decorator:
    def decorate(command: Callable[..., Any]) -> Callable[..., Any]:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def vertices(role: str, text: str, required: bool = False) -> Decorator:
    names = f"-{role[0]}", f"--{role}", f"--{role}s", f"{role}s"
    return click.option(*names, multiple=True, required=required, metavar="V", help=text)


def output(text: str, required: bool = False) -> Decorator:
    path = click.Path(dir_okay=False, readable=False)
    return click.option("-o", "--output", type=path, required=required, metavar="PATH", help=text)


def _column(name: str, holds: str) -> Decorator:
    text = f"In a table, the column of {holds}: its name, or its position from 0."
    return click.option(name, metavar="COLUMN", help=text)


#: A command passes these on to `load_graph` as they are.
reading = together(
    click.option("--format", type=Name(FORMATS), help="By default the content decides."),
    click.option("--member", metavar="NAME", help="The file in an archive, or a workbook's sheet."),
    _column("--weight", "weights"),
    _column("--source-column", "tails"),
    _column("--target-column", "heads"),
    _column("--direction-column", "directions"),
    click.option("--unweighted", is_flag=True, help="Count every edge as 1."),
    click.option("--abs", "absolute", is_flag=True, help="Use the absolute value of each weight."),
    click.option(
        "--directed/--undirected",
        default=None,
        help="Settle a doubt in favour of one way, or let every edge go both ways.",
    ),
    click.option(
        "--no-through", multiple=True, metavar="V", help="Let routes only start or end at these."
    ),
    click.option("--all-through", is_flag=True, help="Open the vertices that the file closes."),
    click.option(
        "--duplicates",
        type=Name(("min", "max", "sum", "error")),
        help="Keep the lightest or the heaviest of parallel links, add them up, or refuse them. "
        "By default the semiring decides, so shortest paths keep the lightest.",
    ),
)
threads = click.option(
    "--threads", type=click.IntRange(min=1), metavar="N", help="The most threads to use."
)
device = click.option(
    "--device", type=Name(("cpu", "cuda")), help="cuda counts hops on an NVIDIA GPU, by dawn."
)
cutoff = click.option("--cutoff", type=Number(), help="Leave farther vertices unreached.")

#: What to search for.
query = together(
    vertices("source", "Where to start. With several, distances are to the nearest.", True),
    vertices("target", "Stop once these are final."),
    cutoff,
    threads,
)
#: How to search.
method = together(
    click.option(
        "-m",
        "--method",
        type=Name(METHODS),
        metavar="NAME",
        help=f"One of {', '.join(METHODS)}. The default is auto. dawn counts hops.",
    ),
    click.option("--delta", type=Number(), help="The bucket width. Alone it picks delta_stepping."),
    click.option("--rho", type=int, help="The vertices in a step. Alone it picks rho_stepping."),
    click.option(
        "--semiring",
        type=Name(SEMIRINGS),
        metavar="NAME",
        help="min_plus for shortest paths (the default), max_min for widest, min_max for minimax, "
        "max_times for most reliable, any_pair for reachability, plus_times to count.",
    ),
    click.option(
        "--direction",
        type=Name(("auto", "push", "pull")),
        help="How products run. push gives the textbook's counts.",
    ),
    device,
)

EPILOG = """FILE is a table or a graph in one of the formats, plain, compressed or in an archive.
The word "example" is a small graph that comes with sssp_la, and "-" is standard input.

V is an id as the file writes it, a list such as 3,8,21, a range of integer ids such as 1..100,
or @PATH for a file with one id on each line. Options that take V can be repeated."""
