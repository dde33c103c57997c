"""What a trace implies about each step of a run on a small graph."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ..errors import ParameterError
from ..graph import Graph
from ..results.laws import TWINS
from ..results.paths import ShortestPaths, answer_of
from ..results.trace import Step, Trace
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
    #: What has been in a frontier, this step's included.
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

    @property
    def entries(self) -> np.ndarray:
        """Where the product has an entry."""
        return np.asarray(self.relaxed.any(axis=0))

    @property
    def is_boolean(self) -> bool:
        """Whether the product asks only where the entries are."""
        return self.step.semiring.endswith(".pair")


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


def values_of(result: ShortestPaths) -> np.ndarray:
    """The result as floats, with the semiring's zero where there is no route."""
    answer = answer_of(result)
    return np.where(answer.reached, answer.d, np.float64(answer.query.semiring.zero))


def parents_of(result: ShortestPaths) -> np.ndarray:
    """Where the sum selects no route, no vertex has a parent."""
    return result.parents if answer_of(result).query.semiring.selects else np.full(len(result), -1)


def closing(result: ShortestPaths) -> list[Step]:
    """One more step, if the result may leave out values that the last round still had."""
    query, last = answer_of(result).query, trace_of(result)[-1]
    if (query.targets if query.never_gains else query.cutoff) is None:
        return []
    step = Step(last.round, "")
    if last.distances is None:
        return [step]
    kept = replace(step, distances=values_of(result), final={})
    return [] if np.array_equal(last.distances, values_of(result)) else [kept]


def frames(result: ShortestPaths) -> Iterator[Frame]:
    """One for each step of the trace, and one for any `closing` step."""
    laws, n = answer_of(result).query.semiring, result.graph.n
    A, everyone = dense_weights(answer_of(result).query.graph, is_weighted(result)), np.arange(n)
    nothing, preferred = np.full(n, float(laws.zero)), everyone[:, None] == parents_of(result)
    before, final, tree = nothing, np.zeros(n, bool), np.zeros((n, n), bool)
    explored, (carried, lengths) = final, np.zeros((2, n, n))
    for step in [*(_led_by_d(step, A) for step in trace_of(result)), *closing(result)]:
        assert step.distances is not None
        assert step.final is not None
        frontier, improved, masked, *fixed = (
            np.isin(everyone, [] if some is None else some)
            for some in (step.frontier, step.improved, step.masked, *step.final.values())
        )
        offered, product, weights = _operands(step, A, nothing)
        if step.products and step.products[0].edges is not None and laws.is_min_plus:
            frontier &= offered < np.inf  # a vertex closed to through traffic offers nothing
        band = (step.weights[0] < weights) & (weights <= step.weights[1]) & (weights < np.inf)
        relaxed = band & frontier[:, None] & ~masked
        won = _winners(step, offered, weights, relaxed, preferred) & improved
        reached = step.distances != laws.zero
        tree = np.where(improved, won, tree) & reached & laws.selects
        final = np.any([final, *fixed], axis=0) & reached
        explored = explored | frontier
        vectors = before, step.distances, product, frontier, improved, masked, final, explored
        sent = np.where(relaxed, offered[:, None], carried), np.where(relaxed, weights, lengths)
        yield Frame(step, *vectors, offered, weights, band, relaxed, won, tree, *sent)
        carried, lengths = np.where(won, sent[0], carried), np.where(won, sent[1], lengths)
        before = step.distances


def _led_by_d(step: Step, A: np.ndarray) -> Step:
    """Of several products with one matrix, the picture is of the one that writes to d."""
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
    """The edge that the sum selects in each column, or all of them if it adds them up."""
    add, _, multiply = step.semiring.partition(".")
    if add in ("", "plus"):
        return relaxed
    best = relaxed
    if multiply != "pair":
        with np.errstate(over="ignore", invalid="ignore"):
            sides = {"first": offered[:, None], "second": weights}
            terms = sides[multiply] if multiply in sides else TWINS[multiply](*sides.values())
        terms = terms * (-1 if add == "max" else 1)
        best = relaxed & (terms == np.where(relaxed, terms, np.inf).min(axis=0))
    chosen: np.ndarray = np.arange(len(best))[:, None] == (best * (1 + preferred)).argmax(axis=0)
    return best & chosen


def levels(result: ShortestPaths) -> dict[str, np.ndarray]:
    """The vertices of each level that the run pulled into, top first, if it has such levels."""
    everyone = np.arange(result.graph.n)
    masks = [step.masked for step in trace_of(result) if step.mask == "level" and step.phase]
    found = [np.setdiff1d(everyone, masked) for masked in masks if masked is not None]
    if not found:
        return {}
    named = {f"level {len(found) - k}": level for k, level in enumerate(found)}
    return {"core": np.setdiff1d(everyone, np.concatenate(found)), **named}
