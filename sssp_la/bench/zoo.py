"""The automatic choice on every shape, kind of weight and size, and on graphs built against it."""

import math
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from .. import generators
from ..graph import Graph
from ..planning.auto import prepare
from . import shapes
from .cases import Bench, Case
from .race import Entry, Runs, ours, race
from .tables import VERDICT, Table, at_least, at_most, judged, marked, milliseconds, number

_WEIGHTS = {"integer": "uniform", "float": "float", "heavy-tailed": "heavy"}
_SIZES = (10**3, 10**4, 10**5, 10**6)
#: The worst ratio is judged above this many vertices, and nothing is prepared above that many.
_JUDGED, _PREPARED = 10**4, 10**5
_FLOOR = at_least(1 / 60)


class _Animal(NamedTuple):
    shape: str
    weights: str
    size: int
    edges: int
    runs: dict[str, Runs]

    def ratio(self, call: str) -> float:
        return float(np.median(self.runs["SciPy"].over(self.runs[call])))

    @property
    def second_over_first(self) -> float:
        return self.runs["second"].median / self.runs["first"].median

    @property
    def name(self) -> str:
        return f"{self.shape}, {self.weights}"


def zoo(bench: Bench) -> Iterator[Table]:
    sizes = sorted({bench.sized(size, 64) for size in _SIZES})
    animals = []
    for size in sizes:
        for shape, make in shapes.SHAPES.items():
            numbered = make(size)
            for kind, weights in _WEIGHTS.items():
                A = shapes.reweighted(numbered, weights)
                case = Case(f"{shape}, {kind}", A, bench.trials or (5 if size <= _JUDGED else 3))
                animals.append(_Animal(shape, kind, size, A.nnz, _calls(case, size <= _PREPARED)))
    yield _by_size(animals, sizes)
    yield _by_shape(animals, sizes)


def _calls(case: Case, prepared: bool) -> dict[str, Runs]:
    """One `Graph` gives the second search, and from its fourth on the repeated ones."""
    used, source = ours(Graph(case.A)), case.sources[1]
    second = race(case, {"second": used}, [source, source])
    entries = {"SciPy": Entry(case.dijkstra), "first": ours(case.A, warm=False), "repeated": used}
    if prepared:
        entries["prepared"] = ours(prepare(case.A))
    return race(case, entries) | second


def _by_size(animals: list[_Animal], sizes: list[int]) -> Table:
    table = Table(
        "Each figure is the time of SciPy's `dijkstra` divided by that of `shortest_paths`. The "
        f"median and the worst are taken over {len(animals) // len(sizes)} graphs of each size. "
        "The last two columns divide the time of a `Graph`'s second search, which is timed "
        "once, by the time of a first call.",
        (
            *("vertices", "first call: median", "worst", "repeated: median", "worst"),
            *("prepared: median", "second search: median", "worst"),
        ),
    )
    for size in sizes:
        some, cells = [animal for animal in animals if animal.size == size], []
        for call in ("first", "repeated"):
            ratios = [animal.ratio(call) for animal in some]
            worst = marked(min(ratios), _FLOOR if size > _JUDGED else None)
            cells += [number(np.median(ratios)), f"{worst}: {some[np.argmin(ratios)].name}"]
        prepared = [animal.ratio("prepared") for animal in some if "prepared" in animal.runs]
        seconds = [animal.second_over_first for animal in some]
        table.add(
            *(f"{size:,}", *cells, number(np.median(prepared)) if prepared else ""),
            number(np.median(seconds)),
            f"{number(max(seconds))}: {some[np.argmax(seconds)].name}",
        )
    return table


def _by_shape(animals: list[_Animal], sizes: list[int]) -> Table:
    table = Table(
        "This table gives the same ratios by shape and number of vertices, as first call / "
        "repeated call. Each is the median over three kinds of weight. The last column is the "
        "greatest factor by which a repeated call slows when the edges increase tenfold.",
        ("shape", *(f"{size:,}" for size in sizes), "growth"),
    )
    for shape in shapes.SHAPES:
        some, cells = [animal for animal in animals if animal.shape == shape], []
        for size in sizes:
            ratios = [(a.ratio("first"), a.ratio("repeated")) for a in some if a.size == size]
            cells.append(" / ".join(f"{ratio:.2g}" for ratio in np.median(ratios, axis=0)))
        growth = max(map(_growth, some, some[len(_WEIGHTS) :]), default=math.nan)
        table.add(shape, *cells, marked(growth, at_most(15)))
    return table


def _growth(small: _Animal, large: _Animal) -> float:
    slower = large.runs["repeated"].median / small.runs["repeated"].median
    return float(slower ** (1 / math.log10(large.edges / small.edges)))


def cliffs(bench: Bench) -> Iterator[Table]:
    table = Table(
        "These graphs are built to make a search slow. The ratio is the time of SciPy's "
        "`dijkstra`, or of its `bellman_ford` on negative weights, divided by the slower of a "
        "`Graph`'s first two searches. The first search includes building the `Graph`.",
        ("graph", "final method", "SciPy, ms", "first, ms", "second, ms", "ratio", *VERDICT),
    )
    stops, leaves, n, chain = (bench.sized(k, 200) for k in (24_000, 500_000, 10**6, 10_000))
    long = bench.sized(50_000, 200)
    one_way = shapes.line_with_one_way_hub(long)
    side, scale = math.isqrt(bench.sized(350**2, 200)), max(bench.scale - 7, 7)
    spiral = f"a {side} × {side} grid with a light spiral", shapes.spiral(side)
    for name, A, method in [
        (
            f"a line of {stops:,} stops, all joined to the source",
            shapes.line_with_hub(stops),
            "auto",
        ),
        (f"the same with {long:,} stops, joined one way", one_way, "auto"),
        ("two separate Kronecker graphs, weights 1e-10 to 1e10", shapes.twins(scale), "auto"),
        (f"a path of {n:,} vertices", generators.grid(1, n), "auto"),
        (*spiral, "auto"),
        ("the same, by `delta_stepping`", spiral[1], "delta_stepping"),
        (f"a star of {leaves:,} leaves", shapes.star(leaves), "auto"),
        (f"a DAG of {chain:,} in a chain, all negative", shapes.negative_chain(chain), "auto"),
    ]:
        runs = _first_two(bench.case(name, A), method)
        slower = max(runs["first"], runs["second"], key=lambda run: run.median)
        times = map(milliseconds, runs.values())
        ended = runs["first"].stats[0]["method"]
        table.add(name, ended, *times, *judged(runs["SciPy"].over(slower), _FLOOR))
    yield table


def _first_two(case: Case, method: str) -> dict[str, Runs]:
    graphs: list[Graph] = []

    def first(source: int) -> Any:
        graphs[:] = [Graph(case.A)]
        return ours(graphs[0], method).run(source)

    scipy: Callable[[sparse.csr_array, bool, int], Any] = csgraph.dijkstra
    if case.A.data.min() < 0:
        scipy = csgraph.bellman_ford
    entries = {
        "SciPy": Entry(lambda source: scipy(case.csr, True, source)),
        "first": Entry(first),
        "second": Entry(lambda source: ours(graphs[0], method).run(source)),
    }
    return race(case, entries, [0] * 4, cache(lambda source: scipy(case.csr, True, source)))
