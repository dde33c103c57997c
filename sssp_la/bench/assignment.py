"""The section on traffic assignment by the Frank-Wolfe method.

Each iteration sets the links' times from their flows, puts all trips on their quickest routes, and
moves the flows part of the way toward that result. Both contestants share that loop. They differ
only in how they find the routes and load them.
"""

import warnings
from collections.abc import Callable, Iterator

import numpy as np
from scipy import optimize, sparse
from scipy.sparse import csgraph

import sssp_la

from ..graph import Graph
from .cases import Bench
from .race import Entry, race
from .tables import VERDICT, Table, at_least, versus

_ITERATIONS = 20
_ANAHEIM, _CHICAGO = "transport/Anaheim_{}.tntp", "transport/ChicagoRegional_net.tntp.gz"
#: Tied routes may be chosen differently, so the two objectives need agree only this far.
_TOLERANCE = 1e-3
#: Gives the flow on each link if all trips take their quickest routes under these times.
Loading = Callable[[np.ndarray], np.ndarray]


def assignment(bench: Bench) -> Iterator[Table]:
    table = Table(
        "The work is a Frank-Wolfe traffic assignment. The ratio is the time of the same loop "
        "with SciPy's `dijkstra` and NumPy, divided by ours. The last column is the relative "
        "difference between the two final values of the objective.",
        (
            "network",
            "zones",
            "iterations",
            "SciPy, ms",
            "ours, ms",
            "ratio",
            *VERDICT,
            "objectives",
        ),
    )
    for problem in _problems(bench):
        table.add(*_row(bench, *problem))
    yield table


def _row(
    bench: Bench, name: str, G: Graph, demand: np.ndarray, trials: int, bound: float
) -> list[str]:
    iterations, objectives = bench.sized(_ITERATIONS, 2), {}

    def entry(loading: Callable[..., Loading]) -> Entry:
        def run(_: None) -> float:
            objectives[loading] = frank_wolfe(G, loading(G, demand), iterations)
            return objectives[loading]

        return Entry(run, lambda found, peer: bool(abs(found / peer - 1) < _TOLERANCE))

    entries = {"SciPy": entry(scipy_loading), "ours": entry(our_loading)}
    questions = [None] * ((bench.trials or trials) + 1)
    runs = race(
        bench.case(name, G), entries, questions, lambda _: np.array(objectives[scipy_loading])
    )
    cells = versus(runs["SciPy"], runs["ours"], at_least(bound))
    gap = abs(objectives[our_loading] / objectives[scipy_loading] - 1)
    return [name, f"{len(demand):,}", str(iterations), *cells, f"{gap:.0e}"]


def _problems(bench: Bench) -> Iterator[tuple[str, Graph, np.ndarray, int, float]]:
    """Each network that is present, with its demand, its number of trials and its target."""
    assert bench.data is not None
    if (bench.data / _ANAHEIM.format("trips")).is_file():
        trips = sssp_la.read_trips(bench.data / _ANAHEIM.format("trips"))
        yield "Anaheim", Graph(bench.data / _ANAHEIM.format("net")), np.asarray(trips), 9, 0.3
    if (bench.data / _CHICAGO).is_file():
        with warnings.catch_warnings(action="ignore"):
            G = Graph(bench.data / _CHICAGO)
        zones = G.no_through[: bench.sized(len(G.no_through))]
        # A million trips, which become rarer with distance, as in a gravity model.
        minutes = sssp_la.distance_matrix(G, zones, zones)
        demand = np.random.default_rng(0).random(minutes.shape) * np.exp(-minutes / 6)
        demand *= bench.sized(10**6) / demand.sum()
        yield "Chicago Regional", G, demand, 1, 2.5


def frank_wolfe(G: Graph, loading: Loading, iterations: int) -> float:
    """Return Beckmann's objective at the end, with the usual times t = t₀ (1 + 0.15 (x / c)⁴)."""
    links = G.links
    free, capacity = links["weight"], next(x for k, x in links.items() if "capacity" in k.lower())

    def times(flow: np.ndarray) -> np.ndarray:
        return free * (1 + 0.15 * (flow / capacity) ** 4)

    def objective(flow: np.ndarray) -> float:
        return float((free * flow * (1 + 0.03 * (flow / capacity) ** 4)).sum())

    def moved(flow: np.ndarray, way: np.ndarray) -> np.ndarray:
        best = optimize.minimize_scalar(lambda x: objective(flow + x * way), bounds=(0, 1))
        return flow + best.x * way

    flow = loading(free)
    for _ in range(iterations - 1):
        flow = moved(flow, loading(times(flow)) - flow)
    return objective(flow)


def our_loading(G: Graph, demand: np.ndarray) -> Loading:
    zones = G.labels[: len(demand)]
    return lambda times: sssp_la.trees(G.with_weights(times), zones).loads(demand, by="link")


def scipy_loading(G: Graph, demand: np.ndarray) -> Loading:
    """The zones are the first vertices, and no links are parallel.

    The links that leave a closed zone start at a copy of it, so that no route passes through it.
    """
    links, closed, zones = G.links, len(G.no_through), np.arange(len(demand))
    tails, heads = (G.labels.searchsorted(links[end]) for end in ("tail", "head"))
    tails, n = np.where(tails < closed, G.n + tails, tails), G.n + closed
    numbers = sparse.csr_array((np.arange(len(tails)), (tails, heads)), (n, n))
    assert numbers.nnz == len(tails)
    trips = demand * (zones[:, None] != zones)

    def loading(times: np.ndarray) -> np.ndarray:
        A = sparse.csr_array((times[numbers.data], numbers.indices, numbers.indptr), (n, n))
        parents = csgraph.dijkstra(A, indices=G.n + zones, return_predecessors=True)[1]
        flow, size = np.zeros(len(tails)), max((1 << 16) // n, 1)
        for first in range(0, len(zones), size):  # A few trees at a time stay in the cache.
            some = parents[first : first + size]
            arriving = _subtree_sums(some, trips[first : first + size])
            flow += (arriving[:, heads] * (some[:, heads] == tails)).sum(axis=0)
        return flow

    return loading


def _subtree_sums(parents: np.ndarray, trips: np.ndarray) -> np.ndarray:
    """The trips to each vertex and to all that lie behind it, by pointer doubling."""
    (height, n), beyond = parents.shape, parents.size
    arriving = np.append(np.pad(trips, ((0, 0), (0, n - trips.shape[1]))), 0)
    above = np.append(
        np.where(parents < 0, beyond, parents + n * np.arange(height)[:, None]), beyond
    )
    while above.min() < beyond:
        arriving += np.bincount(above, arriving)
        above = above.take(above)
    return arriving[:-1].reshape(parents.shape)
