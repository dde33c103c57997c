"""What a trace implies about each step of a run on a small graph."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ..errors import ParameterError
from ..results.paths import ShortestPaths
from ..results.trace import Step, Trace
from .geometry import dense_weights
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
    #: The edges in the step's range of weights, and those of them that the product combined.
    band: np.ndarray
    relaxed: np.ndarray
    #: The edge that gave each vertex its present distance.
    tree: np.ndarray


def trace_of(result: Any) -> Trace:
    if not isinstance(result, ShortestPaths):
        raise ParameterError(f"expected the result of a run; got {type(result).__name__}")
    if result.trace is None:
        raise ParameterError(
            f"this result has no trace; call {result.stats.method} with trace=True"
        )
    return result.trace


def is_detailed(result: ShortestPaths) -> bool:
    """Whether the graph is small enough, and the trace full enough, to show every vertex.

    Elimination multiplies by its factors, so a picture of A would not explain its products.
    """
    small = trace_of(result)[-1].distances is not None and result.graph.n <= DETAILED
    return small and all(p.edges is None for step in trace_of(result) for p in step.products)


def frames(result: ShortestPaths) -> Iterator[Frame]:
    weights, everyone = dense_weights(result.graph), np.arange(result.graph.n)
    before, final = np.full(len(everyone), np.inf), np.zeros(len(everyone), bool)
    tree, preferred = np.zeros(weights.shape, bool), everyone[:, None] == result.parents
    for step in trace_of(result):
        assert step.distances is not None
        assert step.final is not None
        frontier, improved, masked, *fixed = (
            np.isin(everyone, [] if some is None else some)
            for some in (step.frontier, step.improved, step.masked, *step.final.values())
        )
        band = (step.weights[0] < weights) & (weights <= step.weights[1]) & (weights < np.inf)
        relaxed = band & frontier[:, None] & ~masked
        with np.errstate(over="ignore"):
            offers = np.where(relaxed, before[:, None] + weights, np.inf)
        best = relaxed if step.semiring == "any.pair" else relaxed & (offers == offers.min(0))
        winners = best & (everyone[:, None] == (best * (1 + preferred)).argmax(axis=0))
        tree, final = np.where(improved, winners, tree), np.any([final, *fixed], axis=0)
        product = np.full(len(everyone), np.inf) if step.product is None else step.product
        vectors = before, step.distances, product, frontier, improved, masked, final
        yield Frame(step, *vectors, band, relaxed, tree)
        before = step.distances
