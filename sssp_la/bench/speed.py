"""Sections that time one source against SciPy, against other peers, and on one thread."""

from collections.abc import Iterator
from functools import cache, partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from scipy.sparse import csgraph

from ..graph import Graph
from ..planning.auto import prepare
from .cases import Bench, Case
from .gap import gap_can_solve, gap_entry
from .memory import memory_table
from .peers import libraries
from .race import Entry, agree, ours, race
from .tables import VERDICT, Table, at_least, milliseconds, spread, versus

#: What a call is given: a SciPy CSR, a `Graph` that has been used once, or `prepare`'s.
FIRST, REPEATED, PREPARED = "first call", "repeated", "prepared"
Call = tuple[str, str]

#: The least that SciPy's time over ours should be. None is measured without a target.
_SPEED: dict[Call, dict[str, float | None]] = {
    ("delta_stepping", FIRST): {"kron": 1.3, "urand": 1.3, "NY": None},
    ("delta_stepping", REPEATED): {"kron": 2.5, "urand": 2.5, "NY": 0.5},
    ("delta_star_stepping", REPEATED): {"kron": 2.5, "urand": 2.5, "NY": 0.6},
    ("rho_stepping", REPEATED): {"kron": 2.5, "urand": 2.5, "NY": None},
    ("sp2", REPEATED): {"kron": 1, "urand": 1, "dag": 1},
    ("eic", PREPARED): {"kron": 7, "kron-float": 7, "urand": 5},
    ("auto", FIRST): {"kron": 2, "urand": 2, "NY": None},
    ("auto", REPEATED): {"kron": None, "urand": None, "NY": 0.7},
    ("auto", PREPARED): {"kron": 7, "kron-float": 7, "urand": 5, "NY": None},
}
_AUTO = [("auto", FIRST), ("auto", REPEATED), ("auto", PREPARED)]


def _calls(case: Case, calls: list[Call], **options: Any) -> dict[Any, Entry]:
    makers: dict[str, Any] = {FIRST: lambda A: A, REPEATED: Graph, PREPARED: prepare}
    given = cache(lambda state: makers[state](case.A))
    return {
        (method, state): ours(given(state), method, warm=state != FIRST, **options)
        for method, state in calls
    }


def speed(bench: Bench) -> Iterator[Table]:
    table = Table(
        "SciPy's `dijkstra` over ours. A first call is given a SciPy CSR, a repeated call a "
        "`Graph` that has been used before, and a prepared call the result of `prepare`.",
        ("graph", "method", "call", "SciPy, ms", "ours, ms", "ratio", *VERDICT),
    )
    for name in ("kron", "kron-float", "urand", "NY", "dag"):
        case, calls = bench[name], [call for call in _SPEED if name in _SPEED[call]]
        runs = race(case, {"SciPy": Entry(case.dijkstra), **_calls(case, calls)})
        for call in calls:
            target = at_least(bound) if (bound := _SPEED[call][name]) else None
            table.add(name, *call, *versus(runs["SciPy"], runs[call], target))
    yield table


def hops(bench: Bench) -> Iterator[Table]:
    header = "graph", "SciPy's function", "SciPy, ms", "dawn, ms", "ratio", *VERDICT
    table = Table("Hop counts: SciPy over `dawn`, repeated calls.", header)
    for name, rival, bound in [
        ("kron", "breadth_first_order", 6),
        ("urand", "breadth_first_order", 6),
        ("NY", "dijkstra(unweighted=True)", 1.5),
    ]:
        case = bench[name]
        search = partial(csgraph.breadth_first_order, case.csr)
        scipy = Entry(search, lambda found, truth: agree(_depths(*found), truth))
        if rival != "breadth_first_order":
            scipy = Entry(partial(csgraph.dijkstra, case.csr, True, unweighted=True))
        truth = cache(lambda source, search=search: _depths(*search(source)))
        runs = race(case, {"SciPy": scipy, "dawn": ours(Graph(case.A), "dawn")}, truth=truth)
        table.add(name, f"`{rival}`", *versus(runs["SciPy"], runs["dawn"], at_least(bound)))
    yield table


def _depths(order: np.ndarray, parents: np.ndarray) -> np.ndarray:
    """Hop counts from a breadth-first tree, by pointer doubling."""
    depths, above = np.full(len(parents), np.inf), np.where(parents < 0, order[0], parents)
    depths[order] = parents[order] >= 0
    while (above != order[0]).any():
        depths, above = depths + depths[above], above[above]
    return depths


def threads(bench: Bench) -> Iterator[Table]:
    header = "graph", "method", "call", "1 thread, ms", "2 threads, ms", "ratio", *VERDICT
    table = Table("One thread over two.", header)
    for name in ("kron", "NY"):
        case = bench[name]
        for method, state in [("delta_stepping", REPEATED), ("auto", PREPARED)]:
            graph = prepare(case.A) if state == PREPARED else Graph(case.A)
            runs = race(case, {count: ours(graph, method, threads=count) for count in (1, 2)})
            target = at_least(1.5) if name == "kron" else None
            table.add(name, method, state, *versus(runs[1], runs[2], target))
    yield table


def peers(bench: Bench) -> Iterator[Table]:
    yield _field(bench, [bench[name] for name in ("kron", "urand", "kron-small", "NY")], _AUTO)


def quick(bench: Bench, files: list[Case]) -> Iterator[Table]:
    cases = [bench["kron"], bench["road"], *files]
    calls = [("delta_stepping", FIRST), ("delta_stepping", REPEATED), *_AUTO]
    yield _field(bench, cases, calls, one_thread=bench.threads > 1)
    yield memory_table(cases, bench.threads)


def _field(bench: Bench, cases: list[Case], calls: list[Call], one_thread: bool = False) -> Table:
    """Our calls and every peer, on each graph."""
    table = Table("SciPy's `dijkstra` over each solver.", ("graph", "solver", "ms", "ratio"))
    left_out: dict[str, str] = {}
    for case in cases:
        entries = {"SciPy": Entry(case.dijkstra), **libraries(case, left_out)}
        with TemporaryDirectory() as scratch:
            if bench.gap is not None and gap_can_solve(case):
                delta, entry = gap_entry(bench, case, Path(scratch))
                entries[f"GAP, delta {delta}"] = entry
            elif bench.gap is not None:
                left_out["GAP"] = "on graphs whose distances are not 32-bit integers"
            for call, entry in _calls(case, calls).items():
                entries[", ".join(call)] = entry
            if one_thread:
                entries[f"auto, {REPEATED}, 1 thread"] = ours(Graph(case.A), threads=1)
            runs = race(case, entries)
        graph = f"{case.name}, {case.A.nnz:,} edges"
        for name, run in runs.items():
            table.add(graph, name, milliseconds(run), spread(runs["SciPy"].over(run)))
    if left_out:
        reasons = (f"{name} ({reason})" for name, reason in left_out.items())
        table.caption += f" Left out: {', '.join(reasons)}."
    return table
