"""`sssp-la solve`, which runs one search and writes the distances."""

import sys
from typing import TYPE_CHECKING, Any

import click

import sssp_la

from ..errors import NoPathError
from . import options, ranks
from .exits import Failure
from .printing import ROWS_SHOWN, on_terminal, readable, route, say, say_more, show
from .search import search

if TYPE_CHECKING:
    from ..results.paths import ShortestPaths


@click.command(cls=ranks.OnRanks, epilog=options.EPILOG)
@click.argument("file")
@options.query
@options.method
@click.option(
    "--verify",
    is_flag=True,
    help="Check the distances and the parents against an independent implementation.",
)
@click.option(
    "--parents",
    is_flag=True,
    help="Also write the previous vertex on each route, and the source at which the route starts.",
)
@click.option(
    "--routes", is_flag=True, help="Also write the route to each target. This needs --target."
)
@options.output("Write the result to a .csv, .json, .parquet or .npy file.")
@options.reading
def solve(verify: bool, parents: bool, routes: bool, output: str | None, **arguments: Any) -> None:
    """Find the distances from a source to the other vertices.

    The distances are written as CSV with the columns vertex and distance, or as a short table if
    the output is a terminal. With --target, only the targets are written, and their routes are
    printed on standard error.
    """
    from ..io import output_format

    if output is not None and output_format(output) == "npy" and (parents or routes):
        raise click.UsageError("a .npy file holds only distances; write .csv, .json or .parquet")
    if routes and not arguments["targets"]:
        raise click.UsageError("--routes needs --target; --parents gives the way to every vertex")
    result, sources, targets = search(output, trace=False, **arguments)
    if verify:
        check = sssp_la.certify if ranks.is_on() else sssp_la.verify
        if not (report := check(result.graph, sources, result)):
            raise Failure(f"verification failed: {report}")
        say(f"verified: {report}")
    if ranks.is_done(result, parents or bool(targets) or (output is None and on_terminal())):
        return
    vertices = result.graph.labels if targets is None else targets
    if output is None and on_terminal():
        _show(result, vertices[:ROWS_SHOWN])
        say_more(ROWS_SHOWN, len(vertices), "vertices")
    else:
        _write(result, targets, output, parents, routes)
    if output is not None:
        say(f"wrote {output}")
    _say_routes(result, targets or [])


def _path(result: "ShortestPaths", vertex: Any) -> list[Any] | None:
    try:
        return result.path_to(vertex)
    except NoPathError:
        return None


def _show(result: "ShortestPaths", vertices: Any) -> None:
    rows = [(v, result[v], route(_path(result, v) or [])) for v in vertices]
    show(("vertex", "distance", "route"), rows)


def _write(
    result: "ShortestPaths",
    targets: list[Any] | None,
    output: str | None,
    parents: bool,
    routes: bool,
) -> None:
    import numpy as np

    from ..graph import inside
    from ..io import write_distances
    from ..results.paths import answer_of

    graph = result.graph
    positions = np.arange(graph.n) if targets is None else inside(graph).labels.positions(targets)
    distances = answer_of(result).column(positions)
    more: dict[str, Any] = {}
    if parents:
        for name, found in (("parent", result.parents), ("nearest", result.nearest)):
            at = found[positions]
            more[name] = np.where(at < 0, np.array(None), graph.labels[at])
    if routes:
        more["route"] = [_path(result, v) for v in targets or ()]
    write_distances(output or sys.stdout, graph.labels[positions], distances, **more)
    sys.stdout.flush()


def _say_routes(result: "ShortestPaths", targets: list[Any]) -> None:
    """The first few routes in full. A target without one raises `NoPathError`."""
    from ..graph import inside
    from ..results.paths import answer_of

    for target in targets[:ROWS_SHOWN]:
        if path := _path(result, target):
            say(f"route of length {readable(result[target])}: {' → '.join(map(readable, path))}")
    unreached = ~answer_of(result).reached[inside(result.graph).labels.positions(targets)]
    if unreached.any():
        result.path_to(targets[unreached.argmax()])
