"""`iter_fixed`, which hands out distances while the search is still running."""

from collections.abc import Iterator, Mapping
from typing import Any, Unpack

import numpy as np

from ..algebra import Frontier, Search, min_plus
from ..analysis.arrivals import refuse_late_sources
from ..errors import ParameterError
from ..graph import GraphLike
from ..graph.links import widened
from ..results.query import Options, Query
from .methods import METHODS


def iter_fixed(
    A: GraphLike,
    s: Any,
    method: str = "sp2",
    *,
    in_version: bool = True,
    out_version: bool = False,
    **options: Unpack[Options],
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Yield pairs of arrays `(vertices, distances)`, as those distances become final.

    The distances are exact, as int64 or float64, and they do not come in increasing order. Each
    round runs only when you ask for the next pair, so leaving your loop stops the work.

    Parameters
    ----------
    A, s
        The graph and the source or sources, as for `shortest_paths`.
    method
        "sp1" or "sp2".
    in_version, out_version
        True or False, as for `sp2`. "sp1" ignores `in_version`.
    **options
        The options of `shortest_paths`, except `trace`.

    Raises
    ------
    NegativeWeightError
        If any weight is negative.
    ParameterError
        If `method` is another name, or `trace` is True.

    Examples
    --------
    >>> for vertices, distances in iter_fixed([[0, 2, 9], [0, 0, 3], [0, 0, 0]], 0):
    ...     print(vertices, distances)
    [0] [0]
    [1] [2]
    [2] [5]
    """
    streaming = {name: each for name, each in METHODS.items() if each.streams}
    if not isinstance(method, str) or method not in streaming:
        raise ParameterError(f"method must be {' or '.join(map(repr, streaming))}; got {method!r}")
    if options.get("trace"):
        raise ParameterError(f"iter_fixed returns no result to hold a trace; call {method} instead")
    S = Search(A, s, min_plus, name=method, signed=False, **options)
    if isinstance(s, Mapping):
        refuse_late_sources(Query.checked(S.graph, s, options), "iter_fixed")
    rules, chosen = {"in_version": in_version, "out_version": out_version}, streaming[method]
    return _stream(S, chosen.module.fix_in_rounds(S, **{k: rules[k] for k in chosen.streams}))


def _stream(S: Search, rounds: Iterator[Frontier]) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    labels = S.graph.labels
    with S:
        for R in rounds:
            order = np.argsort(positions := R.positions)
            with S.paused():
                yield labels[positions[order]], widened(R.values[order])
        S.result()  # raises if a distance has overflowed
