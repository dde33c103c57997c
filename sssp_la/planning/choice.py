"""The automatic choice: a method for the graph, and another if that one turns out to be losing."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from time import perf_counter
from typing import Any, NamedTuple, Unpack

from ..algebra import Search, min_plus
from ..algebra.judge import Judge, Losing, judged_by
from ..algebra.matrices import bands_of
from ..algorithms.bellman_ford import bellman_ford
from ..algorithms.dawn import dawn, search_levels
from ..algorithms.delta_star_stepping import delta_star_stepping
from ..algorithms.delta_stepping import delta_stepping
from ..algorithms.eic import eic
from ..algorithms.rho_stepping import rho_stepping
from ..algorithms.topological import topological_order
from ..analysis.defaults import has_no_scale, is_classroom
from ..analysis.reach import has_cycle, reachable
from ..analysis.shape import is_shallow, is_thin, rounds_dominate
from ..elimination.factorization import factorize
from ..elimination.factors import factors_of
from ..elimination.pruning import detours_of
from ..graph import Graph, fact, inside, is_known
from ..graph.through import opened
from ..results.paths import ShortestPaths
from ..results.query import Options, Query, checked_threads
from ..threads import thread_limit

#: In edges scanned: the fixed cost of a round, and about half that of eliminating an edge.
_A_ROUND, _ELIMINATION = 1000, 32
#: A shallow graph should need no more than the first number of rounds. The smallest elimination
#: costs as much as the second.
_FEW_ROUNDS, _ROUNDS = 128, 512
#: A search is repeating itself once it has read the graph this many times.
_READS = 8
#: With fewer edges than this, the rounds that `eic` adds cost more than the edges that it skips.
_BANDS = 1 << 18


class Attempt(NamedTuple):
    solve: Callable[..., ShortestPaths]
    reason: str
    #: Says when to give it up. The last attempt has none.
    judge: Judge | None = None


@dataclass
class _Experience:
    """What earlier searches of a graph have shown."""

    searches: int = 0
    outran_estimate: bool = False
    #: Whether a search that was losing has made factors that help.
    needs_factors: bool = False


@fact
def _experience(graph: Graph) -> _Experience:
    return _Experience()


@fact
def factors_pay(graph: Graph) -> bool:
    """Asking this factorizes the graph, so only `prepare` and a losing search ask first."""
    if inside(graph).edges.is_shared:
        return False
    F = factors_of(opened(graph))
    return F.shrinks(graph) or detours_of(opened(graph)) is not None


def solve(graph: Graph, s: Any, options: Any, is_factored: bool) -> ShortestPaths:
    """Run the attempts in turn, until one is not given up."""
    began, story = perf_counter(), ""
    threads = checked_threads(options.get("threads"))
    attempts = _attempts(graph, s, options)
    if is_factored:
        attempts = iter([Attempt(_by_factors, "it is a factorization")])
    while True:
        with thread_limit(threads):
            attempt = next(attempts)
        try:
            with judged_by(attempt.judge):
                result = attempt.solve(graph, s, **options)
        except Losing as losing:
            story += f"{losing}; "
            continue
        result.stats.reason = story + attempt.reason
        if story:
            result.stats.seconds = perf_counter() - began
        return result


def _by_factors(graph: Graph, s: Any, **options: Any) -> ShortestPaths:
    return factorize(graph).solve(s, **options)


def _attempts(graph: Graph, s: Any, options: Any) -> Iterator[Attempt]:
    """Each is asked for only when the one before has lost."""
    lightest, heaviest = graph.weight_range
    if lightest < 0:
        yield Attempt(bellman_ford, "some weights are negative", _repeats_on_a_dag(graph, s))
        yield Attempt(topological_order, "the graph has no cycle, so one pass will do")
    is_whole = options.get("targets") is None and options.get("cutoff") is None
    past, is_used = _experience(graph), inside(graph).used or is_known(bands_of, graph)
    pays = is_known(factors_pay, graph) and factors_pay(graph)
    if past.needs_factors or (pays and (is_whole or factors_of(opened(graph)).shrinks(graph))):
        yield Attempt(_by_factors, "the graph has been factorized")
    if lightest < heaviest and is_shallow(graph) and not past.outran_estimate:
        judge, past.searches = partial(_is_not_shallow, graph, past), past.searches + 1
        if is_used and graph.nedges >= _BANDS:
            reason = "the graph is shallow and has been used before, so weight bands pay"
            yield Attempt(_by_windows(graph, past.searches, options), reason, judge)
        elif not has_no_scale(graph):
            reason = "the graph is shallow, and weight bands would not pay yet"
            yield Attempt(delta_stepping, reason, judge)
    stepping = _for_any(graph)
    may_factorize = not (is_classroom(graph) or inside(graph).edges.is_shared)
    if may_factorize and not is_known(factors_pay, graph):
        yield Attempt(*stepping, partial(_repays_elimination, graph, is_whole))
        # A long tail goes with few edges, but with many vertices.
        past.needs_factors = factors_pay(graph) or 2 * factors_of(opened(graph)).core.n < graph.n
        if past.needs_factors:
            yield Attempt(_by_factors, "elimination needs few rounds, so the graph was factorized")
    yield Attempt(*stepping)


def _by_windows(graph: Graph, searches: int, options: Any) -> Callable[..., ShortestPaths]:
    """The bands and the transpose each cost a search or two, so they are built one at a time."""
    may_pull = searches > 2 or inside(graph).edges.has_transpose
    return eic if may_pull or options.get("direction") == "pull" else partial(eic, pull=False)


def _for_any(graph: Graph) -> tuple[Any, str]:
    lightest, heaviest = graph.weight_range
    if lightest == heaviest:
        return _by_levels, "all weights are equal"
    if has_no_scale(graph):
        return rho_stepping, "the weights span many powers of ten, so no one delta fits"
    if is_shallow(graph):
        return rho_stepping, "the graph is less shallow than it looks, so steps follow the run"
    if not rounds_dominate(graph):
        return delta_star_stepping, "searches spread slowly, so nearly every edge must be read"
    return delta_star_stepping, "the graph is small or deep, so rounds are the cost"


def _is_not_shallow(
    graph: Graph, past: _Experience, rounds: int, expansions: int, scanned: int
) -> bool:
    """A search that has read little is cheap to give up. A costly mistake is not made again."""
    if rounds > _ROUNDS or expansions > _READS * graph.n:
        past.outran_estimate = True
        return True
    return rounds > _FEW_ROUNDS and scanned < _A_ROUND * rounds


def _repays_elimination(
    graph: Graph, is_whole: bool, rounds: int, expansions: int, scanned: int
) -> bool:
    """Whether the search repeats itself, has cost half an elimination, or has far to crawl."""
    if rounds > _ROUNDS / 2 and expansions > _READS * graph.n:
        return True
    if _A_ROUND * (rounds - _ROUNDS) + scanned > _ELIMINATION * graph.nedges:
        return True
    if not is_whole or rounds < _FEW_ROUNDS + graph.nedges / 4096:
        return False
    to_come = rounds * graph.nedges / max(scanned, 1)
    return to_come > 2 * _ROUNDS + _ELIMINATION * graph.nedges / _A_ROUND and is_thin(graph)


def _repeats_on_a_dag(graph: Graph, s: Any) -> Judge:
    """Looks for a cycle only once, and only when Bellman-Ford has read each edge many times."""
    has_looked = False

    def judge(rounds: int, expansions: int, scanned: int) -> bool:
        nonlocal has_looked
        if has_looked or scanned < _READS * graph.nedges + 64 * _A_ROUND:
            return False
        has_looked, A = True, inside(graph).edges
        return not has_cycle(A, reachable(A, Query.checked(graph, s, {}).sources))

    return judge


def _by_levels(graph: Graph, s: Any, **options: Unpack[Options]) -> ShortestPaths:
    with Search(graph, s, min_plus, name=dawn.__name__, **options) as S:
        search_levels(S, weight=graph.weight_range[0])
        return S.result({"direction": S.direction})
