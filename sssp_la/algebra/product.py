"""`v(mask, accum) << semiring(f @ A)`: the one place where a search runs a product.

It checks the operands, chooses push or pull, calls GraphBLAS, accumulates, counts and records.
"""

from threading import get_ident
from typing import Any

import numpy as np

from ..errors import DistanceOverflowError, ParameterError
from ..graph.adjacency import Entries, converted
from ..kernels.direction import Plan, choose
from ..kernels.queue_forms import NOTHING
from ..kernels.raw import Products
from ..kernels.shares import all_parts, own_part
from ..results.laws import TWINS
from ..results.query import check_weights
from .run import Run
from .semirings import Semiring, typed
from .tracing.recorder import Ran

#: The positions that changed, and what was added there if that is what they pass on.
Changes = tuple[np.ndarray, np.ndarray | None]


def multiply(
    v: Any, mask: Any, accum: str | None, semiring: Semiring, f: Any, A: Any, wants_pull: bool
) -> Changes:
    """`v`, `mask`, `f` and `A` are a `Vector`, a `Mask` or None, a `Frontier` and a `Matrix`."""
    run: Run = v._run
    if run.thread != get_ident() or run.has_result:
        raise ParameterError(
            "a product runs only inside its search's `with` block, on the thread that entered it, "
            "and before S.result()"
        )
    try:
        if f._run is not run or A._run is not run:
            raise ParameterError("a vector, frontier or matrix belongs to another search")
        if A._is_full:
            return _multiply_full(run, v, accum, semiring, f, A), None
        target, source, at, added = v._values, f._vector._values, f._at, f._added
    except AttributeError:
        raise ParameterError(
            "a product takes a frontier or vector and a matrix of its Search, as in "
            f"S.sources @ S.A; got a {type(f).__name__} and a {type(A).__name__}"
        ) from None
    kernel = run.kernels.get((semiring, f._vector._kind, v._kind)) or _kernel(run, semiring, f, v)
    relaxes = accum == "min" and semiring.is_min_plus

    lightest = None
    if A._stand_in is not None and f._offered is A._stand_in[1] and relaxes and target is source:
        A, lightest = A._stand_in[0], A._limit
    edges = A._known or A._edges
    if run.blocked is not None:
        passes = ~run.blocked[at]
        at, added = at[passes], None if added is None else added[passes]
    if not len(at) or run.finished or not (edges.nvals or edges is run.edges):
        return _skip(run, v, mask, accum, semiring)
    reads = semiring.multiply != "pair"
    if reads and (source.dtype != edges.dtype or run.query.hops):
        edges = converted(edges, source.dtype, run.query.hops)
    if added is not None:
        source = run.holding(at, added)

    closed = None if mask is None else mask._closed(run)
    same_round = f is run.last_operand and v is not run.last_target
    rows = floor = scanned = None
    if same_round and run.last_plan and run.last_plan[0] is closed and run.last_plan[1] is A:
        rows = run.last_plan[2]  # it goes the same way, and a pull only to what the first reached
        if rows is not None:
            rows, _ = edges.gathered((rows, rows), "min")
            scanned = edges.transposed().edges_from(rows)
    elif wants_pull or len(at) * edges.widest >= run.choose_from:
        bound = (source, target, lightest) if relaxes else None
        rows, scanned, closed, floor = choose(run, semiring, at, edges, closed, wants_pull, bound)
    offered = None if run.recorder is None else source[at]
    if edges.is_shared:
        operand = at, source if reads else None
        result = own_part(run, kernel, operand, edges, rows, closed, relaxes)
    elif rows is not None:
        result = kernel.pull(rows, edges.transposed().matrix, at, source if reads else None)
    else:
        lent = at if offered is added is None else at.copy()
        if relaxes and run.careful_push is not None:
            result = run.careful_push(run, kernel, lent, source[at], edges, closed)
        else:
            result = kernel.push(lent, source.take(at) if reads else None, edges.matrix, closed)

    may_repeat = mask is not None and closed is not target
    run.last_plan = (closed, A, rows if rows is None else result[0]) if may_repeat else ()
    gains_only = False
    if edges.is_shared:
        gains_only = relaxes and run.recorder is None
        result = all_parts(run, semiring.add, at, edges, result, target if gains_only else None)
    run.count(edges, at, scanned)
    if not same_round:
        run.rounds += 1
        run.expansions += 0 if f._offered else len(at)
    f._offered = edges if relaxes and mask is None and target is source else True
    run.last_operand, run.last_target = f, v
    if run.recorder is not None:
        plan = Plan(rows, edges.edges_from(at) if scanned is None else scanned, closed, floor)
        ran = Ran(v, mask, accum, semiring, f._as_written(), at, offered, A, plan, result)
        run.recorder.record(ran, same_round, run.threshold, run.phase)

    heads, values = result
    if run.sealed is not None and target is run.d:
        heads, values = heads[kept := ~run.sealed[heads]], values[kept]
    if gains_only:
        changes: Changes = heads, None
        target[heads] = values
    elif relaxes:
        better = (values < target.take(heads)).nonzero()[0]
        changes = heads[better], None
        target[changes[0]] = values[better]
    else:
        changes = _accumulate(run, v, closed, accum, semiring, (heads, values))
    if run.recorder is not None and target is run.d:
        run.recorder.change(changes[0])
    if run.bar is not None:
        run.redraw()
    return changes if run.products < run.watch_from else run.watch(v, f, changes)


