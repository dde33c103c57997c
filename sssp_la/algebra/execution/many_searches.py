"""How the product of many searches runs: on bits, on a full block, or on sparse rows.

The choice is made again for every product, from the size of its frontier. The substitution of a
single search also comes here, because its matrices are made for products of blocks.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from ... import tuning
from ...graph import Adjacency
from ...graph.adjacency import Entries, converted
from ...kernels import blocks, rows, shares
from ...kernels.bits import BitKernel, Words, group_count
from ...kernels.blocks import Block, DenseMatrix, Flags, HeadRange
from ...kernels.direction import Plan
from ...kernels.queue_forms import NOTHING
from ...kernels.raw import mirrored, typed
from ...kernels.vectors import VectorKernel
from ...results.laws import Laws
from .one_search import Outcome, offered_entries
from .operands import Operand, Spelling
from .run import Run
from .selections import Everything, Region, Selection, size_of
from .stores import Store
from .writing import Update


class Routes(Operand):
    """A frontier as the right operand of a product, as in `D[:, K] @ D[K, :]`."""

    def __init__(self, frontier: Selection) -> None:
        super().__init__(frontier.run, None, f"{frontier.store.name or 'F'}′")
        self.frontier = frontier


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
    run, backward = update.target.run, spelling.backward
    if type(A.block) is HeadRange:
        return _into_range(kernel, f.store, A)
    if not (size := size_of(f)):
        return None
    if A.block is not None:
        outcome = _by_dense_matrix(update, kernel, f, A.block)
    elif isinstance(A, Routes):
        outcome = _by_routes(update, kernel, f, A.frontier, backward)
    else:
        outcome = _by_edges(update, kernel, f, A.edges_for(kernel, backward), size)
    if outcome is None:
        return None
    result, scanned, was_pulled = outcome
    run.counts.add_scanned(scanned)
    plan = Plan(NOTHING if was_pulled else None, scanned, None)
    return _masked(update, semiring, kernel, result), plan, A, size


def _into_range(kernel: VectorKernel, D: Store, A: Operand) -> Outcome:
    """Let a range of vertices pull from all of D, as elimination does in `D min= D min.+ L`.

    The statistics do not count that as an expansion of every entry of D, so the size is 0.
    """
    run, values = D.run, D.block()
    result = blocks.times_sparse(Block(0, 0, values), A.block, kernel.pulling, run.numbers.infinity)
    run.counts.add_scanned(scanned := values.shape[1] * A.block.nvals)
    return result, Plan(NOTHING, scanned, None), A, 0


def _by_edges(update: Update, kernel: VectorKernel, f: Selection, A: Adjacency, size: int) -> Any:
    """Return the result, the number of entries that were scanned, and whether it was a pull."""
    if A.is_shared:  # The ranks of MPI exchange only sparse rows.
        return _by_rows(update, kernel, f, A, shares.multiply_rows)
    run = f.run
    (height, n), direction = run.shape, run.directions.option
    work = size * A.nvals // n
    if kernel.add == "any" and update.fills_gaps:
        # Bits take memory in proportion to n, so on a large graph they wait until there is work.
        is_affordable = group_count(height) * n <= tuning.FREE_WORDS + 16 * work
        if is_affordable or type(f.packed) is Words or direction == "pull":
            return _by_bits(run, f, A, update.target)
    block_cost = height * (A.nvals + n)
    is_cheaper = block_cost < tuning.BLOCK_SPEEDUP * work + tuning.BLOCK_HEAD_START
    if (
        direction != "push"
        and kernel.add != "any"
        and (is_cheaper or direction == "pull")
        and _suits_blocks(update, kernel, A.lightest)
    ):
        return _by_block(update, kernel, f, A.transposed())
    return _by_rows(update, kernel, f, A, rows.multiply_rows)


def _by_rows(
    update: Update, kernel: VectorKernel, f: Selection, A: Adjacency, multiply: Callable[..., Any]
) -> Any:
    entries, shape = _entries(f, kernel, update.target), f.run.shape
    if not len(entries[0]):
        return None
    scanned = A.degrees.take(rows.split_cells(entries[0], shape[1])[1]).sum()
    return multiply(entries, shape, A, kernel), int(scanned), False


def _by_bits(run: Run, f: Selection, A: Adjacency, seen: Store) -> Any:
    if (kernel := run.kernels.get(BitKernel)) is None:
        kernel = run.kernels[BitKernel] = BitKernel(A.n, run.directions.option)
    words = f.packed if type(f.packed) is Words else Words.of(f.cells, run.shape)
    return kernel.advance(words, A, seen.values.bits())


def _by_block(update: Update, kernel: VectorKernel, f: Selection, AT: Adjacency) -> Any:
    if (F := _as_block(f, kernel, update.target, update.mask is not None)) is None:
        return None
    pulling, zero = kernel.pulling, _zero(f.run, kernel, update.target)
    if kernel.name == "plus.first":  # GraphBLAS has vector instructions only for plus.times.
        AT, pulling = converted(AT, kernel.dtype, True), typed("plus.times", kernel.dtype)
    result = blocks.times_sparse(F, HeadRange(0, AT.matrix, AT.nvals), pulling, zero)
    return result, F.values.shape[1] * AT.nvals, True


def _by_dense_matrix(update: Update, kernel: VectorKernel, f: Selection, A: DenseMatrix) -> Any:
    if (F := _as_block(f, kernel, update.target)) is None:
        return None
    return blocks.times_dense(F, A, kernel.pushing), size_of(f) * len(A.weights), False


def _by_routes(
    update: Update, kernel: VectorKernel, f: Selection, g: Selection, transposed: bool
) -> Any:
    """The product of two frontiers. It uses full blocks if either is held as a block already."""
    target, is_dense = update.target, Flags in (type(f.packed), type(g.packed))
    is_supported = kernel.reads_weights or kernel.add == "any"
    if is_dense and is_supported and _suits_blocks(update, kernel, 0):
        F, G = _as_block(f, kernel, target), _as_block(g, kernel, target)
        if F is None or G is None:
            return None
        if kernel.dtype.kind != "i" or G.values.min() >= 0:
            return _by_two_blocks(update, kernel, F, G.T if transposed else G)
    left = _entries(f, kernel, target)
    cells, values = _entries(g, kernel, target, kernel.reads_weights)
    n = f.run.shape[1]
    tails, heads = rows.split_cells(cells, n)[:: -1 if transposed else 1]
    right = rows.as_rows((tails * n + heads, values), (n, n), "G")
    scanned = np.bincount(tails, minlength=n)[rows.split_cells(left[0], n)[1]].sum()
    result = rows.multiply(rows.as_rows(left, f.run.shape, "F"), right, kernel.pushing)
    return result, int(scanned), False


def _by_two_blocks(update: Update, kernel: VectorKernel, F: Block, G: Block) -> Any:
    target, bounds = update.target, None
    if kernel.dtype.kind == "f" and kernel.add != "plus" and update.accum is not None:
        # GraphBLAS takes the least of floats far more quickly if that seldom changes the sum, so
        # the sums start from a bound that the target's present values give.
        bounds = target.block(), np.maximum if kernel.add == "min" else np.minimum
    zero, commutes = _zero(target.run, kernel, target), kernel.name == mirrored(kernel.name)
    result = blocks.times_block(F, G, _pulling(kernel), zero, commutes, bounds)
    return result, F.values.shape[1] * G.values.size, True


def _suits_blocks(update: Update, kernel: VectorKernel, lightest: float) -> bool:
    """Whether a block's zeros can stand for missing entries without changing the result."""
    target, accum = update.target, update.accum
    if accum not in (None, kernel.add) or not (kernel.reads_values or kernel.add == "any"):
        return False
    if accum is None and target.laws.zero == 0 and kernel.add != "any" and not update.fills_gaps:
        return False  # A sum of exactly 0 would change an entry, and a block cannot show that.
    if target.run.numbers.tight:
        return False
    # An integer that stands for infinity would become finite if a negative weight were added.
    return kernel.dtype.kind != "i" or lightest >= 0


