"""Answering a search that has few targets from hub labels.

Only the vertices on the routes to those targets count as reached in the result.
"""

from functools import partial
from time import perf_counter
from typing import Any

import numpy as np

from ..algebra.search import new_answer
from ..analysis.forests import tails_of
from ..graph import Graph, inside
from ..graph.csr import edge_list
from ..results.answer import Answer
from ..results.paths import ShortestPaths
from ..results.query import Options, Query, checked_threads
from ..results.stats import Stats
from ..threads import thread_limit
from .hubs import known_labels
from .walks import Walks

#: With more pairs of a source and a target, a substitution is as quick.
_FEW = 32


def looked_up(graph: Graph, s: Any, options: Options) -> ShortestPaths | None:
    """Return the result from the hub labels, or None if a real search is needed.

    That is so if the graph has no hub labels, if the call has no targets or too many, or if it asks
    for a trace or for a direction of the products.
    """
    began, labels = perf_counter(), known_labels(graph)
    asked: dict[str, Any] = dict(options)
    is_watched = asked.get("trace") or asked.get("direction") not in (None, "auto")
    if labels is None or is_watched or not _are_few(graph, s, asked.get("targets")):
        return None
    query, numbers = Query.checked(graph, s, options), inside(graph).numbers
    assert query.targets is not None
    ceiling = numbers.infinity if query.cutoff is None else numbers.above(query.cutoff)
    with thread_limit(checked_threads(options.get("threads"))):
        s, t = np.broadcast_to(query.sources[0], query.targets.shape), query.targets
        if len(query.sources) > 1:
            ends = np.tile(query.sources, len(t)), t.repeat(len(query.sources))
            D = labels.pairs(*ends).reshape(len(t), -1)
            s = query.sources[D.argmin(axis=1)]
        walks = labels.routes(graph, s, t, ceiling)
    d, children, parents = _joined(graph, walks, ceiling)
    d[t], d[query.sources] = walks.lengths, 0
    kept = ~np.isin(children, query.sources)
    answer = new_answer(query, d, ceiling, regrouped=not numbers.integral)
    answer.find_parents = partial(_spread, children[kept], parents[kept])
    work = {"rounds": 1, "expansions": 0, "edges_scanned": 0, "seconds": perf_counter() - began}
    return ShortestPaths(
        answer, Stats(dict, method="hub_labels", parameters={}, adaptive=(), **work), None
    )


def _are_few(graph: Graph, s: Any, targets: Any) -> bool:
    """Whether there are few pairs of a source and a target.

    An iterator never counts as few, because counting its items would use them up.
    """
    counts = [
        getattr(some, "__len__", int)() if inside(graph).labels.is_collection(some) else 1
        for some in (s, targets)
    ]
    return targets is not None and 0 < counts[0] * counts[1] <= _FEW


def _joined(graph: Graph, walks: Walks, ceiling: float) -> tuple[np.ndarray, ...]:
    """Join the routes into a forest. A vertex gets its parent from the first route through it."""
    A, d = edge_list(graph), np.full(graph.n, ceiling, inside(graph).numbers.dtype)
    each = zip(np.split(A.data[walks.edges], walks.bounds[1:-1]), walks.lengths, strict=True)
    sums = np.concatenate([weights.cumsum().clip(max=length) for weights, length in each])
    children, first = np.unique(A.indices[walks.edges], return_index=True)
    d[children] = sums[first]
    return d, children, tails_of(graph, walks.edges[first])


def _spread(children: np.ndarray, parents: np.ndarray, answer: Answer) -> np.ndarray:
    """The parents of all vertices. Pickles of version 2 name this function, so it cannot move."""
    everyone = np.full(len(answer.d), -1)
    everyone[children] = parents
    return everyone
