"""`factorize`: Gaussian elimination over the min-plus semiring, used like `splu(A).solve(b)`.

A search of a road network takes thousands of rounds. After elimination it takes one product for
each level, up and then down. `factors` makes the levels and `substitution` uses them.

The same idea is behind contraction hierarchies and PHAST.
"""

import os
from collections.abc import Mapping
from typing import Any, Unpack

import numpy as np

from .._pickles import PICKLE_VERSION, check_pickle_version
from ..algebra import Search, min_plus
from ..algorithms.dawn import dawn
from ..algorithms.rho_stepping import rho_stepping
from ..graph import Graph, GraphLike, as_graph, inside
from ..graph.cache import remember
from ..graph.through import opened
from ..io.formats.archive import read_archive, write_archive
from ..results.paths import ShortestPaths
from ..results.query import Options, Query, checked_threads, refuse_negative_weights
from ..threads import thread_limit
from .arrays import VERSION, from_arrays, hubs_from_arrays, hubs_to_arrays, to_arrays, version_for
from .factors import Factors, factors_for, factors_of
from .hubs import known_labels, labels_from, labels_of
from .lookup import looked_up
from .substitution import substitute

_KIND = "factorization"


class Factorization:
    """A graph after elimination, from `factorize` or `load_factorization`. Threads may share it."""

    # Pickles then name the class by its public name, which will never move.
    __module__ = "sssp_la"

    def __init__(self, graph: Graph, factors: Factors) -> None:
        self._graph, self._factors = graph, factors
        remember(factors_of, opened(graph), factors)

    @property
    def graph(self) -> Graph:
        """The graph that was factorized."""
        return self._graph

    @property
    def level_sizes(self) -> list[int]:
        """How many vertices each level eliminated, the first level first."""
        sizes: list[int] = np.diff(self._factors.bounds)[::-1].tolist()
        return sizes

    @property
    def core_size(self) -> int:
        """How many vertices were not eliminated."""
        return self._factors.core.n

    @property
    def fill(self) -> int:
        """The entries in both factors and the core, shortcuts and original edges alike."""
        return int(self._factors.U.nvals + self._factors.LT.nvals + self._factors.core.nedges)

    def solve(self, s: Any, **options: Unpack[Options]) -> ShortestPaths:
        """Shortest paths from `s`, with routes in the original graph.

        The arguments are as for `shortest_paths`. Shortcuts regroup sums, so float distances may
        differ from Dijkstra's by 1e-12, relative. Integers are exact. If the graph has hub labels,
        a search with few targets reaches only their routes.
        """
        if options.get("unweighted"):  # The factors say nothing about hops.
            return dawn(self._graph, s, **options)
        if isinstance(s, Mapping):
            query = Query.checked(self._graph, s, {})
            # The factors are held in the graph's own number type, and assume sums of 0 or more.
            if query.given is not None or np.min(query.starts) < 0:
                return rho_stepping(self._graph, s, **options)
        elif (result := looked_up(self._graph, s, options)) is not None:
            return result
        with Search(self._graph, s, min_plus, name="elimination", **options) as S:
            return substitute(S, self._factors)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write one file that holds the graph, its labels and the factors, replaced atomically.

        Hub labels go with them, if they have been built.
        """
        hubs = known_labels(self._graph)
        with thread_limit(None):
            arrays = to_arrays(self._graph, hubs.factors if hubs else self._factors)
        arrays |= hubs_to_arrays(hubs.H) if hubs else {}
        write_archive(path, _KIND, version_for(arrays), arrays)

    def __getstate__(self) -> dict[str, Any]:
        arrays = to_arrays(None, self._factors)
        return {"version": PICKLE_VERSION, "graph": self._graph, "arrays": arrays}

    def __setstate__(self, state: dict[str, Any]) -> None:
        check_pickle_version(state)
        vars(self).update(vars(_restored(state["graph"], state["arrays"])))

    def __repr__(self) -> str:
        return (
            f"<Factorization: {self._graph.n:,} vertices, {len(self.level_sizes)} levels, "
            f"a core of {self.core_size:,}, {self.fill:,} entries>"
        )


def factors_in(factorization: Factorization) -> Factors:
    """The one way in which the rest of the library looks into a factorization.

    They are the factors of `opened(factorization.graph)`.
    """
    return factorization._factors  # noqa: SLF001


def factorize(A: GraphLike, *, threads: int | None = None) -> Factorization:
    """Eliminate vertices, so that each later search takes a few dozen products.

    It pays on road networks and other graphs with small separators, from a few dozen searches
    on. On any other graph it stops early, and `solve` steps through what is left.

    Raises
    ------
    NegativeWeightError
        If any weight is negative.

    Examples
    --------
    >>> A = [[0, 1, 4, 0, 0], [0, 0, 2, 7, 0], [0, 0, 0, 1, 0], [0, 0, 0, 0, 3], [0, 0, 0, 0, 0]]
    >>> r = factorize(A).solve(0)
    >>> r.distances, r.path_to(4)
    (array([0., 1., 3., 4., 7.]), [0, 1, 2, 3, 4])
    """
    with thread_limit(checked_threads(threads)):
        graph = as_graph(A)
        inside(graph).edges.require_whole("elimination")
        refuse_negative_weights(graph, "factorize")
        return Factorization(graph, factors_for(graph))


def load_factorization(path: str | os.PathLike[str]) -> Factorization:
    """Read what `Factorization.save` wrote. The file holds no code, and none is run.

    Raises
    ------
    GraphFormatError
        If the file is of another kind, cut short, altered, or from a later version of sssp_la.
    """
    with thread_limit(None), read_archive(path, _KIND, VERSION) as arrays:
        graph, F = from_arrays(None, arrays)
        if (H := hubs_from_arrays(arrays, F)) is not None:
            remember(labels_of, graph, labels_from(graph, F, H))
        return Factorization(graph, F)


def _restored(graph: Graph, arrays: dict[str, np.ndarray]) -> Factorization:
    """Pickles of versions 1 and 2 name this function, so it must stay here."""
    with thread_limit(None):
        return Factorization(*from_arrays(graph, arrays))
