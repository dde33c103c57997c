"""The section on pairs, routes, trees and loads, with pandana as a peer."""

import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from importlib.util import find_spec
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph
from scipy.spatial.distance import cdist

import sssp_la

from ..elimination.hubs import known_labels
from .cases import Bench, Case
from .race import Entry, Runs, agree, race
from .tables import VERDICT, Table, at_least, at_most, judged, milliseconds, number, versus

_CHICAGO, _ZONES = "transport/ChicagoRegional_net.tntp.gz", 1790
#: SciPy is timed on this share of a table's rows, and checks this many of a list's pairs.
_SHARE, _CHECKED = 10, 20
#: pandana cuts each weight to three decimals.
_ROUGHLY: dict[str, Any] = {"rtol": 1e-4, "atol": 1.0}


def routes(bench: Bench) -> Iterator[Table]:
    trials = bench.trials or 3
    table = Table(
        "The ratio is the other library's time divided by ours. Where the work says prepared, "
        "both libraries have prepared the graph beforehand, ours by `prepare(A, pairs=True)`. "
        f"SciPy fills one row in {_SHARE} of a table, and that time is multiplied by {_SHARE}. "
        "The time of a route includes turning it into a list.",
        ("graph", "work", "peer", "peer, ms", "ours, ms", "ratio", *VERDICT),
    )
    sizes = Table(
        "This is the extra memory that `pairs=True` takes. A label is the list of distances that "
        "a vertex stores, and a hub is a vertex in that list.",
        ("graph", "hubs in a label", "MB", *VERDICT),
    )

    def add(case: Case, work: str, runs: dict[str, Runs], bound: float) -> None:
        if (peer := next(iter(runs))) == "ours":
            table.add(case.name, work, "no pandana", "", milliseconds(runs["ours"]), "", "", "")
        else:
            table.add(case.name, work, peer, *versus(runs[peer], runs["ours"], at_least(bound)))

    one_way = bench.case("NY, one-way floats", _one_way_floats(bench["NY"].A))
    for case, megabytes in (bench["NY"], 400), (one_way, 1000):
        add(case, "preparation", (both := _Prepared(case)).preparation, 2)
        if labels := known_labels(both.graph):
            hubs = number(labels.H.nnz / labels.H.shape[0])
            sizes.add(case.name, hubs, *judged(labels.nbytes / 1e6, at_most(megabytes)))
        pairs, side = bench.sized(100_000), min(bench.sized(1000, _SHARE), len(case.core))
        add(case, f"{pairs:,} pairs, prepared", both.pairs(pairs, trials), 10)
        add(case, f"{side:,} routes, prepared", both.routes(side, trials), 1)
        add(case, "one route, prepared", both.one_route(5 * trials), 20)
        add(case, f"{side:,} × {side:,} table, prepared", both.table(side, trials), 800)
    case = _chicago(bench)
    count, zones = (min(bench.sized(k), case.n) for k in (400, _ZONES))
    add(case, f"{count:,} trees", _trees(case, count, trials + 2), 1)
    add(case, f"loads from {zones:,} zones; SciPy's trees alone", _loads(case, zones, trials), 1)
    points = np.random.default_rng(0).random((bench.sized(1000), 2))
    case = bench.case(f"{len(points):,} points in a plane", sparse.csr_array(cdist(points, points)))
    add(case, "`csgraph.floyd_warshall`", _floyd_warshall(case, trials), 0.5)
    yield from (table, sizes)


def _one_way_floats(A: sparse.csr_array) -> sparse.csr_array:
    """One street in ten becomes one-way, and each direction takes up to half as long again."""
    A, rng = A.tocoo(), np.random.default_rng(0)
    kept = rng.random(A.nnz) >= 0.05
    weights = A.data[kept] * rng.uniform(1, 1.5, np.count_nonzero(kept))
    return sparse.csr_array((weights, (A.row[kept], A.col[kept])), shape=A.shape)


