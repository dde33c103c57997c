"""Sections that judge the library's own choices: parameters, queues, methods and heuristics."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

from .. import generators
from ..graph import Graph
from ..planning.auto import prepare, shortest_paths
from ..results.paths import answer_of
from .cases import LARGE, Bench, Case
from .race import Runs, agree, ours, race
from .tables import VERDICT, Table, at_most, judged, milliseconds, number

_DELTA_FACTORS = (1 / 16, 1 / 4, 1 / 2, 1, 2, 4, 16)
_RHO_FACTORS = (1 / 4, 1 / 2, 1, 2, 4)
_RIVALS = ("delta_stepping", "delta_star_stepping", "rho_stepping", "eic")
_SLOW_RIVALS = ("bellman_ford", "sp2")

#: The weights of EIC's paper, and whether they take 255 values or more.
_FAMILIES: dict[str, tuple[Any, bool]] = {
    "uniform in (0, 1]": ("float", True),
    **{f"integers to {2**p - 1}": (generators.discretized(p), p >= 8) for p in (2, 4, 8, 10)},
    **{f"crowded around {x}": (generators.converged(x), True) for x in (0.1, 0.5, 0.9)},
}
_EIC_COUNTS = ("nFrontier", "nSync", "nTrav")


def _best(runs: dict[Any, Runs]) -> Runs:
    return min(runs.values(), key=lambda run: run.median)


def _sweep(case: Case, name: str, factors: Sequence[float]) -> tuple[list[str], dict[Any, Runs]]:
    """Multiples of the default delta or rho, and the cells that show them."""
    graph, method = Graph(case.A), f"{name}_stepping"
    default = shortest_paths(graph, case.sources[0], method).stats.parameters[name]
    values = {k: default * k if name == "delta" else max(round(default * k), 1) for k in factors}
    entries = {k: ours(graph, method, True, **{name: value}) for k, value in values.items()}
    runs = race(case, entries, in_turn=name != "delta")  # a graph keeps only its latest split
    return [case.name, number(default), *map(milliseconds, runs.values())], runs


def _multiples(factors: Sequence[float]) -> list[str]:
    return [f"×{k}" if k >= 1 else f"÷{1 / k:.0f}" for k in factors]


def delta(bench: Bench) -> Iterator[Table]:
    header = "graph", "default", *_multiples(_DELTA_FACTORS), "default over best", *VERDICT
    table = Table("`delta_stepping` at multiples of its default delta, in ms.", header)
    for name in ("kron", "kron-float", "kron-heavy", "kron-lognormal", "urand", "NY"):
        cells, runs = _sweep(bench[name], "delta", _DELTA_FACTORS)
        table.add(*cells, *judged(runs[1].over(_best(runs)), at_most(1.3)))
    yield table


def rho(bench: Bench) -> Iterator[Table]:
    header = "graph", "default", *_multiples(_RHO_FACTORS), "worst over best", *VERDICT
    times = Table("`rho_stepping` at multiples of its default rho, in ms.", header)
    header = "graph", "expansions a vertex", *VERDICT
    counts = Table("How often it expands each reached vertex, at the default.", header)
    for name in ("kron", "urand", "NY"):
        case = bench[name]
        cells, runs = _sweep(case, "rho", _RHO_FACTORS)
        worst = max(runs.values(), key=lambda run: run.median)
        times.add(*cells, *judged(worst.over(_best(runs)), at_most(1.5)))
        reached = [np.isfinite(case.truth(source)).sum() for source in case.sources[1:]]
        expansions = np.array([stats["expansions"] for stats in runs[1].stats]) / reached
        counts.add(name, *judged(expansions, at_most(1.3) if name == "kron" else None))
    yield from (times, counts)


def queues(bench: Bench) -> Iterator[Table]:
    settings: dict[str, dict[str, Any]] = {"default": {}}
    for queue, fusion in product(("array", "tournament"), (False, True)):
        settings[queue + ", fused" * fusion] = {"queue": queue, "fusion": fusion}
    header = "graph", "method", *settings, "default over best"
    table = Table("The two forms of the queue, with and without bucket fusion, in ms.", header)

    def add(name: str, method: str, runs: dict[str, Runs]) -> None:
        ratio = number(runs["default"].median / _best(runs).median)
        table.add(name, method, *map(milliseconds, runs.values()), ratio)

    for name, method in [
        *product(("kron", "NY"), ("delta_star_stepping", "rho_stepping")),
        *product(("kron-small", "rome99"), ("radius_stepping", "dijkstra")),
    ]:
        case, graph = bench[name], Graph(bench[name].A)
        entries = {k: ours(graph, method, **options) for k, options in settings.items()}
        add(name, method, race(case, entries))

    # One vertex a step, from a long queue.
    case, graph = bench["kron-float"], Graph(bench["kron-float"].A)
    source, count = case.sources[1], bench.sized(2000)
    target = int(np.argsort(case.truth(source))[count])
    entries = {
        k: replace(ours(graph, "dijkstra", False, targets=target, **options), check=_agree_so_far)
        for k, options in settings.items()
    }
    add("kron-float", f"dijkstra, {count:,} steps", race(case, entries, [source] * 3))
    yield table


def _agree_so_far(result: Any, truth: np.ndarray) -> bool:
    target: Any = answer_of(result).query.targets
    return agree(result, np.where(truth <= truth[target[0]], truth, np.inf))


def auto(bench: Bench) -> Iterator[Table]:
    methods = *_RIVALS, *_SLOW_RIVALS
    table = Table(
        "The automatic choice and each method, in ms, on repeated calls. `bellman_ford` and `sp2` "
        f"sit out above {LARGE:,} edges, and `sp2` on roads. `dijkstra`, `sp1` and "
        "`radius_stepping` take too many rounds to compete.",
        ("graph", "auto picks", "auto", *methods, "auto over best", *VERDICT),
    )
    roads = "NY", "NY-one-way"
    shallow = "kron", "kron-float", "kron-heavy", "kron-lognormal", "kron-directed", "urand"
    for name in (*shallow, "Enron-weighted", "dag", *roads):
        case, graph = bench[name], Graph(bench[name].A)
        rivals = _RIVALS if case.is_large else methods[:-1] if name in roads else methods
        runs = race(case, {method: ours(graph, method) for method in ("auto", *rivals)})
        chosen = runs.pop("auto")
        times = (milliseconds(runs[method]) if method in runs else "" for method in methods)
        verdict = judged(chosen.over(_best(runs)), at_most(1.25))
        table.add(name, chosen.stats[-1]["method"], milliseconds(chosen), *times, *verdict)
    yield table


def eic(bench: Bench) -> Iterator[Table]:
    table = Table(
        "`eic` on kron with the paper's weight families. The paper reports nFrontier 1.01 to 1.10, "
        "nSync 1.55 to 6.13 and nTrav 3.16 to 5.38.",
        ("weights", "ms", "nSync", "nTrav", "nFrontier", *VERDICT, "share scanned", *VERDICT),
    )
    sources = bench["kron"].sources[:3]
    for family, (weights, many_values) in _FAMILIES.items():
        case = bench.case(f"kron, {family}", bench.kron(weights))
        run = race(case, {"eic": ours(Graph(case.A), "eic")}, sources)["eic"]
        frontier, syncs, traversed = map(run.count, _EIC_COUNTS)
        share = run.count("edges_scanned") / case.A.nnz
        table.add(
            *(family, milliseconds(run), number(syncs), number(traversed)),
            *judged(frontier, at_most(1.2) if many_values else None),
            *judged(share, at_most(0.25) if many_values else None),
        )
    yield table

    table = Table("What each heuristic buys, on kron.", ("dynamic", "pull", "ms", *_EIC_COUNTS))
    graph, switches = prepare(bench["kron"].A), product((True, False), repeat=2)
    entries = {on: ours(graph, "eic", dynamic=on[0], pull=on[1]) for on in switches}
    for on, run in race(bench["kron"], entries).items():
        table.add(*map(str, on), milliseconds(run), *(number(run.count(k)) for k in _EIC_COUNTS))
    yield table
