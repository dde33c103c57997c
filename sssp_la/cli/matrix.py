"""`sssp-la matrix`, which writes a table of distances one block of rows at a time."""

import os
import shutil
import sys
from collections.abc import Sequence
from itertools import chain, islice
from typing import Any

import click

import sssp_la

from . import options
from .exits import BadInput
from .printing import COLUMNS_SHOWN, ROWS_SHOWN, on_terminal, say, say_more, show

#: The fewest bytes that one distance takes in each format.
_CELL_BYTES = {"npy": 8, "csv": 2, "json": 2, "parquet": 0}


@click.command(epilog=options.EPILOG)
@click.argument("file")
@options.vertices("source", "The sources, which become the rows. The default is every vertex.")
@options.vertices("target", "The targets, which become the columns. The default is every vertex.")
@options.cutoff
@options.threads
@options.device
@click.option(
    "--scheduler",
    metavar="ADDRESS",
    help="Divide the sources among the workers of the Dask cluster whose scheduler has this "
    "address.",
)
@click.option(
    "--long",
    is_flag=True,
    help="Write a row for each pair instead, with the columns source, target and distance.",
)
@options.output("Write the table to a .csv, .json, .parquet or .npy file.")
@options.reading
def matrix(
    file: str,
    sources: Sequence[str],
    targets: Sequence[str],
    cutoff: float | None,
    threads: int | None,
    device: str | None,
    scheduler: str | None,
    long: bool,
    output: str | None,
    **reading: Any,
) -> None:
    """Find the distance from each source to each target.

    The table has a row for each source and a column for each target, in the order that you give
    them. The rows are written as soon as they are computed, so the whole table does not have to fit
    in memory.
    """
    import numpy as np

    from ..graph import inside
    from ..graph.numbers import INT64_MAX
    from ..io import output_format, write_table
    from .inputs import check_output, load_graph, parse_vertices

    if output is not None:
        if output_format(output) == "npy" and long:
            raise click.UsageError("a .npy file has no long form; write .csv, .json or .parquet")
        check_output(output, file)
    graph = load_graph(file, **reading)
    chosen = parse_vertices(graph, sources, "source"), parse_vertices(graph, targets, "target")
    rows, columns = (graph.labels.tolist() if some is None else some for some in chosen)
    shape = len(rows), len(columns)
    if preview := output is None and on_terminal():
        chosen = rows, columns = rows[:ROWS_SHOWN], columns[:COLUMNS_SHOWN]
    elif output is not None:
        _check_room(output, shape[0] * shape[1] * _CELL_BYTES[output_format(output)])

    exact = inside(graph).numbers.integral and inside(graph).longest > 2**53  # float64 might round
    how: dict[str, Any] = {
        "cutoff": cutoff,
        "threads": threads,
        "client": scheduler,
        "device": device,
    }
    stream = sssp_la.iter_distances(graph, *chosen, dtype=np.int64 if exact else None, **how)
    later = (np.ma.masked_equal(b, INT64_MAX) if exact else b for _, b in stream)
    blocks = chain(list(islice(later, 1)), later)  # an error comes before any output
    if preview:
        table = ([np.inf if d is None else d for d in row] for b in blocks for row in b.tolist())
        lines = [[v, *row] for v, row in zip(rows, table, strict=True)]
        if long:
            pairs = [(u, *cell) for u, *row in lines for cell in zip(columns, row, strict=True)]
            show(["source", "target", "distance"], pairs)
        else:
            show(["source", *columns], lines)
        say_more(len(rows), shape[0], "sources")
        say_more(len(columns), shape[1], "targets")
    else:
        write_table(output or sys.stdout, rows, columns, blocks, long=long)
    if output is not None:
        say(f"wrote {shape[0]:,} × {shape[1]:,} distances to {output}")


def _check_room(output: str, size: int) -> None:
    free = shutil.disk_usage(os.path.dirname(os.path.realpath(output))).free
    if size > free:
        raise BadInput(
            f"{output} would take at least {size / 1e9:,.1f} GB, and {free / 1e9:,.1f} GB are "
            "free; choose fewer --sources or --targets"
        )
