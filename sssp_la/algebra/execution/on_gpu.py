"""DAWN's two statements on a GPU: `visited(~visited) << any_pair(f @ A)`, and `v[f] = x`.

The kernels write the result themselves and apply the rule for closed vertices, so that only a few
counts reach the host. The counts, the choice of direction and the watchers are as on the CPU.
"""

from typing import Any

import numpy as np

from ... import tuning
from ...errors import not_on_gpu
from ...kernels.bits import group_count
from ...kernels.direction import Plan
from ...kernels.queue_forms import NOTHING
from ...results.laws import Laws
from .indexing import cells_of
from .operands import Operand, Spelling
from .product import check_operands, count_product, skip, write_watched
from .run import Run
from .selections import Selection
from .stores import Store
from .watchers import Statement
from .writing import Update, note_assignment


def multiply(
    update: Update, semiring: Laws, f: Selection, A: Operand, spelling: Spelling
) -> Selection:
    run, visited = update.target.run, update.target.values
    check_operands(run, f, A)
    if semiring.name != "any.pair":
        raise not_on_gpu(f"a product under {semiring.name}")
    if not update.fills_gaps or visited.dtype.kind != "b":
        raise not_on_gpu("a product that is not written as v(~v) << … for a Boolean vector v")
    if spelling.backward or type(A) is not Operand or A.edges is not run.edges:
        raise not_on_gpu("a backward product, or a product with another matrix than S.A,")
    found = f.packed if _is_on_gpu(f) else visited.frontier_of(f.cells)
    if not found.size:
        return skip(
            Update(update.target, None, "any")
        )  # With this accumulator, nothing is written.

    pulls = _pulls(run, found, spelling.matrix_first)
    plan = Plan(NOTHING if pulls else None, None, None)
    offered = f
    if run.is_traced:
        plan.closed = None if run.is_many else np.asarray(visited)
        offered = f if run.through is None else f.kept(run.through.may_leave(f.cells))
    result, scanned = visited.advance(found, pulls, run.d)
    run.counts.add_scanned(scanned)
    begins_round = f is not run.recent.frontier or update.target is run.recent.target
    count_product(update.target, f, found.size, begins_round)
    left = update.target, update.mask, update.accum
    right = semiring.name, semiring, f, offered, A, False
    return write_watched(update, Statement._make((*left, *right, plan, result, begins_round)))


def assign(store: Store, where: Any, value: Any) -> None:
    run, values = store.run, store.values
    run.check_not_ended()
    if not isinstance(where, Selection):
        where = Selection(store, np.unique(cells_of(run, where)))
    run.check_own(where)
    if values.dtype.kind == "b":
        if value is not True:
            raise not_on_gpu("assigning anything but True to a Boolean vector")
        values.mark(where.cells)
    elif not isinstance(value, int | float | np.number):
        raise not_on_gpu("assigning anything but a single number")
    elif _is_on_gpu(where):
        values.assign(where.packed, store.fitted_start(np.asarray(value)).item())
    else:
        values[where.cells] = store.fitted_start(np.asarray(value)).item()
    note_assignment(store, where)


def _is_on_gpu(f: Selection) -> bool:
    return hasattr(f.packed, "assign_to")


def _pulls(run: Run, found: Any, wants_pull: bool) -> bool:
    directions, A = run.directions, run.edges
    if directions.option != "auto" or wants_pull:
        return directions.option != "push"
    if run.is_many:
        return bool(found.edges > tuning.BOOLEAN_PULL_SHARE * A.nvals * group_count(run.shape[0]))
    is_large = found.size * A.widest >= directions.pushes_below
    return is_large and directions.pulls_boolean(A, found.size, found.edges)
