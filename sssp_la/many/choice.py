"""Choosing how to fill a table."""

import numpy as np

from ..analysis.shape import depth, is_deep, rounds_dominate
from ..elimination.factorization import Factorization, factors_in
from ..elimination.factors import factors_of
from ..elimination.hubs import HubLabels
from ..graph import Graph, inside, is_known
from ..graph.through import departures, opened
from .balls import Balls, balls
from .bits import Bits
from .dense import Dense
from .johnson import Johnson, potentials
from .labelled import Labelled
from .one_by_one import OneByOne
from .solver import Solver
from .sweeps import Sweeps, can_sweep
from .through import Through
from .tiny import Tiny

#: The number of sources that repays elimination where rounds are the cost, and elsewhere.
_REPAID, _REPAID_IF_SHALLOW = 20, 128
#: Elimination takes about as long as this many levels of a search, and one more for so many edges.
_LEVELS, _EDGES_A_LEVEL = 800, 32
#: The number that repays working in blocks, and the number that repays Johnson's reweighting.
_SEVERAL, _REWEIGHTED = 8, 3
#: Up to this many vertices, any preparation costs more than it saves.
_TINY = 256
#: A closure takes n³ steps, and any other way this many for each source and edge.
_EDGE_STEPS = 8
#: With more vertices, its n² cells would break the bound on a block's memory by too much.
_CLOSED = 4096


def choose(
    graph: Graph,
    sources: np.ndarray,
    cutoff: float | None,
    at_once: int,
    F: Factorization | None = None,
    labels: HubLabels | None = None,
    by_closure: bool = False,
) -> Solver:
    """The solver for these sources, of which a block holds `at_once`. Its preparation is done."""
    if (plain := opened(graph)) is not graph:
        F = F and Factorization(plain, factors_in(F))
        starts = departures(graph, sources)
        return Through(graph, choose(plain, starts, cutoff, at_once, F, labels, by_closure))
    count, (lightest, heaviest) = len(sources), graph.weight_range
    # Near the limit of the number type, only a single search can tell overflow from no path.
    if inside(graph).numbers.tight or not count:
        return OneByOne(graph, cutoff, F)
    if lightest < 0:
        h = potentials(graph, sources) if count >= _REWEIGHTED else None
        if h is None:
            return OneByOne(graph, cutoff)
        rest = at_once, None, None, by_closure
        return Johnson(graph, cutoff, h, lambda other, far: choose(other, sources, far, *rest))
    if by_closure:
        return Dense(graph, cutoff)
    if F is None and labels is None and graph.n <= _TINY and count > 1:
        return Tiny(graph, cutoff)
    if cutoff is not None and count >= _SEVERAL and (size := _ball_size(graph, sources, cutoff)):
        return Balls(graph, cutoff, size)
    if labels is not None:
        return Labelled(graph, cutoff, labels)
    # A word reads every edge. A single search of a large graph skips most of them, by pulling.
    full_enough = min(count, at_once) >= (_SEVERAL if graph.nedges < 1 << 18 else 32)
    if lightest == heaviest and full_enough and not is_deep(graph) and depth(graph) <= 128:
        return Bits(graph, cutoff)
    if graph.n <= _CLOSED and _EDGE_STEPS * count * graph.nedges > graph.n**3:
        return Dense(graph, cutoff)
    if F is None and (is_known(factors_of, graph) or _repays_elimination(graph, count)):
        F = Factorization(graph, factors_of(graph))
    if F is not None and count >= _SEVERAL and can_sweep(factors_in(F)):
        return Sweeps(F, cutoff)
    return OneByOne(graph, cutoff, F if F is not None and factors_in(F).shrinks(graph) else None)


def _repays_elimination(graph: Graph, count: int) -> bool:
    if count >= (_REPAID if rounds_dominate(graph) else _REPAID_IF_SHALLOW):
        return True
    return count > 1 and count * depth(graph) > _LEVELS + graph.nedges / _EDGES_A_LEVEL


def _ball_size(graph: Graph, sources: np.ndarray, cutoff: float) -> int | None:
    """How many vertices a few of the sources reach on average, if that is a small share."""
    probes = sources[:: max(len(sources) // 8, 1)]
    D = balls(graph, probes, inside(graph).numbers.above(cutoff), len(probes) * graph.n / 128)
    return None if D is None else int(D.nvals) // len(probes)