def _chicago(bench: Bench) -> Case:
    """As a plain matrix, like SciPy's, so its zones are open. Without the file, Rome."""
    assert bench.data is not None
    if not (bench.data / _CHICAGO).is_file():
        return bench["rome99"]
    with warnings.catch_warnings(action="ignore"):
        return bench.case("Chicago Regional", sssp_la.read_graph(bench.data / _CHICAGO))


class _Prepared:
    """One graph, as we and pandana hold it."""

    def __init__(self, case: Case) -> None:
        self._case, self._rng = case, np.random.default_rng(0)
        self.graph: Any = None
        self._net: Any = None
        entries = {"pandana": Entry(self._pandana, _unchecked)} if find_spec("pandana") else {}
        entries["ours"] = Entry(self._ours, _unchecked)
        self.preparation = race(case, entries, [None] * 2, lambda _: np.zeros(0))

    def _ours(self, _: None) -> None:
        self.graph = sssp_la.prepare(self._case.A, pairs=True)

    def _pandana(self, _: None) -> None:
        pandas, A = import_module("pandas"), self._case.csr.tocoo()
        nowhere, ends = pandas.Series(np.zeros(A.shape[0])), map(pandas.Series, A.coords)
        weights = pandas.DataFrame({"weight": A.data})
        with _silenced():
            self._net = import_module("pandana").Network(nowhere, nowhere, *ends, weights, False)

    def _questions(self, count: int, trials: int) -> list[np.ndarray]:
        return list(self._rng.choice(self._case.core, (trials + 1, 2, count)))

    def _sampled(self, ends: np.ndarray) -> np.ndarray:
        return np.array([self._case.truth(s)[t] for s, t in ends[:, :_CHECKED].T.tolist()])

    def _against_pandana(self, theirs: Any, ours: Any, length: Any, questions: Any) -> Any:
        """Each answer is held against SciPy on a sample, and ours against pandana's in full."""
        latest = {}

        def their_check(answer: Any, ends: np.ndarray) -> bool:
            latest["lengths"] = found = length(answer, ends)
            return np.allclose(found[:_CHECKED], self._sampled(ends), **_ROUGHLY)

        def our_check(answer: Any, ends: np.ndarray) -> bool:
            found = length(answer, ends)
            is_near = np.allclose(found, latest.get("lengths", found), **_ROUGHLY)
            return is_near and agree(found[:_CHECKED], self._sampled(ends))

        entries = {"pandana": Entry(theirs, their_check, warm=True)} if self._net else {}
        entries["ours"] = Entry(ours, our_check, warm=True)
        return race(self._case, entries, questions, lambda ends: ends)

    def pairs(self, count: int, trials: int) -> Any:
        return self._against_pandana(
            lambda ends: self._net.shortest_path_lengths(*ends),
            lambda ends: sssp_la.pair_distances(self.graph, *ends),
            lambda answer, _: np.asarray(answer),
            self._questions(count, trials),
        )

    def routes(self, count: int, trials: int) -> Any:
        return self._against_pandana(
            lambda ends: self._net.shortest_paths(*ends),
            lambda ends: list(sssp_la.routes(self.graph, *ends)),
            self._lengths,
            self._questions(count, trials),
        )

    def _lengths(self, paths: Any, ends: np.ndarray) -> np.ndarray:
        """NaN for what is not a walk between its ends. These graphs have no weight of 0."""
        lengths = []
        for path, s, t in zip(map(np.asarray, paths), *ends, strict=True):
            weights = self._case.csr[path[:-1], path[1:]] if s != t else np.zeros(0)
            is_walk = s == t or ((path[0], path[-1]) == (s, t) and weights.all())
            lengths.append(weights.sum() if is_walk else np.nan)
        return np.array(lengths)

    def one_route(self, trials: int) -> dict[str, Runs]:
        def scipy(ends: np.ndarray) -> list[list[int]]:
            (s,), route = ends.tolist()
            parents = csgraph.dijkstra(self._case.csr, indices=s, return_predecessors=True)[1]
            while route[-1] != s:
                route.append(parents.item(route[-1]))
            return [route[::-1]]

        def check(paths: Any, ends: np.ndarray) -> bool:
            return agree(self._lengths(paths, ends), self._sampled(ends))

        ours = Entry(lambda ends: list(sssp_la.routes(self.graph, *ends)), check, warm=True)
        entries = {"SciPy": Entry(scipy, check), "ours": ours}
        return race(self._case, entries, self._questions(1, trials), lambda ends: ends)

    def table(self, side: int, trials: int) -> dict[str, Runs]:
        latest = {}

        def scipy(ends: np.ndarray) -> np.ndarray:
            latest["rows"] = csgraph.dijkstra(self._case.csr, indices=ends[0, ::_SHARE])[:, ends[1]]
            return latest["rows"]

        def ours(ends: np.ndarray) -> Any:
            return sssp_la.distance_matrix(self.graph, *ends)[::_SHARE]

        entries = {"SciPy": Entry(scipy), "ours": Entry(ours, warm=True)}
        runs = race(self._case, entries, self._questions(side, trials), lambda _: latest["rows"])
        runs["SciPy"].seconds = [t * side / len(latest["rows"]) for t in runs["SciPy"].seconds]
        return runs


