"""The exercises of notebooks 4 to 7, on the methods that search a weighted graph from a source."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from ... import generators
from ...algorithms.dijkstra import dijkstra
from ...errors import SSSPError
from ...graph import Graph, as_graph
from ...results.trace import Trace
from ..answers import Mistake, number, require, require_number, same, wrong_form
from ..graphs import lettered
from ..observing import observe, require_right_distances, trace_of


def dijkstra_rounds(answer: Any, grid: Graph) -> None:
    from_corner, right = (len(np.unique(dijkstra(grid, s).distances)) for s in (0, grid.n // 2))
    slips = {
        from_corner: "That is the number for the source 0. Use the distances from the middle.",
        grid.n: "That is the number of vertices. Vertices at the same distance share a round.",
        right - 1: "You are one short. The source's distance of 0 has a round too.",
        right + 1: "You have one too many. The loop ends as soon as the queue is empty.",
    }
    otherwise = "Each round takes all vertices at one distance. `np.unique` lists the distances."
    require_number(answer, right, slips, otherwise)


def safe_rule(answer: Any, stepping: Any, slow: Graph) -> None:
    number(observe(answer, np.array([100, 150, 400])).value)
    try:
        stats = stepping(slow, 0, answer).stats
    except Exception as error:
        raise Mistake(f"`stepping` failed with your rule: {error!r}") from None
    require(
        stats.expansions == slow.n,
        f"Your threshold is too high: {slow.n} vertices took {stats.expansions} expansions, so "
        "some were expanded before they were final. What is the least offer that can still come?",
    )
    most = len(np.unique(dijkstra(slow, 0).distances)) // 5
    require(
        stats.rounds <= most,
        f"Your threshold is too low: it takes {stats.rounds} rounds, and {most} are allowed. Every "
        "later offer adds at least one edge to the least queued distance.",
    )


def without_split(answer: Any) -> None:
    require_right_distances(
        answer,
        "Push every vertex that improves into the queue, and take the end of a bucket from "
        "`S.bucket_end`.",
    )
    delta = 100.01  # No distance lies on the border between two buckets.
    trace = trace_of(answer, _small_grid(), 0, delta)
    require(
        not any(product.part for step in trace for product in step.products),
        "Your loop still multiplies by A_L or A_H. Leave out `split`, and multiply by `S.A`.",
    )
    for d, waiting, frontier in _rounds(trace):
        buckets = np.floor(d / delta)
        require(
            buckets[frontier].max() <= buckets[waiting | frontier].min(),
            "Your loop expands a vertex while a vertex of an earlier bucket is still to be "
            "expanded. Pop only up to the end of the first bucket that is not empty.",
        )
        require(
            not (waiting & ~frontier & (buckets == buckets[frontier].max())).any(),
            "Your loop takes only a part of a bucket in a round. Pop up to the bucket's end.",
        )


def never_counted_down(answer: Any) -> None:
    if isinstance(answer, list | tuple | set) and len(answer) == 1:
        (answer,) = answer
    if not isinstance(answer, str):
        raise wrong_form(answer, "the name of one place, as a string")
    place = answer.strip().lower().removeprefix("the ")
    require(
        place != "island",
        "No edge enters the Island, so its own count is 0. Which count includes the Island's edge?",
    )
    require(
        place == "harbour",
        'Find the edge that leaves the Island, in the player or with `show(town, {"A": '
        "town.matrix})`. The answer is the place that this edge enters, spelt as it is there.",
    )


def by_out_weight(answer: Any) -> None:
    require_right_distances(
        answer,
        "The bound is the least d[u] + out_weight[u] over all waiting vertices u. Fix the waiting "
        "vertices whose own d is at or below that one bound, and expand them.",
    )
    graph = _small_grid()
    out_weight = graph.matrix.reduce_rowwise("min").new().to_dense()
    for d, waiting, frontier in _rounds(trace_of(answer, graph, 0)):
        proved = waiting & (d <= (d + out_weight)[waiting].min(initial=np.inf))
        require(
            not (frontier & ~proved).any(),
            "The distances are right, but your loop expands a vertex that the out-weight rule has "
            "not just proved final. Use that rule alone.",
        )
        require(
            not (proved & ~frontier).any(),
            "The distances are right, but your loop leaves vertices waiting that the out-weight "
            "rule proves final. Fix all waiting vertices up to the bound, not only the nearest.",
        )


def pruned(answer: Any, social: Graph, source: int) -> None:
    try:
        graph = as_graph(answer)
    except (SSSPError, TypeError):
        raise wrong_form(answer, "a square `graphblas.Matrix`") from None
    require(
        graph.n == social.n,
        f"Your matrix has {graph.n} rows, and needs {social.n}. Give `nrows` and `ncols`.",
    )
    d, edges = dijkstra(social, source).distances, social.matrix.to_coo()
    tails, heads, weights = edges

    def holds_just(kept: np.ndarray) -> bool:
        pairs = zip(graph.matrix.to_coo(), edges, strict=True)
        return all(np.array_equal(got, given[kept]) for got, given in pairs)

    slips = (
        (
            weights < d[heads],
            "Also keep an edge whose weight equals d[v]. If such an edge leaves the source, it is "
            "a shortest route by itself.",
        ),
        (
            weights <= np.maximum(d[tails], d[heads]),
            "Compare with the distance of the head v, and not of the far end. The edges u → v and "
            "v → u are tested separately.",
        ),
        (weights <= d[tails], "Compare with the distance of the head v, and not of the tail u."),
        (weights > d[heads], "You have kept the edges that should go, and dropped the others."),
    )
    for kept, hint in slips:
        require(not holds_just(kept), hint)
    require(
        holds_just(weights <= d[heads]),
        f"Your matrix has {graph.nedges:,} edges, and {np.sum(weights <= d[heads]):,} pass the "
        "test. `exact[heads]` has d[v] for each edge. Keep those edges, with their own weights.",
    )


def best_gap(answer: Any, eic: Any, social: Graph, source: int) -> None:
    gap = number(answer)
    reads = {2**k: eic(social, source, [2**k]).stats.edges_scanned for k in range(2, 9)}
    require(gap in reads, f"Choose one of the gaps {', '.join(map(str, reads))}.")
    best = min(reads, key=reads.__getitem__)
    require(
        gap >= best,
        "That gap is too narrow. It leaves most vertices to the last window, which uses all edges.",
    )
    require(
        gap <= best,
        "That gap is too wide. The first window's band then holds many edges that cannot matter.",
    )


def trap(answer: Any, first_come: Any) -> None:
    try:
        graph = lettered(answer) if isinstance(answer, str) else as_graph(answer)
    except (SSSPError, TypeError):
        raise wrong_form(answer, 'a graph, such as `lettered("st1 tx2")`') from None
    require("s" in graph.labels.tolist(), "Your graph needs a vertex s, which is the source.")
    require(graph.weight_range[0] >= 0, "Use no negative weight. The solver fails without any.")
    require(
        not same(first_come(graph, "s").distances, dijkstra(graph, "s").distances),
        "`first_come` is right on your graph. It keeps the route with the fewest edges, so you "
        "need a vertex to which a route with more edges is shorter.",
    )
    require(
        graph.nedges == 3,
        f"`first_come` is wrong on your graph, but you can show that with fewer than {graph.nedges}"
        " edges. A street that goes both ways counts as two edges.",
    )


def with_heap(answer: Any) -> None:
    require_right_distances(
        answer,
        "Put pairs (distance, vertex) on the heap, in that order. A vertex is final when it first "
        "comes off the heap, and not when it is first put on. Skip its later copies.",
        kind="scipy",
    )
    graph = _small_grid()
    seen = observe(answer, graph.to_scipy().astype(float), 0)
    require(
        not seen.products
        and seen.calls_of("heappop") + seen.calls_of("heappushpop") >= graph.n - 1,
        "The distances are right, but the vertices do not come off a heap. Take the nearest "
        "waiting vertex with `heapq.heappop`, and use no matrix products.",
    )


def _small_grid() -> Graph:
    """A graph that is small enough for a trace to keep every frontier."""
    return Graph(generators.grid(7))


def _rounds(trace: Trace) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
    """For each round: d before it, the vertices that had yet to be expanded, and the frontier.

    The two sets of vertices are Boolean arrays by position.
    """
    steps: list[Any] = list(trace)
    require(steps[1:], "Your function computes no product. Expand vertices with `min_plus(f @ A)`.")
    waiting = steps[0].distances < np.inf
    for before, step in pairwise(steps):
        frontier = np.isin(np.arange(len(waiting)), step.frontier)
        yield before.distances, waiting, frontier
        waiting = (waiting & ~frontier) | (step.distances < before.distances)


CHECKS = (
    *(dijkstra_rounds, safe_rule, without_split, never_counted_down, by_out_weight),
    *(pruned, best_gap, trap, with_heap),
)
