"""`sssp-la route`, which finds a shortest route for each pair of vertices in a list."""

import math
import os
import re
import sys
from itertools import islice
from typing import TYPE_CHECKING, Any

import click

import sssp_la

from . import options, printing
from .exits import BadInput

if TYPE_CHECKING:
    from ..graph import Graph


@click.command(epilog=options.EPILOG.partition("\n\nV is")[0])
@click.argument("file")
@click.option(
    "--pairs",
    required=True,
    type=click.Path(dir_okay=False),
    metavar="PATH",
    help="A CSV file that lists the pairs. It must have exactly two columns of ids, or a "
    "header that names the columns origin and destination.",
)
@options.cutoff
@options.threads
@options.output("Write the routes to a .csv, .json or .parquet file.")
@click.option(
    "--flows",
    type=click.Path(dir_okay=False, readable=False, allow_dash=True),
    metavar="PATH",
    help="Write each link of FILE to this file, with the total demand of the pairs whose "
    "routes use the link. If PATH is -, these flows go to standard output in place of the "
    "routes.",
)
@options.reading
def route(
    file: str,
    pairs: str,
    cutoff: float | None,
    threads: int | None,
    output: str | None,
    flows: str | None,
    **reading: Any,
) -> None:
    """Find a shortest route for each pair of vertices in a list.

    The output has a row for each pair, in the order of the list. A pair without a route gets the
    distance inf and an empty route. If the list has a column named demand, --flows computes how
    much of that demand travels over each link of the graph.
    """
    from ..io.pairs import read_pairs
    from ..io.results import write_flows, write_routes
    from .inputs import load_graph

    _check_outputs([path for path in (output, flows) if path not in (None, "-")], file, pairs)
    listed, read_demand = read_pairs(pairs)
    if flows is not None and read_demand is None:
        raise BadInput(
            f"--flows needs a header in {pairs} that names origin, destination and demand"
        )
    demand = read_demand() if read_demand and flows is not None else None
    graph = load_graph(file, **reading)
    origins, destinations = _vertices(graph, listed, pairs)
    R = sssp_la.routes(graph, origins, destinations, cutoff=cutoff, threads=threads)
    lengths = R.lengths.tolist()
    if output is None and flows != "-" and printing.on_terminal():
        found = zip(origins, destinations, lengths, R, strict=True)
        rows = [(*row[:3], printing.route(row[3])) for row in islice(found, printing.ROWS_SHOWN)]
        printing.show(("source", "target", "distance", "route"), rows)
        printing.say_more(len(rows), len(R), "pairs")
    elif output is not None or flows != "-":
        write_routes(output or sys.stdout, origins, destinations, R.lengths, R, graph.labels)
    if missing := lengths.count(math.inf):
        printing.say(f"no route for {missing:,} of {len(R):,} pairs")
    if output is not None:
        printing.say(f"wrote {len(R):,} pairs to {output}")
    if flows is not None:
        loads = R.loads(demand, by="link")
        write_flows(sys.stdout if flows == "-" else flows, graph.links, loads)
        if flows != "-":
            printing.say(f"wrote the flows on {len(loads):,} links to {flows}")
    elif read_demand is not None:
        printing.say("the pairs have a demand; --flows PATH writes the flow on each link")


def _check_outputs(outputs: list[Any], file: str, pairs: str) -> None:
    from ..io.results import output_format
    from .inputs import check_output

    if len(set(map(os.path.realpath, outputs))) < len(outputs):
        raise BadInput("--output and --flows name the same file; write to two")
    for output in outputs:
        if output_format(output) == "npy":
            raise BadInput("a .npy file cannot hold routes or links; write .csv, .json or .parquet")
        check_output(output, file)
        if os.path.exists(output) and os.path.samefile(output, pairs):
            raise BadInput(f"{output} is the file of pairs; write to another")


def _vertices(
    graph: "Graph", listed: list[tuple[int, str, str]], path: str
) -> tuple[list[Any], list[Any]]:
    """A cell is one id, as the graph's file writes it, and never a list or a range."""
    from ..errors import VertexError
    from ..graph import inside

    by_text = {str(name): name for name in graph.labels.tolist()}

    def vertex(word: str, role: str, line: int) -> Any:
        if word in by_text:
            return by_text[word]
        is_integer = word not in inside(graph).labels and re.fullmatch(r"[-+]?[0-9]{1,30}", word)
        found = int(word) if is_integer else word
        try:
            return inside(graph).labels.at(inside(graph).labels.position(found, role))
        except VertexError as error:
            header = ". A header must say origin and destination" * (line == listed[0][0] == 1)
            raise BadInput(f"{path}, line {line}: {error}{header}") from None

    ends = [(vertex(s, "origin", k), vertex(t, "destination", k)) for k, s, t in listed]
    return [s for s, _ in ends], [t for _, t in ends]
