"""What a trace implies about each step of a run on a small graph."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ..errors import NegativeCycleError, ParameterError, SSSPError
from ..graph import Graph
from ..results.laws import Laws
from ..results.paths import ShortestPaths, answer_of
from ..results.trace import Step, Trace
from .reference import Reference, extended, values_of
from .shapes import DETAILED


class Frame(NamedTuple):
    """A step, with its sets as Boolean vectors and its edges as Boolean matrices."""

    step: Step
    before: np.ndarray
    after: np.ndarray
    product: np.ndarray
    frontier: np.ndarray
    improved: np.ndarray
    masked: np.ndarray
    final: np.ndarray
    #: The vertices that have been in a frontier, in this step or an earlier one.
    explored: np.ndarray
    #: The operand's values, and the matrix that they met, with `inf` where there is no edge.
    offered: np.ndarray
    weights: np.ndarray
    #: The edges in the step's range of weights, those of them that the product combined, and
    #: those of these that changed d.
    band: np.ndarray
    relaxed: np.ndarray
    won: np.ndarray
    #: The edge that gave each vertex its present value, where the sum selects one.
    tree: np.ndarray
    #: For each edge that is relaxed or in the tree, the value that it took on, and its weight.
    carried: np.ndarray
    lengths: np.ndarray
    #: Where d got worse or lost its entry.
    worse: np.ndarray
    #: Where d differs from the true value, although it was declared final or the search has ended.
    wrong: np.ndarray
    #: The vertices whose latest value has not been in a frontier, before and after the step.
    waited: np.ndarray
    waiting: np.ndarray
    #: The edges whose offers would have improved d, if the mask had allowed them.
    refused: np.ndarray
    is_last: bool

    @property
    def entries(self) -> np.ndarray:
        """Where the product has an entry."""
        return np.asarray(self.relaxed.any(axis=0))

    @property
    def is_boolean(self) -> bool:
        """Whether the product asks only where the entries are."""
        return self.step.semiring.endswith(".pair")


def passed_over(frame: Frame, laws: Laws) -> np.ndarray:
    """Where a wrong accumulator has kept the old value of d, although the product is better."""
    first = next(iter(frame.step.products), None)
    if first is None or first.target != "d" or first.accumulator in ("", laws.add):
        return np.zeros(len(frame.after), bool)
    is_kept = frame.entries & (frame.before == frame.after) & (frame.after != laws.zero)
    is_comparable = laws.selects and first.semiring == laws.name
    return np.asarray(is_kept & laws.beats(frame.product, frame.after) & is_comparable)


def run_of(given: Any) -> Any:
    """The unfinished result behind a `NegativeCycleError` or its trace, or else what was given."""
    if isinstance(given, NegativeCycleError):
        if given.trace is None:
            raise ParameterError("this error has no trace; run a single search with trace=True")
        given = given.trace
    return given.unfinished if isinstance(given, Trace) and given.unfinished is not None else given


def trace_of(result: Any) -> Trace:
    if not isinstance(result, ShortestPaths):
        raise ParameterError(f"expected the result of a run; got {type(result).__name__}")
    if result.trace is None:
        raise ParameterError(
            f"this result has no trace; call {result.stats.method} with trace=True"
        )
    return result.trace


def checked_step(step: Any, count: int) -> int:
    whole = isinstance(step, int | np.integer) and not isinstance(step, bool)
    if not (whole and -count <= step < count):
        raise ParameterError(f"step must be a whole number from 0 to {count - 1}; got {step!r}")
    return int(step) % count


def is_detailed(result: ShortestPaths) -> bool:
    """Whether the graph is small enough, and the trace full enough, to show every number."""
    trace = trace_of(result)
    small = trace[-1].distances is not None and result.graph.n <= DETAILED
    return small and all(p.offered is not None for step in trace for p in step.products)


def dense_weights(graph: Graph, weighted: bool = True) -> np.ndarray:
    """A as floats, `inf` where there is no edge."""
    entries, weights = graph.to_scipy().tocoo(), np.full((graph.n, graph.n), np.inf)
    weights[entries.row, entries.col] = entries.data if weighted else 1
    return weights


def is_weighted(result: ShortestPaths) -> bool:
    query = answer_of(result).query
    return not query.hops and query.semiring.multiply not in ("pair", "first")


def parents_of(result: ShortestPaths) -> np.ndarray:
    """The parents of a result. There are none under a sum over routes, or if d fits no routes."""
    try:
        return result.parents
    except SSSPError:
        return np.full(len(result), -1)


def is_restart(step: Step) -> bool:
    """Whether the step gives d its starting values. Step 0 does so too."""
    return step.formula.startswith("d⟨s⟩")


def closing(result: ShortestPaths) -> list[Step]:
    """One more step, to show a route, a negative cycle, or a cutoff that is applied at the end."""
    query, last = answer_of(result).query, trace_of(result)[-1]
    is_due = query.targets is not None or last.cycle is not None
    if not is_due and (query.never_gains or query.cutoff is None):
        return []
    step = Step(last.round, "")
    if last.distances is None:
        return [step]
    kept = replace(step, distances=values_of(result), final={})
    return [kept] if is_due or not np.array_equal(last.distances, values_of(result)) else []


def frames(result: ShortestPaths) -> Iterator[Frame]:
    """Yield a frame for each step of the trace, and another for any `closing` step."""
    query, n, reference = answer_of(result).query, result.graph.n, Reference(result)
    A, everyone, laws = (
        dense_weights(query.graph, is_weighted(result)),
        np.arange(n),
        query.semiring,
    )
    may_leave, may_enter = query.rule.may_leave(everyone), query.rule.may_enter(everyone)
    nothing, preferred = np.full(n, float(laws.zero)), everyone[:, None] == parents_of(result)
    before, final, tree = nothing, np.zeros(n, bool), np.zeros((n, n), bool)
    explored, waited, (carried, lengths) = final, final, np.zeros((2, n, n))
    steps = [*(_led_by_d(step, A) for step in trace_of(result)), *closing(result)]
    for step in steps:
        assert step.distances is not None
        assert step.final is not None
        frontier, improved, masked, *fixed = (
            np.isin(everyone, [] if some is None else some)
            for some in (step.frontier, step.improved, step.masked, *step.final.values())
        )
        offered, product, weights = _operands(step, A, nothing)
        if step.products and step.products[0].edges is not None and laws.is_min_plus:
            frontier &= offered < np.inf  # a vertex closed to through traffic offers nothing
        if is_restart(step):
            final = explored = waited = np.zeros(n, bool)
        band = (step.weights[0] < weights) & (weights <= step.weights[1]) & (weights < np.inf)
        # A product drops its offers to a closed source, unless it is one of elimination's.
        sent_on = band & frontier[:, None] & (may_enter | (product != laws.zero))
        relaxed, after = sent_on & ~masked, step.distances
        won = _winners(step, offered, weights, relaxed, preferred) & improved
        if laws.selects and not step.semiring.endswith(".pair"):
            won &= product == after  # The loop may have assigned another value since.
        reached = after != laws.zero
        worse = laws.beats(before, after) & laws.selects & bool(step.products)
        tree = np.where(improved | worse, won, tree) & reached & laws.selects
        final = np.any([final, *fixed], axis=0) & reached
        explored = explored | frontier
        waiting = ((waited & ~frontier) | improved | worse) & reached & may_leave
        wrong = final & reference.differs(after)
        if step is steps[-1]:
            wrong |= reference.errors
        refused = sent_on & masked & _gains(result, step, offered, weights)
        checks: Any = worse, wrong, waited, waiting, refused, step is steps[-1]
        vectors = before, after, product, frontier, improved, masked, final & ~wrong, explored
        sent = np.where(relaxed, offered[:, None], carried), np.where(relaxed, weights, lengths)
        yield Frame(step, *vectors, offered, weights, band, relaxed, won, tree, *sent, *checks)
        carried, lengths = np.where(won, sent[0], carried), np.where(won, sent[1], lengths)
        before, waited = after, waiting


def _gains(result: ShortestPaths, step: Step, offered: np.ndarray, weights: np.ndarray) -> Any:
    """Which edges offer more than d holds after the step, if its product is one that improves d."""
    query, after = answer_of(result).query, step.distances
    laws = query.semiring
    if not laws.selects or step.semiring != laws.name or step.products[0].target != "d":
        return False
    if step.mask == "level":  # Elimination reaches the other vertices in their own stages.
        return False
    assert after is not None
    offers = extended(laws.multiply, offered[:, None], weights)
    gains = laws.beats(offers, after) & ~np.isclose(offers, after, 1e-9, 0)
    return gains if query.cutoff is None else gains & ~laws.beats(query.cutoff, offers)


def _led_by_d(step: Step, A: np.ndarray) -> Step:
    """If a step has several products with one matrix, put first the one that writes to d."""
    main = next((p for p in step.products if p.before is None), None)
    if main is None or main is step.products[0] or main.matrix != step.products[0].matrix:
        return step
    assert main.result is not None
    absent = ~np.isfinite(main.result) | (main.semiring.endswith("times") & (main.result == 0))
    masked = np.flatnonzero(absent & np.isfinite(A[step.frontier]).any(axis=0) & bool(main.mask))
    products = main, *(p for p in step.products if p is not main)
    return replace(step, products=products, semiring=main.semiring, masked=masked)


def _operands(step: Step, A: np.ndarray, nothing: np.ndarray) -> tuple[np.ndarray, ...]:
    """What the step's first product was offered, what it gave, and its matrix."""
    if not step.products:
        return nothing, nothing, A
    first = step.products[0]
    assert first.offered is not None
    assert first.result is not None
    if first.edges is not None:
        tails, heads, weights = first.edges
        A = np.full(A.shape, np.inf)
        np.minimum.at(A, (tails, heads), weights)
        np.fill_diagonal(A, np.inf)  # a closure's empty routes are no edges
    return first.offered, first.result, A


def _winners(
    step: Step, offered: np.ndarray, weights: np.ndarray, relaxed: np.ndarray, preferred: np.ndarray
) -> np.ndarray:
    """The edge that wins each column, or all relaxed edges if the semiring adds them up."""
    add, _, multiply = step.semiring.partition(".")
    if add in ("", "plus"):
        return relaxed
    best = relaxed
    if multiply != "pair":
        terms = extended(multiply, offered[:, None], weights) * (-1 if add == "max" else 1)
        best = relaxed & (terms == np.where(relaxed, terms, np.inf).min(axis=0))
    chosen: np.ndarray = np.arange(len(best))[:, None] == (best * (1 + preferred)).argmax(axis=0)
    return best & chosen


def levels(result: ShortestPaths) -> dict[str, np.ndarray]:
    """The vertices of elimination's core and of each stage, top first. Other runs have none."""
    everyone = np.arange(result.graph.n)
    masks = [step.masked for step in trace_of(result) if step.mask == "level" and step.phase]
    found = [np.setdiff1d(everyone, masked) for masked in masks if masked is not None]
    if not found:
        return {}
    named = {f"stage {len(found) - k}": level for k, level in enumerate(found)}
    return {"core": np.setdiff1d(everyone, np.concatenate(found)), **named}
