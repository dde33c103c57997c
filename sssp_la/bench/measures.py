"""The section on the measures of a whole network."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from scipy.sparse import csgraph

from .. import measures
from .._cached import cached_property
from ..errors import import_extra
from ..graph import Graph
from .cases import Bench, Case
from .peers import installed
from .race import Entry, race
from .tables import VERDICT, Table, at_least, judged, milliseconds, spread, versus

_ASTRO = "social/astro-ph.graph"
_OTHERS = "igraph", "NetworKit", "rustworkx"
_BACKEND = (
    *("closeness_centrality", "harmonic_centrality", "eccentricity", "diameter"),
    *("average_shortest_path_length", "betweenness_centrality", "edge_betweenness_centrality"),
)
#: On a graph with more vertices than this, a peer would need many minutes for all the sources.
_MOST_SOURCES, _SAMPLE = 20_000, 2048
Calls = dict[str, Callable[[], Any]]


class _Forms:
    """The largest strong component of a graph, as each library holds it. This is not timed."""

    def __init__(self, bench: Bench, name: str, A: Any) -> None:
        whole = bench.case(name, A)
        kept = csgraph.breadth_first_order(whole.csr, whole.core[0], return_predecessors=False)
        kept = np.sort(kept[np.isin(kept, whole.core)][: bench.sized(whole.n, 300)])
        self.case: Case = bench.case(name, whole.A[kept][:, kept])
        self.graph, self._edges = Graph(self.case.A), self.case.csr.tocoo()
        self.is_weighted = self.graph.weight_range != (1, 1)
        self.sample = self.case.core[:_SAMPLE].tolist() if self.case.n > _MOST_SOURCES else None

    @cached_property
    def _listed(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The weighted graph is directed. The others are not, so each edge is listed once."""
        A = self._edges
        kept = (A.row < A.col) | self.is_weighted
        return A.row[kept].astype(np.uint64), A.col[kept].astype(np.uint64), A.data[kept]

    def igraph(self, igraph: Any) -> tuple[Any, list[float] | None]:
        *ends, weights = self._listed
        graph = igraph.Graph(self.case.n, np.column_stack(ends).tolist(), self.is_weighted)
        return graph, weights.tolist() if self.is_weighted else None

    def networkit(self, networkit: Any, backwards: bool = False) -> Any:
        tails, heads, weights = self._listed
        ends = (heads, tails) if backwards else (tails, heads)
        kind = {"weighted": self.is_weighted, "directed": self.is_weighted}
        return networkit.GraphFromCoo((weights, ends), n=self.case.n, **kind)

    def rustworkx(self, rustworkx: Any) -> Any:
        graph = rustworkx.PyGraph()
        graph.add_nodes_from(range(self.case.n))
        graph.add_edges_from_no_data(
            list(zip(*(x.tolist() for x in self._listed[:2]), strict=True))
        )
        return graph


def measures_section(bench: Bench) -> Iterator[Table]:
    import_extra("igraph", "peers")
    assert bench.data is not None
    table = Table(
        "Each measure is taken on the largest strong component of the graph. Under a library's "
        "name is its time divided by ours. NetworKit and rustworkx have as many threads as we "
        f"have, and igraph has one. On Enron, betweenness is from {_SAMPLE:,} random sources, "
        "and igraph's time for closeness is scaled up from as many vertices. An empty cell was "
        "not measured, because the library lacks that measure or would take many minutes.",
        ("measure", "graph", "ours, ms", *_OTHERS, "judged by", *VERDICT),
    )
    graphs = {"astro-ph": Graph(bench.data / _ASTRO)} if (bench.data / _ASTRO).is_file() else {}
    graphs["Enron"] = Graph(bench["Enron"].A, weight=None)
    for name, A in (graphs | {"rome99": bench["rome99"].A}).items():
        forms = _Forms(bench, name, A)
        for measure, calls, peer, bound in _contests(bench, forms):
            runs = _race(forms.case, calls, bench.trials or (9 if measure == "diameter" else 1))
            if measure == "closeness" and forms.sample is not None:
                runs["igraph"].seconds = [
                    t * forms.case.n / _SAMPLE for t in runs["igraph"].seconds
                ]
            ratios = {k: runs[k].over(runs["ours"]) for k in _OTHERS if k in runs}
            others = [spread(ratios[k]) if k in ratios else "" for k in _OTHERS]
            verdict = (
                [peer, *judged(ratios[peer], at_least(bound))[1:]] if peer in ratios else [""] * 3
            )
            table.add(measure, name, milliseconds(runs["ours"]), *others, *verdict)
    yield table
    yield _nearest(bench)
    yield _backend(bench, _Forms(bench, *next(iter(graphs.items()))))


