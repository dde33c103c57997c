"""The section that shows what the direct C calls gain over python-graphblas."""

from collections.abc import Callable, Iterator

import numpy as np
from graphblas import Vector, semiring
from scipy.sparse import csgraph

from ..algebra.raw import Entries, Products
from ..graph import Graph, inside
from .cases import Bench
from .race import Entry, agree, race
from .tables import Table, number, spread


def calls(bench: Bench) -> Iterator[Table]:
    case = bench["NY"]
    graph, source = Graph(case.A), case.sources[1]
    A, dtype = inside(graph).edges.matrix, inside(graph).numbers.dtype
    d, hops = case.truth(source), csgraph.dijkstra(case.csr, indices=source, unweighted=True)
    levels = [np.flatnonzero(hops == k) for k in np.unique(hops[hops < np.inf])]
    frontiers = [(level, d[level].astype(dtype)) for level in levels]
    products = Products(semiring.min_plus[dtype], graph.n)

    def wrapped(indices: np.ndarray, values: np.ndarray) -> Entries:
        f = Vector.from_coo(indices, values, size=graph.n)
        heads, lengths = semiring.min_plus(f @ A).new().to_coo(sort=False)
        return heads, lengths

    def check(results: list[Entries], truth: np.ndarray) -> bool:
        best = np.where(hops == 0, 0, np.inf)
        np.minimum.at(best, *map(np.concatenate, zip(*results, strict=True)))
        return agree(best, truth)

    def entry(push: Callable[[np.ndarray, np.ndarray], Entries]) -> Entry:
        return Entry(lambda _: [push(*f) for f in frontiers], check, warm=True)

    entries = {
        "python-graphblas": entry(wrapped),
        "direct": entry(lambda indices, values: products.push(indices, values, A)),
    }
    runs = race(case, entries, [source] * (case.trials + 1))
    caption = "One push from each level of a search of NY, from NumPy arrays to NumPy arrays."
    table = Table(caption, ("calls", "µs a push", "speed-up"))
    for name, run in runs.items():
        each = number(1e6 * run.median / len(frontiers))
        table.add(name, each, spread(runs["python-graphblas"].over(run)))
    yield table
