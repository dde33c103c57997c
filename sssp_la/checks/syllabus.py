"""Assemble the cases that a solver is given, from the corpus, random graphs and users' graphs."""

import os
import random
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, combinations
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..errors import InvalidGraphError, LimitError, MissingExtraError, ParameterError
from ..graph import as_graph, inside
from ..graph.listing import listed_graphs
from ..io import atomic_write
from .case import Case
from .corpus import LARGE, aimed
from .report import numeral

#: A Δ that the check chooses gives at most this many buckets, so a solver has time to visit the
#: empty buckets too.
MOST_BUCKETS = 64
#: Each triple holds a number of random graphs, and their least and greatest number of vertices.
_RANDOM = (120, 3, 6), (24, 7, 12), (4, 13, 40), (2, 70, 130)
#: The numbers of vertices in the graphs of `_queue_cases` and of `_stair_cases`.
_QUEUES, _STAIRS = range(8, 44), (6, 9, 12)
#: The vertices of each large graph, how many of those are reached, and the number of edges. Many
#: vertices come with few edges, so that n rounds over all edges stay quick in plain Python.
_LARGE_RANDOM = (130, 130, 20_000), (2_100, 2_100, 2_800), (5_003, 300, 600)
_PALETTES = (1, 2, 3), range(1, 10), range(6), (1, 1, 2, 7, 12, 20), (0.25, 0.5, 1, 1.5, 2.75), ()


class Skipped(NamedTuple):
    name: str
    reason: str


class Syllabus:
    """All the cases for one set of options.

    Many solvers can share one `Syllabus`, so that the true distances are computed only once.
    """

    def __init__(
        self,
        graphs: Any = None,
        unweighted: bool = False,
        negative: bool = False,
        symmetric: bool = False,
        absolute: bool = False,
    ) -> None:
        if negative and symmetric:
            raise ParameterError(
                "negative and symmetric cannot be combined: a negative edge that goes both ways "
                "is already a negative cycle"
            )
        self._hops, self._negative, self.symmetric = map(bool, (unweighted, negative, symmetric))
        self._cases: dict[bool, list[Case]] = {}
        self._own: list[Case] = []
        self.skipped: list[Skipped] = []
        for name, data in () if graphs is None else listed_graphs(graphs):
            found = self._read(name, data, absolute)
            if isinstance(found, Case):
                self._own.append(found)
            else:
                self.skipped.append(Skipped(name, found))
        #: Whether graphs were asked for, and none of them can be used.
        self.lacks_graphs = graphs is not None and not self._own

    def cases(self, takes_delta: bool) -> list[Case]:
        if takes_delta not in self._cases:
            cases = self._with_deltas(takes_delta)
            self._cases[takes_delta] = [c if takes_delta else _without_delta(c) for c in cases]
        return self._cases[takes_delta]

    def corpus(self, takes_delta: bool = True) -> list[Case]:
        return [self.posed(case) for case in aimed(self._negative, takes_delta)]

    def _with_deltas(self, takes_delta: bool) -> Iterator[Case]:
        corpus = self.corpus(takes_delta)
        yield from corpus
        for case in corpus:
            if takes_delta:
                yield _narrowed(case, 0.5)
            if case.n > 2:
                yield _narrowed(replace(case, source=(case.source + 1) % case.n), 1)
        for case in _random_cases(self._negative):
            case = self._in_scope(case)
            yield _narrowed(case, 1)
            if takes_delta:
                yield _narrowed(case, (0.4, 1.5, 2.5)[len(case.tails) % 3])
        if not self._hops:
            yield from map(self.posed, chain(_queue_cases(), _stair_cases()))
        yield from (self.posed(case) for case in LARGE if takes_delta or case.delta is None)
        for case in map(self._in_scope, _large_cases(self._negative)):
            for share in (1, 0.4, 2.5) if takes_delta else (1,):
                yield _narrowed(case, share)
        for case in self._own:
            for source in _sources(case):
                for share in (1, 0.3, 8) if takes_delta else (1,):
                    yield _narrowed(replace(case, source=source), share)

    def posed(self, case: Case) -> Case:
        delta = case.delta or np.floor(4 * np.abs(case.weights).sum() + 1)
        return replace(self._in_scope(case), delta=float(delta))

    def _in_scope(self, case: Case) -> Case:
        """Adapt a case to the options. A graph that has to be made symmetric loses its hint."""
        case = replace(case, hops=self._hops)
        if self.symmetric and not _is_symmetric(case):
            return replace(case.mirrored(), mistake="")
        return case

    def _read(self, name: str, data: Any, absolute: bool) -> Case | str:
        """Return the graph as a case, or else the reason why the graph cannot be used."""
        try:
            graph = as_graph(data).with_weights(abs) if absolute else as_graph(data)
        except (InvalidGraphError, LimitError, MissingExtraError) as error:
            return str(error).removeprefix(name).lstrip(":, ")
        if not graph.n:
            return "it has no vertex"
        if inside(graph).no_through is not None:
            return "it has vertices closed to through traffic, which a matrix cannot tell a solver"
        if graph.weight_range[0] < 0 and not (self._negative or self._hops):
            return "it has negative weights, which are tested only with the option `negative`"
        A = graph.to_scipy().astype(np.float64).tocoo()
        if np.abs(A.data / np.finfo(np.float64).max).sum() > 1 / 16:  # Δ may be several weights
            return "its weights are so large that sums of them could overflow"
        edges = A.row.astype(np.int64), A.col.astype(np.int64), A.data
        case = Case(graph.n, *edges, hops=self._hops, name=name).with_edges(*edges)
        if self.symmetric and not _is_symmetric(case):
            return "it is not symmetric, and the option `symmetric` excludes such graphs"
        return case


