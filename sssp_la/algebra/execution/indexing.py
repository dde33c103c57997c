"""What `v[where]` reads, and what `v[where] = value` writes."""

from typing import Any

import numpy as np

from ...errors import ParameterError
from ...kernels.bits import Words
from ...kernels.blocks import Block, Flags
from ...kernels.queue_forms import distinct
from ...kernels.rows import split_cells
from ...kernels.tables import Full, Sparse
from .run import Run
from .selections import Packed, Region, Selection
from .stores import Store
from .writing import note_assignment

_STATES, _ALL = (Selection, Region, Store), slice(None)


def entries_at(store: Store, where: Any) -> Selection:
    """The entries that the store has in those cells."""
    run, is_listed = store.run, not isinstance(where, _STATES)
    if is_listed and (ranges := _ranges(run, where)) is not None:
        return _rectangle(store, *ranges)
    cells = distinct(cells_of(run, where)) if is_listed else cells_of(run, where)
    entries = Selection(store, cells[store.has(cells).nonzero()[0]])
    entries.is_expanded = isinstance(where, Selection) and where.is_expanded
    return entries


def assign(store: Store, where: Any, value: Any) -> None:
    """Set those cells to a number, to an array in their order, or to the entries of a state."""
    run = store.run
    if run.has_ended:
        run.check_not_ended()
    if isinstance(where, Selection):
        if where.store.run is not run:
            run.check_own(where)
    else:
        cells = cells_of(run, where)
        if len(once := distinct(cells.copy())) < len(cells):
            if np.ndim(value):
                raise ParameterError("a position is listed twice, so it would get two values")
            cells = once
        where = Selection(store, cells)
    values = _values_for(store, where, value)
    if (
        run.is_many
        and type(where.packed) is Words
        and not np.ndim(values)
        and (bits := store.values.bits()) is not None
    ):
        bits.assign(where.packed, values)
    else:
        store.values[where.cells] = values
    note_assignment(store, where)


def cells_of(run: Run, where: Any) -> np.ndarray:
    """The cells that an index stands for, in the order in which it lists them."""
    if isinstance(where, _STATES):
        run.check_own(where)
        return where.cells if isinstance(where, Selection) else where.cells()
    height, n = run.shape
    if isinstance(where, np.ndarray) and where.dtype == bool and where.shape == run.shape:
        return np.flatnonzero(where)
    rows, vertices = _both_indexes(run, where)
    cells: np.ndarray = _positions(rows, height)[:, None] * n + _positions(vertices, n)
    return cells.ravel()


def _both_indexes(run: Run, where: Any) -> tuple[Any, Any]:
    """The index of the rows and that of the vertices. `v[..., positions]` suits either shape."""
    if type(where) is tuple and len(where) == 2 and (run.is_many or where[0] is ...):
        return _ALL if where[0] is ... else where[0], where[1]
    if where is ... or (type(where) is slice and where == _ALL):
        return _ALL, _ALL
    if run.is_many:
        raise ParameterError(
            "a matrix of a Searches is indexed by a frontier, by a mask, or as D[rows, positions]; "
            f"got {where!r:.60}"
        )
    return _ALL, where


def _positions(index: Any, size: int) -> np.ndarray:
    if isinstance(index, slice):
        return np.arange(*index.indices(size))
    given = np.atleast_1d(index)
    if given.dtype == bool and given.shape == (size,):
        return np.flatnonzero(given)
    if given.size and (given.dtype.kind not in "iu" or not 0 <= given.min() <= given.max() < size):
        raise ParameterError(
            f"a vector is indexed by a frontier, a mask or positions from 0 to {size - 1}; "
            f"got {index!r:.60}"
        )
    return given.astype(np.int64).ravel()


def _ranges(run: Run, where: Any) -> tuple[slice, slice] | None:
    """The rows and the vertices of an index that is a solid rectangle. Otherwise None."""
    if isinstance(where, np.ndarray):
        return None
    rows, vertices = _both_indexes(run, where)
    rows = _as_range(rows, run.shape[0]) if run.is_many else rows
    vertices = _as_range(vertices, run.shape[1])
    return None if rows is None or vertices is None else (rows, vertices)


def _as_range(index: Any, size: int) -> slice | None:
    if type(index) is int and 0 <= index < size:
        return slice(index, index + 1)
    if type(index) is not slice:
        return None
    start, stop, step = index.indices(size)
    return slice(start, stop) if step == 1 else None


def _rectangle(store: Store, rows: slice, vertices: slice) -> Selection:
    """A rectangle is read directly, at a cost that follows its size or the number of entries."""
    run, n = store.run, store.run.shape[1]
    if not run.is_many:
        found = store.laws.beats(store.values[vertices], store.zero).nonzero()[0]
        found += vertices.start
        return Selection(store, found)
    if isinstance(store.values.form, Full):
        flags = store.laws.beats(store.block()[vertices, rows], store.zero)
        return Packed(store, Flags(Block(vertices.start, rows.start, flags), n))
    if isinstance(form := store.values.form, Sparse):
        return Selection(store, form.within(rows, vertices, n))
    cells = store.cells()
    in_rows, at = split_cells(cells, n)
    is_inside = (
        (rows.start <= in_rows)
        & (in_rows < rows.stop)
        & (vertices.start <= at)
        & (at < vertices.stop)
    )
    return Selection(store, cells[is_inside])


def _values_for(store: Store, where: Selection, value: Any) -> Any:
    """The value or values to write, in the store's type."""
    dtype = store.values.dtype
    if type(value) is bool and dtype.kind == "b":
        return value
    if type(value) is int and dtype.kind == "i" and 0 <= value < store.zero:
        if value > store.run.highest_start and store.values is store.run.d:
            store.run.highest_start = value
        return value
    if isinstance(value, (Store, Selection)):
        store.run.check_own(value)
        given, is_entry = value.read(where.cells)
        values = np.full(len(given), store.zero, dtype)
        values[is_entry] = store.fitted_start(given[is_entry])
        return values
    given = np.asarray(value)
    if given.dtype.kind not in "biuf" or (given.ndim and given.size != len(where.cells)):
        raise ParameterError(
            "v[f] takes a number, a vector, a frontier, or an array with a number for each of "
            "the positions of f"
        )
    if given.dtype == dtype and store.values is not store.run.d:
        return store.fitted(given.ravel() if given.ndim else given)
    return store.fitted_start(given.ravel() if given.ndim else given)
