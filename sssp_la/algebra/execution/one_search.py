"""How the product of a single search runs: which matrix it reads, and in which direction."""

from typing import Any

import numpy as np

from ...kernels.direction import PLAIN_PUSH, Plan, Relaxation, same_way
from ...kernels.vectors import VectorKernel
from ...results.laws import Laws
from .operands import Operand, Spelling
from .selections import Selection
from .stores import Store, as_type
from .writing import Update

#: The masked result, the plan, the matrix that was read, and the size of the frontier.
Outcome = tuple[Any, Plan, Operand, int]


def compute(
    update: Update,
    semiring: Laws,
    kernel: VectorKernel,
    f: Selection,
    A: Operand,
    spelling: Spelling,
    begins_round: bool,
) -> Outcome | None:
    """Compute the product under its mask. Return None if there is nothing to walk."""
    target, mask, backward = update.target, update.mask, spelling.backward
    run, at, source, lightest = target.run, f.cells, f.store.values, None
    relaxes = update.accum == "min" and semiring.is_min_plus
    if relaxes and f.store is target and f.own is None and run.never_gains:
        if (
            A.light is not None
            and source is run.d
            and mask is None
            and not (backward or run.rounds_up)
        ):
            A, lightest = A.stand_in(at)
    elif kernel.reads_values:
        at, source = _offers(f, kernel, target)
    elif f.own is not None:
        at = at.copy()  # GraphBLAS may sort the positions, which would part them from the values.
    edges = A.edges_for(kernel, backward)
    if not len(at) or (not edges.nvals and run.edges.nvals):
        return None

    closed = None if mask is None else mask.closed()
    wants_pull, last = spelling.matrix_first and not backward, run.recent.plan
    if not begins_round and last is not None and last[0] is edges and last[1].closed is closed:
        plan = same_way(last[1], last[2], edges)
    elif wants_pull or len(at) * edges.widest >= run.directions.pushes_below:
        least = edges.lightest if lightest is None else lightest
        infinity = None if run.numbers.tight or edges.lightest < 0 else target.zero
        relaxation = Relaxation(source, target.values, least, infinity) if relaxes else None
        plan = run.directions.choose(at, edges, closed, wants_pull, kernel.add == "any", relaxation)
    else:
        plan = PLAIN_PUSH if closed is None else Plan(None, None, closed)

    result = kernel.multiply(
        at, source, edges, plan, target.values if relaxes and not run.is_traced else None
    )
    if run.rounds_up and semiring.is_min_plus and kernel.dtype.kind == "f":
        result = result[0], np.nextafter(result[1], np.inf)
    if plan.scanned is None:
        run.counts.add_push(edges, at)
    else:
        run.counts.add_scanned(plan.scanned)
    may_repeat = closed is not None and closed is not target.values and len(at) == len(f.cells)
    run.recent.plan = (edges, plan, kernel.reached) if may_repeat else None
    return result, plan, A, len(at)


def offered_entries(
    f: Selection, kernel: VectorKernel, target: Store
) -> tuple[np.ndarray, np.ndarray]:
    """The cells of f that have a value, and those values in the kernel's type."""
    cells, values = f.entries()
    is_ready = values.dtype == kernel.dtype and f.own is None
    return cells, values if is_ready else as_type(target, kernel.dtype, values)


def _offers(f: Selection, kernel: VectorKernel, target: Store) -> tuple[np.ndarray, np.ndarray]:
    """The positions of f that have a value, and a full array that holds those values."""
    at, values = offered_entries(f, kernel, target)
    if f.own is None and f.store.values.dtype == kernel.dtype:
        return at, f.store.values
    source = np.empty(len(f.store.values), kernel.dtype)
    source[at] = values
    return at, source
