"""Choosing the solver that fills a table, from the graph and from the number of sources."""

import numpy as np

from .. import tuning
from ..analysis.shape import depth, is_deep, rounds_dominate
from ..elimination.factorization import Factorization, factors_in
from ..elimination.factors import factors_of
from ..elimination.hubs import HubLabels
from ..graph import Graph, inside, is_known
from .johnson import Johnson, potentials_for, would_blur
from .labelled import Labelled
from .one_by_one import OneByOne
from .searching import BellmanFord, Dawn, FloydWarshall, relaxed
from .solver import Solver
from .sweeps import Sweeps, can_sweep

#: With more vertices than this, the n² cells of Floyd-Warshall would take too much memory.
_MOST_DENSE_VERTICES = 4096


def choose(
    graph: Graph,
    sources: np.ndarray,
    cutoff: float | None,
    at_once: int,
    F: Factorization | None = None,
    labels: HubLabels | None = None,
    by_closure: bool = False,
) -> Solver:
    """Choose and prepare the solver for these sources. A block holds at most `at_once` of them."""
    count, (lightest, heaviest) = len(sources), graph.weight_range
    # Near the limit of the number type, only a single search can tell overflow from no path.
    if inside(graph).numbers.tight or not count:
        return OneByOne(graph, cutoff, F)
    if lightest < 0:
        if count < tuning.JOHNSON_SOURCES:
            return OneByOne(graph, cutoff)
        potentials = potentials_for(graph, sources)
        if would_blur(graph, potentials.entering):
            return OneByOne(graph, cutoff)
        rest = at_once, None, None, by_closure
        return Johnson(
            graph, cutoff, potentials, lambda other, far: choose(other, sources, far, *rest)
        )
    if by_closure:
        return FloydWarshall(graph, cutoff)
    if F is None and labels is None and count > 1 and _is_too_small_to_prepare(graph, count):
        return BellmanFord(graph, cutoff)
    if (
        cutoff is not None
        and count >= tuning.SEVERAL_SOURCES
        and (size := _ball_size(graph, sources, cutoff))
    ):
        return BellmanFord(graph, cutoff, size)
    if labels is not None:
        return Labelled(graph, cutoff, labels)
    # The bit-parallel search reads every edge, so it pays only with enough sources.
    full_enough = min(count, at_once) >= (tuning.SEVERAL_SOURCES if graph.nedges < 1 << 18 else 32)
    if lightest == heaviest and full_enough and not is_deep(graph) and depth(graph) <= 128:
        return Dawn(graph, cutoff)
    if (
        graph.n <= _MOST_DENSE_VERTICES
        and tuning.TABLE_EDGE_COST * count * graph.nedges > graph.n**3
    ):
        return FloydWarshall(graph, cutoff)
    if F is None and (is_known(factors_of, graph) or _repays_elimination(graph, count)):
        F = Factorization(graph, factors_of(graph))
    if F is not None and count >= tuning.SEVERAL_SOURCES and can_sweep(factors_in(F)):
        return Sweeps(F, cutoff)
    return OneByOne(graph, cutoff, F if F is not None and factors_in(F).shrinks(graph) else None)


def _is_too_small_to_prepare(graph: Graph, count: int) -> bool:
    """Whether Bellman-Ford on a full block would end before even a small elimination does."""
    if graph.n <= tuning.TINY_VERTICES:
        return True
    entries = count * (graph.n + graph.nedges) + tuning.BLOCK_HEAD_START
    if 16 * entries > tuning.UNPREPARED_ENTRIES or graph.weight_range[0] == graph.weight_range[1]:
        return False
    return not is_known(factors_of, graph) and depth(graph) * entries < tuning.UNPREPARED_ENTRIES


def _repays_elimination(graph: Graph, count: int) -> bool:
    if count >= (
        tuning.ELIMINATION_SOURCES if rounds_dominate(graph) else tuning.SHALLOW_ELIMINATION_SOURCES
    ):
        return True
    # A single long chain of vertices makes every search take many rounds. Elimination costs about
    # as much as 800 small rounds, plus one round for every 32 edges.
    return count > 1 and count * depth(graph) > 800 + graph.nedges / 32


def _ball_size(graph: Graph, sources: np.ndarray, cutoff: float) -> int | None:
    """Estimate from a few sources how many vertices a source reaches within the cutoff.

    Return None if that is more than a small fraction of the graph.
    """
    probes = sources[:: max(len(sources) // 8, 1)]
    D = relaxed(graph, probes, cutoff, len(probes) * graph.n / 128)
    return None if D is None else len(D) // len(probes)
