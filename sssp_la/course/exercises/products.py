"""The exercises of notebooks 1 to 3, on products, semirings and masks."""

import re
from typing import Any

import numpy as np

from ... import generators
from ...algorithms.dawn import dawn
from ...algorithms.dijkstra import dijkstra
from ...graph import Graph, example_graph
from ..answers import matrix, require, require_number, require_same, same, vector, wrong_form
from ..observing import observe_plain, require_right_distances


def products(answer: Any) -> None:
    slips = {
        19: "After 19 products every vertex has been reached, but the frontier still holds the "
        "last vertex. When does `while f` stop?",
        21: "The source has its distance before the first product, so no product is needed for it.",
        38: "That is the number of edges. One product relaxes all edges that leave the frontier.",
    }
    otherwise = "Try a line of 3 vertices on paper, and write down the frontier after each product."
    require_number(answer, 20, slips, otherwise)


def to_castle(answer: Any) -> None:
    town = example_graph()
    got = vector(answer, town)
    require(
        not same(got, dijkstra(town, "Castle").distances),
        "These are the distances from the Castle. Most streets are one-way, so the distances to "
        "the Castle differ. Search the graph in which every edge is reversed.",
    )
    hint = "Search from the Castle, in the graph in which every edge is reversed."
    require_same(got, dijkstra(town.transpose, "Castle").distances, town, hint)


def plain(answer: Any) -> None:
    require_right_distances(
        answer,
        "In each round, the next frontier must hold exactly the offers that are less than the "
        "entry of d, or for which d has no entry yet. Write those offers into d.",
    )
    observe_plain(answer, example_graph().matrix.dup(float), 0)


def gentlest(answer: Any) -> None:
    name = getattr(answer, "name", answer)
    parts = re.split(r"[._]", name) if isinstance(name, str) else name
    if not isinstance(parts, list | tuple) or len(parts) != 2:
        raise wrong_form(answer, "a `Semiring`")
    add, multiply = (getattr(part, "__name__", part) for part in parts)
    require(
        (add, multiply) != ("max", "min"),
        "max.min makes the shortest leg as long as possible. The first operation chooses between "
        "routes, and the second extends a route by a leg.",
    )
    require(
        multiply == "max",
        "Look at the second operation, which extends a route. If your longest leg so far is 5 and "
        "the next leg is 3, what is your longest leg then?",
    )
    require(
        add == "min",
        "Look at the first operation, which chooses between routes. Would you rather have a "
        "longest leg of 5 or of 3?",
    )


def days(answer: Any) -> None:
    slips = {
        7: "That is the shortest route. A milestone has to wait for the slowest of its tasks.",
        18: "That is the sum of all tasks, but tasks on different routes run at the same time.",
        8: "There is a slower chain of tasks than that. Compare all three routes from s to z.",
    }
    otherwise = "Days add up along a route. Which of the routes to z decides when z is reached?"
    require_number(answer, 11, slips, otherwise)


def squared(answer: Any) -> None:
    for graph in example_graph(), Graph(generators.grid(1, 40)):
        seen = observe_plain(answer, graph.matrix.dup(float))
        got = matrix(seen.value, (graph.n, graph.n))
        require(
            not got.diagonal().any(),
            "The diagonal of your result is not 0. Start from I ⊕ A, where I has the entry 0 at "
            "each place of its diagonal.",
        )
        hint = "After j squarings, D covers the routes of up to 2ʲ edges. Is that enough for n − 1?"
        require_same(got, _from_every_vertex(dijkstra, graph), graph, hint)
        require(
            seen.products <= graph.n.bit_length() + 2,
            f"The distances are right, but they took {seen.products} products for {graph.n} "
            "vertices. Multiply D by itself, which doubles the number of edges that it covers.",
        )


def entries(answer: Any) -> None:
    slips = {
        180: "That is the number of streets, and each street is two entries of A.",
        400: "The vertices on the border of the grid have fewer than four neighbours.",
        100: "That is the number of vertices. A push reads the whole row of each vertex.",
        99: "A push also reads the entries that lead to vertices which have been visited.",
    }
    otherwise = "How often is each vertex in the frontier, and so how often is its row read?"
    require_number(answer, 360, slips, otherwise)


def count(answer: Any) -> None:
    for graph, s in (Graph(generators.grid(4)), 0), (example_graph(), 1):
        got = vector(observe_plain(answer, graph.matrix.dup(), s).value, graph, absent=0)
        expected = dawn(graph, graph.labels[s]).path_counts
        hint = "Start with a 1 at the source, and let the mask forbid every vertex with a count."
        if got.max() > 100 * expected.max():
            hint = "The weights seem to be multiplied in. `plus_first` ignores them."
        elif got.max() == 1:
            hint = "The counts that arrive at a vertex must be added, as numbers and not as truths."
        require_same(got, expected, graph, hint)


def all_hops(answer: Any) -> None:
    for graph in example_graph(), Graph(generators.grid(4)):
        seen = observe_plain(answer, graph.matrix.dup())
        got, expected = matrix(seen.value, (graph.n, graph.n)), _from_every_vertex(dawn, graph)
        require(
            not got.diagonal().any(),
            "Each source should be 0 hops from itself. Store those zeros at the start, and use the "
            "mask `.S`: under `.V` a 0 counts as false, so a cycle reaches the source again.",
        )
        hint = "After product number k, write k at the entries of the new frontier."
        require_same(got, expected, graph, hint)
        require(
            seen.products <= expected[expected < np.inf].max() + 2,
            f"The hops are right, but they took {seen.products} products. With a row of F for each "
            "source, one product for each level is enough.",
        )


def _from_every_vertex(solver: Any, graph: Graph) -> np.ndarray:
    return np.array([solver(graph, s).distances for s in graph.labels])


CHECKS = products, to_castle, plain, gentlest, days, squared, entries, count, all_hops
