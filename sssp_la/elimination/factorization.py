"""`factorize`, which is Gaussian elimination over the min-plus semiring.

It is used like SciPy's `splu(A).solve(b)`: factorize once, and then solve for many sources. An
ordinary search of a road network takes thousands of rounds. Elimination removes the vertices in a
few dozen stages, and a search then takes two products for each stage. The module `factors` computes
the stages, and the module `substitution` searches with them.

Contraction hierarchies and PHAST are based on the same idea.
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
from ..io.formats.archive import read_archive, write_archive
from ..results.paths import ShortestPaths
from ..results.query import Options, Query, checked_threads, refuse_negative_weights
from ..threads import thread_limit
from .arrays import VERSION, from_arrays, hubs_from_arrays, hubs_to_arrays, to_arrays, version_for
from .factors import Factors, factors_of
from .hubs import known_labels, labels_from, labels_of
from .lookup import looked_up
from .substitution import substitute

_KIND = "factorization"


class Factorization:
    """A graph after elimination, which can be searched quickly from any source.

    Get one from `factorize` or `load_factorization`, and search it with `solve`. The calls with
    many sources, such as `distance_matrix`, accept it in place of a graph. Several threads may use
    one factorization at the same time.
    """

    # Pickles then name the class by its public name, which will never move.
    __module__ = "sssp_la"

    def __init__(self, graph: Graph, factors: Factors) -> None:
        self._graph, self._factors = graph, factors
        remember(factors_of, graph, factors)

    @property
    def graph(self) -> Graph:
        """The graph that was factorized."""
        return self._graph

    @property
    def level_sizes(self) -> list[int]:
        """The number of vertices that each stage of elimination removed, from the first stage."""
        sizes: list[int] = np.diff(self._factors.bounds)[::-1].tolist()
        return sizes

    @property
    def core_size(self) -> int:
        """The number of vertices in the core, which is the part that was not eliminated."""
        return self._factors.core.n

    @property
    def fill(self) -> int:
        """The number of entries in both factors and the core, counting edges and shortcuts."""
        return int(self._factors.U.nvals + self._factors.LT.nvals + self._factors.core.nedges)

    def solve(self, s: Any, **options: Unpack[Options]) -> ShortestPaths:
        """Find the shortest paths from `s`, and return them as a `ShortestPaths`.

        The paths are those of the original graph, and contain no shortcuts. Distances are exact if
        the weights are integers. Shortcuts add the weights in another order than Dijkstra's
        algorithm does, so float distances may differ from Dijkstra's by a relative error of 1e-12.

        If the graph has hub labels and the search has only a few `targets`, the answer is looked up
        in the hub labels. Only the vertices on the routes to those targets then count as reached.

        Parameters
        ----------
        s
            One vertex, a list of vertices, or a dict that gives each source a starting distance.
        **options
            The keywords that all single-source calls take, such as `targets`, `cutoff`, `trace` and
            `threads`. See `shortest_paths`. With `unweighted=True` the factors are not used.

        Raises
        ------
        VertexError
            If a source or a target is not in the graph.
        ParameterError
            If an option has a value that is not allowed.
        """
        if options.get("unweighted"):  # The factors depend on the weights.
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
        """Write the graph and its factors to the file `path`, for `load_factorization`.

        An existing file is replaced atomically. Hub labels are saved too, if they have been built.
        The names of the vertices must be numbers, text, None, or tuples of those.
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
    """Return the factors. The rest of the library reads a factorization only in this way."""
    return factorization._factors  # noqa: SLF001


def factorize(A: GraphLike, *, threads: int | None = None) -> Factorization:
    """Prepare a graph for many searches by elimination, and return a `Factorization`.

    Elimination removes vertices in stages. It adds shortcuts, which are edges that stand for the
    paths through the removed vertices, so that the remaining distances do not change. Each later
    search then takes only a few dozen matrix products.

    Factorizing costs as much as many searches. It is worthwhile on road networks, and on other
    graphs that fall apart when a few vertices are removed. On any other graph it stops early, and
    `solve` searches the remaining vertices in the ordinary way. `prepare` decides for you whether
    to factorize.

    Parameters
    ----------
    A
        A `Graph`, or anything that `Graph` accepts.
    threads
        The largest number of threads to use.

    Raises
    ------
    NegativeWeightError
        If any weight is negative.
    ParameterError
        If `threads` is not a positive integer, or the graph is partitioned over MPI.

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
        return Factorization(graph, factors_of(graph))


def load_factorization(path: str | os.PathLike[str]) -> Factorization:
    """Read a `Factorization` from the file `path`, which `Factorization.save` wrote.

    Unlike a pickle, the file holds no code, so loading it runs none. The result includes the graph,
    and any hub labels that were saved.

    Raises
    ------
    GraphFormatError
        If the file is of another kind, is truncated, has been altered, or has a later version of
        the format than this library knows.
    OSError
        If the file cannot be opened.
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
