"""`sssp-la check`, which tests one solver or a whole folder of solvers."""

import glob
import os
import re
import sys
from collections import Counter
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import ExitStack
from pathlib import Path
from queue import SimpleQueue
from tempfile import TemporaryDirectory
from typing import Any

import click

from ..display import one_line
from ..progress import progress_bar
from . import options
from .exits import FAILED, BadInput
from .printing import on_terminal, say, show

_COLUMNS = "solver", "verdict", "cases_passed", "problem", "counterexample", "likely_mistake"
_EPILOG = """A SOLVER is written as FILE.py:FUNCTION, or as FOLDER:FUNCTION to test that function in
every .py file of a folder. The function is called with (A, s) or (A, s, delta), where A is the
matrix, s is the source and delta is a bucket width. It must return the distances. GRAPHS are files
or folders of your own, which are tried after the built-in graphs.

In the text of --command, {file} is replaced by the path of a Matrix Market file, {source} by the
source counted from 1, {source0} by the source counted from 0, and {delta} by a bucket width. The
program must print a distance for each vertex, with inf for an unreached vertex.

This command runs the solver with your own permissions, and is not a sandbox."""
_folder = click.Path(file_okay=False, path_type=Path)


@click.command(epilog=_EPILOG)
@click.argument("words", nargs=-1, metavar="[SOLVER]... [GRAPHS]...")
@click.option(
    "--command",
    metavar="TEXT",
    help='Test a program in place of a function, as in "./sssp {file} {source}".',
)
@click.option(
    "--kind",
    type=options.Name(("graphblas", "scipy")),
    default="graphblas",
    help="The type of matrix that the function receives: a graphblas.Matrix, which is the "
    "default, or a SciPy CSR array.",
)
@click.option(
    "--unweighted",
    is_flag=True,
    help="The solver ignores the weights, and counts the edges on each route.",
)
@click.option(
    "--negative", is_flag=True, help="The solver accepts negative weights, so test it on those too."
)
@click.option(
    "--symmetric",
    is_flag=True,
    help="The solver works only on undirected graphs, so give it only symmetric matrices.",
)
@click.option(
    "--abs", "absolute", is_flag=True, help="Replace each weight in GRAPHS by its absolute value."
)
@click.option(
    "--rtol", default=1e-9, show_default=True, help="The relative error that a distance may have."
)
@click.option(
    "--timeout",
    default=10.0,
    show_default=True,
    help="The number of seconds allowed for one call of the solver.",
)
@click.option(
    "--jobs",
    type=click.IntRange(min=1),
    metavar="N",
    help="Test N solvers at the same time. The default is the number of cores, but at most 8.",
)
@options.output("Write a row for each solver to a .csv or .json file.")
@click.option(
    "--save",
    type=_folder,
    metavar="FOLDER",
    help="For each solver that fails, write a small graph on which it fails to this folder.",
)
@click.option(
    "--write-corpus",
    type=_folder,
    metavar="FOLDER",
    help="Write the built-in graphs that target particular mistakes to this folder.",
)
def check(
    words: Sequence[str],
    command: str | None,
    kind: str,
    absolute: bool,
    rtol: float,
    timeout: float,
    jobs: int | None,
    output: str | None,
    save: Path | None,
    write_corpus: Path | None,
    **scope: bool,
) -> None:
    """Test a shortest-path function or program that you wrote.

    The solver is run on a few hundred graphs. If it fails, the report shows a small graph on which
    the failure occurs. If you name several solvers, you get one row for each solver instead of a
    full report.
    """
    from .. import checks
    from ..checks.claim import checked_rtol
    from ..checks.examination import examine
    from ..checks.program import Program
    from ..checks.syllabus import Syllabus
    from ..results.query import positive_number
    from .inputs import check_output

    limits = checked_rtol(rtol), positive_number("timeout", timeout)
    named = [word for word in words if _names_functions(word)]
    graphs = [word for word in words if word not in named]
    if write_corpus is not None:
        say(f"wrote {len(checks.write_corpus(write_corpus, **scope))} graphs to {write_corpus}")
        if not words and command is None:
            return
    if bool(named) == (command is not None):
        raise click.UsageError("name a function as FILE.py:FUNCTION, or else give --command")
    functions = {f"{path}:{name}": (path, name) for word in named for path, name in _files(word)}
    if output is not None:
        if Path(output).suffix.lower() not in (".csv", ".json"):
            raise BadInput(f"{output}: the rows can be written as .csv or .json")
        check_output(output, *graphs)

    syllabus = Syllabus(graphs or None, absolute=absolute, **scope)
    for name, reason in syllabus.skipped:
        say(one_line(f"skipped {name}: {reason}"))
    if syllabus.lacks_graphs:
        raise BadInput("none of the graphs given could be used, so nothing was checked")
    syllabus.skipped = []  # said once, and not in each report
    alone = command is not None or list(functions) == named[:1]
    if command is not None:
        with TemporaryDirectory() as folder:
            reports = {command: examine(Program(command, Path(folder)), syllabus, *limits)}
    else:
        reports = _mark(functions, kind, jobs, syllabus, limits, alone)

    if save is not None:
        _save(reports, save, [Path(path).stem for path, _ in functions.values()] or ["program"])
    _tell(reports, output, alone)
    if not all(reports.values()):
        raise click.exceptions.Exit(FAILED)


