"""Sections on many sources, on Dask, and on the NetworkX backend."""

import logging
import warnings
from collections.abc import Iterator
from contextlib import ExitStack
from typing import Any

import numpy as np
from scipy.sparse import csgraph

import sssp_la

from .. import generators
from ..errors import import_extra
from .cases import Bench, Case
from .peers import scattered
from .race import Entry, Runs, agree, race
from .tables import VERDICT, Table, at_least, milliseconds, spread, versus

#: SciPy fills whole rows, so for a few targets it gets the sources in blocks of this many.
_BLOCK = 50


def _table_race(
    case: Case, sources: np.ndarray, targets: np.ndarray | None, trials: int, **options: Any
) -> dict[str, Runs]:
    """`distance_matrix` on a SciPy CSR, so that all preparation is timed."""
    latest = {}

    def scipy(_: None) -> np.ndarray:
        latest["table"] = _scipy_table(case, sources, targets, **options)
        return latest["table"]

    entries = {
        "SciPy": Entry(scipy),
        "ours": Entry(lambda _: sssp_la.distance_matrix(case.A, sources, targets, **options)),
    }
    return race(case, entries, [None] * (trials + 1), lambda _: latest["table"])


def _scipy_table(case: Case, sources: np.ndarray, targets: Any, **options: Any) -> np.ndarray:
    if targets is None:
        table: np.ndarray = csgraph.dijkstra(case.csr, indices=sources, **options)
        return table
    blocks = np.split(sources, range(_BLOCK, len(sources), _BLOCK))
    return np.vstack([csgraph.dijkstra(case.csr, indices=b, **options)[:, targets] for b in blocks])


def _solving(factors: sssp_la.Factorization) -> Entry:
    return Entry(lambda source: factors.solve(source).distances, warm=True)


def many(bench: Bench) -> Iterator[Table]:
    table = Table(
        "The ratio is the time of SciPy's `dijkstra` divided by ours, for the same sources. "
        "`.solve` is one search through a factorization that exists already. A table starts "
        "from a SciPy matrix, so its time includes factorizing. The longest jobs are timed "
        "once.",
        ("graph", "work", "SciPy, ms", "ours, ms", "ratio", *VERDICT),
    )

    def add(case: Case, work: str, runs: dict[str, Runs], bound: float) -> None:
        table.add(case.name, work, *versus(runs["SciPy"], runs["ours"], at_least(bound)))

    for case in bench["NY"], bench["NY-one-way"], bench["road-one-way"]:
        solve = _solving(sssp_la.factorize(case.A))
        add(case, "`.solve`", race(case, {"SciPy": Entry(case.dijkstra), "ours": solve}), 8)
        count = min(bench.sized(1000), len(case.core))
        runs = _table_race(case, case.core[:count], case.core[-count:], 1)
        add(case, f"{count:,} × {count:,} table", runs, 20)
    for name, hops, trials, bound in [("Enron", True, 3, 15), ("Enron-weighted", False, 1, 4)]:
        sources = bench[name].core[: bench.sized(1024)]
        runs = _table_race(bench[name], sources, None, trials, unweighted=hops)
        add(bench[name], f"{len(sources):,} sources to all" + ", hops" * hops, runs, bound)
    case = bench["rome99"]
    add(case, "all pairs", _table_race(case, np.arange(case.n), None, 3), 3)
    yield table
    yield _batch(bench["kron"])


def _batch(case: Case) -> Table:
    graph, sources = sssp_la.prepare(case.A), np.resize(case.sources[1:], 6)
    truth = np.array([case.truth(source) for source in sources.tolist()])
    entries = {
        "loop": Entry(lambda _: [sssp_la.shortest_paths(graph, s).distances for s in sources]),
        "batch": Entry(lambda _: sssp_la.distance_matrix(graph, sources), warm=True),
    }
    runs = race(case, entries, [None] * 4, lambda _: truth)
    row = [case.name, str(len(sources)), *versus(runs["loop"], runs["batch"], at_least(1))]
    header = "graph", "sources", "loop, ms", "batch, ms", "ratio", *VERDICT
    return Table(
        "The ratio is the time of a loop of single calls divided by that of one call of "
        "`distance_matrix`, on a prepared graph.",
        header,
        [row],
    )


def dask(bench: Bench) -> Iterator[Table]:
    distributed = import_extra("distributed", "dask")
    case = bench["kron-small"]
    graph, sources, targets = sssp_la.prepare(case.A), case.core[:256], case.core[-1000:]
    truth = _scipy_table(case, sources, targets)

    def entry(**where: Any) -> Entry:
        return Entry(lambda _: sssp_la.distance_matrix(graph, sources, targets, **where), warm=True)

    entries = {f"no cluster, threads={k}": entry(threads=k) for k in (1, 2)}
    with ExitStack() as stack:
        for workers in (1, 2):
            cluster = distributed.LocalCluster(
                n_workers=workers,
                threads_per_worker=1,
                host="127.0.0.1",
                dashboard_address="127.0.0.1:0",
                silence_logs=logging.ERROR,
            )
            client = distributed.Client(stack.enter_context(cluster), set_as_default=False)
            entries[f"Dask, workers={workers}"] = entry(
                client=stack.enter_context(client), threads=1
            )
        runs = race(case, entries, [None] * 4, lambda _: truth)
    table = Table(
        f"The work is a {len(sources):,} × {len(targets):,} table of distances on {case.name}, "
        "which is prepared. Each worker is a local process with one thread. The time includes "
        "sending the graph, but not starting the cluster.",
        ("where", "ms", "speed-up"),
    )
    for name, run in runs.items():
        table.add(name, milliseconds(run), spread(runs["no cluster, threads=1"].over(run)))
    yield table


def networkx(bench: Bench) -> Iterator[Table]:
    nx = import_extra("networkx", "networkx")
    case = bench.case("urand", generators.uniform_random(bench.sized(100_000), 10, directed=True))
    G = nx.from_scipy_sparse_array(case.A, create_using=nx.DiGraph)
    table = Table(
        "The ratio is NetworkX's own time divided by that of the `sssp_la` backend, on "
        f"{case.A.nnz:,} edges. NetworkX has already converted the graph for the backend.",
        ("function", "NetworkX, ms", "backend, ms", "ratio", *VERDICT),
    )

    def entry(function: str, backend: str) -> Entry:
        return Entry(
            lambda source: getattr(nx, function)(G, source, backend=backend),
            lambda found, truth: agree(scattered(found, case.n), truth),
            warm=backend != "networkx",
        )

    def hops(source: int) -> Any:
        return csgraph.dijkstra(case.csr, indices=source, unweighted=True)

    for function, truth in [
        ("single_source_dijkstra_path_length", case.truth),
        ("single_source_shortest_path_length", hops),
    ]:
        entries = {backend: entry(function, backend) for backend in ("networkx", "sssp_la")}
        with warnings.catch_warnings(action="ignore"):  # NetworkX warns when it uses its cache
            runs = race(case, entries, case.sources[:4], truth)
        table.add(f"`{function}`", *versus(runs["networkx"], runs["sssp_la"], at_least(5)))
    yield table
