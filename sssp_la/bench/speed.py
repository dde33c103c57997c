"""Sections that time one source against SciPy and against other peers."""

from collections.abc import Iterator, Sequence
from functools import cache, partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from scipy.sparse import csgraph

from ..errors import MissingExtraError
from ..graph import Graph
from ..planning.auto import prepare
from .cases import Bench, Case
from .gap import gap_bfs_entry, gap_can_solve, gap_entry
from .memory import memory_table
from .peers import libraries
from .race import Entry, agree, ours, race
from .tables import VERDICT, Table, Target, at_least, at_most, marked, milliseconds, versus

#: What a call is given: a SciPy CSR, a `Graph` that has been used once, or `prepare`'s.
FIRST, REPEATED, PREPARED = "first call", "repeated", "prepared"
Call = tuple[str, str]

_SHALLOW = ("kron", "kron-float", "urand", "urand-float")
_MESHES = {"raster": 0.8, "neighbours": 0.85, "mesh": 1.1}
_COLUMNS = (*_SHALLOW, "NY", *_MESHES, "dag")
#: The least that SciPy's time over ours should be. None is measured without a target.
_SPEED: dict[Call, dict[str, float | None]] = {
    ("auto", FIRST): {**dict.fromkeys(_SHALLOW, 2), "NY": 0.5, **dict.fromkeys(_MESHES)},
    ("auto", REPEATED): {**dict.fromkeys(_SHALLOW), "NY": 0.5, **_MESHES, "dag": None},
    ("auto", PREPARED): {"kron": 20, "kron-float": 20, "urand": 8, "urand-float": 8, "NY": None},
    ("delta_stepping", FIRST): {"kron": 1.3, "urand": 1.3, "NY": None},
    ("delta_stepping", REPEATED): {"kron": 2.5, "kron-float": 4, "urand": 2.5, "NY": 0.5},
    ("delta_star_stepping", REPEATED): {"kron": 2.5, "urand": 2.5, "NY": 0.5},
    ("rho_stepping", REPEATED): {"kron": 2.5, "urand": 2.5, "NY": None},
    ("sp2", REPEATED): {"kron": 1, "urand": 1, "dag": 1},
    ("eic", PREPARED): {"kron": 7, "kron-float": 7, "urand": 5},
}
#: The same for GAP's time over that of a prepared call.
_GAP = {"kron": 3, "urand": 1.2, "NY": None}
#: The same for an unprepared call.
_AHEAD_OF_GAP = {
    ("delta_stepping", "kron"): 1.2,
    ("delta_stepping", "urand"): 1.6,
    ("delta_stepping", "NY"): 0.13,
    ("dawn", "kron"): 1.2,
    ("dawn", "urand"): 1.2,
}
_DELTAS = 1, 2, 4, 8, 16, 32, 64
_AUTO = [("auto", FIRST), ("auto", REPEATED), ("auto", PREPARED)]


def _calls(case: Case, calls: list[Call], **options: Any) -> dict[Any, Entry]:
    makers: dict[str, Any] = {FIRST: lambda A: A, REPEATED: Graph, PREPARED: prepare}
    given = cache(lambda state: makers[state](case.A))
    return {
        (method, state): ours(given(state), method, warm=state != FIRST, **options)
        for method, state in calls
    }


def speed(bench: Bench) -> Iterator[Table]:
    columns = [_speed_on(bench, name) for name in _COLUMNS]
    yield _by_graph(
        "Each figure is the time of SciPy's `dijkstra` divided by the time of the call in that "
        "row. `auto` is `shortest_paths` with its own choice of method.",
        _COLUMNS,
        columns,
    )


def _by_graph(caption: str, names: Sequence[str], columns: list[dict[str, str]]) -> Table:
    table = Table(caption, ("call", *names))
    for row in dict.fromkeys(row for column in columns for row in column):
        table.add(row, *(column.get(row, "") for column in columns))
    return table


def _speed_on(bench: Bench, name: str) -> dict[str, str]:
    case, calls = bench[name], [call for call in _SPEED if name in _SPEED[call]]
    entries: dict[Any, Entry] = {"SciPy": Entry(case.dijkstra), **_calls(case, calls)}
    with TemporaryDirectory() as scratch:
        if bench.gap is not None and name in _GAP and gap_can_solve(case):
            entries["GAP"] = gap_entry(bench, case, Path(scratch))
        runs = race(case, entries)
    cells = {"SciPy, ms": milliseconds(runs["SciPy"])}
    for call in calls:
        cells[", ".join(call)] = marked(runs["SciPy"].over(runs[call]), _least(_SPEED[call][name]))
    if "GAP" in runs:
        lead = runs["GAP"].over(runs["auto", PREPARED])
        cells["GAP"] = marked(runs["SciPy"].over(runs["GAP"]), None)
        cells["GAP's time divided by that of auto, prepared"] = marked(lead, _least(_GAP[name]))
    return cells