def _names_functions(word: str) -> bool:
    path, _, name = word.rpartition(":")
    return bool(path) and name.isidentifier() and not os.path.exists(word)


def _files(word: str) -> list[tuple[str, str]]:
    """The files that FILE:F, FOLDER:F or PATTERN:F stands for, each with F."""
    path, _, name = word.rpartition(":")
    pattern = os.path.join(glob.escape(path), "*.py") if os.path.isdir(path) else path
    found = [path] if os.path.isfile(path) else sorted(filter(os.path.isfile, glob.glob(pattern)))
    if not found:
        raise BadInput(f"{path}: there is no such Python file, or none in that folder")
    return [(file, name) for file in found]


def _mark(
    functions: dict[str, tuple[str, str]],
    kind: str,
    jobs: int | None,
    syllabus: Any,
    limits: tuple[float, float],
    alone: bool,
) -> dict[str, Any]:
    """A report for each function. Threads only wait here: the solvers run in processes."""
    from ..checks.examination import examine
    from ..checks.function import Function, Supervisor

    idle: SimpleQueue[Supervisor] = SimpleQueue()

    def mark(path: str, name: str) -> Any:
        supervisor = idle.get()
        try:
            function = Function((os.path.abspath(path), name), kind, supervisor)
            return examine(function, syllabus, *limits, progress=None if alone else False)
        finally:
            idle.put(supervisor)

    jobs = min(jobs or min(os.cpu_count() or 1, 8), len(functions))
    with ThreadPoolExecutor(jobs) as pool, ExitStack() as stack:
        for _ in range(jobs):
            idle.put(stack.enter_context(Supervisor()))
        stack.callback(pool.shutdown, wait=False, cancel_futures=True)
        futures = {label: pool.submit(mark, *function) for label, function in functions.items()}
        with progress_bar(len(futures), "check", " solvers", False if alone else None) as bar:
            for _ in as_completed(futures.values()):
                bar.update()
    return {label: future.result() for label, future in futures.items()}


def _save(reports: dict[str, Any], folder: Path, stems: Sequence[str]) -> None:
    """A file is named for its solver's file, or for its row if two have the same name."""
    folder.mkdir(parents=True, exist_ok=True)
    for k, ((label, report), stem) in enumerate(zip(reports.items(), stems, strict=True), 1):
        name = stem if stems.count(stem) == 1 else f"{k}-" + re.sub(r"\W+", "-", label)[-100:]
        if report.counterexample is not None:
            report.counterexample.save(folder / f"{name}.mtx")


def _tell(reports: dict[str, Any], output: str | None, alone: bool) -> None:
    from ..io.results import write_rows

    rows = []
    for label, report in reports.items():
        example = report.counterexample
        details = ("", "") if example is None else (example.call, example.mistake)
        notes = [f"Skipped {name}: {reason}" for name, reason in report.skipped]
        problems = [example.problem for example in report.counterexamples] or [report.problem]
        problem = one_line(" | ".join(filter(None, problems + notes)))
        rows.append((one_line(label), report.verdict, report.cases, problem, *details))
    if output is not None:
        write_rows(output, _COLUMNS, rows)
    if alone:
        ((label, report),) = reports.items()
        if report.verdict == "unusable":
            raise BadInput(one_line(f"{label} {report.problem}"))
        click.echo(report)
        return
    if output is None and on_terminal():
        show(("solver", "verdict", "problem"), [(*row[:2], row[3]) for row in rows])
    elif output is None:
        write_rows(sys.stdout, _COLUMNS, rows)
    counts = Counter(report.verdict for report in reports.values())
    say(", ".join(f"{count} {verdict}" for verdict, count in counts.most_common()))
