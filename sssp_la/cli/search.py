"""Run the search that `solve` or `explain` asks for, and print its summary on standard error."""

import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import click

import sssp_la

from . import ranks
from .printing import say

if TYPE_CHECKING:
    from ..results.paths import ShortestPaths

#: From this size on, a search may take long enough to deserve a progress bar.
_BAR_EDGES = 500_000


def search(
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
    semiring: str | None,
    direction: str | None,
    device: str | None,
    **reading: Any,
) -> tuple["ShortestPaths", list[Any], list[Any] | None]:
    from ..results.paths import answer_of
    from ..results.trace import describe_parameters
    from .inputs import check_output, load_graph, parse_method, parse_query

    if device == "cuda" and method is None and not reading["unweighted"]:
        raise click.UsageError(
            "--device cuda counts hops, so it needs --unweighted or --method dawn"
        )
    how = parse_method(method, device=device if device == "cuda" else None, delta=delta, rho=rho)
    if output is not None:
        check_output(output, file)
    graph = load_graph(file, **reading)
    query = parse_query(graph, sources, targets, cutoff=cutoff, threads=threads)
    how |= {"semiring": semiring, "direction": direction or "auto"}
    progress = graph.nedges >= _BAR_EDGES and sys.stderr.isatty()
    result = sssp_la.shortest_paths(graph, **query, **how, trace=trace, progress=progress)
    stats = result.stats
    say(
        answer_of(result).summary(result.stats.method)
        + (" hops" if answer_of(result).query.hops else "")
    )
    if "reason" in stats:
        say(f"chosen because {stats.reason}")
    work = f"rounds {stats.rounds:,}, edges scanned {stats.edges_scanned:,}"
    facts = describe_parameters(stats.parameters), work, f"time {stats.seconds * 1000:,.1f} ms"
    say(", ".join(filter(None, facts)))
    if ranks.is_on():
        say(f"exchanges {stats.exchanges:,}, bytes exchanged {stats.bytes_exchanged:,}")
    return result, query["s"], query["targets"]