def write_corpus(
    folder: str | os.PathLike[str],
    *,
    unweighted: bool = False,
    negative: bool = False,
    symmetric: bool = False,
) -> list[Path]:
    """Write the graphs that `check_solver` uses to catch particular mistakes, and list the files.

    Each graph gives two files. NAME.mtx is a Matrix Market file, whose comments give the source, a
    bucket width Δ, and the mistake that the graph catches. NAME.expected has a line "vertex
    distance" for each vertex, or the single line "negative cycle". Both files count the vertices
    from 1. The returned list holds the paths of the .mtx files.

    Parameters
    ----------
    folder
        The folder to write to. It is created if it does not exist.
    unweighted
        If True, the expected distances count the edges on each route and ignore the weights.
    negative
        If True, graphs with negative weights are written too.
    symmetric
        If True, every edge is written in both directions.

    Raises
    ------
    ParameterError
        If both `negative` and `symmetric` are True.
    """
    Path(folder).mkdir(parents=True, exist_ok=True)
    syllabus = Syllabus(None, unweighted, negative, symmetric)
    cases = syllabus.corpus() + [syllabus.posed(case) for case in LARGE]
    for case in cases:
        save_case(case, Path(folder, f"{case.name}.mtx"))
    return [Path(folder, f"{case.name}.mtx") for case in cases]


def save_case(case: Case, path: Path) -> None:
    lines = [f"{v} {numeral(d)}\n" for v, d in enumerate(case.expected.tolist(), 1)]
    expected = "negative cycle\n" if case.has_negative_cycle else "".join(lines)
    for target, text in (path, case.matrix_market()), (path.with_suffix(".expected"), expected):
        with atomic_write(target) as file:
            file.write(text.encode())


def _is_symmetric(case: Case) -> bool:
    both = case.mirrored()
    return np.array_equal(both.heads, case.heads) and np.array_equal(both.weights, case.weights)


def _without_delta(case: Case) -> Case:
    return replace(case, delta=None)


