"""`compare`: run every method on every graph, and verify each answer."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from ..errors import ParameterError, SSSPError
from ..graph import Graph, as_graph, inside
from ..graph.listing import listed_graphs
from ..progress import progress_bar
from ..results.paths import ShortestPaths, answer_of
from ..results.query import positive_integer
from .contestants import Contestant, contestants, is_swept
from .table import Comparison, Row
from .timing import timed_warm
from .verdicts import verdict_on_answer, verdict_on_error

_COUNTS = "rounds", "expansions", "edges_scanned", "nFrontier", "nSync", "nTrav"


class Problem(NamedTuple):
    """A graph, the sources to try on it, and any options that depend on the graph."""

    graph: Graph
    sources: list[Any]
    options: dict[str, Any]


def compare(
    graphs: Any,
    methods: Any = None,
    *,
    sources: Any = 4,
    seed: int = 0,
    weights: Any = None,
    **options: Any,
) -> Comparison:
    """Run every method on every graph from a few sources, verify the answers, and tabulate them.

    A file that cannot be read, or a method that cannot take a graph, gives a row that says why.

    Parameters
    ----------
    graphs
        A graph, a file, a folder, a list of those, or a dict from a name to each.
    methods
        Names of methods, functions of your own, or a dict from a name to each. The default is
        "auto" and every method that needs only a graph and a source. A function is called with a
        `Graph` and a source, and returns distances in any form that `verify` takes.
    sources
        How many random sources to take from the vertices that have an edge, or a list of sources.
    seed
        Decides the random sources.
    weights
        Other weights for each graph, as `Graph.with_weights` takes them, such as `abs`.
    **options
        Each goes to the methods that take it. If it is a list, such as `delta=[1, 4, 16]`, each of
        its values is tried. `progress` shows one bar for the whole comparison.

    Examples
    --------
    >>> from sssp_la import generators
    >>> table = compare(generators.grid(8), "delta_stepping", sources=[0], delta=[10, 1000])
    >>> table["delta"], table["verdict"]
    ([10, 1000], ['right', 'right'])
    """

    def problem(data: Any) -> Problem:
        graph = as_graph(data) if weights is None else as_graph(data).with_weights(weights)
        return Problem(graph, chosen_sources(graph, sources, seed), {})

    if isinstance(sources, Integral):
        positive_integer("sources", sources)
    elif isinstance(sources, Mapping):
        raise ParameterError("for one search from sources with offsets, put the dict in a list")
    elif isinstance(sources, Iterator):
        sources = list(sources)
    problems = [(name, partial(problem, data)) for name, data in listed_graphs(graphs)]
    return run_all(problems, methods, options)


def chosen_sources(graph: Graph, sources: Any, seed: int) -> list[Any]:
    labels = inside(graph).labels
    if not isinstance(sources, Integral):
        listed = list(sources) if labels.is_collection(sources) else [sources]
        return [x.item() if isinstance(x, np.generic) else x for x in listed]
    candidates = np.flatnonzero(graph.out_degrees > 0 if graph.nedges else np.ones(graph.n))
    count = min(int(sources), len(candidates))
    return list(labels.at(np.random.default_rng(seed).choice(candidates, count, replace=False)))


def run_all(
    problems: Sequence[tuple[str, Callable[[], Problem]]], methods: Any, options: Mapping[str, Any]
) -> Comparison:
    """Each problem is made only when its turn comes, so that one graph is in memory at a time."""
    if not problems:
        raise ParameterError("there is no graph to compare the methods on")
    given = {name: value for name, value in options.items() if name != "progress"}
    everyone, rows = contestants(methods, given), []
    with progress_bar(len(problems), "compare", " graphs", options.get("progress")) as bar:
        for name, make in problems:
            rows += [row | {"graph": name} for row in _rows_of(make, everyone, given, bar)]
            bar.update()
    return Comparison(rows, [name for name, value in given.items() if is_swept(name, value)])


def _rows_of(
    make: Callable[[], Problem], everyone: list[Contestant], options: dict[str, Any], bar: Any
) -> Iterator[Row]:
    try:
        graph, sources, more = make()
    except (SSSPError, OSError) as error:
        file = getattr(error, "filename", None)
        reason = f"{file}: {getattr(error, 'strerror', error)}" if file else str(error)
        yield {"verdict": "unusable", "problem": reason}
        return
    if not sources:
        yield {"verdict": "unusable", "problem": "there is no source to search from"}
    size = {"vertices": graph.n, "edges": graph.nedges}
    for contestant in everyone:
        bar.set_postfix_str(contestant.name, refresh=False)
        bar.update(0)
        for settings in contestant.settings(options | more):
            for source in sources:
                outcome = _outcome(contestant, graph, source, settings)
                yield outcome | {"method": contestant.name, "source": source} | size


def _outcome(contestant: Contestant, graph: Graph, source: Any, settings: Row) -> Row:
    """The cells of one run. The values that a method chose replace those that it was given."""
    row = {name: value for name, value in settings.items() if np.isscalar(value)}
    try:
        answers, row["seconds"] = timed_warm(partial(contestant.solve, graph, source, **settings))
    except Exception as error:  # A fault in the user's function must not end the whole comparison.
        return row | verdict_on_error(graph, source, error, contestant.is_built_in)
    if isinstance(answers[-1], ShortestPaths):
        row |= _counts(answers[-1])
    for answer in answers:
        row |= verdict_on_answer(graph, source, settings, answer)
        if row["verdict"] != "right":
            break
    return row


def _counts(result: ShortestPaths) -> Row:
    stats, answer = result.stats, answer_of(result)
    row: Row = {name: value for name, value in stats.parameters.items() if np.isscalar(value)}
    row |= {"unweighted": True} if answer.query.hops else {}
    row |= {name: stats.get(name) for name in _COUNTS}
    for rule, count in stats.get("fixed_by", {}).items():
        row[f"fixed_by_{rule}".replace("-", "_")] = count
    return row | {"ran": stats.method, "reached": int(np.count_nonzero(answer.reached))}
