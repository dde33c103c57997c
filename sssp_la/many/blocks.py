"""Dividing a table, or a list of pairs, into blocks of sources, and joining the results."""

from collections.abc import Generator
from contextlib import closing
from itertools import pairwise
from typing import Any

import numpy as np
from scipy import sparse as scipy_sparse

from ..memory import require_memory
from .batch import Batch
from .jobs import Job, PairJob, TableJob
from .labelled import Labelled, LabelledPairs, distinct
from .output import ALTERNATIVES

#: By default a block holds no more cells than this, unless one row does.
BLOCK_CELLS = 1 << 23
#: Listed pairs are answered from tables with at most about this many columns.
_PAIRS = 1 << 15
#: Hub labels answer this many pairs at a time.
_LABELLED = 1 << 11

#: Yields pairs of a slice, which selects some rows of the table, and the block of those rows.
Blocks = Generator[tuple[slice, Any], None, None]


def fill_table(
    batch: Batch, sources: np.ndarray, targets: np.ndarray | None, out: np.ndarray
) -> None:
    if targets is not None and (reverse := batch.backwards(len(sources), len(targets))):
        batch, sources, targets, out = reverse, targets, sources, out.T
    with closing(_blocks(batch, sources, targets, out=out if batch.is_local else None)) as blocks:
        for which, block in blocks:
            if not batch.is_local:
                out[which] = block


def sparse_table(batch: Batch, sources: np.ndarray, targets: np.ndarray | None) -> Any:
    if targets is not None and (reverse := batch.backwards(len(sources), len(targets))):
        return sparse_table(reverse, targets, sources).T.tocsr()
    dtype, columns = batch.format.dtype, batch.graph.n if targets is None else len(targets)
    parts, cells = [scipy_sparse.csr_array((0, columns), dtype=dtype)], 0
    with closing(_blocks(batch, sources, targets, sparse=True)) as blocks:
        for _, block in blocks:
            parts.append(block)
            cells += block.nnz  # stacking will copy them all
            require_memory(
                cells * (dtype.itemsize + 8), f"the first {cells:,} distances", ALTERNATIVES
            )
    return scipy_sparse.vstack(parts, format="csr")


def stream_table(
    batch: Batch, sources: np.ndarray, targets: np.ndarray | None, sparse: bool, size: int | None
) -> Blocks:
    """Yield the blocks of the table in order.

    A backward search from a target gives a column instead of a row, so it is used only if the whole
    table is small enough to hold at once.
    """
    count = len(sources)
    if (
        targets is None
        or count * len(targets) > BLOCK_CELLS
        or not batch.backwards(count, len(targets))
    ):
        yield from _blocks(batch, sources, targets, sparse, size)
        return
    if sparse:
        table = sparse_table(batch, sources, targets)
    else:
        table = np.empty((count, len(targets)), batch.format.dtype)
        fill_table(batch, sources, targets, table)
    yield from ((part, table[part]) for part in _slices(count, size or count))


def listed_pairs(batch: Batch, tails: np.ndarray, heads: np.ndarray) -> np.ndarray:
    counts = distinct(tails, batch.graph.n), distinct(heads, batch.graph.n)
    if labels := batch.labels_for_pairs(min(counts), len(tails), routes=False):
        job = LabelledPairs(Labelled(batch.graph, batch.cutoff, labels), batch.format)
        return _answered(batch, job, tails, heads, _slices(len(tails), _LABELLED))
    if reverse := batch.backwards(*counts):
        batch, tails, heads = reverse, heads, tails
    order = np.argsort(tails, kind="stable")
    sources, starts = np.unique(tails[order], return_index=True)
    solver = batch.solver(sources, most := BLOCK_CELLS // _PAIRS)
    size = batch.block_size(solver, len(sources), most)
    bounds = np.union1d(starts[::size], starts[np.diff(starts // _PAIRS, prepend=0) > 0])
    parts = [order[a:b] for a, b in pairwise([*bounds.tolist(), len(order)])]
    return _answered(batch, PairJob(solver, batch.format), tails, heads, parts)


def _answered(
    batch: Batch, job: Job, tails: np.ndarray, heads: np.ndarray, parts: list[Any]
) -> np.ndarray:
    tasks, out = [(tails[k], heads[k]) for k in parts], np.empty(len(tails), batch.format.dtype)
    with closing(batch.run(job, tasks, [len(task[0]) for task in tasks], " pairs")) as results:
        for part, distances in zip(parts, results, strict=True):
            out[part] = distances
    return out


def _blocks(
    batch: Batch,
    sources: np.ndarray,
    targets: np.ndarray | None,
    sparse: bool = False,
    size: int | None = None,
    out: np.ndarray | None = None,
) -> Blocks:
    """Yield the blocks from forward searches.

    A block that is written directly to `out` needs memory only inside its solver, so it may have
    more rows.
    """
    rows = BLOCK_CELLS // max(batch.graph.n if targets is None else len(targets), 1)
    rows_of_bytes = rows if out is None else 8 * rows
    solver = batch.solver(sources, size or rows_of_bytes, 0 if targets is None else len(targets))
    if solver.holds == "bytes":
        rows = rows_of_bytes
    elif solver.holds == "cells" and (sparse or out is not None):
        rows = solver.width
    parts = _slices(len(sources), size or batch.block_size(solver, len(sources), rows))
    tasks = [(sources[part], None if out is None else out[part]) for part in parts]
    job = TableJob(solver, batch.format, targets, sparse)
    with closing(batch.run(job, tasks, [len(task[0]) for task in tasks])) as results:
        yield from zip(parts, results, strict=True)


def _slices(count: int, size: int) -> list[slice]:
    return [slice(k, k + size) for k in range(0, count, size)]
