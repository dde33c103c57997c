"""The `sssp-la` program. This package only parses arguments and prints results.

Each command imports the library only when the command runs, so that `--help` does not have to load
GraphBLAS or NumPy.
"""

import click

from .. import __version__
from .bench import bench
from .check import check
from .compare import compare
from .exits import Commands
from .explain import explain
from .info import info
from .matrix import matrix
from .measure import measure
from .route import route
from .solve import solve


@click.group(
    cls=Commands,
    commands=[solve, info, compare, matrix, route, measure, explain, check, bench],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, prog_name="sssp-la")
def main() -> None:
    """Find shortest paths in graph files, with algorithms that are written as linear algebra.

    To try the program on a small built-in graph, run:

    \b
        sssp-la solve example --source Station --verify

    Run "sssp-la COMMAND --help" to see the options of a command.

    The exit status is 0 on success. It is 1 if a check finds a wrong answer, a target has no route,
    or the search reaches a negative cycle. It is 2 if the input is not valid.
    """
