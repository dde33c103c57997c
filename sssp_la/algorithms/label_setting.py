"""SP1 and SP2: explore only vertices whose distance is fixed, each once, and fix many at a time.

With R the vertices fixed in the last round, exploring all of them in one product is ParSP2:

    d⟨¬fixed⟩ min= R min.+ A          pred⟨¬fixed⟩ -= R plus.pair A

Let m be the least distance among the unexplored. A vertex k is then fixed by one of these rules:

    predecessors   pred[k] = 0: every edge into k has been relaxed                   SP1, SP2
    in-weight      d[k] ≤ m + inWeight[k]: no other edge into k can do better        SP2
    out-weight     d[k] ≤ min(d[u] + outWeight[u]) over the unexplored u             on request
    minimum        d[k] = m, as in Dijkstra, when no other rule fixes anything

On a DAG with one root SP1 never needs the minimum, and on unit weights SP2 never does. Where
every street goes both ways, SP1 needs about one round for each distinct distance.

Alves, Krishnakumar and Garg, "Efficient Parallel Shortest Path Algorithms". Here m is refreshed
in every round, the in-weight rule covers the whole queue, and weights may be 0.
"""

from collections.abc import Iterator
from typing import Any, Unpack

import numpy as np

from ..errors import ParameterError
from ..graph import GraphLike
from ..results.paths import ShortestPaths
from ..results.query import Options
from ..threads import thread_limit
from .fixedness import Fixedness, InWeightRule, OutWeightRule, PredecessorRule, Rule
from .run import Run


def fix_in_rounds(run: Run, fixed: Fixedness, out_version: bool) -> Iterator[np.ndarray]:
    """The loop. Yields each R before it is explored."""
    rules: list[Rule] = [PredecessorRule(fixed)]
    rules += [OutWeightRule(fixed)] if out_version else []
    rules += [InWeightRule(fixed)] if run.method == "sp2" else []
    R = fixed.add(run.sources, "source")
    while len(R):
        yield R
        if fixed.has_all_targets():
            return run.stop(~fixed.mask)
        product = run.tentative.relax(R, run.A, fixed.mask)
        fixed.pending.update(run.observe(product, "d⟨¬fixed⟩ min= R min.+ A"))
        m = fixed.pending.lowest()
        R = np.concatenate([rule.apply(product, m) for rule in rules])
        if not len(R):
            R = fixed.add(fixed.pending.extract(m), "minimum")
    run.check_overflow()


def sp1(
    A: GraphLike, s: Any, *, out_version: bool = False, **options: Unpack[Options]
) -> ShortestPaths:
    """Shortest paths from `s`, fixing each vertex whose predecessors have all been explored.

    Quick on a DAG. Elsewhere it needs about one round per distinct distance, like `dijkstra`.
    Arguments, errors and statistics are as for `sp2`.

    Examples
    --------
    >>> A = [[0, 1, 4, 0, 0], [0, 0, 2, 7, 0], [0, 0, 0, 1, 0], [0, 0, 0, 0, 3], [0, 0, 0, 0, 0]]
    >>> sp1(A, 0).stats.fixed_by
    {'source': 1, 'minimum': 0, 'predecessors': 4, 'in-weight': 0, 'out-weight': 0}
    """
    return _solve(Run("sp1", A, s, options), out_version)


def sp2(
    A: GraphLike, s: Any, *, out_version: bool = False, **options: Unpack[Options]
) -> ShortestPaths:
    """Shortest paths from `s`, fixing also each vertex that no other in-edge can improve.

    `out_version=True` adds the out-weight rule. The rest is as for `shortest_paths`. The
    statistics include `fixed_by`, a count for each rule, and `median_seconds_to_fixed` and
    `median_round_fixed`. Raises `NegativeWeightError` if any weight is negative.

    Examples
    --------
    >>> from sssp_la.generators import grid
    >>> r = sp2(grid(5, weights="constant"), 0)
    >>> r[24], r.stats.fixed_by["minimum"]
    (8, 0)
    """
    return _solve(Run("sp2", A, s, options), out_version)


def iter_fixed(
    A: GraphLike,
    s: Any,
    method: str = "sp2",
    *,
    out_version: bool = False,
    **options: Unpack[Options],
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Yield `(vertices, distances)` as they become final, by "sp1" or "sp2".

    Distances are exact, int64 or float64, and do not come in increasing order. Each round runs
    only when the next batch is asked for, so leaving the loop stops the work.

    Examples
    --------
    >>> for vertices, distances in iter_fixed([[0, 2, 9], [0, 0, 3], [0, 0, 0]], 0):
    ...     print(vertices, distances)
    [0] [0]
    [1] [2]
    [2] [5]
    """
    if method not in ("sp1", "sp2"):
        raise ParameterError(f"method must be 'sp1' or 'sp2'; got {method!r}")
    if options.get("trace"):
        raise ParameterError(f"iter_fixed returns no result to hold a trace; call {method} instead")
    return _stream(Run(method, A, s, options), out_version)


def _solve(run: Run, out_version: bool) -> ShortestPaths:
    with run:
        fixed = Fixedness(run)
        for _ in fix_in_rounds(run, fixed, out_version):
            pass
        return run.result({"out_version": out_version}, **fixed.statistics())


def _stream(run: Run, out_version: bool) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    rounds, labels = fix_in_rounds(run, Fixedness(run), out_version), run.graph.labels
    with run.showing_progress():
        while True:
            with thread_limit(run.threads):  # not in force while the caller's code runs
                R = next(rounds, None)
            if R is None:
                return
            R = np.sort(R)
            yield labels[R], run.d[R].astype(run.numbers.public)