def _contests(bench: Bench, forms: _Forms) -> Iterator[tuple[str, Calls, str, float]]:
    """Each measure with its calls, the peer that its target names, and that target."""
    G, is_weighted, some = forms.graph, forms.is_weighted, forms.sample
    graph, weights = forms.igraph(import_extra("igraph", "peers"))
    closeness: Calls = {
        "igraph": lambda: graph.closeness(some, mode="in", weights=weights),
        "ours": lambda: measures.closeness(forms.case.A)[some or slice(None)],
    }
    twice = 1 if is_weighted else 2  # We count each pair in both of its orders.
    betweenness: Calls = {
        "igraph": lambda: twice * np.array(graph.betweenness(weights=weights, sources=some)),
        "ours": lambda: measures.betweenness(forms.case.A, normalized=False, sources=some),
    }
    diameter: Calls = {}
    if networkit := installed("networkit"):
        networkit.setNumberOfThreads(bench.threads)
        forth, back = (forms.networkit(networkit, backwards) for backwards in (False, True))
        centrality, distance = networkit.centrality, networkit.distance
        if some is None:
            closeness["NetworKit"] = lambda: centrality.Closeness(back, True, 1).run().scores()
            betweenness["NetworKit"] = lambda: centrality.Betweenness(forth).run().scores()
        exact = distance.DiameterAlgo.EXACT
        diameter["NetworKit"] = lambda: distance.Diameter(forth, exact).run().getDiameter()[0]
        diameter["ours"] = lambda: measures.diameter(G)
    if not is_weighted and some is None and (rustworkx := installed("rustworkx")):
        other = forms.rustworkx(rustworkx)
        closeness["rustworkx"] = lambda: list(rustworkx.closeness_centrality(other).values())
        betweenness["rustworkx"] = lambda: (
            2 * np.array(list(rustworkx.betweenness_centrality(other, normalized=False).values()))
        )
    yield "closeness", closeness, "igraph", 5 if is_weighted else 6
    yield "betweenness", betweenness, "igraph", 0.7 if is_weighted else 1.3
    if diameter and not is_weighted:
        yield "diameter", diameter, "NetworKit", 1


def _race(case: Case, calls: Calls, trials: int) -> dict[str, Any]:
    """Every answer must agree with that of the first call, which is a peer's."""
    answers: dict[str, Any] = {}

    def run(name: str, _: None) -> Any:
        answers[name] = np.asarray(calls[name](), float)
        return answers[name]

    def agree(found: np.ndarray, truth: np.ndarray) -> bool:
        return found.shape == truth.shape and np.allclose(found, truth, rtol=1e-9, atol=1e-12)

    entries = {name: Entry(partial(run, name), agree, warm=trials > 1) for name in calls}
    return race(case, entries, [None] * (trials + 1), lambda _: answers[next(iter(calls))])


def _nearest(bench: Bench) -> Table:
    case = bench["NY"]
    G, sources = Graph(case.A), case.core[:1000]
    calls: Calls = {
        "SciPy": lambda: csgraph.dijkstra(case.csr, indices=sources, min_only=True),
        "ours": lambda: measures.nearest(G, sources, 3).distances[:, 0],
    }
    runs = _race(case, calls, bench.trials or 5)
    table = Table(
        "The work is to find the 3 nearest of 1,000 facilities for each vertex of NY. The ratio "
        "is the time of SciPy's `dijkstra(min_only=True)`, which finds only the nearest, "
        "divided by ours.",
        ("SciPy, ms", "ours, ms", "ratio", *VERDICT),
    )
    table.add(*versus(runs["SciPy"], runs["ours"], at_least(0.1)))
    return table


def _backend(bench: Bench, forms: _Forms) -> Table:
    """NetworkX would take an hour for a whole graph, so this is the part around one vertex."""
    nx = import_extra("networkx", "networkx")
    order = csgraph.breadth_first_order(forms.case.csr, 0, return_predecessors=False)
    kept = order[: bench.sized(2000, 100)]
    case = bench.case(forms.case.name, forms.case.A[kept][:, kept])
    G = nx.from_scipy_sparse_array(case.A)
    table = Table(
        "The ratio is NetworkX's own time divided by that of the `sssp_la` backend, on "
        f"{len(G):,} vertices of {case.name} and their {G.number_of_edges():,} edges. The time "
        "includes converting the graph.",
        ("function", "NetworkX, ms", "backend, ms", "ratio", *VERDICT),
    )

    def call(name: str, backend: str) -> Any:
        G.__networkx_cache__.clear()
        found = getattr(nx, name)(G, backend=backend)
        return [found[key] for key in sorted(found)] if isinstance(found, dict) else found

    for name in _BACKEND:
        calls: Calls = {each: partial(call, name, each) for each in ("networkx", "sssp_la")}
        runs = _race(case, calls, bench.trials or 1)
        table.add(f"`{name}`", *versus(runs["networkx"], runs["sssp_la"], at_least(20)))
    return table
