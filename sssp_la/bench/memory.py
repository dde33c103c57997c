"""Peak memory, measured in a fresh process, where no freed block can be used again."""

import re
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
from scipy import sparse

from .. import generators
from ..planning.auto import prepare, shortest_paths
from ..threads import thread_limit
from .cases import Case
from .race import WrongAnswer, agree
from .tables import VERDICT, Table, Target, judged, number

_PROCESS = Path("/proc/self")
_Work = Callable[[sparse.csr_array, int], np.ndarray]


def _first_call(A: sparse.csr_array, source: int) -> np.ndarray:
    return shortest_paths(A, source, "delta_stepping").distances


def _all_cached(A: sparse.csr_array, source: int) -> np.ndarray:
    graph = prepare(A)
    for method in ("delta_stepping", "rho_stepping", "dawn", "eic"):
        shortest_paths(graph, source, method)
    return shortest_paths(graph, source).distances


_WORK = {"delta_stepping, first call": _first_call, "prepare, then five methods": _all_cached}


def memory_table(cases: list[Case], threads: int, target: Target | None = None) -> Table:
    caption = (
        "The peak is the memory that is used in addition to the SciPy CSR matrix that is passed "
        "in, and the ratio divides it by the size of that matrix. It is measured on Linux only."
    )
    table = Table(caption, ("graph", "work", "CSR, MB", "peak, MB", "ratio", *VERDICT))
    for case in cases if (_PROCESS / "clear_refs").exists() else []:
        A, source = case.A, case.sources[1]
        size = A.data.nbytes + A.indices.nbytes + A.indptr.nbytes
        for name, work in _WORK.items():
            # A fork would hang, once OpenMP has started its threads.
            with ProcessPoolExecutor(1, get_context("spawn")) as child:
                peak, distances = child.submit(_measure, work, A, source, threads).result()
            if not agree(distances, case.truth(source)):
                raise WrongAnswer(f"{name} gave a wrong answer on {case.name}")
            megabytes = number(size / 1e6), number(peak / 1e6)
            table.add(case.name, name, *megabytes, *judged(peak / size, target))
    return table


def _measure(work: _Work, A: sparse.csr_array, source: int, threads: int) -> tuple[int, np.ndarray]:
    with thread_limit(threads):
        work(generators.grid(3), 0)  # loads the libraries
        (_PROCESS / "clear_refs").write_text("5")  # resets the high-water mark
        before = high_water_mark()
        distances = work(A, source)
    return high_water_mark() - before, distances


def high_water_mark() -> int:
    return 1024 * int(re.findall(r"VmHWM:\s*(\d+)", (_PROCESS / "status").read_text())[0])
