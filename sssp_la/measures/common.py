"""What the measures share: their options, and the check that every vertex reaches every other."""

from typing import Any, TypedDict

import numpy as np

from ..algorithms.dawn import dawn
from ..errors import InvalidGraphError, NoPathError, not_on_gpu
from ..graph import GraphLike, inside
from ..graph.through import has_closed_vertices, is_open
from ..many.batch import Batch
from ..results.paths import answer_of
from ..results.query import refuse_negative_weights


class Options(TypedDict, total=False):
    unweighted: bool
    client: Any
    threads: int | None
    progress: bool | None
    device: str | None


def batch_for(A: GraphLike, name: str, options: Options, signed: bool = False) -> Batch:
    """The checked arguments of the measure `name`. Only a `signed` one takes negative weights."""
    if unknown := options.keys() - Options.__optional_keys__:
        raise TypeError(f"{name}() got an unexpected keyword argument {min(unknown)!r}")
    if options.get("device") == "cuda" and name in ("betweenness", "edge_betweenness", "nearest"):
        raise not_on_gpu(name)
    how = options.get("client"), options.get("threads"), options.get("progress")
    batch = Batch(A, bool(options.get("unweighted")), None, None, *how, name, options.get("device"))
    if not signed:
        refuse_negative_weights(batch.graph, name, "pass unweighted=True, or use with_weights(abs)")
    return batch


def require_connected(batch: Batch) -> None:
    """Raise an error unless there is a route from every vertex to every other.

    If one open vertex has routes to and from all the others, any two can be joined through it.
    """
    graph = batch.graph
    if not graph.n:
        raise InvalidGraphError(f"{batch.name} needs a graph that has at least one vertex")
    open_vertices = graph.labels[is_open(graph)][:1].tolist()
    searches = [(1, graph), (-1, batch.reversed().graph)][: 1 if graph.is_symmetric else 2]
    cause = "the graph is not connected, so measure one of its strongly connected components"
    if has_closed_vertices(graph):
        cause = "either the graph is not connected, or a closed vertex blocks the way"
    with batch.threads():
        for vertex in open_vertices or graph.labels.tolist():
            for way, searched in searches:
                reached = answer_of(dawn(searched, [vertex], device=batch.device)).reached
                if len(unreached := np.flatnonzero(~reached)):
                    start, end = (vertex, inside(graph).labels.at(unreached[0]))[::way]
                    raise NoPathError(
                        f"{batch.name} needs a route from every vertex to every other, but there "
                        f"is none from {start!r} to {end!r}; {cause}"
                    )
