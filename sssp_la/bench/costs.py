"""Sections on what is paid once: preparation, memory and reading."""

from collections.abc import Callable, Iterator
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from scipy import io, sparse

import sssp_la

from .. import generators
from ..errors import import_extra
from ..graph import Graph, read_graph
from .cases import Bench, Case
from .memory import memory_table
from .race import Entry, agree, race
from .tables import VERDICT, Table, at_least, at_most, versus


def preparation(bench: Bench) -> Iterator[Table]:
    header = "graph", "call", "ours, ms", "SciPy, ms", "SciPy runs", *VERDICT
    table = Table(
        "This work is done once for each `Graph`. The last figure says how many runs of SciPy's "
        "`dijkstra` take the same time, so a lower figure is better.",
        header,
    )
    solvers: dict[str, Callable[[Any, int], Any]] = {
        "prepare": sssp_la.shortest_paths,
        "factorize": lambda factors, source: factors.solve(source),
    }
    limits: dict[tuple[str, str], float | None] = {
        ("kron", "prepare"): 6,
        ("kron-float", "prepare"): 6,
        ("urand", "prepare"): None,
        ("NY", "prepare"): 40,
        **{(name, "factorize"): 60 for name in ("road-one-way", "rome99", "Enron-weighted", "dag")},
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
    yield _matrix_market_table(bench)
    if find_spec("networkx") is not None:
        yield _xml_table(bench)


def _matrix_market_table(bench: Bench) -> Table:
    header = "file", "entries", "ours, ms", "SciPy, ms", "ratio", *VERDICT
    table = Table(
        "The ratio is the time of `read_graph` divided by that of `scipy.io.mmread`, on Matrix "
        "Market files. Here a lower figure is better.",
        header,
    )
    for entries, weights, order, target in [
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
    return table


def _xml_table(bench: Bench) -> Table:
    nx = import_extra("networkx", "networkx")
    n = bench.sized(30_000, 30)
    case = bench.case("urand", generators.uniform_random(n, 10, directed=True))
    table = Table(
        "The ratio is the time of NetworkX's reader divided by that of `read_graph`, on files that "
        f"NetworkX wrote for a graph of {case.A.nnz:,} edges. Here a higher figure is better.",
        ("format", "NetworkX, ms", "ours, ms", "ratio", *VERDICT),
    )
    written = nx.from_scipy_sparse_array(case.csr, create_using=nx.DiGraph)
    for name, write, read in [
        ("GraphML", nx.write_graphml, nx.read_graphml),
        ("GEXF", nx.write_gexf, nx.read_gexf),
    ]:
        with TemporaryDirectory() as scratch:
            file = Path(scratch, f"graph.{name.lower()}")
            write(written, file)
            readers = {
                "ours": Entry(read_graph, lambda graph, A: _same(graph.to_scipy(), A)),
                "NetworkX": Entry(read, lambda graph, A: _same(nx.to_scipy_sparse_array(graph), A)),
            }
            runs = race(case, readers, [file] * 4, {file: case.A}.__getitem__)
        table.add(name, *versus(runs["NetworkX"], runs["ours"], at_least(3)))
    return table


def _same(read: Any, A: Any) -> bool:
    return bool(read.shape == A.shape and (sparse.csr_array(read) != A).nnz == 0)
