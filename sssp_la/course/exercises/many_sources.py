"""The exercises of notebooks 8 to 10, which compute or use the distances from many sources."""

from typing import Any

import numpy as np

from ...algorithms.a_star import a_star
from ...algorithms.dawn import dawn
from ...algorithms.dijkstra import dijkstra
from ...graph import Graph, example_graph
from ..answers import (
    matrix,
    number,
    require,
    require_number,
    require_same,
    same,
    vector,
    wrong_form,
)
from ..graphs import lettered
from ..observing import observe, require_right_distances


def star_shortcuts(answer: Any) -> None:
    if not isinstance(answer, list | tuple | np.ndarray) or np.shape(answer) != (2,):
        raise wrong_form(answer, "a pair of numbers, such as `(3, 4)`")
    first, last = map(number, answer)
    require(
        (first, last) != (0, 90), "Your two numbers are right, but they are in the wrong order."
    )
    slips = {
        45: "A shortcut has a direction, so each pair of leaves gets two.",
        100: "A leaf needs no shortcut to itself.",
    }
    otherwise = "Without the centre, each leaf needs a shortcut to each of the other leaves."
    require_number(first, 90, slips, otherwise)
    require(
        last == 0,
        "Your first number is right. A shortcut joins two different neighbours of the vertex that "
        "is eliminated. How many neighbours does a leaf have?",
    )


def shortest_trip(answer: Any, city: Graph, shops: list[int]) -> None:
    start, end = (dijkstra(city, s).distances for s in (0, city.n - 1))
    slips = {
        start[-1]: "That is the direct distance, and the direct route passes no shop.",
        start[shops].min() + end[shops].min(): "Both halves of the trip must use the same shop. "
        "Add the two distances for each shop first, and take the least sum afterwards.",
    }
    otherwise = "For each shop, add its distance from the start to its distance from the end."
    require_number(answer, (start + end)[shops].min(), slips, otherwise)


def by_hub_labels(answer: Any) -> None:
    require_right_distances(
        answer,
        "On one-way streets G differs from H. Build G from the transpose of the matrix with its "
        "shortcuts, with the same stages, and multiply row s of H by Gᵀ.",
    )
    seen = observe(answer, example_graph().matrix.dup(float), 0)
    require(
        seen.calls_of("hub_labels") >= 2,
        "The distances are right, but they do not come from two sets of hub labels. Call "
        "`hub_labels` once for H and once for G.",
    )


def lower_bound(answer: Any) -> None:
    slips = {
        42: "A sum of two distances is the length of a route through the landmark, so it is an "
        "upper bound. A lower bound comes from a difference.",
        18: "That is the bound from the first landmark. The second landmark proves more.",
        -25: "Streets go both ways, so the absolute value of a difference is a lower bound too.",
        43: "Each landmark gives a bound of its own. Take the better bound, and do not add them.",
    }
    otherwise = "For each landmark, subtract the smaller distance from the larger. Then compare."
    require_number(answer, 25, slips, otherwise)


def within(answer: Any) -> None:
    town, sources = example_graph(), ["Park", "Station", "Market", "Island"]
    A = matrix(town.matrix, (town.n, town.n))
    best = [np.where(np.equal.outer(np.array(sources, object), town.labels), 0, np.inf)]
    for _ in range(town.n):
        best.append(np.minimum(best[-1], (best[-1][:, :, None] + A).min(axis=1)))
    for k in 2, 1, 3, 0:
        seen = observe(answer, town, sources, k)
        got = matrix(seen.value, best[0].shape)
        hint = f"Here k was {k}. Each product lets the routes have one more edge."
        if same(got, best[-1]):
            hint = f"Your loop runs until nothing changes. It should stop after k = {k} products."
        require_same(got, best[k], town, hint, sources)
        require(
            seen.calls["sssp_la.algebra.searches", "__init__"] == 1,
            "The distances are right, but the sources do not share their products. Use one "
            "`Searches` for all of them, so that k products are enough.",
        )


def estimate(answer: Any, city: Graph, source: int, target: int) -> None:
    h, true = vector(answer, city), dijkstra(city, target).distances
    require(not np.isnan(h).any(), "Your estimate holds NaN. Every vertex needs a number.")
    v = int(np.argmax(h - true))
    require(
        h[v] <= true[v],
        f"Your estimate is too high: it is {h[v]:g} at vertex {v}, whose distance to the target is "
        f"{true[v]:g}. Subtract the two distances from a landmark, and do not add up the bounds.",
    )
    require(
        not same(h, true),
        "These are the exact distances to the target, which take a whole search for each new "
        "target. Use landmarks other than the target.",
    )
    expansions = a_star(city, source, target, h).stats.expansions
    most = dijkstra(city, source, targets=[target]).stats.expansions // 4
    require(
        expansions <= most,
        f"Your estimate is never too high, but A* still makes {expansions} expansions, and {most} "
        "are allowed. Take the greatest bound of all the landmarks. A landmark helps most if it "
        "lies behind the source or beyond the target.",
    )


def middle(answer: Any) -> None:
    slips = {
        4: "You have counted each pair once. Count it in both orders.",
        16: "Count only the routes that pass through the middle vertex, and not those that start "
        "or end there.",
    }
    otherwise = "A route passes through the middle if its ends lie on opposite sides. Count those."
    require_number(answer, 8, slips, otherwise)


def farness(answer: Any) -> None:
    graph = lettered("st1 tx1 xy1 yz1 zs1 sx1 sy1")
    hops = np.array([dawn(graph, s).distances for s in graph.labels])
    seen = observe(answer, graph)
    got = vector(seen.value, graph)
    require(
        not same(got, hops.sum(axis=1)),
        "These are the sums of the distances from each vertex, and the exercise asks for the "
        "distances to it. Use `F.positions`, and not `F.rows`.",
    )
    hint = "Each entry of level k adds k to its vertex, and the sources are level 0."
    require_same(got, hops.sum(axis=0), graph, hint)
    require(
        seen.calls_of("count_paths"),
        "The sums are right, but the exercise asks you to get them from the levels that "
        "`count_paths` returns.",
    )


CHECKS = (
    *(star_shortcuts, shortest_trip, by_hub_labels),
    *(lower_bound, within, estimate, middle, farness),
)
