"""One graph on several MPI ranks. The measuring is done by jobs that run this module."""

import json
import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from scipy import sparse

from ..errors import MissingExtraError, SSSPError, import_extra
from ..experiments.timing import timed
from ..graph import Graph
from ..io import Edges, write_matrix_market
from ..planning.auto import shortest_paths
from ..ranks.partition import partition
from ..ranks.process import team_of
from .cases import Bench
from .memory import high_water_mark
from .race import Runs, WrongAnswer, agree, ours
from .tables import VERDICT, Table, at_least, at_most, judged, milliseconds, number

_METHODS = ("delta_stepping", "eic")
_TRAFFIC = ("exchanges", "bytes_exchanged")
_TIMEOUT = 900


def mpi(bench: Bench) -> Iterator[Table]:
    import_extra("mpi4py", "mpi")
    launcher, case = _launcher(), bench["kron"]
    with TemporaryDirectory() as name:
        folder, half = Path(name), sparse.tril(case.A, format="coo")
        edges = Edges(case.n, half.row, half.col, half.data, directed=False)
        write_matrix_market(folder / "graph.mtx", edges)
        truths = np.array([case.truth(source) for source in case.sources])
        np.savez(folder / "answers.npz", sources=case.sources, truths=truths)
        traversed = np.diff(case.A.indptr)[truths[0] < np.inf].sum() / 2
        yield speed_table(_job([*launcher, "-bind-to", "core"], 2, "speed", folder), traversed)
        if sys.platform == "linux":
            yield memory_table([_job(launcher, size, "memory", folder) for size in (1, 4)])


def speed_table(found: dict[str, Any], traversed: float) -> Table:
    table = Table(
        "The graph is kron, and each rank has one thread and one core. The ratio is the time in "
        "the row above divided by the time in this row. Edges are counted as the Graph500 "
        "benchmark counts them: each undirected edge of the source's component counts once, and "
        "the rate is a harmonic mean over the sources.",
        ("method", "on", "ms", "million edges/s", "exchanges", "MB sent", "ratio", *VERDICT),
    )
    for method in _METHODS:
        above = None
        for on, target in (("a Graph", None), ("1 rank", 0.8), ("2 ranks", 1.3)):
            runs = Runs(*found[f"{method}, {on}"])
            cells = [milliseconds(runs), number(traversed / np.mean(runs.seconds) / 1e6)]
            if above is not None and target is not None:
                cells += (
                    number(runs.count("exchanges")),
                    number(runs.count("bytes_exchanged") / 1e6),
                )
                cells += judged(above.over(runs), at_least(target))
            table.add(method, on, *cells, *[""] * (7 - len(cells)))
            above = runs
    return table


def memory_table(jobs: list[list[int]]) -> Table:
    table = Table(
        "This is the largest peak of any rank's resident memory, Python included, while the "
        "ranks read kron from a Matrix Market file and run both methods.",
        ("ranks", "peak, MB", "ratio", *VERDICT),
    )
    for peaks in jobs:
        ratio, target = max(peaks) / jobs[0][0], at_most(0.45) if len(peaks) == 4 else None
        table.add(str(len(peaks)), number(max(peaks) / 1e6), *judged(ratio, target))
    return table


def _launcher() -> list[str]:
    places = os.pathsep.join([str(Path(sys.executable).parent), *os.get_exec_path()])
    if (program := shutil.which("mpiexec.hydra", path=places)) is None:
        raise MissingExtraError("this needs MPICH's mpiexec: run pip install mpich")
    return [program, "-launcher", "fork", "-hosts", "127.0.0.1", "-localhost", "127.0.0.1"]


def _job(launcher: list[str], size: int, task: str, folder: Path) -> Any:
    words = [*launcher, "-n", str(size), sys.executable, "-m", __name__, task, str(folder)]
    settings = os.environ | {"MPIEXEC_TIMEOUT": str(_TIMEOUT), "OMP_NUM_THREADS": "1"}
    job = subprocess.run(
        words, env=settings, stdin=subprocess.DEVNULL, capture_output=True, text=True
    )
    if job.returncode:
        kind = WrongAnswer if WrongAnswer.__name__ in job.stderr else SSSPError
        raise kind(f"the job on {size} ranks failed: {(job.stderr or job.stdout).strip()[-500:]}")
    return json.loads((folder / "found.json").read_text())


def _speed(file: Path, answers: Any) -> dict[str, Any]:
    """The three take turns at each source. While rank 0 works alone, the other sleeps."""
    team, graphs = team_of(), {"2 ranks": partition(file)}
    if team.rank == 0:
        alone = import_extra("mpi4py.MPI", "mpi").COMM_SELF
        graphs |= {"1 rank": partition(file, alone), "a Graph": Graph(file)}
    found: dict[str, Any] = {}
    for k, (source, truth) in enumerate(zip(answers["sources"], answers["truths"], strict=True)):
        for method in _METHODS:
            team.agree("a turn")
            for on, graph in graphs.items():
                result, seconds = timed(ours(graph, method).run, source)
                _check(result, truth)
                if k:  # the first source is for warming up
                    times, counts = found.setdefault(f"{method}, {on}", ([], []))
                    times.append(seconds)
                    counts.append({name: getattr(result.stats, name, 0) for name in _TRAFFIC})
    return found


def _memory(file: Path, answers: Any) -> list[int]:
    graph = partition(file)
    results = [shortest_paths(graph, answers["sources"][0], method) for method in _METHODS]
    peaks = team_of().collect(high_water_mark())
    for result in results:
        _check(result, answers["truths"][0])
    return peaks


def _check(result: Any, truth: np.ndarray) -> None:
    if not agree(result, truth):
        raise WrongAnswer(f"{result.stats.method} gave a wrong answer")


if __name__ == "__main__":
    _task, _folder = {"speed": _speed, "memory": _memory}[sys.argv[1]], Path(sys.argv[2])
    _found = _task(_folder / "graph.mtx", np.load(_folder / "answers.npz"))
    if team_of().rank == 0:
        (_folder / "found.json").write_text(json.dumps(_found))