def _unchecked(answer: Any, truth: np.ndarray) -> bool:
    """For work whose result is put to the test later."""
    return True


def _scipy_trees(case: Case, count: int) -> tuple[Entry, np.ndarray]:
    def run(_: None) -> Any:
        return csgraph.dijkstra(case.csr, indices=np.arange(count), return_predecessors=True)[0]

    return Entry(run), run(None)


def _trees(case: Case, count: int, trials: int) -> dict[str, Runs]:
    def run(_: None) -> tuple[Any, np.ndarray]:
        return (T := sssp_la.trees(case.A, np.arange(count))), T.parents

    def check(answer: tuple[Any, np.ndarray], D: np.ndarray) -> bool:
        T, (rows, children) = answer[0], np.nonzero(answer[1] >= 0)
        parents = answer[1][rows, children]
        is_tight = agree(D[rows, parents] + case.csr[parents, children], D[rows, children])
        return is_tight and agree(T.distances, D) and agree(T.total(case.A), D)

    scipy, D = _scipy_trees(case, count)
    return race(
        case, {"SciPy": scipy, "ours": Entry(run, check, True)}, [None] * (trials + 1), lambda _: D
    )


def _loads(case: Case, zones: int, trials: int) -> dict[str, Runs]:
    scipy, D = _scipy_trees(case, zones)
    demand = np.zeros(D.shape)
    demand[:, :zones] = np.random.default_rng(0).random((zones, zones)) * (D[:, :zones] < np.inf)

    def check(flows: Any, D: np.ndarray) -> bool:
        arriving, used = demand.sum(axis=0), demand > 0
        arriving[:zones] -= demand.sum(axis=1)
        is_conserved = np.allclose(flows.sum(axis=0) - flows.sum(axis=1), arriving, atol=1e-6)
        return is_conserved and np.isclose((flows * case.csr).sum(), demand[used] @ D[used], 1e-10)

    ours = Entry(lambda _: sssp_la.trees(case.A, np.arange(zones)).loads(demand), check)
    return race(case, {"SciPy": scipy, "ours": ours}, [None] * (trials + 1), lambda _: D)


def _floyd_warshall(case: Case, trials: int) -> dict[str, Runs]:
    A = case.A.toarray()
    entries = {
        "SciPy": Entry(lambda _: csgraph.floyd_warshall(A)),
        "ours": Entry(lambda _: sssp_la.csgraph.floyd_warshall(A), warm=True),
    }
    D = csgraph.floyd_warshall(A)
    return race(case, entries, [None] * (trials + 1), lambda _: D)


@contextmanager
def _silenced() -> Iterator[None]:
    """pandana's C++ prints its progress to the process's standard output."""
    sys.stdout.flush()
    kept = os.dup(1)
    try:
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), 1)
            yield
    finally:
        os.dup2(kept, 1)
        os.close(kept)
