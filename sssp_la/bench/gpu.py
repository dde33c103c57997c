"""The section on DAWN on a GPU. Every contestant's graph is in place before the timing starts."""

from collections.abc import Iterator
from functools import cache, partial
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from scipy.sparse import csgraph

from ..errors import MissingExtraError, ParameterError
from ..graph import Graph
from ..kernels.devices import uses_gpu
from ..many import distance_matrix
from .cases import Bench, Case
from .gap import gap_bfs_entry
from .peers import installed
from .race import Entry, agree, ours, race
from .tables import Table, at_least, marked, milliseconds

_GRAPHS = "kron", "urand", "Enron", "NY"
_PEERS = "CuPy", "our CPU path", "GAP", "cuGraph"
#: The targets, which are set for an H100 and for kron and urand.
_ONE, _MANY = {"CuPy": 5, "our CPU path": 10}, {"our CPU path": 20}
#: CuPy's search takes this many sources at a time, as the columns of a dense matrix.
_CUPY_COLUMNS = 128


def gpu(bench: Bench) -> Iterator[Table]:
    try:
        uses_gpu("cuda")
    except ParameterError as error:  # The suite leaves out a section that cannot run here.
        raise MissingExtraError(str(error)) from None
    table = Table(
        'Hop counts: each peer\'s time over that of `device="cuda"`, with the result copied to the '
        "host. Many sources fill a table for 1,000 targets. An absent peer has no figure.",
        ("graph", "sources", "GPU, ms", *_PEERS),
    )
    for name in _GRAPHS:
        case, has_targets = bench[name], name in ("kron", "urand")
        G, cupy = Graph(case.A), installed("cupy")
        search = cupy and sparse_search(cupy, import_module("cupyx.scipy.sparse"), case)
        for count, runs, targets in (
            (1, _from_one(bench, case, G, search), _ONE),
            (bench.sized(4096), _from_many(bench, case, G, search), _MANY),
        ):
            bounds = {peer: at_least(x) for peer, x in targets.items() if has_targets}
            cells = (
                marked(runs[peer].over(runs["GPU"]), bounds.get(peer)) if peer in runs else ""
                for peer in _PEERS
            )
            table.add(name, f"{count:,}", milliseconds(runs["GPU"]), *cells)
    yield table


def _from_one(bench: Bench, case: Case, G: Graph, search: Any) -> dict[str, Any]:
    _ = G.is_symmetric  # This builds the transpose, which both of our paths pull through.
    entries = {"GPU": ours(G, "dawn", device="cuda"), "our CPU path": ours(G, "dawn")}
    if search:
        entries["CuPy"] = Entry(lambda source: search([source])[0], warm=True)
    if cugraph := installed("cugraph"):
        entries["cuGraph"] = _cugraph_entry(cugraph, case)
    with TemporaryDirectory() as scratch:
        if bench.gap is not None:
            entries["GAP"] = gap_bfs_entry(bench, case, Path(scratch))
        hops = partial(csgraph.dijkstra, case.csr, True, unweighted=True)
        return race(case, entries, truth=cache(hops))


def _from_many(bench: Bench, case: Case, G: Graph, search: Any) -> dict[str, Any]:
    """SciPy checks a few rows of each table."""
    sources, targets = np.resize(case.core, bench.sized(4096)), case.core[-1000:]
    checked = slice(None, None, max(len(sources) // 8, 1))
    truth = csgraph.dijkstra(case.csr, indices=sources[checked], unweighted=True)[:, targets]
    table = partial(distance_matrix, G, sources, targets, unweighted=True)
    calls = {"GPU": partial(table, device="cuda"), "our CPU path": table}
    if search:
        parts = np.array_split(sources, -(-len(sources) // _CUPY_COLUMNS))
        calls["CuPy"] = partial(lambda: np.vstack([search(part, targets) for part in parts]))

    def entry(name: str) -> Entry:
        return Entry(
            lambda _: calls[name](), lambda D, rows: agree(D[checked], rows), name == "GPU"
        )

    return race(case, {name: entry(name) for name in calls}, [None] * 2, lambda _: truth)


def sparse_search(arrays: Any, sparse: Any, case: Case) -> Any:
    """A breadth-first search by sparse products, for CuPy's modules or for NumPy's and SciPy's."""
    pattern = case.csr.T.tocsr().astype(np.float32)
    pattern.data[:] = 1
    AT = sparse.csr_matrix(pattern)

    def search(sources: Any, targets: Any = None) -> np.ndarray:
        levels = arrays.full((case.n, len(sources)), np.inf, np.float32)
        levels[arrays.asarray(sources), arrays.arange(len(sources))] = level = 0
        while (frontier := levels == level).any():
            offers = frontier.astype(np.float32)
            reached = (AT @ (offers if len(sources) > 1 else offers[:, 0])).reshape(levels.shape)
            levels = arrays.where((reached > 0) & (levels > level), level + 1, levels)
            level += 1
        wanted = levels if targets is None else levels[arrays.asarray(targets)]
        found: np.ndarray = getattr(arrays, "asnumpy", np.asarray)(wanted).T
        return found

    return search


def _cugraph_entry(cugraph: Any, case: Case) -> Entry:
    A, graph = case.csr.tocoo(), cugraph.Graph(directed=True)
    edges = import_module("cudf").DataFrame({"tail": A.row, "head": A.col})
    graph.from_cudf_edgelist(edges, "tail", "head")

    def check(found: Any, truth: np.ndarray) -> bool:
        reached, hops = found[found["distance"] < case.n], np.full(case.n, np.inf)
        hops[reached["vertex"]] = reached["distance"]
        return agree(hops, truth)

    return Entry(
        lambda s: cugraph.bfs(graph, s, return_predecessors=False).to_pandas(), check, True
    )
