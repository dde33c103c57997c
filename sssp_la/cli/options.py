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
    """A choice among names, which ignores letter case and accepts hyphens for underscores."""

    def normalize_choice(self, choice: object, ctx: click.Context | None) -> str:
        return str(choice).lower().replace("-", "_").replace(".", "_")


class Number(click.ParamType):
    """A number that is parsed as an int if possible, so that a large integer is not rounded."""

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
    text = f"The column of a table that holds {holds}. Give its name, or its number from 0."
    return click.option(name, metavar="COLUMN", help=text)


#: A command passes these on to `load_graph` as they are.
reading = together(
    click.option(
        "--format",
        type=Name(FORMATS),
        help="The format of the file. By default it is recognised from the content.",
    ),
    click.option(
        "--member",
        metavar="NAME",
        help="The file to read from an archive, or the sheet to read from a workbook.",
    ),
    _column("--weight", "the weights"),
    _column("--source-column", "the vertex at which each link starts"),
    _column("--target-column", "the vertex at which each link ends"),
    _column("--direction-column", "1 for forwards, -1 for backwards or 0 for both ways"),
    click.option("--unweighted", is_flag=True, help="Give every edge the weight 1."),
    click.option(
        "--abs", "absolute", is_flag=True, help="Replace each weight by its absolute value."
    ),
    click.option(
        "--directed/--undirected",
        default=None,
        help="--undirected lets every link go both ways. --directed lets each link go forwards "
        "only, if the file leaves the direction in doubt.",
    ),
    click.option(
        "--no-through",
        multiple=True,
        metavar="V",
        help="Close these vertices, so that a route may start or end at them but may not pass "
        "through them.",
    ),
    click.option(
        "--all-through",
        is_flag=True,
        help="Let routes pass through every vertex, even if the file declares closed vertices.",
    ),
    click.option(
        "--duplicates",
        type=Name(("min", "max", "sum", "error")),
        help="What to do if several links go from the same vertex to the same vertex: keep the "
        "smallest weight, keep the largest, add the weights, or refuse the file. By default, "
        "a shortest-path search keeps the smallest.",
    ),
)
threads = click.option(
    "--threads", type=click.IntRange(min=1), metavar="N", help="Use at most N threads."
)
device = click.option(
    "--device",
    type=Name(("cpu", "cuda")),
    help="Where to compute. The default is cpu. cuda uses an NVIDIA GPU, which only counts the "
    "edges on each route, so it needs --unweighted.",
)
cutoff = click.option(
    "--cutoff",
    type=Number(),
    help="Treat every vertex whose distance is greater than this as unreached.",
)

#: What to search for.
query = together(
    vertices(
        "source",
        "The vertex at which the search starts. With several sources, each vertex gets its "
        "distance from the nearest source.",
        True,
    ),
    vertices("target", "Stop as soon as the distances of these vertices are final."),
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
        help=f"The algorithm to run: {', '.join(METHODS)}. The default, auto, chooses an "
        "algorithm for the graph. dawn ignores the weights and counts the edges on each route.",
    ),
    click.option(
        "--delta",
        type=Number(),
        help="The range of distances in one bucket of delta_stepping or delta_star_stepping. "
        "Without --method, this selects delta_stepping.",
    ),
    click.option(
        "--rho",
        type=int,
        help="How many of the nearest waiting vertices each step of rho_stepping takes. Without "
        "--method, this selects rho_stepping.",
    ),
    click.option(
        "--semiring",
        type=Name(SEMIRINGS),
        metavar="NAME",
        help="What to compute. The default, min_plus, finds shortest routes. max_min finds widest "
        "routes, min_max finds the routes whose heaviest edge is lightest, max_times finds "
        "most reliable routes, any_pair finds the reachable vertices, and plus_times counts "
        "routes if every weight is 1.",
    ),
    click.option(
        "--direction",
        type=Name(("auto", "push", "pull")),
        help="How each vector-matrix product is computed. push walks the edges that leave the "
        "vector's vertices, as textbooks do. pull walks the edges that enter the vertices "
        "which may be updated. The default, auto, chooses for each product.",
    ),
    device,
)

EPILOG = """FILE is a graph file or a table with one link in each row. It may be compressed or
inside an archive. In place of a file, the word "example" names a small graph that comes with
sssp_la, and "-" means standard input.

V is one or more vertices, named by the ids that the file uses. It can be a single id, a list such
as 3,8,21, a range of integer ids such as 1..100, or @PATH for a file that has one id on each line.
An option that takes V can be repeated."""