def _least(bound: float | None) -> Target | None:
    return None if bound is None else at_least(bound)


def hops(bench: Bench) -> Iterator[Table]:
    header = "graph", "SciPy's function", "SciPy, ms", "dawn, ms", "ratio", *VERDICT
    table = Table("The ratio is SciPy's time divided by that of a repeated call of `dawn`.", header)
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


def against_gap(bench: Bench) -> Iterator[Table]:
    """The two calls that people make first, without preparation, against the GAP suite."""
    if bench.gap is None:
        raise MissingExtraError("it needs the GAP benchmark suite's programs; pass --gap")
    table = Table(
        "The ratio is GAP's time divided by that of a repeated call. `delta_stepping` is "
        "compared with GAP's program `sssp` at its best Δ, and `dawn` with its program `bfs`.",
        ("call", "graph", "GAP, ms", "ours, ms", "ratio", *VERDICT),
    )
    for (method, name), bound in _AHEAD_OF_GAP.items():
        case = bench[name]
        truth = partial(csgraph.dijkstra, case.csr, True, unweighted=method == "dawn")
        with TemporaryDirectory() as scratch:
            gap = (gap_bfs_entry if method == "dawn" else gap_entry)(bench, case, Path(scratch))
            runs = race(case, {"GAP": gap, "ours": ours(Graph(case.A), method)}, truth=cache(truth))
        table.add(f"`{method}`", name, *versus(runs["GAP"], runs["ours"], at_least(bound)))
    yield table


def deltas(bench: Bench) -> Iterator[Table]:
    """How much a poor choice of Δ costs."""
    case = bench["kron"]
    graph = Graph(case.A)
    entries = {delta: ours(graph, "delta_stepping", delta=delta) for delta in _DELTAS}
    runs = race(case, entries, in_turn=False)  # A Graph keeps only its latest few splits.
    best = min(runs.values(), key=lambda run: run.median)
    table = Table(
        "These are repeated calls of `delta_stepping(G, s, delta)` on kron, which has "
        f"{case.A.nnz:,} edges.",
        ("Δ", "ms", "rounds", "edges scanned", "time divided by the best time"),
    )
    for delta, run in runs.items():
        counts = (f"{run.count(name):,.0f}" for name in ("rounds", "edges_scanned"))
        table.add(str(delta), milliseconds(run), *counts, marked(run.over(best), at_most(2)))
    yield table


def _depths(order: np.ndarray, parents: np.ndarray) -> np.ndarray:
    """Hop counts from a breadth-first tree, by pointer doubling."""
    depths, above = np.full(len(parents), np.inf), np.where(parents < 0, order[0], parents)
    depths[order] = parents[order] >= 0
    while (above != order[0]).any():
        depths, above = depths + depths[above], above[above]
    return depths


def peers(bench: Bench) -> Iterator[Table]:
    yield _field(bench, [bench[name] for name in ("kron-small", "NY", "rome99")], _AUTO)


def quick(bench: Bench, files: list[Case]) -> Iterator[Table]:
    cases = [bench["kron"], bench["road"], *files]
    calls = [("delta_stepping", FIRST), ("delta_stepping", REPEATED), *_AUTO]
    yield _field(bench, cases, calls, one_thread=bench.threads > 1)
    yield memory_table(cases, bench.threads)


def _field(bench: Bench, cases: list[Case], calls: list[Call], one_thread: bool = False) -> Table:
    """Our calls and every peer, on each graph."""
    columns: list[dict[str, str]] = []
    left_out: dict[str, str] = {}
    for case in cases:
        entries = {"SciPy": Entry(case.dijkstra), **libraries(case, left_out)}
        with TemporaryDirectory() as scratch:
            if bench.gap is not None and gap_can_solve(case):
                entries["GAP"] = gap_entry(bench, case, Path(scratch))
            elif bench.gap is not None:
                left_out["GAP"] = "on graphs whose distances are not 32-bit integers"
            for call, entry in _calls(case, calls).items():
                entries[", ".join(call)] = entry
            if one_thread:
                entries[f"auto, {REPEATED}, 1 thread"] = ours(Graph(case.A), threads=1)
            runs = race(case, entries)
        scipy = runs.pop("SciPy")
        ratios = {name: marked(scipy.over(run), None) for name, run in runs.items()}
        columns.append({"SciPy, ms": milliseconds(scipy), **ratios})
    names = [f"{case.name}, {case.A.nnz:,} edges" for case in cases]
    table = _by_graph(
        "Each figure is the time of SciPy's `dijkstra` divided by the time of the solver in "
        "that row.",
        names,
        columns,
    )
    if left_out:
        reasons = (f"{name} ({reason})" for name, reason in left_out.items())
        table.caption += f" Left out: {', '.join(reasons)}."
    return table
