"""`v(mask, accum) << semiring(f @ A)`, from the statement to the kernel and back.

`multiply` takes these steps for every product:

1. `types` checks the vectors against the semiring, and gives a kernel.
2. If the graph has closed vertices, `closed` masks the frontier, and later the result.
3. `one_search` or `many_searches` chooses how to run the product, and calls the kernel.
4. The work is counted.
5. `writing` accumulates the result into the target, while any watchers look on.
"""

import math
from threading import get_ident

import numpy as np

from ...errors import ParameterError
from ...kernels.queue_forms import NOTHING
from ...results.laws import Laws
from . import closed, many_searches, one_search
from .operands import Operand, Spelling
from .run import Run
from .selections import Selection
from .stores import Store, as_type
from .types import new_kernel
from .watchers import Statement
from .writing import Update, note_assignment, write, write_product


def multiply(
    update: Update, semiring: Laws, f: Selection, A: Operand, spelling: Spelling
) -> Selection:
    """Run one product, and return the entries of the target that changed."""
    target = update.target
    run, source = target.run, f.store
    check_operands(run, f, A)
    key = semiring, spelling.matrix_first, source.kind, target.kind
    if (kernel := run.kernels.get(key)) is None:
        kernel = run.kernels[key] = new_kernel(semiring, spelling.matrix_first, source, target)

    masks = None if run.through is None else closed.permissions(target, A, spelling)
    offered = f if masks is None else closed.allowed_frontier(f, masks[0])
    begins_round = f is not run.recent.frontier or target is run.recent.target
    compute = many_searches.compute if A.is_for_many else one_search.compute
    if (outcome := compute(update, semiring, kernel, offered, A, spelling, begins_round)) is None:
        return skip(update)
    result, plan, A, size = outcome
    if masks is not None:
        result = closed.allowed_result(result, masks[1], target)

    count_product(target, f, size, begins_round)
    if run.counts.products < run.wake_at:
        return write_product(update, semiring, result)
    left = target, update.mask, update.accum
    right = kernel.name, semiring, f, offered, A, spelling.backward
    return write_watched(update, Statement._make((*left, *right, plan, result, begins_round)))


def accumulate(update: Update, f: Selection) -> Selection:
    """Run `v(mask, accum) << f`, which has no product, and return the entries that changed."""
    target, mask = update.target, update.mask
    target.run.check_own(f)
    target.run.check_not_ended()
    cells, values = f.entries()
    if target.values.dtype.kind == "b" and values.dtype.kind != "b":
        raise ParameterError(
            "mixed types: a Boolean vector cannot take numbers; write v[f] = True to mark the "
            "positions of a frontier"
        )
    if mask is not None:
        is_allowed = mask.allows(cells)
        cells, values = cells[is_allowed], values[is_allowed]
    changed = write(update, (cells, as_type(target, target.values.dtype, values)))
    note_assignment(target, changed)
    return changed


def count_product(target: Store, f: Selection, size: int, begins_round: bool) -> None:
    counts, recent = target.run.counts, target.run.recent
    counts.products += 1
    if begins_round:
        counts.rounds += 1
        counts.expansions += 0 if f.is_expanded else size
    recent.frontier, recent.target, f.is_expanded = f, target, True


def check_operands(run: Run, f: Selection, A: Operand) -> None:
    if run.thread == get_ident():
        if f.store.run is run and A.run is run:
            return
        raise ParameterError("a vector, frontier or matrix belongs to another search")
    raise ParameterError(
        "a product runs only inside its search's `with` block, on the thread that entered it, "
        "and before S.result()"
    )


def skip(update: Update) -> Selection:
    """There is nothing to walk, so the result is empty, and no product is run or counted."""
    target, accum = update.target, update.accum
    run, products = target.run, target.run.counts.products
    since, count = run.recent.skipped
    run.recent.skipped = products, count + 1 if since == products else 0
    if count > 8 * run.shape[1] + 1000:
        raise ParameterError("the loop has not converged: it goes on multiplying empty frontiers")
    if accum is not None:
        return Selection(target, NOTHING)
    changed = write(update, (NOTHING, np.empty(0, target.values.dtype)))
    note_assignment(target, changed)
    return changed


def write_watched(update: Update, statement: Statement) -> Selection:
    run = update.target.run
    products, watchers = run.counts.products, run.watchers
    for watcher in watchers:
        if products >= watcher.wake_at:
            watcher.computed(run, statement)
    changed = write_product(update, statement.laws, statement.result)
    wake_at = math.inf
    for watcher in watchers:
        if products >= watcher.wake_at:
            watcher.written(run, statement, changed)
        if watcher.wake_at < wake_at:
            wake_at = watcher.wake_at
    run.wake_at = wake_at
    return changed
