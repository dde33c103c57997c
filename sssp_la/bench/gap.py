"""The GAP benchmark suite's programs `sssp` and `bfs` as peers.

They print no distances. So a program's own verifier must pass, and it must reach as many vertices
as SciPy does. The time is the one that it reports, which leaves out reading the graph.
"""

import os
import re
import subprocess
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from ..errors import ParameterError
from .cases import Bench, Case
from .race import Entry

#: Its distances are 32-bit, and half of the largest is its infinity.
_INFINITY = 2**30 - 1
#: The deltas tried are the mean weight times these.
_FACTORS = 4.0 ** np.arange(-3, 4)
#: One trial, with an account of its result, and verified.
_CHECKED = ["-n", "1", "-a", "-v"]


def gap_can_solve(case: Case) -> bool:
    if case.A.dtype.kind == "f":
        return False
    farthest = max(d[d < np.inf].max() for d in map(case.truth, case.sources[1:]))
    return bool(2 * farthest + case.A.data.max() < _INFINITY)


def gap_entry(bench: Bench, case: Case, scratch: Path) -> Entry:
    """The entry that uses its best delta."""
    _write_wsg(case.A, file := scratch / "graph.wsg")
    assert bench.gap is not None
    run = partial(_run, bench.gap.absolute() / "sssp", file, bench.threads)
    deltas = np.unique(np.clip(case.A.data.mean() * _FACTORS, 1, _INFINITY).astype(int)).tolist()
    best = min(deltas, key=lambda x: _seconds(run(["-d", x, "-n", 2], case.sources[1])))
    return Entry(partial(run, ["-d", best, *_CHECKED]), _check, clock=_seconds)


def gap_bfs_entry(bench: Bench, case: Case, scratch: Path) -> Entry:
    _write_sg(case.A, file := scratch / "graph.sg")
    assert bench.gap is not None
    run = partial(_run, bench.gap.absolute() / "bfs", file, bench.threads, _CHECKED)
    return Entry(run, _check, clock=_seconds)


def _run(program: Path, file: Path, threads: int, flags: list[Any], source: int) -> str:
    command = [str(word) for word in (program, "-f", file, "-r", source, *flags)]
    environment = os.environ | {"OMP_NUM_THREADS": str(threads)}
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    if done.returncode or "Trial Time:" not in done.stdout:
        raise ParameterError(
            f"{program} ended with status {done.returncode} and gave no time; "
            "is it the GAP benchmark suite's, built for this machine?"
        )
    return done.stdout


def _seconds(output: str) -> float:
    least = min(map(float, re.findall(r"Trial Time: *(\S+)", output)))
    return max(least, 1e-5)  # it prints five decimals


def _check(output: str, truth: np.ndarray) -> bool:
    reached = np.count_nonzero(truth < np.inf)
    patterns = f"(reaches|has) {reached} nodes", "Verification: *PASS"
    return all(re.search(pattern, output.partition("Trial Time")[2]) for pattern in patterns)


def _write_wsg(A: sparse.csr_array, path: Path) -> None:
    """Its binary format. `sssp` reads only out-edges, so no in-edges are written."""
    with open(path, "wb") as file:
        file.write(b"\0")
        np.concatenate([[A.nnz, A.shape[0]], A.indptr]).astype(np.int64).tofile(file)
        np.stack([A.indices, A.data], axis=1, dtype=np.int32, casting="unsafe").tofile(file)


def _write_sg(A: sparse.csr_array, path: Path) -> None:
    """The same format without weights. A directed graph is followed by its in-edges."""
    AT = A.T.tocsr()
    is_directed = not (
        np.array_equal(A.indptr, AT.indptr) and np.array_equal(A.indices, AT.indices)
    )
    with open(path, "wb") as file:
        file.write(bytes([is_directed]))
        np.array([A.nnz, A.shape[0]], np.int64).tofile(file)
        for M in (A, AT) if is_directed else (A,):
            M.indptr.astype(np.int64).tofile(file)
            M.indices.astype(np.int32).tofile(file)