def _skip(run: Run, v: Any, mask: Any, accum: str | None, semiring: Semiring) -> Changes:
    """There is nothing to walk, so no product is run or counted."""
    since, count = run.skipped
    run.skipped = run.products, count + 1 if since == run.products else 0
    if count > 8 * len(run.d) + 1000:
        raise ParameterError("the loop has not converged: it goes on multiplying empty frontiers")
    if accum is None and not run.finished:
        closed = None if mask is None else mask._closed(run)
        _accumulate(run, v, closed, None, semiring, (NOTHING, v._values[:0]))
    return NOTHING, None


def _kernel(run: Run, semiring: Semiring, f: Any, v: Any) -> Products:
    """GraphBLAS would cast silently, and some casts wrap around. So types must agree."""
    source, target = f._vector._values.dtype, v._values.dtype
    if semiring.multiply == "pair":
        dtype = np.dtype(bool if semiring.selects else np.int32)
        fits, needs = (
            (target.kind == "b") == semiring.selects,
            "Boolean" if semiring.selects else "numeric",
        )
    else:
        narrow = semiring.is_min_plus and run.query.semiring.is_min_plus and source.kind != "f"
        dtype = run.d.dtype if narrow else np.dtype(np.float64)
        needs = f"{dtype} under {semiring.name}"
        fits = f._vector._kind == v._kind == needs
        if not run.query.hops and (semiring is not run.query.semiring or dtype != run.d.dtype):
            check_weights(run.graph, semiring, in_floats=not narrow)
    if not fits:
        raise ParameterError(
            f"mixed types: {semiring.name} needs vectors that are {needs}, but the frontier is "
            f"of one that is {f._vector._kind}, and the target is {v._kind}; d[f] gives d's "
            "values at a frontier, and S.vector(semiring) a vector that suits"
        )
    kernel = run.kernels[semiring, f._vector._kind, v._kind] = Products(
        typed(semiring, dtype), len(run.d)
    )
    return kernel


def _accumulate(
    run: Run, v: Any, closed: Any, accum: str | None, semiring: Semiring, result: Entries
) -> Changes:
    (heads, values), target = result, v._values
    if closed is target and accum in (None, "any"):  # v⟨¬v⟩: every entry is new
        target[heads] = values
        return heads, None
    if accum is not None and (accum == "any") != (target.dtype == bool):
        raise ParameterError(
            f"mixed types: a vector of {target.dtype} cannot accumulate by {accum}"
        )
    old = target[heads]
    if (
        accum in ("plus", "minus") and semiring.multiply == "pair" and v._zero == 0
    ):  # a count is never 0
        target[heads] = TWINS[accum](old, values)
        return heads, None
    if accum is None:  # as in GraphBLAS, the entries under the mask are replaced
        target[... if closed is None else ~closed] = v._zero
        if run.recorder is not None and target is run.d:
            run.recorder.change(NOTHING)
    with np.errstate(over="ignore", invalid="ignore"):
        new = values if accum is None else TWINS[accum](old, values)
    if accum not in (None, v._laws.add) and not (accum == "minus" and v._zero == 0):
        new = np.where(v._laws.beats(old, v._zero), new, values)  # where it had no entry
    if semiring.multiply != "pair":
        _check_range(run, semiring, new, target.dtype)
    changed = (new != old).nonzero()[0]
    target[heads] = new
    adds = accum == semiring.add == "plus" and semiring.multiply != "pair"
    return heads[changed], values[changed] if adds else None


def _check_range(run: Run, semiring: Semiring, values: np.ndarray, dtype: np.dtype) -> None:
    if semiring.multiply in ("min", "max") or not len(values):
        return
    limit, named = np.inf, "the largest float"
    if dtype.kind != "f":
        limit, named = run.numbers.infinity, f"what {dtype} holds here"
    elif run.edges.dtype.kind != "f":
        limit, named = 2**53, "2**53, where float64 begins to round integers"
    if not np.abs(values).max() < limit:
        raise DistanceOverflowError(
            f"a value under {semiring.name} has passed {named}; scale the weights down or make "
            "them floats, and see that no cycle keeps the loop going"
        )


def _multiply_full(run: Run, v: Any, accum: Any, semiring: Semiring, f: Any, A: Any) -> np.ndarray:
    """For a matrix whose product is full on a range of columns, as elimination's are."""
    offers, scanned = A._times(typed(semiring, v._values.dtype), f)
    columns, lowered = A._columns, v._values[A._columns]
    at = NOTHING if f is v else f._at
    run.count(run.edges, at, scanned)
    run.rounds, run.expansions = run.rounds + 1, run.expansions + len(at)
    changed = NOTHING  # finding them would cost as much as the product
    if run.recorder is not None:
        heads, closed = np.arange(columns.start, columns.stop), None
        if f is v:
            at, closed = np.flatnonzero(run.reached()[: columns.start]), np.ones(len(run.d), bool)
            closed[columns] = False
        plan = Plan(heads if f is v else None, scanned, closed)
        ran = Ran(v, None, accum, semiring, f, at, v._values[at], A, plan, (heads, offers))
        run.recorder.record(ran, False, None, run.phase)
        changed = heads[offers < lowered]
    TWINS[accum](lowered, offers, out=lowered)
    if run.recorder is not None:
        run.recorder.change(changed)
    if run.bar is not None:
        run.redraw()
    return changed