def _narrowed(case: Case, share: float) -> Case:
    """Return the case without its hint, and with Δ set to `share` times the median weight."""
    sizes = np.sort(np.abs(case.weights[case.weights != 0]))
    delta = share * (sizes[len(sizes) // 2] if len(sizes) else 1)
    reach = max(case.farthest, sizes.max(initial=0))
    return replace(case, delta=float(max(delta, reach / MOST_BUCKETS)), mistake="")


def _sources(case: Case) -> list[int]:
    """The first vertex, the last, the one with most edges, and one more that has an edge."""
    busiest = np.bincount(case.tails, minlength=1).argmax()
    middle = case.tails[len(case.tails) // 2 :][:1].tolist()
    return list(dict.fromkeys([0, int(busiest), *middle, case.n - 1]))


def _random_cases(negative: bool) -> Iterator[Case]:
    rng = random.Random(0)
    sizes = [rng.randint(least, most) for count, least, most in _RANDOM for _ in range(count)]
    for k, n in enumerate(sorted(sizes)):
        order, palette = rng.sample(range(n), n), rng.choice(_PALETTES)
        pairs = [(order[rng.randrange(max(v - 2, 0), v)], order[v]) for v in range(1, n)]
        pairs += [(rng.randrange(n), rng.randrange(n)) for _ in range(rng.randint(n // 2, 3 * n))]
        unreached = order[rng.choice([n, n, n, n - 1, n // 2 + 1]) :]
        pairs = [(u, v) for u, v in pairs if v not in unreached or u in unreached]
        edges = [(u, v, rng.choice(palette or [rng.uniform(0, 4)])) for u, v in pairs]
        if rng.random() < 0.2:
            edges += [(v, u, w) for u, v, w in edges]
        if negative and palette and rng.random() < 0.6:  # sums on a palette are exact
            height, tilt = [rng.randint(0, 6) for _ in range(n)], rng.choice([0, 0, 0, 2])
            edges = [(u, v, w + height[u] - height[v] - tilt * (u != v)) for u, v, w in edges]
        yield Case.of(edges, n, source=order[0], name=f"random-{k + 1}")


def _large_cases(negative: bool) -> Iterator[Case]:
    """Graphs that pass the sizes at which a solver may switch methods or overrun a fixed array.

    Each is a shallow random tree with further random edges. The last vertex is always reached.
    """
    rng = random.Random(0)
    for n, reached, count in _LARGE_RANDOM:
        order = [*rng.sample(range(n - 1), reached - 1), n - 1]
        pairs = [(order[rng.randrange(v)], order[v]) for v in range(1, reached)]
        pairs += [(rng.choice(order), rng.choice(order)) for _ in range(count - len(pairs))]
        # Adding a difference of heights makes weights negative, but changes no cycle's length.
        height = [rng.randint(0, 6) * negative for _ in range(n)]
        weights = 0, 0.5, 1, 1.25, 2, 3, 4, 5, 7, 9, 12, 20
        edges = [(u, v, rng.choice(weights) + height[u] - height[v]) for u, v in pairs]
        yield Case.of(edges, n, source=order[0], name=f"large-{n}", may_time_out=True)


def _stair_cases() -> Iterator[Case]:
    """Yield graphs in which the distances improve many times.

    An edge that advances k vertices has the weight k², so a route of many short edges beats a route
    of a few long edges.
    """
    mistake = "improvements are counted or stored, and assumed to be few"
    for n in _STAIRS:
        for way, order in ("up", range(n)), ("down", range(n)[::-1]):
            edges = [(order[i], order[j], (j - i) ** 2) for i, j in combinations(range(n), 2)]
            yield Case.of(edges, n, source=order[0], name=f"stairs-{way}-{n}", mistake=mistake)


def _queue_cases() -> Iterator[Case]:
    """Yield graphs that expose a priority queue which does not always return its least key.

    Many vertices wait in the queue at the same time. The k-th vertex has the distance 4k. One edge
    offers exactly that distance, and a few other edges offer slightly more. A vertex that leaves
    the queue too early therefore probably has a distance that is not final.
    """
    rng, mistake = random.Random(0), "the queue does not always give its least key"
    for n in _QUEUES:
        order, edges = rng.sample(range(n), n), []
        for k in range(1, n):
            parent = k - 1 if k % 2 == n % 2 else rng.randrange(k // 4 + 1)
            offers = {rng.randrange(k // part + 1): rng.randint(1, 3) for part in (2, 3, 8)}
            edges += [
                (order[j], order[k], 4 * (k - j) + excess)
                for j, excess in (offers | {parent: 0}).items()
            ]
        yield Case.of(edges, n, source=order[0], name=f"queue-{n}", mistake=mistake)