def _entries(f: Selection, kernel: VectorKernel, target: Store, is_read: bool | None = None) -> Any:
    if kernel.reads_values if is_read is None else is_read:
        return offered_entries(f, kernel, target)
    return f.cells, np.ones(len(f.cells), kernel.dtype)


def _as_block(
    f: Selection, kernel: VectorKernel, target: Store, is_whole: bool = False
) -> Block | None:
    """The values of f, with the zero of the kernel where f has none. None if f has no values.

    The block may be just the rectangle that holds the values, unless `is_whole` is true.
    """
    store, zero = f.store, _zero(f.store.run, kernel, target)
    if type(f.packed) is Flags and kernel.add == "any":
        return f.packed.block if f.packed.block.values.size else None
    if store.values.dtype == kernel.dtype and type(f.packed) in (Flags, Everything):
        # A cutoff's ceiling is as good as the zero if no offer made from it can be accepted.
        is_harmless = store.zero == zero or (store is target and store.run.never_gains)
        if type(f.packed) is Everything and is_harmless:
            return Block(0, 0, f.packed.block())
        if type(f.packed) is Flags and f.packed.block.values.size:
            flags = f.packed.block
            values = store.block()[flags.place]
            is_entry = flags.values if store.zero == zero else flags.values & (values != store.zero)
            return Block(
                flags.vertex, flags.row, np.where(is_entry, values, values.dtype.type(zero))
            )
    (cells, values), (height, n) = _entries(f, kernel, target), f.run.shape
    if is_whole and len(cells):
        whole = np.full((n, height), zero, values.dtype)
        whole.reshape(-1)[blocks.places_of(cells, n, height)] = values
        return Block(0, 0, whole)
    return blocks.bounding_block((cells, values), n, zero) if len(cells) else None


