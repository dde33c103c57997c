"""Sections on how costs grow, and on what is paid once: preparation, memory and reading."""

import math
from collections.abc import Callable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from scipy import io, sparse

import sssp_la

from .. import generators
from ..graph import Graph, read_graph
from ..results.paths import answer_of
from .cases import Bench, Case
from .memory import memory_table
from .race import Entry, Runs, agree, ours, race
from .tables import VERDICT, Table, at_most, judged, milliseconds, number, versus

_FACTORIZED = (
    "NY-one-way",
    "road-one-way",
    "road",
    "rome99",
    "Enron-weighted",
    "dag",
    "kron",
    "urand",
)
_GROWTH = "edges", "ms", "more edges", "ms", "growth", *VERDICT


def _growth(small: Case, large: Case, runs: list[Runs]) -> list[str]:
    """The factor by which the time would grow if the edges grew by exactly ten."""
    factor = (runs[1].median / runs[0].median) ** (1 / math.log10(large.A.nnz / small.A.nnz))
    sizes = f"{small.A.nnz:,}", milliseconds(runs[0]), f"{large.A.nnz:,}", milliseconds(runs[1])
    return [*sizes, *judged(factor, at_most(15))]


def size(bench: Bench) -> Iterator[Table]:
    caption = "Growth of the time for ten times the edges, on repeated calls."
    table = Table(caption, ("graph", "method", *_GROWTH))
    smaller = {
        "kron": generators.kronecker(bench.scale - 3),
        "urand": generators.uniform_random(2**bench.scale // 10),
        "road": generators.road(2**bench.scale // 10),
    }
    for name, A in smaller.items():
        cases = bench.case(name, A), bench[name]
        graphs = [Graph(case.A) for case in cases]
        for method in ("delta_stepping", "auto"):
            pairs = zip(cases, graphs, strict=True)
            runs = [race(case, {method: ours(graph, method)})[method] for case, graph in pairs]
            table.add(name, method, *_growth(*cases, runs))
    yield table


def cutoff(bench: Bench) -> Iterator[Table]:
    header = "method", "cutoff, ms", "full, ms", "share", *VERDICT
    table = Table("A cutoff that reaches 1% of NY, over a full run.", header)
    case, graph = bench["NY"], Graph(bench["NY"].A)
    radius = {s: np.sort(case.truth(s))[case.n // 100] for s in case.sources}

    def check(result: Any, truth: np.ndarray) -> bool:
        return agree(result, np.where(truth <= answer_of(result).query.cutoff, truth, np.inf))

    for method in ("delta_stepping", "auto"):

        def near(s: int, method: str = method) -> Any:
            return ours(graph, method, cutoff=radius[s]).run(s)

        runs = race(case, {"near": Entry(near, check, warm=True), "full": ours(graph, method)})
        table.add(method, *versus(runs["near"], runs["full"], at_most(0.1)))
    yield table


def rounds(bench: Bench) -> Iterator[Table]:
    header = "graph", "method", "rounds", "µs a round", "seconds", *VERDICT
    table = Table("The runs with the most rounds: one first call each.", header)
    n = bench.sized(100_000)
    path = bench.case(f"path of {n:,} vertices", generators.grid(1, n))
    for case, source, methods, limit in [
        (path, 0, ("delta_stepping", "bellman_ford", "dawn", "auto"), 10),
        (bench["NY"], bench["NY"].sources[1], ("dijkstra", "sp1"), 60),
    ]:
        for method in methods:
            entries = {method: ours(case.A, method, warm=False)}
            truth = (lambda _: np.arange(n)) if method == "dawn" else None
            run = race(case, entries, [source, source], truth)[method]
            count = run.count("rounds")
            each = number(1e6 * run.median / count)
            table.add(case.name, method, f"{count:,.0f}", each, *judged(run.median, at_most(limit)))
    yield table


def preparation(bench: Bench) -> Iterator[Table]:
    header = "graph", "call", "ours, ms", "SciPy, ms", "SciPy runs", *VERDICT
    table = Table("Work that is done once on a `Graph`, in runs of SciPy's `dijkstra`.", header)
    solvers: dict[str, Callable[[Any, int], Any]] = {
        "prepare": sssp_la.shortest_paths,
        "factorize": lambda factors, source: factors.solve(source),
    }
    limits: dict[tuple[str, str], float | None] = {
        **{(name, "prepare"): 2 for name in ("kron", "urand")},
        ("NY", "prepare"): None,
        ("NY", "factorize"): 40,
        **{(name, "factorize"): 60 for name in _FACTORIZED},
    }
    for (name, call), limit in limits.items():
        case = bench[name]
        sources = case.sources[: 2 if case.is_large else 4]
        entry = _preparing(case, sources, getattr(sssp_la, call), solvers[call])
        runs = race(case, {"SciPy": Entry(case.dijkstra), call: entry}, sources)
        target = None if limit is None else at_most(limit)
        table.add(name, call, *versus(runs[call], runs["SciPy"], target))
    yield table


def _preparing(
    case: Case, sources: list[int], call: Callable[[Graph], Any], solve: Callable[[Any, int], Any]
) -> Entry:
    """Times `call` on a fresh graph. What it makes must then answer a query rightly."""
    fresh = [Graph(case.A) for _ in sources[1:]]
    return Entry(
        lambda source: (call(fresh.pop()), source),
        lambda made, truth: agree(solve(*made), truth),
    )


def memory(bench: Bench) -> Iterator[Table]:
    yield memory_table([bench["kron"], bench["urand"]], bench.threads, at_most(5))


def reading(bench: Bench) -> Iterator[Table]:
    header = "file", "entries", "ours, ms", "SciPy, ms", "ratio", *VERDICT
    table = Table("`read_graph` over `scipy.io.mmread`, on Matrix Market files.", header)
    cases, times = [], []
    for entries, weights, order, target in [
        (10**6, "uniform", "row", None),
        (10**7, "uniform", "row", at_most(3)),
        (10**7, "float", "column", at_most(3)),
    ]:
        n = bench.sized(entries, entries // 10**4) // 10
        name = f"{'floats' if weights == 'float' else 'integers'}, by {order}"
        case = bench.case(name, generators.uniform_random(n, 10, weights=weights, directed=True))
        with TemporaryDirectory() as scratch:
            file = Path(scratch, "graph.mtx")
            io.mmwrite(file, case.A if order == "row" else case.A.tocsc())
            readers = {
                "ours": Entry(read_graph, lambda graph, A: _same(graph.to_scipy(), A)),
                "SciPy": Entry(io.mmread, _same),
            }
            runs = race(case, readers, [file] * 6, {file: case.A}.__getitem__)
        table.add(name, f"{case.A.nnz:,}", *versus(runs["ours"], runs["SciPy"], target))
        cases.append(case)
        times.append(runs["ours"])
    yield table
    yield Table("Growth for ten times the entries.", _GROWTH, [_growth(cases[0], cases[1], times)])


def _same(read: Any, A: Any) -> bool:
    return bool(read.shape == A.shape and (sparse.csr_array(read) != A).nnz == 0)
