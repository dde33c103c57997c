"""The left side of `<<`: writing a result into a vector, under a mask and an accumulator."""

from dataclasses import replace
from typing import Any

import numpy as np

from ...errors import DistanceOverflowError, ParameterError
from ...graph.adjacency import Entries
from ...kernels.bits import Words
from ...kernels.blocks import Block, Flags
from ...results.laws import TWINS, Laws
from .selections import Packed, Region, Selection
from .stores import Store


class Update:
    """The state of `v(mask, accum)`. The accumulator is given by its name in GraphBLAS."""

    __slots__ = ("accum", "fills_gaps", "mask", "target")

    def __init__(self, target: Store, mask: Region | None, accum: str | None) -> None:
        self.target, self.mask, self.accum = target, mask, accum
        #: Whether the statement writes only where its target has no entry, as `v(~v)` does.
        self.fills_gaps = False
        if mask is not None:
            target.run.check_own(mask)
            self.fills_gaps = mask.of is target and mask.is_complemented and accum in (None, "any")


def write_product(update: Update, semiring: Laws, result: Any) -> Selection:
    """Write a product that has already been masked, and return the entries that changed."""
    target, accum = update.target, update.accum
    if type(result) is tuple:
        cells, values = result
        if accum == "min" and semiring.is_min_plus:
            if target.run.is_many:
                changed = target.values.lower(cells, values)
                return (Selection if isinstance(changed, np.ndarray) else Packed)(target, changed)
            better = (values < target.values[cells]).nonzero()[0]
            if len(better) < len(cells):
                cells, values = cells[better], values[better]
            target.values[cells] = values
            return Selection(target, cells)
        if update.fills_gaps and target.values.dtype.kind == "b":
            target.values[cells] = values
            return Selection(target, cells)
        if target.is_count and semiring.multiply == "pair" and accum in ("plus", "minus"):
            target.values[cells] = TWINS[accum](target.values[cells], values)
            return Selection(target, cells)  # A count of edges is never 0, so every entry changed.
        is_sum = semiring.add == "plus" and (update.fills_gaps or accum == "plus")
        if is_sum and (added := _add(update, semiring, result)) is not None:
            return added
        return write(update, result, semiring)
    if type(result) is Words:
        target.values.bits().assign(result, True)
        return Packed(target, result)
    if type(result) is Block:
        assert accum is not None
        return _write_block(target, accum, result)
    return Packed(target, result.commit())  # A kernel on the GPU has written it already.


def write(update: Update, entries: Entries, semiring: Laws | None = None) -> Selection:
    """Write entries that the mask allows, as GraphBLAS does, and return those that changed.

    `semiring` is that of the product that gave the entries, if a product did.
    """
    target, mask, accum, (cells, values) = update.target, update.mask, update.accum, entries
    dtype = target.values.dtype
    if accum is not None and (accum == "any") != (dtype.kind == "b"):
        raise ParameterError(f"mixed types: a vector of {dtype} cannot accumulate by {accum}")
    old, had_entry = target.read(cells)
    new = values
    if accum is not None:
        has_number = had_entry | (accum == "minus" and target.is_count)
        new = _accumulated(accum, old, values, has_number)
    _check_range(target, semiring, new)
    new = target.fitted(new.astype(dtype) if new.dtype == object else new)
    is_changed = new != old
    if accum is None:
        if target.laws.zero:  # An entry that becomes "unreached" is deleted, and not changed.
            is_changed &= new != target.zero
        _delete_under(target, mask)
    target.values[cells] = new
    if target.values is target.run.d:
        target.run.recent.relaxed = None
    # A sum over routes passes on only what was added, so that no route is counted twice.
    passes_on = (
        semiring is not None and accum == semiring.add == "plus" and semiring.multiply != "pair"
    )
    if target.run.is_many and is_changed.all():
        # A table remembers its last lookup by the identity of the array, so keep the same array.
        return Selection(target, cells, values if passes_on else None)
    return Selection(target, cells[is_changed], values[is_changed] if passes_on else None)


def _add(update: Update, semiring: Laws, entries: Entries) -> Selection | None:
    """The usual case of `write` for sums over routes: every entry rises. Otherwise None."""
    target, (cells, values) = update.target, entries
    if semiring.multiply == "pair" or update.accum == "any" or target.values.dtype.kind != "f":
        return None
    new = values
    if not update.fills_gaps:
        with np.errstate(over="ignore", invalid="ignore"):
            new = (old := target.values[cells]) + values
    if not (values > 0 if update.fills_gaps else (new > old) & (old >= 0)).all():
        return None
    _check_range(target, semiring, new)
    target.values[cells] = new
    return Selection(target, cells, None if update.fills_gaps else values)


def _accumulated(
    accum: str, old: np.ndarray, values: np.ndarray, has_number: np.ndarray
) -> np.ndarray:
    """Where the target has no number, the new value is taken as it is."""
    if old.dtype.kind in "iu" and accum not in ("min", "max"):
        # Work in a type that cannot wrap around, so that the check on the range sees the truth.
        wide = object if old.itemsize == 8 else np.result_type(np.int64, values)
        old, values = old.astype(wide), values.astype(wide)
    with np.errstate(over="ignore", invalid="ignore"):
        return np.where(has_number, TWINS[accum](old, values), values)


def _delete_under(target: Store, mask: Region | None) -> None:
    """Without an accumulator, a result replaces everything that the mask allows."""
    if mask is None:
        target.clear()
    elif not mask.is_complemented:
        target.values[mask.cells()] = target.zero
    elif mask.of is not target:
        cells = target.cells()
        target.values[cells[mask.allows(cells)]] = target.zero


def _check_range(target: Store, semiring: Laws | None, values: np.ndarray) -> None:
    run, dtype = target.run, target.values.dtype
    multiply = None if semiring is None else semiring.multiply
    if dtype.kind in "iu":
        limit, named = (
            run.numbers.infinity if target.laws.add == "min" else 2**31,
            f"what {dtype} holds here",
        )
    elif multiply in ("plus", "times") and run.edges.dtype.kind != "f":
        limit, named = 2**53, "2**53, where float64 begins to round integers"
    elif multiply in ("plus", "times") or (semiring is not None and semiring.add == "plus"):
        limit, named = np.inf, "the largest float"
    else:
        return
    floor = -1 if dtype.kind == "u" else -limit
    if len(values) and not floor < values.min() <= values.max() < limit:
        under = "" if semiring is None else f" under {semiring.name}"
        raise DistanceOverflowError(
            f"a value{under} has passed {named}; scale the weights down or make them floats, and "
            "see that no cycle keeps the loop going"
        )


def _write_block(target: Store, accum: str, offers: Block) -> Selection:
    """Accumulate a full block in place, by an accumulator that keeps the better value."""
    held = target.block()[offers.place]
    is_better = target.laws.beats(offers.values, held)
    TWINS[accum](held, offers.values, out=held)
    return Packed(target, Flags(Block(offers.vertex, offers.row, is_better), target.run.shape[1]))


def note_assignment(store: Store, where: Selection) -> None:
    """Tell the run that these cells were written without a product."""
    run = store.run
    run.forget(store.values)
    if not run.counts.products and store.values is run.d and not run.is_many and len(where.cells):
        # What d holds before the first product is where the routes start.
        sources = store.cells()
        run.query = replace(run.query, sources=sources, offsets=store.values[sources])
        for watcher in run.watchers:
            watcher.started(run, None)
    else:
        for watcher in run.watchers:
            watcher.assigned(run, store, where)
