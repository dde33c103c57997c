"""The automatic choice of a method for one search.

`_attempts` lists the methods to try, from cheap facts about the graph's weights and shape. Those
facts can mislead, so every attempt but the last has a judge: a function that looks at the counts of
the running search, and may give the search up. The next attempt then starts from the beginning.
Judges read counts and never a clock, so the same calls always make the same choices.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from time import perf_counter
from typing import Any, NamedTuple

from .. import tuning
from ..algebra.judge import Judge, Losing, Work, judged_by
from ..algorithms.bellman_ford import bellman_ford
from ..algorithms.dawn import dawn
from ..algorithms.delta_star_stepping import delta_star_stepping
from ..algorithms.delta_stepping import delta_stepping
from ..algorithms.eic import eic
from ..algorithms.rho_stepping import rho_stepping
from ..algorithms.topological_order import topological_order
from ..analysis.defaults import has_no_scale, is_classroom
from ..analysis.reach import reaches_cycle
from ..analysis.shape import is_shallow, is_thin, rounds_dominate
from ..analysis.weight_ranges import bands_of
from ..elimination.factorization import factorize
from ..elimination.factors import can_prune, factors_of
from ..graph import Graph, fact, inside, is_known
from ..results.paths import ShortestPaths
from ..results.query import Query, checked_threads
from ..threads import thread_limit

#: A shallow graph should need no more than this many rounds.
_FEW_ROUNDS = 128
#: The smallest elimination costs as much as this many rounds.
_ROUNDS = 512
#: A search is repeating itself once it has read the whole graph this many times.
_READS = 8


class Attempt(NamedTuple):
    solve: Callable[..., ShortestPaths]
    reason: str
    #: Says when to give the method up. The last attempt has no judge.
    judge: Judge | None = None


@dataclass
class _Experience:
    """What earlier searches of a graph have shown."""

    searches: int = 0
    #: Whether a method for shallow graphs was given up after it had done much work.
    outran_estimate: bool = False
    #: Whether a search was given up for elimination, and the factors turned out to help.
    needs_factors: bool = False


@fact
def _experience(graph: Graph) -> _Experience:
    return _Experience()


@fact
def factors_pay(graph: Graph) -> bool:
    """Whether searches are quicker on the graph's factors than on the graph itself.

    Finding out factorizes the graph. So only `prepare` and a search that has been given up call
    this directly, and other callers first check that the answer is already known.
    """
    if inside(graph).edges.is_shared:
        return False
    return factors_of(graph).shrinks(graph) or can_prune(graph)


def solve(graph: Graph, s: Any, options: Any, is_factored: bool) -> ShortestPaths:
    """Run the attempts in turn, until one is not given up."""
    began, story = perf_counter(), ""
    threads = checked_threads(options.get("threads"))
    attempts = _attempts(graph, s, options)
    if options.get("unweighted"):
        attempts = iter([Attempt(dawn, "every edge counts as 1")])
    elif is_factored:
        attempts = iter([Attempt(_by_factors, "the argument is a factorization")])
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
    """Yield the methods to try, in order. The code after a `yield` runs only if that one fails."""
    lightest, heaviest = graph.weight_range
    if lightest < 0:
        yield Attempt(bellman_ford, "some weights are negative", _repeats_on_a_dag(graph, s))
        yield Attempt(topological_order, "the graph has no cycle, so one pass will do")
    is_whole = options.get("targets") is None and options.get("cutoff") is None
    past, is_used = _experience(graph), inside(graph).used or is_known(bands_of, graph)
    pays = is_known(factors_pay, graph) and factors_pay(graph)
    if past.needs_factors or (pays and (is_whole or factors_of(graph).shrinks(graph))):
        yield Attempt(_by_factors, "the graph has been factorized")
    if lightest < heaviest and is_shallow(graph) and not past.outran_estimate:
        judge, past.searches = partial(_is_not_shallow, graph, past), past.searches + 1
        if is_used and graph.nedges >= tuning.EIC_FROM_EDGES:
            reason = "few rounds reach all vertices, and sorting the edges into bands pays on reuse"
            yield Attempt(_by_windows(graph, past.searches, options), reason, judge)
        elif not has_no_scale(graph):
            reason = "a few large rounds reach all vertices, and little is worth preparing yet"
            yield Attempt(delta_stepping, reason, judge)
    stepping = _for_any(graph)
    may_factorize = not (is_classroom(graph) or inside(graph).edges.is_shared)
    if may_factorize and not is_known(factors_pay, graph):
        yield Attempt(*stepping, _repays_elimination(graph, is_whole))
        # Eliminating a long tail removes few edges, but it removes many vertices and many rounds.
        eliminated = graph.n - factors_of(graph).core.n
        past.needs_factors = factors_pay(graph) or eliminated > min(graph.n / 2, _ROUNDS)
        if past.needs_factors:
            yield Attempt(_by_factors, "elimination needs few rounds, so the graph was factorized")
    yield Attempt(*stepping)


def _by_equal_weights(graph: Graph, s: Any, **options: Any) -> ShortestPaths:
    direction = options.pop("direction", None) or "auto"
    return dawn(graph, s, direction, **options | {"unweighted": False})


def _by_windows(graph: Graph, searches: int, options: Any) -> Callable[..., ShortestPaths]:
    """Return EIC, without pulls on the first searches, which spares them building the transpose.

    The bands and the transpose each cost about as much as a search or two, so different searches
    build them.
    """
    may_pull = searches > 2 or inside(graph).edges.has_transpose
    return eic if may_pull or options.get("direction") == "pull" else partial(eic, pull=False)


def _for_any(graph: Graph) -> tuple[Any, str]:
    """Return a method that copes with any shape of graph, and the reason for choosing it."""
    lightest, heaviest = graph.weight_range
    if lightest == heaviest:
        return _by_equal_weights, "all weights are equal"
    if has_no_scale(graph):
        return rho_stepping, "the weights span many powers of ten, so no one delta fits"
    if is_shallow(graph):
        return rho_stepping, "the search may need many rounds, so its steps adapt as it runs"
    if not rounds_dominate(graph):
        return delta_star_stepping, "searches spread slowly, so nearly every edge must be read"
    return delta_star_stepping, "the graph is small or has long paths, so few rounds matter most"


def _is_not_shallow(graph: Graph, past: _Experience, work: Work) -> bool:
    """Give up a method for shallow graphs if the search takes too many rounds or expansions.

    A search of many small rounds has cost little, so it is given up early, and the method is tried
    again next time. After a costly failure, later searches of the graph skip the method.
    """
    if work.rounds > _ROUNDS or work.expansions > _READS * graph.n:
        past.outran_estimate = True
        return True
    return work.rounds > _FEW_ROUNDS and work.scanned < tuning.ROUND_COST * work.rounds


def _repays_elimination(graph: Graph, is_whole: bool) -> Judge:
    """Return a judge that gives a search up when factorizing the graph is likely to be cheaper.

    That is so if the search keeps expanding the same vertices, if it has already cost about half as
    much as elimination, or if the rounds that it still needs would cost more than that. The last
    test needs `is_whole`, which says that no target or cutoff can end the search early.
    """
    cost_in_rounds = _ROUNDS + tuning.ELIMINATION_EDGE_COST * graph.nedges / tuning.ROUND_COST
    next_look = _FEW_ROUNDS + graph.nedges / 4096

    def judge(work: Work) -> bool:
        nonlocal next_look
        if work.rounds > _ROUNDS / 2 and work.expansions > _READS * graph.n:
            return True
        if work.rounds + work.scanned / tuning.ROUND_COST > cost_in_rounds:
            return True
        if not is_whole or work.rounds < next_look:
            return False
        next_look *= 1.25
        # Estimate the rounds that the waiting vertices alone will need, at the rate so far.
        reached, settled = work.census()
        if work.rounds * (reached - settled) / max(settled, 1) > _ROUNDS + cost_in_rounds:
            return True
        # In a graph of chains and narrow strips, rounds stay small, so the rate so far predicts
        # the rounds that are needed to read all the edges.
        to_come = work.rounds * graph.nedges / max(work.scanned, 1)
        return to_come > _ROUNDS + cost_in_rounds and is_thin(graph)

    return judge


def _repeats_on_a_dag(graph: Graph, s: Any) -> Judge:
    """Return a judge that gives Bellman-Ford up if it repeats itself and no cycle is reachable.

    The judge looks for a cycle only once, after the search has read each edge many times.
    """
    has_looked = False

    def judge(work: Work) -> bool:
        nonlocal has_looked
        if has_looked or work.scanned < _READS * graph.nedges + 64 * tuning.ROUND_COST:
            return False
        has_looked = True
        return not reaches_cycle(Query.checked(graph, s, {}))

    return judge
