"""`sssp-la solve` and `sssp-la explain`: one search, as numbers or as a player."""

import math
import sys
from collections.abc import Sequence
from pathlib import PurePath
from typing import TYPE_CHECKING, Any

import click

import sssp_la

from . import options
from .exits import BadInput, Failure
from .printing import ROWS_SHOWN, on_terminal, readable, route, say, say_more, show

if TYPE_CHECKING:
    from ..result import ShortestPaths

#: From this size on, a search may take long enough to deserve a progress bar.
_BAR_EDGES = 500_000


@click.command(epilog=options.EPILOG)
@click.argument("file")
@options.query
@options.method
@click.option("--verify", is_flag=True, help="Check the distances and parents independently.")
@options.output("Write to a .csv, .json or .npy file.")
@options.reading
def solve(verify: bool, output: str | None, **arguments: Any) -> None:
    """Find the distances from a source.

    They are written as CSV (vertex,distance), or as a short table on a terminal. With --target,
    only the targets are written, and their routes go to standard error.
    """
    from ..io import output_format

    if output is not None:
        output_format(output)
    result, sources, targets = _search(output, trace=False, **arguments)
    if verify:
        if not (report := sssp_la.verify(result.graph, sources, result)):
            raise Failure(f"verification failed: {report}")
        say(f"verified: {report}")
    vertices = result.graph.labels if targets is None else targets
    if output is None and on_terminal():
        _show(result, vertices[:ROWS_SHOWN])
        say_more(ROWS_SHOWN, len(vertices), "vertices")
    else:
        _write(result, targets, output)
    if output is not None:
        say(f"wrote {output}")
    _say_routes(result, targets or [])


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
    result, _, _ = _search(output, trace=True, **arguments)
    sssp_la.viz.step_through(result).save(output)
    say(f"wrote {output}; open it in a browser")


def _search(
    output: str | None,
    trace: bool,
    file: str,
    sources: Sequence[str],
    targets: Sequence[str],
    cutoff: float | None,
    threads: int | None,
    method: str | None,
    delta: float | None,
    rho: int | None,
    **reading: Any,
) -> tuple["ShortestPaths", list[Any], list[Any] | None]:
    from ..trace import describe_parameters
    from .inputs import check_output, load_graph, parse_method, parse_query

    how = parse_method(method, delta=delta, rho=rho)
    if output is not None:
        check_output(output, file)
    graph = load_graph(file, **reading)
    query = parse_query(graph, sources, targets, cutoff=cutoff, threads=threads)
    progress = graph.nedges >= _BAR_EDGES and sys.stderr.isatty()
    result = sssp_la.shortest_paths(graph, **query, **how, trace=trace, progress=progress)
    stats = result.stats
    say(result._summary() + (" hops" if result._query.hops else ""))
    if "reason" in stats:
        say(f"chosen because {stats.reason}")
    work = f"rounds {stats.rounds:,}, edges scanned {stats.edges_scanned:,}"
    facts = describe_parameters(stats.parameters), work, f"time {stats.seconds * 1000:,.1f} ms"
    say(", ".join(filter(None, facts)))
    return result, query["s"], query["targets"]


def _show(result: "ShortestPaths", vertices: Any) -> None:
    rows = [
        (v, result[v], route(result.path_to(v)) if result[v] < math.inf else "") for v in vertices
    ]
    show(("vertex", "distance", "route"), rows)


def _write(result: "ShortestPaths", targets: list[Any] | None, output: str | None) -> None:
    import numpy as np

    from ..io import write_distances

    graph = result.graph
    positions = np.arange(graph.n) if targets is None else graph._labels.positions(targets)
    distances = result._exact(positions)
    if distances.dtype.kind == "f":
        distances = result.distances[positions]
    else:
        distances = np.ma.array(distances, mask=~result._reached[positions])
    write_distances(output or sys.stdout, graph.labels[positions], distances)
    sys.stdout.flush()


def _say_routes(result: "ShortestPaths", targets: list[Any]) -> None:
    """The first few routes in full. A target without one raises `NoPathError`."""
    for target in targets[:ROWS_SHOWN]:
        if result[target] < math.inf:
            stops = " → ".join(map(readable, result.path_to(target)))
            say(f"route of length {readable(result[target])}: {stops}")
    for target in targets:
        if result[target] == math.inf:
            result.path_to(target)