def _zero(run: Run, kernel: VectorKernel, target: Store) -> Any:
    return run.numbers.infinity if kernel.dtype.kind in "iu" else target.laws.zero


def _pulling(kernel: VectorKernel) -> Any:
    """In a Boolean block, False stands for no entry, so `pair` would not do."""
    return typed("lor.land", kernel.dtype) if kernel.add == "any" else kernel.pulling


def _masked(update: Update, semiring: Laws, kernel: VectorKernel, result: Any) -> Any:
    """Apply the mask. A result stays packed only if it can be written in that form."""
    target, mask, accum = update.target, update.mask, update.accum
    run = target.run
    if type(result) is Words:
        return result
    if type(result) is Block:
        cannot_overflow = semiring.is_min_plus or (
            semiring is run.query.semiring and run.never_gains
        )
        if mask is None and accum is not None and cannot_overflow:
            return result
        return _entries_under(mask, result, _zero(run, kernel, target), run.shape[1])
    return _allowed(mask, result)


def _entries_under(mask: Region | None, block: Block, zero: Any, n: int) -> Entries:
    """The entries of a block that a mask allows. Listing all of them first would cost far more."""
    of = None if mask is None else mask.of
    is_whole = of is not None and block.values.shape == of.run.shape[::-1]
    if mask is not None and is_whole and isinstance(of, Store) and of.run.is_many:
        is_allowed = of.laws.beats(of.block(), of.zero) != mask.is_complemented
        return block.entries_where(is_allowed, zero)
    if mask is not None and is_whole and not mask.is_complemented:
        return block.entries_at(mask.cells(), zero)
    return _allowed(mask, block.entries(zero, n))


def _allowed(mask: Region | None, result: Entries) -> Entries:
    if mask is None:
        return result
    is_allowed = mask.allows(result[0])
    return result[0].compress(is_allowed), result[1].compress(is_allowed)
