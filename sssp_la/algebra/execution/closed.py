"""Applies the rule for closed vertices to a product. No kernel on the CPU knows about the rule.

`graph/through` defines the rule as two masks. One mask takes entries out of the frontier before the
product, and the other takes entries out of the result. A frontier or a result that is stored as a
full block or as bits keeps that form, so closed vertices do not change which kernel runs.
"""

from typing import Any

from ...graph.through import Permission
from ...kernels.bits import Words
from ...kernels.blocks import Block, Flags
from ...kernels.tables import Full
from .many_searches import Routes
from .operands import Operand, Spelling
from .selections import Everything, Packed, Selection
from .stores import Store


def permissions(target: Store, A: Operand, spelling: Spelling) -> tuple[Permission, Permission]:
    """Return the mask for the frontier of a product into `target`, and the mask for its result.

    A backward product carries values from the heads of edges to their tails, so the masks change
    places. They keep their places in two cases. A backward product into d is an ordinary search of
    the reversed graph. And a product `F @ G.T` of two frontiers joins routes, of which F holds the
    first parts, as it does in a forward product.
    """
    rule = target.run.through
    assert rule is not None
    if spelling.backward and target.values is not target.run.d and not isinstance(A, Routes):
        return rule.may_enter, rule.may_leave
    return rule.may_leave, rule.may_enter


def allowed_frontier(f: Selection, allows: Permission) -> Selection:
    """Return the part of the frontier f that the mask allows."""
    store, packed = f.store, f.packed
    if type(packed) is Words:
        return Packed(store, packed.allowed_by(allows))
    if type(packed) is Flags:
        flags = packed.block
        kept = Block(flags.vertex, flags.row, flags.values & allows.block[flags.place])
        return Packed(store, Flags(kept, f.run.shape[1]))
    if type(packed) is Everything and f.run.is_many and isinstance(store.values.form, Full):
        whole = Block(0, 0, packed.block().copy())
        return Packed(store, Everything(store, _cleared(whole, allows, store.zero).values))
    return f.kept(allows(f.cells))


def allowed_result(result: Any, allows: Permission, target: Store) -> Any:
    """Return the part of a product's result that the mask allows. A block is changed in place."""
    if type(result) is Words:
        return result.allowed_by(allows)
    if type(result) is Block:
        return _cleared(result, allows, target.zero)
    cells, values = result
    is_allowed = allows(cells)
    return cells.compress(is_allowed), values.compress(is_allowed)


def _cleared(block: Block, allows: Permission, zero: Any) -> Block:
    """Write `zero` into the cells of the block that the mask forbids, and return the block."""
    if block.values.shape == allows.block.shape:
        block.values.put(allows.forbidden, zero)
    else:
        block.values[~allows.block[block.place]] = zero
    return block
