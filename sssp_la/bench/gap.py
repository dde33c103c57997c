"""The GAP benchmark suite's `sssp` program as a peer.

It prints no distances. So its own verifier must pass, and it must reach as many vertices as
SciPy does. The time is the one that it reports, which leaves out reading the graph.
"""

import os
import re
import subprocess
from functools import partial
from pathlib import Path

import numpy as np
from scipy import sparse

from ..errors import ParameterError
from .cases import Bench, Case
from .race import Entry

#: Its distances are 32-bit, and half of the largest is its infinity.
_INFINITY = 2**30 - 1
#: The deltas tried are the mean weight times these.
_FACTORS = 4.0 ** np.arange(-3, 4)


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
    best = min(deltas, key=lambda delta: _seconds(run(delta, ["-n", "2"], case.sources[1])))
    return Entry(partial(run, best, ["-n", "1", "-a", "-v"]), _check, clock=_seconds)


def _run(program: Path, file: Path, threads: int, delta: int, flags: list[str], source: int) -> str:
    command = [str(word) for word in (program, "-f", file, "-d", delta, "-r", source, *flags)]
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
    return f"reaches {reached} nodes" in output and bool(re.search("Verification: *PASS", output))


def _write_wsg(A: sparse.csr_array, path: Path) -> None:
    """Its binary format. `sssp` reads only out-edges, so no in-edges are written."""
    with open(path, "wb") as file:
        file.write(b"\0")
        np.concatenate([[A.nnz, A.shape[0]], A.indptr]).astype(np.int64).tofile(file)
        np.stack([A.indices, A.data], axis=1, dtype=np.int32, casting="unsafe").tofile(file)
