"""`sssp-la compare`: every method on one query."""

from collections.abc import Sequence
from typing import Any

import click

import sssp_la

from ..errors import NegativeWeightError
from ..progress import progress_bar
from . import options
from .exits import Failure
from .printing import say, show

#: A method that ends this soon runs again, so that its time leaves out what it has cached.
_REPEAT_SECONDS = 2


@click.command(epilog=options.EPILOG)
@click.argument("file")
@options.query
@click.option(
    "-m",
    "--method",
    "methods",
    type=options.Name(options.METHODS),
    multiple=True,
    default=options.METHODS,
    metavar="NAME",
    help="Run only this method. Can be repeated.",
)
@options.reading
def compare(
    file: str,
    sources: Sequence[str],
    targets: Sequence[str],
    cutoff: float | None,
    threads: int | None,
    methods: Sequence[str],
    **reading: Any,
) -> None:
    """Run every method, and list its work, its time and its verdict.

    dawn counts hops. dijkstra and sp1 take a round for each distinct distance, which is slow on
    a large graph; --method leaves them out.
    """
    from .inputs import load_graph, parse_query

    graph = load_graph(file, **reading)
    query = parse_query(graph, sources, targets, cutoff=cutoff, threads=threads)
    rows, faults, refused = [], [], []
    with progress_bar(len(methods), "compare", " methods", shown=None) as bar:
        for method in methods:
            try:
                result = sssp_la.shortest_paths(graph, method=method, **query)
            except NegativeWeightError:
                refused.append(method)
                if len(refused) == len(methods):  # nothing is left to compare
                    raise
                continue
            finally:
                bar.update()
            if result.stats.seconds < _REPEAT_SECONDS:
                result = sssp_la.shortest_paths(graph, method=method, **query)
            if not (report := sssp_la.verify(graph, query["s"], result)):
                faults.append(f"{method} failed verification: {report}")
            stats = result.stats
            work = stats.rounds, stats.expansions, stats.edges_scanned
            rows.append((method, *work, f"{stats.seconds * 1000:.2f}", "yes" if report else "no"))
    show(("method", "rounds", "expansions", "edges_scanned", "milliseconds", "verified"), rows)
    if refused:
        say(f"left out, because some weights are negative: {', '.join(refused)}")
    if faults:
        raise Failure("\n".join(faults))
