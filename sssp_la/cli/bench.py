"""`sssp-la bench`: a quick comparison, or the whole suite."""

import os
import shutil
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from . import options
from .exits import BadInput, Failure
from .printing import say

#: A test keeps these equal to the suite's own, which cannot be imported without the library.
SECTIONS = (
    *("zoo", "cliffs", "speed", "hops", "gap", "deltas", "peers", "preparation", "memory"),
    *("reading", "many", "routes", "assignment", "measures", "gpu", "dask", "mpi", "networkx"),
)
_QUICK_SCALE = 16
_FOLDER = click.Path(exists=True, file_okay=False, path_type=Path)


@click.command()
@click.argument("files", nargs=-1)
@click.option("--suite", type=_FOLDER, metavar="DATA", help="The folder of public graphs.")
@click.option(
    "--section",
    "sections",
    type=options.Name(SECTIONS),
    multiple=True,
    metavar="NAME",
    help=f"Run only this part of the suite: {', '.join(SECTIONS)}. Can be repeated.",
)
@click.option(
    "--scale",
    type=click.IntRange(8, 24),
    metavar="N",
    help=f"Generated graphs have 2**N vertices. The default is {_QUICK_SCALE}, or 20 with --suite.",
)
@click.option(
    "--trials",
    type=click.IntRange(min=1),
    metavar="N",
    help="Sources to time on each graph. The default is 9, or 5 on a large graph.",
)
@options.threads
@click.option("--gap", type=_FOLDER, help="The folder of the GAP benchmark suite's programs.")
@options.output("Also write to this Markdown file, replacing only the sections that are run.")
@options.reading
def bench(
    files: Sequence[str],
    suite: Path | None,
    sections: Sequence[str],
    scale: int | None,
    trials: int | None,
    threads: int | None,
    gap: Path | None,
    output: str | None,
    **reading: Any,
) -> None:
    """Time sssp_la against SciPy and other libraries.

    By default this is a quick run on two generated graphs and any FILES. --suite measures every
    table of the manual instead, and takes most of an hour. Every answer is checked.
    """
    from ..bench.cases import FULL_SCALE, Bench
    from ..bench.race import WrongAnswer
    from ..bench.suite import chosen_sections, quick_section, run_sections
    from ..results.query import checked_threads
    from .inputs import check_output, load_graph

    if suite is None and sections:
        raise click.UsageError("--section needs --suite, with the folder of public graphs")
    if suite is not None and files:
        raise click.UsageError("the suite has its own graphs; give either FILES or --suite")
    if gap is not None and not shutil.which("sssp", path=gap.absolute()):
        raise BadInput(f"{gap} holds no program named sssp; build the GAP benchmark suite there")
    if output is not None:
        check_output(output, *files)

    # The suite's targets are set for two threads.
    threads = checked_threads(threads) or (2 if suite else os.cpu_count() or 1)
    settings = Bench(scale or (FULL_SCALE if suite else _QUICK_SCALE), trials, threads, suite, gap)
    if suite is None:
        graphs = [(Path(file).name, load_graph(file, **reading)) for file in files]
        chosen = quick_section(settings, graphs)
    else:
        chosen = chosen_sections(settings, sections)
    try:
        for text in run_sections(settings, chosen, Path(output) if output else None, say):
            click.echo(text)
    except WrongAnswer as error:
        raise Failure(str(error)) from None
