"""`sssp-la compare`: every method on every graph."""

import sys
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from . import options
from .exits import BadInput, Failure, in_own_words
from .printing import on_terminal, say, show

if TYPE_CHECKING:
    from ..experiments.table import Comparison


def _values(name: str, kind: click.ParamType, text: str) -> options.Decorator:
    """An option with a list of values, which are split by commas or given one at a time."""

    def split(context: click.Context, option: click.Parameter, words: Sequence[str]) -> list[Any]:
        return [kind.convert(part, option, context) for word in words for part in word.split(",")]

    return click.option(name, multiple=True, metavar="LIST", callback=split, help=text)


@click.command(epilog=options.EPILOG)
@click.argument("files", nargs=-1, required=True, metavar="FILE_OR_FOLDER...")
@options.vertices("source", "Start here. With several sources, each distance is from the nearest.")
@click.option(
    "--random-sources",
    type=click.IntRange(min=1),
    default=4,
    show_default=True,
    metavar="N",
    help="Without --source, search each graph from N random vertices, one after another.",
)
@click.option(
    "--seed",
    type=click.IntRange(min=0),
    default=0,
    help="The seed for choosing the random sources.",
)
@options.vertices("target", "Stop each search once the distances of these vertices are known.")
@options.cutoff
@click.option(
    "-m",
    "--method",
    "methods",
    multiple=True,
    metavar="LIST",
    help="Run only these methods, such as eic,dawn.",
)
@_values("--delta", options.Number(), "The bucket widths to try, such as 1,4,16.")
@_values("--rho", click.INT, "The values of rho to try.")
@_values("--threads", click.IntRange(min=1), "The numbers of threads to try.")
@_values(
    "--direction",
    options.Name(("auto", "push", "pull")),
    "The directions to try, among auto, push and pull.",
)
@options.output("Write the table to a .csv, .json or .parquet file.")
@options.reading
def compare(
    files: Sequence[str],
    sources: Sequence[str],
    random_sources: int,
    seed: int,
    targets: Sequence[str],
    cutoff: float | None,
    methods: Sequence[str],
    output: str | None,
    **rest: Any,
) -> None:
    """Run every method on every graph, and list its work, its time and its verdict.

    dawn ignores the weights and counts edges. dijkstra and sp1 take a round for each distinct
    distance, which is slow on a large graph, so name the other methods with --method there.
    """
    from ..experiments.compare import Problem, chosen_sources, run_all
    from ..graph.listing import listed_graphs
    from ..io import output_format
    from .inputs import check_output, load_graph, parse_query

    def problem(file: str) -> Problem:
        if len(found) > 1:
            say(f"{file}:")
        graph = load_graph(file, **rest)
        query = parse_query(graph, sources, targets)
        given = query.pop("s") or []
        one = given[0] if len(given) == 1 else given
        return Problem(
            graph, [one] if given else chosen_sources(graph, random_sources, seed), query
        )

    lists = {name: rest.pop(name) for name in ("delta", "rho", "threads", "direction")}
    asked = {name: x if len(x) > 1 else x[0] for name, x in lists.items() if x} | {"cutoff": cutoff}
    names = [part for word in methods for part in word.split(",")] or options.METHODS
    names = [options.Name(options.METHODS).convert(name, None, None) for name in names]
    found = [name for name, _ in listed_graphs(list(files))]
    if output is not None:
        if Path(output).suffix.lower() not in (".csv", ".json", ".parquet"):
            raise BadInput(f"{output}: the table can be written as .csv, .json or .parquet")
        output_format(output)  # This fails early if the extra for Parquet is missing.
        check_output(output, *found)
    is_one_query = bool(sources) and found == list(files[:1]) and len(files) == 1
    is_short = (
        is_one_query
        and output is None
        and not any(x for k, x in lists.items() if k != "threads" or x[1:])
    )
    problems = [(file, partial(problem, file)) for file in found]
    try:
        table = run_all(problems, names, asked)
    except TypeError as error:
        raise click.UsageError(str(error).replace("keyword argument", "option")) from None
    (_tell_briefly if is_short else partial(_tell, output=output))(table)
    if wrong := [row for row in table if row["verdict"] in ("wrong", "error")]:
        raise Failure(
            "\n".join(f"{r['method']} failed verification: {r['problem']}" for r in wrong)
        )
    if "right" not in table["verdict"]:
        raise BadInput(f"no method could run: {in_own_words(table[0]['problem'])}")


def _tell(table: "Comparison", output: str | None) -> None:
    from ..experiments.table import count_verdicts
    from ..io.results import write_rows

    for row in table:
        row["problem"] = row["problem"] and in_own_words(row["problem"])
    if output is not None:
        table.save(output)
        say(f"wrote {len(table):,} rows to {output}: {count_verdicts(table)}")
    elif on_terminal():
        click.echo(table)
    else:
        write_rows(sys.stdout, table.columns, [list(row.values()) for row in table])


def _tell_briefly(table: "Comparison") -> None:
    """One query on one file gets a short table, and a fault in that query is an error."""
    ran = [row for row in table if row["verdict"] in ("right", "wrong")]
    refused = [row for row in table if "needs weights of 0 or more" in (row["problem"] or "")]
    if faults := [row for row in table if row not in ran + refused] or ([] if ran else refused):
        kind = Failure if faults[0]["verdict"] == "negative cycle" else BadInput
        raise kind(in_own_words(faults[0]["problem"]))
    counts = "method", "rounds", "expansions", "edges_scanned"
    rows = [
        (*map(row.get, counts), f"{row['seconds'] * 1000:.2f}", "no" if row["problem"] else "yes")
        for row in ran
    ]
    show((*counts, "milliseconds", "verified"), rows)
    if refused:
        names = ", ".join(row["method"] for row in refused)
        say(f"left out, because some weights are negative: {names}")
