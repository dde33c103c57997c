"""The `sssp-la` command: arguments and printing only.

Commands import the library when they run, so that `--help` loads neither GraphBLAS nor NumPy.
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
    """Shortest paths as linear algebra. To begin:

    \b
        sssp-la solve example --source Station --verify

    The exit status is 0 for success; 1 for a failed verification, no path or a negative cycle;
    and 2 for bad input.
    """
