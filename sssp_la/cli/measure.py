"""`sssp-la measure`, which writes a table of centralities with a row for each vertex."""

import sys
from collections.abc import Sequence
from typing import Any

import click

import sssp_la

from . import options
from .exits import BadInput
from .printing import ROWS_SHOWN, on_terminal, say, say_more, show

_MEASURES = "closeness", "harmonic", "betweenness", "eccentricity"
#: These are defined on a graph that is not connected, too.
_DEFAULTS = _MEASURES[:3]


@click.command()
@click.argument("file")
@click.option(
    "--measure",
    "-m",
    "names",
    type=options.Name(_MEASURES),
    multiple=True,
    metavar="NAME",
    help=f"A measure to compute: {', '.join(_MEASURES)}. Repeat the option for several "
    "measures. The default is the first three.",
)
@options.threads
@options.device
@click.option(
    "--scheduler",
    metavar="ADDRESS",
    help="Divide the sources among the workers of the Dask cluster whose scheduler has this "
    "address.",
)
@options.output("Write the table to a .csv, .json or .parquet file.")
@options.reading
def measure(
    file: str,
    names: Sequence[str],
    threads: int | None,
    device: str | None,
    scheduler: str | None,
    output: str | None,
    **reading: Any,
) -> None:
    """Compute how central each vertex is.

    The table has a row for each vertex, and a column for each measure. The measures use the weights
    unless you pass --unweighted. Betweenness is normalized to lie between 0 and 1.
    """
    from ..io import output_format
    from ..io.results import write_measures
    from .inputs import check_output, load_graph

    if output is not None:
        if output_format(output) == "npy":
            raise BadInput(f"{output}: the table can be written as .csv, .json or .parquet")
        check_output(output, file)
    graph = load_graph(file, **reading)
    columns = {
        name: getattr(sssp_la.measures, name)(
            graph, threads=threads, client=scheduler, device=device
        )
        for name in dict.fromkeys(names or _DEFAULTS[: 2 if device == "cuda" else None])
    }
    if output is None and on_terminal():
        shown = [[f"{x:.6g}" for x in values[:ROWS_SHOWN]] for values in columns.values()]
        show(["vertex", *columns], list(zip(graph.labels.tolist(), *shown, strict=False)))
        say_more(ROWS_SHOWN, graph.n, "vertices")
    else:
        write_measures(output or sys.stdout, graph.labels, columns)
    if output is not None:
        say(f"wrote {len(columns)} measures of {graph.n:,} vertices to {output}")
